"""Where the tiles lie beside the zones, and what to say when they lie elsewhere."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyproj

from sensordeploy.files.elevation.extent import Extent, spread, widened
from sensordeploy.files.elevation.tile import Tile
from sensordeploy.geometry.crs import code_of
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import InputError, InputWarning, located
from sensordeploy.schema.wording import entry_label, listed

_SLACK_CELLS = 1.0
"""The cells by which a zone that was drawn to the raster's edge may overshoot it."""
_TRUE_SCALE = 0.01
"""The share by which a system's unit may differ from a metre, if it is to serve as a flat map."""


def placed(tiles: Sequence[Tile], scenario: Scenario, extent: Extent) -> list[Tile]:
    """Return the tiles within reach, and refuse them unless they hold the zones.

    Each tile that is returned has a system if and only if the scenario has one.
    """
    near = _within_reach(tiles, extent)
    if (zone := _zone_off(near, extent)) is not None:
        raise _off_the_raster(tiles, scenario, zone)
    _warn_of_assumptions(tiles, scenario)
    return near


def placed_as_surface(tiles: Sequence[Tile], scenario: Scenario, extent: Extent) -> list[Tile]:
    """Return the tiles within reach. They need not hold all of the zones, since the ground goes on."""
    if not (near := _within_reach(tiles, extent)):
        spans = listed([_span(tile) for tile in tiles], 3)
        raise InputError(
            f"the surface lies off the zones: {spans}; expected heights over them. Give the tiles that hold "
            "them with --surface, or its coordinate system with --elevation-crs"
        )
    _warn_of_assumptions(tiles, scenario)
    return near


def _within_reach(tiles: Sequence[Tile], extent: Extent) -> list[Tile]:
    around = extent.given(np.vstack([spread(extent.needed), spread(widened(extent.needed, extent.reach))]))
    near = []
    for tile in tiles:
        with located(tile.name):
            settled = _settled(tile, extent).near(extent.longitude)
            cells = extent.cells(around, settled)
        if (cells.max(axis=0) >= 0).all() and (cells.min(axis=0) <= tile.lattice.size).all():
            near.append(settled)
    return near


def _settled(tile: Tile, extent: Extent) -> Tile:
    """Give a tile the scenario's system if it lacks one, or drop its own if the scenario is flat."""
    if extent.system is None:
        if tile.system is not None and not _is_in_metres(tile, tile.system):
            code = code_of(tile.system)
            raise InputError(
                f"it is in {code or 'a system'}, whose units are not metres on the ground, and the zones "
                f"name no system; give theirs, as in --crs {code or 'EPSG:4326'}"
            )
        return replace(tile, system=None)
    if tile.system is not None:
        return tile
    if tile.is_level:
        raise InputError(
            "a level is a flat map in metres, but the zones have a system; give them in the game's x and z, "
            "in a table or a scenario file, without --crs"
        )
    if extent.system.is_geographic and np.abs(tile.lattice.steps).max() >= 0.5:  # such cells are no degrees
        raise _needs_a_system(extent.system.to_string())
    return replace(tile, system=extent.system)


def _is_in_metres(tile: Tile, system: pyproj.CRS) -> bool:
    if system.is_geographic or (earth := system.get_geod()) is None:
        return False
    x, y = tile.lattice.from_cells(tile.lattice.size / 2)
    degrees = pyproj.Proj(system)([x, x + 1], [y, y], inverse=True)
    return abs(earth.line_length(*degrees) - 1) <= _TRUE_SCALE


def _zone_off(tiles: Sequence[Tile], extent: Extent) -> int | None:
    """Return the index of the first zone that the tiles do not hold, or None."""
    points, zones = extent.zone_points()
    given = extent.given(points)
    for tile in tiles:
        off = ~tile.lattice.holds(extent.cells(given, tile), _SLACK_CELLS)
        given = given[off]
        zones = zones[off]
    return int(zones.min()) if len(zones) else None


def _off_the_raster(tiles: Sequence[Tile], scenario: Scenario, zone: int) -> InputError:
    label = entry_label("zones", zone, scenario.zones[zone].id)
    spans = listed([_span(tile) for tile in tiles], 3)
    if scenario.crs and (unplaced := [tile for tile in tiles if tile.system is None]):
        return InputError(f"{unplaced[0].name}: {_needs_a_system(scenario.crs)}. {label} lies off {spans}")
    cure = "add the tiles that hold it with --elevation, or draw it smaller"
    if not scenario.crs and any(tile.system for tile in tiles):
        cure = f"if it is in another system, give that with --crs; otherwise {cure}"
    return InputError(f"{label} lies off the elevation, wholly or in part: {spans}; {cure}")


def _needs_a_system(crs: str) -> InputError:
    return InputError(
        f"it names no coordinate system, and does not fit the zones in theirs, {crs}; give its own, "
        "as in --elevation-crs EPSG:25832, or plan in that with --crs"
    )


def _span(tile: Tile) -> str:
    west, south, east, north = tile.lattice.bounds
    code = tile.system and code_of(tile.system)
    system = f" in {code}" if code else ""
    return f"{tile.name} (x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g}{system})"


def _warn_of_assumptions(tiles: Sequence[Tile], scenario: Scenario) -> None:
    names = listed([tile.name for tile in tiles if (tile.system is None) != (scenario.crs is None)], 3)
    if names and scenario.crs:
        message = f"{names} names no coordinate system, and was read in the plan's, {scenario.crs}; "
        warnings.warn(message + "--elevation-crs gives another", InputWarning, stacklevel=2)
    elif names:
        message = f"the zones name no coordinate system, and were read in that of {names}; "
        warnings.warn(message + "--crs gives theirs", InputWarning, stacklevel=2)
