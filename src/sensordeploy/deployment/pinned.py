"""Pinned sensors: the commander has chosen their places, and they are still to be paid for.

A pinned sensor is bought whatever else is. So a search may take it for a standing one, if its price is first
taken off the budget and afterwards added to the bound on cost. No search needs to know of pins.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.checker import broken_rules
from sensordeploy.deployment.planned_sensors import planned_sensors
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.ground.mounts import PIN_ON_SITE_METRES, has_mount_costs, paid_mounts
from sensordeploy.ground.relays import relays_as_sensors, with_relays_as_sensors
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.masks import suits_by_name
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import figure, listed


def has_pins(scenario: Scenario) -> bool:
    """Tell whether any sensor or relay is pinned."""
    return any(sensor.pinned for sensor in scenario.sensors) or any(relay.pinned for relay in scenario.relays)


def pinned_cost(scenario: Scenario, zone_map: ZoneMap) -> float:
    """Return what the pinned sensors and relays cost, with their mounts."""
    scenario = with_relays_as_sensors(scenario)
    if not has_pins(scenario) or not has_mount_costs(scenario):
        return pinned_price(scenario)
    posts = pinned_posts({}, scenario, zone_map, "cover")
    sensors = planned_sensors(scenario, zone_map, Solution(Status.FEASIBLE, [], posts), "cover")
    return math.fsum([pinned_price(scenario), *paid_mounts(scenario, zone_map, sensors)])


def pinned_price(scenario: Scenario) -> float:
    """Return what the pinned sensors themselves cost."""
    return math.fsum(sensor.cost * sensor.count for sensor in scenario.sensors if sensor.pinned)


def cost_of_plan(
    scenario: Scenario,
    zone_map: ZoneMap,
    sensors: Sequence[PlannedSensor],
    relays: Sequence[PlannedRelay] = (),
) -> float:
    """Return what the new and pinned sensors and relays cost, with their mounts. Standing ones are free."""
    if relays:
        sensors = [*sensors, *relays_as_sensors(scenario, zone_map, relays)]
        scenario = with_relays_as_sensors(scenario)
    pairs = zip(stock(scenario), sensors, strict=True)
    new = (given.cost for given, planned in pairs if given.x is None and planned.x is not None)
    return math.fsum([pinned_price(scenario), *paid_mounts(scenario, zone_map, sensors), *new])


def beyond_pins(goal: Goal, scenario: Scenario, zone_map: ZoneMap) -> Goal:
    """Return the goal as a search sees it, with only the money that the pinned sensors leave."""
    return replace(goal, budget=max(0.0, goal.budget - pinned_cost(scenario, zone_map)))


def with_pins(solution: Solution, scenario: Scenario, zone_map: ZoneMap, layout: str) -> Solution:
    """Put the pinned sensors, and their price, into a solution that took them for standing ones."""
    if solution.objective is None or not has_pins(scenario):
        return solution
    # A connected plan has its pinned sensors already, as far as they reach a base.
    posts = solution.posts if scenario.radio else pinned_posts(solution.posts, scenario, zone_map, layout)
    cost_bound = solution.cost_bound
    if cost_bound is not None:
        cost_bound += pinned_cost(scenario, zone_map)
    return replace(solution, posts=posts, cost_bound=cost_bound)


def pinned_posts(
    posts: Mapping[int, Post], scenario: Scenario, zone_map: ZoneMap, layout: str
) -> dict[int, Post]:
    """Return the posts, with one for each pinned sensor that reaches no zone, and with the pins' sites."""
    completed = dict(posts)
    discs = DiscPosts(scenario, zone_map)
    sites = shapely.STRtree(zone_map.site_shapes(scenario.sites, scenario.site_width))
    for index, sensor in enumerate(stock(scenario)):
        if not sensor.pinned:
            continue
        post = posts.get(index) or stranded_post(sensor, discs, layout)
        if post:
            near = sites.query_nearest(_point(sensor, zone_map), PIN_ON_SITE_METRES)
            completed[index] = post._replace(site=int(near.min()) if len(near) else None)
    return completed


class DiscPosts:
    """Finds the posts of sensors that have a position, and that sense their whole discs."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap) -> None:
        self._scenario = scenario
        self._zone_map = zone_map
        self._suited: dict[tuple[str, ...], tuple[Ints, shapely.STRtree]] = {}

    def of(self, sensor: Sensor) -> Post | None:
        """Return the sensor's post, unless it suits no zone.

        It belongs to the nearest zone that it suits, and enables what that and the others in its reach need.
        """
        zones = self._scenario.zones
        suited, tree = self._zones_suited_by(tuple(sensor.capabilities))
        if not len(suited):
            return None
        point = _point(sensor, self._zone_map)
        nearest = max(
            sorted(suited[tree.query_nearest(point)].tolist()), key=lambda zone: zones[zone].priority
        )
        reached = suited[tree.query(point, "dwithin", sensor.radius)]
        needs = {name for zone in (nearest, *reached) for name in zones[zone].needs}
        return Post(nearest, point.x, point.y, enabled=tuple(sorted(needs.intersection(sensor.capabilities))))

    def _zones_suited_by(self, capabilities: tuple[str, ...]) -> tuple[Ints, shapely.STRtree]:
        if capabilities not in self._suited:
            combine = self._scenario.combine
            suits = [
                suits_by_name(capabilities, zone.needs, combine=combine) for zone in self._scenario.zones
            ]
            suited = np.flatnonzero(suits)
            self._suited[capabilities] = suited, shapely.STRtree(self._zone_map.shapes[suited])
        return self._suited[capabilities]


def pin_notes(scenario: Scenario, zone_map: ZoneMap, plan: Deployment) -> Iterator[str]:
    """Yield notes on the pinned sensors that break a rule or are of no use, and on the budget."""
    if not has_pins(scenario):
        return
    if scenario.budget is not None and (cost := pinned_cost(scenario, zone_map)):
        share = "out of" if cost <= scenario.budget else "which is over"
        pins = "sensors and relays" if any(relay.pinned for relay in scenario.relays) else "sensors"
        yield f"The pinned {pins} cost {figure(cost)}, {share} the budget of {figure(scenario.budget)}."
    if plan.has_plan:
        yield from misplaced_notes(scenario, zone_map, plan)


def misplaced_notes(scenario: Scenario, zone_map: ZoneMap, plan: Deployment) -> Iterator[str]:
    """Yield a note for each rule on places that a pinned sensor breaks."""
    # Rules on places need no footprints, which are slow to read.
    bare = tuple(replace(sensor, footprint=None) if sensor.footprint else sensor for sensor in plan.sensors)
    yield from broken_rules(scenario, zone_map, replace(plan, sensors=bare))
    pinned = [sensor for sensor in plan.sensors if sensor.pinned]
    if unsuited := [sensor.id for sensor in pinned if not sensor.assigned]:
        flaw = "suited to no zone's needs" + (", or cut off from the bases" if scenario.radio else "")
        yield f"Pinned and paid for, but {flaw}: {listed(unsuited)}."
    if blind := [sensor.id for sensor in pinned if sensor.footprint == "POLYGON EMPTY"]:
        yield f"Pinned and paid for, but sensing nothing of the zones from there: {listed(blind)}."


def stranded_post(sensor: Sensor, discs: DiscPosts, layout: str) -> Post | None:
    """Return the post of a sensor that senses nothing of any zone from where it is pinned."""
    post = discs.of(sensor)
    if post is None or layout != "siting":
        return post
    heading = 0.0 if sensor.field_of_view < 360 else None
    tilt = None if sensor.vertical_view is None else 0.0
    return post._replace(footprint=shapely.Polygon(), heading=heading, tilt=tilt)


def _point(sensor: Sensor, zone_map: ZoneMap) -> shapely.Point:
    (place,) = zone_map.to_metres(np.array([[sensor.x, sensor.y]], dtype=float))
    return shapely.Point(place)
