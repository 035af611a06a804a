"""The goal `area`: the most priority-weighted ground."""

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.finishing import FinishedPlacement, Finisher
from sensordeploy.deployment.cover.objectives import WeightedArea
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.search import Search, economised, first_scored, first_start


def most_area(context: Context, finisher: Finisher, start: Placement | None = None) -> FinishedPlacement:
    """Search for the most weighted area. `start`, a finished placement, is one of the starts."""
    placement = first_start(context)
    if not context.timer.passed:
        best = Search(context, first_scored(context, placement)).run([start.copy()] if start else [])
        placement = economised(context, best).placement
    exact = context.holding(WeightedArea(finisher.regions), finisher.regions)
    return finisher.pruned(finisher.polished(placement, exact))
