"""Sets of capabilities as bit masks, so that whole arrays of them compare at once."""

from collections.abc import Iterable, Sequence

import numpy as np

from sensordeploy.numerics.arrays import Flags, Ints


def masks(names: Sequence[str], sets: Iterable[Sequence[str]]) -> Ints:
    """Turn each set into a mask in which each of `names` is one bit. Any other name is left out."""
    bits = {name: 1 << index for index, name in enumerate(names)}
    return np.array([sum(bits.get(name, 0) for name in members) for members in sets], dtype=np.int64)


def includes(capabilities: Ints | int, needs: Ints) -> Flags:
    """Tell whether each set of capabilities holds all of its needs."""
    return np.asarray(capabilities & needs == needs)
