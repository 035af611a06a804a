"""Tells whoever waits for a cover plan what the search has so far."""

import numpy as np

from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.regions import SearchRegions, always_covered
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement
from sensordeploy.deployment.progress import PlanSoFar, current_audience
from sensordeploy.numerics.arrays import Floats


def report(placement: Placement, covered: Floats, *, is_measured: bool) -> None:
    """Report a placement that covers those square metres of each zone."""
    if audience := current_audience():
        problem = placement.problem
        figures = covered.tolist(), problem.areas.tolist(), problem.priority.tolist()
        audience.hear(PlanSoFar(problem.goal, *figures, placement.cost, is_measured))


def report_estimate(regions: SearchRegions, scored: ScoredPlacement) -> None:
    """Report a placement that was scored on rough regions. Each zone is given its region's share."""
    if not current_audience():
        return
    region_shares = scored.covered / regions.geometry.areas
    is_open = regions.region_of >= 0
    shares = np.where(is_open, region_shares[regions.region_of], always_covered(scored.placement))
    report(scored.placement, shares * regions.problem.areas, is_measured=False)
