"""Points in words of 64, and sets of them as bits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sensordeploy.numerics.arrays import Floats, Ints, spans

WORD = 64
Masks = NDArray[np.uint64]
Singles = NDArray[np.float32]


class TargetPoints(NamedTuple):
    """The points to be seen, by word and bit. A word's points lie close together."""

    x: Floats
    y: Floats
    present: Masks
    """The bits of each word that hold a point. The others repeat one that does."""
    bounds: Floats
    """The left, bottom, right and top of each word, as four rows."""
    columns: Singles
    rows: Singles
    heights: Singles
    """The height of each target, and not of the ground under it."""
    extents: Singles
    """Each word's least and greatest column, least and greatest row, and greatest height."""
    on_surface: tuple[Singles, Singles, Singles]
    """The columns, rows and extents on the surface's raster. Without a surface, they are the terrain's."""


class BitSets(NamedTuple):
    """Sets of targets. Set i has `masks[k]` in `words[k]`, for k from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    words: NDArray[np.int32]
    masks: Masks

    def without_empty_words(self) -> "BitSets":
        """Return the same sets, without the entries whose mask is empty."""
        kept = np.flatnonzero(self.masks)
        return BitSets(np.searchsorted(kept, self.starts), self.words[kept], self.masks[kept])

    def take(self, sets: Ints) -> "BitSets":
        """Copy those sets, in that order."""
        lengths = self.starts[sets + 1] - self.starts[sets]
        kept = spans(self.starts[sets], lengths)
        return BitSets(np.append(0, lengths.cumsum()), self.words[kept], self.masks[kept])

    def owners(self) -> Ints:
        """Return the set to which each entry of `words` belongs."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def joined(parts: Sequence[BitSets]) -> BitSets:
    """Gather the sets of all the parts, in order."""
    lengths = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
    words = np.concatenate([np.zeros(0, np.int32), *(part.words for part in parts)])
    masks = np.concatenate([np.zeros(0, np.uint64), *(part.masks for part in parts)])
    return BitSets(lengths.cumsum(), words, masks)


def united(one: BitSets, other: BitSets) -> BitSets:
    """Unite each set of the one with its like in the other, which has none of the same words."""
    words, owners = np.append(one.words, other.words), np.append(one.owners(), other.owners())
    order = np.argsort(owners << 32 | words, kind="stable")
    return BitSets(one.starts + other.starts, words[order], np.append(one.masks, other.masks)[order])
