"""What makes one plan better than another. The searches and the checker share this value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from operator import mul, sub

from sensordeploy.model.scenario import Scenario

TOLERANCE = 1e-9
"""A target or a budget that is missed by less than this share of it is met."""
FAIR_DIGITS = 4
"""Shares that agree to this many digits count as equal, so noise in one cannot outweigh the next.
"""


_SHORTFALL_NOISE = 1e-4
"""The share of a missed target within which two measurements of the same ground may differ."""


class _Nearness(float):
    """A shortfall, negated so that more is better. It counts as equal to another that lies within its noise.

    Rounding would not serve, since noise can fall on either side of any step.
    """

    noise: float

    def __new__(cls, shortfall: float, noise: float) -> "_Nearness":
        nearness = super().__new__(cls, -shortfall)
        nearness.noise = noise
        return nearness

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Nearness):
            return abs(self - other) <= min(self.noise, other.noise)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


def falls_short(covered: float, wanted: float) -> bool:
    """Tell whether a covered area misses the wanted area by more than rounding."""
    return covered < wanted * (1 - TOLERANCE)


@dataclass(frozen=True)
class Goal:
    """A scenario's question, with every default filled in."""

    kind: str
    """The measure of a plan. `area` seeks the most priority-weighted ground, `cheapest` the targets at the
    least cost, and `fairest` the highest share of the worst zone, then of the next.
    """
    target: float
    """The share of all ground to cover, unweighted, or 0 where none is asked."""
    zone_targets: tuple[float, ...]
    """The share of each zone to cover, or 0 where none is asked."""
    budget: float
    """The most that a plan may cost. It is infinite where no budget is given."""
    redundancy: tuple[int, ...]
    """The number of sensors that must sense a point for it to count, in each zone."""
    combine: bool
    """Whether several sensors may meet a zone's needs. Each need then takes the whole redundancy.
    """
    every_zone: bool
    """Whether the thesis' rule holds, that each zone gets a sensor of its own."""

    @property
    def has_targets(self) -> bool:
        """Whether any share of the ground, or of a zone, is to be reached."""
        return self.target > 0 or any(self.zone_targets)

    @property
    def reports_targets(self) -> bool:
        """Whether a plan says `targetMet`. Under `cheapest` it does even where all targets are 0."""
        return self.has_targets or self.kind == "cheapest"

    def shortfall(self, covered: Sequence[float], areas: Sequence[float]) -> float:
        """Return the square metres by which the targets are missed, summed. It is 0 when all are met."""
        wanted, reached = self._missed_targets(covered, areas)
        return math.fsum(map(sub, wanted, reached))

    def rank(
        self, covered: Sequence[float], areas: Sequence[float], priorities: Sequence[float], cost: float
    ) -> tuple[float, ...]:
        """Return a key by which the better of two plans is the greater.

        `covered`, `areas` and `priorities` hold one figure for each zone. Targets come first under every
        goal, then the goal's own measure, and then what settles a tie. Two plans that miss their targets by
        the same but for noise tie on the targets. A plan that meets them always beats one that does not.
        """
        wanted, reached = self._missed_targets(covered, areas)
        shortfall = math.fsum(map(sub, wanted, reached))
        # The smallest missed target sets the noise, so that a gate is not lost beside a large field.
        noise = _SHORTFALL_NOISE * min(wanted, default=0.0)
        nearness = _Nearness(shortfall, noise)
        if self.kind == "fairest":
            rounded, exact = _shares_worst_first(covered, areas)
            return (nearness, *rounded, -cost, *exact)
        weighted_area = math.fsum(map(mul, covered, priorities))
        if self.kind == "cheapest":
            return (nearness, -cost, weighted_area)
        return (nearness, weighted_area, -cost)

    def affords(self, cost: float) -> bool:
        """Tell whether the cost is within the budget."""
        return cost <= self.budget * (1 + TOLERANCE)

    def _missed_targets(
        self, covered: Sequence[float], areas: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        """Return the square metres that the missed targets want, and those that the plan gives them."""
        wanted: list[float] = []
        reached: list[float] = []
        if any(self.zone_targets):
            zone_wants = list(map(mul, self.zone_targets, areas))
            is_missed = list(map(falls_short, covered, zone_wants))
            wanted += compress(zone_wants, is_missed)
            reached += compress(covered, is_missed)
        if self.target:
            overall_want = self.target * math.fsum(areas)
            overall_covered = math.fsum(covered)
            if falls_short(overall_covered, overall_want):
                wanted.append(overall_want)
                reached.append(overall_covered)
        return wanted, reached


def _shares_worst_first(covered: Sequence[float], areas: Sequence[float]) -> tuple[list[float], list[float]]:
    """Return the zones' covered shares in rising order, rounded and exact. An empty zone is whole."""
    import numpy as np

    shares = np.divide(covered, areas, out=np.ones(len(areas)), where=np.not_equal(areas, 0))
    shares.sort()
    return shares.round(FAIR_DIGITS).tolist(), shares.tolist()


def goal_kind(scenario: Scenario) -> str:
    """Return the goal that is asked for. Where none is, a target implies `cheapest`."""
    return scenario.goal or ("cheapest" if has_targets(scenario) else "area")


def has_targets(scenario: Scenario) -> bool:
    """Tell whether the scenario or any of its zones names a target."""
    return scenario.target is not None or any(zone.target is not None for zone in scenario.zones)


def goal_of(scenario: Scenario, layout: str) -> Goal:
    """Fill in the defaults of the scenario's goal. The layout decides only that of `every_zone`."""
    kind = goal_kind(scenario)
    asks_for_all = kind == "cheapest" and not has_targets(scenario)
    thesis_rule = layout == "grid" or (layout == "cover" and kind == "area")
    return Goal(
        kind=kind,
        target=1.0 if asks_for_all else scenario.target or 0.0,
        zone_targets=tuple(zone.target or 0.0 for zone in scenario.zones),
        budget=math.inf if scenario.budget is None else scenario.budget,
        redundancy=tuple(zone.redundancy or scenario.redundancy for zone in scenario.zones),
        combine=scenario.combine,
        every_zone=thesis_rule if scenario.every_zone is None else scenario.every_zone,
    )
