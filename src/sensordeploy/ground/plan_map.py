"""A finished deployment as shapes in metres, for drawing and export."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.overlap import lacking
from sensordeploy.ground.zone_map import ZoneMap, zone_map_of
from sensordeploy.model.changes import in_the_field
from sensordeploy.model.optics import resolution
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.numerics.masks import suits_by_name

Box = tuple[float, float, float, float]
"""A rectangle's left, bottom, right and top."""
_PAIRS_AT_ONCE = 1_000_000


def places_of(sensors: Sequence[PlannedSensor], zone_map: ZoneMap) -> Floats:
    """Return the places, in metres, of sensors that have a position."""
    return zone_map.to_metres(np.array([(each.x, each.y) for each in sensors], dtype=float).reshape(-1, 2))


def footprints_of(sensors: Sequence[PlannedSensor], zone_map: ZoneMap) -> Footprints:
    """Return the footprints, in metres, of sensors that have a position."""
    outlines = shapely.from_wkt(np.array([sensor.footprint for sensor in sensors], dtype=object))
    radii = np.array([sensor.radius for sensor in sensors], dtype=float)
    has_pixels = any(sensor.pixels for sensor in sensors)
    resolutions = (
        np.array([resolution(each.pixels, each.field_of_view) for each in sensors]) if has_pixels else None
    )
    return Footprints(places_of(sensors, zone_map), radii, zone_map.projected(outlines), resolutions)


class ZoneDemand(NamedTuple):
    """The rule by which the ground of some zones counts as covered."""

    zones: Ints
    suppliers: Flags
    """A flag, by need and sensor, where the sensor meets the need. Without `combine`, all needs are one."""
    redundancy: int
    """The number of sensors that must meet each need."""
    detail: float | None = None


class SensedPoints(NamedTuple):
    """The needs of some points, and the pairs of a sensor and a point that it senses."""

    wanted: Ints
    """The number of sensors that must meet each need, by point and need."""
    sensor: Ints
    point: Ints
    meets: Flags
    """A flag, by pair and need, where the pair's sensor meets that need of its point."""

    def covered(self) -> Flags:
        """Tell for each point whether the whole plan gives it all that it needs."""
        met = np.column_stack([np.bincount(self.point, each, len(self.wanted)) for each in self.meets.T])
        return np.asarray((met >= self.wanted).all(axis=1))


class PlanMap:
    """A deployment on its zone map. Only its scenario knows the obstacles."""

    def __init__(self, deployment: Deployment, scenario: Scenario | None = None) -> None:
        self.deployment = deployment
        self.zones = deployment.zones
        if scenario and scenario.surface:
            self.zone_map = zone_map_of(scenario)
        else:
            self.zone_map = ZoneMap(deployment.zones, deployment.crs, scenario.obstacles if scenario else ())
        self.sensors = [sensor for sensor in deployment.sensors if sensor.assigned]
        self.footprints = footprints_of(self.sensors, self.zone_map)
        self.centres, self.radii = self.footprints.centres, self.footprints.radii

    def extent(self, room: float = 0.25) -> Box:
        """Return a box round the zones and stations, grown for footprints by up to `room` times its size."""
        corners = np.vstack([shapely.total_bounds(self.zone_map.outlines).reshape(2, 2), self.centres])
        if self.deployment.radio:
            positions = [(each.x, each.y) for each in in_the_field(self.deployment).values()]
            positions += [(base.x, base.y) for base in self.deployment.bases]
            corners = np.vstack([corners, self.zone_map.to_metres(np.array(positions, float))])
        low, high = corners.min(axis=0), corners.max(axis=0)
        most = room * (high - low).max()
        reach = self.footprints.bounds()
        left, bottom = np.clip(reach[:, :2].min(axis=0, initial=np.inf), low - most, low).tolist()
        right, top = np.clip(reach[:, 2:].max(axis=0, initial=-np.inf), high, high + most).tolist()
        return left, bottom, right, top

    def demands(self) -> list[ZoneDemand]:
        """Return one rule for each set of zones that have the same needs, redundancy and detail."""
        alike: dict[tuple[tuple[str, ...], int, float | None], list[int]] = {}
        for index, zone in enumerate(self.zones):
            redundancy = zone.redundancy or self.deployment.redundancy or 1
            alike.setdefault((tuple(zone.needs), redundancy, zone.detail), []).append(index)
        return [
            ZoneDemand(np.array(zones), self._suppliers(needs), redundancy, detail)
            for (needs, redundancy, detail), zones in alike.items()
        ]

    def _suppliers(self, needs: tuple[str, ...]) -> Flags:
        """Tell, by requirement and sensor, whether the sensor meets it. Combined needs are met one by one."""
        requirements = [(need,) for need in needs] if self.deployment.combine else [needs]
        configurations, configuration_of = self._configurations
        meets = [
            [suits_by_name(enabled, requirement, combine=False) for enabled in configurations]
            for requirement in requirements
        ]
        return np.array(meets, dtype=bool)[:, configuration_of]

    @cached_property
    def _configurations(self) -> tuple[list[tuple[str, ...]], Ints]:
        """The distinct sets of enabled capabilities, and the index of each sensor's set."""
        index_of: dict[tuple[str, ...], int] = {}
        indices = [index_of.setdefault(tuple(sensor.enabled or ()), len(index_of)) for sensor in self.sensors]
        return list(index_of), np.array(indices, dtype=np.int64)

    def supply(self, points: Floats, zone_of: Ints) -> SensedPoints:
        """Pair points in those zones with the sensors that meet one of their needs.

        Standing sensors may lie thousands deep. Once they have met a need at a point, further sensors are
        left out there.
        """
        demands = self.demands()
        needs = max(len(each.suppliers) for each in demands)
        demand_of = np.zeros(len(points), np.int64)
        wanted = np.zeros((len(points), needs), np.int64)
        able = np.zeros((len(demands), len(self.sensors), needs), bool)
        for index, (zones, suppliers, redundancy, _) in enumerate(demands):
            theirs = np.isin(zone_of, zones)
            demand_of[theirs] = index
            wanted[theirs, : len(suppliers)] = redundancy
            able[index, :, : len(suppliers)] = suppliers.T

        details = np.array([demand.detail or 0.0 for demand in demands])[demand_of]
        missing = wanted.copy()
        pairs = []
        for batch in self._batches(len(points)):
            unmet = np.flatnonzero((missing > 0).any(axis=1))
            in_batch, in_unmet = self.footprints.take(batch).sensing(points[unmet])
            sensor, point = batch[in_batch], unmet[in_unmet]
            is_shown = self.footprints.shows(sensor, points[point], details[point])
            meets = able[demand_of[point], sensor] & is_shown[:, None]
            useful = (meets & (missing[point] > 0)).any(axis=1)
            pairs.append((sensor[useful], point[useful], meets[useful]))
            met = np.column_stack([np.bincount(point, meets_need, len(points)) for meets_need in meets.T])
            missing -= met.astype(int)
        return SensedPoints(wanted, *map(np.concatenate, zip(*pairs, strict=True)))

    def _batches(self, point_count: int) -> list[Ints]:
        """Split the standing sensors so that few pairs are held at once. The new ones join the last batch."""
        stands = np.array([bool(sensor.standing) for sensor in self.sensors], dtype=bool)
        layers = np.minimum(np.pi * self.radii[stands] ** 2 / self.zone_map.areas.sum(), 1).sum()
        count = 1 + int(layers * point_count / _PAIRS_AT_ONCE)
        *earlier, last = np.array_split(np.flatnonzero(stands), count)
        return [*earlier, np.union1d(last, np.flatnonzero(~stands))]

    @property
    def needs_several(self) -> bool:
        """Whether some ground counts only where more than one sensor senses it."""
        return any(each.redundancy * len(each.suppliers) > 1 for each in self.demands())

    def blind(self) -> Shapes:
        """Return each zone's ground that does not count, since too few sensors meet one of its needs."""
        return self._lacking(self.demands())

    def unsensed(self) -> Shapes:
        """Return the part of each zone's blind ground where no sensor meets any of its needs."""
        anyone = [
            each._replace(suppliers=np.array([each.suppliers.any(axis=0)]), redundancy=1)
            for each in self.demands()
        ]
        return self._lacking(anyone)

    def _lacking(self, demands: Sequence[ZoneDemand]) -> Shapes:
        shown = {
            detail: self.footprints.showing(detail).shapes() for detail in {each.detail for each in demands}
        }
        is_incomplete = np.array([zone.covered_area < zone.area for zone in self.zones])
        gaps = np.full(len(self.zones), shapely.Polygon())
        for rule in demands:
            zones = rule.zones[is_incomplete[rule.zones]]
            if len(zones):
                layers = [shown[rule.detail][suppliers] for suppliers in rule.suppliers]
                gaps[zones] = lacking(self.zone_map.shapes[zones], layers, rule.redundancy)
        return gaps
