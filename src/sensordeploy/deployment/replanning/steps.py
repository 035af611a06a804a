"""A step of a replan is an ordinary deployment, in which the sensors that stay count as standing.

Every layout and goal therefore replans without knowing of it.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from sensordeploy.deployment.pinned import cost_of_plan, pinned_price
from sensordeploy.deployment.planned_sensors import as_given
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.mounts import paid_mounts
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import stations
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.radio import Relay
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.status import StoppedBy

Places = Mapping[str, PlannedSensor]
"""The sensors and relays that are in place, by id."""


class ReplanSteps:
    """The solves of one replan, which share the remaining scenario and the places of the plan before."""

    def __init__(
        self, scenario: Scenario, before: Deployment, lost: Collection[str], zone_map: ZoneMap
    ) -> None:
        self._zone_map = zone_map
        self._scenario = scenario
        self._sensors = {str(sensor.id): sensor for sensor in scenario.sensors}
        self._relays = {str(relay.id): relay for relay in scenario.relays}
        self._given: dict[str, Sensor | Relay] = {**self._sensors, **self._relays}
        self._survivors = {station.id: station for station in stations(before) if station.id not in lost}
        self.goal = goal_of(scenario, str(before.layout))
        self.placed = self.placed_among(self._survivors.values())
        """The survivors that the earlier plan put in place. Only these may be moved."""
        self.spent = self._cost(self.placed)
        """The cost of those survivors, which every step takes off the budget."""
        self.pinned_price = pinned_price(scenario)
        """The cost of the pinned sensors, which never move. Each step pays that by itself."""
        self.has_spares = any(
            sensor.x is None and name not in self.placed for name, sensor in self._given.items()
        )
        self.has_arrivals = len(self._given) > len(self._survivors)
        self.ran_out_of_time = False

    def placed_among(self, sensors: Collection[PlannedSensor]) -> Places:
        """Return the sensors that a plan has placed, leaving out those that stand or are pinned."""
        return {
            sensor.id: sensor
            for sensor in sensors
            if sensor.x is not None and self._given[sensor.id].x is None
        }

    def as_left(self, seconds: float) -> Deployment:
        """Measure what the survivors cover if nothing is done."""
        names = [name for name in self._survivors if name in self.placed or self._given[name].x is not None]
        return self._deploy(names, self.placed, seconds)

    def measured(self, places: Places, seconds: float) -> Deployment:
        """Measure the plan that has sensors in just these places, beside the standing ones."""
        names = [name for name, sensor in self._given.items() if name in places or sensor.x is not None]
        return self._deploy(names, places, seconds)

    def solved(self, places: Places, seconds: float) -> Deployment:
        """Find the best plan that holds these sensors in their places, with the others free."""
        return self._deploy(list(self._given), places, seconds)

    def _deploy(self, names: list[str], places: Places, seconds: float) -> Deployment:
        budget = self._scenario.budget
        spent = self.spent + self._mounts_held(places)
        scenario = replace(
            self._scenario,
            sensors=[self._formulated(name, places) for name in names if name in self._sensors],
            relays=[self._formulated_relay(name, places) for name in names if name in self._relays],
            time_limit=seconds,
            budget=None if budget is None else max(0.0, budget - spent),
            every_zone=self.goal.every_zone,
            partial=True,
        )
        plan = deploy(scenario)
        self.ran_out_of_time |= plan.stopped_by == StoppedBy.TIME_LIMIT
        planned = {sensor.id: sensor for sensor in plan.sensors}
        sensors = tuple(self._restored(name, planned.get(name), places) for name in self._sensors)
        masts = {relay.id: relay for relay in plan.relays}
        relays = tuple(self._restored_relay(name, masts.get(name), places) for name in self._relays)
        cost_bound = None if plan.cost_bound is None else plan.cost_bound + spent
        return replace(
            plan,
            sensors=sensors,
            relays=relays,
            cost=cost_of_plan(self._scenario, self._zone_map, sensors, relays),
            cost_bound=cost_bound,
            budget=budget,
        )

    def _mounts_held(self, places: Places) -> float:
        """Return the cost of the mounts in these places, which a step takes to be free."""
        standing = [sensor for sensor in self._survivors.values() if sensor.standing]
        held = [replace(place, assigned=True) for place in places.values()]  # even if it is cut off
        return math.fsum(paid_mounts(self._scenario, self._zone_map, [*held, *standing]))

    def _formulated(self, name: str, places: Places) -> Sensor:
        """Return a sensor as a step sees it. One that was in place is already paid for, wherever it goes."""
        given = self._sensors[name]
        if name in places:
            place = places[name]
            return replace(given, x=place.x, y=place.y, heading=place.heading, tilt=place.tilt)
        if given.x is not None and name in self._survivors:
            return replace(given, heading=self._survivors[name].heading, tilt=self._survivors[name].tilt)
        return replace(given, cost=0) if name in self.placed else given

    def _restored(self, name: str, planned: PlannedSensor | None, places: Places) -> PlannedSensor:
        """Undo `_formulated`, so that the plan shows a sensor's true cost, and whether it truly stands."""
        given = self._sensors[name]
        if planned is None:
            return as_given(name, given)
        if name in places:
            planned = replace(planned, standing=None, site=places[name].site)
        return replace(planned, cost=as_given(name, given).cost)

    def _formulated_relay(self, name: str, places: Places) -> Relay:
        given = self._relays[name]
        if name in places:
            return replace(given, x=places[name].x, y=places[name].y)
        return replace(given, cost=0) if name in self.placed else given

    def _restored_relay(self, name: str, planned: PlannedRelay | None, places: Places) -> PlannedRelay:
        given = self._relays[name]
        relay = planned or PlannedRelay(id=name, height=given.height, cost=given.cost)
        standing = None if name in places else relay.standing
        return replace(relay, cost=given.cost, standing=standing, kind=self._survivors[name].kind)

    def _cost(self, places: Places) -> float:
        return math.fsum(self._given[name].cost for name in places)
