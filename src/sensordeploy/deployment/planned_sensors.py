"""A solution's posts as the sensors of a deployment: named, and in the caller's coordinates."""

import math
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np
import shapely

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.solution import Post, Solution
from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.geometry.outline import repaired
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.features import Site
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario, sensor_ids, site_ids, stock, zone_ids
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.records import assemble

_ECHOED = [
    field
    for field in declared(Sensor).values()
    if field.revision > 1 and field.name in declared(PlannedSensor)
]
"""The newer fields of a sensor, which a plan repeats only where they differ from their defaults."""
_ECHOED_DEFAULTS = tuple(field.default for field in _ECHOED)
_echoed = attrgetter(*(field.name for field in _ECHOED))
_MOST_OWN_KINDS = 5000
"""The largest stock whose plan names a kind that only repeats its sensor's id. Omitting it saves time."""
_SAME_PLACE = 1e-3
"""Points that lie within this many metres are one place."""
_FOOTPRINT_STEPS = 20_000
"""A footprint's corners are written finely enough to divide its radius into this many steps."""


def planned_sensors(
    scenario: Scenario, zone_map: ZoneMap, solution: Solution, layout: str
) -> tuple[PlannedSensor, ...]:
    """Return every sensor of the stock, used or not, in input order."""
    names = sensor_ids(scenario)
    zones = zone_ids(scenario)
    sites = site_ids(scenario)
    metres = np.array([(post.x, post.y) for post in solution.posts.values()]).reshape(-1, 2)
    places = dict(zip(solution.posts, zone_map.from_metres(metres).tolist(), strict=True))

    def posted(sensor: Sensor, post: Post, place: list[float]) -> dict[str, Any]:
        x, y = place if sensor.x is None else (sensor.x, sensor.y)
        enabled = post.enabled or scenario.zones[post.zone].needs
        if scenario.combine:
            enabled = tuple(name for name in enabled if name in sensor.capabilities)
        values = {"assigned": True, "zone": zones[post.zone], "x": x, "y": y, "enabled": enabled}
        if layout == "siting":
            values |= _sited(sensor, post, zone_map)
        if post.site is not None:
            site = scenario.sites[post.site]
            values["site"] = sites[post.site]
            if sensor.x is None and _is_at(site, post, zone_map):
                values |= {"x": site.x, "y": site.y}
        return values

    has_few_entries = len(scenario.sensors) <= _MOST_OWN_KINDS
    planned = []
    for index, (name, sensor) in enumerate(zip(names, stock(scenario), strict=True)):
        values = _given(name, sensor, layout)
        if sensor.count > 1 or has_few_entries:
            values["kind"] = sensor.id
        if index in places:
            values |= posted(sensor, solution.posts[index], places[index])
        planned.append(assemble(PlannedSensor, values))
    return tuple(planned)


def with_kinds(plan: Deployment, before: Deployment, arrivals: Sequence[Sensor] = ()) -> Deployment:
    """Give a replanned or edited plan's sensors their kinds, which its scenario no longer holds."""
    kinds = {sensor.id: sensor.kind for sensor in before.sensors}
    for entry in arrivals:
        if entry.id and entry.count > 1:
            kinds |= {f"{entry.id}-{number}": entry.id for number in range(1, entry.count + 1)}
    sensors = tuple(replace(sensor, kind=kinds.get(sensor.id, sensor.id)) for sensor in plan.sensors)
    return replace(plan, sensors=sensors)


def _is_at(site: Site, post: Post, zone_map: ZoneMap) -> bool:
    """Tell whether the post is at a point site, and not merely within its width or beside its wall."""
    if site.x is None:
        return False
    (place,) = zone_map.to_metres(np.array([[site.x, site.y]]))
    return math.dist(place, (post.x, post.y)) < _SAME_PLACE


def as_given(name: str, sensor: Sensor) -> PlannedSensor:
    """Describe a sensor that a plan does not use."""
    return PlannedSensor(**_given(name, sensor, "cover"))


def _given(name: str, sensor: Sensor, layout: str) -> dict[str, Any]:
    """Return the fields that hold whether or not the sensor is used."""
    radius = power_of_two_below(sensor.radius) if layout == "grid" else sensor.radius
    values: dict[str, Any] = {"id": name, "capabilities": sensor.capabilities, "radius": radius}
    if _echoed(sensor) != _ECHOED_DEFAULTS:
        values |= {
            field.name: getattr(sensor, field.name)
            for field in _ECHOED
            if getattr(sensor, field.name) != field.default
        }
    if sensor.x is not None:
        values |= {"x": sensor.x, "y": sensor.y, "standing": None if sensor.pinned else True}
    return values


def _sited(sensor: Sensor, post: Post, zone_map: ZoneMap) -> dict[str, Any]:
    """Return the fields that only the siting layout reports."""
    return {
        "height": sensor.height,
        "field_of_view": sensor.field_of_view,
        "heading": post.heading if sensor.heading is None else sensor.heading,
        "tilt": post.tilt if sensor.tilt is None else sensor.tilt,
        "ground_height": post.ground_height,
        "footprint": None if post.footprint is None else _written(post.footprint, sensor.radius, zone_map),
    }


def _written(footprint: shapely.Geometry, radius: float, zone_map: ZoneMap) -> str:
    """Write a footprint as valid WKT in the caller's coordinates, with no more digits than it needs."""
    unit = metres_per_unit(zone_map.crs) or METRES_PER_DEGREE
    decimals = max(0, math.ceil(math.log10(_FOOTPRINT_STEPS * unit / radius)))
    shape = shapely.transform(footprint, lambda points: zone_map.from_metres(points).round(decimals))
    if not shape.is_valid:
        # Plain rounding made edges cross, so snap to the grid in the slower way that keeps the topology.
        shape = shapely.transform(footprint, zone_map.from_metres)
        shape = shapely.set_precision(shape if shape.is_valid else repaired(shape), 10.0**-decimals)
    return "POLYGON EMPTY" if shape.is_empty else str(shapely.to_wkt(shape, rounding_precision=decimals))
