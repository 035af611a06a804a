"""What a commander is told of a plan, whichever layout made it."""

from collections.abc import Iterator, Sequence

from sensordeploy.deployment.solution import Solution
from sensordeploy.deployment.verdict import held_back_sentence
from sensordeploy.model.features import Feature, feature_outline
from sensordeploy.model.goal import Goal, falls_short
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.model.zone import outline_of
from sensordeploy.schema.wording import counted, listed, percent

_MOST_EMPTY_ZONES_NAMED = 1000


def general_notes(
    scenario: Scenario, goal: Goal, solution: Solution, deployment: Deployment
) -> Iterator[str]:
    """Yield the notes that follow the layout's own: on missed targets, empty zones and repaired outlines."""
    if deployment.target_met is False:
        cause = held_back_sentence(solution.held_back_by, scenario, goal)
        yield f"{missed_targets(goal, deployment)} {cause}"
    if goal.every_zone and deployment.has_plan:
        yield from _left_empty(scenario, solution)
    yield from _repairs(scenario)


def unused_standing_note(ids: Sequence[str]) -> str:
    """Name the standing sensors that are of no use to any zone."""
    sensors = counted(len(ids), "standing sensor")
    return f"{sensors} left unused, reaching no zone of suitable needs: {listed(ids)}."


def missed_targets(goal: Goal, deployment: Deployment) -> str:
    """Say which targets the plan misses, and by how much."""
    covered = deployment.covered_area or 0
    area = deployment.zone_area or 0
    misses = []
    if falls_short(covered, goal.target * area):
        misses.append(f"the plan covers {percent(covered, area)} where {_as_percent(goal.target)} was asked")
    for zone, target in zip(deployment.zones, goal.zone_targets, strict=True):
        if falls_short(zone.covered_area, target * zone.area):
            misses.append(f"{zone.id} has {percent(zone.covered_area, zone.area)} of {_as_percent(target)}")
    return f"The target is missed: {listed(misses)}."


def _as_percent(target: float) -> str:
    return f"{100 * target:.10g}%"


def _left_empty(scenario: Scenario, solution: Solution) -> Iterator[str]:
    served = {post.zone for post in solution.posts.values()}
    empty = [name for zone, name in enumerate(zone_ids(scenario)) if zone not in served]
    if empty:
        yield f"{counted(len(empty), 'zone')} left empty: {listed(empty, _MOST_EMPTY_ZONES_NAMED)}."


def _repairs(scenario: Scenario) -> Iterator[str]:
    for name, zone in zip(zone_ids(scenario), scenario.zones, strict=True):
        if zone.outline and (flaw := outline_of(zone).flaw):
            yield f"The outline of {name} was repaired ({flaw}): all the ground that it encloses is planned."
    features_by_noun: dict[str, Sequence[Feature]] = {
        "obstacle": scenario.obstacles,
        "site": scenario.sites,
        "keep-out area": scenario.keep_out,
    }
    for noun, features in features_by_noun.items():
        repaired = [feature for feature in features if feature.outline and feature_outline(feature).flaw]
        if repaired:
            yield f"Repaired the invalid outline of {counted(len(repaired), noun)}."
