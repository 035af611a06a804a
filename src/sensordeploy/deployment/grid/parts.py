"""Large neighbourhood search, for a model too large to solve whole.

A few zones and some of their sensors are drawn, and the integer program is solved for those while the rest of
the plan stays fixed. Each part keeps all the rules and is taken only if it gains, so the plan is always valid
and never gets worse. It is proved best only if it reaches the bound that it started with.
"""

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
    """Improve `start` until it meets its bound, time is up, or no part has gained for long."""
    draw = random.Random(seed)
    shares = _sorted_by_value(classes, start.shares)
    idle = 0
    by_priority = classes.by_priority
    while not classes.meets(shares, start.bound):
        if idle >= PARAMETERS.patience + len(by_priority):
            return GridPlan(shares, start.bound, StoppedBy.CONVERGENCE)
        if deadline.passed:
            return GridPlan(shares, start.bound, StoppedBy.TIME_LIMIT)
        zones = _some_zones(by_priority, draw)
        served = _served(classes, shares, zones) if every_zone else 0
        eligible = _eligible(classes, shares, zones, draw)
        part = Assigner(classes, eligible, shares, served)
        answer = part.most_area_fewest_sensors(deadline, seed, PARAMETERS.part_effort)
        idle += 1
        if classes.improvement(answer.shares, shares) > 0:
            shares = _sorted_by_value(classes, answer.shares)
            idle = 0
        if answer.stopped_by is StoppedBy.TIME_LIMIT:
            return GridPlan(shares, start.bound, StoppedBy.TIME_LIMIT)
    return GridPlan(shares, start.bound, StoppedBy.PROOF)


def _some_zones(by_priority: list[int], draw: random.Random) -> list[int]:
    """Draw zones from a stretch of the order of priority.

    The stretch is of any length: near equals can trade sensors most often, but others gain more when they
    can.
    """
    count = min(PARAMETERS.part_zones, len(by_priority))
    most_stretch = len(by_priority) / count
    length = round(count * most_stretch ** draw.random())  # even on a logarithmic scale
    first = draw.randint(0, len(by_priority) - length)
    return draw.sample(by_priority[first : first + length], count)


def _served(classes: Classes, shares: Shares, zones: list[int]) -> int:
    """Count the single zones of these classes that have a sensor."""
    counts: Counter[int] = Counter()
    for (zone, _), count in shares.items():
        counts[zone] += count
    return sum(min(counts[zone], len(classes.zones[zone].members)) for zone in zones)


def _eligible(
    classes: Classes, shares: Shares, zones: list[int], draw: random.Random
) -> dict[int, list[int]]:
    """Choose a part's sensors: some that its zones hold, and the most valuable spare ones of each type."""
    held = sorted({sensor for zone, sensor in shares if zone in zones})
    spare = defaultdict(list)
    for sensor in np.flatnonzero(classes.spare(shares)).tolist():
        spare[classes.type_of[sensor]].append(sensor)
    per_type = 1 + PARAMETERS.part_spares // max(1, len(spare))
    spares = [sensor for sensors in spare.values() for sensor in sensors[:per_type]]
    some_held = draw.sample(held, min(len(held), PARAMETERS.part_sensors))
    some_spares = draw.sample(spares, min(len(spares), PARAMETERS.part_spares))
    chosen = sorted({*some_held, *some_spares})
    return {zone: [sensor for sensor in chosen if classes.is_eligible(zone, sensor)] for zone in zones}


def _sorted_by_value(classes: Classes, shares: Shares) -> Shares:
    """Give the more valuable sensors of each type to the more urgent zones, since they can trade freely."""
    zones_of: defaultdict[int, list[int]] = defaultdict(list)
    sensors_of: defaultdict[int, list[int]] = defaultdict(list)
    for (zone, sensor), count in shares.items():
        zones_of[classes.type_of[sensor]] += [zone] * count
    for sensor, kind in enumerate(classes.sensors):
        sensors_of[classes.type_of[sensor]] += [sensor] * len(kind.members)
    traded: Counter[tuple[int, int]] = Counter()
    for sensor_type, zones in zones_of.items():
        zones.sort(key=lambda zone: (-classes.zones[zone].priority, zone))
        traded.update(zip(zones, sensors_of[sensor_type], strict=False))
    return traded
