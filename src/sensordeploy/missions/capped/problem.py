"""The capped model: a mission earns priority × min(1, utility / demand), if that reaches its threshold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.problem import SLACK, MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_NEAR = 1e-9
"""Sums within this share of a limit are compared with it in exact decimals."""
_ALL_BUT_CERTAIN = 40.0
"""At this weight, floats no longer tell a chance from 1. No one chance below 1 weighs as much."""
_CERTAIN = 1e9


@dataclass(frozen=True, eq=False)
class CappedProblem(MissionProblem):
    """The capped model's problem. An offer's `profit` is what it would earn alone and with no threshold."""

    threshold: Floats
    budget: Floats
    """Each mission's budget, which is infinite where it has none."""
    cost: Floats
    """The cost of each offer's sensor."""
    independent: bool
    """Whether utilities are independent chances of detection, which do not simply add up."""

    def only(self, offers: Ints) -> Self:
        """Return the problem of just these offers, given in rising order. Everything is renumbered."""
        missions = np.unique(self.mission[offers])
        return replace(
            super().only(offers),
            threshold=self.threshold[missions],
            budget=self.budget[missions],
            cost=self.cost[offers],
        )

    @cached_property
    def weight(self) -> Floats:
        """Each offer's utility on a scale on which it adds up, and no more than its mission can use."""
        return np.minimum(self._weight_of(self.utility), self.full_weight[self.mission])

    @cached_property
    def least_weight(self) -> Floats:
        """The weight that each mission needs to reach its threshold, less a slack for rounding."""
        utility = self.threshold * self.demand
        # A chance of exactly 1 gets no slack, since any chance below 1 weighs far less.
        utility = np.where(utility == 1, utility, utility * (1 - SLACK))
        return self._weight_of(utility) * (1 - SLACK)

    @cached_property
    def full_weight(self) -> Floats:
        """The weight beyond which each mission earns no more."""
        if not self.independent:
            return self.demand
        return self._weight_of(self.demand).clip(max=_ALL_BUT_CERTAIN).clip(min=self.least_weight)

    @cached_property
    def ceilings(self) -> Floats:
        """What each mission would earn with all its offers, whatever they cost."""
        return self.earnings(self.everything())

    def received(self, chosen: Flags) -> Floats:
        """Return the utility that each mission receives."""
        if self.independent:
            return -np.expm1(-self.per_mission(self._weight_of(self.utility), chosen))
        return self.per_mission(self.utility, chosen)

    def earnings(self, chosen: Flags) -> Floats:
        """Return each mission's profit. Whether it reaches its threshold or its demand is decided exactly."""
        share = self.received(chosen) / self.demand
        is_full = self._reached(chosen, share, np.ones(len(share)))
        has_enough = self._reached(chosen, share, self.threshold)
        return self.priority * np.where(is_full, 1, share.clip(max=1) * has_enough)

    def earned(self, chosen: Flags) -> float:
        """Return the profit of an allocation."""
        return float(self.earnings(chosen).sum())

    def lead(self, rival: Flags, chosen: Flags) -> Floats:
        """Return how much more each mission earns in `rival`."""
        return self.earnings(rival) - self.earnings(chosen)

    def least_gains(self) -> Floats:
        """Return each offer's profit, or its mission's priority where that earns all or nothing."""
        return np.where(self.threshold[self.mission] < 1, self.profit, self.priority[self.mission])

    def has_fractional_profit(self) -> Flags:
        """Pick every offer, since a mission may earn any share of its priority."""
        return self.everything()

    def simplest_prices(self) -> tuple[Floats, Floats]:
        """Return the prices 0, at which each mission can gain at most its ceiling."""
        return np.zeros(self.sensor_count), self.ceilings

    def with_room_to_gain(self, chosen: Flags, earnings: Floats) -> Flags:
        """Find the offers to missions that earn less than their ceiling."""
        return (earnings < self.ceilings)[self.mission]

    def shares(self, chosen: Flags) -> Floats:
        """Split each mission's profit among its chosen offers, in proportion to their utilities."""
        mission = self.mission[chosen]
        share = self.utility[chosen] / self.per_mission(self.utility, chosen)[mission]
        return self.earnings(chosen)[mission] * share

    def affordable(self) -> Flags:
        """Find the offers that give something, and whose sensor alone is within the budget."""
        return (self.profit > 0) & (self.cost <= self.budget[self.mission])

    def worthwhile(self) -> Flags:
        """Find the affordable offers to the missions that can earn something with all of those."""
        return self.affordable() & (self.earnings(self.affordable()) > 0)[self.mission]

    def overfull(self, chosen: Flags) -> Iterator[Ints]:
        """Yield the chosen offers of each mission whose budget they exceed, by however little."""
        nearly_spent = self.per_mission(self.cost, chosen) > self.budget * (1 - _NEAR)
        for mission in np.flatnonzero(nearly_spent).tolist():
            offers = self.held_by(mission, chosen)
            if decimals.exceeds(self.cost[offers].tolist(), self.budget[mission]):
                yield offers

    def trimmed(self, chosen: Flags) -> Flags:
        """Return the allocation without the weakest offers of missions that are over their budget."""
        chosen = chosen.copy()
        for offers in list(self.overfull(chosen)):
            offers = self.strongest_first(offers)
            kept = decimals.fitting(self.cost[offers].tolist(), self.budget[self.mission[offers[0]]])
            chosen[offers[kept:]] = False
        return chosen

    def held_by(self, mission: int, chosen: Flags) -> Ints:
        """Return one mission's chosen offers."""
        offers = self.offers_to(mission)
        return offers[chosen[offers]]

    def strongest_first(self, offers: Ints) -> Ints:
        """Sort offers by falling utility."""
        return offers[np.argsort(-self.utility[offers], kind="stable")]

    def needed(self, offers: Ints | list[int], demand: float, share: float = 1) -> int:
        """Count the offers, from the first on, that it takes to reach a share of the demand, or return 0 if
        all of them fall short.
        """
        return decimals.needed(self.utility[offers].tolist(), demand, share, independent=self.independent)

    def _reached(self, chosen: Flags, share: Floats, wanted: Floats) -> Flags:
        reached = share >= wanted
        for mission in np.flatnonzero(np.abs(share - wanted) < _NEAR * wanted).tolist():
            reached[mission] = self.needed(
                self.held_by(mission, chosen), self.demand[mission], wanted[mission]
            )
        return reached

    def _weight_of(self, utility: Floats) -> Floats:
        """Put utilities on a scale that adds up. Chances of missing multiply, so their logarithms do."""
        if not self.independent:
            return utility
        return np.where(utility < 1, -np.log1p(-np.where(utility < 1, utility, 0)), _CERTAIN)
