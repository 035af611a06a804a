"""Sums of utilities, free of rounding.

A number counts as the decimal that it is written as, so 0.1 and 0.2 fill a demand of 0.3 exactly, and
0.5 and 0.5000000000000001 exceed a demand of 1.
"""

from collections.abc import Iterable
from decimal import MAX_PREC, Decimal, localcontext
from functools import reduce
from itertools import accumulate
from operator import add


def total(numbers: Iterable[float]) -> Decimal:
    """Their exact sum."""
    return fused(numbers, independent=False)


def exceeds(utilities: Iterable[float], demand: float) -> bool:
    """Whether their sum is above the demand, by however little."""
    return total(utilities) > _as_written(demand)


def fitting(numbers: Iterable[float], limit: float) -> int:
    """How many of the numbers, from the first on, stay within the limit."""
    most = _as_written(limit)
    with localcontext(prec=MAX_PREC):
        return sum(reached <= most for reached in accumulate(map(_as_written, numbers)))


def fused(utilities: Iterable[float], *, independent: bool) -> Decimal:
    """Their exact sum or, as independent chances, 1 − Π(1 − e)."""
    with localcontext(prec=MAX_PREC):
        return reduce(_either if independent else add, map(_as_written, utilities), Decimal(0))


def needed(utilities: Iterable[float], demand: float, share: float, *, independent: bool) -> int:
    """How many of the utilities, from the first on, reach a share of the demand. 0 when all do not."""
    with localcontext(prec=MAX_PREC):
        goal = _as_written(demand) * _as_written(share)
        sums = accumulate(map(_as_written, utilities), _either if independent else add)
        return next((count for count, reached in enumerate(sums, 1) if reached >= goal), 0)


def _either(chance: Decimal, other: Decimal) -> Decimal:
    return chance + other - chance * other


def _as_written(number: float) -> Decimal:
    return Decimal(repr(float(number)))
