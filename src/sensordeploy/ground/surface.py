"""A scenario's surface on its zone map: whether it can be one, and what a commander is told of it."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter

import numpy as np
import shapely

from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.geometry.scanlines import spread
from sensordeploy.geometry.visibility.clearings import is_too_ragged
from sensordeploy.geometry.visibility.surface import RIM, Surface
from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import figure, percent

_SAMPLES = 20_000
_SUNKEN = 2.0
"""The metres by which two surveys of the same ground may well differ, here and there."""
_OFFSET = 0.5
"""The metres by which they may differ over most of it."""
_LEVEL = 0.25
"""Heights that differ by less than so many metres are alike."""
_NOTABLE_SHARE = 0.01
_cells_of = attrgetter("x_min", "y_min", "x_max", "y_max", "columns", "rows")


def surface_of(scenario: Scenario, zone_map: ZoneMap, terrain: Terrain | None) -> Surface | None:
    """Lay the scenario's surface over its terrain, if it has one."""
    tops, ground = scenario.surface, scenario.elevation
    if not tops:
        return None
    if not (terrain and ground):
        raise InputError(
            "a surface is given without an elevation; expected the bare ground too, as --elevation, "
            "since sensors and targets stand on that"
        )
    if zone_map.crs is None and metres_per_unit(tops.crs) != 1:
        raise InputError(
            f"the surface is in {tops.crs}, and the zones are on a flat map in metres; "
            "give their system as crs"
        )
    is_same_system = (tops.crs or scenario.crs) == (ground.crs or scenario.crs)
    shares_cells = is_same_system and _cells_of(tops) == _cells_of(ground)
    to_cells = partial(raster_cells, tops, zone_map)
    return Surface(tops, to_cells, terrain.bounds, terrain, shares_cells=shares_cells)


def check_surface(surface: Surface, tops: Elevation, zone_map: ZoneMap) -> None:
    """Refuse a surface that cannot be the tops of what stands on this ground."""
    ground, rises = _over_zones(surface, zone_map)
    is_known = ~np.isnan(rises)
    if not is_known.any() and not _meets_zones(surface, zone_map):
        system = f" in {tops.crs}" if tops.crs else ""
        raise InputError(
            f"the surface lies off the zones: it spans x {tops.x_min:.10g} to {tops.x_max:.10g} and "
            f"y {tops.y_min:.10g} to {tops.y_max:.10g}{system}; expected heights over them, so check its crs"
        )
    if is_known.any() and (fault := _fault(ground[is_known], rises[is_known])):
        raise InputError(fault)


def coverage_notes(surface: Surface, scenario: Scenario, zone_map: ZoneMap) -> Iterator[str]:
    """Tell how much ground the surface takes from the zones, and what was assumed of it."""
    if covered := zone_map.area_under_surface:
        share = percent(covered, covered + zone_map.areas.sum())
        yield (
            f"The zones' area leaves out {covered:,.0f} m² ({share}) under trees and roofs, where the "
            f"surface is more than the target height of {figure(scenario.target_height)} m above the ground."
        )
    if is_too_ragged(surface, shapely.total_bounds(zone_map.outside_obstacles), scenario.target_height):
        yield (
            "The edge of the trees and roofs is too ragged to follow cell by cell, so it was smoothed, and "
            "the shares may be a few points too low. Smaller zones keep every cell."
        )
    _, rises = _over_zones(surface, zone_map)
    if unknown := int(np.isnan(rises).sum()):
        share = _share(unknown, len(rises))
        yield f"The surface has no heights for {share} of the zones, which was taken to be bare ground."
    if (sunken := int((rises < -_SUNKEN).sum())) > _NOTABLE_SHARE * len(rises):
        yield (
            f"The surface is more than {figure(_SUNKEN)} m below the ground in "
            f"{_share(sunken, len(rises))} of the zones, where the ground counts instead."
        )


def _share(count: int, total: int) -> str:
    return percent(count, total) if count >= total / 1000 else "under 0.1%"


def _fault(ground: Floats, rises: Floats) -> str | None:
    """Say what is wrong with tops that rise so far above that ground, if anything is."""
    tops = ground + rises
    is_raised = np.abs(ground) > _OFFSET
    at_zero = float(np.mean(is_raised & (np.abs(tops) < _LEVEL)))
    on_ground = np.mean(is_raised & (np.abs(rises) < _LEVEL))
    if at_zero > max(10 * on_ground, 10 * _NOTABLE_SHARE):
        return (
            f"the surface seems to hold heights above the ground: it is 0 in {percent(at_zero, 1)} of "
            f"the zones, where the ground is at about {np.median(ground[np.abs(tops) < _LEVEL]):,.0f} m; "
            "expected heights above sea level, as in the elevation, so add the elevation to it"
        )
    below = np.mean(rises < -_SUNKEN)
    is_swapped = below > max(10 * np.mean(rises > _SUNKEN), _NOTABLE_SHARE)
    if is_swapped or np.median(rises) < -_OFFSET:
        share = percent(float(np.mean(rises < -_OFFSET)), 1)
        deepest = figure(round(float(-rises.min()), 1))
        return (
            f"the surface lies below the ground in {share} of the zones, by up to {deepest} m; expected the "
            "tops of trees and roofs, in the elevation's unit and above the same sea level. Check that "
            "--elevation and --surface are not swapped; if it holds heights above the ground, add the "
            "elevation to it"
        )
    return None


def _over_zones(surface: Surface, zone_map: ZoneMap) -> tuple[Floats, Floats]:
    """Return the ground's height, and the surface's above it, in cells that are spread over the zones."""
    areas = shapely.area(zone_map.outlines)
    points, _ = spread(zone_map.outlines, np.ceil(_SAMPLES * areas / areas.sum()).astype(np.int64))
    last = np.array(surface.heights.shape[::-1]) - 1
    columns, rows = surface.cells(points).round().clip(0, last).astype(np.int64).T
    is_on_raster = (np.minimum(columns, rows) >= RIM) & (columns <= last[0] - RIM) & (rows <= last[1] - RIM)
    rises = np.where(is_on_raster, surface.rises[rows, columns], np.nan)
    return surface.ground[rows, columns].astype(float), rises.astype(float)


def _meets_zones(surface: Surface, zone_map: ZoneMap) -> bool:
    """Tell whether the raster comes among the zones, where it may stand between them and a sensor."""
    cells = surface.cells(shapely.get_coordinates(zone_map.outlines))
    return bool((cells.max(axis=0) > 0).all() and (cells.min(axis=0) < surface.heights.shape[::-1]).all())
