"""Shapes less the areas that lie on them, or less all else."""

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Shapes

_FEW_SHAPES = 8


def without(shapes: Shapes, areas: Shapes) -> Shapes:
    """Cut the areas out of each of the shapes."""
    shape, area = shapely.STRtree(areas).query(shapes, "intersects")
    touched, starts = np.unique(shape, return_index=True)
    remainders = shapes.copy()
    for index, touching in zip(touched, np.split(area, starts[1:]), strict=False):
        cut_out = shapely.disjoint_subset_union_all(areas[touching])
        remainders[index] = shapely.difference(shapes[index], cut_out)
    return remainders


def within(shapes: Shapes, ground: shapely.Geometry) -> Shapes:
    """Return the polygons that each shape shares with the ground, which may have very many corners."""
    shared = _intersections(shapes, ground)
    for index in np.flatnonzero(shapely.get_type_id(shared) == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(shared[index])
        shared[index] = shapely.multipolygons(parts[shapely.area(parts) > 0])
    return shared


def _intersections(shapes: Shapes, ground: shapely.Geometry) -> Shapes:
    """Halve many shapes again and again, so that each meets only the ground round it."""
    if len(shapes) <= _FEW_SHAPES:
        return np.asarray(shapely.intersection(shapes, ground))
    corners = shapely.bounds(shapes)[:, :2]
    order = corners[:, np.ptp(corners, axis=0).argmax()].argsort()
    shared = shapes.copy()
    for half in np.array_split(order, 2):
        box = shapely.box(*shapely.total_bounds(shapes[half]))
        (nearby,) = within(np.array([box]), ground)
        shared[half] = _intersections(shapes[half], nearby)
    return shared
