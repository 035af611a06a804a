"""A scenario as arrays, and a formation of its sensors."""

from dataclasses import dataclass

import numpy as np
import shapely

from sensordeploy.deployment.scenario import Scenario, stock
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, masks

UNUSED = -1


class Task:
    def __init__(self, scenario: Scenario, zone_map: ZoneMap) -> None:
        names = sorted({name for zone in scenario.zones for name in zone.needs})
        self.shapes = zone_map.shapes
        self.areas = zone_map.areas
        self.needs = masks(names, (zone.needs for zone in scenario.zones))
        self.priority: Floats = np.array([zone.priority for zone in scenario.zones])
        bounds = shapely.bounds(self.shapes)
        self.widths: Floats = np.hypot(*(bounds[:, 2:] - bounds[:, :2]).T)
        """No two points of the zone are further apart."""
        self.margin = 0.02 if scenario.crs else 1e-6
        """Metres. This near a border, rounding may decide on which side a point lies."""

        sensors = stock(scenario)
        self.capabilities = masks(names, (sensor.capabilities for sensor in sensors))
        self.radii: Floats = np.array([sensor.radius for sensor in sensors], dtype=float)
        self.stands: Flags = np.array([sensor.x is not None for sensor in sensors], dtype=bool)
        self.sites: Floats = np.zeros((len(sensors), 2))
        """Of those that stand."""
        given = [(sensor.x, sensor.y) for sensor in sensors if sensor.x is not None]
        self.sites[self.stands] = zone_map.to_metres(np.array(given, dtype=float).reshape(-1, 2))
        self.stands_in = self._zones_stood_in()
        """The zones that each standing sensor reaches and suits, nearest first."""

    def _zones_stood_in(self) -> dict[int, list[int]]:
        standing = np.flatnonzero(self.stands)
        zones: dict[int, list[int]] = {sensor: [] for sensor in standing.tolist()}
        shapely.prepare(self.shapes)
        points = shapely.points(self.sites[standing])
        zone, place = shapely.STRtree(points).query(self.shapes, "dwithin", self.radii.max(initial=0))
        gap = shapely.distance(self.shapes[zone], points[place])
        order = gap.argsort(kind="stable")
        zone, place, gap = zone[order], place[order], gap[order]
        suits = includes(self.capabilities[standing[place]], self.needs[zone])
        suits &= gap < self.radii[standing[place]]
        for sensor, each in zip(standing[place[suits]].tolist(), zone[suits].tolist(), strict=True):
            zones[sensor].append(each)
        return zones


@dataclass
class Formation:
    """Where each sensor stands. Every zone that is served has one anchor, which must stay in it."""

    zone: Ints
    """UNUSED, or the zone whose needs it enables. Only an anchor is bound to that very zone."""
    centres: Floats
    anchored: Flags

    @classmethod
    def empty(cls, task: Task) -> "Formation":
        return cls(np.full(len(task.radii), UNUSED), task.sites.copy(), np.zeros(len(task.radii), dtype=bool))

    @property
    def used(self) -> Ints:
        return np.flatnonzero(self.zone != UNUSED)

    def copy(self) -> "Formation":
        return Formation(self.zone.copy(), self.centres.copy(), self.anchored.copy())
