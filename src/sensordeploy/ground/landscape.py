"""A scenario's hills and buildings, placed on its zone map."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.geometry.visibility.clearings import clearings
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.obstacles import Obstacles
from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.surface import check_surface, surface_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted, entry_label, percent

_WIDEST_MARGIN = 200_000
"""Metres round the zones within which the raster is tied to the map. Further out it is extrapolated."""
_OVERSHOOT = 1.6
"""A zone may reach so many cells past the outermost centres: one past the raster's edge."""


def landscape_of(scenario: Scenario, zone_map: ZoneMap) -> Landscape:
    """Place the scenario's hills and obstacles on the map."""
    terrain = terrain_of(scenario, zone_map)
    heights = np.array(
        [np.inf if obstacle.height is None else obstacle.height for obstacle in scenario.obstacles]
    )
    obstacles = Obstacles(zone_map.obstacles, heights, terrain)
    return Landscape(terrain, obstacles, scenario.target_height, surface_of(scenario, zone_map, terrain))


def clearings_of(scenario: Scenario, zone_map: ZoneMap) -> shapely.Geometry | None:
    """Return the ground round the zones that the scenario's surface leaves open, or None if that is all."""
    surface = surface_of(scenario, zone_map, terrain_of(scenario, zone_map))
    if not (surface and scenario.surface):
        return None
    check_surface(surface, scenario.surface, zone_map)
    return clearings(surface, shapely.total_bounds(zone_map.shapes), scenario.target_height)


def terrain_of(scenario: Scenario, zone_map: ZoneMap) -> Terrain | None:
    """Place the scenario's elevation on the map, if it has one. A zone that lies off it is refused."""
    elevation = scenario.elevation
    if not elevation:
        return None
    if zone_map.crs is None and metres_per_unit(elevation.crs) != 1:
        raise InputError(
            f"the elevation is in {elevation.crs}, and the zones are on a flat map in metres; "
            "give their system as crs"
        )
    longest_reach = max((sensor.radius for sensor in scenario.sensors), default=1.0)
    margin = min(longest_reach, _WIDEST_MARGIN)
    bounds = shapely.total_bounds(zone_map.shapes) + margin * np.array([-1, -1, 1, 1])
    terrain = Terrain(elevation, partial(raster_cells, elevation, zone_map), bounds)
    _refuse_zones_off(terrain, elevation, scenario, zone_map)
    return terrain


def ground_notes(landscape: Landscape, places: Floats) -> Iterator[str]:
    """Tell what was assumed of the ground, for a plan with sensors at those places."""
    if not (terrain := landscape.terrain):
        return
    if voids := int(terrain.voids.sum()):
        yield (
            f"The elevation lacks {counted(voids, 'cell')} ({percent(voids, terrain.voids.size)}), "
            "filled from the ground around."
        )
    if strays := int(_is_off(terrain, places).sum()):
        yield (
            f"The plan has {counted(strays, 'sensor')} off the elevation, "
            "where the ground is taken to be as high as at its edge."
        )


def _is_off(terrain: Terrain, points: Floats) -> Flags:
    cells = terrain.cells(points)
    last = np.array(terrain.voids.shape[::-1]) - 1
    return np.asarray(((cells < -_OVERSHOOT) | (cells > last + _OVERSHOOT)).any(axis=1))


def _refuse_zones_off(terrain: Terrain, elevation: Elevation, scenario: Scenario, zone_map: ZoneMap) -> None:
    corners, zone = shapely.get_coordinates(zone_map.shapes, return_index=True)
    if len(off := zone[_is_off(terrain, corners)]):
        first = int(off[0])
        system = elevation.crs or scenario.crs
        raise InputError(
            f"{entry_label('zones', first, scenario.zones[first].id)} reaches off the elevation, which spans "
            f"x {elevation.x_min:.10g} to {elevation.x_max:.10g} and y {elevation.y_min:.10g} to "
            f"{elevation.y_max:.10g}{f' in {system}' if system else ''}; "
            "expected heights for all of it: add a tile, cut the zone, or check crs"
        )
