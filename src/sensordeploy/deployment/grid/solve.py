"""The grid layout from end to end: match, assign, deal, place."""

import math
from collections import Counter
from collections.abc import Iterator

from sensordeploy.deployment.goal import Goal
from sensordeploy.deployment.grid.assigner import Answer, Assigner
from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.grid.coverage import covered_areas
from sensordeploy.deployment.grid.dealer import deal
from sensordeploy.deployment.grid.greedy import Greedy, pairing_bound
from sensordeploy.deployment.grid.placer import place
from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.matching import Demand, Shortage, Supply, match
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.shortage import explain
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.deployment.zone import corners
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema import limits
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import listed

# CP-SAT's clock does not run while a model is built, and it overruns on very large ones.
_PAIRS_PER_SECOND = 10_000
_MOST_PAIRS = 200_000


def solve(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    classes = Classes(scenario)
    reserved, shortages = _reserve(scenario, classes)
    notes = [*explain(scenario, shortages, (" and fits", " and fit")), *_rounded(scenario)]
    if shortages and not scenario.partial:
        return Solution(Status.INFEASIBLE, notes)

    answer = _assign(scenario, classes, reserved, deadline)
    objective = _objective(classes, answer.shares)
    posts = dict(_posts(scenario, classes, answer.shares))
    covered, remarks = covered_areas(scenario, zone_map, posts)
    return Solution(
        status=Status.OPTIMAL if answer.proved else Status.FEASIBLE,
        notes=[*notes, *remarks, *_hint(classes, answer.shares)],
        posts=posts,
        covered=covered,
        objective=objective,
        bound=objective if answer.proved else max(objective, answer.bound),
    )


def _reserve(scenario: Scenario, classes: Classes) -> tuple[Shares, list[Shortage]]:
    """One sensor for each zone that can have one."""
    zone_class = {zone: z for z, kind in enumerate(classes.zones) for zone in kind.members}
    sensor_class = [s for s, kind in enumerate(classes.sensors) for _ in kind.members]
    demands = [
        Demand(
            kind.needs,
            room=max(
                (side / 2 for side, cells in zip(classes.sides, kind.cells, strict=True) if cells), default=0
            ),
            worth=kind.priority if scenario.partial else 0,
        )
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


def _assign(scenario: Scenario, classes: Classes, reserved: Shares, deadline: Deadline) -> Answer:
    served = sum(reserved.values())
    # The greedy plan gets a moment even when time is up: without it each zone has a single sensor.
    start = Greedy(classes, reserved).shares(Deadline(deadline.remaining + 0.5))
    bound = pairing_bound(classes, served)
    if deadline.passed or _too_large(classes, min(_MOST_PAIRS, _PAIRS_PER_SECOND * scenario.time_limit)):
        return Answer(start, bound, proved=math.isclose(_objective(classes, start), bound, rel_tol=1e-15))
    answer = Assigner(classes, served, start).solve(deadline, scenario.seed)
    best = max(answer.shares, start, key=lambda shares: _objective(classes, shares))
    return Answer(best, min(bound, answer.bound), answer.proved)


def _too_large(classes: Classes, most_pairs: float) -> bool:
    for zone in range(len(classes.zones)):
        most_pairs -= len(classes.eligible(zone))
        if most_pairs < 0:
            return True
    return False


def _objective(classes: Classes, shares: Shares) -> float:
    return math.fsum(classes.gain(*pair) * count for pair, count in shares.items())


def _posts(scenario: Scenario, classes: Classes, shares: Shares) -> Iterator[tuple[int, Post]]:
    for zone, hand in deal(classes, shares).items():
        x_min, y_min, x_max, y_max = corners(scenario.zones[zone])
        centres = place([side for _, side in hand], x_max - x_min, y_max - y_min)
        for (sensor, _), (right, down) in zip(hand, centres, strict=True):
            yield sensor, Post(zone, x_min + right, y_max - down)


def _rounded(scenario: Scenario) -> Iterator[str]:
    radii = sorted({sensor.radius for sensor in scenario.sensors})
    changes = [f"{r:.12g} m to {power_of_two_below(r):.12g} m" for r in radii if r != power_of_two_below(r)]
    if changes:
        yield f"The grid layout turned radii down to a power of two: {listed(changes)}."


def _hint(classes: Classes, shares: Shares) -> Iterator[str]:
    """Discs in squares always leave blind ground, so any usable sensor left over is worth a word."""
    left = [len(each.members) for each in classes.sensors]
    for (_, sensor), count in shares.items():
        left[sensor] -= count
    needs = {zone.needs for zone in classes.zones}
    spare = sum(left[s] for s in {s for each in needs for s in classes.suitability.having(each).tolist()})
    if spare:
        sensors = "1 usable sensor is" if spare == 1 else f"{spare:,} usable sensors are"
        most = limits.COVER_SENSORS
        within = f", with at most {most:,} in all" if classes.sensor_count > most else ""
        yield f"Some ground is blind and {sensors} left over: --layout cover can use spare sensors{within}."
