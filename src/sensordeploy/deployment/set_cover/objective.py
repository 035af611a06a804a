"""What the moves maximise, and what they come up with."""

from dataclasses import KW_ONLY, dataclass

from sensordeploy.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class ScoredSelection:
    """Candidates that keep the stock, the budget and the spacing."""

    chosen: Ints
    covered: Floats
    """Square metres of each zone."""
    cost: float
    unserved: int
    """Under `every_zone`, the number of zones without a sensor of their own."""


@dataclass(frozen=True, eq=False)
class LinearObjective:
    """Σ slope × covered + Σ urgency × min(covered, wanted) over the zones, within a budget.

    `wanted` and `urgency` have a last entry for all zones together. Serving a zone goes before any ground.
    """

    slope: Floats
    wanted: Floats
    urgency: Floats
    budget: float
    _: KW_ONLY
    aims: bool = False
    """Whether to stop once all that is wanted is covered, with at most `excused` zones unserved."""
    excused: int = 0
    levelling: bool = False
    """Whether a zone's urgency falls as its share of `wanted` rises."""
