"""Shapes less the areas that lie on them."""

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Shapes


def without(shapes: Shapes, areas: Shapes) -> Shapes:
    """Cut the areas out of each of the shapes."""
    tree, left = shapely.STRtree(areas), shapes.copy()
    shape, area = tree.query(shapes, "intersects")
    touched, starts = np.unique(shape, return_index=True)
    for each, near in zip(touched, np.split(area, starts[1:]), strict=False):
        left[each] = shapely.difference(shapes[each], shapely.disjoint_subset_union_all(areas[near]))
    return left
