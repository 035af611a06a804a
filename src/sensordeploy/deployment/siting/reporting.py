"""Tells whoever waits for a siting plan what the search has so far."""

from sensordeploy.deployment.progress import PlanSoFar, current_audience
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.numerics.arrays import Floats


def report(problem: SitingProblem, covered: Floats, cost: float, *, is_measured: bool) -> None:
    """Report a plan that covers those square metres of each zone."""
    if audience := current_audience():
        figures = covered.tolist(), problem.zone_map.areas.tolist(), problem.priority.tolist()
        audience.hear(PlanSoFar(problem.goal, *figures, cost, is_measured))
