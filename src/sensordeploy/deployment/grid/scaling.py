"""Gains as the whole numbers that CP-SAT needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

_EXACT = 2**52
"""CP-SAT reports its bound as a double, which holds whole numbers up to here."""
_MOST_DECIMALS = 8
_LARGEST_EXPONENT = 1000
"""A power of two much beyond this would overflow a double."""


class Scaled(NamedTuple):
    """Gains as whole numbers. Each true gain is about its whole number divided by `scale`."""

    gains: list[int]
    scale: float
    remainders: list[float]
    """What rounding left of each gain. The list is empty if the whole numbers are exact."""

    @property
    def error(self) -> float:
        """The largest remainder."""
        return max(map(abs, self.remainders), default=0)

    @property
    def least_step(self) -> float:
        """Two plans that differ in the whole gains differ by at least this."""
        return math.gcd(*self.gains) / self.scale or math.inf


def scaled(gains: Sequence[float], charge: float, most: Sequence[int]) -> Scaled:
    """Turn each gain, less the charge, into a whole number. `most` is how often each gain can count.

    The scale is the smallest power of ten that makes them whole, as one does with weights that people type.
    Failing that, it is the largest power of two that keeps every objective value exact.
    """
    largest = sum((abs(gain) + charge) * count for gain, count in zip(gains, most, strict=True))
    net_gains = [gain - charge for gain in gains]
    distinct = set(net_gains)
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10**decimals
        stays_exact = largest * scale <= _EXACT
        if stays_exact and all(_is_whole(gain * scale) for gain in distinct):
            whole = [round(gain * scale) for gain in net_gains]
            return Scaled(whole, scale, remainders=[])
    exponent = math.floor(math.log2(_EXACT) - math.log2(largest))
    power = math.ldexp(1, min(exponent, _LARGEST_EXPONENT))
    whole = [round(gain * power) for gain in net_gains]
    # The charge is subtracted last, since it is lost in a large gain, but not in what is left of it.
    remainders = [gain - rounded / power - charge for gain, rounded in zip(gains, whole, strict=True)]
    return Scaled(whole, power, remainders)


def _is_whole(number: float) -> bool:
    return math.isclose(number, round(number), rel_tol=1e-14)
