"""The arcs that bound the covered ground, found by a walk round each ring that counts the discs over it."""

import math
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.contacts import Contacts
from sensordeploy.numerics.arrays import Floats, Ints, spans

TURN = 2 * math.pi
_STRIDE = 8
"""More than a turn, so that ring × this + angle sorts by ring and then by angle."""


class Arcs(NamedTuple):
    """Anticlockwise, in order of owner and then of angle."""

    owner: Ints
    start: Floats
    end: Floats


def boundary_arcs(near: Contacts, x: Floats, y: Floats) -> Arcs:
    """Those whose ground is covered with their own ring, and would not be without it.

    With a redundancy of k and one sensor to a ring, they lie in just k − 1 other discs.
    """
    one, other, count = near.one, near.other, len(x)
    dx, dy, own, theirs = x[other] - x[one], y[other] - y[one], near.radii[one], near.radii[other]
    distance = np.hypot(dx, dy)
    twin = (distance == 0) & (own == theirs)  # of two discs that are one, the later lies in the earlier
    within = np.where(twin, one >= other, distance + own <= theirs)
    crossing = np.flatnonzero(~within & (distance < own + theirs) & (distance > np.abs(own - theirs)))
    crossed, distance, own, theirs = one[crossing], distance[crossing], own[crossing], theirs[crossing]
    cosine = ((own - theirs) * (own + theirs) + distance**2) / (2 * own * distance)
    half = np.arccos(np.minimum(np.maximum(cosine, -1), 1))
    start = (np.arctan2(dy[crossing], dx[crossing]) - half) % TURN
    wraps, end = np.divmod(start + 2 * half, TURN)
    over_start = within.astype(float)
    over_start[crossing] = wraps

    rings = np.arange(count)
    ring = np.concatenate([rings, crossed, crossed, rings])
    angle = np.concatenate([np.zeros(count), start, end, np.full(count, TURN)])
    order = (_STRIDE * ring + angle).argsort()
    ring, angle = ring[order], angle[order]
    is_covered, is_needed = (ring[1:] == ring[:-1]) & (angle[1:] > angle[:-1]), False
    for wanted, supply in zip(near.wanted, near.supply, strict=True):
        lack_at_start = wanted - np.bincount(one, over_start * supply[other], count)
        step = supply[other[crossing]]
        lack = np.concatenate([lack_at_start, -step, step, -lack_at_start])[order].cumsum()[:-1]
        is_covered &= lack <= supply[ring[:-1]]
        is_needed = is_needed | (lack > 0)
    found = np.flatnonzero(is_covered & is_needed)
    return Arcs(ring[found], angle[found], angle[found + 1])


def cut_arcs(arcs: Arcs, near: Contacts, crossing: Ints, angle: Floats) -> Arcs:
    """For each crossing, the arcs of its ring, cut at its angles. Their owners are the crossings."""
    counts = np.bincount(arcs.owner, minlength=len(near.disc))
    firsts, counts = (counts.cumsum() - counts)[near.crossing_ring], counts[near.crossing_ring]
    owner, arc = np.repeat(np.arange(len(counts)), counts), spans(firsts, counts)
    start, end = arcs.start[arc], arcs.end[arc]
    if not len(arc):
        return Arcs(owner, start, end)
    struck = np.searchsorted(_STRIDE * owner + start, _STRIDE * crossing + angle) - 1
    hits = np.flatnonzero((owner[struck] == crossing) & (angle > start[struck]) & (angle < end[struck]))
    piece = np.concatenate([np.arange(len(arc)), struck[hits]])
    start = np.concatenate([start, angle[hits]])
    order = (_STRIDE * piece + start).argsort(kind="stable")
    piece, start = piece[order], start[order]
    end = end[piece]
    goes_on = np.flatnonzero(piece[1:] == piece[:-1])
    end[goes_on] = start[goes_on + 1]
    return Arcs(owner[piece], start, end)
