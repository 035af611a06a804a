"""The grid layout from end to end: match, assign, deal, place."""

import math
from collections import Counter
from collections.abc import Iterator

from sensordeploy.deployment.grid.assigner import Assigner, GridPlan
from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.grid.coverage import covered_areas
from sensordeploy.deployment.grid.dealer import deal
from sensordeploy.deployment.grid.greedy import GreedyAssigner, pairing_bound
from sensordeploy.deployment.grid.notes import cover_covers_more, cover_has_a_plan, rounded_radii, unproved
from sensordeploy.deployment.grid.parameters import PARAMETERS
from sensordeploy.deployment.grid.parts import solve_in_parts
from sensordeploy.deployment.grid.placer import place
from sensordeploy.deployment.matching import Demand, Shortage, Supply, match
from sensordeploy.deployment.shortage import combining, explain, ways_out
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.deployment.verdict import plan_verdict
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.zone import corners
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """Find the plan with the most weighted area in squares, and among those the fewest sensors."""
    classes = Classes(scenario)
    reserved, shortages = _reserve(classes, scenario.partial) if goal.every_zone else ({}, [])
    notes = [*explain(scenario, shortages, (" and fits", " and fit")), *rounded_radii(scenario)]
    if shortages and not scenario.partial:
        _, shortages_at_any_size = _reserve(classes, by_priority=False, must_fit=False)
        if not shortages_at_any_size:
            notes.append(cover_has_a_plan(classes))
        return Solution(Status.INFEASIBLE, [*notes, *ways_out(scenario)])

    answer = _assign(scenario, classes, reserved, deadline)
    objective = classes.objective(answer.shares)
    is_proved = answer.stopped_by is StoppedBy.PROOF or classes.meets(answer.shares, answer.bound)
    posts = dict(_posts(scenario, classes, answer.shares))
    covered, overlap_notes = covered_areas(scenario, zone_map, posts)
    misses_target = bool(goal.shortfall(covered, zone_map.areas.tolist()))
    notes += combining(scenario)
    notes += overlap_notes
    if not is_proved:
        notes.append(unproved(answer, objective))
    is_optimal = is_proved and not misses_target  # the proof is of the area alone
    notes += cover_covers_more(classes, answer.shares, is_optimal)
    status, stopped_by = plan_verdict(
        StoppedBy.PROOF if is_proved else answer.stopped_by, is_proved=is_optimal, misses_target=misses_target
    )
    return Solution(
        status=status,
        notes=notes,
        posts=posts,
        covered=covered,
        objective=objective,
        bound=objective if is_proved else max(objective, answer.bound),
        stopped_by=stopped_by,
        held_back_by="layout" if misses_target else None,
    )


def _reserve(classes: Classes, by_priority: bool, must_fit: bool = True) -> tuple[Shares, list[Shortage]]:
    """Reserve one sensor for as many zones as can have one, and find why the others cannot.

    With `by_priority`, the zones that go without are the least urgent.
    """
    zone_class = {zone: index for index, kind in enumerate(classes.zones) for zone in kind.members}
    sensor_class = [index for index, kind in enumerate(classes.sensors) for _ in kind.members]
    demands = []
    for kind in classes.zones:
        room = classes.room(kind) if must_fit else math.inf
        demands.append(Demand(kind.needs, room, worth=kind.priority if by_priority else 0.0))
    supplies = [Supply(kind.capabilities, classes.sides[kind.level] / 2) for kind in classes.sensors]
    matching = match(
        [demands[zone_class[zone]] for zone in sorted(zone_class)],
        [supplies[index] for index in sensor_class],
    )
    reserved = Counter(
        (zone_class[zone], sensor_class[sensor]) for zone, sensor in matching.sensor_of.items()
    )
    return reserved, matching.shortages


def _assign(scenario: Scenario, classes: Classes, reserved: Shares, deadline: Deadline) -> GridPlan:
    """Decide the shares: greedily at first, and then by the integer program, whole or in parts."""
    served = sum(reserved.values())
    grace = Deadline(deadline.remaining + PARAMETERS.greedy_grace)
    greedy_shares = GreedyAssigner(classes, reserved).shares(grace)
    start = GridPlan(greedy_shares, pairing_bound(classes, served), StoppedBy.TIME_LIMIT)
    if deadline.passed:
        return start

    most_pairs = min(PARAMETERS.most_pairs, PARAMETERS.pairs_per_second * scenario.time_limit)
    eligible = _eligible(classes, most_pairs)
    if eligible is None:
        return solve_in_parts(classes, start, bool(served), deadline, scenario.seed)
    model = Assigner(classes, eligible, start.shares, served)
    shares, bound, stopped_by = model.most_area_fewest_sensors(deadline, scenario.seed)
    best = start.shares if classes.improvement(start.shares, shares) > 0 else shares
    return GridPlan(best, min(start.bound, bound), stopped_by)


def _eligible(classes: Classes, most_pairs: float) -> dict[int, list[int]] | None:
    """List the sensors that may go to each zone, or return None if those pairs are too many."""
    eligible = {}
    for zone in range(len(classes.zones)):
        eligible[zone] = classes.eligible(zone)
        most_pairs -= len(eligible[zone])
        if most_pairs < 0:
            return None
    return eligible


def _posts(scenario: Scenario, classes: Classes, shares: Shares) -> Iterator[tuple[int, Post]]:
    """Yield each sensor in use, with its zone and its position on the map."""
    for zone, dealt in deal(classes, shares).items():
        x_min, y_min, x_max, y_max = corners(scenario.zones[zone])
        centres = place([side for _, side in dealt], x_max - x_min, y_max - y_min)
        for (sensor, _), (right, down) in zip(dealt, centres, strict=True):
            yield sensor, Post(zone, x_min + right, y_max - down)
