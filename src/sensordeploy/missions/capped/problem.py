"""The capped model: a mission earns priority × min(1, utility / demand), if that reaches its threshold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.problem import SLACK, Problem
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_NEAR = 1e-9
"""Sums within this share of a limit are compared with it in exact decimals."""
_ALL_BUT_CERTAIN = 40.0
"""At this weight, floats no longer tell a chance from 1. No one chance below 1 weighs as much."""
_CERTAIN = 1e9


@dataclass(frozen=True, eq=False)
class CappedProblem(Problem):
    """An offer's `profit` is what it would earn alone and with no threshold."""

    threshold: Floats
    budget: Floats
    """Infinite where a mission has none."""
    cost: Floats
    """Of each offer's sensor."""
    independent: bool
    """Utilities are chances of detection."""

    def only(self, offers: Ints) -> Self:
        """The problem of these offers, in rising order, with their sensors and missions renumbered."""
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
        """What each mission needs to reach its threshold, less a slack for rounding."""
        least = self.threshold * self.demand
        return np.where(least == 1, self._weight_of(least), self._weight_of(least * (1 - SLACK))) * (
            1 - SLACK
        )

    @cached_property
    def full_weight(self) -> Floats:
        """Beyond which a mission earns no more."""
        if not self.independent:
            return self.demand
        return self._weight_of(self.demand).clip(max=_ALL_BUT_CERTAIN).clip(min=self.least_weight)

    @cached_property
    def ceilings(self) -> Floats:
        """What each mission would earn with all its offers, whatever they cost."""
        return self.earnings(~self.nothing())

    def received(self, chosen: Flags) -> Floats:
        """Each mission's utility."""
        if self.independent:
            return -np.expm1(-self.per_mission(self._weight_of(self.utility), chosen))
        return self.per_mission(self.utility, chosen)

    def earnings(self, chosen: Flags) -> Floats:
        """Each mission's profit. Whether it reaches its threshold or its demand is decided exactly."""
        share = self.received(chosen) / self.demand
        full, enough = (
            self._reached(chosen, share, np.ones(len(share))),
            self._reached(chosen, share, self.threshold),
        )
        return self.priority * np.where(full, 1, share.clip(max=1) * enough)

    def earned(self, chosen: Flags) -> float:
        """The profit of an allocation."""
        return float(self.earnings(chosen).sum())

    def shares(self, chosen: Flags) -> Floats:
        """For each chosen offer, its part of its mission's profit, by utility."""
        mission = self.mission[chosen]
        return self.earnings(chosen)[mission] * (
            self.utility[chosen] / self.per_mission(self.utility, chosen)[mission]
        )

    def affordable(self) -> Flags:
        """The offers that give something, and whose sensor alone is within the budget."""
        return (self.profit > 0) & (self.cost <= self.budget[self.mission])

    def worthwhile(self) -> Flags:
        """The affordable offers to missions that can earn something with all of those."""
        return self.affordable() & (self.earnings(self.affordable()) > 0)[self.mission]

    def overfull(self, chosen: Flags) -> Iterator[Ints]:
        """The chosen offers of each mission whose budget they exceed, by however little."""
        nearly_spent = self.per_mission(self.cost, chosen) > self.budget * (1 - _NEAR)
        for mission in np.flatnonzero(nearly_spent).tolist():
            offers = self.held_by(mission, chosen)
            if decimals.exceeds(self.cost[offers].tolist(), self.budget[mission]):
                yield offers

    def trimmed(self, chosen: Flags) -> Flags:
        """`chosen` without the weakest offers of missions that are over their budget."""
        chosen = chosen.copy()
        for offers in list(self.overfull(chosen)):
            offers = self.strongest_first(offers)
            kept = decimals.fitting(self.cost[offers].tolist(), self.budget[self.mission[offers[0]]])
            chosen[offers[kept:]] = False
        return chosen

    def held_by(self, mission: int, chosen: Flags) -> Ints:
        """One mission's chosen offers."""
        offers = self.offers_to(mission)
        return offers[chosen[offers]]

    def strongest_first(self, offers: Ints) -> Ints:
        """By falling utility."""
        return offers[np.argsort(-self.utility[offers], kind="stable")]

    def needed(self, offers: Ints | list[int], demand: float, share: float = 1) -> int:
        """How many of the offers, from the first on, reach that share of the demand. 0 if all do not."""
        return decimals.needed(self.utility[offers].tolist(), demand, share, independent=self.independent)

    def _reached(self, chosen: Flags, share: Floats, wanted: Floats) -> Flags:
        reached = share >= wanted
        for mission in np.flatnonzero(np.abs(share - wanted) < _NEAR * wanted).tolist():
            reached[mission] = self.needed(
                self.held_by(mission, chosen), self.demand[mission], wanted[mission]
            )
        return reached

    def _weight_of(self, utility: Floats) -> Floats:
        """Chances of missing multiply, so their logarithms add up."""
        if not self.independent:
            return utility
        return np.where(utility < 1, -np.log1p(-np.where(utility < 1, utility, 0)), _CERTAIN)
