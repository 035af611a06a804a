"""The goal `area`: the most priority-weighted ground."""

import math

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.finishing import Finisher, Plan
from sensordeploy.deployment.cover.objectives import WeightedArea
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.search import Search, economised, first_start, first_trial


def most_area(context: Context, finisher: Finisher, start: Placement | None = None) -> Plan:
    """Never worse than `start`, a finished placement."""
    placement = first_start(context)
    if not context.timer.passed:
        best = Search(context, first_trial(context, placement)).run([start.copy()] if start else [])
        placement = economised(context, best).placement
    plans = [finisher.pruned(finisher.polished(placement, WeightedArea(finisher.ground)))]
    if start:
        plans.append(Plan.of(start))
    return max(plans, key=weighted_area)


def weighted_area(plan: Plan) -> float:
    """Σ priority × covered area."""
    return math.fsum(plan.placement.problem.priority * plan.covered)
