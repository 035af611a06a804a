"""An allocation as a picture: each sensor linked to its mission, and each mission shaded by demand met."""

import os
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sensordeploy.deployment.plan import Deployment
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import Places, TaskingMap
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import listed, quoted
from sensordeploy.views.allocation_report import summary, title
from sensordeploy.views.figures import SUFFIXES, plain, save_figure, set_title

_MOST_LABELS = 30
_MOST_VIEWS = 200
_SERVING, _IDLE, _VIEW, _WANTING = "#0072b2", "#999999", "#9ecae1", "#d00000"


def plot_allocation(
    allocation: Allocation,
    path: str | os.PathLike[str],
    tasking: Tasking,
    deployment: Deployment | None = None,
) -> None:
    """Draws what `assign(tasking, deployment)` gave: on the map or, without positions, in two columns."""
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot write {quoted(path.name)}; expected a name that ends in {listed(SUFFIXES)}")
    if allocation.status is Status.NONE:
        raise InputError("the allocation is NONE, so there is nothing to draw")
    figure, tasking_map = Figure(figsize=(10, 8)), TaskingMap(tasking, deployment)
    axes = figure.add_subplot()
    sensors, missions = tasking_map.places()
    names = [*allocation.idle, *(each.sensor for each in allocation.assignments)]
    if sensors.keys() >= set(names) and missions.keys() >= {mission.id for mission in allocation.missions}:
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.1)  # room for the outermost names
        axes.set(xlabel="metres east", ylabel="metres north")
        _draw_views(axes, tasking_map)
    else:
        sensors, missions = _columns(allocation)
        axes.set(xlim=(-0.2, 1.3), xticks=(0, 1), xticklabels=("sensors", "missions"), yticks=())
    set_title(axes, f"{title(allocation)}: {allocation.status}", summary(allocation))
    size = float(np.clip(200 / max(len(sensors), 1), 0.05, 1)) ** 0.5
    _draw_sensors(axes, allocation, sensors, missions, size)
    _draw_missions(axes, allocation, missions, size)
    _label(axes, missions, offset=12, size=9, weight="bold")
    _label(axes, sensors, offset=-5, size=7, color="#555555", ha="right")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=5, frameon=False)
    save_figure(figure, path)


def _columns(allocation: Allocation) -> tuple[Places, Places]:
    """Sensors stand in the order of their missions, so that no links cross."""
    row = {mission.id: number for number, mission in enumerate(allocation.missions)}
    serving = sorted(allocation.assignments, key=lambda each: row[each.mission])
    return _column([*(each.sensor for each in serving), *allocation.idle], 0), _column(list(row), 1)


def _column(names: list[str], x: float) -> Places:
    return {name: [x, -(row + 0.5) / len(names)] for row, name in enumerate(names)}


def _draw_views(axes: Axes, tasking_map: TaskingMap) -> None:
    """The footprints that are less than a disc. They show why a near sensor may be no help."""
    footprints, edges = tasking_map.footprints, []
    for number, sensor in enumerate(tasking_map.tasking.sensors):
        if (outline := footprints.outlines[number]) is not None:
            edges.append(list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(outline)))))
        elif sensor.heading is not None and sensor.field_of_view < 360:
            bearings = np.radians(
                tasking_map.headings[number] + sensor.field_of_view * np.linspace(-0.5, 0.5)
            )
            arc = footprints.radii[number] * np.column_stack((np.sin(bearings), np.cos(bearings)))
            edges.append([footprints.centres[number] + np.vstack(((0, 0), arc, (0, 0)))])
    if 0 < len(edges) <= _MOST_VIEWS:
        lines = [ring for rings in edges for ring in rings]
        axes.add_collection(LineCollection(lines, colors=_VIEW, linewidths=0.7, zorder=0, label="footprint"))


def _draw_sensors(axes: Axes, allocation: Allocation, sensors: Places, missions: Places, size: float) -> None:
    links = [(sensors[each.sensor], missions[each.mission]) for each in allocation.assignments]
    axes.add_collection(LineCollection(links, colors=_SERVING, linewidths=size, alpha=0.7, zorder=1))
    serving, idle = _axes([link[0] for link in links]), _axes([sensors[name] for name in allocation.idle])
    axes.scatter(*idle, s=18 * size, c=_IDLE, marker="x", linewidths=size, label="idle sensor")
    axes.scatter(*serving, s=22 * size, c=_SERVING, linewidths=0, label="serving sensor")


def _draw_missions(axes: Axes, allocation: Allocation, missions: Places, size: float) -> None:
    x, y = _axes([missions[mission.id] for mission in allocation.missions])
    met = [min(100 * mission.utility / mission.demand, 100) for mission in allocation.missions]
    marks = axes.scatter(
        x,
        y,
        110 * size,
        met,
        marker="D",
        cmap="YlOrBr",
        vmin=0,
        vmax=100,
        edgecolors="#222",
        linewidths=size,
        label="mission",
    )
    axes.figure.colorbar(marks, ax=axes, label="demand met, %", shrink=0.6)
    wanting = [missions[each.id] for each in allocation.missions if each.threshold and not each.utility]
    if wanting:
        ring = {"facecolors": "none", "edgecolors": _WANTING, "linewidths": 1.5 * size}
        axes.scatter(*_axes(wanting), s=330 * size, label="threshold not reached", **ring)  # type: ignore[arg-type]


def _label(axes: Axes, places: Places, offset: int, **style: str | int) -> None:
    if len(places) <= _MOST_LABELS:
        for name, (x, y) in places.items():
            label = axes.annotate(
                plain(name[:30]), (x, y), (offset, 0), textcoords="offset points", va="center"
            )
            label.set(**style)


def _axes(points: list[list[float]]) -> tuple[Floats, Floats]:
    x, y = np.reshape(points, (-1, 2)).T
    return x, y
