"""Which zone each sensor belongs to, and which sensor is dedicated to each zone."""

import numpy as np
import shapely
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.regions import SearchRegions, nearest_points
from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.numerics.arrays import Floats, Ints

_MOST_CHOICES = 50_000
_PROBES = 200
"""The number of sensors that are looked up first, to estimate the number of choices."""
# The costs of dedicating a sensor to a zone, as whole numbers.
_A_RADIUS_OUTSIDE = 1e4
_MOST_RADII = 10
_OFF_CENTRE = 20
_STANDING_OUTSIDE = 1
_NOOK = 10
"""A sensor on a border moves to the middle of the part of its zone within this many margins."""


def reassign(regions: SearchRegions, placement: Placement, sensors: Ints) -> None:
    """Give each of these sensors to the nearest zone, and dedicate those that need to move least.

    The dedication is a matching of least cost. A sensor keeps to zones of the same needs, and the sensors now
    dedicated are always among the choices, so no zone loses its sensor.
    """
    served = np.unique(placement.zone[sensors[placement.dedicated[sensors]]])
    index, zone, gap = _choices(regions, placement, sensors)
    placement.zone[sensors] = _nearest(index, zone, gap)
    placement.dedicated[sensors] = False
    if not len(served):
        return
    wanted = np.isin(zone, served)
    index = index[wanted]
    zone = zone[wanted]
    gap = gap[wanted]
    cost = _hindrance(regions, placement, sensors[index], zone, gap)
    network = SimpleMinCostFlow()
    arcs = network.add_arcs_with_capacity_and_unit_cost(
        np.searchsorted(served, zone), len(served) + index, np.ones_like(zone), cost
    )
    supply = np.repeat([1, -1], [len(served), len(sensors)])
    network.set_nodes_supplies(np.arange(len(supply)), supply)
    network.solve_max_flow_with_min_cost()
    chosen = network.flows(arcs) > 0
    placement.zone[sensors[index[chosen]]] = zone[chosen]
    placement.dedicated[sensors[index[chosen]]] = True


def trade_zones(regions: SearchRegions, placement: Placement, moved: Ints, waiting: Ints) -> None:
    """Let a dedicated sensor that has moved into the zone of a waiting one trade zones with it."""
    if not len(moved) or not len(waiting):
        return
    index, zone, gap = _choices(regions, placement, moved)
    holder = dict(zip(placement.zone[waiting].tolist(), waiting.tolist(), strict=True))
    for sensor, nearest in zip(moved.tolist(), _nearest(index, zone, gap).tolist(), strict=True):
        if (other := holder.pop(nearest, None)) is not None:
            placement.zone[[sensor, other]] = placement.zone[[other, sensor]]
            holder[int(placement.zone[other])] = other


def _nearest(index: Ints, zone: Ints, gap: Floats) -> Ints:
    order = np.lexsort((gap, index))
    return zone[order[np.unique(index[order], return_index=True)[1]]]


def _hindrance(regions: SearchRegions, placement: Placement, sensor: Ints, zone: Ints, gap: Floats) -> Ints:
    """Return the cost of each dedication, which is least for standing sensors and those well inside."""
    problem = regions.problem
    bounds = shapely.bounds(regions.zones[zone])
    middles = (bounds[:, :2] + bounds[:, 2:]) / 2
    from_middle = np.hypot(*(middles - placement.centres[sensor]).T)
    widths_off_centre = np.minimum(from_middle / problem.widths[zone], 1)
    radii_outside = np.minimum(gap / problem.radii[sensor], _MOST_RADII)
    badly_placed = _A_RADIUS_OUTSIDE * radii_outside**2 + _OFF_CENTRE * widths_off_centre
    if_mobile = badly_placed + 2 * _STANDING_OUTSIDE
    if_standing = np.where(gap > 0, _STANDING_OUTSIDE, 0)
    return np.where(problem.stands[sensor], if_standing, if_mobile).astype(np.int64)


def _choices(regions: SearchRegions, placement: Placement, sensors: Ints) -> tuple[Ints, Ints, Floats]:
    """Return pairs of an index into `sensors` and a nearby zone of the same needs, and the gap between."""
    problem = regions.problem
    present_zone = placement.zone[sensors]
    centres = placement.centres[sensors]
    stands = problem.stands[sensors]
    radii = problem.radii[sensors]
    reach = np.where(stands, radii, np.minimum(radii, problem.widths[present_zone]))
    index, zone = _nearby(regions, centres, reach, present_zone)
    own_zone = present_zone[index]
    has_same_needs = problem.needs[zone] == problem.needs[own_zone]
    fit = has_same_needs & (zone != own_zone)
    standing = np.flatnonzero(fit & stands[index])
    if len(standing):
        fit[standing] = problem.reaches(sensors[index[standing]], zone[standing])
    # Each sensor may also stay with its present zone.
    index = np.append(np.arange(len(sensors)), index[fit])
    zone = np.append(present_zone, zone[fit])
    nearest = nearest_points(regions.zones[zone], centres[index])
    gap = np.hypot(*(nearest - centres[index]).T)
    return index, zone, gap


def _nearby(regions: SearchRegions, centres: Floats, reach: Floats, present_zone: Ints) -> Ints:
    """Pair indices of centres with zones in reach. If those are too many, keep fewer, with the nearest."""
    step = 1 + len(reach) // _PROBES
    for _ in range(2):
        pairs = regions.tree.query(boxes(centres[::step], reach[::step]))
        if (count := step * pairs.shape[1]) <= _MOST_CHOICES:
            return np.asarray(pairs if step == 1 else regions.tree.query(boxes(centres, reach)))
        reach = reach * _MOST_CHOICES / count / 2
    is_merged = regions.is_merged[present_zone]
    astray = np.flatnonzero(is_merged & ~shapely.intersects_xy(regions.zones[present_zone], *centres.T))
    index, zone = regions.tree.query_nearest(shapely.points(centres[astray]), all_matches=False)
    return np.stack([astray[index], zone])


def step_inside(placement: Placement) -> None:
    """Move each mobile sensor that is outside its zone, or on the very border, to just within."""
    problem = placement.problem
    sensors = placement.mobile
    zones = problem.shapes[placement.zone[sensors]]
    centres = placement.centres[sensors]
    borders = shapely.boundary(problem.shapes)
    shapely.prepare(borders)
    centres = nearest_points(zones, centres)
    own_borders = borders[placement.zone[sensors]]
    on_border = shapely.dwithin(own_borders, shapely.points(centres), problem.margin)
    half_side = _NOOK * problem.margin
    for sensor, zone, centre in zip(sensors[on_border], zones[on_border], centres[on_border], strict=True):
        # Not clip_by_rect, which is quicker but fails where the square grazes a corner.
        square = shapely.box(*(centre - half_side), *(centre + half_side))
        nook = shapely.intersection(zone, square)
        placement.centres[sensor] = shapely.point_on_surface(nook if nook.area else zone).coords[0]
