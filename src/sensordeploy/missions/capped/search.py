"""The capped model's part in the search by prices, which bounds and improves an allocation of any size."""

import threading

import numpy as np

from sensordeploy.missions.capped.bundles import best_bundles
from sensordeploy.missions.capped.parameters import CAPPED
from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.prices.multipliers import Multipliers
from sensordeploy.missions.prices.search import BestBundles, PriceSearch
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline


class CappedSearch:
    """Runs rounds of doubling effort, until the incumbent is proved, the time is up, or `stop` is set."""

    def __init__(
        self,
        problem: CappedProblem,
        incumbent: Incumbent,
        seed: int,
        deadline: Deadline,
        stop: threading.Event,
    ) -> None:
        self._problem = problem
        self._incumbent = incumbent
        self._deadline = deadline
        self._stop = stop
        self._random = np.random.default_rng(seed)
        self._effort = 1

    def run(self) -> None:
        """Improve the incumbent in place."""
        problem = self._problem
        second_best = problem.second_most_per_sensor(problem.profit)
        multipliers = Multipliers.starting(
            problem,
            price=second_best / 2,
            scale=CAPPED.price_scale * second_best,
            ceiling=problem.second_most_per_sensor(problem.ceilings[problem.mission]),
        )
        search = PriceSearch(self._incumbent, multipliers, self._random, self._is_over)
        search.bound_with_free_sensors(self._choose)
        while not self._is_over():
            search.adjust_prices(CAPPED.price_steps * self._effort, self._choose)
            dive_steps = min(CAPPED.dive_steps * self._effort, CAPPED.most_dive_steps)
            search.dive_twice(dive_steps, self._choose, self._refilled)
            self._effort *= 2

    def _is_over(self) -> bool:
        return self._stop.is_set() or self._deadline.passed or self._incumbent.finished

    def _refilled(self, chosen: Flags, merit: Floats) -> Flags:
        """Offer each idle sensor to a mission that can gain, which picks afresh from those and its own."""
        problem = self._problem
        chosen = problem.trimmed(chosen)
        # A token price makes a mission that has enough leave the most to others.
        token_price = CAPPED.tolerance * problem.profit
        for _ in range(CAPPED.refills):
            if self._is_over():
                break
            earnings = problem.earnings(chosen)
            useful = problem.of_idle_sensors(chosen) & problem.with_room_to_gain(chosen, earnings)
            for_sale = chosen | problem.one_per_sensor(useful, merit)
            refilled = problem.trimmed(self._choose(np.where(for_sale, token_price, np.inf)).chosen)
            is_no_worse = problem.earnings(refilled) >= earnings
            chosen = np.where(is_no_worse[problem.mission], refilled, chosen)
            merit = problem.profit * self._random.random(problem.offer_count)
        return chosen

    def _choose(self, price: Floats) -> BestBundles:
        nodes = min(CAPPED.nodes * self._effort, CAPPED.most_nodes // self._problem.mission_count)
        return best_bundles(self._problem, np.maximum(price, 0), CAPPED.tolerance / self._effort, nodes)
