"""Sets of capabilities as bit masks, and the one rule of whether a sensor suits a zone.

A zone's needs make up its *requirements*: sets of capabilities, each of which one sensor must have whole.
Without `combine` all the needs are one requirement. With it each need is a requirement by itself, so that
different sensors may meet them. A sensor suits a zone if it meets at least one of its requirements.

Masks let whole arrays of sets compare at once. The checker keeps its own copy of the rule, on purpose.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from sensordeploy.numerics.arrays import Flags, Ints


def masks(names: Sequence[str], sets: Iterable[Sequence[str]]) -> Ints:
    """Turn each set into a mask in which each of `names` is one bit. Any other name is left out."""
    bits = {name: 1 << index for index, name in enumerate(names)}
    return np.array([sum(bits.get(name, 0) for name in members) for members in sets], dtype=np.int64)


def includes(capabilities: Ints | int, needs: Ints | int) -> Flags:
    """Tell whether each set of capabilities holds all of its needs."""
    return np.asarray(capabilities & needs == needs)


def suits(capabilities: Ints | int, needs: Ints | int, *, combine: bool) -> Flags:
    """Tell whether each mask of capabilities is of use to each mask of needs. The arrays broadcast."""
    if combine:
        return np.asarray(capabilities & needs != 0)
    return includes(capabilities, needs)


def suits_by_name(capabilities: Iterable[str], needs: Iterable[str], *, combine: bool) -> bool:
    """Tell whether a sensor with these capabilities is of use to a zone with these needs."""
    wanted = set(needs)
    return not wanted.isdisjoint(capabilities) if combine else wanted.issubset(capabilities)


def requirements_of(needs: int, *, combine: bool) -> list[int]:
    """Split one zone's mask of needs into the masks of its requirements, the lowest bit first."""
    if not combine:
        return [needs]
    return [1 << bit for bit in range(needs.bit_length()) if needs >> bit & 1]
