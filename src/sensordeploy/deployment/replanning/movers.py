"""Which sensors to take up, when only a few may move."""

from collections.abc import Collection

import numpy as np
import shapely
from scipy.sparse import csr_array

from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, masks

_SAMPLES = 100_000
_SAMPLES_EACH = 10, 400
"""The fewest and the most sample points for one sensor."""
_TARGET_WEIGHT = 1e6
"""Ground that a zone's target cannot spare counts so many times over, since targets come first."""
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Movers:
    """Estimates, from sample points in each footprint, what a plan loses without each of its sensors."""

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
        """Those whose ground is best covered by others, among those that could help the `hurt` zones."""
        able, (owner, zone, worth, sensed) = self._able(hurt), self._samples()
        spare = sensed.sum(axis=0) - np.array(self._goal.redundancy)[zone]
        chosen = []
        for _ in range(min(count, able.sum())):
            loss = np.bincount(owner, worth * (spare == 0), len(able))
            chosen.append(int(np.where(able, loss, np.inf).argmin()))
            able[chosen[-1]] = False
            spare[sensed[[chosen[-1]]].indices] -= 1
        return [self._sensors[each].id for each in chosen]

    def nearest(self, count: int, hurt: Flags, gaps: Floats) -> list[str]:
        """Those that stand closest to the gaps, for their size, and could close ranks."""
        able = np.flatnonzero(self._able(hurt))
        if not len(gaps) or not len(able):
            return []
        tree, places = shapely.STRtree(shapely.points(gaps)), shapely.points(self._footprints.centres[able])
        distance = tree.query_nearest(places, return_distance=True, all_matches=False)[1]
        order = (distance / self._footprints.radii[able]).argsort(kind="stable")
        return [self._sensors[each].id for each in able[order[:count]]]

    def _able(self, hurt: Flags) -> Flags:
        suits = self._serves(self._capabilities[:, None], np.unique(self._needs[hurt]))
        return np.asarray(self._movable & suits.any(axis=1))

    def _serves(self, enabled: Ints, needs: Ints) -> Flags:
        return enabled & needs != 0 if self._goal.combine else includes(enabled, needs)

    def _samples(self) -> tuple[Ints, Ints, Floats, csr_array]:
        """Each sample's sensor, zone and worth, and for each sensor the samples that it serves.

        A sample is worth its zone's weight and not its area, so that losses are shares of a sensor's disc.
        """
        footprints = self._footprints
        each = int(np.clip(_SAMPLES // len(footprints), *_SAMPLES_EACH))
        turns = np.arange(each) + 0.5
        spiral = np.sqrt(turns / each) * np.exp(1j * _GOLDEN_ANGLE * turns)
        owner = np.repeat(np.arange(len(footprints)), each)
        offsets = np.tile(np.column_stack([spiral.real, spiral.imag]), (len(footprints), 1))
        points = footprints.centres[owner] + footprints.radii[owner, None] * offsets
        if self._goal.kind == "fairest" or any(self._goal.zone_targets):
            # Here a gate matters, though it may be small enough to lie between the samples.
            middles = shapely.get_coordinates(shapely.point_on_surface(self._zone_map.shapes))
            watcher, middle = footprints.sensing(middles)
            owner = np.concatenate([owner, watcher])
            points = np.concatenate([points, middles[middle]])

        zone, point = shapely.STRtree(shapely.points(points)).query(self._zone_map.shapes, "intersects")
        owner, points = owner[point], points[point]
        own = self._serves(self._enabled[owner], self._needs[zone]) & footprints.within_outline(owner, points)
        owner, zone, points = owner[own], zone[own], points[own]

        sensor, sample = footprints.sensing(points)
        serves = self._serves(self._enabled[sensor], self._needs[zone[sample]])
        pairs = np.ones(serves.sum(), dtype=np.int64), (sensor[serves], sample[serves])
        worth = self._weights()[zone]
        return owner, zone, worth, csr_array(pairs, shape=(len(footprints), len(owner)))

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
