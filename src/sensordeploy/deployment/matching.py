"""Whether every zone can have a sensor of its own.

Under `every_zone`, the grid and cover layouts have a plan exactly when it can, so a maximum flow settles
feasibility at once. Where the flow falls short, its cut is a set of zones with too few sensors between them,
which is the explanation. Alike zones and alike sensors enter the flow as classes, so a large stock stays a
small network.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.masks import suits

Key = TypeVar("Key", bound=Hashable)

_UNKNOWN_CAPABILITY = 1 << 40
"""A bit that no sensor has, for a need that none can meet."""


class Demand(NamedTuple):
    """What a zone asks of a sensor."""

    needs: Sequence[str]
    room: float = math.inf
    """The largest radius that fits."""
    inside: tuple[int, ...] = ()
    """The sensors that already stand in the zone and suit it."""
    outside: tuple[int, ...] = ()
    """The standing sensors that suit the zone and reach it from outside."""
    worth: float = 0
    """The zone's claim: where not all can be served, zones of more worth go first."""


class Supply(NamedTuple):
    """What a sensor brings."""

    capabilities: Sequence[str]
    radius: float
    standing: int | None = None
    """The sensor's index in the stock, if it cannot be moved."""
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
    """The dedicated sensor of each zone, for as many zones as can have one."""
    shortages: list[Shortage]


class _Pairing(NamedTuple):
    """A number of zones of one class that each get a sensor of one class."""

    zone_class: int
    sensor_class: int
    pairs: int


def classes(keys: Iterable[Key]) -> dict[Key, list[int]]:
    """Group indices by their key, in the order in which the keys first occur."""
    members = defaultdict(list)
    for index, key in enumerate(keys):
        members[key].append(index)
    return dict(members)


class Suitability:
    """An index of many sensors' capabilities, for finding those that suit a zone."""

    def __init__(self, capabilities: Sequence[Sequence[str]]) -> None:
        distinct = set(capabilities)
        all_names = sorted({name for names in distinct for name in names})
        self._bits = {name: 1 << index for index, name in enumerate(all_names)}
        mask_of = {names: self._mask(names) for names in distinct}
        self._masks = np.array([mask_of[names] for names in capabilities], dtype=np.int64)

    def having(self, needs: Sequence[str], *, combine: bool = False) -> Ints:
        """Return the indices of the sensors that have all of the needs, or with `combine` any of them."""
        return np.flatnonzero(suits(self._masks, self._mask(needs), combine=combine))

    def _mask(self, names: Sequence[str]) -> int:
        return sum({self._bits.get(name, _UNKNOWN_CAPABILITY) for name in names})


def match(demands: Sequence[Demand], supplies: Sequence[Supply], *, combine: bool = False) -> Matching:
    """Serve as many zones as possible, with the cheapest sensors, and then those that can best be spared."""
    zones = classes(demands)
    sensors = classes(supplies)
    eligible = list(_eligible(list(zones), list(sensors), combine))
    flow = _flow(zones, sensors, eligible)

    unserved = [members[::-1] for members in zones.values()]  # reversed, so that `pop` takes the first
    free = [members.copy() for members in sensors.values()]
    sensor_of = {}
    for zone_class, sensor_class, pairs in flow:
        for _ in range(pairs):
            zone = unserved[zone_class].pop()
            sensor_of[zone] = free[sensor_class].pop()

    zone_members = list(zones.values())
    sensor_counts = [len(members) for members in sensors.values()]
    short_classes = [zone_class for zone_class, left in enumerate(unserved) if left]
    shortages = []
    for zone_classes, sensor_classes in _cuts(short_classes, eligible, flow):
        rivals = sorted(zone for zone_class in zone_classes for zone in zone_members[zone_class])
        supply = sum(sensor_counts[sensor_class] for sensor_class in sensor_classes)
        shortages.append(Shortage(rivals, supply))
    return Matching(sensor_of, shortages)


def _eligible(demands: Sequence[Demand], supplies: Sequence[Supply], combine: bool) -> Iterator[Ints]:
    """Yield the sensors that may serve each zone. Those that stand outside it come last."""
    new_sensors = Suitability([supply.capabilities if supply.standing is None else () for supply in supplies])
    radii = np.array([supply.radius for supply in supplies])
    index_of = {supply.standing: index for index, supply in enumerate(supplies)}
    for demand in demands:
        suited = new_sensors.having(demand.needs, combine=combine)
        fitting = suited[radii[suited] <= demand.room]
        standing = np.array([index_of[sensor] for sensor in demand.inside + demand.outside], dtype=np.int64)
        yield np.concatenate([fitting, standing])


def _flow(
    zones: dict[Demand, list[int]], sensors: dict[Supply, list[int]], eligible: Sequence[Ints]
) -> list[_Pairing]:
    """Find the cheapest maximum flow from the classes of zones to those of their eligible sensors."""
    choice_counts = [len(choices) for choices in eligible]
    arc_zone = np.repeat(np.arange(len(zones)), choice_counts)
    arc_sensor = np.concatenate(eligible)
    demand = np.array([len(members) for members in zones.values()])
    supply = np.array([len(members) for members in sensors.values()], dtype=np.int64)

    # Which zones and which sensors are matched can be chosen apart, so ranks serve as well as amounts.
    worth = _ranks([zone.worth for zone in zones])
    dearness = _ranks([_dearness(sensor) for sensor in sensors])
    rank_cost = dearness[arc_sensor] + worth.max() - worth[arc_zone]
    # Standing inside the zone only settles a tie, so one rank outweighs all the sensors that stand outside.
    rank_weight = 1 + sum(bool(zone.outside) for zone in zones)
    cost = rank_cost * rank_weight + _stands_outside(zones, choice_counts)

    # The nodes are the classes of zones, and after them those of sensors.
    nodes = np.arange(len(zones) + len(sensors))
    sensor_node = len(zones) + arc_sensor
    network = SimpleMinCostFlow()
    arcs = network.add_arcs_with_capacity_and_unit_cost(arc_zone, sensor_node, demand[arc_zone], cost)
    network.set_nodes_supplies(nodes, np.concatenate([demand, -supply]))
    network.solve_max_flow_with_min_cost()
    pairs = network.flows(arcs)
    used_arcs = np.column_stack([arc_zone, arc_sensor, pairs])[pairs > 0]
    return [_Pairing(*arc) for arc in used_arcs.tolist()]


def _stands_outside(zones: Iterable[Demand], choice_counts: Sequence[int]) -> Flags:
    """Mark the arcs to sensors that stand outside the zone, which are the last of each zone's choices."""
    flags = []
    for zone, count in zip(zones, choice_counts, strict=True):
        first_outside = count - len(zone.outside)
        flags.append(np.arange(count) >= first_outside)
    return np.concatenate(flags)


def _dearness(sensor: Supply) -> tuple[bool, float, int, float]:
    """Return a key that puts standing sensors first, then the cheap, the specialised and the small."""
    is_new = sensor.standing is None
    cost = sensor.cost if is_new else 0
    return is_new, cost, len(sensor.capabilities), sensor.radius


def _ranks(keys: Sequence[float] | Sequence[tuple[bool, float, int, float]]) -> Ints:
    rank = {key: index for index, key in enumerate(sorted(set(keys)))}  # type: ignore[type-var]
    return np.array([rank[key] for key in keys], dtype=np.int64)


def _cuts(
    short: Sequence[int], eligible: Sequence[Ints], flow: Sequence[_Pairing]
) -> Iterator[tuple[set[int], set[int]]]:
    """Yield classes of zones that compete, with the classes of sensors that they have used up between them.

    Start from an unserved zone; take in the sensors that may serve it, then the zones that hold those, and
    so on. No sensor met is free, or the flow would not be a maximum, so the zones outnumber the sensors.
    """
    rivals = defaultdict(list)
    for pairing in flow:
        rivals[pairing.sensor_class].append(pairing.zone_class)
    for zone in short:
        for sensor in eligible[zone].tolist():
            rivals[sensor].append(zone)
    done: set[int] = set()
    for start in short:
        if start in done:
            continue
        zones = {start}
        sensors: set[int] = set()
        queue = [start]
        while queue:
            zone = queue.pop()
            for sensor in set(eligible[zone].tolist()) - sensors:
                sensors.add(sensor)
                queue += set(rivals[sensor]) - zones
                zones.update(rivals[sensor])
        done |= zones
        yield zones, sensors
