"""Can every zone have a sensor of its own?

In both layouts a plan exists exactly when it can, so a maximum flow settles feasibility at once. Where the
flow falls short, its cut is a set of zones with too few sensors between them: the explanation.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from sensordeploy.numerics.arrays import Ints

Key = TypeVar("Key", bound=Hashable)


class Demand(NamedTuple):
    """What a zone asks of a sensor."""

    needs: Sequence[str]
    room: float = math.inf
    """The largest radius that fits."""
    inside: tuple[int, ...] = ()
    """The sensors that already stand in the zone and suit it."""
    outside: tuple[int, ...] = ()
    """Those that reach it from outside."""
    worth: float = 0
    """Where not all can be served, zones of more worth go first."""


class Supply(NamedTuple):
    """What a sensor brings."""

    capabilities: Sequence[str]
    radius: float
    standing: int | None = None
    """Its own number, if it cannot be moved."""
    cost: float = 0


class Shortage(NamedTuple):
    """Zones that compete for too few sensors."""

    zones: list[int]
    sensors: int
    """How many sensors can serve any of those zones: fewer than there are zones."""


@dataclass(frozen=True)
class Matching:
    """Which zone gets which sensor, and why some get none."""

    sensor_of: dict[int, int]
    """A sensor for as many zones as can have one."""
    shortages: list[Shortage]


def classes(keys: Iterable[Key]) -> dict[Key, list[int]]:
    """The positions at which each key stands."""
    members = defaultdict(list)
    for position, key in enumerate(keys):
        members[key].append(position)
    return dict(members)


class Suitability:
    """Finds, among many sensors, those that have every capability needed."""

    def __init__(self, capabilities: Sequence[Sequence[str]]) -> None:
        names = sorted({name for each in capabilities for name in each})
        self._bits = {name: 1 << place for place, name in enumerate(names)}
        masks = {each: self._mask(each) for each in set(capabilities)}
        self._masks = np.array([masks[each] for each in capabilities], dtype=np.int64)

    def having(self, needs: Sequence[str]) -> Ints:
        """The positions of those that have all of the needs."""
        mask = self._mask(needs)
        return np.flatnonzero(self._masks & mask == mask)

    def having_any(self, needs: Sequence[str]) -> Ints:
        """The positions of those that have at least one."""
        return np.flatnonzero(self._masks & self._mask(needs))

    def _mask(self, names: Sequence[str]) -> int:
        unheard_of = 1 << 40
        return sum({self._bits.get(name, unheard_of) for name in names})


def match(demands: Sequence[Demand], supplies: Sequence[Supply], *, combine: bool = False) -> Matching:
    """Serves as many zones as possible, with the cheapest sensors, and then those that can best be spared.

    With `combine`, a sensor suits a zone if it has any of its needs.
    """
    zones, sensors = classes(demands), classes(supplies)
    eligible = list(_eligible(list(zones), list(sensors), combine))
    flow = _flow(zones, sensors, eligible)

    unserved = [members[::-1] for members in zones.values()]
    free = [members.copy() for members in sensors.values()]
    sensor_of = {unserved[z].pop(): free[s].pop() for z, s, count in flow for _ in range(count)}

    zone_members, sensor_members = list(zones.values()), list(sensors.values())
    shortages = [
        Shortage(
            sorted(zone for z in zs for zone in zone_members[z]), sum(len(sensor_members[s]) for s in ss)
        )
        for zs, ss in _cuts([z for z, left in enumerate(unserved) if left], eligible, flow)
    ]
    return Matching(sensor_of, shortages)


def _eligible(demands: Sequence[Demand], supplies: Sequence[Supply], combine: bool) -> Iterator[Ints]:
    """For each zone, the sensors that may serve it. Those that stand outside it come last."""
    suitability = Suitability([each.capabilities if each.standing is None else () for each in supplies])
    radius = np.array([each.radius for each in supplies])
    place = {each.standing: position for position, each in enumerate(supplies)}
    for demand in demands:
        able = suitability.having_any(demand.needs) if combine else suitability.having(demand.needs)
        standing = np.array([place[sensor] for sensor in demand.inside + demand.outside], dtype=np.int64)
        yield np.concatenate([able[radius[able] <= demand.room], standing])


def _flow(
    zones: dict[Demand, list[int]], sensors: dict[Supply, list[int]], eligible: Sequence[Ints]
) -> list[tuple[int, int, int]]:
    """(class of zones, class of sensors, how many of the one get one of the other)."""
    tail = np.repeat(np.arange(len(zones)), [len(each) for each in eligible])
    head = np.concatenate(eligible)
    demand = np.array([len(members) for members in zones.values()])
    supply = np.array([len(members) for members in sensors.values()], dtype=np.int64)
    worth = _ranks([each.worth for each in zones])
    dearness = _ranks(
        [
            (each.standing is None, each.cost * (each.standing is None), len(each.capabilities), each.radius)
            for each in sensors
        ]
    )
    is_outside = np.concatenate(
        [
            np.arange(len(able)) >= len(able) - len(zone.outside)
            for zone, able in zip(zones, eligible, strict=True)
        ]
    )
    # Which zones and which sensors are matched can be chosen apart, so ranks serve as well as amounts.
    cost = (dearness[head] + worth.max() - worth[tail]) * (
        1 + sum(bool(zone.outside) for zone in zones)
    ) + is_outside

    network = SimpleMinCostFlow()
    arcs = network.add_arcs_with_capacity_and_unit_cost(tail, len(zones) + head, demand[tail], cost)
    network.set_nodes_supplies(np.arange(len(zones) + len(sensors)), np.concatenate([demand, -supply]))
    network.solve_max_flow_with_min_cost()
    count = network.flows(arcs)
    return np.column_stack([tail, head, count])[count > 0].tolist()  # type: ignore[no-any-return]


def _ranks(keys: Sequence[float] | Sequence[tuple[bool, float, int, float]]) -> Ints:
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}  # type: ignore[type-var]
    return np.array([rank[key] for key in keys], dtype=np.int64)


def _cuts(
    short: Sequence[int], eligible: Sequence[Ints], flow: Sequence[tuple[int, int, int]]
) -> Iterator[tuple[set[int], set[int]]]:
    """Classes of zones that compete for the same classes of sensors, all of which they have used up.

    Start from an unserved zone; take in the sensors that may serve it, then the zones that hold those, and
    so on. No sensor met is free, or the flow would not be a maximum, so the zones outnumber the sensors.
    """
    rivals = defaultdict(list)
    for zone, sensor, _ in flow:
        rivals[sensor].append(zone)
    for zone in short:
        for sensor in eligible[zone].tolist():
            rivals[sensor].append(zone)
    done: set[int] = set()
    for start in short:
        if start in done:
            continue
        zones, sensors, queue = {start}, set[int](), [start]
        while queue:
            for sensor in set(eligible[queue.pop()].tolist()) - sensors:
                sensors.add(sensor)
                queue += set(rivals[sensor]) - zones
                zones.update(rivals[sensor])
        done |= zones
        yield zones, sensors
