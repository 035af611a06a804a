"""A step of a replan is an ordinary deployment, in which the sensors that stay are posed as standing.

Every layout and goal therefore replans without knowing of it.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from sensordeploy.deployment.planned_sensors import as_given
from sensordeploy.deployment.solve import deploy
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.status import StoppedBy

Places = Mapping[str, PlannedSensor]
"""Sensors in place, by id."""


class ReplanSteps:
    """The remaining scenario, and where its sensors were in the plan before."""

    def __init__(self, scenario: Scenario, before: Deployment, lost: Collection[str]) -> None:
        self._scenario = scenario
        self._given = {str(sensor.id): sensor for sensor in scenario.sensors}
        self._survivors = {each.id: each for each in before.sensors if each.id not in lost}
        self.goal = goal_of(scenario, str(before.layout))
        self.placed = self.put_by(self._survivors.values())
        """The survivors that the earlier plan put in place. Only these may be moved."""
        self.spent = self._cost(self.placed)
        self.has_spares = any(
            each.x is None and name not in self.placed for name, each in self._given.items()
        )
        self.has_arrivals = len(self._given) > len(self._survivors)
        self.ran_out_of_time = False

    def put_by(self, sensors: Collection[PlannedSensor]) -> Places:
        """Those that have a place, and did not always stand there."""
        return {each.id: each for each in sensors if each.x is not None and self._given[each.id].x is None}

    def as_left(self, seconds: float) -> Deployment:
        """What the survivors cover if nothing is done."""
        names = [name for name in self._survivors if name in self.placed or self._given[name].x is not None]
        return self._deploy(names, self.placed, seconds)

    def measured(self, places: Places, seconds: float) -> Deployment:
        """With sensors in just those places, beside the ones that stand."""
        names = [name for name, each in self._given.items() if name in places or each.x is not None]
        return self._deploy(names, places, seconds)

    def solved(self, places: Places, seconds: float) -> Deployment:
        """With those sensors held in their places, and the others free."""
        return self._deploy(list(self._given), places, seconds)

    def _deploy(self, names: list[str], places: Places, seconds: float) -> Deployment:
        budget = self._scenario.budget
        posed = replace(
            self._scenario,
            sensors=[self._posed(name, places) for name in names],
            time_limit=seconds,
            budget=None if budget is None else max(0.0, budget - self.spent),
            every_zone=self.goal.every_zone,
            partial=True,
        )
        plan = deploy(posed)
        self.ran_out_of_time |= plan.stopped_by == StoppedBy.TIME_LIMIT
        found = {sensor.id: sensor for sensor in plan.sensors}
        sensors = tuple(self._unposed(name, found.get(name), places) for name in self._given)
        least = None if plan.cost_bound is None else plan.cost_bound + self.spent
        return replace(
            plan, sensors=sensors, cost=self._cost(self.put_by(sensors)), cost_bound=least, budget=budget
        )

    def _posed(self, name: str, places: Places) -> Sensor:
        """One that was in place is paid for, wherever it goes."""
        given = self._given[name]
        if name in places:
            return replace(given, x=places[name].x, y=places[name].y, heading=places[name].heading)
        if given.x is not None and name in self._survivors:
            return replace(given, heading=self._survivors[name].heading)
        return replace(given, cost=0) if name in self.placed else given

    def _unposed(self, name: str, planned: PlannedSensor | None, places: Places) -> PlannedSensor:
        given = self._given[name]
        if planned is None:
            return as_given(name, given)
        if name in places:
            planned = replace(planned, standing=None, site=places[name].site)
        return replace(planned, cost=as_given(name, given).cost)

    def _cost(self, places: Places) -> float:
        return math.fsum(self._given[name].cost for name in places)
