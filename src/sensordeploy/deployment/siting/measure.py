"""What a plan covers, measured from its footprints."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.matching import classes
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import Points
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.scanlines import Overlay, overlay
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes

_LEAST_CUTS, _MOST_CUTS, _CUTS_PER_CORNER = 300_000, 1_500_000, 4
ALL = 1 - 1e-7
"""A zone of which this share is covered lacks only slivers that come of rounding."""


class Measured(NamedTuple):
    """A plan, and the ground that it covers."""

    plan: Placements
    home: Ints
    """For each sensor, the zone of which it is the own one, or -1."""
    enabled: Ints
    footprints: Footprints
    covered: Floats
    """Square metres of each zone."""


def measure(task: SitingProblem, cache: FootprintCache, plan: Placements, home: Ints) -> Measured:
    """Draws the footprints, and measures them along scanlines."""
    enabled = task.enabled(plan)
    footprints = cache.footprints(plan, enabled)
    pieces, covered = cut(task, footprints), np.zeros(len(task.priority))
    for members, is_sensed in _sensed(task, pieces, enabled):
        covered[members] = pieces.zone_totals(pieces.areas * is_sensed)[members]
    return Measured(
        plan, home, enabled, footprints, in_true_area(task, covered, pieces.zone_totals(pieces.areas))
    )


def cut(task: SitingProblem, footprints: Footprints) -> Overlay:
    """The zones and the footprints, along as many lines as their detail calls for."""
    corners = (
        shapely.get_num_coordinates(footprints.outlines).sum()
        + shapely.get_num_coordinates(task.zone_map.shapes).sum()
    )
    return overlay(
        task.zone_map.shapes, footprints, int(np.clip(_CUTS_PER_CORNER * corners, _LEAST_CUTS, _MOST_CUTS))
    )


def in_true_area(task: SitingProblem, covered: Floats, whole: Floats) -> Floats:
    """`covered` of `whole`, as square metres of each zone."""
    shares = covered / np.maximum(whole, 1e-300)
    return np.where(shares >= ALL, 1, shares.clip(0)) * task.zone_map.areas


def blind_spots(task: SitingProblem, measured: Measured, zones: Flags, count: int) -> Points:
    """About so many sample points on what is left uncovered of those zones, down to its slivers."""
    pieces, blind = cut(task, measured.footprints), task.zone_map.areas - measured.covered
    zones = zones & (blind > 0)
    count = max(count // max(int(zones.sum()), 1), 4)
    found: dict[int, Floats] = {}
    for members, is_sensed in _sensed(task, pieces, measured.enabled):
        reached = np.append(0, np.cumsum(pieces.areas * ~is_sensed))
        for zone in members[zones[members]].tolist():
            found[zone] = _blind_points(pieces, reached, zone, count)
    kept = np.array(sorted(zone for zone, points in found.items() if len(points)), dtype=np.int64)
    points = [found[zone] for zone in kept.tolist()]
    group = np.repeat(np.arange(len(kept)), [len(each) for each in points])
    return Points(np.concatenate([np.zeros((0, 2)), *points]), group, kept, blind[kept])


def _blind_points(pieces: Overlay, reached: Floats, zone: int, count: int) -> Floats:
    """At equal steps of blind area. `reached` is how much of it comes before each cut."""
    cuts = pieces.cuts_of(zone)
    enters, lengths = reached[cuts[::2]], reached[cuts[1::2]] - reached[cuts[::2]]
    if not (totals := lengths.cumsum()).any():
        return np.zeros((0, 2))
    wanted = totals[-1] * (np.arange(count) + 0.5) / count
    run = np.searchsorted(totals, wanted)
    at = enters[run] + wanted - (totals - lengths)[run]
    piece = (np.searchsorted(reached, at) - 1).clip(0, len(reached) - 3)
    return pieces.points(
        piece, (at - reached[piece]) / np.maximum(reached[piece + 1] - reached[piece], 1e-300)
    )


def _sensed(task: SitingProblem, pieces: Overlay, enabled: Ints) -> Iterator[tuple[Ints, Flags]]:
    """Zones that ask the same of these sensors, and for each piece whether that is met."""
    ways, way = np.unique(enabled, return_inverse=True)
    asks = {needs: _asked(needs, ways, task.goal.combine) for needs in set(task.stock.needs.tolist())}
    demands = zip(map(asks.get, task.stock.needs.tolist()), task.goal.redundancy, strict=True)
    nothing = np.zeros(len(task.priority), dtype=np.int64)
    for (wants, redundancy), members in classes(demands).items():
        depths = (
            pieces.depths(np.append(nothing, np.array(able, dtype=np.int64)[way])) for able in wants or ()
        )
        yield np.array(members), np.logical_and.reduce([depth >= redundancy for depth in depths])


def _asked(needs: int, ways: Ints, combine: bool) -> frozenset[tuple[bool, ...]]:
    """For each thing that must be sensed, which ways of enabling a sensor serve it."""
    wants = [1 << bit for bit in range(needs.bit_length()) if needs >> bit & 1] if combine else [needs]
    return frozenset(tuple(includes(ways, np.array(want)).tolist()) for want in wants)
