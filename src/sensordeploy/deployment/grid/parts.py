"""Large neighbourhood search, for a model too large to solve whole: a few zones at a time are redone."""

import random
from collections import Counter, defaultdict

import numpy as np

from sensordeploy.deployment.grid.assigner import Assigner, GridPlan
from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.grid.parameters import PARAMETERS
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


def solve_in_parts(
    classes: Classes, start: GridPlan, every_zone: bool, deadline: Deadline, seed: int
) -> GridPlan:
    """Until the plan meets its bound, time is up, or no part has gained for long."""
    draw, shares, idle = random.Random(seed), _sorted_by_value(classes, start.shares), 0
    by_priority = sorted(range(len(classes.zones)), key=lambda zone: -classes.zones[zone].priority)
    while not classes.meets(shares, start.bound):
        if idle >= PARAMETERS.patience + len(by_priority):
            return GridPlan(shares, start.bound, StoppedBy.CONVERGENCE)
        if deadline.passed:
            return GridPlan(shares, start.bound, StoppedBy.TIME_LIMIT)
        zones = _some_zones(by_priority, draw)
        served = _served(classes, shares, zones) if every_zone else 0
        part = Assigner(classes, _eligible(classes, shares, zones, draw), shares, served)
        answer = part.most_area_fewest_sensors(deadline, seed, PARAMETERS.part_effort)
        idle += 1
        if classes.improvement(answer.shares, shares) > 0:
            shares, idle = _sorted_by_value(classes, answer.shares), 0
        if answer.stopped_by is StoppedBy.TIME_LIMIT:
            return GridPlan(shares, start.bound, StoppedBy.TIME_LIMIT)
    return GridPlan(shares, start.bound, StoppedBy.PROOF)


def _some_zones(by_priority: list[int], draw: random.Random) -> list[int]:
    """From a stretch of the order of priority, of any length: near equals trade often, others gain more."""
    count = min(PARAMETERS.part_zones, len(by_priority))
    length = round(count * (len(by_priority) / count) ** draw.random())
    first = draw.randint(0, len(by_priority) - length)
    return draw.sample(by_priority[first : first + length], count)


def _served(classes: Classes, shares: Shares, zones: list[int]) -> int:
    counts: Counter[int] = Counter()
    for (zone, _), count in shares.items():
        counts[zone] += count
    return sum(min(counts[zone], len(classes.zones[zone].members)) for zone in zones)


def _eligible(
    classes: Classes, shares: Shares, zones: list[int], draw: random.Random
) -> dict[int, list[int]]:
    """Some of the sensors that these zones hold, and of each type the most valuable that are spare."""
    held = sorted({sensor for zone, sensor in shares if zone in zones})
    spare, left = defaultdict(list), classes.spare(shares)
    for sensor in np.flatnonzero(left).tolist():
        spare[classes.type_of[sensor]].append(sensor)
    each = 1 + PARAMETERS.part_spares // max(1, len(spare))
    spares = [sensor for sensors in spare.values() for sensor in sensors[:each]]
    chosen = {
        *draw.sample(held, min(len(held), PARAMETERS.part_sensors)),
        *draw.sample(spares, min(len(spares), PARAMETERS.part_spares)),
    }
    return {
        zone: [sensor for sensor in sorted(chosen) if classes.is_eligible(zone, sensor)] for zone in zones
    }


def _sorted_by_value(classes: Classes, shares: Shares) -> Shares:
    """Sensors of one type can trade places freely. It is best that the more valuable take the more urgent."""
    places: defaultdict[int, list[int]] = defaultdict(list)
    sensors_of: defaultdict[int, list[int]] = defaultdict(list)
    for (zone, sensor), count in shares.items():
        places[classes.type_of[sensor]] += [zone] * count
    for sensor, kind in enumerate(classes.sensors):
        sensors_of[classes.type_of[sensor]] += [sensor] * len(kind.members)
    return Counter(
        pair
        for kind, zones in places.items()
        for pair in zip(
            sorted(zones, key=lambda zone: (-classes.zones[zone].priority, zone)),
            sensors_of[kind],
            strict=False,
        )
    )
