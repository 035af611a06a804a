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
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.zone import corners
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """The most weighted area in squares, with the fewest sensors."""
    classes = Classes(scenario)
    reserved, shortages = _reserve(classes, scenario.partial) if goal.every_zone else ({}, [])
    notes = [*explain(scenario, shortages, (" and fits", " and fit")), *rounded_radii(scenario)]
    if shortages and not scenario.partial:
        if not _reserve(classes, by_priority=False, must_fit=False)[1]:
            notes.append(cover_has_a_plan(classes))
        return Solution(Status.INFEASIBLE, [*notes, *ways_out(scenario)])

    answer = _assign(scenario, classes, reserved, deadline)
    objective = classes.objective(answer.shares)
    is_proved = answer.stopped_by is StoppedBy.PROOF or classes.meets(answer.shares, answer.bound)
    posts = dict(_posts(scenario, classes, answer.shares))
    covered, remarks = covered_areas(scenario, zone_map, posts)
    misses_target = bool(goal.shortfall(covered, zone_map.areas.tolist()))
    notes += [*combining(scenario), *remarks, *([] if is_proved else [unproved(answer, objective)])]
    solution = Solution(
        status=Status.OPTIMAL if is_proved else Status.FEASIBLE,
        notes=[*notes, *cover_covers_more(classes, answer.shares, is_proved and not misses_target)],
        posts=posts,
        covered=covered,
        objective=objective,
        bound=objective if is_proved else max(objective, answer.bound),
        stopped_by=StoppedBy.PROOF if is_proved else answer.stopped_by,
    )
    if misses_target:
        solution.held_back_by = "layout"
    if misses_target and is_proved:  # the proof is of the area alone
        solution.status = Status.FEASIBLE
        solution.stopped_by = StoppedBy.CONVERGENCE
    return solution


def _reserve(classes: Classes, by_priority: bool, must_fit: bool = True) -> tuple[Shares, list[Shortage]]:
    """One sensor for each zone that can have one."""
    zone_class = {zone: z for z, kind in enumerate(classes.zones) for zone in kind.members}
    sensor_class = [s for s, kind in enumerate(classes.sensors) for _ in kind.members]
    demands = [
        Demand(kind.needs, classes.room(kind) if must_fit else math.inf, worth=kind.priority * by_priority)
        for kind in classes.zones
    ]
    supplies = [Supply(kind.capabilities, classes.sides[kind.level] / 2) for kind in classes.sensors]
    matching = match(
        [demands[zone_class[zone]] for zone in sorted(zone_class)], [supplies[s] for s in sensor_class]
    )
    reserved = Counter(
        (zone_class[zone], sensor_class[sensor]) for zone, sensor in matching.sensor_of.items()
    )
    return reserved, matching.shortages


def _assign(scenario: Scenario, classes: Classes, reserved: Shares, deadline: Deadline) -> GridPlan:
    served, grace = sum(reserved.values()), Deadline(deadline.remaining + PARAMETERS.greedy_grace)
    start = GridPlan(
        GreedyAssigner(classes, reserved).shares(grace), pairing_bound(classes, served), StoppedBy.TIME_LIMIT
    )
    if deadline.passed:
        return start
    eligible = _eligible(
        classes, min(PARAMETERS.most_pairs, PARAMETERS.pairs_per_second * scenario.time_limit)
    )
    if eligible is None:
        return solve_in_parts(classes, start, bool(served), deadline, scenario.seed)
    model = Assigner(classes, eligible, start.shares, served)
    shares, bound, stopped_by = model.most_area_fewest_sensors(deadline, scenario.seed)
    best = start.shares if classes.improvement(start.shares, shares) > 0 else shares
    return GridPlan(best, min(start.bound, bound), stopped_by)


def _eligible(classes: Classes, most_pairs: float) -> dict[int, list[int]] | None:
    """The sensors that may go to each zone, unless those pairs are too many."""
    eligible = {}
    for zone in range(len(classes.zones)):
        eligible[zone] = classes.eligible(zone)
        most_pairs -= len(eligible[zone])
        if most_pairs < 0:
            return None
    return eligible


def _posts(scenario: Scenario, classes: Classes, shares: Shares) -> Iterator[tuple[int, Post]]:
    for zone, dealt in deal(classes, shares).items():
        x_min, y_min, x_max, y_max = corners(scenario.zones[zone])
        centres = place([side for _, side in dealt], x_max - x_min, y_max - y_min)
        for (sensor, _), (right, down) in zip(dealt, centres, strict=True):
            yield sensor, Post(zone, x_min + right, y_max - down)
