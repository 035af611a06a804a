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
    """Return the exact sum."""
    return fused(numbers, independent=False)


def exceeds(utilities: Iterable[float], demand: float) -> bool:
    """Tell whether the utilities' sum is above the demand, by however little."""
    return total(utilities) > _as_written(demand)


def fitting(numbers: Iterable[float], limit: float) -> int:
    """Count the numbers, from the first on, whose sum stays within the limit."""
    most = _as_written(limit)
    with localcontext(prec=MAX_PREC):
        return sum(reached <= most for reached in accumulate(map(_as_written, numbers)))


def fused(utilities: Iterable[float], *, independent: bool) -> Decimal:
    """Return the exact sum of the utilities or, if they are independent chances, 1 − Π(1 − e)."""
    with localcontext(prec=MAX_PREC):
        return reduce(_either if independent else add, map(_as_written, utilities), Decimal(0))


def needed(utilities: Iterable[float], demand: float, share: float, *, independent: bool) -> int:
    """Count the utilities, from the first on, that it takes to reach a share of the demand, or return 0."""
    with localcontext(prec=MAX_PREC):
        goal = _as_written(demand) * _as_written(share)
        sums = accumulate(map(_as_written, utilities), _either if independent else add)
        return next((count for count, reached in enumerate(sums, 1) if reached >= goal), 0)


def _either(chance: Decimal, other: Decimal) -> Decimal:
    return chance + other - chance * other


def _as_written(number: float) -> Decimal:
    return Decimal(repr(float(number)))
