"""The ground that given footprints cover in each zone, and the ground that they leave blind.

Scanlines cut the zones and the footprints into pieces, each of which lies wholly inside or outside every
shape. A piece is covered where enough footprints of suitable sensors hold it, so an area is a sum of pieces.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.scanlines import Overlay, overlay
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.numerics.masks import includes, requirements_of

WHOLE_SHARE = 1 - 1e-7
"""A zone of which this share is covered lacks only slivers that come of rounding, and counts as whole."""

_LEAST_CUTS = 300_000
_MOST_CUTS = 1_500_000
_CUTS_PER_CORNER = 4
_FULL_LAYERS = 5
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
    details: Floats | None = None
    """The pixels a metre that each zone asks for, or 0. None stands for no detail anywhere."""


class ZonePieces(NamedTuple):
    """Zones that ask for the same detail, cut into pieces by the parts of the footprints that show it."""

    zones: Ints
    pieces: Overlay
    """The pieces, whose zones are numbered as they come in `zones`."""


class CoveredGround:
    """Footprints laid over the zones. `enabled` holds the capabilities of each sensor, as a bit mask."""

    def __init__(self, zone_map: ZoneMap, rule: CoverageRule, footprints: Footprints, enabled: Ints) -> None:
        self._zone_map = zone_map
        self._rule = rule
        self._enabled = enabled
        self._layers = cut(zone_map, footprints, rule.details)

    def areas(self) -> Floats:
        """Return the square metres that are covered in each zone."""
        covered = np.zeros(len(self._rule.needs))
        whole = np.zeros(len(self._rule.needs))
        for zones, pieces in self._layers:
            whole[zones] = pieces.zone_totals(pieces.areas)
            for group, is_covered in self._covered_pieces(zones, pieces):
                covered[zones[group]] = pieces.zone_totals(pieces.areas * is_covered)[group]
        return in_true_area(self._zone_map, covered, whole)

    def blind_points(self, is_wanted: Flags, count: int) -> dict[int, Floats]:
        """Return `count` points on the blind ground of each wanted zone that has any, down to its slivers."""
        points_by_zone = {}
        for zones, pieces in self._layers:
            for group, is_covered in self._covered_pieces(zones, pieces):
                blind_before = np.append(0, np.cumsum(pieces.areas * ~is_covered))
                for member in group[is_wanted[zones[group]]].tolist():
                    points = _spread_over_blind_ground(pieces, blind_before, member, count)
                    if len(points):
                        points_by_zone[int(zones[member])] = points
        return points_by_zone

    def _covered_pieces(self, zones: Ints, pieces: Overlay) -> Iterator[tuple[Ints, Flags]]:
        """Yield each group of the zones that ask the same, as indices among them, and the pieces that do."""
        rule = self._rule
        masks, mask_of_sensor = np.unique(self._enabled, return_inverse=True)
        servers = {needs: _servers(needs, masks, rule.combine) for needs in set(rule.needs.tolist())}
        groups: dict[tuple[_Servers, int], list[int]] = defaultdict(list)
        for member, zone in enumerate(zones.tolist()):
            groups[servers[int(rule.needs[zone])], rule.redundancy[zone]].append(member)

        zone_weights = np.zeros(len(zones), dtype=np.int64)
        for (servers_by_need, redundancy), group in groups.items():
            is_met = []
            for serves in servers_by_need:
                sensor_weights = np.array(serves, dtype=np.int64)[mask_of_sensor]
                depths = pieces.depths(np.append(zone_weights, sensor_weights))
                is_met.append(depths >= redundancy)
            yield np.array(group), np.logical_and.reduce(is_met)


def cut(zone_map: ZoneMap, footprints: Footprints, details: Floats | None = None) -> list[ZonePieces]:
    """Cut the zones and the footprints into pieces, once for each detail that zones ask for."""
    if details is None:
        details = np.zeros(len(zone_map.shapes))
    levels = np.unique(details).tolist()
    layers = []
    for detail in levels:
        zones = np.flatnonzero(details == detail)
        pieces = _pieces(zone_map.shapes[zones], footprints.showing(detail), len(levels))
        layers.append(ZonePieces(zones, pieces))
    return layers


def _pieces(zones: Shapes, footprints: Footprints, layers: int) -> Overlay:
    """Cut along as many scanlines as the corners call for. Very many layers get fewer each."""
    footprint_corners = shapely.get_num_coordinates(footprints.outlines).sum()
    zone_corners = shapely.get_num_coordinates(zones).sum()
    cuts = np.clip(_CUTS_PER_CORNER * (footprint_corners + zone_corners), _LEAST_CUTS, _MOST_CUTS)
    return overlay(zones, footprints, int(cuts * min(1, _FULL_LAYERS / layers)))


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
