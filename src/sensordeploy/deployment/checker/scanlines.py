"""The ground that footprints cover in each zone, measured along evenly spaced lines from west to east.

Each line is measured exactly, so the area is the midpoint rule over the covered length f(y). That errs by at
most half the spacing times the total variation of f, which is at most the east-west length of all the borders
involved. A true figure is therefore never refused.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.numerics.arrays import Floats, Ints, Shapes, span_owners, spans

_CROSSINGS = 100_000
_CROSSINGS_PER_SENSOR = 100
_FREE_PASSES = 16
"""Each kind of zone takes a pass over the crossings. With more passes than this, there are fewer lines."""
_BATCH = 100


class _Edges(NamedTuple):
    """The edges of polygons, with the inside on their left."""

    start: Floats
    end: Floats
    owner: Ints

    def extent(self, axis: int, owners: int) -> Floats:
        """Return the length of each polygon's border along an axis."""
        lengths = np.abs(self.end - self.start)[:, axis]
        return np.bincount(self.owner, lengths, owners).astype(float)


class _Crossings(NamedTuple):
    line: Ints
    x: Floats
    step: Ints
    """The step in depth: 1 where the line enters a shape, and -1 where it leaves."""
    owner: Ints


def measure(case: Case, zones: Ints) -> tuple[Floats, Floats]:
    """Return the square metres covered in each of those zones, and the most by which each can be wrong."""
    details = np.array([case.scenario.zones[zone].detail or 0.0 for zone in zones.tolist()])
    covered, error = np.zeros((2, len(zones)))
    for detail in np.unique(details).tolist():
        alike = details == detail
        covered[alike], error[alike] = _measure(case, zones[alike], _in_detail(case, detail))
    return covered, error


def _in_detail(case: Case, detail: float) -> Footprints:
    """Cut each camera's footprint off where it shows fewer pixels a metre than the detail."""
    if not detail:
        return case.footprints
    centres = case.footprints.centres
    radii = case.footprints.radii.copy()
    outlines = case.footprints.outlines.copy()
    for index, sensor in enumerate(case.given):
        reach = (sensor.pixels or np.inf) / detail / np.radians(sensor.field_of_view)
        if reach < radii[index] and outlines[index] is not None:
            disc = shapely.Point(centres[index]).buffer(reach, quad_segs=128)
            parts = shapely.get_parts(outlines[index].intersection(disc))
            outlines[index] = shapely.MultiPolygon([part for part in parts if part.area])
        radii[index] = min(reach, radii[index])
    return Footprints(centres, radii, outlines)


def _measure(case: Case, zones: Ints, footprints: Footprints) -> tuple[Floats, Floats]:
    """Measure zones that all ask for the detail which these footprints show."""
    shapes = case.zone_map.shapes[zones]
    left, bottom, right, top = shapely.total_bounds(shapes)
    borders = _edges(shapes)
    outlines = _edges(footprints.outlines)
    kinds = _kinds(case, zones)

    # Lines cross the borders as often as the spacing goes into the borders' whole rise and fall.
    disc_heights = np.minimum(2 * footprints.radii, top - bottom)
    rise = np.where(footprints.is_disc, 2 * disc_heights, 0).sum()
    rise += outlines.extent(1, 1).sum() + borders.extent(1, 1).sum()
    most_crossings = _CROSSINGS + _CROSSINGS_PER_SENSOR * len(footprints)
    wanted_crossings = most_crossings * min(1, _FREE_PASSES / len(kinds))
    lines = _Lines(bottom, top, rise / wanted_crossings)

    of_zones = lines.across(borders)
    parts = of_zones, lines.across(outlines), lines.through_discs(footprints)
    line, x, step, sensor = _Crossings._make(map(np.concatenate, zip(*parts, strict=True)))
    sensor[: len(of_zones.x)] = len(footprints)  # a zone's border counts as a sensor that senses nothing
    x = np.clip(x, left, right)
    order: Ints = np.lexsort((x, line))
    zone_crossings: Ints = np.argsort(order)[: len(of_zones.x)]
    gaps = np.diff(x[order])
    step = step[order]
    sensor = sensor[order]

    covered_length = np.zeros(len(zones))
    for (wants, redundancy), members in kinds.items():
        is_sensed = np.ones(len(gaps), dtype=bool)
        for want in wants:
            is_able = [want.issubset(assigned.enabled or ()) for assigned in case.assigned]
            depth = np.cumsum(step * np.array([*is_able, False])[sensor])
            is_sensed &= depth[:-1] >= redundancy
        # A zone has the sensed length up to where a line leaves it, less that up to where the line enters.
        sensed_so_far = np.concatenate([[0], np.cumsum(gaps * is_sensed)])
        signed_lengths = -of_zones.step * sensed_so_far[zone_crossings]
        covered_length[members] = np.bincount(of_zones.owner, signed_lengths, len(zones))[members]

    variation = borders.extent(0, len(zones)) + _footprint_variation(footprints, outlines, shapes)
    rounding = 1e-12 * len(x) * (right - left)
    error = (lines.spacing / 2 + 2 * case.slack) * variation + rounding * lines.spacing
    return covered_length * lines.spacing, error


def _kinds(case: Case, zones: Ints) -> dict[tuple[tuple[frozenset[str], ...], int], list[int]]:
    """Group zones by what they want of one sensor (several things if sensors combine), and of how many."""
    kinds = defaultdict(list)
    for index, zone in enumerate(zones.tolist()):
        needs = case.plan.zones[zone].needs
        wants = tuple(frozenset([need]) for need in needs) if case.goal.combine else (frozenset(needs),)
        kinds[wants, case.goal.redundancy[zone]].append(index)
    return kinds


class _Lines:
    """Evenly spaced lines from west to east. Line n runs at y = bottom + (n + ½) × spacing."""

    def __init__(self, bottom: float, top: float, spacing: float) -> None:
        self._bottom = bottom
        self._top = top
        self.spacing = spacing

    def across(self, edges: _Edges) -> _Crossings:
        """Find where the lines cross the edges."""
        low = np.minimum(edges.start, edges.end)[:, 1]
        high = np.maximum(edges.start, edges.end)[:, 1]
        edge, line, y = self._between(low, high)
        start_x, start_y = edges.start[edge].T
        run_x, run_y = (edges.end - edges.start)[edge].T
        x = start_x + (y - start_y) / run_y * run_x
        step = np.where(run_y < 0, 1, -1)  # the inside is on the left, so it follows an edge that runs south
        return _Crossings(line, x, step, edges.owner[edge])

    def through_discs(self, footprints: Footprints) -> _Crossings:
        """Find where the lines enter the footprints that are discs, and then where they leave."""
        discs = np.flatnonzero(footprints.is_disc)
        east, north = footprints.centres[discs].T
        radii = footprints.radii[discs]
        disc, line, y = self._between(north - radii, north + radii)
        off_centre = y - north[disc]
        half_chord = np.sqrt(np.maximum(radii[disc] ** 2 - off_centre**2, 0))
        middle = east[disc]
        return _Crossings(
            line=np.tile(line, 2),
            x=np.concatenate([middle - half_chord, middle + half_chord]),
            step=np.repeat([1, -1], len(line)),
            owner=np.tile(discs[disc], 2),
        )

    def _between(self, low: Floats, high: Floats) -> tuple[Ints, Ints, Floats]:
        """Return the span, the line and its y, for the lines from each low up to but not at its high."""
        ends = np.clip([low, high], self._bottom, self._top)
        first, last = np.ceil((ends - self._bottom) / self.spacing - 0.5).astype(np.int64)
        counts = last - first
        line = spans(first, counts)
        y = self._bottom + (line + 0.5) * self.spacing
        return span_owners(counts), line, y


def _edges(shapes: Shapes) -> _Edges:
    parts, owner = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[1:] == ring[:-1]
    edge_ring = ring[1:][joined]
    return _Edges(corners[:-1][joined], corners[1:][joined], owner[part[edge_ring]])


def _footprint_variation(footprints: Footprints, outlines: _Edges, zones: Shapes) -> Floats:
    """Bound from above, for each zone, the east-west length of the footprints' borders within it."""
    is_disc = footprints.is_disc
    # A rim runs once east and once west, so it counts twice its diameter, or at most twice the zone's width.
    whole_length = np.where(is_disc, 4 * footprints.radii, outlines.extent(0, len(footprints)))
    left, _, right, _ = shapely.bounds(zones).T
    widths = right - left
    tree = shapely.STRtree(shapely.box(*footprints.bounds().T))
    variation = np.zeros(len(zones))
    for start in range(0, len(zones), _BATCH):
        in_batch, sensor = tree.query(zones[start : start + _BATCH])
        zone = start + in_batch
        most = np.where(is_disc[sensor], 2 * widths[zone], np.inf)
        lengths = np.minimum(whole_length[sensor], most)
        variation += np.bincount(zone, lengths, len(zones))
    return variation
