"""The page's own coordinates: whole numbers, with y downwards."""

import json
from itertools import pairwise

import numpy as np
import shapely
from numpy.polynomial.polynomial import polyvander2d

from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.ground.plan_map import Box
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_UNITS = 1_000_000
"""The page's units across the zones. Browsers draw with seven digits."""
_MOST_REACH = 8
"""The whole map spans at most this many times `_UNITS`. Browsers cut off translations at 33 million."""
_DEGREE = 4
"""The degree of the polynomials by which the page's script finds the coordinates under the pointer."""
_MOST_ERROR = 1e-4
"""The share of the map's size by which a polynomial may stray. Round a pole it does, and is not used."""


class MapFrame:
    """Converts places and shapes to the page's coordinates.

    These depend on the zones, and hardly on the sensors, so the view can stay when the plan changes.
    """

    def __init__(self, zone_map: ZoneMap, map_size: float) -> None:
        self._zone_map = zone_map
        left, bottom, right, top = shapely.total_bounds(zone_map.outlines).tolist()
        self._origin = (left, top)
        size = max(right - left, top - bottom)
        while map_size > _MOST_REACH * size:
            size *= _MOST_REACH
        self.metres: float = size / _UNITS
        """The metres in one unit of the page."""
        self.name = f"{zone_map.crs} {left:.6g} {top:.6g} {self.metres:.6g}"

    def points(self, metres: Floats) -> Ints:
        """Convert points from the zone map's metres to the page."""
        return np.asarray(np.rint((metres - self._origin) / (self.metres, -self.metres)), np.int64)

    def places(self, coordinates: list[tuple[float | None, float | None]]) -> list[list[int]]:
        """Convert places from the plan's coordinates to the page."""
        given = np.array(coordinates, dtype=float).reshape(-1, 2)
        return list(self.points(self._zone_map.to_metres(given)).tolist())

    def rectangle(self, box: Box) -> tuple[int, int, int, int]:
        """Return the left, top, width and height on the page of a box in metres."""
        (left, bottom), (right, top) = self.points(np.reshape(box, (2, 2))).tolist()
        return left, top, right - left, bottom - top

    def paths(self, shapes: Shapes) -> list[str]:
        """Write SVG path data for each polygon, or each line, in steps from one vertex to the next."""
        closed = bool((shapely.get_dimensions(shapes) == 2).all())
        lines, owner = shapely.get_parts(shapes, return_index=True)
        if closed:
            lines, part = shapely.get_rings(shapely.orient_polygons(lines), return_index=True)
            owner = owner[part]
        points = self.points(shapely.get_coordinates(lines))
        steps = list(map(str, np.diff(points, axis=0).ravel().tolist()))
        pieces: list[list[str]] = [[] for _ in shapes]
        ends = [0, *shapely.get_num_coordinates(lines).cumsum().tolist()]
        for shape, (first, end) in zip(owner.tolist(), pairwise(ends), strict=True):
            if end > first:
                x, y = points[first]
                last = end - 2 if closed else end - 1  # "z" stands for a ring's last step
                rest = " ".join(steps[2 * first : 2 * last])
                pieces[shape].append(f"M{x} {y}l{rest}{'z' if closed else ''}")
        return ["".join(path).replace(" -", "-") for path in pieces]

    def readouts(self, box: Box) -> str:
        """Write, as JSON, what the page's script needs to show the coordinates under the pointer.

        The script has no projections. So for the plan's system and for degrees, x and y are fitted as
        polynomials of how far across and down the box a place lies.
        """
        ticks = np.linspace(0, 1, 3 * _DEGREE)
        shares = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
        left, top, width, height = self.rectangle(box)
        on_page = (left, top) + shares * (width, height)
        metres = on_page * (self.metres, -self.metres) + self._origin
        crs = self._zone_map.crs
        unit = metres_per_unit(crs) if crs else 1
        systems = []
        if unit:
            systems.append((crs or "metres", unit, self._zone_map.from_metres(metres)))
        if crs:
            degrees = self._zone_map.to_degrees(metres)
            systems.append(("degrees", METRES_PER_DEGREE, np.unwrap(degrees, period=360, axis=0)))
        terms = polyvander2d(shares[:, 0], shares[:, 1], [_DEGREE, _DEGREE])
        readouts = []
        for name, unit, values in systems:
            factors, *_ = np.linalg.lstsq(terms, values)
            error = np.abs(terms @ factors - values).max() * unit
            if error < _MOST_ERROR * _UNITS * self.metres:
                by_axis = factors.T.reshape(2, _DEGREE + 1, -1).tolist()
                readouts.append({"name": name, "metres": unit, "factors": by_axis})
        return json.dumps(readouts)
