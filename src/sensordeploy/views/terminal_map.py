"""A deployment drawn in characters."""

import math
from itertools import cycle

import numpy as np
import shapely
from rich.text import Text

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.deployment.plan_map import PlanMap
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette
from sensordeploy.views.sensor_facts import aim

_MOST_COLUMNS, _MOST_ROWS = 96, 24
_MOST_MARKED = 60
_OUTSIDE, _BLIND, _TOO_FEW, _OBSTACLE, _SENSOR = -1, -2, -3, -4, -5
_KEYS = {
    _BLIND: (".", palette.BLIND, "blind"),
    _TOO_FEW: (":", palette.TOO_FEW, "too few sensors"),
    _OBSTACLE: ("/", palette.OBSTACLE, "obstacle"),
    _SENSOR: ("+", "bold", "sensor"),
}


def terminal_map(
    deployment: Deployment, width: int, scenario: Scenario | None = None, *, ascii_only: bool = False
) -> Text:
    """Each character shows the ground at its middle, and is twice as tall as it is wide."""
    ground = PlanMap(deployment, scenario)
    marked = ground.centres[: len(ground.sensors) * (len(ground.sensors) <= _MOST_MARKED)]
    corners = np.vstack([shapely.total_bounds(ground.zone_map.outlines).reshape(2, 2), marked])
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    step = max((right - left) / max(1, min(width, _MOST_COLUMNS)), (top - bottom) / (2 * _MOST_ROWS))
    xs, ys = _middles(left, right, step), _middles(bottom, top, 2 * step)
    colours = palette.colours(ground.sensors)
    cells = _paint(ground, list(colours), xs, ys, step)
    fills = zip(cycle("#o%x=*" if ascii_only else "▓░▒█"), colours.values(), colours, strict=False)
    keys = dict(enumerate(fills)) | _KEYS
    rows = [[keys[cell][:2] if cell != _OUTSIDE else (" ", "") for cell in row] for row in cells.tolist()]
    for sensor, (x, y) in zip(ground.sensors, marked, strict=False):
        rows[np.abs(ys - y).argmin()][np.abs(xs - x).argmin()] = (_mark(sensor, ascii_only), "bold")

    drawn = Text.assemble(*(glyph for row in rows[::-1] for glyph in [*row, "\n"]))  # type: ignore[arg-type]
    for cell, (glyph, style, name) in keys.items():
        if cell >= 0 or (cells == cell).any() or (cell == _SENSOR and len(marked)):
            glyphs = _marks(ground.sensors, ascii_only) if cell == _SENSOR else glyph
            drawn.append(glyphs, style).append(f" {name}  ")
    return drawn.append(f"(1 column = {figure(step)} m)", "dim")


def _mark(sensor: PlannedSensor, ascii_only: bool) -> str:
    """An arrow along its heading, unless it senses all round."""
    if (heading := aim(sensor)) is None:
        return _KEYS[_SENSOR][0]
    arrows = "^>v<" if ascii_only else "↑↗→↘↓↙←↖"
    return arrows[round(heading / 360 * len(arrows)) % len(arrows)]


def _marks(sensors: list[PlannedSensor], ascii_only: bool) -> str:
    return "".join(sorted({_mark(sensor, ascii_only) for sensor in sensors})[:2])


def _middles(low: float, high: float, step: float) -> Floats:
    count = max(1, math.floor((high - low) / step + 1e-9))
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)


def _paint(ground: PlanMap, labels: list[str], xs: Floats, ys: Floats, step: float) -> Ints:
    """For each cell, the place among `labels` of a sensor that covers it, or else what is there."""
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    tree = shapely.STRtree(shapely.points(points))
    cells, zone_at = np.full(len(points), _OUTSIDE), np.full(len(points), -1)
    cells[tree.query(ground.zone_map.obstacles, "intersects")[1]] = _OBSTACLE
    zone, point = tree.query(ground.zone_map.shapes, "intersects")
    zone_at[point] = zone
    for road in (place for place, each in enumerate(ground.zones) if each.width and each.width < 2 * step):
        _snap(ground.zone_map.shapes[road], road, points, zone_at, tree, step)
    inside = np.flatnonzero(zone_at >= 0)
    supply = ground.supply(points[inside], zone_at[inside])
    place = {name: position for position, name in enumerate(labels)}
    sensed, first = np.unique(supply.point, return_index=True)
    inks = [place[palette.label(ground.sensors[each])] for each in supply.sensor[first].tolist()]
    cells[inside] = _BLIND
    cells[inside[sensed]] = np.where(supply.covered()[sensed], inks, _TOO_FEW)
    return cells.reshape(len(ys), len(xs))


def _snap(
    shape: shapely.Geometry, zone: int, points: Floats, zone_at: Ints, tree: shapely.STRtree, step: float
) -> None:
    """A road that is narrower than a character would fall between them: the nearest show a point of it."""
    near = tree.query(shape, "dwithin", step)
    near = near[zone_at[near] < 0]
    points[near] = shapely.get_coordinates(shapely.shortest_line(shape, tree.geometries[near]))[::2]
    zone_at[near] = zone
