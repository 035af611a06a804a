"""Running a layout. Each is imported on demand, since each has a heavy library that the others do without."""

from importlib import import_module
from typing import Any

from sensordeploy.deployment.layout import suits_grid
from sensordeploy.deployment.solution import Solution
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.deadline import Deadline

_GRID_SHARE = 1 / 3
"""Of the time limit, at most, for the grid's plan where cover starts from it."""


def run_layout(
    layout: str, scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline
) -> Solution:
    """Calls `solve` in the layout's package. Cover gets the grid's plan, if any, so as never to do worse."""
    more: dict[str, Any] = {}
    if layout == "cover" and suits_grid(scenario):
        more["start"] = run_layout(
            "grid", scenario, zone_map, goal, Deadline(_GRID_SHARE * deadline.remaining)
        )
    solve = import_module(f"{__package__}.{layout}.solve").solve
    solution: Solution = solve(scenario, zone_map, goal, deadline, **more)
    return solution
