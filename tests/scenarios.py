"""Small scenarios, and an independent measure of plans, for tests in any folder."""

import numpy as np
import shapely

from sensordeploy import Scenario, Sensor, Zone


def box(needs, x=0, y=0, width=64, height=None, **more):
    return Zone(needs, x_min=x, y_min=y, x_max=x + width, y_max=y + (height or width), **more)


def one_sensor(name="mic", **options):
    return Scenario([box("A", id="bridge")], [Sensor("A", 32, id=name)], **options)


def placed(deployment):
    return [sensor for sensor in deployment.sensors if sensor.assigned]


def shape_of(zone):
    if zone.outline:
        return shapely.from_wkt(zone.outline)
    return shapely.box(zone.x_min, zone.y_min, zone.x_max, zone.y_max)


def covered_by_shapely(zones, sensors):
    """Square metres of each zone of a flat map, within about a millionth of a disc."""
    discs = np.array([shapely.Point(each.x, each.y).buffer(each.radius, quad_segs=512) for each in sensors])
    serving = ([set(zone.needs) <= set(each.enabled) for each in sensors] for zone in zones)
    return [
        shape_of(zone).intersection(shapely.union_all(discs[np.array(serves, dtype=bool)])).area
        for zone, serves in zip(zones, serving, strict=True)
    ]
