"""The sensors that every plan has: standing ones, and under `every_zone` one dedicated to each zone."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.matching import Demand, Matching, Supply, classes, match
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_MOST_VERTICES = 200_000
"""The most vertices of zones and discs for which one disc's coverage is measured, not estimated."""
_DISC_QUARTER = 4
"""The number of sides in a quarter of the polygon that stands for such a disc."""


def dedicated_sensors(scenario: Scenario, problem: DiscProblem) -> Matching:
    """Match the cheapest sensors that serve the most zones.

    Under `partial` the budget may leave more zones empty: those where one disc is worth least.
    """
    sensors = np.arange(len(problem.radii))
    equal_worth = np.zeros(len(problem.areas))
    matching = _matched(scenario, problem, sensors, equal_worth)
    if not scenario.partial:
        return matching
    is_affordable = problem.goal.affords(cost_of(problem, matching))
    if is_affordable and not matching.shortages:
        return matching
    if not is_affordable:
        by_cost = np.array(sorted(matching.sensor_of.values(), key=problem.costs.__getitem__))
        running_costs = problem.costs[by_cost].cumsum()
        sensors = by_cost[[problem.goal.affords(cost) for cost in running_costs]]
    by_worth = _matched(scenario, problem, sensors, _worth_of_one_disc(problem))
    return replace(matching, sensor_of=by_worth.sensor_of)


def cost_of(problem: DiscProblem, matching: Matching) -> float:
    """Return the cost of the matched sensors. No choice of one sensor for as many zones costs less."""
    return math.fsum(problem.costs[list(matching.sensor_of.values())])


def base_placement(problem: DiscProblem, sensor_of: Mapping[int, int]) -> Placement:
    """Start each dedicated sensor in the middle of its zone, the largest where it is worth most."""
    placement = Placement.empty(problem)
    standing, first = np.unique(problem.reaching, return_index=True)
    placement.zone[standing] = problem.reached[first]
    zones, sensors = np.array(list(sensor_of.items()), dtype=np.int64).reshape(-1, 2).T
    placement.zone[sensors], placement.dedicated[sensors] = zones, True
    zones = zones[~problem.stands[sensors]]
    sensors = sensors[~problem.stands[sensors]]
    for members in classes(problem.needs[zones].tolist()).values():
        alike_zones = zones[members]
        their_sensors = sensors[members]
        radii = problem.radii[their_sensors]
        largest_disc = np.pi * radii.max() ** 2
        worth = problem.priority[alike_zones] * np.minimum(problem.areas[alike_zones], largest_disc)
        by_radius = their_sensors[radii.argsort(kind="stable")]
        placement.zone[by_radius] = alike_zones[worth.argsort(kind="stable")]
    placement.centres[sensors] = middles(problem.shapes[placement.zone[sensors]])
    return placement


def middles(shapes: Shapes) -> Floats:
    """Return a point well within each shape."""
    centroids = shapely.centroid(shapes)
    inside = np.where(shapely.contains(shapes, centroids), centroids, shapely.point_on_surface(shapes))
    return np.asarray(shapely.get_coordinates(inside))


def _matched(scenario: Scenario, problem: DiscProblem, sensors: Ints, worth: Floats) -> Matching:
    """Match zones to these sensors only, preferring the zones of most `worth`."""
    given = stock(scenario)
    is_met = problem.sensed
    demands = [
        Demand(zone.needs, math.inf if is_met[index] else -math.inf, *standing, worth=worth[index])
        for index, (zone, standing) in enumerate(
            zip(scenario.zones, _standing_by_zone(problem, sensors), strict=True)
        )
    ]
    # Any radius fits, so sensors are told apart only by size class, which keeps the network small.
    supplies = [
        Supply(
            given[sensor].capabilities,
            math.frexp(given[sensor].radius)[1],
            sensor if problem.stands[sensor] else None,
            given[sensor].cost if problem.is_priced else 0.0,
        )
        for sensor in sensors.tolist()
    ]
    matching = match(demands, supplies, combine=problem.goal.combine)
    return replace(
        matching, sensor_of={zone: int(sensors[sensor]) for zone, sensor in matching.sensor_of.items()}
    )


def _standing_by_zone(problem: DiscProblem, sensors: Ints) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """List for each zone the standing sensors inside it, and those that reach it from outside.

    Each list is cut off at the number of zones, since with that many the zone is sure to get one.
    """
    count = len(problem.areas)
    kept = np.isin(problem.reaching, sensors)
    keys = (2 * problem.reached + ~problem.is_inside)[kept]
    order = keys.argsort(kind="stable")
    ends = np.searchsorted(keys[order], np.arange(1, 2 * count))
    groups = [tuple(group[:count].tolist()) for group in np.split(problem.reaching[kept][order], ends)]
    return list(zip(groups[::2], groups[1::2], strict=True))


def _worth_of_one_disc(problem: DiscProblem) -> Floats:
    """Return the weighted area that the largest suitable disc covers of each zone, from its middle."""
    kind = problem.requirements.kind
    mobile = np.flatnonzero(~problem.stands)
    largest = [
        problem.radii[mobile].max(where=problem.suits(mobile, zone), initial=0)
        for zone in np.unique(kind, return_index=True)[1]
    ]
    radii = np.array(largest)[kind]
    # A disc covers about its diameter of a strip, whose width is twice its area over its perimeter.
    strip = 4 * radii * problem.areas / shapely.length(problem.shapes)
    covered = np.where(problem.widths <= 2 * radii, problem.areas, np.minimum(strip, np.pi * radii**2))
    large = np.flatnonzero((problem.widths > radii) & (radii > 0))
    shapes = problem.shapes[large]
    if (shapely.get_num_coordinates(shapes) + 4 * _DISC_QUARTER).sum() <= _MOST_VERTICES:
        discs = shapely.buffer(shapely.points(middles(shapes)), radii[large], quad_segs=_DISC_QUARTER)
        covered[large] = shapely.area(shapely.intersection(shapes, discs))
    return np.asarray(problem.priority * covered)
