"""A finished deployment as shapes in metres, for drawing and export."""

import numpy as np
import shapely

from sensordeploy.deployment.plan import Deployment
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Shapes


class PlanMap:
    def __init__(self, deployment: Deployment) -> None:
        self.zones = deployment.zones
        self.zone_map = ZoneMap(deployment.zones, deployment.crs)
        self.sensors = [sensor for sensor in deployment.sensors if sensor.assigned]
        places = np.array([(sensor.x, sensor.y) for sensor in self.sensors], dtype=float).reshape(-1, 2)
        self.centres: Floats = self.zone_map.to_metres(places)
        self.radii: Floats = np.array([sensor.radius for sensor in self.sensors], dtype=float)

    def extent(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top of the zones, with room for the discs that reach a little beyond."""
        left, bottom, right, top = shapely.total_bounds(self.zone_map.shapes)
        most = max(right - left, top - bottom) / 4
        low = np.min(self.centres - self.radii[:, None], axis=0, initial=np.inf)
        high = np.max(self.centres + self.radii[:, None], axis=0, initial=-np.inf)
        left, bottom = np.clip(low, (left - most, bottom - most), (left, bottom)).tolist()
        right, top = np.clip(high, (right, top), (right + most, top + most)).tolist()
        return left, bottom, right, top

    def discs(self) -> Shapes:
        quarter = 32 if len(self.sensors) <= 2000 else 8
        return shapely.buffer(shapely.points(self.centres), self.radii, quad_segs=quarter)  # type: ignore[no-any-return]

    def blind(self) -> Shapes:
        """For each zone, the ground that no sensor with its needs enabled can reach."""
        discs = self.discs()
        tree = shapely.STRtree(discs)
        enabled = [set(sensor.enabled or ()) for sensor in self.sensors]
        blind = np.full(len(self.zones), shapely.Polygon())
        for place, (zone, shape) in enumerate(zip(self.zones, self.zone_map.shapes, strict=True)):
            if zone.covered_area < zone.area:
                near = [each for each in tree.query(shape).tolist() if enabled[each].issuperset(zone.needs)]
                blind[place] = shapely.difference(shape, shapely.union_all(discs[near]))
        return blind
