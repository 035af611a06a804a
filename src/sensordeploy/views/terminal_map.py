"""A deployment drawn in characters."""

import math
from itertools import cycle

import numpy as np
import shapely
from rich.text import Text

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.plan_map import PlanMap
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.wording import figure
from sensordeploy.views import palette

_MOST_COLUMNS, _MOST_ROWS = 96, 24
_MOST_MARKED = 60
_OUTSIDE, _BLIND, _CENTRE = -1, -2, -3


def terminal_map(deployment: Deployment, width: int, *, ascii_only: bool = False) -> Text:
    """Each character shows the ground at its middle, and is twice as tall as it is wide."""
    ground = PlanMap(deployment)
    left, bottom, right, top = shapely.total_bounds(ground.zone_map.shapes)
    step = max((right - left) / max(1, min(width, _MOST_COLUMNS)), (top - bottom) / (2 * _MOST_ROWS))
    xs, ys = _middles(left, right, step), _middles(bottom, top, 2 * step)
    colours = palette.colours(ground.sensors)
    cells = _paint(ground, list(colours), xs, ys)
    if len(ground.sensors) <= _MOST_MARKED:
        for x, y in ground.centres:
            cells[np.abs(ys - y).argmin(), np.abs(xs - x).argmin()] = _CENTRE

    fills = zip(cycle("#o%x=*" if ascii_only else "▓░▒█"), colours.values(), strict=False)
    glyphs = dict(enumerate(fills)) | {
        _OUTSIDE: (" ", ""),
        _BLIND: (".", palette.BLIND),
        _CENTRE: ("+", "bold"),
    }
    drawn = Text()
    for row in cells[::-1].tolist():
        for cell in row:
            drawn.append(*glyphs[cell])
        drawn.append("\n")
    for cell, name in [*enumerate(colours), (_BLIND, "blind"), (_CENTRE, "sensor")]:
        if cell >= 0 or (cells == cell).any():
            drawn.append(*glyphs[cell]).append(f" {name}  ")
    return drawn.append(f"(1 column = {figure(step)} m)", "dim")


def _middles(low: float, high: float, step: float) -> Floats:
    count = max(1, math.floor((high - low) / step + 1e-9))
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)


def _paint(ground: PlanMap, labels: list[str], xs: Floats, ys: Floats) -> Ints:
    """For each cell, the place among `labels` of a sensor that covers it."""
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    tree = shapely.STRtree(shapely.points(points))
    zone_at = np.full(len(points), -1)
    zone, point = tree.query(ground.zone_map.shapes, "intersects")
    zone_at[point] = zone
    cells = np.where(zone_at < 0, _OUTSIDE, _BLIND)
    place = {name: position for position, name in enumerate(labels)}
    reached = tree.query(shapely.points(ground.centres), "dwithin", ground.radii)
    for number, point in reached.T.tolist():
        sensor = ground.sensors[number]
        if cells[point] == _BLIND and set(ground.zones[zone_at[point]].needs) <= set(sensor.enabled or ()):
            cells[point] = place[palette.label(sensor)]
    return cells.reshape(len(ys), len(xs))
