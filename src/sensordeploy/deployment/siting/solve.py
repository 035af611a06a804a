"""The siting layout from end to end: formulate the choice, search it, and measure the plan.

Where the placements are finite and few, the footprints cut the zones into faces, and choosing among them is
exact. Otherwise the search works on sample points, and only a bound by counting can prove its plan best.
"""

import math
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.siting.candidates import every_placement
from sensordeploy.deployment.siting.faces import face_samples
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import Measured
from sensordeploy.deployment.siting.notes import plan_notes, stand_off_note, unserved_note
from sensordeploy.deployment.siting.placements import NOWHERE, Placements
from sensordeploy.deployment.siting.pool import Permits, permitted
from sensordeploy.deployment.siting.posts import posts_of
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.refinement import Refinement
from sensordeploy.deployment.siting.reporting import report
from sensordeploy.deployment.siting.sample_targets import allowing_slivers
from sensordeploy.deployment.siting.stand_off import StandOffAdvice, stand_off_advice
from sensordeploy.deployment.solution import Limit, Solution
from sensordeploy.deployment.verdict import no_plan_verdict, plan_verdict
from sensordeploy.ground.measure import cut, in_true_area
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_MEASURING_ERROR = 1e-5
"""The share of the covered ground by which a measurement may be off.

It is weighed at the lowest priority, so that no light zone is lost in it.
"""


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """Find the best plan that the time allows, or say which zones stand in the way of any."""
    return solve_problem(SitingProblem(scenario, zone_map, goal), deadline)


def solve_problem(
    problem: SitingProblem, deadline: Deadline, *, permits: Permits | None = None, start: Placements = NOWHERE
) -> Solution:
    """Solve the problem with the candidates that `permits` lets through. A search begins at `start`."""
    scenario = problem.scenario
    measured, choice = _exactly(problem, deadline, permits) or _on_samples(problem, deadline, permits, start)
    if problem.goal.every_zone and not scenario.partial:
        unserved = np.setdiff1d(np.arange(len(scenario.zones)), measured.dedicated_zone).tolist()
        if unserved:
            verdict = no_plan_verdict(choice.stopped_by, is_proved=choice.infeasible)
            note = unserved_note(scenario, unserved, is_proved=choice.infeasible)
            return Solution(verdict.status, [note], stopped_by=verdict.stopped_by)
    return _solution(problem, measured, choice)


def _solution(problem: SitingProblem, measured: Measured, choice: Choice) -> Solution:
    objective = math.fsum(measured.covered * problem.priority)
    misses_target = problem.shortfall(measured.covered) > 0
    is_proved = choice.stopped_by is StoppedBy.PROOF or _meets_bound(problem, measured, choice)
    verdict = plan_verdict(choice.stopped_by, is_proved=is_proved, misses_target=misses_target)
    advice = stand_off_advice(problem, measured) if misses_target or not is_proved else None
    solution = Solution(
        status=verdict.status,
        notes=[*plan_notes(problem, measured), *stand_off_note(problem.scenario, advice)],
        posts=dict(posts_of(problem, measured)),
        covered=measured.covered.tolist(),
        objective=objective,
        bound=objective if is_proved and problem.goal.kind == "area" else max(objective, choice.bound),
        stopped_by=verdict.stopped_by,
    )
    if misses_target:
        solution.cost_bound = choice.cost_bound
        solution.held_back_by = _held_back_by(problem, measured, choice, advice)
    else:
        # Where the samples' bound and the measured plan round apart, the measured plan counts.
        cost = problem.cost(measured.plan)
        solution.cost_bound = cost if is_proved else min(cost, choice.cost_bound or 0.0)
    return solution


def _held_back_by(
    problem: SitingProblem, measured: Measured, choice: Choice, advice: StandOffAdvice | None
) -> Limit:
    """Name the search's limit, unless the same cameras would meet the targets from further back."""
    limit = choice.held_back_by or "search"
    if advice is None or limit not in ("stock", "budget"):
        return limit
    covered = measured.covered.copy()
    covered[advice.zones] = problem.zone_map.areas[advice.zones]
    return limit if problem.shortfall(covered) else "standOff"


def exact_problem(
    problem: SitingProblem, cache: FootprintCache, permits: Permits | None = None
) -> tuple[Placements, SetCoverProblem] | None:
    """Return all permitted placements and the choice among them, unless they or their faces are too many."""
    placements = every_placement(problem)
    if placements is None:
        return None
    placements = permitted(placements, permits)
    enabled = problem.enabled(placements)
    pieces = cut(problem.zone_map, cache.footprints(placements, enabled), problem.stock.details)
    faces = face_samples(problem, pieces, enabled)
    if faces is None:
        return None
    samples, sensed = faces
    set_cover = problem.set_cover_problem(samples, placements, sensed, allowing_slivers(problem.goal))
    return placements, replace(set_cover, complete=True, servable=None)


def _exactly(
    problem: SitingProblem, deadline: Deadline, permits: Permits | None
) -> tuple[Measured, Choice] | None:
    """Choose among all placements, or return None if they or their faces are too many.

    The faces are measured along the scanlines, so the choice's own figures are final.
    """
    cache = FootprintCache(problem)
    exact = exact_problem(problem, cache, permits)
    if exact is None:
        return None
    placements, set_cover = exact
    zone_map = problem.zone_map

    def on_plan(chosen: Ints, covered: Floats) -> None:
        true_areas = in_true_area(zone_map, covered, zone_map.areas)
        report(problem, true_areas, set_cover.cost_of(chosen), is_measured=True)

    choice = search(set_cover, deadline, seed=problem.scenario.seed, on_plan=on_plan)
    if problem.goal.kind != "cheapest" and choice.stopped_by is StoppedBy.PROOF and not choice.infeasible:
        choice = _for_less(set_cover, choice, Deadline(deadline.remaining / 2))

    plan = placements[choice.chosen]
    enabled = problem.enabled(plan)
    covered = in_true_area(zone_map, choice.covered, zone_map.areas)
    return Measured(plan, choice.dedicated_zone, enabled, cache.footprints(plan, enabled), covered), choice


def _for_less(problem: SetCoverProblem, choice: Choice, deadline: Deadline) -> Choice:
    """Return the cheapest choice that covers as much of each zone, since cost settles a tie."""
    shares = choice.covered / np.maximum(problem.areas, 1e-300)
    as_much = allowing_slivers(replace(problem.goal, kind="cheapest", target=0.0, zone_targets=tuple(shares)))
    cheaper = search(replace(problem, goal=as_much), deadline, start=choice.chosen, effort=0)
    if cheaper.held_back_by or problem.cost_of(cheaper.chosen) >= problem.cost_of(choice.chosen):
        return choice
    return replace(
        choice, chosen=cheaper.chosen, dedicated_zone=cheaper.dedicated_zone, covered=cheaper.covered
    )


def _on_samples(
    problem: SitingProblem, deadline: Deadline, permits: Permits | None, start: Placements
) -> tuple[Measured, Choice]:
    refinement = Refinement(problem, deadline, permits, start)
    measured, stopped_by = refinement.run()
    limit = refinement.held_back_by(measured) if problem.shortfall(measured.covered) else None
    choice = replace(refinement.first, stopped_by=stopped_by, held_back_by=limit)
    can_be_aimed = problem.stock.turns.any() or problem.stock.tilts.any()
    if len(problem.movable) or can_be_aimed or len(problem.standing()) > len(measured.plan):
        return measured, choice
    # Every sensor stands as it is, so this is the only plan there is.
    return measured, replace(choice, stopped_by=StoppedBy.PROOF, bound=0.0)


def _meets_bound(problem: SitingProblem, measured: Measured, choice: Choice) -> bool:
    """Tell whether the bounds by counting show that no plan is better."""
    zone_count = len(problem.priority)
    if problem.goal.every_zone and (measured.dedicated_zone >= 0).sum() < zone_count:
        return False
    error = _MEASURING_ERROR * measured.covered.sum() * problem.priority.min()
    covers_most = bool(measured.covered @ problem.priority + error >= choice.bound)
    covers_all = bool((measured.covered >= problem.zone_map.areas).all())
    if problem.shortfall(measured.covered):
        # With one zone and one kind, the most ground is also the least shortfall, and takes all that it may.
        return covers_most and zone_count == 1 and len(problem.movable) <= 1
    if problem.goal.kind == "cheapest":
        return problem.cost(measured.plan) <= (choice.cost_bound or 0) * (1 + TOLERANCE)
    if problem.goal.kind == "fairest":
        return covers_all
    return covers_all or covers_most
