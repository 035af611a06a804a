"""The sensors that every plan has: those that stand, and under the rule, one dedicated to each zone."""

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
"""Of zones and discs, for measuring what one disc covers. Beyond it that is estimated."""
_DISC_QUARTER = 4
"""Sides of a quarter of such a disc."""


def dedicated_sensors(scenario: Scenario, problem: DiscProblem) -> Matching:
    """The cheapest that serve the most zones. Under `partial`, the budget may leave more zones empty."""
    matching = _matched(scenario, problem, np.arange(len(problem.radii)), np.zeros(len(problem.areas)))
    if not scenario.partial or (not matching.shortages and problem.goal.affords(cost_of(problem, matching))):
        return matching
    sensors, worth = np.arange(len(problem.radii)), _worth_of_one_disc(problem)
    if not problem.goal.affords(cost_of(problem, matching)):
        own = np.array(sorted(matching.sensor_of.values(), key=problem.costs.__getitem__))
        sensors = own[[problem.goal.affords(cost) for cost in problem.costs[own].cumsum()]]
    return replace(matching, sensor_of=_matched(scenario, problem, sensors, worth).sensor_of)


def cost_of(problem: DiscProblem, matching: Matching) -> float:
    """No choice of one sensor for as many zones costs less."""
    return math.fsum(problem.costs[list(matching.sensor_of.values())])


def base_placement(problem: DiscProblem, sensor_of: Mapping[int, int]) -> Placement:
    """Dedicated sensors start in the middle of their zones, the largest in those that are worth most."""
    placement = Placement.empty(problem)
    standing, first = np.unique(problem.reaching, return_index=True)
    placement.zone[standing] = problem.reached[first]
    zones, sensors = np.array(list(sensor_of.items()), dtype=np.int64).reshape(-1, 2).T
    placement.zone[sensors], placement.dedicated[sensors] = zones, True
    zones, sensors = zones[~problem.stands[sensors]], sensors[~problem.stands[sensors]]
    for members in classes(problem.needs[zones].tolist()).values():
        own, theirs = zones[members], sensors[members]
        worth = problem.priority[own] * np.minimum(
            problem.areas[own], np.pi * problem.radii[theirs].max() ** 2
        )
        placement.zone[theirs[problem.radii[theirs].argsort(kind="stable")]] = own[
            worth.argsort(kind="stable")
        ]
    placement.centres[sensors] = middles(problem.shapes[placement.zone[sensors]])
    return placement


def middles(shapes: Shapes) -> Floats:
    """A point well within each shape."""
    centroids = shapely.centroid(shapes)
    inside = np.where(shapely.contains(shapes, centroids), centroids, shapely.point_on_surface(shapes))
    return np.asarray(shapely.get_coordinates(inside))


def _matched(scenario: Scenario, problem: DiscProblem, sensors: Ints, worth: Floats) -> Matching:
    """Among these sensors only."""
    given, is_met = stock(scenario), problem.sensed
    demands = [
        Demand(zone.needs, math.inf if is_met[index] else -math.inf, *standing, worth=worth[index])
        for index, (zone, standing) in enumerate(
            zip(scenario.zones, _standing_by_zone(problem, sensors), strict=True)
        )
    ]
    # Any radius fits, so sensors are told apart only by size class, which keeps the network small.
    supplies = [
        Supply(
            given[each].capabilities,
            math.frexp(given[each].radius)[1],
            each if problem.stands[each] else None,
            given[each].cost * problem.is_priced,
        )
        for each in sensors.tolist()
    ]
    matching = match(demands, supplies, combine=problem.goal.combine)
    return replace(
        matching, sensor_of={zone: int(sensors[each]) for zone, each in matching.sensor_of.items()}
    )


def _standing_by_zone(problem: DiscProblem, sensors: Ints) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Those in it, and those that reach it. With as many as there are zones it is sure of one, so no more."""
    count, kept = len(problem.areas), np.isin(problem.reaching, sensors)
    keys = (2 * problem.reached + ~problem.is_inside)[kept]
    order = keys.argsort(kind="stable")
    ends = np.searchsorted(keys[order], np.arange(1, 2 * count))
    groups = [tuple(each[:count].tolist()) for each in np.split(problem.reaching[kept][order], ends)]
    return list(zip(groups[::2], groups[1::2], strict=True))


def _worth_of_one_disc(problem: DiscProblem) -> Floats:
    """The weighted ground that the largest suitable disc covers of each zone, from its middle."""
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
