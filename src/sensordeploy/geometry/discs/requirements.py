"""Which discs must lie over a point for it to count as covered."""

import numpy as np

from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.masks import includes, suits

_NEEDS_BITS = 40
"""A mask of needs fits in this many bits, so the bits above can hold the redundancy."""


class Requirements:
    """The sets of capabilities that each region requires, each from `redundancy` discs.

    `numerics.masks` says how needs make up requirements. Arrays have a row for each region and a column for
    each of its requirements.
    """

    def __init__(self, needs: Ints, redundancy: Ints | int = 1, *, combine: bool = False) -> None:
        self.needs = needs
        self.combine = combine
        self.masks: Ints = _single_bits(needs) if combine else needs[:, None]
        """The mask of each requirement, or 0 where a region has fewer than there are columns."""
        self.counts: Ints = (self.masks != 0) * np.reshape(redundancy, (-1, 1))
        """How many discs must meet each requirement."""
        self.is_simple = bool((self.counts.sum(axis=1) == 1).all())
        """Whether one disc that suits a region always covers a point of it."""
        redundancy_and_needs = self.counts[:, 0] << _NEEDS_BITS | needs
        self.kind: Ints = np.unique(redundancy_and_needs, return_inverse=True)[1]
        """A number for each region, which is equal for regions that ask the same."""

    def suits(self, enabled: Ints | int, region: Ints | int) -> Flags:
        """Tell whether each disc, with these capabilities enabled, is of use to its region."""
        return suits(enabled, self.needs[region], combine=self.combine)

    def supplied(self, enabled: Ints | int, region: Ints) -> Flags:
        """Tell which of its region's requirements each disc meets."""
        masks = self.masks[region]
        return np.asarray(includes(np.reshape(enabled, (-1, 1)), masks) & (masks != 0))


def _single_bits(needs: Ints) -> Ints:
    """Split each mask into its bits, the lowest first. `mask & -mask` is a mask's lowest bit."""
    columns = [needs & -needs]
    rest = needs ^ columns[-1]
    while rest.any():
        lowest = rest & -rest
        columns.append(lowest)
        rest = rest ^ lowest
    return np.column_stack(columns)
