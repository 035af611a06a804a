"""Which zone each sensor belongs to, and which sensor is each zone's own."""

import numpy as np
import shapely
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from sensordeploy.deployment.cover.ground import Ground, nearest_points
from sensordeploy.deployment.cover.regions import boxes
from sensordeploy.deployment.cover.task import Formation, Task
from sensordeploy.numerics.arrays import Floats, Ints

_MOST_CHOICES = 50_000


def reanchor(ground: Ground, formation: Formation, sensors: Ints) -> None:
    """Hands these sensors' anchor duties to those that need move least. The rest join the nearest zone.

    What a sensor enables does not change, and the present anchors are always among the choices.
    """
    place, zone, gap = _choices(ground, formation, sensors)
    served = np.unique(formation.zone[sensors[formation.anchored[sensors]]])
    order = np.lexsort((gap, place))
    formation.zone[sensors] = zone[order[np.searchsorted(place[order], np.arange(len(sensors)))]]
    formation.anchored[sensors] = False

    wanted = np.isin(zone, served)
    place, zone, gap = place[wanted], zone[wanted], gap[wanted]
    sensor, task = sensors[place], ground.task
    # Among those inside, one that stands for good or is well clear of the border will be hindered least.
    bounds = shapely.bounds(ground.zones[zone])
    off_centre = (
        np.hypot(*((bounds[:, :2] + bounds[:, 2:]) / 2 - formation.centres[sensor]).T) / task.widths[zone]
    )
    cost = (
        1e4 * np.minimum(gap / task.radii[sensor], 10) ** 2
        + 20 * np.minimum(off_centre, 1) * ~task.stands[sensor]
    )
    network = SimpleMinCostFlow()
    arcs = network.add_arcs_with_capacity_and_unit_cost(
        np.searchsorted(served, zone), len(served) + place, np.ones_like(zone), cost.astype(np.int64)
    )
    supply = np.repeat([1, -1], [len(served), len(sensors)])
    network.set_nodes_supplies(np.arange(len(supply)), supply)
    network.solve_max_flow_with_min_cost()
    chosen = network.flows(arcs) > 0
    formation.zone[sensor[chosen]] = zone[chosen]
    formation.anchored[sensor[chosen]] = True


def _choices(ground: Ground, formation: Formation, sensors: Ints) -> tuple[Ints, Ints, Floats]:
    """Places among `sensors`, zones with the same needs nearby, and how far outside those they are."""
    task, own, centres = ground.task, formation.zone[sensors], formation.centres[sensors]
    reach = np.minimum(task.radii[sensors], task.widths[own])
    place, zone = ground.tree.query(boxes(centres, reach))
    if len(place) > _MOST_CHOICES:
        place, zone = ground.tree.query(boxes(centres, reach * _MOST_CHOICES / len(place)))
    fit = (task.needs[zone] == task.needs[own[place]]) & (zone != own[place])
    for choice in np.flatnonzero(fit & task.stands[sensors[place]]).tolist():
        fit[choice] = zone[choice] in task.stands_in[sensors[place[choice]]]
    place, zone = np.concatenate([np.arange(len(sensors)), place[fit]]), np.concatenate([own, zone[fit]])
    return place, zone, np.hypot(*(nearest_points(ground.zones[zone], centres[place]) - centres[place]).T)


def step_inside(task: Task, formation: Formation) -> None:
    """Moves each sensor that is outside its zone, or on the very border, to just within."""
    sensors = formation.used[~task.stands[formation.used]]
    zones, centres = task.shapes[formation.zone[sensors]], formation.centres[sensors]
    borders = shapely.boundary(task.shapes)
    shapely.prepare(borders)
    centres = nearest_points(zones, centres)
    doubtful = shapely.dwithin(borders[formation.zone[sensors]], shapely.points(centres), task.margin)
    for sensor, zone, centre in zip(sensors[doubtful], zones[doubtful], centres[doubtful], strict=True):
        # Not clip_by_rect, which is quicker but fails where the square grazes a corner.
        nook = shapely.intersection(
            zone, shapely.box(*(centre - 10 * task.margin), *(centre + 10 * task.margin))
        )
        formation.centres[sensor] = shapely.point_on_surface(nook if nook.area else zone).coords[0]
