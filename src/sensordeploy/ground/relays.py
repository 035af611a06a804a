"""Relays as sensors that sense nothing. In that form the rules on places, mounts and cost apply to both."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.ground.mounts import PIN_ON_SITE_METRES
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import PlannedRelay, PlannedSensor
from sensordeploy.model.scenario import Scenario, relay_ids, relay_stock, sensor_ids, site_ids, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.numerics.arrays import Floats, Ints

_ON_SITE = 1e-3
"""Sites within this many metres of a relay are equally near to it."""
_BESIDE_WALL = 1.1
"""A relay whose site is on a thin wall stands beside that wall, within this many metres of the site."""
_RADIUS = 1.0
"""The radius of a sensor that stands for a relay. Every sensor needs one, but this one covers no ground."""


def with_relays_as_sensors(scenario: Scenario) -> Scenario:
    """Return the scenario without radio, and with a sensor for each relay at the end of its stock."""
    if not scenario.relays:
        return scenario
    sensors = [
        replace(sensor, id=name, count=1)
        for name, sensor in zip(sensor_ids(scenario), stock(scenario), strict=True)
    ]
    sensors += [
        Sensor(
            scenario.zones[0].needs,
            radius=_RADIUS,
            id=name,
            height=relay.height,
            cost=relay.cost,
            x=relay.x,
            y=relay.y,
            pinned=relay.pinned,
        )
        for name, relay in zip(relay_ids(scenario), relay_stock(scenario), strict=True)
    ]
    return replace(scenario, sensors=sensors, radio=None, bases=(), relays=())


def relays_as_sensors(
    scenario: Scenario, zone_map: ZoneMap, relays: Sequence[PlannedRelay]
) -> list[PlannedSensor]:
    """Return a plan's relays as the sensors that stand for them, each with the site that it is on."""
    placed = [relay for relay in relays if relay.assigned]
    places = zone_map.to_metres(np.array([(relay.x, relay.y) for relay in placed], float).reshape(-1, 2))
    reaches = np.array([PIN_ON_SITE_METRES if relay.pinned else _BESIDE_WALL for relay in placed])
    sites = sites_at(scenario, zone_map, places, reaches)
    names = [*site_ids(scenario), None]
    site_of = {relay.id: names[site] for relay, site in zip(placed, sites.tolist(), strict=True)}
    return [
        PlannedSensor(
            id=relay.id,
            capabilities=tuple(scenario.zones[0].needs),
            radius=_RADIUS,
            assigned=relay.assigned,
            x=relay.x,
            y=relay.y,
            standing=relay.standing,
            pinned=relay.pinned,
            height=relay.height,
            cost=relay.cost,
            site=site_of.get(relay.id),
        )
        for relay in relays
    ]


def sites_at(
    scenario: Scenario, zone_map: ZoneMap, places: Floats, reaches: Floats | float = _BESIDE_WALL
) -> Ints:
    """Return the index of the site of a relay at each place, or -1.

    Of several sites within `reaches` metres the nearest counts, and of equally near ones the cheapest.
    """
    sites = np.full(len(places), -1)
    if not scenario.sites or not len(places):
        return sites
    shapes = zone_map.site_shapes(scenario.sites, scenario.site_width)
    points = shapely.points(places)
    place, site = shapely.STRtree(shapes).query(points, "dwithin", reaches)
    gaps = np.maximum(shapely.distance(shapes[site], points[place]), _ON_SITE)
    costs = np.array(
        [scenario.mount_cost if each.mount_cost is None else each.mount_cost for each in scenario.sites]
    )
    best_last = np.lexsort((site, costs[site], gaps))[::-1]
    sites[place[best_last]] = site[best_last]
    return sites
