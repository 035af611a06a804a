"""Draws the ground that is gained and lost from one plan to another, and the sensors that change."""

from os import PathLike
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from shapely.plotting import patch_from_polygon

from sensordeploy.geometry.overlap import polygonal
from sensordeploy.ground.comparison import GroundChange
from sensordeploy.ground.plan_map import places_of
from sensordeploy.model.changes import changes, stations
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes
from sensordeploy.schema.wording import percent
from sensordeploy.views import captions, palette, radio_layers
from sensordeploy.views import plot_layers as layers
from sensordeploy.views.comparison_report import change_in_words
from sensordeploy.views.figures import LONGEST_LABEL, plain, save_figure, set_title
from sensordeploy.views.map_grid import draw_grid
from sensordeploy.views.scene import Scene

_GAINED = palette.ACCENT
_LOST = palette.BLIND
_KEPT = "#d5dde5"
_WIDTH_INCHES = 10
_LEAST_HEIGHT_INCHES = 3
_MARGIN = 0.04
_MOST_NAMED = 15
"""If more sensors than this have changed, they get neither names nor arrows."""


def plot_comparison(
    first: Deployment,
    second: Deployment,
    change: GroundChange,
    path: Path,
    scenario: Scenario | None,
    backdrop: str | PathLike[str] | None = None,
) -> None:
    """Draw the change over the second plan's map. `scenario` is the second plan's."""
    scene = Scene(second, scenario, backdrop)
    left, bottom, right, top = _box(first, scene, change)
    height = np.clip(_WIDTH_INCHES * (top - bottom) / (right - left), _LEAST_HEIGHT_INCHES, _WIDTH_INCHES)
    figure = Figure(figsize=(_WIDTH_INCHES, float(height)))
    axes = figure.add_subplot(aspect="equal")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    legend = [
        *layers.backdrop(axes, scene),
        *_ground(axes, scene, change),
        *layers.relief(axes, scene),
        *layers.features(axes, scene),
        *radio_layers.links(axes, scene),
        *radio_layers.stations(axes, scene),
        *layers.sensors(axes, scene),
        *_changed_sensors(axes, first, scene),
    ]
    names, keys = zip(*legend, strict=True)
    axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    draw_grid(axes, scene.ground.zone_map)
    had, has = (percent(plan.covered_area or 0, plan.zone_area or 0) for plan in (first, second))
    sentence = f"{change_in_words(change.gained_area, change.lost_area)} It covers {has}, against {had}."
    set_title(axes, f"From {captions.name(first)} to {captions.name(second)}", sentence)
    save_figure(figure, path)


def _box(first: Deployment, scene: Scene, change: GroundChange) -> list[float]:
    """Return the second plan's box, widened to hold the first one's sensors and the ground that is lost."""
    placed = [station for station in stations(first) if station.assigned]
    points = np.vstack([places_of(placed, scene.ground.zone_map), shapely.get_coordinates(change.lost)])
    margin = _MARGIN * scene.size
    points = np.vstack([points - margin, points + margin, np.reshape(scene.box, (2, 2))])
    return [*points.min(axis=0), *points.max(axis=0)]


def _ground(axes: Axes, scene: Scene, change: GroundChange) -> layers.Keys:
    """Paint the zones as covered, then the blind ground white, and then the ground that changes."""
    _paint(axes, scene.ground.zone_map.shapes, _KEPT)
    _paint(axes, scene.ground.blind(), "white")
    if scene.backdrop:  # It shows through the ground that does not change.
        for patch in axes.patches:
            patch.set_alpha(0.5)
    _paint(axes, change.gained, _GAINED)
    _paint(axes, change.lost, _LOST)
    yield "gained", Patch(facecolor=_GAINED)
    yield "lost", Patch(facecolor=_LOST)
    yield "covered by both", Patch(facecolor=_KEPT)


def _paint(axes: Axes, shapes: Shapes, colour: str) -> None:
    ground = shapely.orient_polygons(polygonal(shapes))
    if not ground.is_empty:
        axes.add_artist(patch_from_polygon(ground, facecolor=colour, linewidth=0, zorder=0))


def _changed_sensors(axes: Axes, first: Deployment, scene: Scene) -> layers.Keys:
    """Mark the places that sensors have left. If few have changed, name them and draw their moves."""
    zone_map = scene.ground.zone_map
    changed = changes(first, scene.deployment)
    moves = [move for move in changed.moved if (move.before.x, move.before.y) != (move.after.x, move.after.y)]
    if left := [*changed.lost, *(move.before for move in moves)]:
        axes.scatter(*places_of(left, zone_map).T, marker="x", color=palette.INK, linewidths=1)
        yield "was here", Line2D([], [], color=palette.INK, linestyle="", marker="x")
    named = [*changed.put, *changed.lost, *(move.after for move in changed.moved)]
    if len(named) > _MOST_NAMED:
        return
    arrow = {"arrowstyle": "->", "color": palette.INK, "linestyle": "--", "shrinkA": 4, "shrinkB": 5}
    for move in moves:
        start, end = places_of(move, zone_map)
        axes.annotate("", end, start, arrowprops=arrow)
    halo = [withStroke(linewidth=2.2, foreground="white")]
    for sensor, place in zip(named, places_of(named, zone_map), strict=True):
        name = axes.annotate(plain(sensor.id[:LONGEST_LABEL]), place, (0, -12), textcoords="offset points")
        name.set(size=8, ha="center", va="center", color=palette.INK, path_effects=halo)
