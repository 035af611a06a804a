"""The ground that too few shapes cover: exactly where that is quick, and otherwise on a fine grid."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes, span_owners, spans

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
    """Return the ground under at least `depth` of the shapes."""
    if len(shapes) < depth:
        return shapely.Polygon()
    if depth == 1:
        return shapely.union_all(shapes)
    return _levels(shapes, depth)[-1]


def _levels(shapes: Shapes, depth: int) -> list[shapely.Geometry]:
    """Find the ground under at least 1, 2, … `depth` of the shapes, from that of their two halves."""
    if len(shapes) == 1:
        return [shapes[0]] + [shapely.Polygon()] * (depth - 1)
    corners = np.nan_to_num(shapely.bounds(shapes)[:, :2])
    longer_axis = np.ptp(corners, axis=0).argmax()
    order = corners[:, longer_axis].argsort()
    halves = np.array_split(shapes[order], 2)
    one, other = (_levels(half, depth) for half in halves)
    levels = []
    for level in range(depth):
        # Ground lies 3 deep where one half does alone, or where the halves lie 1 and 2 deep, or 2 and 1.
        splits = zip(one[:level], reversed(other[:level]), strict=True)
        shared = [polygonal(shapely.intersection(*split)) for split in splits]
        levels.append(shapely.union_all([one[level], other[level], *shared]))
    return levels


def _lacking_on_grid(areas: Shapes, layers: Sequence[Shapes], depth: int) -> Shapes:
    """Count on cells. Areas far apart get grids of their own, so that no cells are spent between them."""
    boxes = shapely.get_parts(shapely.union_all(shapely.envelope(areas)))
    cell = _cell_side(boxes, np.concatenate(layers))
    remainders = areas.copy()
    trees = [shapely.STRtree(layer) for layer in layers]
    for box, inside in zip(boxes, _grouped(areas, boxes), strict=True):
        grid = _Grid(box.bounds, cell)
        counts = [grid.counts(tree.geometries[tree.query(box)]) for tree in trees]
        is_lacking = np.min(counts, axis=0) < depth
        gaps = shapely.STRtree(grid.outlines(is_lacking))
        for index in inside:
            area = areas[index]
            near_gaps = gaps.geometries[gaps.query(area)]
            remainders[index] = _clipped(near_gaps, area)
    return remainders


def _cell_side(boxes: Shapes, shapes: Shapes) -> float:
    """Return the side of cells as fine as the shapes need, unless the boxes would then hold too many."""
    left, bottom, right, top = shapely.bounds(shapes).T
    widths = np.fmax(right - left, top - bottom)
    finest = float(np.nanmedian(widths)) / _FINEST
    gridded_area = shapely.area(shapely.envelope(boxes)).sum()
    return max(finest, math.sqrt(gridded_area / _CELLS))


def _grouped(areas: Shapes, boxes: Shapes) -> list[Ints]:
    """List the areas that lie in each box."""
    tree = shapely.STRtree(shapely.point_on_surface(areas))
    box, area = tree.query(boxes, "intersects")
    box_starts = np.searchsorted(box, np.arange(1, len(boxes)))
    return np.split(area, box_starts)


def _clipped(gaps: Shapes, area: shapely.Geometry) -> shapely.Geometry:
    """Cut the gaps to the area. Only those astride its border take a slow intersection."""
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
        cells_across = np.ceil((bounds[2:] - self._first) / cell).astype(int)
        self._columns, self._rows = (cells_across + 2).tolist()

    def counts(self, shapes: Shapes) -> Ints:
        """Count the shapes that hold each cell's centre: along a row, those entered less those left."""
        polygons = shapely.orient_polygons(shapely.get_parts(shapes))
        points, ring = shapely.get_coordinates(shapely.get_rings(polygons), return_index=True)
        x, y = ((points - self._first) / self._cell).T

        # An edge runs from each point to the next of its ring, and crosses the rows between the two.
        next_row = np.clip(np.ceil(y), 0, self._rows).astype(int)
        is_edge = ring[1:] == ring[:-1]
        rise = np.diff(next_row) * is_edge
        rows_crossed = np.abs(rise)
        first_row = np.minimum(next_row[:-1], next_row[1:])
        row = spans(first_row, rows_crossed)
        edge = span_owners(rows_crossed)

        run_x = np.diff(x)[edge]
        run_y = np.diff(y)[edge]
        crossing = x[edge] + (row - y[edge]) * run_x / run_y
        next_column = np.clip(np.ceil(crossing), 0, self._columns).astype(int)

        width = self._columns + 1  # a spare column takes the crossings east of the grid
        step = -np.sign(rise[edge])  # a row enters a shape at an edge that runs down
        entered = np.bincount(row * width + next_column, step, self._rows * width)
        counts = entered.reshape(self._rows, width).cumsum(axis=1, dtype=np.int64)
        return counts[:, :-1]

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
