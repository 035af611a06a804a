"""The siting layout from end to end: pose the choice, search it, and measure the plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.siting.candidates import every_placement
from sensordeploy.deployment.siting.faces import face_samples
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import Measured, cut, in_true_area
from sensordeploy.deployment.siting.notes import plan_notes, unserved_note
from sensordeploy.deployment.siting.posts import posts_of
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.refinement import Refinement
from sensordeploy.deployment.siting.sample_targets import allowing_slivers
from sensordeploy.deployment.siting.stand_off import StandOffAdvice, stand_off_advice
from sensordeploy.deployment.solution import Limit, Solution
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy
from sensordeploy.schema.wording import figure, listed

_MEASURING_ERROR = 1e-5
"""Of the covered ground. It is weighed at the lowest priority, so that no light zone is lost in it."""


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """Exactly where the choice is finite and small, and otherwise on sample points."""
    task = SitingProblem(scenario, zone_map, goal)
    measured, choice = _exactly(task, deadline) or _on_samples(task, deadline)
    unserved = np.setdiff1d(np.arange(len(scenario.zones) * goal.every_zone), measured.home).tolist()
    if unserved and not scenario.partial:
        status = Status.INFEASIBLE if choice.infeasible else Status.UNKNOWN
        stopped_by = StoppedBy.PROOF if choice.infeasible else choice.stopped_by
        return Solution(
            status, [unserved_note(scenario, unserved, is_proved=choice.infeasible)], stopped_by=stopped_by
        )
    objective = math.fsum(measured.covered * task.priority)
    is_short = task.shortfall(measured.covered) > 0
    is_best = choice.stopped_by is StoppedBy.PROOF or _meets_bound(task, measured, choice)
    advice = stand_off_advice(task, measured) if not is_best or is_short else None
    return Solution(
        Status.OPTIMAL if is_best and not is_short else Status.FEASIBLE,
        [*plan_notes(task, measured), *_stand_off_note(scenario, advice)],
        dict(posts_of(task, measured)),
        measured.covered.tolist(),
        objective,
        objective if is_best and goal.kind == "area" else max(objective, choice.bound),
        StoppedBy.PROOF if is_best else choice.stopped_by,
        choice.cost_bound if is_short else _cost_bound(task.cost(measured.plan), choice, is_best=is_best),
        _held_back_by(task, measured, choice, advice) if is_short else None,
    )


def _cost_bound(cost: float, choice: Choice, *, is_best: bool) -> float:
    """Return the bound of a plan that meets its targets. Where they round apart, measuring counts."""
    return cost if is_best else min(cost, choice.cost_bound or 0.0)


def _held_back_by(
    task: SitingProblem, measured: Measured, choice: Choice, advice: StandOffAdvice | None
) -> Limit:
    """The stock or the budget is not blamed where the same cameras would do from outside the zones."""
    limit = choice.held_back_by or "search"
    if advice is None or limit not in ("stock", "budget"):
        return limit
    covered = measured.covered.copy()
    covered[advice.zones] = task.zone_map.areas[advice.zones]
    return limit if task.shortfall(covered) else "standOff"


def _stand_off_note(scenario: Scenario, advice: StandOffAdvice | None) -> Iterator[str]:
    if advice:
        ids = zone_ids(scenario)
        names = listed([ids[zone] for zone in advice.zones])
        where = f"within {figure(scenario.stand_off)} m of" if scenario.stand_off else "inside"
        yield (
            f"New sensors may stand only {where} the zones. From further back, one camera each would "
            f"see the whole of {names}: deploy with --stand-off {advice.metres}."
        )


def _exactly(task: SitingProblem, deadline: Deadline) -> tuple[Measured, Choice] | None:
    """The faces are measured along the scanlines, so the choice's own figures are final."""
    if (placements := every_placement(task)) is None:
        return None
    enabled, cache = task.enabled(placements), FootprintCache(task)
    if (faces := face_samples(task, cut(task, cache.footprints(placements, enabled)), enabled)) is None:
        return None
    problem = task.problem(faces[0], placements, faces[1], allowing_slivers(task.goal))
    problem = replace(problem, complete=True, servable=None)
    choice = search(problem, deadline, seed=task.scenario.seed)
    if task.goal.kind != "cheapest" and choice.stopped_by is StoppedBy.PROOF and not choice.infeasible:
        choice = _for_less(problem, choice, Deadline(deadline.remaining / 2))
    plan, enabled = placements[choice.chosen], enabled[choice.chosen]
    covered = in_true_area(task, choice.covered, task.zone_map.areas)
    return Measured(plan, choice.home, enabled, cache.footprints(plan, enabled), covered), choice


def _for_less(problem: SetCoverProblem, choice: Choice, deadline: Deadline) -> Choice:
    """Return the cheapest choice that covers as much of each zone, since cost settles a tie."""
    shares = choice.covered / np.maximum(problem.areas, 1e-300)
    as_much = allowing_slivers(replace(problem.goal, kind="cheapest", target=0.0, zone_targets=tuple(shares)))
    cheaper = search(replace(problem, goal=as_much), deadline, start=choice.chosen, effort=0)
    costs = problem.costs[problem.candidates.kind]
    if cheaper.held_back_by or costs[cheaper.chosen].sum() >= costs[choice.chosen].sum():
        return choice
    return replace(choice, chosen=cheaper.chosen, home=cheaper.home, covered=cheaper.covered)


def _on_samples(task: SitingProblem, deadline: Deadline) -> tuple[Measured, Choice]:
    refinement = Refinement(task, FootprintCache(task), deadline)
    measured, stopped_by = refinement.run()
    limit = refinement.held_back_by(measured) if task.shortfall(measured.covered) else None
    choice = replace(refinement.first, stopped_by=stopped_by, held_back_by=limit)
    if len(task.movable) or task.stock.turns.any() or len(task.standing()) > len(measured.plan):
        return measured, choice
    # Every sensor stands as it is, so this is the only plan there is.
    return measured, replace(choice, stopped_by=StoppedBy.PROOF, bound=0.0)


def _meets_bound(task: SitingProblem, measured: Measured, choice: Choice) -> bool:
    if task.goal.every_zone and (measured.home >= 0).sum() < len(task.priority):
        return False
    error = _MEASURING_ERROR * measured.covered.sum() * task.priority.min()
    covers_most = bool(measured.covered @ task.priority + error >= choice.bound)
    if task.shortfall(measured.covered):
        # With one zone and one kind, the most ground is also the least shortfall, and takes all that it may.
        return covers_most and len(task.priority) == 1 and len(task.movable) <= 1
    if task.goal.kind == "cheapest":
        return task.cost(measured.plan) <= (choice.cost_bound or 0) * (1 + TOLERANCE)
    if (is_all := bool((measured.covered >= task.zone_map.areas).all())) or task.goal.kind == "fairest":
        return is_all
    return covers_most
