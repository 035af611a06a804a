"""Rules on where sensors stand."""

from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.model.scenario import site_ids
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_FEW_SQUARES = 32
"""In a zone of up to so many, every pair is compared. A larger one is worth an index."""
_WALL_METRES = 2
"""A sensor so far inside an obstacle looks out from its wall."""
_BESIDE_WALL_METRES, _OFF_SITE_METRES = 0.1, 1.1
"""A sensor whose site is on a thin wall stands beside that, and in a sharp corner some way from the site."""
_OVERREACH = 1.02
"""A footprint's polygon may stand a little proud of the circle."""
_STAND_OFF_ROUNDING = 1.01
"""GEOS smooths an outline by up to a hundredth of the distance before it widens it."""
_SLOPE_METRES = 0.1
_SLOPE_ROUNDING = 0.01


def _squares_fit(case: Case) -> Iterator[str]:
    if case.plan.layout != "grid":
        return
    centres = case.footprints.centres
    half = case.footprints.radii[:, None] - case.slack
    low, high = centres - half, centres + half
    bounds = shapely.bounds(case.zone_map.shapes)[case.zone]
    yield from (
        f"the grid's squares overlap in zone {case.plan.zones[z].id}" for z in _crowded(case.zone, low, high)
    )
    inside = ((low >= bounds[:, :2]) & (high <= bounds[:, 2:])).all(axis=1)
    yield from _blamed(case, ~inside, "has its square on the grid partly outside its zone")


def _crowded(zone: Ints, low: Floats, high: Floats) -> Iterator[int]:
    """Yield the zones in which two squares overlap. `low` and `high` are the squares' corners."""
    order = zone.argsort()
    zone, low, high = zone[order], low[order], high[order]
    counts = np.bincount(zone)
    one = np.flatnonzero(counts[zone] <= _FEW_SQUARES)
    for step in range(1, _FEW_SQUARES):
        one = one[one + step < len(zone)]
        one = one[zone[one] == zone[one + step]]
        other = one + step
        overlaps = ((low[one] <= high[other]) & (low[other] <= high[one])).all(axis=1)
        yield from zone[one[overlaps]]
    for index in np.flatnonzero(counts > _FEW_SQUARES).tolist():
        own = slice(*np.searchsorted(zone, (index, index + 1)))
        squares = shapely.box(*low[own].T, *high[own].T)
        if shapely.STRtree(squares).query(squares).shape[1] > len(squares):
            yield index


def _in_their_zones(case: Case) -> Iterator[str]:
    """Require a new sensor to be in its zone, and a standing one to reach it."""
    if case.plan.layout == "cover":
        shapely.prepare(case.zone_map.shapes)
        reach = np.where(case.is_new, 0, case.footprints.radii) + case.slack
        near = shapely.dwithin(case.zone_map.shapes[case.zone], _points(case), reach)
        is_bound = case.is_new | ~case.is_pinned
        yield from _blamed(case, is_bound & ~near, "is outside its zone")


def _on_permitted_ground(case: Case) -> Iterator[str]:
    if case.plan.layout != "siting":
        return
    zone_map, points = case.zone_map, _points(case)
    if case.scenario.sites:
        sites = dict(zip(site_ids(case.scenario), zone_map.shapes_of(case.scenario.sites), strict=True))
        own = np.array([sites.get(str(sensor.site)) for sensor in case.assigned], dtype=object)
        leeway = (shapely.get_dimensions(own) < 2) * (case.scenario.site_width or 0) / 2
        walls = shapely.STRtree(zone_map.obstacles[zone_map.is_thin_wall])
        leeway[walls.query(points, "dwithin", _BESIDE_WALL_METRES)[0]] += _OFF_SITE_METRES
        on_site = shapely.dwithin(own, points, leeway + case.slack)
        yield from _blamed(case, case.is_new & ~on_site, "is not on its site")
    else:
        reach = _STAND_OFF_ROUNDING * case.scenario.stand_off + case.slack
        is_near = np.zeros(len(points), dtype=bool)
        is_near[shapely.STRtree(points).query(zone_map.outlines, "dwithin", reach)[1]] = True
        in_the_open = is_near & ~_are_inside(case, zone_map.obstacles)
        yield from _blamed(case, case.is_new & ~in_the_open, "is outside the zones, or inside an obstacle")
    barred = _are_inside(case, zone_map.shapes_of(case.scenario.keep_out))
    yield from _blamed(case, case.is_new & barred, "is in a keep-out area")


def _are_inside(case: Case, areas: Shapes) -> Flags:
    """Tell for each sensor whether it is further inside one of the areas than rounding can explain."""
    points = _points(case)
    area, sensor = shapely.STRtree(points).query(areas, "contains")
    inside = np.zeros(len(points), dtype=bool)
    inside[sensor[shapely.distance(shapely.boundary(areas[area]), points[sensor]) > case.slack]] = True
    return inside


def _on_gentle_slopes(case: Case) -> Iterator[str]:
    if case.scenario.max_slope is None:
        return
    from sensordeploy.ground.landscape import terrain_of

    if terrain := terrain_of(case.scenario, case.zone_map):
        places = case.footprints.centres
        steps = _SLOPE_METRES / 2 * np.eye(2)
        rises = [terrain.heights_at(places + step) - terrain.heights_at(places - step) for step in steps]
        slopes = np.degrees(np.arctan(np.hypot(*rises) / _SLOPE_METRES))
        is_steep = slopes > case.scenario.max_slope + _SLOPE_ROUNDING
        yield from _blamed(case, case.is_new & is_steep, "is on ground steeper than maxSlope")


def _spaced(case: Case) -> Iterator[str]:
    least = case.scenario.spacing - 2 * case.slack
    if least > 0:
        places = [(sensor.x, sensor.y) for sensor in case.plan.sensors if sensor.x is not None]
        everyone = shapely.points(case.zone_map.to_metres(np.array(places, dtype=float).reshape(-1, 2)))
        sensor, _ = shapely.STRtree(everyone).query(_points(case), "dwithin", least)
        crowded = np.bincount(sensor, minlength=len(case.assigned)) > 1
        yield from _blamed(case, case.is_new & crowded, "is nearer to another than the spacing")


def _footprints_within_reach(case: Case) -> Iterator[str]:
    footprints = case.footprints
    corners, sensor = shapely.get_coordinates(footprints.outlines, return_index=True)
    reach = _OVERREACH * footprints.radii[sensor] + _WALL_METRES + case.slack
    beyond = sensor[np.hypot(*(corners - footprints.centres[sensor]).T) > reach]
    yield from (
        f"the footprint of sensor {case.assigned[index].id} goes beyond its radius" for index in beyond
    )


def _points(case: Case) -> Shapes:
    return np.asarray(shapely.points(case.footprints.centres))


def _blamed(case: Case, guilty: Flags, fault: str) -> Iterator[str]:
    return (f"{case.name_of(index)} {fault}" for index in np.flatnonzero(guilty).tolist())


PERMISSIONS = (_squares_fit, _in_their_zones, _on_permitted_ground, _on_gentle_slopes, _spaced)
"""The rules on where a sensor may be put, which a commander may overrule by pinning it."""
RULES = (*PERMISSIONS, _footprints_within_reach)
