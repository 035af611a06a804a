"""The arcs that bound the covered ground, found by a walk round each ring that counts the discs over it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.contacts import Contacts
from sensordeploy.geometry.discs.neighbours import all_neighbours, some_neighbours
from sensordeploy.numerics.arrays import Flags, Floats, Ints, spans

TURN = 2 * math.pi
_STRIDE = 8
"""A number above a full turn, so that ring × this + angle sorts by ring and then by angle."""
_SCREENS = (8, 64)
"""A crowd's rings are tried against so many neighbours for each disc that their ground needs, in turn."""


class Arcs(NamedTuple):
    """Arcs that run anticlockwise, in order of owner and then of angle."""

    owner: Ints
    start: Floats
    end: Floats


def boundary_arcs(near: Contacts, x: Floats, y: Floats) -> Arcs:
    """Find the arcs along which the ground is covered with their ring, and would not be without it.

    With a redundancy of k and one sensor to a ring, they lie in just k − 1 other discs.
    """
    rings = np.arange(len(x))
    if not near.crowds:
        return _bounding(near, _walk(near, x, y, rings, near.one, near.other))
    rings = np.setdiff1d(rings, np.concatenate(near.crowds))
    parts = [_bounding(near, _walk(near, x, y, rings, near.one, near.other))]
    for crowd in near.crowds:
        parts.extend(_arcs_of_crowd(near, x, y, crowd))
    arcs = Arcs._make(map(np.concatenate, zip(*parts, strict=True)))
    order = arcs.owner.argsort(kind="stable")
    return Arcs._make(column[order] for column in arcs)


class _Walk(NamedTuple):
    """The points at which rings enter or leave other discs, in order. A stretch runs from one to the next."""

    ring: Ints
    angle: Floats
    is_stretch: Flags
    lacks: list[Floats]
    """How many more discs each stretch needs, not counting its own, for each requirement."""


def _bounding(near: Contacts, walk: _Walk) -> Arcs:
    """Keep the stretches that lack something, but no more than their ring supplies."""
    is_covered = walk.is_stretch.copy()
    is_needed = np.zeros_like(is_covered)
    for lack, supply in zip(walk.lacks, near.supply, strict=True):
        is_covered &= lack <= supply[walk.ring[:-1]]
        is_needed |= lack > 0
    bounding = np.flatnonzero(is_covered & is_needed)
    return Arcs(walk.ring[bounding], walk.angle[bounding], walk.angle[bounding + 1])


def _arcs_of_crowd(near: Contacts, x: Floats, y: Floats, crowd: Ints) -> Iterator[Arcs]:
    """Walk round the few rings of a crowd that may bound anything, a batch at a time."""
    exposed = [_exposed(near, x, y, crowd, column) for column in range(len(near.supply))]
    indices = np.searchsorted(crowd, np.unique(np.concatenate(exposed)))
    for batch, pairs in all_neighbours(np.column_stack([x, y])[crowd], near.radii[crowd], indices):
        yield _bounding(near, _walk(near, x, y, crowd[batch], *crowd[pairs]))


def _exposed(near: Contacts, x: Floats, y: Floats, crowd: Ints, column: int) -> Ints:
    """Find the rings that may be needed for one set of capabilities.

    A ring that a few of its neighbours already cover deeply enough is not needed, whatever the rest do.
    """
    rings = crowd[near.supply[column, crowd] > 0]
    centres = np.column_stack([x, y])[rings]
    indices = np.arange(len(rings))
    for screen in _SCREENS:
        if not len(indices):
            break
        count = screen * (1 + int(near.wanted[column, rings[0]]))
        lacking = []
        for batch, pairs in some_neighbours(centres, near.radii[rings], indices, count):
            walk = _walk(near, x, y, rings[batch], *rings[pairs])
            lacking.append(walk.ring[:-1][walk.is_stretch & (walk.lacks[column] > 0)])
        indices = np.searchsorted(rings, np.unique(np.concatenate(lacking)))
    return np.asarray(rings[indices])


def _walk(near: Contacts, x: Floats, y: Floats, rings: Ints, one: Ints, other: Ints) -> _Walk:
    """Walk round these rings. Each is paired, as `one`, with every `other` that is to count."""
    count = len(rings)
    dx, dy = x[other] - x[one], y[other] - y[one]
    own, theirs = near.radii[one], near.radii[other]
    distance = np.hypot(dx, dy)
    twin = (distance == 0) & (own == theirs)  # of two discs that are one, the later lies in the earlier
    within = np.where(twin, one >= other, distance + own <= theirs)
    crossing = np.flatnonzero(~within & (distance < own + theirs) & (distance > np.abs(own - theirs)))
    crossed = one[crossing]
    distance = distance[crossing]
    own, theirs = own[crossing], theirs[crossing]
    # The law of cosines gives half the angle of the arc that lies in the other disc.
    cosine = ((own - theirs) * (own + theirs) + distance**2) / (2 * own * distance)
    half = np.arccos(np.minimum(np.maximum(cosine, -1), 1))
    start = (np.arctan2(dy[crossing], dx[crossing]) - half) % TURN
    wraps, end = np.divmod(start + 2 * half, TURN)
    over_start = within.astype(float)
    over_start[crossing] = wraps

    # Each ring's events are its angle 0, where it enters and leaves other discs, and its full turn.
    ring = np.concatenate([rings, crossed, crossed, rings])
    angle = np.concatenate([np.zeros(count), start, end, np.full(count, TURN)])
    order = (_STRIDE * ring + angle).argsort()
    ring = ring[order]
    angle = angle[order]
    lacks = []
    for wanted, supply in zip(near.wanted, near.supply, strict=True):
        lack_at_start = (wanted - np.bincount(one, over_start * supply[other], len(x)))[rings]
        step = supply[other[crossing]]
        lacks.append(np.concatenate([lack_at_start, -step, step, -lack_at_start])[order].cumsum()[:-1])
    return _Walk(ring, angle, (ring[1:] == ring[:-1]) & (angle[1:] > angle[:-1]), lacks)


def cut_arcs(arcs: Arcs, near: Contacts, crossing: Ints, angle: Floats) -> Arcs:
    """Cut the arcs of each crossing's ring at the crossing's angles. The crossings own the pieces."""
    counts = np.bincount(arcs.owner, minlength=len(near.disc))
    firsts = (counts.cumsum() - counts)[near.crossing_ring]
    counts = counts[near.crossing_ring]
    owner = np.repeat(np.arange(len(counts)), counts)
    arc = spans(firsts, counts)
    start, end = arcs.start[arc], arcs.end[arc]
    if not len(arc):
        return Arcs(owner, start, end)
    struck = np.searchsorted(_STRIDE * owner + start, _STRIDE * crossing + angle) - 1
    hits = np.flatnonzero((owner[struck] == crossing) & (angle > start[struck]) & (angle < end[struck]))
    piece = np.concatenate([np.arange(len(arc)), struck[hits]])
    start = np.concatenate([start, angle[hits]])
    order = (_STRIDE * piece + start).argsort(kind="stable")
    piece = piece[order]
    start = start[order]
    end = end[piece]
    goes_on = np.flatnonzero(piece[1:] == piece[:-1])
    end[goes_on] = start[goes_on + 1]
    return Arcs(owner[piece], start, end)
