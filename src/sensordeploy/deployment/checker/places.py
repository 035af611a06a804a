"""Rules on where sensors stand."""

from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.scenario import site_ids
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_FEW_SQUARES = 32
"""In a zone of up to so many, every pair is compared. A larger one is worth an index."""
_WALL_METRES = 2
"""A sensor so far inside an obstacle looks out from its wall."""
_OVERREACH = 1.02
"""A footprint's polygon may stand a little proud of the circle."""


def _squares_fit(case: Case) -> Iterator[str]:
    if case.plan.layout != "grid":
        return
    centres, half = case.footprints.centres, case.footprints.radii[:, None] - case.slack
    low, high, bounds = centres - half, centres + half, shapely.bounds(case.zone_map.shapes)[case.zone]
    yield from (f"squares overlap in zone {case.plan.zones[z].id}" for z in _crowded(case.zone, low, high))
    inside = ((low >= bounds[:, :2]) & (high <= bounds[:, 2:])).all(axis=1)
    yield from _blamed(case, ~inside, "is outside its zone")


def _crowded(zone: Ints, low: Floats, high: Floats) -> Iterator[int]:
    order = zone.argsort()
    zone, low, high = zone[order], low[order], high[order]
    counts = np.bincount(zone)
    one = np.flatnonzero(counts[zone] <= _FEW_SQUARES)
    for step in range(1, _FEW_SQUARES):
        one = one[one + step < len(zone)]
        one = one[zone[one] == zone[one + step]]
        yield from zone[one[((low[one] <= high[one + step]) & (low[one + step] <= high[one])).all(axis=1)]]
    for each in np.flatnonzero(counts > _FEW_SQUARES).tolist():
        own = slice(*np.searchsorted(zone, (each, each + 1)))
        squares = shapely.box(*low[own].T, *high[own].T)
        if shapely.STRtree(squares).query(squares).shape[1] > len(squares):
            yield each


def _in_their_zones(case: Case) -> Iterator[str]:
    """One that already stands need only reach its zone."""
    if case.plan.layout == "cover":
        shapely.prepare(case.zone_map.shapes)
        reach = np.where(case.is_put, 0, case.footprints.radii) + case.slack
        near = shapely.dwithin(case.zone_map.shapes[case.zone], _points(case), reach)
        yield from _blamed(case, ~near, "is outside its zone")


def _on_permitted_ground(case: Case) -> Iterator[str]:
    if case.plan.layout != "siting":
        return
    zone_map, points = case.zone_map, _points(case)
    if case.scenario.sites:
        sites = dict(zip(site_ids(case.scenario), zone_map.shapes_of(case.scenario.sites), strict=True))
        own = np.array([sites.get(str(sensor.site)) for sensor in case.assigned], dtype=object)
        yield from _blamed(
            case, case.is_put & ~shapely.dwithin(own, points, case.slack), "is not on its site"
        )
    else:
        in_the_open = np.zeros(len(points), dtype=bool)
        in_the_open[shapely.STRtree(points).query(zone_map.shapes, "dwithin", case.slack)[1]] = True
        yield from _blamed(case, case.is_put & ~in_the_open, "is outside the zones, or inside an obstacle")
    areas = zone_map.shapes_of(case.scenario.keep_out)
    area, sensor = shapely.STRtree(points).query(areas, "contains")
    barred = np.zeros(len(points), dtype=bool)
    barred[sensor[shapely.distance(shapely.boundary(areas[area]), points[sensor]) > case.slack]] = True
    yield from _blamed(case, case.is_put & barred, "is in a keep-out area")


def _spaced(case: Case) -> Iterator[str]:
    least = case.scenario.spacing - 2 * case.slack
    if least > 0:
        places = [(sensor.x, sensor.y) for sensor in case.plan.sensors if sensor.x is not None]
        everyone = shapely.points(case.zone_map.to_metres(np.array(places, dtype=float).reshape(-1, 2)))
        sensor, _ = shapely.STRtree(everyone).query(_points(case), "dwithin", least)
        crowded = np.bincount(sensor, minlength=len(case.assigned)) > 1
        yield from _blamed(case, case.is_put & crowded, "is nearer to another than the spacing")


def _footprints_within_reach(case: Case) -> Iterator[str]:
    footprints = case.footprints
    corners, sensor = shapely.get_coordinates(footprints.outlines, return_index=True)
    reach = _OVERREACH * footprints.radii[sensor] + _WALL_METRES + case.slack
    beyond = sensor[np.hypot(*(corners - footprints.centres[sensor]).T) > reach]
    yield from (f"the footprint of sensor {case.assigned[each].id} goes beyond its radius" for each in beyond)


def _points(case: Case) -> Shapes:
    return np.asarray(shapely.points(case.footprints.centres))


def _blamed(case: Case, guilty: Flags, fault: str) -> Iterator[str]:
    return (f"sensor {case.assigned[each].id} {fault}" for each in np.flatnonzero(guilty))


RULES = (_squares_fit, _in_their_zones, _on_permitted_ground, _spaced, _footprints_within_reach)
