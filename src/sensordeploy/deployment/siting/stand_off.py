"""Whether cameras would do better if they could stand outside the zones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.headings import HeadingChooser, vantage_points
from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.placements import NO_SITE
from sensordeploy.deployment.siting.places import PermittedGround, Spots
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.numerics.arrays import Floats, Ints

_TRIES = 8
"""Places tried round each zone."""
_MOST_ZONES = 24
_MOST_CONFIGURATIONS = 4
_WHOLE = 0.999


class StandOffAdvice(NamedTuple):
    """One camera was found to see each of these zones whole, from within so many metres of it."""

    zones: list[int]
    metres: int


def stand_off_advice(problem: SitingProblem, measured: Measured) -> StandOffAdvice | None:
    """Try places outside the small zones that the plan leaves short, or on which it spends extra cameras."""
    stock = problem.stock
    configurations = problem.movable[
        stock.turns[problem.movable] & (stock.field_of_view[problem.movable] < 180)
    ]
    if problem.scenario.sites or not len(configurations):
        return None
    zones = _badly_served(problem, measured)
    gaps: dict[int, float] = {}
    for configuration in configurations[np.argsort(-stock.radius[configurations], kind="stable")][
        :_MOST_CONFIGURATIONS
    ].tolist():
        suited = zones[stock.suits(stock.enabled[configuration], stock.needs[zones])]
        gaps = _gaps_to_whole_views(problem, suited, configuration) | gaps if len(suited) else gaps
    helped = sorted(zone for zone, gap in gaps.items() if gap > problem.scenario.stand_off)
    return StandOffAdvice(helped, math.ceil(max(gaps[zone] for zone in helped))) if helped else None


def _badly_served(problem: SitingProblem, measured: Measured) -> Ints:
    """Return the zones that hold more new sensors than their redundancy, or hold some and are left short."""
    goal, plan = problem.goal, measured.plan
    put = shapely.points(plan.place[~problem.stock.stands[plan.configuration]])
    near = problem.zone_tree.query(put, "dwithin", problem.scenario.stand_off + 1e-3)[1]
    held = np.bincount(near, minlength=len(problem.priority))
    wanted = np.maximum(goal.zone_targets, goal.target) if goal.kind == "cheapest" else 1.0
    is_short = measured.covered < _WHOLE * wanted * problem.zone_map.areas
    return np.flatnonzero((held > np.array(goal.redundancy)) | (is_short & (held > 0)))


def _gaps_to_whole_views(problem: SitingProblem, zones: Ints, configuration: int) -> dict[int, float]:
    """Return, by zone, how far outside it this configuration can stand and see it whole."""
    shapes = problem.zone_map.shapes
    points, which = vantage_points(problem, shapes[zones], configuration, _TRIES)
    points, zone = points[: _MOST_ZONES * _TRIES], zones[which[: _MOST_ZONES * _TRIES]]
    kept = _permitted_outside(problem, points, problem.stock.radius[configuration])
    points, zone = points[kept], zone[kept]
    if not len(zone):
        return {}
    centres = shapely.get_coordinates(shapely.centroid(shapely.oriented_envelope(shapes[zone])))
    placed = problem.placed(np.full(len(zone), configuration), Spots(points, np.full(len(zone), NO_SITE)))
    facing = HeadingChooser(problem, centres).at_points(placed, centres)
    outlines = FootprintCache(problem).footprints(facing, problem.enabled(facing)).outlines
    seen = shapely.area(shapely.intersection(shapely.make_valid(outlines), shapes[zone]))
    is_whole = seen >= _WHOLE * shapely.area(shapes[zone])
    gaps = shapely.distance(shapely.points(points), shapes[zone])
    found: dict[int, float] = {}
    for each, gap in zip(zone[is_whole].tolist(), gaps[is_whole].tolist(), strict=True):
        found[each] = min(gap, found.get(each, math.inf))
    return found


def _permitted_outside(problem: SitingProblem, points: Floats, reach: float) -> Ints:
    """Return those of the points that would be permitted, were the stand-off as long as the reach."""
    if not len(points):
        return np.zeros(0, np.int64)
    scenario = replace(problem.scenario, stand_off=float(reach), partial=True)
    places = PermittedGround(scenario, problem.zone_map, problem.landscape, reach)
    return places.moved(Spots(points, np.full(len(points), NO_SITE)), np.zeros_like(points))[1]
