"""Running a layout. Each is imported on demand, since each has a heavy library that the others do without."""

from sensordeploy.deployment.layout import suits_grid
from sensordeploy.deployment.solution import Solution
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.deadline import Deadline

_GRID_SHARE = 1 / 3
"""The greatest share of the time limit that goes to the grid's plan, where cover starts from it."""
_SECONDS_AFTER_LOADING = 1
"""Loading the siting layout takes a new process over a second. It leaves the search at least this long."""


def run_layout(
    layout: str, scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline
) -> Solution:
    """Solve the scenario in the named layout."""
    solve = {"grid": _solve_grid, "cover": _solve_cover, "siting": _solve_siting}[layout]
    return solve(scenario, zone_map, goal, deadline)


def _solve_grid(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    from sensordeploy.deployment.grid.solve import solve

    return solve(scenario, zone_map, goal, deadline)


def _solve_cover(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    """Start from the grid's plan where there is one, so as never to do worse than the grid."""
    start = None
    if suits_grid(scenario):
        start = _solve_grid(scenario, zone_map, goal, Deadline(_GRID_SHARE * deadline.remaining))

    from sensordeploy.deployment.cover.solve import solve

    return solve(scenario, zone_map, goal, deadline, start=start)


def _solve_siting(scenario: Scenario, zone_map: ZoneMap, goal: Goal, deadline: Deadline) -> Solution:
    with deadline.sparing(_SECONDS_AFTER_LOADING):
        if scenario.radio:
            from sensordeploy.deployment.radio.solve import solve
        else:
            from sensordeploy.deployment.siting.solve import solve
        from sensordeploy.numerics.compiled import prepare_numba

        prepare_numba()

    return solve(scenario, zone_map, goal, deadline)
