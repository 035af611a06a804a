"""Which discs must lie over a point for it to count as covered."""

import numpy as np

from sensordeploy.numerics.arrays import Flags, Ints


class Requirements:
    """For each region, one or more sets of capabilities, each to be had from `redundancy` discs.

    A region's one set is its needs. With `combine` each need is a set of its own, so that different discs may
    meet them. Sets are bit masks, one to a column.
    """

    def __init__(self, needs: Ints, redundancy: Ints | int = 1, *, combine: bool = False) -> None:
        self.needs = needs
        self.combine = combine
        self.masks: Ints = _single_bits(needs) if combine else needs[:, None]
        """0 where a region has fewer sets than there are columns."""
        self.counts: Ints = (self.masks != 0) * np.reshape(redundancy, (-1, 1))
        """How many discs must have each set."""
        self.is_simple = bool((self.counts.sum(axis=1) == 1).all())
        """Whether one disc that suits a region always covers a point of it."""
        self.kind: Ints = np.unique(self.counts[:, 0] << 40 | needs, return_inverse=True)[1]
        """The same for regions that ask the same."""

    def suits(self, enabled: Ints | int, region: Ints | int) -> Flags:
        """Whether each disc, with these capabilities enabled, is of use to its region."""
        shared = enabled & self.needs[region]
        return np.asarray(shared != 0 if self.combine else shared == self.needs[region])

    def supplied(self, enabled: Ints | int, region: Ints) -> Flags:
        """Which of its region's sets each disc has."""
        masks = self.masks[region]
        return np.asarray((np.reshape(enabled, (-1, 1)) & masks == masks) & (masks != 0))


def _single_bits(needs: Ints) -> Ints:
    columns = [needs & -needs]
    while (needs := needs ^ columns[-1]).any():
        columns.append(needs & -needs)
    return np.column_stack(columns)
