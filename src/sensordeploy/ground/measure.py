"""The ground that given footprints cover in each zone, and the ground that they leave blind.

Scanlines cut the zones and the footprints into pieces, each of which lies wholly inside or outside every
shape. A piece is covered where enough footprints of suitable sensors hold it, so an area is a sum of pieces.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.scanlines import Overlay, overlay
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, requirements_of

WHOLE_SHARE = 1 - 1e-7
"""A zone of which this share is covered lacks only slivers that come of rounding, and counts as whole."""

_LEAST_CUTS = 300_000
_MOST_CUTS = 1_500_000
_CUTS_PER_CORNER = 4
_TINY = 1e-300
"""The least divisor, which keeps an empty area from dividing by zero."""

_Servers = frozenset[tuple[bool, ...]]
"""For each need that is counted apart, which of the distinct sets of enabled capabilities serve it."""


@dataclass(frozen=True, eq=False)
class CoverageRule:
    """What each zone asks before a point of it counts as covered."""

    needs: Ints
    """The capabilities that each zone needs, as a bit mask."""
    redundancy: Sequence[int]
    """The number of sensors that must sense a point of each zone."""
    combine: bool
    """Whether different sensors may meet the different needs of a zone."""


class CoveredGround:
    """Footprints laid over the zones. `enabled` holds the capabilities of each sensor, as a bit mask."""

    def __init__(self, zone_map: ZoneMap, rule: CoverageRule, footprints: Footprints, enabled: Ints) -> None:
        self._zone_map = zone_map
        self._rule = rule
        self._enabled = enabled
        self._pieces = cut(zone_map, footprints)

    def areas(self) -> Floats:
        """Return the square metres that are covered in each zone."""
        pieces = self._pieces
        covered = np.zeros(len(self._rule.needs))
        for zones, is_covered in self._covered_pieces():
            covered[zones] = pieces.zone_totals(pieces.areas * is_covered)[zones]
        return in_true_area(self._zone_map, covered, pieces.zone_totals(pieces.areas))

    def blind_points(self, is_wanted: Flags, count: int) -> dict[int, Floats]:
        """Return `count` points on the blind ground of each wanted zone that has any, down to its slivers."""
        points_by_zone = {}
        for zones, is_covered in self._covered_pieces():
            blind_before = np.append(0, np.cumsum(self._pieces.areas * ~is_covered))
            for zone in zones[is_wanted[zones]].tolist():
                points = _spread_over_blind_ground(self._pieces, blind_before, zone, count)
                if len(points):
                    points_by_zone[zone] = points
        return points_by_zone

    def _covered_pieces(self) -> Iterator[tuple[Ints, Flags]]:
        """Yield each group of zones that ask the same of these sensors, and which pieces meet that demand."""
        rule = self._rule
        masks, mask_of_sensor = np.unique(self._enabled, return_inverse=True)
        servers = {needs: _servers(needs, masks, rule.combine) for needs in set(rule.needs.tolist())}
        groups: dict[tuple[_Servers, int], list[int]] = defaultdict(list)
        for zone, needs in enumerate(rule.needs.tolist()):
            groups[servers[needs], rule.redundancy[zone]].append(zone)

        zone_weights = np.zeros(len(rule.needs), dtype=np.int64)
        for (servers_by_need, redundancy), zones in groups.items():
            is_met = []
            for serves in servers_by_need:
                sensor_weights = np.array(serves, dtype=np.int64)[mask_of_sensor]
                depths = self._pieces.depths(np.append(zone_weights, sensor_weights))
                is_met.append(depths >= redundancy)
            yield np.array(zones), np.logical_and.reduce(is_met)


def cut(zone_map: ZoneMap, footprints: Footprints) -> Overlay:
    """Cut the zones and the footprints into pieces, along as many scanlines as their detail calls for."""
    footprint_corners = shapely.get_num_coordinates(footprints.outlines).sum()
    zone_corners = shapely.get_num_coordinates(zone_map.shapes).sum()
    cuts = np.clip(_CUTS_PER_CORNER * (footprint_corners + zone_corners), _LEAST_CUTS, _MOST_CUTS)
    return overlay(zone_map.shapes, footprints, int(cuts))


def in_true_area(zone_map: ZoneMap, covered: Floats, whole: Floats) -> Floats:
    """Return the square metres of each zone that make the same share of it as `covered` makes of `whole`."""
    shares = covered / np.maximum(whole, _TINY)
    return np.where(shares >= WHOLE_SHARE, 1, shares.clip(0)) * zone_map.areas


def _servers(needs: int, masks: Ints, combine: bool) -> _Servers:
    counted_apart = requirements_of(needs, combine=combine)
    return frozenset(tuple(includes(masks, np.array(need)).tolist()) for need in counted_apart)


def _spread_over_blind_ground(pieces: Overlay, blind_before: Floats, zone: int, count: int) -> Floats:
    """Return `count` points of the zone, at equal steps of its blind area.

    `blind_before` holds the blind area that comes before each cut. A *run* is a stretch of one scanline
    inside the zone.
    """
    cuts = pieces.cuts_of(zone)
    run_starts = blind_before[cuts[::2]]
    run_areas = blind_before[cuts[1::2]] - run_starts
    totals = run_areas.cumsum()
    if not totals.any():
        return np.zeros((0, 2))

    steps = totals[-1] * (np.arange(count) + 0.5) / count
    run = np.searchsorted(totals, steps)
    offsets = run_starts[run] + steps - (totals - run_areas)[run]
    piece = (np.searchsorted(blind_before, offsets) - 1).clip(0, len(blind_before) - 3)
    piece_areas = np.maximum(blind_before[piece + 1] - blind_before[piece], _TINY)
    return pieces.points(piece, (offsets - blind_before[piece]) / piece_areas)
