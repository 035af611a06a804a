"""A scenario as classes of interchangeable sensors and zones.

Sides are powers of two, so squares fit a W×H zone exactly when, for each side s, those of side ≥ s take at
most ⌊W/s⌋·⌊H/s⌋ cells of side s. Needed: put points s apart both ways, starting s from the corner; a square
of side ks covers k² of them, and the zone holds only that many. Enough: the placer lays them out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.matching import Suitability, classes
from sensordeploy.deployment.scenario import Scenario, stock
from sensordeploy.deployment.zone import corners

# In floating point 64.1 - 0.1 is just under 64. This is well above that error, even at 1e8 m.
_SLACK = 1e-7


@dataclass(frozen=True)
class SensorClass:
    capabilities: Sequence[str]
    """Only those that some zone needs."""
    level: int
    """The place of its side in `Classes.sides`."""
    value: float
    members: list[int]


@dataclass(frozen=True)
class ZoneClass:
    needs: Sequence[str]
    priority: float
    cells: tuple[int, ...]
    """How many cells of each side one zone holds."""
    members: list[int]


Shares = dict[tuple[int, int], int]
"""How many sensors of a class go to a class of zones, by (zone class, sensor class)."""


def cells_along(length: float, side: float) -> int:
    return int((length + _SLACK) // side)


class Classes:
    def __init__(self, scenario: Scenario) -> None:
        self.sides = sorted(
            {2 * power_of_two_below(sensor.radius) for sensor in scenario.sensors}, reverse=True
        )
        """Largest first."""
        self.zones = self._zone_classes(scenario)
        self.sensors = self._sensor_classes(scenario)
        """Most valuable first."""
        self.sensor_count = sum(len(each.members) for each in self.sensors)

    def gain(self, zone: int, sensor: int) -> float:
        """What one such sensor adds to the objective in such a zone."""
        kind = self.sensors[sensor]
        return self.zones[zone].priority * kind.value * self.sides[kind.level] ** 2 - 1

    def eligible(self, zone: int) -> list[int]:
        """The classes of sensors that have what the zone needs, and fit it."""
        kind = self.zones[zone]
        return [s for s in self.suitability.having(kind.needs).tolist() if kind.cells[self.sensors[s].level]]

    def cells_in(self, larger: int, smaller: int) -> int:
        """How many cells of one level make a cell of another."""
        return int(self.sides[larger] / self.sides[smaller]) ** 2

    @cached_property
    def suitability(self) -> Suitability:
        return Suitability([each.capabilities for each in self.sensors])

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
