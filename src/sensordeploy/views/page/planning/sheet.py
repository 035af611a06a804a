"""The planning page's coordinates, which stay the same while zones are drawn and deleted."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from sensordeploy.geometry.angles import wrapped
from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.views.page.frame import MapFrame

_UNITS = 200_000
"""The sheet's units across the first zones. Browsers cut off translations at 33 million."""


class Sheet(NamedTuple):
    """A linear map from a plan's coordinates to the page's, which a script can invert without a projection.

    It is true to shape and scale at its origin. Elsewhere it may stretch the picture a little, but every
    place on it still stands for exactly one place on the ground.
    """

    x: float
    y: float
    """The origin, in the plan's coordinates."""
    right_by_x: float
    right_by_y: float
    down_by_x: float
    down_by_y: float
    metres: float
    """The metres in one unit of the page."""

    @classmethod
    def around(cls, zone_map: ZoneMap, low: Floats, high: Floats) -> Self:
        """Make the sheet for a box on the zone map, given by two corners in metres."""
        size = float((high - low).max())
        metres = size / _UNITS
        middle = (low + high) / 2
        step = size / 100
        origin, east, south = zone_map.from_metres(middle + np.array([[0, 0], [step, 0], [0, -step]]))
        steps = _offsets(np.array([east, south]), origin, zone_map.crs)
        right, down = (np.linalg.inv(steps.T) * step / metres).tolist()
        return cls(float(origin[0]), float(origin[1]), right[0], right[1], down[0], down[1], metres)


class SheetFrame(MapFrame):
    """Converts the places and shapes of any zone map to one sheet."""

    def __init__(self, zone_map: ZoneMap, sheet: Sheet) -> None:
        self._zone_map = zone_map
        self._sheet = sheet
        self.metres = sheet.metres

    def points(self, metres: Floats) -> Ints:
        """Convert points from the zone map's metres to the page."""
        sheet = self._sheet
        given = self._zone_map.from_metres(np.reshape(metres, (-1, 2)))
        offsets = _offsets(given, (sheet.x, sheet.y), self._zone_map.crs)
        on_page = offsets @ [[sheet.right_by_x, sheet.down_by_x], [sheet.right_by_y, sheet.down_by_y]]
        return np.asarray(np.rint(on_page), np.int64).reshape(np.shape(metres))


def is_in_degrees(crs: str | None) -> bool:
    """Tell whether x is a longitude, which comes round again after 360."""
    return crs is not None and not metres_per_unit(crs)


def _offsets(points: Floats, origin: Sequence[float] | Floats, crs: str | None) -> Floats:
    offsets: Floats = points - np.asarray(origin)
    if is_in_degrees(crs):
        offsets[:, 0] = wrapped(offsets[:, 0])
    return offsets
