"""The page's own coordinates: whole numbers, with y downwards."""

import json
from itertools import pairwise

import numpy as np
import shapely
from numpy.polynomial.polynomial import polyvander2d

from sensordeploy.deployment.plan_map import Box
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_UNITS = 1_000_000
"""Across the zones. Browsers draw with seven digits."""
_MOST_REACH = 8
"""How many times that the whole map may span. Browsers cut off translations at 33 million."""
_DEGREE = 4
"""Of the polynomials by which the page's script finds the coordinates under the pointer."""
_MOST_ERROR = 1e-4
"""As a share of the map's size. Polynomials that stray further, as round a pole, are not used."""


class Frame:
    """It depends on the zones, and hardly on the sensors, so the view can stay when the plan changes."""

    def __init__(self, zone_map: ZoneMap, map_size: float) -> None:
        self._zone_map = zone_map
        left, bottom, right, top = shapely.total_bounds(zone_map.outlines).tolist()
        self._origin = (left, top)
        size = max(right - left, top - bottom)
        while map_size > _MOST_REACH * size:
            size *= _MOST_REACH
        self.metres: float = size / _UNITS
        """In one unit of the page."""
        self.name = f"{zone_map.crs} {left:.6g} {top:.6g} {self.metres:.6g}"

    def points(self, metres: Floats) -> Ints:
        """From the zone map to the page."""
        return np.asarray(np.rint((metres - self._origin) / (self.metres, -self.metres)), np.int64)

    def places(self, coordinates: list[tuple[float | None, float | None]]) -> list[list[int]]:
        """From the plan's coordinates to the page."""
        given = np.array(coordinates, dtype=float).reshape(-1, 2)
        return list(self.points(self._zone_map.to_metres(given)).tolist())

    def rectangle(self, box: Box) -> tuple[int, int, int, int]:
        """Its left, top, width and height."""
        (left, bottom), (right, top) = self.points(np.reshape(box, (2, 2))).tolist()
        return left, top, right - left, bottom - top

    def paths(self, shapes: Shapes) -> list[str]:
        """SVG path data for each polygon, or each line, in steps from one vertex to the next."""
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
                (x, y), rest = points[first], " ".join(steps[2 * first : 2 * (end - 1 - closed)])
                pieces[shape].append(f"M{x} {y}l{rest}{'z' * closed}")
        return ["".join(each).replace(" -", "-") for each in pieces]

    def readouts(self, box: Box) -> str:
        """As JSON, for the plan's system and for degrees: x and y as polynomials of a place in the box."""
        shares = np.stack(np.meshgrid(*[np.linspace(0, 1, 3 * _DEGREE)] * 2), axis=-1).reshape(-1, 2)
        left, top, width, height = self.rectangle(box)
        metres = ((left, top) + shares * (width, height)) * (self.metres, -self.metres) + self._origin
        crs, found = self._zone_map.crs, []
        if unit := metres_per_unit(crs) if crs else 1:
            found.append((crs or "metres", unit, self._zone_map.from_metres(metres)))
        if crs:
            degrees = self._zone_map.to_degrees(metres)
            found.append(("degrees", METRES_PER_DEGREE, np.unwrap(degrees, period=360, axis=0)))
        terms, readouts = polyvander2d(shares[:, 0], shares[:, 1], [_DEGREE, _DEGREE]), []
        for name, unit, values in found:
            factors = np.linalg.lstsq(terms, values)[0]
            if np.abs(terms @ factors - values).max() * unit < _MOST_ERROR * _UNITS * self.metres:
                by_axis = factors.T.reshape(2, _DEGREE + 1, -1).tolist()
                readouts.append({"name": name, "metres": unit, "factors": by_axis})
        return json.dumps(readouts)
