"""The arcs that bound the covered ground, found by a walk round each ring that counts the discs over it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sensordeploy.geometry.discs.contacts import Contacts
from sensordeploy.geometry.discs.neighbours import all_neighbours, some_neighbours
from sensordeploy.numerics.arrays import Flags, Floats, Ints, span_owners, span_starts, spans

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

    def take(self, chosen: Ints | Flags) -> "Arcs":
        """Return the arcs that these indices or flags pick."""
        return Arcs(self.owner[chosen], self.start[chosen], self.end[chosen])

    @classmethod
    def joined(cls, parts: Sequence["Arcs"]) -> "Arcs":
        """Return the arcs of all the parts, one part after another."""
        columns = zip(*parts, strict=True)
        return cls._make(map(np.concatenate, columns))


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
    arcs = Arcs.joined(parts)
    return arcs.take(arcs.owner.argsort(kind="stable"))


class _Walk(NamedTuple):
    """The points at which rings enter or leave other discs, in order. A stretch runs from one to the next."""

    ring: Ints
    angle: Floats
    is_stretch: Flags
    lacks: list[Floats]
    """How many more discs each stretch needs, not counting its own, for each requirement."""


def _bounding(near: Contacts, walk: _Walk) -> Arcs:
    """Keep the stretches that lack something, but no more than their ring supplies."""
    ring = walk.ring[:-1]
    is_covered = walk.is_stretch.copy()
    is_needed = np.zeros_like(is_covered)
    for lack, supply in zip(walk.lacks, near.supply, strict=True):
        is_covered &= lack <= supply[ring]
        is_needed |= lack > 0
    bounding = np.flatnonzero(is_covered & is_needed)
    start = walk.angle[bounding]
    end = walk.angle[bounding + 1]
    return Arcs(ring[bounding], start, end)


def _arcs_of_crowd(near: Contacts, x: Floats, y: Floats, crowd: Ints) -> Iterator[Arcs]:
    """Walk round the few rings of a crowd that may bound anything, a batch at a time."""
    requirements = range(len(near.supply))
    exposed = [_exposed(near, x, y, crowd, requirement) for requirement in requirements]
    indices = np.searchsorted(crowd, np.unique(np.concatenate(exposed)))
    centres = np.column_stack([x, y])[crowd]
    for batch, pairs in all_neighbours(centres, near.radii[crowd], indices):
        one, other = crowd[pairs]
        walk = _walk(near, x, y, crowd[batch], one, other)
        yield _bounding(near, walk)


def _exposed(near: Contacts, x: Floats, y: Floats, crowd: Ints, requirement: int) -> Ints:
    """Find the rings that may be needed for one set of capabilities.

    A ring that a few of its neighbours already cover deeply enough is not needed, whatever the rest do.
    """
    rings = crowd[near.supply[requirement, crowd] > 0]
    centres = np.column_stack([x, y])[rings]
    radii = near.radii[rings]
    indices = np.arange(len(rings))
    for screen in _SCREENS:
        if not len(indices):
            break
        redundancy = int(near.wanted[requirement, rings[0]])
        neighbour_count = screen * (1 + redundancy)
        lacking = []
        for batch, pairs in some_neighbours(centres, radii, indices, neighbour_count):
            one, other = rings[pairs]
            walk = _walk(near, x, y, rings[batch], one, other)
            is_lacking = walk.is_stretch & (walk.lacks[requirement] > 0)
            lacking.append(walk.ring[:-1][is_lacking])
        still_exposed = np.unique(np.concatenate(lacking))
        indices = np.searchsorted(rings, still_exposed)
    return np.asarray(rings[indices])


class _RimOverlaps(NamedTuple):
    """The part of a ring that lies in another disc, for pairs of the two."""

    crossing: Ints
    """The pairs whose rims cross."""
    start: Floats
    """The angle at which the ring enters the other disc, in each pair that crosses."""
    end: Floats
    """The angle at which it leaves again."""
    over_zero: Floats
    """A flag for every pair: 1 if the other disc lies over the ring's angle 0, and otherwise 0."""


def _rim_overlaps(radii: Floats, x: Floats, y: Floats, one: Ints, other: Ints) -> _RimOverlaps:
    """Find the part of each ring `one` that lies in the disc `other`."""
    dx = x[other] - x[one]
    dy = y[other] - y[one]
    distance = np.hypot(dx, dy)
    own = radii[one]
    theirs = radii[other]
    is_twin = (distance == 0) & (own == theirs)  # of two discs that are one, the later lies in the earlier
    is_within = np.where(is_twin, one >= other, distance + own <= theirs)
    overlaps = distance < own + theirs
    neither_holds_other = distance > np.abs(own - theirs)
    crossing = np.flatnonzero(~is_within & overlaps & neither_holds_other)

    distance = distance[crossing]
    own = own[crossing]
    theirs = theirs[crossing]
    # The law of cosines gives half the angle of the arc that lies in the other disc.
    difference_of_squares = (own - theirs) * (own + theirs)
    cosine = (difference_of_squares + distance**2) / (2 * own * distance)
    half_angle = np.arccos(np.minimum(np.maximum(cosine, -1), 1))
    towards_other = np.arctan2(dy[crossing], dx[crossing])
    start = (towards_other - half_angle) % TURN
    wraps, end = np.divmod(start + 2 * half_angle, TURN)

    over_zero = is_within.astype(float)
    over_zero[crossing] = wraps
    return _RimOverlaps(crossing, start, end, over_zero)


def _walk(near: Contacts, x: Floats, y: Floats, rings: Ints, one: Ints, other: Ints) -> _Walk:
    """Walk round these rings. Each is paired, as `one`, with every `other` that is to count."""
    overlaps = _rim_overlaps(near.radii, x, y, one, other)
    crossed = one[overlaps.crossing]
    crossed_by = other[overlaps.crossing]

    # Each ring's events are its angle 0, where it enters and leaves other discs, and its full turn.
    zeros = np.zeros(len(rings))
    full_turns = np.full(len(rings), TURN)
    ring = np.concatenate([rings, crossed, crossed, rings])
    angle = np.concatenate([zeros, overlaps.start, overlaps.end, full_turns])
    order = (_STRIDE * ring + angle).argsort()
    ring = ring[order]
    angle = angle[order]
    is_same_ring = ring[1:] == ring[:-1]
    has_length = angle[1:] > angle[:-1]

    # The full turn takes back the lack at angle 0, so one running sum serves all the rings.
    lacks = []
    for wanted, supply in zip(near.wanted, near.supply, strict=True):
        depth_at_zero = np.bincount(one, overlaps.over_zero * supply[other], len(x))
        lack_at_zero = (wanted - depth_at_zero)[rings]
        step = supply[crossed_by]
        changes = np.concatenate([lack_at_zero, -step, step, -lack_at_zero])
        lacks.append(changes[order].cumsum()[:-1])
    return _Walk(ring, angle, is_same_ring & has_length, lacks)


def cut_arcs(arcs: Arcs, near: Contacts, crossing: Ints, angle: Floats) -> Arcs:
    """Cut the arcs of each crossing's ring at the crossing's angles. The crossings own the pieces."""
    copies = _copied_to_crossings(arcs, near)
    if not len(copies.owner):
        return copies
    # A cut can only strike the last arc that starts before it.
    arc_keys = _STRIDE * copies.owner + copies.start
    cut_keys = _STRIDE * crossing + angle
    struck = np.searchsorted(arc_keys, cut_keys) - 1
    before = copies.take(struck)
    is_between_ends = (angle > before.start) & (angle < before.end)
    hits = np.flatnonzero((before.owner == crossing) & is_between_ends)
    return _split(copies, struck[hits], angle[hits])


def _copied_to_crossings(arcs: Arcs, near: Contacts) -> Arcs:
    """Give each crossing its own copy of the arcs of its ring."""
    arcs_per_ring = np.bincount(arcs.owner, minlength=len(near.disc))
    first_arc = span_starts(arcs_per_ring)[near.crossing_ring]
    counts = arcs_per_ring[near.crossing_ring]
    crossing = span_owners(counts)
    arc = spans(first_arc, counts)
    return Arcs(crossing, arcs.start[arc], arcs.end[arc])


def _split(arcs: Arcs, struck: Ints, angle: Floats) -> Arcs:
    """Split each struck arc at its angle. An arc may be struck several times."""
    # A piece starts at each arc's start, and at each cut.
    every_arc = np.arange(len(arcs.owner))
    arc = np.concatenate([every_arc, struck])
    start = np.concatenate([arcs.start, angle])
    order = (_STRIDE * arc + start).argsort(kind="stable")
    arc = arc[order]
    start = start[order]
    # It ends where the next piece of its arc starts, or else with the arc.
    end = arcs.end[arc]
    goes_on = np.flatnonzero(arc[1:] == arc[:-1])
    end[goes_on] = start[goes_on + 1]
    return Arcs(arcs.owner[arc], start, end)
