"""Shapes less the areas that lie on them."""

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Shapes


def without(shapes: Shapes, areas: Shapes) -> Shapes:
    """Cut the areas out of each of the shapes."""
    shape, area = shapely.STRtree(areas).query(shapes, "intersects")
    touched, starts = np.unique(shape, return_index=True)
    remainders = shapes.copy()
    for index, touching in zip(touched, np.split(area, starts[1:]), strict=False):
        cut_out = shapely.disjoint_subset_union_all(areas[touching])
        remainders[index] = shapely.difference(shapes[index], cut_out)
    return remainders
