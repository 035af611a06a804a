"""The search of dense problems: annealing on every core, and HiGHS on the offers of the best runs."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sensordeploy.missions.best.capacity_prices import capacity_prices
from sensordeploy.missions.best.incumbent import Incumbent
from sensordeploy.missions.best.multipliers import Multipliers
from sensordeploy.missions.best.parameters import ANNEALING
from sensordeploy.missions.greedy import filled_up
from sensordeploy.missions.problem import Problem
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.deadline import Deadline

if TYPE_CHECKING:
    from sensordeploy.missions.best.annealing import Annealing


def is_dense(problem: Problem) -> bool:
    """Whether sensors have many offers, whose profits are not simply in proportion to their utilities."""
    usual = problem.utility / problem.demand[problem.mission] * problem.priority[problem.mission]
    many = problem.offer_count >= ANNEALING.offers_per_sensor * problem.sensor_count
    return many and not np.array_equal(problem.profit, usual)


class DenseSearch:
    """Improves an incumbent, a round at a time."""

    def __init__(self, incumbent: Incumbent, random: np.random.Generator, deadline: Deadline) -> None:
        self._incumbent, self._random, self._deadline = incumbent, random, deadline
        self._problem = incumbent.problem
        self._prices = capacity_prices(self._problem, deadline)
        self._elite: list[Flags] = []
        incumbent.bound_by_prices(self._prices.sensor_price, self._prices.price * self._problem.room)

    def multipliers(self) -> Multipliers:
        """A start for the Lagrangian search, whose steps do not grow with a constant in the profits."""
        problem = self._problem
        scale = np.full(problem.sensor_count, ANNEALING.price_scale * self._prices.typical_regret)
        return Multipliers.starting(
            problem, self._prices.sensor_price, scale, problem.most_per_sensor(problem.profit)
        )

    def run_round(self, effort: int) -> None:
        """The first has an effort of 1."""
        problem = self._problem
        if problem.offer_count <= ANNEALING.small_offers and effort <= ANNEALING.small_effort:
            return
        found = [filled_up(problem, chosen) for chosen in self._annealing.allocations(effort)]
        for chosen in found:
            self._incumbent.merge(chosen)
        self._elite = sorted([*found, *self._elite], key=problem.earned, reverse=True)[: ANNEALING.elite]

    @cached_property
    def _annealing(self) -> "Annealing":
        from sensordeploy.missions.best.annealing import Annealing

        return Annealing(self._prices, self._random, self._deadline)
