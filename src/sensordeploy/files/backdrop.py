"""An aerial picture or a floor plan, and where it lies: a GeoTIFF, or a PNG or JPEG with a world file."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image

from sensordeploy.files.text import decode, read_bytes
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import identified, is_registered
from sensordeploy.ground.plan_map import Box
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError, located

Pixels = NDArray[np.uint8]
"""Red, green, blue and opacity, by row and column."""
Window = tuple[int, int, int, int]
"""The left, top, right and bottom of a part of a picture, in its pixels."""

_TIFFS = (".tif", ".tiff")
_OTHER_PICTURES = (".png", ".jpg", ".jpeg")
_WORLD_FILE = (
    "six lines: a pixel's width, 0, 0, minus its height, and the x and y of the top left pixel's centre"
)
_DRAWN_PIXELS = 1800
"""The number of pixels along the longer side of a map."""
_KNOTS = 17
"""Only so many points along each side of a map are projected; those between are interpolated."""
_LEAST_SHARE = 0.01
"""A picture that shows less of the zones' bounding box than this lies elsewhere, or has the wrong scale."""


class _Source(NamedTuple):
    """A picture's file before its pixels are read."""

    size: tuple[int, int]
    placing: Floats
    """The matrix that takes a row of (column, row, 1) to x and y. Pixels count from the top left corner."""
    system: str | None
    read: Callable[[Window, tuple[int, int]], Image.Image]
    """A function that returns a window of the picture, scaled to a width and a height."""


class Backdrop:
    """A picture that lies under the zones of a map. One that lies elsewhere raises an InputError."""

    def __init__(self, path: str | PathLike[str], zone_map: ZoneMap) -> None:
        self._path = Path(path)
        self._zone_map = zone_map
        with located(self._path):
            self._source = _opened(self._path)
            self._check_place()

    def check_readable(self) -> None:
        """Refuse a picture whose pixels are damaged."""
        self.picture(tuple(shapely.total_bounds(self._zone_map.outlines)), longer_side=_KNOTS)

    def picture(self, box: Box, longer_side: int = _DRAWN_PIXELS) -> Pixels:
        """Return the picture as it lies on this box of the map. It is clear where the file has nothing."""
        left, bottom, right, top = box
        extent = np.array([right - left, top - bottom])
        size = np.maximum(1, np.round(longer_side * extent / extent.max())).astype(int)
        knots = self._pixels_at(_lattice(box, _KNOTS)).reshape(_KNOTS, _KNOTS, 2)
        low = np.clip(np.floor(knots.min(axis=(0, 1))), 0, self._source.size).astype(int)
        high = np.clip(np.ceil(knots.max(axis=(0, 1))), 0, self._source.size).astype(int)
        if (high <= low).any():
            return np.zeros((1, 1, 4), np.uint8)
        kept = np.ceil((high - low) * min(1, longer_side / (high - low).max())).astype(int)
        with located(self._path):
            window = self._source.read((*low.tolist(), *high.tolist()), tuple(kept.tolist()))
        mesh = list(_mesh((knots - low) * kept / (high - low), size))
        warped = window.transform(tuple(size.tolist()), Image.Transform.MESH, mesh, Image.Resampling.BILINEAR)
        return np.asarray(warped)

    def _pixels_at(self, metres: Floats) -> Floats:
        """Convert points of the map to columns and rows of the picture."""
        points = self._zone_map.from_metres(metres)
        if self._source.system and self._zone_map.crs:
            from sensordeploy.geometry.transformer import Transformer

            points = Transformer(self._zone_map.crs, self._source.system).forward(points)
        points = np.nan_to_num(points, posinf=1e15, neginf=-1e15)
        steps, corner = self._source.placing[:2], self._source.placing[2]
        return np.asarray((points - corner) @ np.linalg.inv(steps))

    def _check_place(self) -> None:
        outlines = shapely.transform(self._zone_map.outlines, self._pixels_at)
        bounds = shapely.box(*shapely.total_bounds(outlines))
        picture = shapely.box(0, 0, *self._source.size)
        shown = picture.intersection(bounds).area
        # Zones within a single pixel mean that the picture's scale is wrong.
        if shown < max(1, _LEAST_SHARE * bounds.area):
            raise InputError(self._lies_elsewhere())
        if self._source.system and not self._zone_map.crs:
            warn(self._path, "the plan is a flat map, so its coordinates were taken to be the picture's")

    def _lies_elsewhere(self) -> str:
        width, height = self._source.size
        corners = np.array([[0, 0, 1], [width, 0, 1], [0, height, 1], [width, height, 1]])
        picture = _span(corners @ self._source.placing, self._source.system)
        crs = self._zone_map.crs
        zones = _span(self._zone_map.from_metres(shapely.get_coordinates(self._zone_map.outlines)), crs)
        if self._source.system:
            cure = "" if crs else ", or give the zones' system with --crs"
        elif crs:
            cure = f", with a world file in {crs}, or else its own system in {self._path.stem}.prj"
        else:
            cure = ", with a world file in the zones' metres"
        return (
            f"the backdrop does not show the zones: it spans {picture}, and they span {zones}; "
            f"expected a picture of that ground{cure}"
        )


def _span(points: Floats, system: str | None) -> str:
    west, south = points.min(axis=0)
    east, north = points.max(axis=0)
    named = f" in {system}" if system and is_registered(system) else ""
    return f"x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g}{named}"


def _lattice(box: Box, count: int) -> Floats:
    """Return points over the box, row by row from the top left."""
    left, bottom, right, top = box
    grid = np.meshgrid(np.linspace(left, right, count), np.linspace(top, bottom, count))
    return np.stack(grid, axis=-1).reshape(-1, 2)


def _mesh(knots: Floats, size: NDArray[np.int64]) -> Iterator[tuple[Window, list[float]]]:
    """Pair each cell between the knots with the corners of its source, as Pillow takes them."""
    xs, ys = np.linspace(0, size, _KNOTS).round().astype(int).T.tolist()
    for row, column in np.ndindex(_KNOTS - 1, _KNOTS - 1):
        cell = xs[column], ys[row], xs[column + 1], ys[row + 1]
        corners = knots[[row, row + 1, row + 1, row], [column, column, column + 1, column + 1]]
        if cell[0] < cell[2] and cell[1] < cell[3]:
            yield cell, corners.ravel().tolist()


def _opened(path: Path) -> _Source:
    suffix = path.suffix.lower()
    if suffix not in (*_TIFFS, *_OTHER_PICTURES):
        raise InputError("is no backdrop; expected a GeoTIFF, or a .png or .jpg with a world file")
    if not path.is_file():
        raise InputError("there is no such file; expected a picture for the backdrop")
    source = _geotiff(path) if suffix in _TIFFS else _plain_picture(path)
    if not np.isfinite(source.placing).all() or not np.linalg.det(source.placing[:2]):
        raise InputError(f"its pixels have no size; expected a world file of {_WORLD_FILE}")
    return source


def _plain_picture(path: Path) -> _Source:
    with _picture(path) as picture:
        size = picture.size
    return _Source(size, _world_file(path), _system_beside(path), partial(_read_picture, path))


@contextmanager
def _picture(path: Path) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path, formats=("PNG", "JPEG")) as picture:
                yield picture
    except Image.DecompressionBombError:
        raise InputError("has too many pixels; expected a smaller picture, or a GeoTIFF") from None
    except (OSError, SyntaxError):
        raise InputError("is damaged, or no picture; expected a PNG or a JPEG") from None


def _read_picture(path: Path, window: Window, size: tuple[int, int]) -> Image.Image:
    with _picture(path) as picture:
        part = picture.crop(window)
        if part.mode.startswith("I"):
            part = Image.fromarray(_as_bytes(np.asarray(part)))
        return part.convert("RGBA").resize(size, Image.Resampling.BOX)


def _beside(path: Path, *suffixes: str) -> Path | None:
    files = (path.with_suffix(spelt) for suffix in suffixes for spelt in (suffix, suffix.upper()))
    return next((file for file in files if file.is_file()), None)


def _world_file(path: Path) -> Floats:
    suffix = path.suffix.lower()
    usual = f".{suffix[1]}{suffix[-1]}w"
    file = _beside(path, usual, f"{suffix}w", ".wld")
    if file is None:
        raise InputError(
            f"does not say where it lies; expected the world file {path.stem}{usual} beside it, "
            f"with {_WORLD_FILE}"
        )
    try:
        words = decode(read_bytes(file)).replace(",", ".").split()
        placing = np.array(words, dtype=float).reshape(3, 2)
    except ValueError:
        raise InputError(f"{file.name} is no world file; expected {_WORLD_FILE}") from None
    placing[2] -= (placing[0] + placing[1]) / 2  # from the first pixel's centre to its corner
    return placing


def _system_beside(path: Path) -> str | None:
    file = _beside(path, ".prj")
    return identified(decode(read_bytes(file))) if file else None


def _geotiff(path: Path) -> _Source:
    with _dataset(path) as dataset:
        size = dataset.width, dataset.height
        if dataset.transform.is_identity:
            placing = _world_file(path)
        else:
            placing = np.array(dataset.transform[:6]).reshape(2, 3).T
        system = identified(dataset.crs.to_wkt()) if dataset.crs else _system_beside(path)
    return _Source(size, placing, system, partial(_read_geotiff, path))


@contextmanager
def _dataset(path: Path) -> Iterator[Any]:
    """Open a TIFF alone. GDAL would follow references in the files beside it to other files and hosts."""
    try:
        import rasterio
    except ImportError:
        raise InputError("reading it needs the extra gis: pip install 'sensordeploy[gis]'") from None
    try:
        with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"), warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as dataset:
                yield dataset
    except rasterio.errors.RasterioError:
        raise InputError("is damaged, or no picture; expected a GeoTIFF") from None


def _read_geotiff(path: Path, window: Window, size: tuple[int, int]) -> Image.Image:
    from rasterio.enums import ColorInterp, Resampling

    left, top, right, bottom = window
    part = {"window": ((top, bottom), (left, right)), "out_shape": size[::-1]}
    with _dataset(path) as dataset:
        opacity = dataset.read_masks(1, **part)
        if dataset.colorinterp[0] is ColorInterp.palette:
            table = np.array(list(dataset.colormap(1).values()), np.uint8)
            colours = table[dataset.read(1, **part), :3]
        else:
            numbers = (1, 2, 3) if dataset.count >= 3 else (1, 1, 1)
            bands = [dataset.read(number, resampling=Resampling.average, **part) for number in numbers]
            colours = _as_bytes(np.dstack(bands), opacity > 0)
    return Image.fromarray(np.dstack([colours, opacity]))


def _as_bytes(values: NDArray[Any], is_known: Any = ...) -> Pixels:
    """Stretch values of more than eight bits from black to white."""
    if values.dtype == np.uint8:
        return values
    values = np.nan_to_num(values.astype(float))
    known = values[is_known]
    darkest, brightest = np.percentile(known, (1, 99)) if known.size else (0, 1)
    shares = (values - darkest) / (brightest - darkest or math.inf)
    return np.asarray(255 * shares.clip(0, 1), np.uint8)
