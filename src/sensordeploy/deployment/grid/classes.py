"""A scenario as classes of interchangeable sensors and zones.

Sides are powers of two, so squares fit a W×H zone exactly when, for each side s, those of side ≥ s take at
most ⌊W/s⌋·⌊H/s⌋ cells of side s. Needed: put points s apart both ways, starting s from the corner; a square
of side ks covers k² of them, and the zone holds only that many. Enough: the placer lays them out.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.matching import Suitability, classes
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.zone import corners

# In floating point 64.1 - 0.1 is just under 64. This is well above that error, even at 1e8 m.
_SLACK = 1e-7
_SMALL_CHARGE = 0.01
"""Of the least gain. Where the thesis' charge of 1 is too much, a power of ten up to this is charged."""


@dataclass(frozen=True)
class SensorClass:
    """Sensors that can stand in for each other."""

    capabilities: Sequence[str]
    """Only those that some zone needs."""
    level: int
    """The place of its side in `Classes.sides`."""
    value: float
    members: list[int]


@dataclass(frozen=True)
class ZoneClass:
    """Zones that can take the same sensors, to the same gain."""

    needs: Sequence[str]
    priority: float
    cells: tuple[int, ...]
    """How many cells of each side one zone holds."""
    members: list[int]


Shares = dict[tuple[int, int], int]
"""How many sensors of a class go to a class of zones, by (zone class, sensor class)."""


def cells_along(length: float, side: float) -> int:
    """How many squares fit in a row."""
    return int((length + _SLACK) // side)


class Classes:
    """Zones and sensors are known by the place of their class."""

    def __init__(self, scenario: Scenario) -> None:
        self.sides = sorted(
            {2 * power_of_two_below(sensor.radius) for sensor in scenario.sensors}, reverse=True
        )
        """Largest first."""
        self.zones = self._zone_classes(scenario)
        self.sensors = self._sensor_classes(scenario)
        """Most valuable first."""
        self.sensor_count = sum(len(each.members) for each in self.sensors)
        self.charge = self._charge()
        """For each sensor in use. It breaks ties, and so is less than any sensor gains."""

    def area_gain(self, zone: int, sensor: int) -> float:
        """The weighted area of one such sensor in such a zone."""
        kind = self.sensors[sensor]
        return self.zones[zone].priority * kind.value * self.sides[kind.level] ** 2

    def objective(self, shares: Shares) -> float:
        """The weighted area, less the charges."""
        return self.improvement(shares, {})

    def improvement(self, shares: Shares, over: Shares) -> float:
        """The difference of two objectives, in which no small term is lost beside a large one."""
        changes = {pair: shares.get(pair, 0) - over.get(pair, 0) for pair, _ in shares.items() ^ over.items()}
        areas = (self.area_gain(*pair) * count for pair, count in changes.items())
        return math.fsum([*areas, -self.charge * sum(changes.values())])

    def meets(self, shares: Shares, bound: float) -> bool:
        """Whether the plan reaches the bound, and numbers of that size can show it."""
        return math.ulp(bound) < self.charge and self.objective(shares) >= bound - math.ulp(bound)

    def spare(self, shares: Shares) -> list[int]:
        """How many sensors of each class the plan leaves."""
        left = [len(each.members) for each in self.sensors]
        for (_, sensor), count in shares.items():
            left[sensor] -= count
        return left

    def eligible(self, zone: int) -> list[int]:
        """The classes of sensors that have what the zone needs, and fit it."""
        kind = self.zones[zone]
        return [s for s in self.suitability.having(kind.needs).tolist() if kind.cells[self.sensors[s].level]]

    def is_eligible(self, zone: int, sensor: int) -> bool:
        """Whether this is one of them."""
        zones, sensors = self.zones[zone], self.sensors[sensor]
        return bool(zones.cells[sensors.level]) and set(zones.needs).issubset(sensors.capabilities)

    def room(self, kind: ZoneClass) -> float:
        """The largest radius that fits such a zone."""
        return max((side / 2 for side, cells in zip(self.sides, kind.cells, strict=True) if cells), default=0)

    def cells_in(self, larger: int, smaller: int) -> int:
        """How many cells of one level make a cell of another."""
        return int(self.sides[larger] / self.sides[smaller]) ** 2

    @cached_property
    def suitability(self) -> Suitability:
        """Of the classes of sensors."""
        return Suitability([each.capabilities for each in self.sensors])

    @cached_property
    def type_of(self) -> list[int]:
        """For each class of sensors, a number that it shares with those that differ only in value."""
        types: dict[tuple[Sequence[str], int], int] = {}
        return [types.setdefault((each.capabilities, each.level), len(types)) for each in self.sensors]

    def _charge(self) -> float:
        squares = np.array([each.value * self.sides[each.level] ** 2 for each in self.sensors])
        level, least = np.array([each.level for each in self.sensors], dtype=np.int64), math.inf
        smallest = squares.min(initial=math.inf)
        for kind in sorted(self.zones, key=lambda each: each.priority):
            if kind.priority * smallest > 1 or kind.priority * smallest >= least:
                break
            able = self.suitability.having(kind.needs)
            fitting = able[np.array([cells > 0 for cells in kind.cells], dtype=bool)[level[able]]]
            least = min(least, kind.priority * squares[fitting].min(initial=math.inf))
        if least > 1:
            return 1.0
        return 10.0 ** math.floor(math.log10(max(_SMALL_CHARGE * least, sys.float_info.min)) + _SLACK)

    def _zone_classes(self, scenario: Scenario) -> list[ZoneClass]:
        keys = []
        for zone in scenario.zones:
            x_min, y_min, x_max, y_max = corners(zone)
            cells = tuple(cells_along(x_max - x_min, s) * cells_along(y_max - y_min, s) for s in self.sides)
            keys.append((zone.needs, zone.priority, cells))
        return [ZoneClass(*key, members) for key, members in classes(keys).items()]

    def _sensor_classes(self, scenario: Scenario) -> list[SensorClass]:
        needed = {name for zone in self.zones for name in zone.needs}
        useful = {
            each: tuple(name for name in each if name in needed)
            for each in {sensor.capabilities for sensor in scenario.sensors}
        }
        level = {side: place for place, side in enumerate(self.sides)}
        keys = (
            (useful[sensor.capabilities], level[2 * power_of_two_below(sensor.radius)], sensor.value)
            for sensor in stock(scenario)
        )
        found = [SensorClass(*key, members) for key, members in classes(keys).items()]
        return sorted(found, key=lambda each: (-each.value, each.level, len(each.capabilities)))
