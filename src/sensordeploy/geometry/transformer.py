"""The one way in which points pass from one coordinate system to another."""

from functools import lru_cache

import numpy as np
import pyproj

from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError


class Transformer:
    """Converts rows of x and y between two systems. Whatever their axis order, x is east and y north.

    A point that has no place in one of the systems comes out infinite. If the systems cannot be tied to each
    other at all, the constructor raises an InputError whose message is `refusal`.
    """

    def __init__(self, source: str | pyproj.CRS, target: str | pyproj.CRS, refusal: str = "") -> None:
        try:
            self._operation = _operation(source, target)
        except pyproj.exceptions.ProjError:
            raise InputError(
                refusal or f"its coordinates cannot be converted to {target}; check both systems"
            ) from None

    def forward(self, points: Floats) -> Floats:
        """Convert points from the source system to the target."""
        return np.column_stack(self._operation.transform(*axes_of(points)))

    def backward(self, points: Floats) -> Floats:
        """Convert points from the target system to the source."""
        return np.column_stack(self._operation.transform(*axes_of(points), direction="INVERSE"))


def axes_of(points: Floats) -> tuple[list[float], list[float]]:
    """Split points into x and y. These are lists, since pyproj takes an array of one element for a scalar."""
    return points[:, 0].tolist(), points[:, 1].tolist()


@lru_cache(maxsize=64)
def _operation(source: str | pyproj.CRS, target: str | pyproj.CRS) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)
