"""Draws a deployment in characters.

The map is a raster of cells, each twice as tall as it is wide. A cell shows what is at its middle. It holds
the index of a sensor's label if it is covered, and otherwise one of the negative codes below.
"""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np
import shapely
from rich.text import Text

from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.lattice import lattice
from sensordeploy.views.sensor_facts import aim

_MOST_COLUMNS = 96
_MOST_ROWS = 24
_MOST_MARKED = 60
"""The number of sensors beyond which none is marked."""
_OUTSIDE, _BLIND, _TOO_FEW, _OBSTACLE, _SENSOR, _SURFACE = -1, -2, -3, -4, -5, -6
_NO_ZONE = -1


class _Glyph(NamedTuple):
    """A character on the map, with its meaning for the legend."""

    character: str
    style: str = ""
    meaning: str = ""


_BLANK = _Glyph(" ")
_GLYPHS = {
    _BLIND: _Glyph(".", palette.BLIND, "blind"),
    _TOO_FEW: _Glyph(":", palette.TOO_FEW, "too few sensors"),
    _OBSTACLE: _Glyph("/", palette.OBSTACLE, "obstacle"),
    _SURFACE: _Glyph("\\", palette.OBSTACLE, "trees and roofs"),
    _SENSOR: _Glyph("+", "bold", "sensor"),
}


def terminal_map(
    deployment: Deployment, width: int, scenario: Scenario | None = None, *, ascii_only: bool = False
) -> Text:
    """Draw the plan, at most `width` characters wide, with a legend under it."""
    plan_map = PlanMap(deployment, scenario)
    marked = plan_map.sensors if len(plan_map.sensors) <= _MOST_MARKED else []
    places = plan_map.centres[: len(marked)]
    xs, ys, step = _raster(plan_map, places, width)
    colours = palette.colours(plan_map.sensors)
    cells = _paint(plan_map, list(colours), xs, ys, step)
    glyphs = _covered_glyphs(colours, ascii_only) | _GLYPHS

    rows = [[glyphs.get(cell, _BLANK) for cell in row] for row in cells.tolist()]
    for sensor, (x, y) in zip(marked, places, strict=True):
        row = np.abs(ys - y).argmin()
        column = np.abs(xs - x).argmin()
        rows[row][column] = _Glyph(_mark(sensor, ascii_only), "bold")

    drawn = Text()
    for row_of_glyphs in reversed(rows):  # North is at the top.
        for glyph in row_of_glyphs:
            drawn.append(glyph.character, glyph.style)
        drawn.append("\n")
    legend = [glyph for cell, glyph in glyphs.items() if cell >= 0 or (cells == cell).any()]
    if marked:
        legend.append(_GLYPHS[_SENSOR]._replace(character=_sample_marks(marked, ascii_only)))
    for glyph in legend:
        drawn.append(glyph.character, glyph.style).append(f" {glyph.meaning}  ")
    return drawn.append(f"(1 column = {figure(step)} m)", "dim")


def _raster(plan_map: PlanMap, places: Floats, width: int) -> tuple[Floats, Floats, float]:
    """Fit cells over the zones and these places. Return the columns' x, the rows' y, and a cell's width."""
    zone_corners = shapely.total_bounds(plan_map.zone_map.outlines).reshape(2, 2)
    corners = np.vstack([zone_corners, places])
    left, bottom = corners.min(axis=0)
    right, top = corners.max(axis=0)
    columns = max(1, min(width, _MOST_COLUMNS))
    step = max((right - left) / columns, (top - bottom) / (2 * _MOST_ROWS))
    return _middles(left, right, step), _middles(bottom, top, 2 * step), step


def _covered_glyphs(colours: dict[str, str], ascii_only: bool) -> dict[int, _Glyph]:
    fills = cycle("#o%x=*" if ascii_only else "▓░▒█")
    return {
        index: _Glyph(next(fills), colour, label) for index, (label, colour) in enumerate(colours.items())
    }


def _mark(sensor: PlannedSensor, ascii_only: bool) -> str:
    """Return an arrow along the sensor's heading, or a plus if it senses all round."""
    if (heading := aim(sensor)) is None:
        return _GLYPHS[_SENSOR].character
    arrows = "^>v<" if ascii_only else "↑↗→↘↓↙←↖"
    return arrows[round(heading / 360 * len(arrows)) % len(arrows)]


def _sample_marks(sensors: list[PlannedSensor], ascii_only: bool) -> str:
    return "".join(sorted({_mark(sensor, ascii_only) for sensor in sensors})[:2])


def _middles(low: float, high: float, step: float) -> Floats:
    count = max(1, math.floor((high - low) / step + 1e-9))
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)


def _paint(plan_map: PlanMap, labels: list[str], xs: Floats, ys: Floats, step: float) -> Ints:
    """Return each cell's code by row and column: an index into `labels` if it is covered."""
    points = lattice(xs, ys)
    tree = shapely.STRtree(shapely.points(points))
    cells = np.full(len(points), _OUTSIDE)
    _, under_obstacles = tree.query(plan_map.zone_map.obstacles, "intersects")
    cells[under_obstacles] = _OBSTACLE
    if plan_map.zone_map.area_under_surface:  # the open ground is painted over it
        _, in_outlines = tree.query(plan_map.zone_map.outside_obstacles, "intersects")
        cells[in_outlines] = _SURFACE

    zone_at = np.full(len(points), _NO_ZONE)
    zones, in_zones = tree.query(plan_map.zone_map.shapes, "intersects")
    zone_at[in_zones] = zones
    for index, zone in enumerate(plan_map.zones):
        if zone.width and zone.width < 2 * step:
            _snap_to_road(plan_map.zone_map.shapes[index], index, points, zone_at, tree, step)

    inside = np.flatnonzero(zone_at != _NO_ZONE)
    supply = plan_map.supply(points[inside], zone_at[inside])
    sensed, first_pair = np.unique(supply.point, return_index=True)
    first_sensors = [plan_map.sensors[index] for index in supply.sensor[first_pair].tolist()]
    code_of = {label: index for index, label in enumerate(labels)}
    codes = [code_of[palette.label(sensor)] for sensor in first_sensors]
    cells[inside] = _BLIND
    cells[inside[sensed]] = np.where(supply.covered()[sensed], codes, _TOO_FEW)
    return cells.reshape(len(ys), len(xs))


def _snap_to_road(
    road: shapely.Geometry, zone: int, points: Floats, zone_at: Ints, tree: shapely.STRtree, step: float
) -> None:
    """Move the points beside a narrow road onto it, since it would otherwise fall between the cells."""
    near = tree.query(road, "dwithin", step)
    near = near[zone_at[near] == _NO_ZONE]
    links = shapely.shortest_line(road, tree.geometries[near])
    points[near] = shapely.get_coordinates(links)[::2]  # Each link begins on the road.
    zone_at[near] = zone
