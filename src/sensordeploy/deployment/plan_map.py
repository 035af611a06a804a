"""A finished deployment as shapes in metres, for drawing and export."""

from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.numerics.arrays import Shapes


def footprints_of(sensors: Sequence[PlannedSensor], zone_map: ZoneMap) -> Footprints:
    """Of sensors that have a position, in metres."""
    places = np.array([(sensor.x, sensor.y) for sensor in sensors], dtype=float).reshape(-1, 2)
    outlines = shapely.from_wkt(np.array([sensor.footprint for sensor in sensors], dtype=object))
    radii = np.array([sensor.radius for sensor in sensors], dtype=float)
    return Footprints(zone_map.to_metres(places), radii, zone_map.projected(outlines))


class PlanMap:
    """A deployment on its zone map. Only its scenario knows the obstacles."""

    def __init__(self, deployment: Deployment, scenario: Scenario | None = None) -> None:
        self.zones = deployment.zones
        self.zone_map = ZoneMap(deployment.zones, deployment.crs, scenario.obstacles if scenario else ())
        self.sensors = [sensor for sensor in deployment.sensors if sensor.assigned]
        self.footprints = footprints_of(self.sensors, self.zone_map)
        self.centres, self.radii = self.footprints.centres, self.footprints.radii

    def extent(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top of the zones, with room for the discs that reach a little beyond."""
        left, bottom, right, top = shapely.total_bounds(self.zone_map.shapes)
        most = max(right - left, top - bottom) / 4
        low = np.min(self.centres - self.radii[:, None], axis=0, initial=np.inf)
        high = np.max(self.centres + self.radii[:, None], axis=0, initial=-np.inf)
        left, bottom = np.clip(low, (left - most, bottom - most), (left, bottom)).tolist()
        right, top = np.clip(high, (right, top), (right + most, top + most)).tolist()
        return left, bottom, right, top

    def blind(self) -> Shapes:
        """For each zone, the ground that no sensor with its needs enabled can reach."""
        discs = self.footprints.shapes()
        tree = shapely.STRtree(discs)
        enabled = [set(sensor.enabled or ()) for sensor in self.sensors]
        blind = np.full(len(self.zones), shapely.Polygon())
        for place, (zone, shape) in enumerate(zip(self.zones, self.zone_map.shapes, strict=True)):
            if zone.covered_area < zone.area:
                near = [each for each in tree.query(shape).tolist() if enabled[each].issuperset(zone.needs)]
                blind[place] = shapely.difference(shape, shapely.union_all(discs[near]))
        return blind
