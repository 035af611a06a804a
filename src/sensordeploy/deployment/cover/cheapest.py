"""The goal `cheapest`: reach the targets, and then try again and again with less money.

Cost has no gradient, so it is not the objective. It is a budget, within which the search raises the progress
towards the targets. Each success lowers the budget below that plan's cost. A plan counts only once it meets
the targets on the exact outlines, so the best plan so far is always a true answer.
"""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.bounds import cost_step
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.finishing import FinishedPlacement, Finisher
from sensordeploy.deployment.cover.objectives import TargetObjective, WeightedArea
from sensordeploy.deployment.cover.parameters import SEARCH, TIME
from sensordeploy.deployment.cover.perturbations import Perturbations
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.sampling import Sampler
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement, settled
from sensordeploy.deployment.cover.search import Search, economised, first_scored, thinned
from sensordeploy.numerics.arrays import Flags, Floats


class CheapestSearch:
    """Seeks the cheapest plan that meets the targets or, failing that, covers all that can be."""

    def __init__(
        self, context: Context, finisher: Finisher, always_covered: Flags, least_cost: float
    ) -> None:
        """No plan that reaches the targets costs less than `least_cost`."""
        self._context = context
        self._finisher = finisher
        self._always_covered = always_covered
        self._least_cost = least_cost if np.isfinite(least_cost) else 0
        self._exact = TargetObjective(finisher.regions, always_covered)
        self._margin = 0.0
        """The share by which targets are raised on the rough regions."""

    def plan(self, start: Placement | None = None) -> FinishedPlacement:
        """Return the cheapest plan found, or else the one that misses the targets least.

        `start` is a finished placement to improve on.
        """
        if start and self._meets(best := FinishedPlacement.of(start)):
            scored = ScoredPlacement(self._context, start)
        else:
            scored = self._first(first_scored(self._context, start))
            best = self._finished(scored)
            if not self._meets(best) and np.setdiff1d(best.placement.used, scored.placement.used).size:
                # Finishing has added sensors, which no search has yet moved.
                scored = Search(self._context, ScoredPlacement(self._context, best.placement.copy())).run()
                best = max(best, self._finished(scored), key=FinishedPlacement.rank)
        if not self._context.problem.is_priced:
            return best
        while self._meets(best) and (budget := self._less_than(best.placement.cost)) is not None:
            context = replace(self._context, budget=budget, objective=self._rough_targets())
            scored = Search(context, self._within_budget(context, scored)).run()
            if not scored.is_reached:
                break
            scored = economised(context, scored, tries=1)
            margin = self._margin
            plan = self._finished(scored)
            if self._meets(plan) and plan.placement.cost < best.placement.cost:
                best = plan
            elif self._margin == margin:
                break
        return self._with_priorities(best)

    def _first(self, scored: ScoredPlacement) -> ScoredPlacement:
        """Search with all the money, keeping time to remove needless sensors if the targets are missed."""
        context = self._context
        early = replace(context, timer=context.timer.part(TIME.first_search))
        scored = Search(early, scored).run()
        scored = economised(context, scored, 1 if scored.is_reached else SEARCH.removal_tries)
        return Search(context, scored).run() if not scored.is_reached and early.timer.passed else scored

    def _less_than(self, cost: float) -> float | None:
        """Return the next budget to try, or None if time is up or the bounds leave no room."""
        saving = max(cost_step(self._context.problem.costs) / 2, SEARCH.least_saving * cost)
        is_possible = cost and cost - saving >= max(self._least_cost, self._context.base.cost)
        return cost - saving if is_possible and not self._context.timer.passed else None

    def _rough_targets(self) -> TargetObjective:
        return TargetObjective(self._context.regions, self._always_covered, self._margin)

    @staticmethod
    def _within_budget(context: Context, scored: ScoredPlacement) -> ScoredPlacement:
        scored = ScoredPlacement(context, scored.placement)
        while scored.placement.cost > context.budget and len(scored.placement.optional):
            scored = ScoredPlacement(context, thinned(context, scored, scored.placement.optional, 1))
        return scored if scored.placement.cost <= context.budget else first_scored(context)

    def _finished(self, scored: ScoredPlacement) -> FinishedPlacement:
        """Finish a placement. A miss on the exact outlines raises the targets of later searches."""
        return self.mended(scored.placement, seemed_met=scored.is_reached)

    def mended(self, placement: Placement, *, seemed_met: bool = False) -> FinishedPlacement:
        """Finish a placement, sliding and adding sensors where it misses a target on the exact outlines."""
        placement = self._finisher.inside(placement)
        covered = self._covered(placement)
        if not self._exact.is_reached(covered) and not self._finisher.timer.passed:
            polished = self._finisher.polished(placement, self._exact)
            if self._exact.value(more := self._covered(polished)) > self._exact.value(covered):
                placement = polished
                covered = more
        if not self._exact.is_reached(covered):
            if seemed_met and self._margin < SEARCH.most_margin:
                self._margin = 2 * self._margin + self._exact.miss(covered)
            placement = self._topped_up(self._finisher.pruned(placement).placement)
        return self._finisher.pruned(placement)

    def _topped_up(self, placement: Placement) -> Placement:
        """Add spare sensors in the holes of the exact regions, for as long as they help."""
        context = self._context
        timer = self._finisher.timer.at_least(TIME.finishing_grace)
        if not (context.problem.costs[placement.spare] <= context.budget - placement.cost).any():
            return placement
        context = replace(
            context, sampler=Sampler(self._finisher.regions), objective=self._exact, timer=timer
        )
        scored = ScoredPlacement(context, placement)
        while not (scored.is_reached or timer.passed):
            changes = Perturbations(context, scored).reinforcements(kind_by_kind=True)
            changed = (
                ScoredPlacement(context, self._finisher.inside(change.placement)) for change in changes
            )
            if not (better := next((attempt for attempt in changed if attempt.score > scored.score), None)):
                break
            scored = better
        return scored.placement

    def _with_priorities(self, plan: FinishedPlacement) -> FinishedPlacement:
        """Try to cover zones of higher priority for the same money, since targets weigh all alike."""
        context = self._context
        if not (np.ptp(context.problem.priority) and self._meets(plan)) or context.timer.passed:
            return plan
        context = replace(context, objective=WeightedArea(context.regions), budget=plan.placement.cost)
        first = first_scored(context)
        other = self._finisher.pruned(
            self._finisher.inside(settled(context, first.placement, first).placement)
        )
        return max(plan, other, key=FinishedPlacement.rank)

    def _covered(self, placement: Placement) -> Floats:
        return self._finisher.regions.coverage(placement).areas

    def _meets(self, plan: FinishedPlacement) -> bool:
        return self._exact.is_reached(plan.covered[self._finisher.regions.first_zone])
