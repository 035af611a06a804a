"""GeoTIFF, ESRI ASCII, SRTM, DTED, ERDAS Imagine, BIL and XYZ, read by rasterio."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from sensordeploy.files.elevation.heights import metres_in
from sensordeploy.files.elevation.tile import Lattice, Tile
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable

# GDAL's other drivers include some that follow a file's references to other files and hosts. So do masks
# and overviews in files of their own, which is why GDAL is never left to find those.
_DRIVERS = "GTiff", "AAIGrid", "SRTMHGT", "DTED"
_DRIVERS_BY_SUFFIX = {".img": "HFA", ".bil": "EHdr", ".flt": "EHdr", ".xyz": "XYZ"}
_TO_GEOTIFF = "convert it with GDAL, as in gdal_translate FILE ground.tif"
_POINT_CLOUD = "is a point cloud; make a raster of its ground points first, as with PDAL or QGIS"
_REFUSALS = {
    ".img": f"is damaged, or no ERDAS Imagine raster; if it is another kind, {_TO_GEOTIFF}",
    ".bil": "is a BIL raster that cannot be read; expected its .hdr file beside it, under the same name",
    ".flt": "is a float grid that cannot be read; expected its .hdr file beside it, under the same name",
    ".xyz": "is no XYZ grid; expected x, y and height on each line, evenly spaced and sorted by y. "
    "GDAL's gdal_grid makes a GeoTIFF of scattered points",
    ".nc": "is NetCDF, which is not read; convert it with GDAL, as in "
    "gdal_translate NETCDF:FILE:VARIABLE ground.tif, where gdalinfo FILE lists the variables",
    ".las": _POINT_CLOUD,
    ".laz": _POINT_CLOUD,
}
_CACHE_BYTES = 256 * 2**20
_CELLS_PER_READ = 4_000_000
_SPARSE_STEP = 4
"""The spacing of rows beyond which they are read one by one."""

WindowReader = Callable[..., Any]
"""A function that returns one band's cells within a `window`."""


@contextmanager
def open_raster(path: Path) -> Iterator[Tile]:
    """Open the first band of a local file as a tile."""
    try:
        import rasterio
    except ImportError:
        raise InputError("reading it needs the extra gis: pip install 'sensordeploy[gis]'") from None
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, AAIGRID_DATATYPE="Float64"))
        dataset = stack.enter_context(_dataset(path))
        _refuse_pictures(dataset)
        system = pyproj.CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
        read = partial(_read, dataset, _mask(path, dataset, stack))
        unit = _unit(dataset, system)
        yield Tile(
            str(path),
            _lattice(dataset),
            _horizontal(system),
            read,
            unit,
            is_depth=_is_depth(dataset, system),
            unknown_unit=None if unit else (dataset.units[0] or "").strip() or None,
        )


def _opened(path: Path, driver: str) -> Any:
    """Open a file with that driver alone. Return None if it is not of that format."""
    import rasterio

    with suppress(rasterio.errors.RasterioError, ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio.open(path.absolute(), driver=driver)
    return None


def _mask(path: Path, dataset: Any, stack: ExitStack) -> WindowReader | None:
    """Find what is 0 where a GeoTIFF has no height: its alpha band, its own mask, or a .msk beside it."""
    import rasterio
    from rasterio.enums import ColorInterp, MaskFlags

    if dataset.driver != "GTiff":
        return None
    if ColorInterp.alpha in dataset.colorinterp[1:]:
        return partial(dataset.read, dataset.colorinterp.index(ColorInterp.alpha, 1) + 1)
    with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"):  # so that GDAL sees no file beside it
        alone = stack.enter_context(_dataset(path))
        if MaskFlags.per_dataset in alone.mask_flag_enums[0]:
            return partial(alone.read_masks, 1)
    beside = path.with_name(f"{path.name}.msk")
    if beside.is_file() and (mask := _opened(beside, "GTiff")) is not None:
        stack.enter_context(mask)
        return partial(mask.read, 1) if mask.shape == dataset.shape else None
    return None


def _dataset(path: Path) -> Any:
    suffix = path.suffix.lower()
    for driver in filter(None, (*_DRIVERS, _DRIVERS_BY_SUFFIX.get(suffix))):
        if (dataset := _opened(path, driver)) is not None:
            return dataset
    if suffix in _REFUSALS:
        raise InputError(_REFUSALS[suffix])
    if ".hgt" in path.name.lower():
        raise InputError(
            "is no SRTM tile; expected 1,201² or 3,601² heights, under a name that gives their place, "
            "such as N44W072.hgt"
        )
    raise InputError(
        "is damaged, or no elevation file; expected GeoTIFF, ESRI ASCII, SRTM .hgt, DTED, .img, .bil, .xyz "
        "or a Battlefield 2 level's server.zip. GDAL's gdal_translate turns other rasters into GeoTIFF"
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
    """Return a system without its heights. A surveyor's local grid counts as no system."""
    return system.to_2d() if system and (system.is_geographic or system.is_projected) else None


def _unit(dataset: Any, system: pyproj.CRS | None) -> float | None:
    vertical = [axis for axis in system.axis_info if axis.direction in ("up", "down")] if system else []
    named = metres_in(dataset.units[0] or "")
    return named or (vertical[0].unit_conversion_factor if vertical else None)


def _is_depth(dataset: Any, system: pyproj.CRS | None) -> bool:
    directions = [axis.direction for axis in system.axis_info] if system else []
    return "down" in directions or dataset.tags(1).get("positive", "").lower() == "down"


def _read(dataset: Any, mask: WindowReader | None, rows: Ints, columns: Ints) -> Floats:
    stored = _cells(partial(dataset.read, 1), rows, columns)
    with np.errstate(invalid="ignore", over="ignore"):
        values: Floats = stored.astype(float) * dataset.scales[0] + dataset.offsets[0]
        values[stored == dataset.nodata] = np.nan
    if mask:
        values[_cells(mask, rows, columns) == 0] = np.nan
    return values


def _cells(read: WindowReader, rows: Ints, columns: Ints) -> Any:
    step = np.diff(rows).max(initial=1)
    at_once = 1 if step > _SPARSE_STEP else max(1, _CELLS_PER_READ // (step * (np.ptp(columns) + 1)))
    strips = [_strip(read, rows[top : top + at_once], columns) for top in range(0, len(rows), at_once)]
    return np.concatenate(strips)


def _strip(read: WindowReader, rows: Ints, columns: Ints) -> Any:
    import rasterio

    try:
        window = read(window=((rows[0], rows[-1] + 1), (columns[0], columns[-1] + 1)))
    except rasterio.errors.RasterioError as error:
        cause = printable(str(error.__cause__ or error)[-100:])
        raise InputError(f"is damaged or cut short ({cause}); copy it again") from None
    return window[np.ix_(rows - rows[0], columns - columns[0])]
