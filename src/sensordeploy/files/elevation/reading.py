"""Reads elevation files into a scenario's `elevation` and `surface`."""

import os
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyproj

from sensordeploy.files.elevation.ascii_grid import FIRST_BYTES, checked_copy, is_ascii_grid
from sensordeploy.files.elevation.extent import Extent
from sensordeploy.files.elevation.heights import as_text, metres_in
from sensordeploy.files.elevation.level import read_level
from sensordeploy.files.elevation.mosaic import Mosaic, mosaic_of
from sensordeploy.files.elevation.overlaps import disagreements
from sensordeploy.files.elevation.packed import GZIP_START, ZIP_START, gunzipped, holds_rasters, unzipped
from sensordeploy.files.elevation.placing import placed, placed_as_surface
from sensordeploy.files.elevation.raster import open_raster
from sensordeploy.files.elevation.tile import Tile
from sensordeploy.files.elevation.voids import flooded, void_warnings
from sensordeploy.geometry.crs import crs_name
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import fields, limits
from sensordeploy.schema.errors import InputError, InputWarning, located
from sensordeploy.schema.wording import figure, listed, printable, quoted

FilePath = str | os.PathLike[str]

_HEADERLESS = ".hgt", ".bil", ".flt"
"""The formats that begin with a height, whose bytes may happen to be those of an archive."""


def read_elevation(
    paths: FilePath | Sequence[FilePath],
    scenario: Scenario,
    *,
    unit: str | None = None,
    crs: str | None = None,
    sea_level: float | None = None,
) -> Elevation:
    """Read the terrain that the scenario needs, from one file or several tiles.

    `unit`, of the heights, and `crs` overrule what the files say. Voids and lower ground are raised to
    `sea_level`. Assumptions are reported as InputWarnings.
    """
    return _read("elevation", paths, scenario, unit, crs, sea_level)


def read_surface(
    paths: FilePath | Sequence[FilePath],
    scenario: Scenario,
    *,
    unit: str | None = None,
    crs: str | None = None,
) -> Elevation:
    """Read the tops of trees and roofs as the terrain is read. They may have voids, and end anywhere."""
    return _read("surface", paths, scenario, unit, crs, None)


def _read(
    field: str,
    paths: FilePath | Sequence[FilePath],
    scenario: Scenario,
    unit: str | None,
    crs: str | None,
    sea_level: float | None,
) -> Elevation:
    """Read the rasters for one of the scenario's fields: `elevation` or `surface`."""
    files = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not files:
        raise fields.wrong(field, None, "at least one file")
    is_ground = field == "elevation"
    extent = Extent(scenario)
    with ExitStack() as stack:
        opened = [_overruled(tile, unit, crs) for path in files for tile in _open(path, stack)]
        tiles = (placed if is_ground else placed_as_surface)(opened, scenario, extent)
        mosaic = mosaic_of(tiles, extent)
        overruled = list(disagreements(tiles, extent, field))
    if sea_level is not None:
        mosaic = replace(mosaic, heights=flooded(mosaic.heights, sea_level))
    with located(listed([tile.name for tile in tiles], 3)):
        if np.isnan(mosaic.heights).all():
            cure = "--sea-level if all is water" if is_ground else "no --surface"
            raise InputError(f"has only voids round the zones; expected heights there, or {cure}")
        elevation = _elevation(mosaic)
    for message in (
        *_mosaic_warnings(tiles, mosaic, extent, field),
        *_unit_warnings(tiles),
        *overruled,
        *(void_warnings(mosaic, extent) if is_ground else ()),
    ):
        warnings.warn(message, InputWarning, stacklevel=3)
    return elevation


def _open(path: Path, stack: ExitStack) -> list[Tile]:
    """Open a raster, a game's level, or every raster in an archive."""
    with located(path):
        try:
            if path.exists() and not path.is_file():
                raise OSError(0, "it is no plain file; give each tile by its own name")
            return _tiles(path, stack)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None


def _tiles(path: Path, stack: ExitStack) -> list[Tile]:
    start = _start(path)
    if start.startswith(GZIP_START) and path.suffix.lower() not in _HEADERLESS:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        return [_raster(gunzipped(path, folder), str(path), stack)]
    if not start.startswith(ZIP_START) or path.suffix.lower() in _HEADERLESS:
        return [_raster(path, str(path), stack)]
    if not holds_rasters(path):
        return [_raster(path, str(path), stack) if ".hgt" in path.name.lower() else read_level(path)]
    tiles = []
    for member in unzipped(path, Path(stack.enter_context(TemporaryDirectory()))):
        name = printable(member.name)
        with located(name):
            tiles.append(_raster(member, f"{path}/{name}", stack))
    return tiles


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(FIRST_BYTES)


def _raster(path: Path, name: str, stack: ExitStack) -> Tile:
    source = stack.enter_context(checked_copy(path)) if is_ascii_grid(_start(path)) else path
    return replace(stack.enter_context(open_raster(source)), name=name)


def _overruled(tile: Tile, unit: str | None, crs: str | None) -> Tile:
    if unit is not None:
        if (metres := metres_in(str(unit))) is None:
            raise fields.wrong("the elevation's unit", unit, "m, ft, dm or cm")
        tile = replace(tile, unit=metres, unknown_unit=None)
    with located("the elevation"):
        return tile if crs is None else replace(tile, system=pyproj.CRS(crs_name(crs)))


def _elevation(mosaic: Mosaic) -> Elevation:
    east, north = np.sign(mosaic.lattice.steps.diagonal()).astype(int)
    x_min, y_min, x_max, y_max = mosaic.lattice.bounds.tolist()
    columns, rows = mosaic.lattice.size.tolist()
    heights = as_text(mosaic.heights[::-north, ::east])  # rows from the north, columns from the west
    return Elevation(
        x_min=x_min,
        y_min=y_min,
        x_max=x_max,
        y_max=y_max,
        columns=columns,
        rows=rows,
        crs=mosaic.crs,
        heights=heights,
    )


def _mosaic_warnings(tiles: Sequence[Tile], mosaic: Mosaic, extent: Extent, field: str) -> list[str]:
    messages = []
    if mosaic.is_resampled:
        if len(tiles) > 1:
            cause = "its tiles differ in cells or system"
        elif tiles[0].lattice.is_rotated:
            cause = "it is rotated"
        else:
            cause = "its coordinate system has no code"
        messages.append(f"the {field} was resampled to the plan's coordinates, since {cause}")
    if mosaic.step > 1:
        side = min(map(extent.cell_metres, tiles))
        messages.append(
            f"the {field} was coarsened from cells of {figure(side)} m to {figure(side * mosaic.step)} m, "
            f"to keep within {limits.ELEVATION_CELLS:,} cells; smaller zones keep more detail"
        )
    return messages


def _unit_warnings(tiles: Sequence[Tile]) -> list[str]:
    messages = []
    if strange := [tile for tile in tiles if tile.unknown_unit]:
        messages.append(
            f"{listed([tile.name for tile in strange], 3)} has heights in {quoted(strange[0].unknown_unit)}, "
            "an unknown unit, and they were read as metres; --elevation-unit gives another"
        )
    if depths := [tile.name for tile in tiles if tile.is_depth]:
        messages.append(f"{listed(depths, 3)} holds depths, so a value of 10 was read as a height of -10")
    if doubtful := [tile.name for tile in tiles if tile.unit is None and _is_in_feet(tile)]:
        messages.append(
            f"{listed(doubtful, 3)} has x and y in feet, and its heights were read as metres; "
            "if they are feet, give --elevation-unit ft"
        )
    return messages


def _is_in_feet(tile: Tile) -> bool:
    return tile.system is not None and "foot" in tile.system.axis_info[0].unit_name.lower()
