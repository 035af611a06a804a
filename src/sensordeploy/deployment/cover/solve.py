"""The cover layout from end to end: match, search on rough regions, finish on the exact outlines."""

import math

import numpy as np
import shapely

from sensordeploy.deployment.cover.area_bound import AreaBound
from sensordeploy.deployment.cover.bundles import SensorBundles
from sensordeploy.deployment.cover.cheapest import CheapestSearch
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.cost_bound import cost_bound
from sensordeploy.deployment.cover.dedication import base_placement, cost_of, dedicated_sensors
from sensordeploy.deployment.cover.fairest import even_shares
from sensordeploy.deployment.cover.finishing import FinishedPlacement, Finisher
from sensordeploy.deployment.cover.objectives import ConcaveObjective, TargetObjective, WeightedArea
from sensordeploy.deployment.cover.parameters import TIME
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.cover.regions import SearchRegions, always_covered
from sensordeploy.deployment.cover.sampling import Sampler
from sensordeploy.deployment.cover.targets_first import TargetsFirst, search_for_goal
from sensordeploy.deployment.cover.timer import Timer
from sensordeploy.deployment.cover.verdict import idle_standing, solution_of
from sensordeploy.deployment.matching import Matching
from sensordeploy.deployment.shortage import combining, explain, too_dear, ways_out
from sensordeploy.deployment.solution import Solution
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy


def solve(
    scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline, start: Solution | None = None
) -> Solution:
    """Find a plan that ranks no lower than `start`, another layout's, if that serves as many zones."""
    timer = Timer(deadline.remaining)
    problem = DiscProblem(scenario, zone_map, goal)
    matching = dedicated_sensors(scenario, problem) if goal.every_zone else Matching({}, [])
    reach = (" and can be there",) * 2 if problem.stands.any() else ("", "")
    notes = [*explain(scenario, matching.shortages, reach), *idle_standing(scenario, problem)]
    dedicated_cost = cost_of(problem, matching)
    if not scenario.partial and (matching.shortages or not goal.affords(dedicated_cost)):
        reasons = notes if matching.shortages else [too_dear(dedicated_cost, goal.budget), *notes]
        return Solution(Status.INFEASIBLE, [*reasons, *ways_out(scenario)])

    bound = AreaBound(problem, problem.priority, np.ones(len(problem.areas), dtype=bool))
    least_cost = cost_bound(problem, dedicated_cost) if goal.has_targets else 0
    first = None
    # A sensor too large for a zone's grid can still serve it here.
    if start and start.posts and len({post.zone for post in start.posts.values()}) >= len(matching.sensor_of):
        first = Placement.from_posts(problem, start.posts)
    elif goal.kind == "cheapest" and SensorBundles.suit(problem):
        first = _cheapest_in_bundles(SensorBundles(scenario, zone_map, problem), scenario.seed, timer)
    plan = _plan(base_placement(problem, matching.sensor_of), first, least_cost, scenario.seed, timer)
    solution = solution_of(scenario, plan, bound, least_cost)
    solution.notes = [*notes, *combining(scenario), *solution.notes]
    was_cut = timer.has_cut or (start and start.stopped_by is StoppedBy.TIME_LIMIT)
    if was_cut and solution.status is not Status.OPTIMAL:
        solution.stopped_by = StoppedBy.TIME_LIMIT
    return solution


def _cheapest_in_bundles(bundles: SensorBundles, seed: int, timer: Timer) -> Placement | None:
    if (least_cost := cost_bound(bundles.problem, 0)) == math.inf:
        return None
    return bundles.unpacked(_plan(Placement.empty(bundles.problem), None, least_cost, seed, timer).placement)


def _plan(
    base: Placement, start: Placement | None, least_cost: float, seed: int, timer: Timer
) -> FinishedPlacement:
    problem = base.problem
    covered = always_covered(base)
    open_zones = problem.coverable & ~covered
    if not open_zones.any():
        return FinishedPlacement.of(base)
    if start and problem.goal.kind == "cheapest" and _search_timer(problem, timer).passed:
        plan = FinishedPlacement.of(start)
        if not plan.shortfall:
            return plan
    regions = SearchRegions.rough(problem, open_zones)
    budget = problem.goal.budget * (1 + TOLERANCE / 2)
    objective = _first_objective(regions, covered, budget)
    random = np.random.default_rng(seed)
    context = Context(Sampler(regions), objective, budget, base, random, _search_timer(problem, timer))
    finisher = Finisher(context, timer.shifted(0, TIME.finishing_measurements))
    if problem.goal.kind == "cheapest":
        return CheapestSearch(context, finisher, covered, least_cost).plan(start)
    if problem.goal.has_targets:
        plan = TargetsFirst(context, finisher, covered, least_cost).plan(start)
    else:
        plan = search_for_goal(context, finisher, start)
    return max(plan, FinishedPlacement.of(start), key=FinishedPlacement.rank) if start else plan


def _first_objective(regions: SearchRegions, covered: Flags, budget: float) -> ConcaveObjective:
    match regions.problem.goal.kind:
        case "cheapest":
            return TargetObjective(regions, covered)
        case "fairest":
            return even_shares(regions, budget)
    return WeightedArea(regions)


def _search_timer(problem: DiscProblem, timer: Timer) -> Timer:
    """Return the search's deadline, which leaves time to finish and check the plan."""
    vertices = int(shapely.get_num_coordinates(problem.shapes).sum())
    reserve = TIME.reserve + TIME.reserve_per_sensor * len(problem.radii) + TIME.reserve_per_vertex * vertices
    return timer.shifted(-min(reserve, TIME.most_reserve * timer.remaining), TIME.search_measurements)
