"""A connected plan from end to end: choose the backbone, place the rest, link it all, and judge it."""

import math
from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.pinned import cost_of_plan, pinned_cost, pinned_posts
from sensordeploy.deployment.planned_radio import planned_relays
from sensordeploy.deployment.planned_sensors import planned_sensors
from sensordeploy.deployment.radio.completion import Completion
from sensordeploy.deployment.radio.fixed import FixedStations
from sensordeploy.deployment.radio.linking import linked
from sensordeploy.deployment.radio.notes import lone_base_notes
from sensordeploy.deployment.radio.parameters import PARAMETERS
from sensordeploy.deployment.radio.stations import RelayGround
from sensordeploy.deployment.radio.survey import BackboneChoice, BackboneSurvey
from sensordeploy.deployment.siting.notes import unserved_note
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.solution import Limit, Solution
from sensordeploy.deployment.verdict import no_plan_verdict, plan_verdict
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario, base_ids
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy

_MOSTLY = 0.9
"""The radio is blamed for a missed target if, without it, less than this share of the shortfall is left."""
_PLACES_TRIED = 1000


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """Find the best plan that the time allows, in which every sensor reaches a base."""
    for_links = PARAMETERS.seconds_per_link * sum(sensor.count for sensor in scenario.sensors)
    deadline = Deadline(deadline.remaining - min(for_links, PARAMETERS.linking_share * deadline.remaining))
    briefer = replace(scenario, time_limit=PARAMETERS.pool_share * scenario.time_limit)
    problem = SitingProblem(briefer, zone_map, goal)
    paths = RadioPaths(scenario, zone_map, problem.landscape)
    fixed = FixedStations(problem, paths)
    problem.given_places = fixed.places
    ground = RelayGround(problem, fixed)

    has_choice = bool(ground.entries) or any(each.repeats and each.x is None for each in scenario.sensors)
    choice = None
    if has_choice or goal.reports_targets:
        choosing = Deadline(PARAMETERS.backbone_share * deadline.remaining)
        choice = BackboneSurvey(problem, fixed, ground, choosing).choose()
    solution = Completion(scenario, problem, fixed, choice).solve(deadline)

    if solution.objective is None:
        solution = _without_plan(solution, problem, choice if has_choice else None)
    else:
        solution.posts = pinned_posts(solution.posts, scenario, zone_map, "siting")
        solution = linked(solution, scenario, zone_map, paths)
        if choice and problem.shortfall(np.array(solution.covered)):
            solution.held_back_by = _held_back_by(solution, problem, choice)
        if choice and has_choice:
            solution = _judged(solution, problem, choice)
        elif solution.cost_bound is not None and solution.held_back_by is None:
            # A pinned sensor that is cut off needs no mount, though one was set aside for it.
            solution.cost_bound = min(solution.cost_bound, _cost(solution, problem))

    names = base_ids(scenario)
    receivers = {link.receiver for link in solution.links}
    unused = np.flatnonzero([name not in receivers for name in names])
    if len(unused):
        solution.notes += lone_base_notes(paths, names, unused, _possible_antennas(fixed, ground))
    return solution


def _judged(solution: Solution, problem: SitingProblem, choice: BackboneChoice) -> Solution:
    """Replace the claims that hold only for this backbone with those that hold for any."""
    assert solution.objective is not None
    goal, bounds = problem.goal, choice.bounds
    covered = np.array(solution.covered)
    misses_target = problem.shortfall(covered) > 0
    cost = _cost(solution, problem)
    least_cost = bounds.cost if bounds.cost < math.inf else None

    serves_all = not goal.every_zone or len({post.zone for post in solution.posts.values()}) == len(covered)
    if goal.kind == "cheapest":
        meets_bound = cost <= (least_cost or 0) * (1 + TOLERANCE)
    else:
        covers_most = goal.kind == "area" and solution.objective >= bounds.objective * (1 - TOLERANCE)
        meets_bound = covers_most or bool((covered >= problem.zone_map.areas).all())
    stops = {choice.stopped_by, solution.stopped_by}
    is_proved = stops == {StoppedBy.PROOF} or (meets_bound and serves_all and not misses_target)
    stopped_by = StoppedBy.TIME_LIMIT if StoppedBy.TIME_LIMIT in stops else StoppedBy.CONVERGENCE
    verdict = plan_verdict(stopped_by, is_proved=is_proved, misses_target=misses_target)

    if not misses_target:
        least_cost = cost if is_proved else min(cost, least_cost or 0.0)
    is_most = is_proved and goal.kind == "area"
    bound = solution.objective if is_most else max(solution.objective, bounds.objective)
    return replace(
        solution, status=verdict.status, stopped_by=verdict.stopped_by, bound=bound, cost_bound=least_cost
    )


def _cost(solution: Solution, problem: SitingProblem) -> float:
    """Return what the plan costs beyond its pins, as the bounds count it."""
    scenario, zone_map = problem.scenario, problem.zone_map
    sensors = planned_sensors(scenario, zone_map, solution, "cover")
    relays = planned_relays(scenario, zone_map, solution)
    return cost_of_plan(scenario, zone_map, sensors, relays) - pinned_cost(scenario, zone_map)


def _held_back_by(solution: Solution, problem: SitingProblem, choice: BackboneChoice) -> Limit | None:
    """Blame the radio if a plan that ignores it comes nearer to the targets.

    Siting takes ground that is out of the radio's reach for ground that nothing can sense, so that cause
    stands only if it also holds back the plan without radio.
    """
    unlinked = problem.shortfall(choice.unlinked.covered)
    on_samples = problem.shortfall(choice.plan.covered)
    if unlinked < _MOSTLY * min(on_samples, problem.shortfall(np.array(solution.covered))):
        return "radio"
    if solution.held_back_by in ("ground", "places") and choice.unlinked.held_back_by != "ground":
        return choice.unlinked.held_back_by or "radio"
    return solution.held_back_by


def _without_plan(solution: Solution, problem: SitingProblem, choice: BackboneChoice | None) -> Solution:
    """Judge a search in which some zone got no sensor of its own. Another backbone may have given it one."""
    if choice:
        is_proved = solution.status is Status.INFEASIBLE and choice.bounds.unserved > 0
        stopped_by = (
            StoppedBy.TIME_LIMIT if choice.stopped_by is StoppedBy.TIME_LIMIT else StoppedBy.CONVERGENCE
        )
        verdict = no_plan_verdict(stopped_by, is_proved=is_proved)
        notes = (
            [unserved_note(problem.scenario, choice.plan.unserved, is_proved=is_proved)]
            if choice.plan.unserved
            else []
        )
        solution = Solution(verdict.status, notes, stopped_by=verdict.stopped_by)
    solution.notes.append("Only a sensor that reaches a base counts as a zone's own.")
    return solution


def _possible_antennas(fixed: FixedStations, ground: RelayGround) -> Floats:
    """Return the fixed stations' antennas, and the highest new one at many permitted places."""
    if ground.tallest is None or ground.places.lack:
        return fixed.antennas
    places = ground.draw(_PLACES_TRIED, np.random.default_rng(0)).points
    bases = shapely.points(fixed.paths.bases[:, :2])
    nearest_parts = shapely.STRtree(ground.places.parts).nearest(bases)
    nearest = shapely.get_coordinates(shapely.shortest_line(ground.places.parts[nearest_parts], bases))[::2]
    return np.vstack([fixed.antennas, fixed.paths.antennas(np.vstack([places, nearest]), ground.tallest)])
