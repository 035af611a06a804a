"""Kernels: which targets lie within a sensor's radius, its reach for their detail, and its field of view."""

import numpy as np
from numpy.typing import NDArray

from sensordeploy.geometry.visibility.bit_sets import BitSets, TargetPoints
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.compiled import kernel


def discs(targets: TargetPoints, places: Floats, radii: Floats, wanted: Flags) -> BitSets:
    """Find the targets within the radius of each place, among the wanted words."""
    left, bottom, right, top = targets.bounds
    low, high = places.min(axis=0) - radii.max(), places.max(axis=0) + radii.max()
    near = np.flatnonzero(
        wanted & (left <= high[0]) & (right >= low[0]) & (bottom <= high[1]) & (top >= low[1])
    )
    most = len(places) * len(near)
    sets = BitSets(np.zeros(len(places) + 1, np.int64), np.empty(most, np.int32), np.empty(most, np.uint64))
    _fill_discs(targets, places, radii, near.astype(np.int32), sets)
    return BitSets(sets.starts, sets.words[: sets.starts[-1]], sets.masks[: sets.starts[-1]])


@kernel
def _fill_discs(
    targets: TargetPoints, places: Floats, radii: Floats, near: NDArray[np.int32], sets: BitSets
) -> None:
    xs, ys, bounds, count = targets.x, targets.y, targets.bounds, 0
    for sensor in range(len(places)):
        x, y, radius = places[sensor, 0], places[sensor, 1], radii[sensor]
        for word in near:
            west, south = x - bounds[0, word], y - bounds[1, word]
            east, north = bounds[2, word] - x, bounds[3, word] - y
            if min(west, east, 0.0) ** 2 + min(south, north, 0.0) ** 2 > radius**2:
                continue
            mask = targets.present[word]
            if max(west, east) ** 2 + max(south, north) ** 2 > radius**2:
                within = np.uint64(0)
                for bit in range(xs.shape[1]):
                    is_within = (xs[word, bit] - x) ** 2 + (ys[word, bit] - y) ** 2 <= radius**2
                    within |= np.uint64(is_within) << np.uint64(bit)
                mask &= within
            sets.words[count], sets.masks[count] = word, mask
            count += mask != 0
        sets.starts[sensor + 1] = count


@kernel
def keep_detail(
    targets: TargetPoints, places: Floats, resolutions: Floats, details: Floats, sets: BitSets
) -> None:
    """Clear the targets too far for their word's pixels a metre, at each sensor's pixels a radian."""
    xs, ys = targets.x, targets.y
    for sensor in range(len(places)):
        x, y, most = places[sensor, 0], places[sensor, 1], resolutions[sensor] ** 2
        for entry in range(sets.starts[sensor], sets.starts[sensor + 1]):
            word, within = sets.words[entry], np.uint64(0)
            for bit in range(xs.shape[1]):
                square = (xs[word, bit] - x) ** 2 + (ys[word, bit] - y) ** 2
                within |= np.uint64(square * details[word] ** 2 <= most) << np.uint64(bit)
            sets.masks[entry] &= within


@kernel
def keep_sectors(
    targets: TargetPoints, places: Floats, bearings: Floats, angles: Floats, sets: BitSets
) -> None:
    """Clear the targets outside the angle about each bearing, in radians clockwise from +y."""
    xs, ys = targets.x, targets.y
    for sensor in range(len(places)):
        if angles[sensor] >= 2 * np.pi:
            continue
        # t·|t| rises with t, so it compares cosines without a square root.
        least = np.cos(angles[sensor] / 2) * abs(np.cos(angles[sensor] / 2))
        east, north = np.sin(bearings[sensor]), np.cos(bearings[sensor])
        from_x, from_y = places[sensor, 0], places[sensor, 1]
        for entry in range(sets.starts[sensor], sets.starts[sensor + 1]):
            word, within = sets.words[entry], np.uint64(0)
            for bit in range(xs.shape[1]):
                x, y = xs[word, bit] - from_x, ys[word, bit] - from_y
                ahead = x * east + y * north
                within |= np.uint64(ahead * abs(ahead) >= least * (x * x + y * y)) << np.uint64(bit)
            sets.masks[entry] &= within
