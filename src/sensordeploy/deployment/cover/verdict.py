"""A finished placement as a `Solution`: its posts, and the evidence for its verdict."""

import math
from collections.abc import Iterator

import numpy as np

from sensordeploy.deployment.cover.area_bound import AreaBound
from sensordeploy.deployment.cover.finishing import FinishedPlacement
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.cover.switching import switched_on
from sensordeploy.deployment.matching import classes
from sensordeploy.deployment.notes import unused_standing_note
from sensordeploy.deployment.solution import Limit, Post, Solution
from sensordeploy.deployment.verdict import plan_verdict
from sensordeploy.model.goal import TOLERANCE, falls_short
from sensordeploy.model.scenario import Scenario, sensor_ids, stock
from sensordeploy.schema.status import StoppedBy
from sensordeploy.schema.wording import counted


def solution_of(scenario: Scenario, plan: FinishedPlacement, bound: AreaBound, least_cost: float) -> Solution:
    """Describe a plan as if no clock had cut its search short. The targets cost at least `least_cost`."""
    problem = plan.placement.problem
    objective = math.fsum(problem.priority * plan.covered)
    posts = dict(_posts(scenario, plan.placement))
    cost = math.fsum(problem.costs[list(posts)])
    misses_target = plan.shortfall > 0
    is_proved = not misses_target and _meets_bound(plan, bound, cost, least_cost)
    verdict = plan_verdict(StoppedBy.CONVERGENCE, is_proved=is_proved, misses_target=misses_target)
    solution = Solution(
        status=verdict.status,
        notes=list(_shared_places_note(plan.placement)),
        posts=posts,
        covered=plan.covered.tolist(),
        objective=objective,
        bound=max(objective, bound.value),
        stopped_by=verdict.stopped_by,
        held_back_by=_held_back_by(plan, least_cost) if misses_target else None,
    )
    if problem.goal.kind == "cheapest" and (math.isfinite(least_cost) or not misses_target):
        solution.cost_bound = cost if is_proved else least_cost
    return solution


def _meets_bound(plan: FinishedPlacement, bound: AreaBound, cost: float, least_cost: float) -> bool:
    """Tell whether the goal's bound shows that no plan is better than this, which meets its targets."""
    match plan.placement.problem.goal.kind:
        case "area":
            return bound.is_met(plan.covered)
        case "fairest":
            return bool((plan.covered >= bound.each_alone * (1 - TOLERANCE)).all())
    return cost <= least_cost * (1 + TOLERANCE)


def idle_standing(scenario: Scenario, problem: DiscProblem) -> Iterator[str]:
    """Yield a note on the standing sensors that are of no use, if there are any."""
    idle = np.setdiff1d(np.flatnonzero(problem.stands), problem.reaching)
    sensors = stock(scenario)
    if standing := [index for index in idle.tolist() if not sensors[index].pinned]:
        ids = sensor_ids(scenario)
        yield unused_standing_note([ids[index] for index in standing])


def _posts(scenario: Scenario, placement: Placement) -> Iterator[tuple[int, Post]]:
    """Hand out the posts among alike sensors: the most valuable sensor takes the most urgent post.

    Where cost matters the cheaper sensors go first, and where it does not, it breaks ties.
    """
    problem = placement.problem
    sensors = stock(scenario)
    capabilities = problem.capabilities.tolist()
    enabled = switched_on(placement)

    def kind(index: int) -> object:
        is_standing = sensors[index].x is not None
        return index if is_standing else (capabilities[index], sensors[index].radius)

    def urgent_first(index: int) -> tuple[float, int]:
        zone = placement.zone[index]
        return -problem.priority[zone], zone

    def preferred_first(index: int) -> tuple[float, float, float]:
        sensor = sensors[index]
        return sensor.cost if problem.is_priced else 0, -sensor.value, sensor.cost

    for members in classes(map(kind, range(len(sensors)))).values():
        discs = sorted((index for index in members if placement.zone[index] != UNUSED), key=urgent_first)
        for sensor, disc in zip(sorted(members, key=preferred_first), discs, strict=False):
            x, y = placement.centres[disc].tolist()
            yield sensor, Post(int(placement.zone[disc]), x, y, enabled=enabled.get(disc))


def _shared_places_note(placement: Placement) -> Iterator[str]:
    """Say where sensors stand together: they are fine as spares, but cannot locate anything between them."""
    if placement.problem.redundancy.max() == 1:
        return
    sensors_per_place = placement.shared_discs(placement.mobile).discs.sizes
    shared_places = int((sensors_per_place > 1).sum())
    if shared_places:
        yield (
            f"Sensors stand together in {counted(shared_places, 'place')}, which covers most. "
            "To keep them apart, as locating a sound needs, give --spacing."
        )


def _held_back_by(plan: FinishedPlacement, least_cost: float) -> Limit:
    """Name the limit that keeps the plan from its targets.

    Only the bound on the cost can prove the stock too small. Having none left over does not: the search may
    have placed it badly, or run out of time.
    """
    problem = plan.placement.problem
    goal = problem.goal
    if not len(problem.radii):
        return "stock"
    within_reach = problem.areas * problem.sensed
    if goal.shortfall(within_reach.tolist(), problem.areas.tolist()):
        return "ground"
    if least_cost == math.inf:
        return "stock"
    # The cost of going one step further, for each kind of zone in which more ground would help.
    costs = [plan.placement.cost + _cost_of_more(plan.placement, zone) for zone in _wanting_zones(plan)]
    if any(not goal.affords(cost) for cost in [least_cost, *costs] if cost < math.inf):
        return "budget"
    return "stockAsPlaced" if math.inf in costs else "search"


def _wanting_zones(plan: FinishedPlacement) -> list[int]:
    """Return one zone of each kind in which more ground would bring the targets nearer."""
    problem = plan.placement.problem
    if falls_short(plan.covered.sum(), problem.goal.target * problem.areas.sum()):
        is_short = plan.covered < problem.areas
    else:
        is_short = plan.covered < problem.areas * np.array(problem.goal.zone_targets) * (1 - TOLERANCE)
    zones = np.flatnonzero(is_short & problem.coverable)
    _, first_of_kind = np.unique(problem.requirements.kind[zones], return_index=True)
    return [int(zone) for zone in zones[first_of_kind]]


def _cost_of_more(placement: Placement, zone: int) -> float:
    """Return the least cost of spare sensors that together cover more of the zone, or infinity if too few."""
    problem = placement.problem
    spare = placement.spare[problem.costs[placement.spare].argsort()]
    supplied = problem.requirements.supplied(problem.capabilities[spare], np.array([zone]))
    wanted = problem.requirements.counts[zone]
    if (supplied.sum(axis=0) < wanted).any():
        return math.inf
    is_among_cheapest = supplied & (supplied.cumsum(axis=0) <= wanted)
    bought = spare[is_among_cheapest.any(axis=1)]
    return float(problem.costs[bought].sum())
