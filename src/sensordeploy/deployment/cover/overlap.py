"""Telling quickly whether polygons overlap so much that uniting them would be slow and of no use."""

import shapely

from sensordeploy.numerics.arrays import Shapes

_FEW = 50
_PROBES = 200
_OFTEN = 0.05


def overlap_widely(shapes: Shapes) -> bool:
    """Tell whether the shapes are many, and the middle of one often lies in another."""
    if len(shapes) <= _FEW:
        return False
    middles = shapely.point_on_surface(shapes[:: 1 + len(shapes) // _PROBES])
    _, middle = shapely.STRtree(middles).query(shapes, "contains")
    return len(middle) > (1 + _OFTEN) * len(middles)
