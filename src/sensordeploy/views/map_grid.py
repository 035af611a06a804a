"""A grid in the plan's own coordinates. The map is in true metres, so the lines may lean or bend."""

from typing import NamedTuple

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from sensordeploy.geometry.crs import is_angular, metres_per_unit
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats
from sensordeploy.views import palette
from sensordeploy.views.lattice import lattice

_KNOTS = 21
_MOST_LINES = 7
"""The most lines that cross the map's longer side."""
_LETTER_SIZE = 8


class _GridLine(NamedTuple):
    value: float
    points: Floats


def draw_grid(axes: Axes, zone_map: ZoneMap) -> None:
    """Draw lines at round coordinates, and number them where they meet the bottom and the left edge."""
    xs = np.linspace(*axes.get_xlim(), _KNOTS)
    ys = np.linspace(*axes.get_ylim(), _KNOTS)
    knots = lattice(xs, ys)
    coordinates = zone_map.from_metres(knots)
    sides = np.ptp(knots, axis=0)
    corner = knots.min(axis=0)
    for index, (axis, name) in enumerate(zip((axes.xaxis, axes.yaxis), _axis_names(zone_map), strict=True)):
        count = max(2, round(_MOST_LINES * sides[index] / sides.max()))
        lines = _grid_lines(knots, coordinates[:, index], count)
        drawn = LineCollection([line.points for line in lines], color=palette.INK, alpha=0.25, linewidth=0.4)
        drawn.set_zorder(0)
        axes.add_collection(drawn, autolim=False)
        across = 1 - index
        ticks = {
            float(end[index]): f"{round(line.value, 9) + 0.0:.12g}"
            for line in lines
            for end in line.points[[0, -1]]
            if abs(end[across] - corner[across]) < 1e-6 * sides[across]
        }
        axis.set_ticks(list(ticks), list(ticks.values()))
        axis.set_label_text(name, size=_LETTER_SIZE)
    axes.tick_params(labelsize=_LETTER_SIZE)
    for label in axes.get_yticklabels():
        label.set(rotation=90, va="center")


def _grid_lines(knots: Floats, values: Floats, count: int) -> list[_GridLine]:
    """Trace the lines on which one coordinate is round, from its values at the knots."""
    square = (_KNOTS, _KNOTS)
    tracer = contourpy.contour_generator(*(each.reshape(square) for each in (*knots.T, values)))
    known = values[np.isfinite(values)]
    levels = MaxNLocator(count + 1, steps=[1, 2, 5, 10]).tick_values(known.min(), known.max())
    return [_GridLine(level, np.asarray(line)) for level in levels for line in tracer.lines(level)]


def _axis_names(zone_map: ZoneMap) -> tuple[str, str]:
    crs = zone_map.crs
    if crs is None:
        return "x (m)", "y (m)"
    if is_angular(crs):
        return f"longitude ({crs})", "latitude"
    unit = "m, " if metres_per_unit(crs) == 1 else ""
    return f"x ({unit}{crs})", "y"
