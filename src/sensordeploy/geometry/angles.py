"""Angles in degrees, such as longitudes and headings, which mean the same after a whole turn."""

from typing import TypeVar

import numpy as np

from sensordeploy.numerics.arrays import Floats

_Angles = TypeVar("_Angles", float, Floats)


def whole_turns(angle: _Angles) -> _Angles:
    """Round an angle to the nearest multiple of 360 degrees."""
    turns: _Angles = np.round(angle / 360)
    return 360 * turns


def wrapped(angle: _Angles, near: float = 0.0) -> _Angles:
    """Shift an angle by whole turns, so that it lies within 180 degrees of `near`."""
    return angle + whole_turns(near - angle)
