"""Applies a list of edits to a stored plan, which gives a new plan."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from sensordeploy.deployment.checker import check_edited
from sensordeploy.deployment.editing.kept_ground import kept_ground
from sensordeploy.deployment.editing.measure import covered_by
from sensordeploy.deployment.editing.notes import assumption_notes, change_notes, rule_notes
from sensordeploy.deployment.editing.relays import edited_relays
from sensordeploy.deployment.editing.stock import (
    aimed_as_planned,
    as_planned,
    edited_scenario,
    edited_sensors,
)
from sensordeploy.deployment.pinned import DiscPosts, cost_of_plan, pinned_posts, pinned_price
from sensordeploy.deployment.planned_sensors import as_given, planned_sensors, with_kinds
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.model.edit import EditRequest
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.status import Status

if TYPE_CHECKING:
    from sensordeploy.deployment.editing.reporting import EditedNetwork

_MOST_SWITCHES = 8
"""The most edited sensors for which the plan is also measured with the camera off."""


def edit(request: EditRequest, asked: Scenario, before: Deployment) -> tuple[Scenario, Deployment]:
    """Return the scenario to store, in which the edited sensors are pinned, and its measured plan."""
    edited = edited_sensors(request.edits, asked, before)
    scenario = edited_scenario(request, asked, before, edited)
    editing = _Editing(scenario, before)
    plan = with_kinds(editing.plan(edited, edited_relays(request.edits, before)), before)
    zone_map = editing.zone_map
    check_edited(scenario, zone_map, plan)
    notes = (
        *change_notes(request.edits, asked, before, plan, zone_map),
        *(editing.network.notes(plan) if editing.network else ()),
        *rule_notes(scenario, before, plan, zone_map, editing.goal),
        *assumption_notes(scenario, plan, editing.ground),
    )
    if aimed := aimed_as_planned(edited, plan):
        scenario = edited_scenario(request, asked, before, edited | aimed)
    return scenario, replace(plan, notes=notes)


class _Editing:
    """One edit under way, with the edited scenario and the plan before."""

    def __init__(self, scenario: Scenario, before: Deployment) -> None:
        self._scenario = scenario
        self._before = before
        self._layout = "siting" if before.layout == "siting" else "cover"
        self.goal = goal_of(scenario, str(before.layout))
        self.ground = kept_ground(scenario)
        self.zone_map = self.ground.zone_map
        self.network: EditedNetwork | None = None

    def plan(self, edited: dict[str, Sensor], relays: dict[str, PlannedRelay]) -> Deployment:
        """Put the edited sensors and relays into the plan, and switch on what serves the goal best."""
        sensors = {sensor.id: sensor for sensor in self._before.sensors}
        sensors |= {name: as_given(name, sensor) for name, sensor in edited.items()}
        posted = list(self._posted([sensor for sensor in edited.values() if sensor.x is not None]))
        if self._scenario.radio:
            from sensordeploy.deployment.editing.reporting import EditedNetwork  # which loads numba

            masts = [relays.get(relay.id, relay) for relay in self._before.relays]
            self.network = EditedNetwork(self._scenario, self.ground, list(sensors.values()), masts)
            posted += self._resumed(self.network, edited)
        alternatives = []
        for sensor in posted:
            if sensors[sensor.id].assigned:
                alternatives.append(sensor)
            else:
                sensors[sensor.id] = sensor
        best = self._measured(sensors)
        for sensor in alternatives[:_MOST_SWITCHES]:
            switched = self._measured(sensors | {sensor.id: sensor})
            if self._rank(switched) > self._rank(best):
                best = switched
                sensors[sensor.id] = sensor
        return best

    def _resumed(self, network: "EditedNetwork", edited: dict[str, Sensor]) -> Iterator[PlannedSensor]:
        """Yield the sensors that were in the field unassigned and now reach a base, as `_posted` does."""
        pairs = zip(stock(self._scenario), self._before.sensors, strict=True)
        idle = [(given, was) for given, was in pairs if not was.assigned and was.id not in edited]
        # As a pinned sensor, even one that senses nothing gets a post, from which it may repeat.
        pinned = [
            replace(as_planned(given, was), pinned=True) for given, was in idle if network.reaches(was.id)
        ]
        before = {was.id: was for _, was in idle}
        for sensor in self._posted(pinned):
            was = before[sensor.id]
            yield replace(sensor, standing=was.standing, pinned=was.pinned, site=was.site or sensor.site)

    def _posted(self, sensors: list[Sensor]) -> Iterator[PlannedSensor]:
        """Yield each of these sensors in each way that it can work at its position, the usual way first."""
        if not sensors:
            return
        alone = replace(self._scenario, sensors=sensors, radio=None, bases=(), relays=())
        for batch, posts in enumerate(self._posts(alone)):
            completed = pinned_posts(posts, alone, self.zone_map, self._layout)
            solution = Solution(Status.FEASIBLE, [], completed)
            planned = planned_sensors(alone, self.zone_map, solution, self._layout)
            yield from (planned[index] for index in (posts if batch else completed))

    def _posts(self, alone: Scenario) -> Iterator[dict[int, Post]]:
        """Yield batches of posts by index in the stock. Later ones hold other ways for a sensor to work."""
        if self._layout == "siting":
            from sensordeploy.deployment.editing.sited import sited_posts  # which loads numba

            yield from sited_posts(alone, self.zone_map, self.ground.landscape)
        else:
            posts = map(DiscPosts(alone, self.zone_map).of, alone.sensors)
            yield {index: post for index, post in enumerate(posts) if post}

    def _measured(self, by_id: dict[str, PlannedSensor]) -> Deployment:
        """Return the plan that holds these sensors. Nothing was searched, so its bounds are the plainest."""
        before = self._before
        goal = self.goal
        plan = replace(before, sensors=tuple(by_id[was.id] for was in before.sensors))
        if self.network:
            plan = self.network.linked(plan)
        sensors = plan.sensors
        covered = covered_by(sensors, self._scenario, self.zone_map, goal, self._layout)
        zones = tuple(
            replace(zone, covered_area=area) for zone, area in zip(before.zones, covered, strict=True)
        )
        objective = math.fsum(zone.priority * zone.covered_area for zone in zones)
        everything = math.fsum(zone.priority * zone.area for zone in zones)
        is_short = goal.shortfall(covered, [zone.area for zone in zones]) > 0

        return replace(
            plan,
            status=Status.FEASIBLE,
            id=None,
            created_at=None,
            draft=False,
            based_on=before.id,
            layout=self._layout,
            stopped_by=None,
            zones=zones,
            covered_area=math.fsum(covered),
            objective=objective,
            bound=max(everything, objective),
            cost=cost_of_plan(self._scenario, self.zone_map, sensors, plan.relays),
            cost_bound=pinned_price(self._scenario) if goal.kind == "cheapest" else None,
            target_met=not is_short if goal.reports_targets else None,
        )

    def _rank(self, plan: Deployment) -> tuple[float, ...]:
        covered = [zone.covered_area for zone in plan.zones]
        areas = [zone.area for zone in plan.zones]
        return self.goal.rank(covered, areas, [zone.priority for zone in plan.zones], plan.cost or 0)
