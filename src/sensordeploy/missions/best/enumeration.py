"""An exact method for small problems in whole numbers, which needs neither HiGHS nor compiled code.

At any prices, an allocation earns the Lagrangian bound less two losses: what each mission's bundle gains less
than its best one, and the prices of the idle sensors. So one that earns within some slack of the bound has
only bundles that lose no more than that. At good prices those are few, and an exact cover joins them.
"""

import math
from contextlib import suppress

import numpy as np

from sensordeploy.missions.best.exact_cover import ExactCover, OutOfWorkError
from sensordeploy.missions.best.knapsack_tables import KnapsackTables
from sensordeploy.missions.best.parameters import ENUMERATION
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline

_MOST_PROFIT = 2**36
"""Below this, the rounding of all sums stays far under the margin."""
_MARGIN = 0.01


def suits_enumeration(problem: MissionProblem) -> bool:
    """Tell whether the problem is small, and its utilities and profits are whole numbers."""
    cells = problem.mission_count * problem.sensor_count * (problem.demand.max() + 1)
    return bool(
        problem.sensor_count <= ENUMERATION.most_sensors
        and problem.mission_count <= ENUMERATION.most_sensors
        and cells <= ENUMERATION.most_cells
        and problem.profit.sum() < _MOST_PROFIT
        and not (problem.utility % 1).any()
        and not (problem.profit % 1).any()
    )


def enumerate_optimum(
    problem: MissionProblem, price: Floats, step: float, deadline: Deadline
) -> ChosenOffers:
    """Look for an allocation that earns the bound, then 1 less, and so on.

    If the search is given up, the solution holds only a bound.
    """
    tables = KnapsackTables(problem)
    price, bound = _lowest_bound(tables, price, step, deadline)
    cover = ExactCover(ENUMERATION.work, deadline)
    target = math.floor(bound + _MARGIN)
    with suppress(OutOfWorkError):
        for _ in range(ENUMERATION.most_targets):
            if (chosen := _within(bound + _MARGIN - target, problem, tables, price, cover)) is not None:
                return ChosenOffers(chosen, target, proved=True)
            target -= 1
    return ChosenOffers(problem.nothing(), target)


def _lowest_bound(
    tables: KnapsackTables, price: Floats, step: float, deadline: Deadline
) -> tuple[Floats, float]:
    """Return the best prices and their bound, by deflected subgradient steps of about `step` at first."""
    best, lowest, stalled = price, math.inf, 0
    direction = np.zeros(len(price))
    for _ in range(ENUMERATION.price_steps):
        gained, takers = tables.solve(price)
        stalled += 1
        if (bound := gained + price.sum()) < lowest:
            best, lowest, stalled = price, bound, 0
        if stalled == ENUMERATION.patience:
            step, stalled = step / 2, 0
        subgradient = np.where(price > 0, takers - 1, np.maximum(takers - 1, 0))
        if not subgradient.any() or deadline.passed:
            break
        direction += (1 - ENUMERATION.deflection) * (subgradient - direction)
        price = np.maximum(price + step * direction, 0)
    return best, lowest


def _within(
    slack: float, problem: MissionProblem, tables: KnapsackTables, price: Floats, cover: ExactCover
) -> Flags | None:
    """Find an allocation that loses at most `slack`, if there is one."""
    bundles = tables.bundles_within(price, slack, ENUMERATION.most_bundles)
    if bundles is None:
        raise OutOfWorkError
    mission, members, loss = bundles
    missions, sensors = problem.mission_count, problem.sensor_count
    serving = np.hstack([mission[:, None] == np.arange(missions), members])
    idle = np.eye(sensors, missions + sensors, missions, dtype=bool)
    columns = cover.find(np.vstack([serving, idle]), np.append(loss, price), slack, disjoint=missions)
    if columns is None:
        return None
    taken = [column for column in columns if column < len(mission)]
    held = np.zeros((missions, sensors), dtype=bool)
    held[mission[taken]] = members[taken]
    return held[problem.mission, problem.sensor]
