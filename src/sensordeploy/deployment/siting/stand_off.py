"""Whether cameras would do better if they could stand outside the zones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.headings import HeadingChooser, vantage_points
from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.places import PermittedGround, Spots
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.tilting import tilted_at
from sensordeploy.numerics.arrays import Floats, Ints

_TRIES = 8
"""The number of places that are tried round each zone."""
_MOST_ZONES = 24
_MOST_CONFIGURATIONS = 4
_WHOLE = 0.999
"""A zone of which this share is seen counts as seen whole."""


class StandOffAdvice(NamedTuple):
    """Zones that one camera each can see whole, and the stand-off in metres that this takes."""

    zones: list[int]
    metres: int


def stand_off_advice(problem: SitingProblem, measured: Measured) -> StandOffAdvice | None:
    """Try places outside the small zones that the plan leaves short, or on which it spends extra cameras."""
    stock = problem.stock
    cameras = np.flatnonzero(~stock.stands & stock.turns & (stock.field_of_view < 180))
    if problem.scenario.sites or not len(cameras):
        return None
    zones = _badly_served(problem, measured)
    longest_first = cameras[np.argsort(-stock.radius[cameras], kind="stable")]
    gaps: dict[int, float] = {}
    for configuration in longest_first[:_MOST_CONFIGURATIONS].tolist():
        suited = zones[stock.suited_zones(configuration)[zones]]
        if len(suited):
            gaps = _gaps_to_whole_views(problem, suited, configuration) | gaps
    helped = sorted(zone for zone, gap in gaps.items() if gap > problem.scenario.stand_off)
    if not helped:
        return None
    return StandOffAdvice(helped, math.ceil(max(gaps[zone] for zone in helped)))


def _badly_served(problem: SitingProblem, measured: Measured) -> Ints:
    """Return the zones that hold more new sensors than their redundancy, or hold some and are left short."""
    goal = problem.goal
    plan = measured.plan
    new_sensors = shapely.points(plan.place[~problem.stock.stands[plan.configuration]])
    _, holders = problem.zone_tree.query(new_sensors, "dwithin", problem.scenario.stand_off + 1e-3)
    held = np.bincount(holders, minlength=len(problem.priority))
    wanted = np.maximum(goal.zone_targets, goal.target) if goal.kind == "cheapest" else 1.0
    is_short = measured.covered < _WHOLE * wanted * problem.zone_map.areas
    has_extra = held > np.array(goal.redundancy)
    return np.flatnonzero(has_extra | (is_short & (held > 0)))


def _gaps_to_whole_views(problem: SitingProblem, zones: Ints, configuration: int) -> dict[int, float]:
    """Return, by zone, the least distance outside it from which this configuration saw it whole."""
    points, owner = vantage_points(problem, problem.zone_map.shapes[zones], configuration, _TRIES)
    kept = _permitted_outside(problem, points[: _MOST_ZONES * _TRIES], problem.stock.radius[configuration])
    gaps = shapely.distance(shapely.points(points[kept]), problem.zone_map.shapes[zones[owner[kept]]])
    is_in_reach = gaps < problem.stock.reach(configuration, zones[owner[kept]])
    kept, gaps = kept[is_in_reach], gaps[is_in_reach]
    if not len(kept):
        return {}
    points = points[kept]
    zone_of_point = zones[owner[kept]]
    shapes = problem.zone_map.shapes[zone_of_point]

    centres = shapely.get_coordinates(shapely.centroid(shapely.oriented_envelope(shapes)))
    placed = problem.placed(configuration, Spots.off_sites(points))
    cameras = HeadingChooser(problem, centres).at_points(placed, centres)
    cameras = tilted_at(problem, cameras, centres)
    footprints = FootprintCache(problem).footprints(cameras, problem.enabled(cameras))
    details = problem.stock.details[zone_of_point].tolist()
    outlines = [
        footprints.take(np.array([each])).showing(detail).outlines[0] for each, detail in enumerate(details)
    ]
    seen = shapely.area(shapely.intersection(shapely.make_valid(outlines), shapes))
    is_whole = seen >= _WHOLE * shapely.area(shapes)

    least_gaps: dict[int, float] = {}
    for zone, gap in zip(zone_of_point[is_whole].tolist(), gaps[is_whole].tolist(), strict=True):
        least_gaps[zone] = min(gap, least_gaps.get(zone, math.inf))
    return least_gaps


def _permitted_outside(problem: SitingProblem, points: Floats, reach: float) -> Ints:
    """Return the indices of the points that would be permitted, were the stand-off as long as the reach."""
    if not len(points):
        return np.zeros(0, np.int64)
    scenario = replace(problem.scenario, stand_off=float(reach), partial=True)
    places = PermittedGround(scenario, problem.zone_map, problem.landscape, reach)
    _, permitted = places.moved(Spots.off_sites(points), np.zeros_like(points))
    return permitted
