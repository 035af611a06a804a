"""The layers of a deployment's plot.

Each layer is a generator that draws over the layers before it, and yields its keys for the legend. The axes'
limits must be set first, since what lies outside them is left out.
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

from sensordeploy.model.optics import LEVELS
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.numerics.arrays import Flags, Floats, Shapes
from sensordeploy.schema import limits
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.figures import plain
from sensordeploy.views.scene import Scene
from sensordeploy.views.sensor_facts import aim

Keys = Iterator[tuple[str, Artist]]

ARROW_LENGTH = 2.4
"""The length of a heading's arrow, in widths of a sensor's mark."""
_MARKERS = "o^DvphPX"
"""The mark of each kind of sensor. The square is kept for those that already stand."""
_KIND_COLOURS = ("#ffffff", "#ffd23f", "#3ddc97", "#d9a7ff", "#ff9f68", "#9be7ff", "#c5c9d0", "#ff8fc7")
"""The colour of each kind's marks, where they need not match a footprint."""
_BAND_OPACITIES = (0.16, 0.22, 0.34, 0.55)
"""The opacity that each level of detail adds to the coarser ones beneath it."""
_SHADOW_OVER_BANDS = 0.3
"""The opacity of the terrain's shadows over bands of detail, which differ only in how dark they are."""
_TREES = "#7fa07a"
_OVER_BACKDROP = 0.6
"""The opacity of what would otherwise hide a backdrop."""
_MOST_IN_LEGEND = 12
_LONGEST_KEY = 40
_FEW = 200
"""More sensors than this are drawn with thinner lines and smaller marks."""
_MOST_VECTOR_VERTICES = 200_000
"""A layer with more vertices than this goes into an SVG or a PDF as pixels."""


def backdrop(axes: Axes, scene: Scene) -> Keys:
    """Draw the aerial picture or the floor plan, a little paler so that the plan stands out."""
    if scene.backdrop:
        left, right = axes.get_xlim()
        bottom, top = axes.get_ylim()
        picture = scene.backdrop.picture((left, bottom, right, top))
        axes.imshow(picture, extent=(left, right, bottom, top), alpha=0.65, zorder=0)
    yield from ()


def detail_bands(axes: Axes, scene: Scene) -> Keys:
    """Shade the ground that cameras see by the best detail that any of them gives there."""
    is_camera = _has_bands(scene)
    if not is_camera.any():
        return
    seen = scene.ground.footprints
    cameras = seen.take(is_camera & _meets_view(axes, seen.shapes()))
    transparency = 1.0
    for (task, level), opacity in zip(LEVELS.items(), _BAND_OPACITIES, strict=True):
        parts = shapely.get_parts(cameras.showing(level).shapes())
        # One path of many polygons is filled only once where they overlap.
        whole = shapely.multipolygons(parts[shapely.area(parts) > 0])
        if whole is not None:
            _fill(axes, np.array([whole]), facecolors=to_rgba(palette.ACCENT, opacity), linewidths=0)
        transparency *= 1 - opacity
        yield f"{task} ({level:g} px/m)", Patch(facecolor=to_rgba(palette.ACCENT, 1 - transparency))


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
    has_bands = _has_bands(scene)
    edges[has_bands] = to_rgba(palette.ACCENT, 0.7)
    fills[has_bands] = 0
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
    in_use = scene.ground.sensors
    filled = {scene.ink(sensor) for sensor, banded in zip(in_use, has_bands, strict=True) if not banded}
    keys = [(name, colour) for name, colour in scene.colours.items() if colour in filled]
    for name, colour in keys[:_MOST_IN_LEGEND]:
        yield plain(name[:_LONGEST_KEY]), Patch(facecolor=to_rgba(colour, 0.25), edgecolor=colour)


def gaps(axes: Axes, scene: Scene) -> Keys:
    """Draw the ground that no sensor senses, and the ground that too few do."""
    if _is_crowded(scene):
        yield "blind", Patch(facecolor=palette.BLIND)
        return
    for name, shapes in scene.gaps.items():
        colour = _see_through(palette.GAPS[name], scene)
        _fill(axes, shapes, facecolors=colour, linewidths=0)
        yield name, Patch(facecolor=colour)


def relief(axes: Axes, scene: Scene) -> Keys:
    """Draw the terrain's shadows and contour lines. Shadows darken the colours below but keep their hue."""
    if not scene.relief:
        return
    left, bottom, right, top = scene.relief.box
    if not scene.backdrop:
        strength = _SHADOW_OVER_BANDS if _has_bands(scene).any() else 1.0
        axes.imshow(scene.relief.shadow(), extent=(left, right, bottom, top), alpha=strength, zorder=0)
    interval, lines = scene.relief.contours
    if len(lines):
        _lines(axes, lines, color=palette.CONTOUR, alpha=0.45, linewidth=0.4)
        yield f"every {figure(interval)} m of height", Line2D([], [], color=palette.CONTOUR, linewidth=0.5)


def surface(axes: Axes, scene: Scene) -> Keys:
    """Draw the ground under trees and roofs, which is no part of a zone."""
    if len(scene.under_surface):
        colour = _see_through(_TREES, scene)
        _fill(axes, scene.under_surface, facecolors=colour, linewidths=0)
        yield "trees and roofs", Patch(facecolor=colour)


def features(axes: Axes, scene: Scene) -> Keys:
    """Draw the obstacles, the keep-out areas and the zones' outlines."""
    if len(scene.obstacles):
        colour = _see_through(palette.OBSTACLE, scene)
        _fill(axes, scene.obstacles, facecolors=colour, edgecolors=palette.SITE, linewidths=0.4)
        yield "obstacle", Patch(facecolor=colour, edgecolor=palette.SITE)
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
    """Mark each kind of new sensor with a shape, and standing ones with squares. Arrows show headings."""
    shown = in_view(axes, scene.places).sum()
    if shown > limits.COVER_SENSORS:
        return
    size = mark_size(shown)
    yield from _arrows(axes, scene, size)
    for (name, members), marker, colour in zip(scene.kinds, _MARKERS, _KIND_COLOURS, strict=False):
        yield plain(name[:_LONGEST_KEY]), _marks(axes, scene, members, marker, colour, size)
    if standing := [sensor for sensor in scene.sensors if sensor.standing]:
        yield "already stands", _marks(axes, scene, standing, "s", "white", size)


def mark_size(sensor_count: int) -> float:
    """Return the width of a sensor's mark in points, on a map that shows so many."""
    return float(np.clip(55 / np.sqrt(sensor_count + 1), 1.5, 7))


def in_view(axes: Axes, places: Floats) -> Flags:
    """Tell for each place whether the map shows it."""
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    return np.asarray(((places >= low) & (places <= high)).all(axis=1))


def _marks(
    axes: Axes, scene: Scene, members: list[PlannedSensor], marker: str, colour: str, size: float
) -> Artist:
    """Mark sensors of one kind in its colour, or in their own where that says whose a footprint is."""
    ids = {sensor.id for sensor in members}
    indices = [index for index, sensor in enumerate(scene.sensors) if sensor.id in ids]
    are_alike = len(scene.colours) == 1
    colours = [
        colour if sensor.pixels or are_alike else scene.ink(sensor)
        for sensor in (scene.sensors[index] for index in indices)
    ]
    xs, ys = scene.places[indices].T
    axes.scatter(xs, ys, size**2, colours, marker=marker, edgecolors=palette.INK, linewidths=size / 7)
    face = colours[0] if len(set(colours)) == 1 else "white"
    return Line2D([], [], color=palette.INK, linestyle="", marker=marker, markerfacecolor=face)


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
        scale=72 / (ARROW_LENGTH * size),
        width=size / 330,
        zorder=0,
    )
    yield "heading", Line2D([], [], color=palette.INK, linestyle="", marker="$→$", markersize=13)


def _has_bands(scene: Scene) -> Flags:
    """Tell for each sensor in use whether bands of detail take the place of its footprint's colour."""
    in_use = scene.ground.sensors
    if _is_crowded(scene):
        return np.zeros(len(in_use), dtype=bool)
    return np.array([bool(sensor.pixels) for sensor in in_use], dtype=bool)


def _see_through(colour: str, scene: Scene) -> tuple[float, float, float, float]:
    return to_rgba(colour, _OVER_BACKDROP if scene.backdrop else 1)


def _meets_view(axes: Axes, shapes: Shapes) -> Flags:
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    bounds = shapely.bounds(shapes)
    return np.asarray(((bounds[:, 2:] >= low) & (bounds[:, :2] <= high)).all(axis=1))


def _is_crowded(scene: Scene) -> bool:
    return len(scene.ground.sensors) > limits.COVER_SENSORS


def _line_weight(scene: Scene) -> float:
    """Return the factor by which lines get thinner as sensors get more."""
    if len(scene.sensors) <= _FEW:
        return 1.0
    return 0.0 if _is_crowded(scene) else 0.4


def _fill(axes: Axes, shapes: Shapes, **style: Any) -> None:
    shapes = np.where(_meets_view(axes, shapes), shapes, np.array(shapely.Polygon()))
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
