"""Knuth's Algorithm X within a budget of loss. A set of columns is the bits of one integer."""

from bisect import bisect_right
from functools import reduce
from operator import or_

import numpy as np

from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline

_BITS_PER_LOOK = 2048


class OutOfWorkError(Exception):
    """The search was given up, so it says nothing."""


class ExactCover:
    """Chooses columns so that each row is in exactly one. All its searches share one allowance of work."""

    def __init__(self, work: int, deadline: Deadline) -> None:
        self._work = work
        self._deadline = deadline

    def find(self, rows_of: Flags, loss: Floats, slack: float, disjoint: int) -> list[int] | None:
        """Find columns that lose at most `slack` in all, or return None if no such cover exists.

        `rows_of` has a line for each column. No column holds two of the first `disjoint` rows.
        """
        order = np.argsort(loss, kind="stable")
        self._rows_of, self._disjoint = rows_of[order], disjoint
        self._loss: list[float] = loss[order].tolist()
        packed = np.packbits(self._rows_of.T, axis=1, bitorder="little")
        self._columns_of = [int.from_bytes(row.tobytes(), "little") for row in packed]
        self._known: dict[int, tuple[set[int], int]] = {}
        found = self._extend((1 << len(loss)) - 1, list(range(len(packed))), slack)
        return None if found is None else list(order[found].tolist())

    def _extend(self, columns: int, rows: list[int], slack: float) -> list[int] | None:
        if not rows:
            return []
        self._work -= len(rows) * (1 + columns.bit_length() // _BITS_PER_LOOK)
        if self._work < 0 or self._deadline.passed:
            raise OutOfWorkError
        columns = self._affordable(columns, rows, slack)
        choices = min((self._columns_of[row] & columns for row in rows), key=int.bit_count)
        while choices:
            column = _lowest(choices)
            choices &= choices - 1
            covered, compatible = self._rows_and_compatible(column)
            left = [row for row in rows if row not in covered]
            if (found := self._extend(columns & compatible, left, slack - self._loss[column])) is not None:
                return [column, *found]
        return None

    def _affordable(self, columns: int, rows: list[int], slack: float) -> int:
        """Keep the columns that the slack allows, given that each disjoint row needs a column of its own."""
        choices = [self._columns_of[row] & columns for row in rows[: bisect_right(rows, self._disjoint - 1)]]
        if not all(choices):
            return 0
        least = [self._loss[_lowest(each)] for each in choices]
        spare = slack - sum(least)
        kept = (columns & ~reduce(or_, choices, 0)) & self._losing_at_most(spare)
        for each, loss in zip(choices, least, strict=True):
            kept |= each & self._losing_at_most(loss + spare)
        return kept

    def _losing_at_most(self, loss: float) -> int:
        return (1 << bisect_right(self._loss, loss)) - 1

    def _rows_and_compatible(self, column: int) -> tuple[set[int], int]:
        """Return the column's rows, and the columns that hold none of them."""
        if column not in self._known:
            rows = set(np.flatnonzero(self._rows_of[column]).tolist())
            self._known[column] = rows, ~reduce(or_, (self._columns_of[row] for row in rows))
        return self._known[column]


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
