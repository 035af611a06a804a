"""Sums of utilities, free of rounding.

A number counts as the decimal that it is written as, so 0.1 and 0.2 fill a demand of 0.3 exactly, and
0.5 and 0.5000000000000001 exceed a demand of 1.
"""

from collections.abc import Iterable
from decimal import MAX_PREC, Decimal, localcontext
from itertools import accumulate


def total(numbers: Iterable[float]) -> Decimal:
    with localcontext(prec=MAX_PREC):
        return sum(map(_as_written, numbers), Decimal(0))


def exceeds(utilities: Iterable[float], demand: float) -> bool:
    return total(utilities) > _as_written(demand)


def needed(utilities: Iterable[float], demand: float) -> int:
    """How many of the utilities, from the first on, reach the demand. 0 when all of them together do not."""
    goal = _as_written(demand)
    with localcontext(prec=MAX_PREC):
        sums = accumulate(map(_as_written, utilities))
        return next((count for count, reached in enumerate(sums, 1) if reached >= goal), 0)


def _as_written(number: float) -> Decimal:
    return Decimal(repr(float(number)))
