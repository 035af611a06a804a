"""Which targets lie within a sensor's vertical view, and the tilt that brings most of them into it.

A target's *dip* is the angle below level of the line to it. A sensor senses the targets whose dip is within
half its vertical view of its tilt.
"""

from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, TargetPoints
from sensordeploy.geometry.visibility.rays import UPRIGHT
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.compiled import inlined, kernel

_STEPS_PER_VIEW = 16
_MOST_STEPS = 256
"""Tilts are tried in steps of a sixteenth of the view, but in no more than this many."""
_STRIDE = 3
"""One target in so many is enough to weigh the tilts."""
_HEADROOM = 0.03
"""The share of the view that is left above the highest target, for the ground beyond that one."""


class Outlooks(NamedTuple):
    """The eyes of many sensors, and how far the ground falls away from them."""

    eyes: Floats
    curvature: float
    """The ground falls by this many metres, times the square of the distance."""


def slope_limits(tilts: Floats, views: Floats | float) -> tuple[Floats, Floats]:
    """Return the lowest and the highest slope of each view. A tilt or a view of NaN sets no limit."""
    edges = np.nan_to_num(-tilts - views / 2, nan=-90), np.nan_to_num(-tilts + views / 2, nan=90)
    lowest, highest = np.tan(np.radians(np.clip(edges, -90, 90))).clip(-UPRIGHT, UPRIGHT)
    return lowest, highest


@kernel
def keep_slopes(
    targets: TargetPoints, outlooks: Outlooks, lowest: Floats, highest: Floats, sets: BitSets
) -> None:
    """Clear the targets that lie below each sensor's lowest slope, or above its highest."""
    for sensor in range(len(lowest)):
        for entry in range(sets.starts[sensor], sets.starts[sensor + 1]):
            word, within = sets.words[entry], np.uint64(0)
            for bit in range(targets.x.shape[1]):
                slope = _slope(targets, word, bit, outlooks, sensor)
                is_within = (slope >= lowest[sensor]) & (slope <= highest[sensor])
                within |= np.uint64(is_within) << np.uint64(bit)
            sets.masks[entry] &= within


@kernel
def choose_tilts(
    targets: TargetPoints, worth: Floats, outlooks: Outlooks, views: Floats, sets: BitSets, tilts: Floats
) -> None:
    """Replace each tilt of NaN with the one that keeps most of the sensor's set in view.

    `worth` holds the worth of one target of each word. Views and tilts are in degrees.
    """
    slopes, weights = np.empty(WORD * len(worth)), np.empty(WORD * len(worth))
    for sensor in range(len(tilts)):
        if not np.isnan(tilts[sensor]) or np.isnan(views[sensor]):
            continue
        count = 0
        for entry in range(sets.starts[sensor], sets.starts[sensor + 1]):
            word = sets.words[entry]
            for bit in range(WORD):
                slopes[count], weights[count] = _slope(targets, word, bit, outlooks, sensor), worth[word]
                count += 1 if sets.masks[entry] >> np.uint64(bit) & np.uint64(1) else 0
        tilts[sensor] = _best_tilt(slopes[:count], weights[:count], views[sensor]) if count else 0.0


@kernel
def _best_tilt(slopes: Floats, weights: Floats, view: float) -> float:
    """Centre the view on the targets if all fit. Otherwise slide it down from the top to where most do."""
    highest = lowest = slopes[0]
    for slope in slopes:
        highest, lowest = max(highest, slope), min(lowest, slope)
    top, bottom = _dip(highest), _dip(lowest)
    if bottom - top <= view * (1 - 2 * _HEADROOM):
        return (top + bottom) / 2
    step = max(view / _STEPS_PER_VIEW, (bottom - top) / _MOST_STEPS)
    totals = np.zeros(_MOST_STEPS + _STEPS_PER_VIEW + 2)
    for target in range(0, len(slopes), _STRIDE):
        totals[int((_dip(slopes[target]) - top) / step)] += weights[target]
    width = max(int(view / step + 0.5), 1)
    best, most, held = 0, 0.0, 0.0
    for last in range(int((bottom - top) / step) + width):
        held += totals[last] - (totals[last - width] if last >= width else 0.0)
        if held > most * (1 + 1e-9):
            best, most = max(last - width + 1, 0), held
    return min(top + best * step + view * (0.5 - _HEADROOM), 90.0)


@inlined
def _dip(slope: float) -> float:
    return float(-np.arctan(slope) * 180 / np.pi)


@inlined
def _slope(targets: TargetPoints, word: int, bit: int, outlooks: Outlooks, sensor: int) -> float:
    """Return the rise over the distance from a sensor's eye to a target."""
    eyes = outlooks.eyes
    square = (targets.x[word, bit] - eyes[sensor, 0]) ** 2 + (targets.y[word, bit] - eyes[sensor, 1]) ** 2
    rise = targets.heights[word, bit] - eyes[sensor, 2] - outlooks.curvature * square
    return float(min(max(rise / np.sqrt(square + 1e-12), -UPRIGHT), UPRIGHT))
