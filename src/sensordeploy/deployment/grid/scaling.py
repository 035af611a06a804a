"""Gains as the whole numbers that CP-SAT needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

_EXACT = 2**52
"""CP-SAT reports its bound as a double, which holds whole numbers up to here."""
_MOST_DECIMALS = 8


class Scaled(NamedTuple):
    """Each gain is about its whole number over `scale`."""

    gains: list[int]
    scale: float
    remainders: list[float]
    """What that leaves of each."""

    @property
    def error(self) -> float:
        """The largest remainder."""
        return max(map(abs, self.remainders), default=0)

    @property
    def least_step(self) -> float:
        """Two plans that differ in the whole gains differ by at least this."""
        return math.gcd(*self.gains) / self.scale or math.inf


def scaled(gains: Sequence[float], charge: float, most: Sequence[int]) -> Scaled:
    """Each gain less the charge. `most` is how often each can count.

    The scale is the smallest power of ten that makes them whole, as it does with weights that people type.
    Failing that, it is as large as keeps every objective value exact.
    """
    largest = sum((abs(gain) + charge) * count for gain, count in zip(gains, most, strict=True))
    distinct = {gain - charge for gain in gains}
    for scale in (10**digits for digits in range(_MOST_DECIMALS + 1)):
        if largest * scale <= _EXACT and all(_is_whole(gain * scale) for gain in distinct):
            return Scaled([round((gain - charge) * scale) for gain in gains], scale, [])
    power = math.ldexp(1, min(math.floor(math.log2(_EXACT) - math.log2(largest)), 1000))
    whole = [round((gain - charge) * power) for gain in gains]
    # In this order, since the charge is lost in a large gain, but not in what is left of it.
    return Scaled(
        whole, power, [gain - near / power - charge for gain, near in zip(gains, whole, strict=True)]
    )


def _is_whole(number: float) -> bool:
    return math.isclose(number, round(number), rel_tol=1e-14)
