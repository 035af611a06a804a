"""Angles in degrees, such as longitudes and headings, which mean the same after a whole turn.

The functions take single numbers and arrays alike. They do without NumPy, so that `--help` need not load it.
"""

from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from sensordeploy.numerics.arrays import Floats

_Angles = TypeVar("_Angles", float, "Floats")


def whole_turns(angle: _Angles) -> _Angles:
    """Round an angle to the nearest multiple of 360 degrees."""
    if isinstance(angle, float | int):
        return 360.0 * round(angle / 360, 0)
    return 360 * (angle / 360).round()


def wrapped(angle: _Angles, near: float = 0.0) -> _Angles:
    """Shift an angle by whole turns, so that it lies within 180 degrees of `near`."""
    return angle + whole_turns(near - angle)
