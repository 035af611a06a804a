"""Draws an allocation: each sensor linked to its mission, and each mission shaded by the demand met."""

import os

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import Places, TaskingMap
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.status import Status
from sensordeploy.views.allocation_report import summary, title
from sensordeploy.views.figures import LONGEST_LABEL, picture_path, plain, save_figure, set_title

_MOST_LABELS = 30
_MOST_FOOTPRINTS = 200
_FEW_SENSORS = 200
"""The number of sensors beyond which the marks shrink."""
_SERVING = "#0072b2"
_IDLE = "#999999"
_FOOTPRINT = "#9ecae1"
_BELOW_THRESHOLD = "#d00000"


def plot_allocation(
    allocation: Allocation,
    path: str | os.PathLike[str],
    tasking: Tasking,
    deployment: Deployment | None = None,
) -> None:
    """Draw the result of `assign(tasking, deployment)` on the map or, without positions, in two columns."""
    path = picture_path(path)
    if allocation.status is Status.NONE:
        raise InputError("the allocation is NONE, so there is nothing to draw")
    tasking_map = TaskingMap(tasking, deployment)
    figure = Figure(figsize=(10, 8))
    axes = figure.add_subplot()
    sensors, missions = tasking_map.places()
    sensor_ids = {*allocation.idle, *(assignment.sensor for assignment in allocation.assignments)}
    mission_ids = {mission.id for mission in allocation.missions}
    all_have_places = sensors.keys() >= sensor_ids and missions.keys() >= mission_ids
    if all_have_places:
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.1)  # This leaves room for the outermost names.
        axes.set(xlabel="metres east", ylabel="metres north")
        _draw_footprints(axes, tasking_map)
    else:
        sensors, missions = _columns(allocation)
        axes.set(xlim=(-0.2, 1.3), xticks=(0, 1), xticklabels=("sensors", "missions"), yticks=())
    set_title(axes, f"{title(allocation)}: {allocation.status}", summary(allocation))
    size = float(np.clip(_FEW_SENSORS / max(len(sensors), 1), 0.05, 1)) ** 0.5
    _draw_sensors(axes, allocation, sensors, missions, size)
    _draw_missions(axes, allocation, missions, size)
    _label(axes, missions, offset=12, size=9, weight="bold")
    _label(axes, sensors, offset=-5, size=7, color="#555555", ha="right")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=5, frameon=False)
    save_figure(figure, path)


def _columns(allocation: Allocation) -> tuple[Places, Places]:
    """Lay out sensors and missions in two columns. Sensors follow their missions, so no links cross."""
    rows = {mission.id: row for row, mission in enumerate(allocation.missions)}
    assignments = sorted(allocation.assignments, key=lambda assignment: rows[assignment.mission])
    serving = [assignment.sensor for assignment in assignments]
    return _column([*serving, *allocation.idle], x=0), _column(list(rows), x=1)


def _column(names: list[str], x: float) -> Places:
    return {name: [x, -(row + 0.5) / len(names)] for row, name in enumerate(names)}


def _draw_footprints(axes: Axes, tasking_map: TaskingMap) -> None:
    """Outline the footprints that are less than a disc. They show why a near sensor may be no help."""
    footprints = tasking_map.footprints
    outlines = []
    for index, sensor in enumerate(tasking_map.tasking.sensors):
        shape = footprints.outlines[index]
        if shape is not None:
            rings = shapely.get_rings(shapely.get_parts(shape))
            outlines.append([shapely.get_coordinates(ring) for ring in rings])
        elif sensor.heading is not None and sensor.field_of_view < 360:
            sector = _sector(footprints.radii[index], tasking_map.headings[index], sensor.field_of_view)
            outlines.append([footprints.centres[index] + sector])
    if 0 < len(outlines) <= _MOST_FOOTPRINTS:
        lines = [ring for outline in outlines for ring in outline]
        axes.add_collection(
            LineCollection(lines, colors=_FOOTPRINT, linewidths=0.7, zorder=0, label="footprint")
        )


def _sector(radius: float, heading: float, field_of_view: float) -> Floats:
    """Return the closed outline of a sector whose tip is at the origin. Angles are in degrees."""
    bearings = np.radians(heading + field_of_view * np.linspace(-0.5, 0.5))
    arc = radius * np.column_stack((np.sin(bearings), np.cos(bearings)))
    return np.vstack(((0, 0), arc, (0, 0)))


def _draw_sensors(axes: Axes, allocation: Allocation, sensors: Places, missions: Places, size: float) -> None:
    links = [(sensors[pair.sensor], missions[pair.mission]) for pair in allocation.assignments]
    axes.add_collection(LineCollection(links, colors=_SERVING, linewidths=size, alpha=0.7, zorder=1))
    serving = _xs_and_ys([sensor_place for sensor_place, _ in links])
    idle = _xs_and_ys([sensors[name] for name in allocation.idle])
    axes.scatter(*idle, s=18 * size, c=_IDLE, marker="x", linewidths=size, label="idle sensor")
    axes.scatter(*serving, s=22 * size, c=_SERVING, linewidths=0, label="serving sensor")


def _draw_missions(axes: Axes, allocation: Allocation, missions: Places, size: float) -> None:
    x, y = _xs_and_ys([missions[mission.id] for mission in allocation.missions])
    met = [min(100 * mission.utility / mission.demand, 100) for mission in allocation.missions]
    marks = axes.scatter(
        x,
        y,
        s=110 * size,
        c=met,
        marker="D",
        cmap="YlOrBr",
        vmin=0,
        vmax=100,
        edgecolors="#222",
        linewidths=size,
        label="mission",
    )
    axes.figure.colorbar(marks, ax=axes, label="demand met, %", shrink=0.6)
    unserved = [mission for mission in allocation.missions if mission.threshold and not mission.utility]
    if unserved:
        x, y = _xs_and_ys([missions[mission.id] for mission in unserved])
        axes.scatter(
            x,
            y,
            s=330 * size,
            facecolors="none",
            edgecolors=_BELOW_THRESHOLD,
            linewidths=1.5 * size,
            label="threshold not reached",
        )


def _label(axes: Axes, places: Places, offset: int, **style: str | int) -> None:
    if len(places) <= _MOST_LABELS:
        for name, (x, y) in places.items():
            label = axes.annotate(
                plain(name[:LONGEST_LABEL]), (x, y), (offset, 0), textcoords="offset points", va="center"
            )
            label.set(**style)


def _xs_and_ys(points: list[list[float]]) -> tuple[Floats, Floats]:
    x, y = np.reshape(points, (-1, 2)).T
    return x, y
