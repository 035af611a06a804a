"""What is said of a plan: its posts, figures and status, and what held it back."""

import math
from collections.abc import Iterator

import numpy as np

from sensordeploy.deployment.cover.area_bound import AreaBound
from sensordeploy.deployment.cover.finishing import FinishedPlacement
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.cover.switching import switched_on
from sensordeploy.deployment.matching import classes
from sensordeploy.deployment.solution import Limit, Post, Solution
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.model.scenario import Scenario, sensor_ids, stock
from sensordeploy.schema.status import Status, StoppedBy
from sensordeploy.schema.wording import counted, listed


def solution_of(scenario: Scenario, plan: FinishedPlacement, bound: AreaBound, least_cost: float) -> Solution:
    """Describe a plan as if no clock had cut its search short. The targets cost at least `least_cost`."""
    problem = plan.placement.problem
    objective = math.fsum(problem.priority * plan.covered)
    posts = dict(_posts(scenario, plan.placement))
    notes = list(_stacked(plan.placement))
    solution = Solution(
        Status.FEASIBLE, notes, posts, plan.covered.tolist(), objective, max(objective, bound.value)
    )
    if problem.goal.kind == "cheapest" and math.isfinite(least_cost):
        solution.cost_bound = least_cost
    if plan.shortfall:
        solution.held_back_by = _held_back_by(plan, least_cost)
        is_proved = False
    elif problem.goal.kind == "area":
        is_proved = bound.is_met(plan.covered)
    elif problem.goal.kind == "fairest":
        is_proved = bool((plan.covered >= bound.each_alone * (1 - TOLERANCE)).all())
    else:
        cost = math.fsum(problem.costs[list(posts)])
        is_proved = cost <= least_cost * (1 + TOLERANCE)
        solution.cost_bound = cost if is_proved else least_cost
    solution.status = Status.OPTIMAL if is_proved else Status.FEASIBLE
    solution.stopped_by = StoppedBy.PROOF if is_proved else StoppedBy.CONVERGENCE
    return solution


def idle_standing(scenario: Scenario, problem: DiscProblem) -> Iterator[str]:
    """A note on the standing sensors that are of no use."""
    ids = sensor_ids(scenario)
    if names := [ids[sensor] for sensor in np.setdiff1d(np.flatnonzero(problem.stands), problem.reaching)]:
        sensors = counted(len(names), "standing sensor")
        yield f"{sensors} left unused, reaching no zone of suitable needs: {listed(names)}."


def _posts(scenario: Scenario, placement: Placement) -> Iterator[tuple[int, Post]]:
    """Among alike sensors, the more valuable take the posts, and the more urgent posts first.

    Where cost matters the cheaper go first, and where it does not, it breaks ties.
    """
    problem, sensors = placement.problem, stock(scenario)
    mobile = [
        (capabilities, sensor.radius, place if sensor.x is not None else None)
        for place, (capabilities, sensor) in enumerate(
            zip(problem.capabilities.tolist(), sensors, strict=True)
        )
    ]
    enabled = switched_on(placement)
    for members in classes(mobile).values():
        posted = [each for each in members if placement.zone[each] != UNUSED]
        posted.sort(key=lambda each: (-problem.priority[placement.zone[each]], placement.zone[each]))
        members.sort(
            key=lambda each: (
                sensors[each].cost * problem.is_priced,
                -sensors[each].value,
                sensors[each].cost,
            )
        )
        for sensor, held in zip(members, posted, strict=False):
            x, y = placement.centres[held].tolist()
            yield sensor, Post(int(placement.zone[held]), x, y, enabled=enabled.get(held))


def _stacked(placement: Placement) -> Iterator[str]:
    """Sensors in one place are fine as spares, but cannot locate anything between them."""
    if placement.problem.redundancy.max() > 1 and (
        places := (placement.stacks(placement.mobile).discs.sizes > 1).sum()
    ):
        yield (
            f"Sensors stand together in {counted(int(places), 'place')}, which covers most. "
            "To keep them apart, as locating a sound needs, give --spacing."
        )


def _held_back_by(plan: FinishedPlacement, least_cost: float) -> Limit:
    problem, goal = plan.placement.problem, plan.placement.problem.goal
    if not len(problem.radii):
        return "stock"
    if goal.shortfall((problem.areas * problem.sensed).tolist(), problem.areas.tolist()):
        return "ground"
    if least_cost == math.inf:
        return "stock"
    is_short = plan.covered < problem.areas * np.array(goal.zone_targets) * (1 - TOLERANCE)
    if plan.covered.sum() < goal.target * problem.areas.sum() * (1 - TOLERANCE):
        is_short = plan.covered < problem.areas
    zones = np.flatnonzero(is_short & problem.coverable)
    kinds = zones[np.unique(problem.requirements.kind[zones], return_index=True)[1]]
    costs = [plan.placement.cost + _cost_of_more(plan.placement, zone) for zone in kinds.tolist()]
    if any(not goal.affords(cost) for cost in [least_cost, *costs] if cost < math.inf):
        return "budget"
    return "stock" if math.inf in costs else "search"


def _cost_of_more(placement: Placement, zone: int) -> float:
    """Of the cheapest spare sensors that together cover more of the zone. Infinite if there are too few."""
    problem, spare = placement.problem, placement.spare
    spare = spare[problem.costs[spare].argsort()]
    supplied = problem.requirements.supplied(problem.capabilities[spare], np.array([zone]))
    wanted = problem.requirements.counts[zone]
    if (supplied.sum(axis=0) < wanted).any():
        return math.inf
    return float(problem.costs[spare[(supplied & (supplied.cumsum(axis=0) <= wanted)).any(axis=1)]].sum())
