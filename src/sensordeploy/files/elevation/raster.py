"""GeoTIFF, ESRI ASCII, SRTM and DTED, read by rasterio."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from sensordeploy.files.elevation.heights import UNITS
from sensordeploy.files.elevation.tile import Lattice, Tile
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable

# GDAL's other drivers include some that follow a file's references to other files and hosts. So do masks
# and overviews, which is why neither is ever asked for.
_DRIVERS = "GTiff", "AAIGrid", "SRTMHGT", "DTED"
_CACHE_BYTES = 256 * 2**20
_CELLS_PER_READ = 4_000_000
_SPARSE_STEP = 4
"""Rows that lie further apart are read one by one."""


@contextmanager
def open_raster(path: Path) -> Iterator[Tile]:
    """The first band of a local file."""
    try:
        import rasterio
    except ImportError:
        raise InputError("reading it needs the extra gis: pip install 'sensordeploy[gis]'") from None
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, AAIGRID_DATATYPE="Float64"), _dataset(path) as dataset:
        _refuse_pictures(dataset)
        system = pyproj.CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
        yield Tile(
            str(path), _lattice(dataset), _horizontal(system), partial(_read, dataset), _unit(dataset, system)
        )


def _dataset(path: Path) -> Any:
    import rasterio

    for driver in _DRIVERS:
        with suppress(rasterio.errors.RasterioError, ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            return rasterio.open(path.absolute(), driver=driver)
    if ".hgt" in path.name.lower():
        raise InputError(
            "is no SRTM tile; expected 1,201² or 3,601² heights, under a name that gives their place, "
            "such as N44W072.hgt"
        )
    raise InputError(
        "is damaged, or no elevation file; expected GeoTIFF, ESRI ASCII, SRTM .hgt, DTED or a Battlefield 2 "
        "level's server.zip. GDAL's gdal_translate turns other rasters into GeoTIFF"
    )


def _refuse_pictures(dataset: Any) -> None:
    kind = dataset.dtypes[0]
    if (dataset.count >= 3 and kind == "uint8") or kind.startswith("complex"):
        raise InputError(f"holds a picture, in {dataset.count} bands of {kind}; expected one band of heights")


def _lattice(dataset: Any) -> Lattice:
    a, b, west, d, e, north = terms = tuple(dataset.transform)[:6]
    if dataset.transform.is_identity or not np.isfinite(terms).all() or abs(a * e - b * d) < 1e-24:
        raise InputError("does not say where its cells lie; expected a corner and a cell size above 0")
    size = np.array([dataset.width, dataset.height])
    return Lattice(np.array([west, north]), np.array([[a, d], [b, e]]), size)


def _horizontal(system: pyproj.CRS | None) -> pyproj.CRS | None:
    """A surveyor's local grid counts as no system."""
    return system.to_2d() if system and (system.is_geographic or system.is_projected) else None


def _unit(dataset: Any, system: pyproj.CRS | None) -> float | None:
    vertical = [axis for axis in system.axis_info if axis.direction == "up"] if system else []
    named = UNITS.get((dataset.units[0] or "").lower())
    return named or (vertical[0].unit_conversion_factor if vertical else None)


def _read(dataset: Any, rows: Ints, columns: Ints) -> Floats:
    step = np.diff(rows).max(initial=1)
    at_once = 1 if step > _SPARSE_STEP else max(1, _CELLS_PER_READ // (step * (np.ptp(columns) + 1)))
    strips = [_strip(dataset, rows[top : top + at_once], columns) for top in range(0, len(rows), at_once)]
    stored = np.concatenate(strips)
    with np.errstate(invalid="ignore", over="ignore"):
        values: Floats = stored.astype(float) * dataset.scales[0] + dataset.offsets[0]
        values[stored == dataset.nodata] = np.nan
    return values


def _strip(dataset: Any, rows: Ints, columns: Ints) -> Any:
    import rasterio

    try:
        window = dataset.read(1, window=((rows[0], rows[-1] + 1), (columns[0], columns[-1] + 1)))
    except rasterio.errors.RasterioError as error:
        cause = printable(str(error.__cause__ or error)[-100:])
        raise InputError(f"is damaged or cut short ({cause}); copy it again") from None
    return window[np.ix_(rows - rows[0], columns - columns[0])]
