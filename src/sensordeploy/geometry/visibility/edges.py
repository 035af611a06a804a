"""Polygons as arrays of straight edges."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Floats, Ints, Shapes


class Edges(NamedTuple):
    """In order round each ring, with the inside on the left."""

    ends: Floats
    """x and y of the start, then of the end."""
    shape: Ints
    ring: Ints


def edges_of(shapes: Shapes) -> Edges:
    """Those of polygons and multipolygons. An edge of no length is left out."""
    parts, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    real = (ring[1:] == ring[:-1]) & (corners[1:] != corners[:-1]).any(axis=1)
    ring = ring[1:][real]
    return Edges(np.hstack([corners[:-1], corners[1:]])[real], shape[part[ring]], ring)
