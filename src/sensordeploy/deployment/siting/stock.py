"""The stock as kinds of alike sensors, and the ways in which each can be switched on."""

import math

import numpy as np

from sensordeploy.deployment.matching import classes
from sensordeploy.deployment.set_cover.problem import Kinds
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.sight import needs_sight
from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.masks import includes, masks


class Stock:
    """A *configuration* is a kind with some capabilities enabled.

    A sensor that has a camera on senses only what it sees, even with its microphone. So a kind may have two
    configurations: with all that is wanted enabled, and with only what passes through walls.
    """

    def __init__(self, scenario: Scenario) -> None:
        sensors = stock(scenario)
        groups = classes(map(_likeness, sensors)).values()
        self.members = [sorted(group, key=lambda each: -sensors[each].value) for group in groups]
        """Each kind's places in the stock, the most valued first."""
        self.sensors = [sensors[members[0]] for members in self.members]
        """One of each kind."""
        self.names = sorted({name for zone in scenario.zones for name in zone.needs})
        """The capability of each bit."""
        self.needs = masks(self.names, (zone.needs for zone in scenario.zones))
        self.sighted = sum(1 << bit for bit, name in enumerate(self.names) if needs_sight(scenario, name))
        """The capabilities that need a clear line."""
        self._combine = scenario.combine
        self.kinds = Kinds(
            count=np.array([len(members) for members in self.members], dtype=np.int64),
            cost=np.array([each.cost * (each.x is None) for each in self.sensors], dtype=float),
            capabilities=masks(self.names, (each.capabilities for each in self.sensors)),
            footprint=np.array(
                [math.radians(each.field_of_view) / 2 * each.radius**2 for each in self.sensors]
            ),
            standing=np.array([each.x is not None for each in self.sensors], dtype=bool),
        )
        ways = {able: self._ways(able) for able in set(self.kinds.capabilities.tolist())}
        configurations = [
            (kind, way) for kind, able in enumerate(self.kinds.capabilities.tolist()) for way in ways[able]
        ]
        self.kind, self.enabled = np.array(configurations, dtype=np.int64).reshape(-1, 2).T
        """Of each configuration, as are the arrays that follow."""
        rows = [(each.radius, each.height, each.field_of_view, each.heading) for each in self.sensors]
        table = np.array(rows, dtype=float).reshape(-1, 4)[self.kind]
        self.radius, self.height, self.field_of_view, self.heading = table.T
        self.turns: Flags = (self.field_of_view < 360) & np.isnan(self.heading)
        """Whether its heading is to be chosen."""
        self.stands: Flags = self.kinds.standing[self.kind]

    def suits(self, enabled: Ints | int, needs: Ints) -> Flags:
        """Whether a sensor with those capabilities on is of use to a zone with those needs."""
        return np.asarray(enabled & needs != 0) if self._combine else includes(enabled, needs)

    def _ways(self, able: int) -> list[int]:
        wanted = (self.needs[self.suits(each, self.needs)] & each for each in (able, able & ~self.sighted))
        return sorted({int(np.bitwise_or.reduce(each)) for each in wanted} - {0}, reverse=True)


def _likeness(sensor: Sensor) -> object:
    """Each standing sensor is a kind of its own."""
    if sensor.x is not None:
        return object()
    return (
        sensor.capabilities,
        sensor.radius,
        sensor.height,
        sensor.field_of_view,
        sensor.heading,
        sensor.cost,
    )
