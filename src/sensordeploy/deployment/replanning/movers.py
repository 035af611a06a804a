"""Which sensors to take up, when only a few may move."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array

from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import masks, suits

_SAMPLES = 100_000
_FEWEST_SAMPLES_EACH = 10
_MOST_SAMPLES_EACH = 400
_TARGET_WEIGHT = 1e6
"""The extra weight of ground that a zone's target cannot spare, since targets come first."""
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class _FootprintSamples(NamedTuple):
    """Points in the sensors' footprints. A point is a sample once for each zone in which it lies."""

    owner: Ints
    """The sensor in whose footprint each sample was drawn."""
    zone: Ints
    worth: Floats
    """The weight of each sample's zone. Area plays no part, so losses are shares of a sensor's disc."""
    sensed: csr_array
    """A matrix of sensors by samples, with 1 where the sensor serves the sample."""


class Movers:
    """An estimate, from sample points in each footprint, of what a plan loses without each of its sensors."""

    def __init__(self, plan: Deployment, zone_map: ZoneMap, goal: Goal, movable: Collection[str]) -> None:
        self._plan = plan
        self._zone_map = zone_map
        self._goal = goal
        self._sensors = [sensor for sensor in plan.sensors if sensor.assigned]
        self._footprints = footprints_of(self._sensors, zone_map)
        names = sorted({name for zone in plan.zones for name in zone.needs})
        self._needs = masks(names, (zone.needs for zone in plan.zones))
        self._enabled = masks(names, (sensor.enabled or () for sensor in self._sensors))
        self._capabilities = masks(names, (sensor.capabilities for sensor in self._sensors))
        self._movable = np.array([sensor.id in movable for sensor in self._sensors], dtype=bool)

    def least_missed(self, count: int, hurt: Flags) -> list[str]:
        """Pick the sensors whose ground is best covered by others, among those that suit the `hurt` zones."""
        able = self._able_to_help(hurt)
        samples = self._samples()
        spare = samples.sensed.sum(axis=0) - np.array(self._goal.redundancy)[samples.zone]
        chosen = []
        for _ in range(min(count, able.sum())):
            loss = np.bincount(samples.owner, samples.worth * (spare == 0), len(able))
            sensor = int(np.where(able, loss, np.inf).argmin())
            chosen.append(sensor)
            able[sensor] = False
            spare[samples.sensed[[sensor]].indices] -= 1
        return [self._sensors[sensor].id for sensor in chosen]

    def nearest(self, count: int, hurt: Flags, gaps: Floats) -> list[str]:
        """Pick the sensors that stand closest to the gaps, for their size, and so could close ranks."""
        able = np.flatnonzero(self._able_to_help(hurt))
        if not len(gaps) or not len(able):
            return []
        tree = shapely.STRtree(shapely.points(gaps))
        places = shapely.points(self._footprints.centres[able])
        _, distances = tree.query_nearest(places, return_distance=True, all_matches=False)
        order = (distances / self._footprints.radii[able]).argsort(kind="stable")
        return [self._sensors[sensor].id for sensor in able[order[:count]]]

    def _able_to_help(self, hurt: Flags) -> Flags:
        """Tell which sensors may move and suit some hurt zone."""
        suited = self._suits(self._capabilities[:, None], np.unique(self._needs[hurt]))
        return np.asarray(self._movable & suited.any(axis=1))

    def _suits(self, enabled: Ints, needs: Ints) -> Flags:
        return suits(enabled, needs, combine=self._goal.combine)

    def _samples(self) -> _FootprintSamples:
        """Keep the points that their own sensor serves, and find which other sensors serve them too."""
        footprints = self._footprints
        owner, points = self._points_in_discs()
        tree = shapely.STRtree(shapely.points(points))
        zone, in_zone = tree.query(self._zone_map.shapes, "intersects")
        owner = owner[in_zone]
        points = points[in_zone]

        is_served = self._suits(self._enabled[owner], self._needs[zone])
        is_served &= footprints.within_outline(owner, points)
        owner = owner[is_served]
        zone = zone[is_served]
        points = points[is_served]

        sensor, sample = footprints.sensing(points)
        serves = self._suits(self._enabled[sensor], self._needs[zone[sample]])
        ones = np.ones(serves.sum(), dtype=np.int64)
        sensed = csr_array((ones, (sensor[serves], sample[serves])), shape=(len(footprints), len(owner)))
        return _FootprintSamples(owner, zone, self._weights()[zone], sensed)

    def _points_in_discs(self) -> tuple[Ints, Floats]:
        """Spread points evenly over each disc on a spiral. Return their sensors and their places."""
        footprints = self._footprints
        per_sensor = int(np.clip(_SAMPLES // len(footprints), _FEWEST_SAMPLES_EACH, _MOST_SAMPLES_EACH))
        turns = np.arange(per_sensor) + 0.5
        spiral = np.sqrt(turns / per_sensor) * np.exp(1j * _GOLDEN_ANGLE * turns)
        owner = np.repeat(np.arange(len(footprints)), per_sensor)
        offsets = np.tile(np.column_stack([spiral.real, spiral.imag]), (len(footprints), 1))
        points = footprints.centres[owner] + footprints.radii[owner, None] * offsets
        if self._goal.kind == "fairest" or any(self._goal.zone_targets):
            # Here a gate matters, though it may be small enough to lie between the samples.
            middles = shapely.get_coordinates(shapely.point_on_surface(self._zone_map.shapes))
            watcher, middle = footprints.sensing(middles)
            owner = np.concatenate([owner, watcher])
            points = np.concatenate([points, middles[middle]])
        return owner, points

    def _weights(self) -> Floats:
        """Return what a square metre of each zone is worth under the goal."""
        zones = self._plan.zones
        areas = np.array([zone.area for zone in zones])
        if self._goal.kind == "fairest":
            weights = np.divide(1, areas, out=np.zeros_like(areas), where=areas > 0)
        else:
            weights = np.array([zone.priority for zone in zones])
        wanted = areas * self._goal.zone_targets
        surplus = np.array([zone.covered_area for zone in zones]) - wanted
        disc = np.pi * np.median(self._footprints.radii) ** 2
        is_needed = (wanted > 0) & (surplus < disc)
        return np.asarray(np.where(is_needed, _TARGET_WEIGHT * weights, weights), dtype=float)
