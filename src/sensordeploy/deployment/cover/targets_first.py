"""The goals `area` and `fairest` with targets: reach those, then pursue the goal with what is left.

A plan that reaches the targets stays one when sensors are added, so filling it up is safe. A search that may
also move and trade its sensors does better, but only weighs the targets heavily. Its plan is therefore mended
on the exact outlines, and is taken only if it ranks higher.
"""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.cover.cheapest import CheapestSearch
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.fairest import FairestSearch
from sensordeploy.deployment.cover.finishing import FinishedPlacement, Finisher
from sensordeploy.deployment.cover.greedy import GreedyPlacer
from sensordeploy.deployment.cover.most_area import most_area
from sensordeploy.deployment.cover.objectives import Hold, TargetObjective
from sensordeploy.deployment.cover.parameters import ASCENT, SEARCH, TIME
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement, slide
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags


def search_for_goal(context: Context, finisher: Finisher, start: Placement | None) -> FinishedPlacement:
    """Search for the goal `area` or `fairest`, whichever the problem has."""
    if context.problem.goal.kind == "fairest":
        return FairestSearch(context, finisher).plan(start)
    return most_area(context, finisher, start)


class TargetsFirst:
    """Plans for a goal with targets. The context's objective is the goal's own.

    No plan meets the targets for less than `least_cost`.
    """

    def __init__(
        self, context: Context, finisher: Finisher, always_covered: Flags, least_cost: float
    ) -> None:
        self._context = context
        self._finisher = finisher
        self._always_covered = always_covered
        self._least_cost = least_cost

    def plan(self, start: Placement | None = None) -> FinishedPlacement:
        """Return the best plan found. `start` is a finished placement."""
        context = self._context
        early = context.timer.part(TIME.goal_alone)
        best = search_for_goal(replace(context, timer=early), self._finisher, start)
        if not best.shortfall and not early.passed:
            return best
        if best.shortfall:
            best = max(best, self._filled(self._for_targets().plan()), key=FinishedPlacement.rank)
        for strength in SEARCH.hold_strengths:
            if context.timer.passed:
                break
            other = self._held(best, Hold(self._always_covered, strength))
            has_held = other.shortfall <= best.shortfall * (1 + TOLERANCE)
            best = max(best, other, key=FinishedPlacement.rank)
            if has_held:
                break
        return best

    def _for_targets(self) -> CheapestSearch:
        context = replace(
            self._context,
            objective=TargetObjective(self._context.regions, self._always_covered),
            timer=self._context.timer.part(TIME.reaching_targets),
        )
        return CheapestSearch(context, self._finisher, self._always_covered, self._least_cost)

    def _filled(self, plan: FinishedPlacement) -> FinishedPlacement:
        """Add the spare sensors that serve the goal, and move no other."""
        context = self._context
        before = ScoredPlacement(context, plan.placement)
        placement = plan.placement.copy()
        deadline = context.timer.at_least(TIME.first_start_grace)
        if len(placement.spare):
            GreedyPlacer(context, placement, before.survey).place(placement.spare, deadline)
        added = np.setdiff1d(placement.used, plan.placement.used)
        if not len(added):
            return plan
        slide(context, placement, added, ASCENT.settling_steps, before)
        return self._finisher.pruned(self._finisher.inside(placement))

    def _held(self, start: FinishedPlacement, hold: Hold) -> FinishedPlacement:
        context = replace(self._context, hold=hold, timer=self._context.timer.part(TIME.holding_targets))
        context = replace(context, objective=context.holding(context.objective, context.regions))
        plan = search_for_goal(context, self._finisher, start.placement.copy())
        return self._for_targets().mended(plan.placement) if plan.shortfall else plan
