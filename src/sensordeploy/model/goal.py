"""What makes one plan better than another. The searches and the checker share this value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sensordeploy.model.scenario import Scenario

TOLERANCE = 1e-9
"""A target or a budget that is missed by less than this share of it is met."""
FAIR_DIGITS = 4
"""Shares that agree to this many digits count as equal, so noise in one cannot outweigh the next.
"""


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
        """The square metres by which targets are missed, summed. 0 when all are met."""
        wanted = [share * area for share, area in zip(self.zone_targets, areas, strict=True)]
        pairs = [*zip(wanted, covered, strict=True), (self.target * math.fsum(areas), math.fsum(covered))]
        return math.fsum(want - have for want, have in pairs if have < want * (1 - TOLERANCE))

    def rank(
        self, covered: Sequence[float], areas: Sequence[float], priorities: Sequence[float], cost: float
    ) -> tuple[float, ...]:
        """Return a key by which the better of two plans is the greater.

        `covered`, `areas` and `priorities` hold one figure for each zone. Targets come first under every
        goal, then the goal's own measure, and then what settles a tie.
        """
        shortfall = self.shortfall(covered, areas)
        weighted_area = math.fsum(area * weight for area, weight in zip(covered, priorities, strict=True))
        if self.kind == "cheapest":
            return (-shortfall, -cost, weighted_area)
        if self.kind == "fairest":
            shares = [part / whole if whole else 1.0 for part, whole in zip(covered, areas, strict=True)]
            worst_first = sorted(shares)
            rounded = [round(share, FAIR_DIGITS) for share in worst_first]
            return (-shortfall, *rounded, -cost, *worst_first)
        return (-shortfall, weighted_area, -cost)

    def affords(self, cost: float) -> bool:
        """Tell whether the cost is within the budget."""
        return cost <= self.budget * (1 + TOLERANCE)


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
