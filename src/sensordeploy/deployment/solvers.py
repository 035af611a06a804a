"""Running a layout. Each is imported on demand, since each has a heavy library that the others do without."""

from importlib import import_module

from sensordeploy.deployment.goal import Goal
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.solution import Solution
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.numerics.deadline import Deadline


def run_layout(
    layout: str, scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline
) -> Solution:
    """Calls `solve` in the layout's package."""
    solution: Solution = import_module(f"{__package__}.{layout}.solve").solve(
        scenario, zone_map, goal, deadline
    )
    return solution
