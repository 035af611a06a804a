"""The ground that too few shapes cover: exactly where that is quick, and otherwise on a fine grid."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_MOST_EXACT_VERTICES = 150_000
"""Ragged outlines cross each other so often that the union of more takes many seconds."""
_ROUND_VERTICES = 130
"""An outline with no more vertices than this is as quick to join as a disc."""
_CELLS = 4_000_000
_FINEST = 200
"""The grid need not have more cells than this across the typical shape."""


def lacking(areas: Shapes, layers: Sequence[Shapes], depth: int) -> Shapes:
    """Return the part of each area where, in some layer, fewer than `depth` polygons overlap."""
    vertices = shapely.get_num_coordinates(np.concatenate(layers))
    slow = vertices if depth > 1 else vertices[vertices > _ROUND_VERTICES]
    if slow.sum() * depth**2 > _MOST_EXACT_VERTICES:
        return _lacking_on_grid(areas, layers, depth)
    remainders = areas.copy()
    trees = [shapely.STRtree(layer) for layer in layers]
    for index, area in enumerate(areas):
        enough = [_covered(tree.geometries[tree.query(area)], depth) for tree in trees]
        remainders[index] = shapely.difference(area, polygonal(shapely.intersection_all(enough)))
    return remainders


def polygonal(shapes: shapely.Geometry | Shapes) -> shapely.Geometry:
    """Gather the polygons among shapes that do not overlap, without the lines where outlines touch."""
    parts = shapely.get_parts(shapes)
    return shapely.multipolygons(parts[shapely.area(parts) > 0])


def _covered(shapes: Shapes, depth: int) -> shapely.Geometry:
    if depth == 1 or len(shapes) < depth:
        return shapely.union_all(shapes) if len(shapes) >= depth else shapely.Polygon()
    return _levels(shapes, depth)[-1]


def _levels(shapes: Shapes, depth: int) -> list[shapely.Geometry]:
    """Find the ground under at least 1, 2, … `depth` of the shapes, from that of their two halves."""
    if len(shapes) == 1:
        return [shapes[0]] + [shapely.Polygon()] * (depth - 1)
    corners = np.nan_to_num(shapely.bounds(shapes)[:, :2])
    order = corners[:, np.ptp(corners, axis=0).argmax()].argsort()
    one, other = (_levels(half, depth) for half in np.array_split(shapes[order], 2))
    levels = []
    for level in range(depth):
        shared = [polygonal(shapely.intersection(one[k], other[level - 1 - k])) for k in range(level)]
        levels.append(shapely.union_all([one[level], other[level], *shared]))
    return levels


def _lacking_on_grid(areas: Shapes, layers: Sequence[Shapes], depth: int) -> Shapes:
    """Count on cells. Areas far apart get grids of their own, so that no cells are spent between them."""
    left, bottom, right, top = shapely.bounds(np.concatenate(layers)).T
    finest = float(np.nanmedian(np.fmax(right - left, top - bottom))) / _FINEST
    boxes = shapely.get_parts(shapely.union_all(shapely.envelope(areas)))
    cell = max(finest, math.sqrt(shapely.area(shapely.envelope(boxes)).sum() / _CELLS))
    remainders = areas.copy()
    trees = [shapely.STRtree(layer) for layer in layers]
    for box, inside in zip(boxes, _grouped(areas, boxes), strict=True):
        grid = _Grid(box.bounds, cell)
        counts = [grid.counts(tree.geometries[tree.query(box)]) for tree in trees]
        gaps = shapely.STRtree(grid.outlines(np.min(counts, axis=0) < depth))
        for index in inside:
            remainders[index] = _clipped(gaps.geometries[gaps.query(areas[index])], areas[index])
    return remainders


def _grouped(areas: Shapes, boxes: Shapes) -> list[Ints]:
    box, area = shapely.STRtree(shapely.point_on_surface(areas)).query(boxes, "intersects")
    return np.split(area, np.searchsorted(box, np.arange(1, len(boxes))))


def _clipped(gaps: Shapes, area: shapely.Geometry) -> shapely.Geometry:
    shapely.prepare(area)
    inside = shapely.contains_properly(area, gaps)
    astride = shapely.intersection(area, shapely.multipolygons(gaps[~inside]))
    return polygonal(np.append(gaps[inside], astride))


class _Grid:
    """Square cells over a box, and a little beyond it."""

    def __init__(self, bounds: tuple[float, float, float, float], cell: float) -> None:
        self._cell = cell
        self._first: Floats = np.array(bounds[:2]) - cell
        """The centre of the south-west cell."""
        self._columns, self._rows = (np.ceil((bounds[2:] - self._first) / cell).astype(int) + 2).tolist()

    def counts(self, shapes: Shapes) -> Ints:
        """Count the shapes that hold each cell's centre: along a row, those entered less those left."""
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapes)))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        x, y = ((points - self._first) / self._cell).T
        next_row = np.clip(np.ceil(y), 0, self._rows).astype(int)
        rise = np.diff(next_row) * (ring[1:] == ring[:-1])
        edge = np.repeat(np.arange(len(rise)), np.abs(rise))
        nth = np.arange(len(edge)) - (np.abs(rise).cumsum() - np.abs(rise))[edge]
        row = np.minimum(next_row[edge], next_row[edge + 1]) + nth
        crossing = x[edge] + (row - y[edge]) * (x[edge + 1] - x[edge]) / (y[edge + 1] - y[edge])
        column = np.clip(np.ceil(crossing), 0, self._columns).astype(int)
        width = self._columns + 1
        entered = np.bincount(row * width + column, -np.sign(rise[edge]), self._rows * width)
        return entered.reshape(self._rows, width).cumsum(axis=1, dtype=np.int64)[:, :-1]

    def outlines(self, chosen: Flags) -> Shapes:
        """Trace polygons round the chosen cells."""
        import contourpy

        tracer = contourpy.contour_generator(z=chosen, fill_type="ChunkCombinedOffsetOffset")
        (points,), (rings,), (polygons,) = tracer.filled(0.5, 2)  # type: ignore[misc]
        if points is None:
            return np.empty(0, dtype=object)
        traced = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, polygons))
        corners = shapely.simplify(traced, 1e-6, preserve_topology=False)
        return np.asarray(shapely.transform(corners, lambda points: self._first + points * self._cell))
