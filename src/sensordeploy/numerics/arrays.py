"""Short names for NumPy's array types, and arrays made of spans that are laid end to end."""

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


def span_starts(lengths: Ints) -> Ints:
    """Return where each span starts when they are laid end to end: lengths 2, 1, 3 give 0, 2, 3."""
    ends: Ints = lengths.cumsum()
    return ends - lengths


def span_owners(lengths: Ints) -> Ints:
    """Return the span that holds each entry when they are laid end to end: lengths 2, 1 give 0, 0, 1."""
    return np.arange(len(lengths)).repeat(lengths)
