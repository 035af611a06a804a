"""A plan beside the scenario that it answers, in the forms that the rules ask for."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.relays import relays_as_sensors, with_relays_as_sensors
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.numerics.arrays import Flags, Ints

_FLAT_SLACK = 1e-6
_PROJECTED_SLACK = 0.05


class Case:
    """A plan and its scenario. The arrays run over the assigned sensors."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
        self.scenario = scenario
        self.zone_map = zone_map
        self.plan = deployment
        self.goal = goal_of(scenario, str(deployment.layout))
        self.slack = _PROJECTED_SLACK if scenario.crs else _FLAT_SLACK
        """The metres by which rounding may have moved a position."""
        self.stock = stock(scenario)
        self.assigned = [sensor for sensor in deployment.sensors if sensor.assigned]
        self.given = [
            given for given, planned in zip(self.stock, deployment.sensors, strict=False) if planned.assigned
        ]

    def name_of(self, index: int) -> str:
        """Name an assigned sensor, as in "sensor cam-1". One that stands for a relay is called a relay."""
        name = self.assigned[index].id
        return f"relay {name}" if name in self._relay_ids else f"sensor {name}"

    @cached_property
    def _relay_ids(self) -> set[str]:
        return {relay.id for relay in self.plan.relays}

    @cached_property
    def with_relays(self) -> "Case":
        """The case with the relays among its sensors, for the rules on places and cost that bind both."""
        if not self.scenario.relays:
            return self
        sensors = (*self.plan.sensors, *relays_as_sensors(self.scenario, self.zone_map, self.plan.relays))
        case = Case(with_relays_as_sensors(self.scenario), self.zone_map, replace(self.plan, sensors=sensors))
        case.goal = self.goal
        return case

    @cached_property
    def zone(self) -> Ints:
        """The index of each sensor's zone."""
        index_of = {zone.id: index for index, zone in enumerate(self.plan.zones)}
        return np.array([index_of[str(sensor.zone)] for sensor in self.assigned], dtype=np.int64)

    @cached_property
    def is_new(self) -> Flags:
        """A flag for each sensor that the plan places, and that the rules on places therefore bind."""
        return np.array([sensor.x is None for sensor in self.given], dtype=bool)

    @cached_property
    def is_pinned(self) -> Flags:
        """A flag for each sensor whose place the commander chose."""
        return np.array([sensor.pinned for sensor in self.given], dtype=bool)

    @cached_property
    def footprints(self) -> Footprints:
        """The footprints as the plan states them, in metres."""
        return footprints_of(self.assigned, self.zone_map)
