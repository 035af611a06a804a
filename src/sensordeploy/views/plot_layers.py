"""The layers of a deployment's plot. Each is drawn over those before, and gives its keys for the legend."""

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
_FEW = 200
"""More sensors than this are drawn with thinner lines and smaller marks."""
_MOST_VECTOR_VERTICES = 200_000
"""A layer with more goes into an SVG or a PDF as pixels."""


def footprints(axes: Axes, scene: Scene) -> Keys:
    """Past the cover layout's size, cutting out blind ground takes long: solid footprints then hide it."""
    shown, crowded = scene.ground.footprints, _is_crowded(scene)
    if crowded:
        _fill(axes, scene.ground.zone_map.shapes, facecolors=palette.BLIND, linewidths=0)
    inks = to_rgba_array([scene.ink(sensor) for sensor in scene.ground.sensors])
    fills, disc = inks * (1, 1, 1, 1 if crowded else scene.opacity), shown.is_disc
    widths, line = 2 * shown.radii[disc], 0.7 * _weight(scene)
    discs = EllipseCollection(
        widths, widths, 0 * widths, units="xy", offsets=shown.centres[disc], offset_transform=axes.transData
    )
    discs.set(facecolors=fills[disc], edgecolors=inks[disc], linewidths=line, rasterized=crowded, zorder=0)
    axes.add_collection(discs)
    _fill(axes, shown.outlines[~disc], facecolors=fills[~disc], edgecolors=inks[~disc], linewidths=line * 0.6)
    for name, ink in list(scene.colours.items())[:_MOST_IN_LEGEND]:
        yield plain(name[:40]), Patch(facecolor=to_rgba(ink, 0.25), edgecolor=ink)


def gaps(axes: Axes, scene: Scene) -> Keys:
    """Blind ground, and where redundancy falls short."""
    if _is_crowded(scene):
        yield "blind", Patch(facecolor=palette.BLIND)
        return
    for name, shapes in scene.gaps.items():
        _fill(axes, shapes, facecolors=palette.GAPS[name], linewidths=0)
        yield name, Patch(facecolor=palette.GAPS[name])


def relief(axes: Axes, scene: Scene) -> Keys:
    """Shadows darken the colours under them, and leave them their hue."""
    if scene.relief:
        left, bottom, right, top = scene.relief.box
        axes.imshow(scene.relief.shadow(), extent=(left, right, bottom, top), zorder=0)
        interval, lines = scene.relief.contours
        if len(lines):
            _lines(axes, lines, color=palette.CONTOUR, alpha=0.45, linewidth=0.4)
            yield (
                f"every {figure(interval)} m of height",
                Line2D([], [], color=palette.CONTOUR, linewidth=0.5),
            )


def features(axes: Axes, scene: Scene) -> Keys:
    """Obstacles, keep-out areas and zones."""
    if len(scene.obstacles):
        _fill(axes, scene.obstacles, facecolors=palette.OBSTACLE, edgecolors=palette.SITE, linewidths=0.4)
        yield "obstacle", Patch(facecolor=palette.OBSTACLE, edgecolor=palette.SITE)
    if len(scene.keep_out):
        hatched: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.KEEP_OUT, "hatch": "//"}
        _fill(axes, scene.keep_out, linewidths=0.9, **hatched)
        yield "keep out", Patch(**hatched)
    width = 1.3 * _weight(scene)
    _fill(axes, scene.ground.zone_map.outlines, facecolors="none", edgecolors=palette.INK, linewidths=width)
    yield "zone", Patch(facecolor="none", edgecolor=palette.INK)


def sites(axes: Axes, scene: Scene) -> Keys:
    """Points as dots; lines and the edges of areas dotted."""
    if len(points := scene.site_points):
        size = float(np.clip(50 / np.sqrt(len(points)), 1.5, 8))
        yield "site", axes.plot(*points.T, ".", color=palette.SITE, markersize=size, zorder=0)[0]
    if len(lines := scene.site_lines):
        _lines(axes, lines, color=palette.SITE, linewidth=1.1, linestyle=":")
        yield "sites", Line2D([], [], color=palette.SITE, linestyle=":")


def sensors(axes: Axes, scene: Scene) -> Keys:
    """A dot, or a square for one that already stood, with an arrow along its heading."""
    if _is_crowded(scene):
        return
    size = float(np.clip(50 / np.sqrt(len(scene.sensors) + 1), 1.5, 7))
    aimed = [number for number, sensor in enumerate(scene.sensors) if aim(sensor) is not None]
    if aimed:
        angles = np.radians([scene.sensors[number].heading or 0 for number in aimed])
        arrows = (*scene.places[aimed].T, np.sin(angles), np.cos(angles))
        axes.quiver(*arrows, color=palette.INK, units="inches", scale=24 / size, width=size / 330, zorder=0)
        yield "heading", Line2D([], [], color=palette.INK, linestyle="", marker="$→$", markersize=13)
    for name, marker, standing in (("sensor", "o", False), ("already stands", "s", True)):
        if chosen := [n for n, sensor in enumerate(scene.sensors) if bool(sensor.standing) == standing]:
            inks = [scene.ink(scene.sensors[number]) for number in chosen]
            xs, ys = scene.places[chosen].T
            axes.scatter(xs, ys, size**2, inks, marker=marker, edgecolors=palette.INK, linewidths=size / 7)
            yield (
                name,
                Line2D([], [], color=palette.INK, linestyle="", marker=marker, markerfacecolor="white"),
            )


def _is_crowded(scene: Scene) -> bool:
    return len(scene.ground.sensors) > limits.COVER_SENSORS


def _weight(scene: Scene) -> float:
    return 1.0 if len(scene.sensors) <= _FEW else 0.0 if _is_crowded(scene) else 0.4


def _fill(axes: Axes, shapes: Shapes, **style: Any) -> None:
    heavy = shapely.get_num_coordinates(shapes).sum() > _MOST_VECTOR_VERTICES
    paths = PathCollection(list(map(_path, shapely.orient_polygons(shapes))), zorder=0, **style)
    paths.set_rasterized(bool(heavy))
    axes.add_collection(paths, autolim=False)


def _path(shape: shapely.Geometry) -> Path:
    """Holes wind the other way, which is what leaves them unfilled."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    codes = np.where(np.diff(ring, prepend=-1), Path.MOVETO, Path.LINETO)
    return Path(points, np.where(np.diff(ring, append=-1), Path.CLOSEPOLY, codes))


def _lines(axes: Axes, lines: Shapes, **style: Any) -> None:
    parts = [shapely.get_coordinates(part) for part in shapely.get_parts(lines)]
    axes.add_collection(LineCollection(parts, zorder=0, **style), autolim=False)
