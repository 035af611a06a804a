"""The ground's heights on a plan's map, as shading and contour lines."""

import math
from functools import cached_property

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray

from sensordeploy.geometry.elevation import Elevation, heights_of
from sensordeploy.ground.plan_map import Box
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Flags, Floats, Shapes

_PIXELS = 1200
_KNOTS = 33
"""The number of points along each side that are projected. Those between are interpolated."""
_SUN = np.array([-0.5, 0.5, math.sqrt(0.5)])
"""The direction of the sun, half way up in the north-west: maps are read as if it stood there."""
_STEEP = 0.6
"""Heights are stretched until the steeper slopes have this gradient, so that gentle hills show too."""
_MOST_STRETCH = 8
_FULL_SUN = 0.87
"""The light at which the ground has no shade."""
_DARKEST = 0.64
"""The opacity that the shade gains for each unit of light that is lacking."""
_SHADE = (24, 22, 44)
_MOST_CONTOURS = 12
_CONTOUR_STRIDE = 3


class Relief:
    """Heights on square pixels over a box of the map, from the north-west, with NaN where unknown."""

    def __init__(self, elevation: Elevation, zone_map: ZoneMap, within: Box) -> None:
        left, bottom, right, top = within
        self._pixel = max(right - left, top - bottom) / _PIXELS
        half = self._pixel / 2
        xs = np.arange(left + half, right, self._pixel)
        ys = np.arange(top - half, bottom, -self._pixel)
        heights, self._pixels_a_cell = _sampled(elevation, zone_map, xs, ys)

        is_known = np.isfinite(heights)
        columns = _span(np.asarray(is_known.any(axis=0)))
        rows = _span(np.asarray(is_known.any(axis=1)))
        self._xs = xs[columns]
        self._ys = ys[rows]
        self._heights = heights[rows, columns]
        self.box = (self._xs[0] - half, self._ys[-1] - half, self._xs[-1] + half, self._ys[0] + half)
        """The box round the pixels. It leaves out the margins that the elevation does not reach."""

    def shadow(self) -> NDArray[np.uint8]:
        """Return an RGBA picture to lay over the map's colours: dark, and the clearer the more sun."""
        from scipy.ndimage import uniform_filter

        slopes = np.nan_to_num(np.gradient(self._heights, self._pixel))
        # Without smoothing, large cells would show as tiles.
        south, east = uniform_filter(slopes, self._pixels_a_cell, axes=(1, 2))
        steep = np.quantile(np.hypot(east, south), 0.95)
        stretch = np.clip(_STEEP / max(steep, 1e-9), 1, _MOST_STRETCH)
        east = stretch * east
        north = -stretch * south

        # The light is the cosine of the angle between the sun and the ground's normal.
        sun_east, sun_north, sun_up = _SUN
        light = (sun_up - sun_east * east - sun_north * north) / np.sqrt(1 + east**2 + north**2)
        opacity = 255 * _DARKEST * np.clip(_FULL_SUN - light, 0, 1)
        picture = np.full((*light.shape, 4), (*_SHADE, 0), np.uint8)
        picture[..., 3] = np.where(np.isnan(self._heights), 0, opacity)
        return picture

    @cached_property
    def contours(self) -> tuple[float, Shapes]:
        """A round interval in metres, and the lines at its multiples."""
        known = self._heights[~np.isnan(self._heights)]
        if not known.size or np.ptp(known) < 1:
            return 0, np.empty(0, dtype=object)
        least = float(np.ptp(known)) / _MOST_CONTOURS
        power = 10.0 ** math.floor(math.log10(least))
        interval = min(step * power for step in (1, 2, 5, 10) if step * power >= least)
        stride = _CONTOUR_STRIDE if min(self._heights.shape) > _CONTOUR_STRIDE else 1
        thinned = self._heights[::stride, ::stride]
        tracer = contourpy.contour_generator(self._xs[::stride], self._ys[::stride], thinned)
        levels = np.arange(known.min() // interval + 1, known.max() / interval) * interval
        lines = [shapely.linestrings(line) for level in levels for line in tracer.lines(level)]
        return interval, shapely.simplify(np.array(lines, dtype=object), self._pixel / 4)


def _span(known: Flags) -> slice:
    """Return the slice from the first known pixel to the last, or else all, since a slope takes two."""
    indices = np.flatnonzero(known)
    return slice(indices[0], indices[-1] + 1) if len(indices) > 1 else slice(None)


def _sampled(elevation: Elevation, zone_map: ZoneMap, xs: Floats, ys: Floats) -> tuple[Floats, int]:
    """Return the height at each pixel, and about how many pixels wide a cell of the raster is."""
    from scipy.ndimage import map_coordinates

    knots = np.meshgrid(np.linspace(xs[0], xs[-1], _KNOTS), np.linspace(ys[0], ys[-1], _KNOTS))
    knot_cells = raster_cells(elevation, zone_map, np.stack(knots, axis=-1).reshape(-1, 2))
    knot_columns, knot_rows = knot_cells.T.reshape(2, _KNOTS, _KNOTS)
    down = np.linspace(0, _KNOTS - 1, len(ys))
    across = np.linspace(0, _KNOTS - 1, len(xs))
    among_knots = np.meshgrid(down, across, indexing="ij")
    column = map_coordinates(knot_columns, among_knots, order=1)
    row = map_coordinates(knot_rows, among_knots, order=1)
    heights = map_coordinates(heights_of(elevation), [row - 0.5, column - 0.5], order=1, mode="nearest")
    on_raster = (row >= 0) & (row <= elevation.rows) & (column >= 0) & (column <= elevation.columns)
    pixels_a_cell = np.sqrt(row.size / (np.ptp(row) * np.ptp(column)))
    pixels_a_cell = np.clip(np.nan_to_num(pixels_a_cell), 1, _PIXELS / 8)
    return np.where(on_raster, heights, np.nan), int(pixels_a_cell)
