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
from sensordeploy.numerics.masks import suits_by_name

# In floating point 64.1 - 0.1 is just under 64. This is well above that error, even at 1e8 m.
_SLACK = 1e-7
_SMALL_CHARGE = 0.01
"""Where the thesis' charge of 1 is too much, a power of ten up to this share of the least gain is charged."""


@dataclass(frozen=True)
class SensorClass:
    """Sensors that can stand in for each other."""

    capabilities: Sequence[str]
    """The sensors' capabilities, without those that no zone needs."""
    level: int
    """The index of the sensors' side in `Classes.sides`."""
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
    """Count the squares of this side that fit in a row of this length."""
    return int((length + _SLACK) // side)


def _side(radius: float) -> float:
    """Return the side of a sensor's square: its diameter, rounded down to a power of two."""
    return 2 * power_of_two_below(radius)


class Classes:
    """The classes of a scenario's zones and sensors. Here `zone` and `sensor` are indices of classes."""

    def __init__(self, scenario: Scenario) -> None:
        self.sides = sorted({_side(sensor.radius) for sensor in scenario.sensors}, reverse=True)
        """The sides of the sensors' squares, largest first. An index into them is called a level."""
        self.zones = self._zone_classes(scenario)
        self.sensors = self._sensor_classes(scenario)
        """The classes of sensors, most valuable first."""
        self.sensor_count = sum(len(kind.members) for kind in self.sensors)
        self.charge = self._charge()
        """What the objective deducts for each sensor in use. It is less than any sensor gains."""

    def area_gain(self, zone: int, sensor: int) -> float:
        """Return the weighted area of one sensor of a class in a zone of a class."""
        kind = self.sensors[sensor]
        return self.zones[zone].priority * kind.value * self.sides[kind.level] ** 2

    def objective(self, shares: Shares) -> float:
        """Return a plan's weighted area, less the charges."""
        return self.improvement(shares, {})

    def improvement(self, shares: Shares, over: Shares) -> float:
        """Subtract the objective of `over` from that of `shares`, losing no small term beside a large one."""
        differing = shares.items() ^ over.items()
        changes = {pair: shares.get(pair, 0) - over.get(pair, 0) for pair, _ in differing}
        areas = (self.area_gain(*pair) * count for pair, count in changes.items())
        added_sensors = sum(changes.values())
        return math.fsum([*areas, -self.charge * added_sensors])

    def meets(self, shares: Shares, bound: float) -> bool:
        """Tell whether the plan reaches the bound, and floating point is fine enough to show it."""
        rounding = math.ulp(bound)
        return rounding < self.charge and self.objective(shares) >= bound - rounding

    def spare(self, shares: Shares) -> list[int]:
        """Count the sensors of each class that the plan leaves unused."""
        left = [len(kind.members) for kind in self.sensors]
        for (_, sensor), count in shares.items():
            left[sensor] -= count
        return left

    def eligible(self, zone: int) -> list[int]:
        """List the classes of sensors that have what the zone needs, and fit in it."""
        kind = self.zones[zone]
        suitable = self.suitability.having(kind.needs).tolist()
        return [sensor for sensor in suitable if kind.cells[self.sensors[sensor].level]]

    def is_eligible(self, zone: int, sensor: int) -> bool:
        """Tell whether the sensor has what the zone needs, and fits in it."""
        zones = self.zones[zone]
        sensors = self.sensors[sensor]
        fits = bool(zones.cells[sensors.level])
        return fits and suits_by_name(sensors.capabilities, zones.needs, combine=False)

    def room(self, kind: ZoneClass) -> float:
        """Return the largest of the sensors' radii that fits in a zone of this class."""
        fitting_sides = [side for side, cells in zip(self.sides, kind.cells, strict=True) if cells]
        return fitting_sides[0] / 2 if fitting_sides else 0

    def cells_in(self, larger: int, smaller: int) -> int:
        """Count the cells of a smaller level that make up one cell of a larger."""
        return int(self.sides[larger] / self.sides[smaller]) ** 2

    @cached_property
    def suitability(self) -> Suitability:
        """A look-up of the classes of sensors that have given capabilities."""
        return Suitability([kind.capabilities for kind in self.sensors])

    @cached_property
    def by_priority(self) -> list[int]:
        """The classes of zones, most urgent first."""
        return sorted(range(len(self.zones)), key=lambda zone: -self.zones[zone].priority)

    @cached_property
    def type_of(self) -> list[int]:
        """The type of each class of sensors: a number shared by classes that differ only in value."""
        types: dict[tuple[Sequence[str], int], int] = {}
        return [types.setdefault((kind.capabilities, kind.level), len(types)) for kind in self.sensors]

    def _charge(self) -> float:
        """Choose the thesis' charge of 1, or a smaller one if some sensor would gain no more than that."""
        least_gain = self._least_gain()
        if least_gain > 1:
            return 1.0
        most_charge = max(_SMALL_CHARGE * least_gain, sys.float_info.min)
        return 10.0 ** math.floor(math.log10(most_charge) + _SLACK)

    def _least_gain(self) -> float:
        """Find the least that a sensor gains in a zone that may take it. It is exact only up to 1."""
        square_areas = [side**2 for side in self.sides]
        worth = np.array([kind.value * square_areas[kind.level] for kind in self.sensors])
        levels = np.array([kind.level for kind in self.sensors], dtype=np.int64)
        least_worth = worth.min(initial=math.inf)
        least_gain = math.inf
        for kind in sorted(self.zones, key=lambda zone: zone.priority):
            least_from_here = kind.priority * least_worth
            if least_from_here > 1 or least_from_here >= least_gain:
                break
            suitable = self.suitability.having(kind.needs)
            level_fits = np.array([cells > 0 for cells in kind.cells], dtype=bool)
            fitting = suitable[level_fits[levels[suitable]]]
            least_here = kind.priority * worth[fitting].min(initial=math.inf)
            least_gain = min(least_gain, least_here)
        return least_gain

    def _zone_classes(self, scenario: Scenario) -> list[ZoneClass]:
        keys = []
        for zone in scenario.zones:
            x_min, y_min, x_max, y_max = corners(zone)
            width = x_max - x_min
            height = y_max - y_min
            cells = tuple(cells_along(width, side) * cells_along(height, side) for side in self.sides)
            keys.append((zone.needs, zone.priority, cells))
        return [ZoneClass(*key, members) for key, members in classes(keys).items()]

    def _sensor_classes(self, scenario: Scenario) -> list[SensorClass]:
        needed = {name for zone in self.zones for name in zone.needs}
        useful = {
            capabilities: tuple(name for name in capabilities if name in needed)
            for capabilities in {sensor.capabilities for sensor in scenario.sensors}
        }
        level = {side: index for index, side in enumerate(self.sides)}
        keys = (
            (useful[sensor.capabilities], level[_side(sensor.radius)], sensor.value)
            for sensor in stock(scenario)
        )
        kinds = [SensorClass(*key, members) for key, members in classes(keys).items()]
        return sorted(kinds, key=lambda kind: (-kind.value, kind.level, len(kind.capabilities)))
