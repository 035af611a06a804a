"""The goal `fairest`: raise the worst zone's share, and when that can rise no more, the next.

The worst share has no useful gradient, since only one zone bears on it. So the search climbs a smooth
objective in which a region counts for more the worse off it is, and sharpens that step by step. When several
rounds bring nothing, the worst regions are settled at their shares, and the next worst take their turn.
"""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.finishing import FinishedPlacement, Finisher
from sensordeploy.deployment.cover.objectives import ConcaveObjective, Fairness, TargetObjective
from sensordeploy.deployment.cover.parameters import SEARCH
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement, settled
from sensordeploy.deployment.cover.search import Search, economised, first_scored
from sensordeploy.numerics.arrays import Floats

_FINEST = 1e-3
"""The finest scale on which shares are compared, as a part of the share that all zones might have."""


def even_shares(regions: SearchRegions, budget: float) -> Fairness:
    """Return the first objective, in which every zone seeks the share that all might have."""
    level = _even_share(regions, budget)
    return Fairness(regions, level, SEARCH.fair_softness[0] * level)


class FairestSearch:
    """Each round searches with a soft objective, which lets sensors change zones, and then sharpens it."""

    def __init__(self, context: Context, finisher: Finisher) -> None:
        self._context = context
        self._finisher = finisher
        self._finest = _FINEST * _even_share(context.regions, context.budget)
        self._settled = 0
        """The number of worst regions that are taken to be as good as they get."""
        self._targets = (
            TargetObjective(context.regions, context.hold.always_covered) if context.hold else None
        )

    def plan(self, start: Placement | None = None) -> FinishedPlacement:
        """Return the fairest plan found. `start` is a finished placement to improve on."""
        context = self._context
        idle = 0
        best = first_scored(context, start)
        while self._settled < len(best.covered) and not (best.is_reached or context.timer.passed):
            scored = self._round(best, restart=idle % 2 == 1)
            if self._is_fairer(self._shares(scored), self._shares(best)):
                best = scored
                idle = 0
                continue
            idle += 1
            if idle == SEARCH.fair_rounds:
                idle = 0
                shares = self._shares(best)
                level = self._level(shares)
                self._settled = int((shares <= level + SEARCH.fair_softness[1] * self._scale(level)).sum())
        best = economised(context, ScoredPlacement(context, best.placement))
        return self._finisher.pruned(self._polished(best.placement))

    def _round(self, best: ScoredPlacement, *, restart: bool) -> ScoredPlacement:
        soft, *sharper = SEARCH.fair_softness
        context = replace(
            self._context, objective=self._objective(self._context.regions, self._shares(best), soft)
        )
        search = Search(context, ScoredPlacement(context, best.placement))
        scored = search.settled(
            search.start(regular=context.random.random() < 0.5) if restart else best.placement.copy()
        )
        search.best = scored
        for _ in range(SEARCH.fair_steps):
            if search.is_done:
                break
            scored = search.step(scored)
            search.consider(scored)
        scored = search.best
        for softness in sharper:
            context = replace(
                context, objective=self._objective(context.regions, self._shares(scored), softness)
            )
            sharp = settled(
                context,
                scored.placement.copy(),
                ScoredPlacement(context, scored.placement),
                SEARCH.fair_sliding,
            )
            scored = scored if self._is_fairer(self._shares(scored), self._shares(sharp)) else sharp
        return scored

    def _polished(self, placement: Placement) -> Placement:
        regions = self._finisher.regions
        plain = FinishedPlacement.of(self._finisher.inside(placement))
        shares = plain.covered[regions.first_zone] / regions.geometry.areas
        objective = self._objective(regions, shares, SEARCH.fair_softness[-1])
        polished = FinishedPlacement.of(self._finisher.polished(plain.placement, objective))
        return max(polished, plain, key=FinishedPlacement.rank).placement

    def _objective(self, regions: SearchRegions, shares: Floats, softness: float) -> ConcaveObjective:
        """Build an objective in which settled regions keep their shares, and the worst others rise."""
        level = self._level(shares)
        fairness = Fairness(regions, np.minimum(shares, level), softness * self._scale(level))
        return self._context.holding(fairness, regions)

    def _is_fairer(self, shares: Floats, other: Floats) -> bool:
        """Tell whether the search has made clear progress on the rough regions.

        Targets come first. Then, from the worst share up, the first pair that clearly differs decides.
        Failing that, whole zones do.
        """
        if targets := self._targets:
            gain = targets.shortfall(other * targets.areas) - targets.shortfall(shares * targets.areas)
            if abs(gain) > SEARCH.fair_tolerance * targets.least_stake:
                return gain > 0
        shares, other = np.sort(shares), np.sort(other)
        scales = np.maximum(np.minimum(other, 1 - other), self._finest)
        clear = np.flatnonzero(np.abs(shares - other) > SEARCH.fair_tolerance * scales)
        if len(clear):
            return bool(shares[clear[0]] > other[clear[0]])
        return bool((shares == 1).sum() > (other == 1).sum())

    def _shares(self, scored: ScoredPlacement) -> Floats:
        return scored.covered / self._context.regions.geometry.areas

    def _level(self, shares: Floats) -> float:
        return float(np.sort(shares)[min(self._settled, len(shares) - 1)])

    def _scale(self, level: float) -> float:
        return max(min(level, 1 - level), self._finest)


def _even_share(regions: SearchRegions, budget: float) -> float:
    """Estimate the share that all zones might have if the affordable discs were spread evenly."""
    problem = regions.problem
    affordable_share = min(1, budget / problem.costs.sum()) if problem.costs.any() else 1
    share_of_disc = np.where(problem.costs > 0, affordable_share, 1)
    disc_area = np.pi * (problem.radii**2 * share_of_disc).sum()
    share = SEARCH.fair_packing * disc_area / regions.geometry.wanted_area
    return float(np.clip(share, 1e-30, SEARCH.fair_packing))
