"""The mounts that sensors need, and what they cost. Sensors at one place share one mount."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.scenario import Scenario, site_ids
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

PIN_ON_SITE_METRES = 0.05
"""A pinned sensor this near to a site is on it, so that coordinates may be rounded as the tables do."""
_SAME_PLACE = 1e-3
"""A place within this many metres of a sensor or a site is at that sensor, or on that site."""
_BESIDE_WALL = 1.0
"""A sensor whose site is on a wall stands beside that wall, within this many metres."""


def has_mount_costs(scenario: Scenario) -> bool:
    """Tell whether any place costs something to use."""
    return bool(scenario.mount_cost) or any(site.mount_cost for site in scenario.sites)


class UsedMounts(NamedTuple):
    """The mounts of some sensors."""

    mount: Ints
    """The index of each sensor's mount."""
    cost: Floats
    """The cost of each mount."""


class MountPrices:
    """The price of a mount at any place. It is 0 at the `free` places, which are in metres."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, free: Floats) -> None:
        sites = scenario.sites
        self._free = shapely.STRtree(shapely.points(free))
        self._sites = shapely.STRtree(zone_map.site_shapes(sites, scenario.site_width))
        own_costs = [scenario.mount_cost if site.mount_cost is None else site.mount_cost for site in sites]
        self._costs = np.array([*own_costs, scenario.mount_cost])
        """The cost on each site, and last that off the sites."""
        self._poles = np.full((len(sites) + 1, 2), np.nan)
        """The place of each site that is one point. Both sides of a wall there share one mount."""
        points = np.flatnonzero(shapely.get_type_id(self._sites.geometries) == shapely.GeometryType.POINT)
        self._poles[points] = shapely.get_coordinates(self._sites.geometries[points])

    def mounts(self, places: Floats, sites: Ints) -> UsedMounts:
        """Return the mounts of sensors at those places and on those sites. A site of -1 is not known."""
        sites = self._found(places, sites)
        places = np.where(np.isnan(self._poles[sites]), places, self._poles[sites])
        rows = np.column_stack([places, self._costs[sites]])
        order = np.lexsort(rows.T)
        is_first = np.diff(rows[order], axis=0, prepend=np.nan).any(axis=1)
        mount = np.empty(len(rows), np.int64)
        mount[order] = is_first.cumsum() - 1
        distinct = rows[order[is_first]]
        costs = distinct[:, 2].copy()
        if len(self._free):
            at_free_place, _ = self._free.query(shapely.points(distinct[:, :2]), "dwithin", _SAME_PLACE)
            costs[at_free_place] = 0
        return UsedMounts(mount, costs)

    def least_near(self, shapes: Shapes, distance: float) -> Floats:
        """Return, for each shape, the least that a mount within the distance of it costs."""
        least = np.full(len(shapes), self._costs.max())
        shape, site = self._sites.query(shapes, "dwithin", distance + _BESIDE_WALL)
        np.minimum.at(least, shape, self._costs[site])
        near_free_place, _ = self._free.query(shapes, "dwithin", distance + _BESIDE_WALL)
        least[near_free_place] = 0
        return least

    def _found(self, places: Floats, sites: Ints) -> Ints:
        """Fill in the sites that are not known with the cheapest that holds the place, if any does."""
        if not len(self._sites):
            return sites
        unknown = np.flatnonzero(sites < 0)
        place, site = self._sites.query(shapely.points(places[unknown]), "dwithin", _SAME_PLACE)
        dearest_first = np.argsort(-self._costs[site], kind="stable")
        found = sites.copy()
        found[unknown[place[dearest_first]]] = site[dearest_first]
        return found


def planned_mounts(scenario: Scenario, zone_map: ZoneMap, sensors: Sequence[PlannedSensor]) -> UsedMounts:
    """Return the mounts of a plan's assigned sensors. Any standing sensor's place is free, used or not."""

    def places_of(chosen: Sequence[PlannedSensor]) -> Floats:
        return zone_map.to_metres(np.array([(each.x, each.y) for each in chosen], float).reshape(-1, 2))

    assigned = [sensor for sensor in sensors if sensor.assigned]
    index_of: dict[str | None, int] = {name: index for index, name in enumerate(site_ids(scenario))}
    sites = np.array([index_of.get(sensor.site, -1) for sensor in assigned], np.int64)
    prices = MountPrices(scenario, zone_map, places_of([sensor for sensor in sensors if sensor.standing]))
    return prices.mounts(places_of(assigned), sites)


def paid_mounts(scenario: Scenario, zone_map: ZoneMap, sensors: Sequence[PlannedSensor]) -> list[float]:
    """Return the cost of each mount for which a plan pays."""
    if not has_mount_costs(scenario):
        return []
    return [cost for cost in planned_mounts(scenario, zone_map, sensors).cost.tolist() if cost]
