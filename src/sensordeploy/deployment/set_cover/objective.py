"""What greedy choice and the local search maximise, and the plans that they come up with."""

from dataclasses import KW_ONLY, dataclass

from sensordeploy.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class ScoredSelection:
    """A set of candidates that keeps the stock, the budget and the spacing, with its figures."""

    chosen: Ints
    covered: Floats
    """The square metres that are covered in each zone."""
    cost: float
    unserved: int
    """The number of zones that have no dedicated sensor under `every_zone`."""


@dataclass(frozen=True, eq=False)
class LinearObjective:
    """The sum over the zones of slope × covered + urgency × min(covered, wanted), within a budget.

    `wanted` and `urgency` have a last entry for all zones together. Serving a zone goes before any ground.
    """

    slope: Floats
    wanted: Floats
    urgency: Floats
    budget: float
    _: KW_ONLY
    stops_when_met: bool = False
    """Whether to stop once all that is wanted is covered, with at most `excused` zones unserved."""
    excused: int = 0
    levelling: bool = False
    """Whether a zone's urgency falls as its share of `wanted` rises."""
