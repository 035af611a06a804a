"""Short names for NumPy's array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]
"""An array of shapely geometries."""


def spans(starts: Ints, lengths: Ints) -> Ints:
    """Join `range(start, start + length)` for each pair into one array."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
