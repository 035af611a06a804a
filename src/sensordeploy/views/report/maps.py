"""The report's maps: the whole plan, and closer sheets where its sensors are many."""

import math

import numpy as np
from matplotlib.patches import Rectangle

from sensordeploy.ground.plan_map import Box
from sensordeploy.numerics.arrays import Floats
from sensordeploy.views import palette
from sensordeploy.views.deployment_plot import Legend, draw_map, not_too_oblong
from sensordeploy.views.lettering import text_width
from sensordeploy.views.map_labels import MOST_NUMBERED, goes_by_number
from sensordeploy.views.report.pages import LEFT, MUTED, WIDTH, ReportPages
from sensordeploy.views.scene import Scene

MOST_LISTED = 2000
"""A report names at most this many sensors, which take some seventy pages."""
_MOST_ON_A_SHEET = 100
_AXIS_ROOM = 30
"""The points that a map's coordinates take, to its left and below it."""
_LEGEND_ROOM = 105
_LEGEND_SIZE = 7.5
_LEAST_HEIGHT = 250
_SHEET_MARGIN = 0.06


def say_if_cut(pages: ReportPages, count: int, things: str) -> None:
    """Say so, if a table leaves some of the things out."""
    if count > MOST_LISTED:
        pages.paragraph(
            f"These are the first {MOST_LISTED:,} of {count:,} {things}. The workbook (.xlsx) lists all."
        )


def overview(pages: ReportPages, scene: Scene) -> None:
    """Draw the whole plan on the rest of the page."""
    add_map(pages, scene, not_too_oblong(scene.box))
    if len(scene.sensors) > MOST_LISTED:
        pages.paragraph("The sensors are too many to name on a map.", _LEGEND_SIZE, colour=MUTED)
    elif goes_by_number(scene):
        where = "on the map sheets" if len(scene.sensors) > MOST_NUMBERED else "on the map"
        pages.paragraph(f"The schedule is the key to the numbers {where}.", _LEGEND_SIZE, colour=MUTED)


def sheets(pages: ReportPages, scene: Scene) -> None:
    """Draw the parts of a large plan, each on a page of its own."""
    if not _MOST_ON_A_SHEET < len(scene.sensors) <= MOST_LISTED:
        return
    boxes = [_round(places, scene.size) for places in _parts(scene.places)]
    for number, box in enumerate(boxes, 1):
        pages.turn()
        top = pages.y
        pages.heading(f"Map sheet {number} of {len(boxes)}")
        _add_locator(pages, scene, box, top)
        add_map(pages, scene, box)


def _parts(places: Floats) -> list[Floats]:
    """Halve the places across their longer side, until each part fits a sheet."""
    sides = np.ptp(places, axis=0)
    if len(places) <= _MOST_ON_A_SHEET or not sides.any():
        return [places]
    west_to_east, north_to_south = places[:, 0], -places[:, 1]
    order = np.argsort(west_to_east if sides[0] > sides[1] else north_to_south)
    return [part for half in np.array_split(places[order], 2) for part in _parts(half)]


def _round(places: Floats, map_size: float) -> Box:
    margin = _SHEET_MARGIN * (np.ptp(places, axis=0).max() or map_size)
    box = (*(places.min(axis=0) - margin).tolist(), *(places.max(axis=0) + margin).tolist())
    return not_too_oblong(box, most=1.5)


def _add_locator(pages: ReportPages, scene: Scene, box: Box, top: float) -> None:
    """Show in the page's corner which part of the whole map a sheet is."""
    pages.y = top
    axes = pages.axes(LEFT + WIDTH - 90, 90, 50)
    pages.y -= 10
    axes.plot(*scene.places.T, ".", color=MUTED, markersize=0.8)
    left, bottom, right, upper = box
    axes.add_patch(Rectangle((left, bottom), right - left, upper - bottom, color=palette.ACCENT, alpha=0.3))
    axes.set(aspect="equal", anchor="NE")
    axes.autoscale_view(tight=True)
    axes.set_axis_off()


def add_map(pages: ReportPages, scene: Scene, box: Box) -> None:
    """Draw a box of the map, with its legend, on the rest of the page."""
    pages.need(_LEAST_HEIGHT + _AXIS_ROOM + _LEGEND_ROOM)
    sides = np.subtract(box[2:], box[:2])
    room = np.array([WIDTH - _AXIS_ROOM, pages.room - _AXIS_ROOM - _LEGEND_ROOM])
    width, height = sides * (room / sides).min()
    axes = pages.axes(LEFT + _AXIS_ROOM + (room[0] - width) / 2, width, height)
    legend = draw_map(axes, scene, box)
    pages.y -= _AXIS_ROOM + 4
    _add_legend(pages, legend)


def _add_legend(pages: ReportPages, legend: Legend) -> None:
    names, keys = zip(*legend, strict=True)
    column_width = max(text_width(name, _LEGEND_SIZE) for name in names) + 4.5 * _LEGEND_SIZE
    columns = max(1, int(WIDTH // column_width))
    axes = pages.axes(LEFT, WIDTH, math.ceil(len(names) / columns) * 1.55 * _LEGEND_SIZE + 8)
    axes.set_axis_off()
    axes.legend(
        keys,
        names,
        loc="upper left",
        ncols=columns,
        fontsize=_LEGEND_SIZE,
        frameon=False,
        borderaxespad=0,
        columnspacing=1.5,
    )
