"""What a commander is told of a plan, whichever layout made it."""

from collections.abc import Iterator, Sequence

from sensordeploy.deployment.solution import Solution
from sensordeploy.model.features import Feature, feature_outline
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.model.zone import outline_of
from sensordeploy.schema.wording import counted, figure, listed, percent


def remarks(scenario: Scenario, goal: Goal, solution: Solution, deployment: Deployment) -> Iterator[str]:
    """The notes that follow the layout's own."""
    if deployment.target_met is False:
        yield f"{_missed(goal, deployment)} {_held_back(scenario, goal, solution)}"
    if goal.every_zone and deployment.has_plan:
        yield from _left_empty(scenario, solution)
    yield from _repairs(scenario)


def _missed(goal: Goal, deployment: Deployment) -> str:
    covered, area = deployment.covered_area or 0, deployment.zone_area or 0
    misses = [
        f"{zone.id} has {percent(zone.covered_area, zone.area)} of {_asked(target)}"
        for zone, target in zip(deployment.zones, goal.zone_targets, strict=True)
        if zone.covered_area < target * zone.area * (1 - TOLERANCE)
    ]
    if covered < goal.target * area * (1 - TOLERANCE):
        misses.insert(0, f"the plan covers {percent(covered, area)} where {_asked(goal.target)} was asked")
    return f"The target is missed: {listed(misses)}."


def _asked(target: float) -> str:
    return f"{100 * target:.10g}%"


def _held_back(scenario: Scenario, goal: Goal, solution: Solution) -> str:
    match solution.held_back_by:
        case "stock":
            return "The stock held it back: it needs more sensors, or ones that reach further."
        case "budget":
            return f"The budget of {figure(goal.budget)} held it back."
        case "spacing":
            return f"The spacing of {figure(scenario.spacing)} m held it back: it leaves no place for more."
        case "ground":
            return "Unreachable ground held it back: these sensors cannot sense it from any permitted place."
        case "places":
            return "The permitted places seem to hold it back: none that was tried can sense the rest."
        case "standOff":
            return "The cameras stand too near to take in their zones, which held it back."
        case "layout":
            return "The grid layout does not aim at targets; --layout cover does."
    return "The search ended before it found a plan that reaches it; a longer --time-limit may."


def _left_empty(scenario: Scenario, solution: Solution) -> Iterator[str]:
    served = {post.zone for post in solution.posts.values()}
    empty = [name for zone, name in enumerate(zone_ids(scenario)) if zone not in served]
    if empty:
        yield f"{counted(len(empty), 'zone')} left empty: {listed(empty, 1000)}."


def _repairs(scenario: Scenario) -> Iterator[str]:
    for name, zone in zip(zone_ids(scenario), scenario.zones, strict=True):
        if zone.outline and (flaw := outline_of(zone).flaw):
            yield f"The outline of {name} was repaired ({flaw}): all the ground that it encloses is planned."
    lists: dict[str, Sequence[Feature]] = {
        "obstacle": scenario.obstacles,
        "site": scenario.sites,
        "keep-out area": scenario.keep_out,
    }
    for noun, features in lists.items():
        if count := sum(bool(each.outline and feature_outline(each).flaw) for each in features):
            yield f"Repaired the invalid outline of {counted(count, noun)}."
