"""Regular sample points over a map."""

import numpy as np

from sensordeploy.numerics.arrays import Floats


def lattice(xs: Floats, ys: Floats) -> Floats:
    """Return every pair of an x and a y, row by row, as an array of shape (points, 2)."""
    return np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
