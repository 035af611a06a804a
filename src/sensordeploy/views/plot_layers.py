"""The layers of a deployment's plot.

Each layer is a generator that draws over the layers before it, and yields its keys for the legend.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.figures import plain
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

Keys = Iterator[tuple[str, Artist]]

_MOST_IN_LEGEND = 12
_LONGEST_KEY = 40
_FEW = 200
"""More sensors than this are drawn with thinner lines and smaller marks."""
_MOST_VECTOR_VERTICES = 200_000
"""A layer with more vertices than this goes into an SVG or a PDF as pixels."""


def footprints(axes: Axes, scene: Scene) -> Keys:
    """Draw what each sensor senses.

    In a crowded plan, cutting out the blind ground would take long. The zones are then painted blind, and
    solid footprints hide what is covered.
    """
    is_crowded = _is_crowded(scene)
    if is_crowded:
        _fill(axes, scene.ground.zone_map.shapes, facecolors=palette.BLIND, linewidths=0)
    edges = to_rgba_array([scene.ink(sensor) for sensor in scene.ground.sensors])
    opacity = 1 if is_crowded else scene.opacity
    fills = edges * (1, 1, 1, opacity)
    line_width = 0.7 * _line_weight(scene)

    shapes = scene.ground.footprints
    is_disc = shapes.is_disc
    diameters = 2 * shapes.radii[is_disc]
    discs = EllipseCollection(
        widths=diameters,
        heights=diameters,
        angles=np.zeros_like(diameters),
        units="xy",
        offsets=shapes.centres[is_disc],
        offset_transform=axes.transData,
    )
    discs.set(
        facecolors=fills[is_disc],
        edgecolors=edges[is_disc],
        linewidths=line_width,
        rasterized=is_crowded,
        zorder=0,
    )
    axes.add_collection(discs)
    _fill(
        axes,
        shapes.outlines[~is_disc],
        facecolors=fills[~is_disc],
        edgecolors=edges[~is_disc],
        linewidths=0.6 * line_width,
    )
    for name, colour in list(scene.colours.items())[:_MOST_IN_LEGEND]:
        yield plain(name[:_LONGEST_KEY]), Patch(facecolor=to_rgba(colour, 0.25), edgecolor=colour)


def gaps(axes: Axes, scene: Scene) -> Keys:
    """Draw the ground that no sensor senses, and the ground that too few do."""
    if _is_crowded(scene):
        yield "blind", Patch(facecolor=palette.BLIND)
        return
    for name, shapes in scene.gaps.items():
        _fill(axes, shapes, facecolors=palette.GAPS[name], linewidths=0)
        yield name, Patch(facecolor=palette.GAPS[name])


def relief(axes: Axes, scene: Scene) -> Keys:
    """Draw the terrain's shadows and contour lines. Shadows darken the colours below but keep their hue."""
    if not scene.relief:
        return
    left, bottom, right, top = scene.relief.box
    axes.imshow(scene.relief.shadow(), extent=(left, right, bottom, top), zorder=0)
    interval, lines = scene.relief.contours
    if len(lines):
        _lines(axes, lines, color=palette.CONTOUR, alpha=0.45, linewidth=0.4)
        yield f"every {figure(interval)} m of height", Line2D([], [], color=palette.CONTOUR, linewidth=0.5)


def features(axes: Axes, scene: Scene) -> Keys:
    """Draw the obstacles, the keep-out areas and the zones' outlines."""
    if len(scene.obstacles):
        _fill(axes, scene.obstacles, facecolors=palette.OBSTACLE, edgecolors=palette.SITE, linewidths=0.4)
        yield "obstacle", Patch(facecolor=palette.OBSTACLE, edgecolor=palette.SITE)
    if len(scene.keep_out):
        hatched: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.KEEP_OUT, "hatch": "//"}
        _fill(axes, scene.keep_out, linewidths=0.9, **hatched)
        yield "keep out", Patch(**hatched)
    width = 1.3 * _line_weight(scene)
    _fill(axes, scene.ground.zone_map.outlines, facecolors="none", edgecolors=palette.INK, linewidths=width)
    yield "zone", Patch(facecolor="none", edgecolor=palette.INK)


def sites(axes: Axes, scene: Scene) -> Keys:
    """Draw the sites: points as dots, and lines and the edges of areas as dotted lines."""
    if len(points := scene.site_points):
        size = float(np.clip(50 / np.sqrt(len(points)), 1.5, 8))
        (dots,) = axes.plot(*points.T, ".", color=palette.SITE, markersize=size, zorder=0)
        yield "site", dots
    if len(lines := scene.site_lines):
        _lines(axes, lines, color=palette.SITE, linewidth=1.1, linestyle=":")
        yield "sites", Line2D([], [], color=palette.SITE, linestyle=":")


def sensors(axes: Axes, scene: Scene) -> Keys:
    """Mark each new sensor with a dot and each standing one with a square, with an arrow for a heading."""
    if _is_crowded(scene):
        return
    size = float(np.clip(50 / np.sqrt(len(scene.sensors) + 1), 1.5, 7))
    yield from _arrows(axes, scene, size)
    new = [index for index, sensor in enumerate(scene.sensors) if not sensor.standing]
    standing = [index for index, sensor in enumerate(scene.sensors) if sensor.standing]
    for name, marker, indices in (("sensor", "o", new), ("already stands", "s", standing)):
        if indices:
            colours = [scene.ink(scene.sensors[index]) for index in indices]
            xs, ys = scene.places[indices].T
            axes.scatter(xs, ys, size**2, colours, marker=marker, edgecolors=palette.INK, linewidths=size / 7)
            key = Line2D([], [], color=palette.INK, linestyle="", marker=marker, markerfacecolor="white")
            yield name, key


def _arrows(axes: Axes, scene: Scene, size: float) -> Keys:
    directional = [index for index, sensor in enumerate(scene.sensors) if aim(sensor) is not None]
    if not directional:
        return
    xs, ys = scene.places[directional].T
    headings = np.radians([scene.sensors[index].heading or 0 for index in directional])
    axes.quiver(
        xs,
        ys,
        np.sin(headings),
        np.cos(headings),
        color=palette.INK,
        units="inches",
        scale=24 / size,
        width=size / 330,
        zorder=0,
    )
    yield "heading", Line2D([], [], color=palette.INK, linestyle="", marker="$→$", markersize=13)


def _is_crowded(scene: Scene) -> bool:
    return len(scene.ground.sensors) > limits.COVER_SENSORS


def _line_weight(scene: Scene) -> float:
    """Return the factor by which lines get thinner as sensors get more."""
    if len(scene.sensors) <= _FEW:
        return 1.0
    return 0.0 if _is_crowded(scene) else 0.4


def _fill(axes: Axes, shapes: Shapes, **style: Any) -> None:
    is_heavy = shapely.get_num_coordinates(shapes).sum() > _MOST_VECTOR_VERTICES
    paths = PathCollection(list(map(_path, shapely.orient_polygons(shapes))), zorder=0, **style)
    paths.set_rasterized(bool(is_heavy))
    axes.add_collection(paths, autolim=False)


def _path(shape: shapely.Geometry) -> Path:
    """Turn an oriented polygon into a path. Its holes wind the other way, which leaves them unfilled."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(points), Path.LINETO)
    codes[np.diff(ring_of_point, prepend=-1) != 0] = Path.MOVETO
    codes[np.diff(ring_of_point, append=-1) != 0] = Path.CLOSEPOLY
    return Path(points, codes)


def _lines(axes: Axes, lines: Shapes, **style: Any) -> None:
    parts = [shapely.get_coordinates(part) for part in shapely.get_parts(lines)]
    axes.add_collection(LineCollection(parts, zorder=0, **style), autolim=False)
