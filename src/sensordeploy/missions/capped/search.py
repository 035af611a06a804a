"""The search by prices on sensors, which bounds and improves a capped allocation of any size."""

import itertools
import threading

import numpy as np

from sensordeploy.missions.best.multipliers import Multipliers, better_bias, dive, step_lengths
from sensordeploy.missions.best.parameters import DIVE
from sensordeploy.missions.capped.bundles import best_bundles
from sensordeploy.missions.capped.incumbent import Incumbent
from sensordeploy.missions.capped.parameters import CAPPED
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline


class PriceSearch:
    """Rounds of doubling effort, until the incumbent is proved, the time is up, or `stop` is set."""

    def __init__(self, incumbent: Incumbent, seed: int, deadline: Deadline, stop: threading.Event) -> None:
        self._incumbent, self._deadline, self._stop = incumbent, deadline, stop
        self._problem = problem = incumbent.problem
        self._random = np.random.default_rng(seed)
        alone = problem.second_most_per_sensor(problem.profit)
        ceiling = problem.second_most_per_sensor(problem.ceilings[problem.mission])
        self._multipliers = Multipliers.starting(problem, alone / 2, CAPPED.price_scale * alone, ceiling)
        self._step_lengths = step_lengths()
        self._effort = 1

    def run(self) -> None:
        """Improves the incumbent in place."""
        free = np.zeros(self._problem.sensor_count)
        self._incumbent.bound_by_prices(free, self._bundles(free[self._problem.sensor])[1])
        bias = DIVE.first_bias
        while not self._over:
            self._adjust_prices(CAPPED.price_steps * self._effort)
            bias = better_bias(bias, self._dive)
            self._effort *= 2

    @property
    def _over(self) -> bool:
        return bool(self._stop.is_set() or self._deadline.passed or self._incumbent.proved.all())

    def _adjust_prices(self, steps: int) -> None:
        for step in itertools.islice(self._step_lengths, steps):
            if self._over:
                return
            wanted, most_gain = self._bundles(self._multipliers.price[self._problem.sensor])
            self._incumbent.bound_by_prices(self._multipliers.price, most_gain)
            self._multipliers = self._multipliers.after(wanted, step)

    def _dive(self, bias: float) -> float:
        """Looks for an allocation, and returns its profit."""
        if self._over:
            return 0
        steps = min(CAPPED.dive_steps * self._effort, CAPPED.most_dive_steps)
        incumbent, problem = self._incumbent, self._problem
        for last in dive(self._multipliers, self._choose, incumbent.chosen, bias, self._random, steps):
            wanted, frequency = last[0], last[1].frequency
            if self._over:
                break
        chosen = self._refilled(problem.trimmed(problem.one_per_sensor(wanted, frequency)), frequency)
        incumbent.merge(chosen)
        return problem.earned(chosen)

    def _refilled(self, chosen: Flags, merit: Floats) -> Flags:
        """Offers each idle sensor to a mission that can gain, which picks afresh from those and its own."""
        problem = self._problem
        for _ in range(CAPPED.refills):
            if self._over:
                break
            earnings = problem.earnings(chosen)
            wanting = (problem.takers(chosen) == 0)[problem.sensor] & (earnings < problem.ceilings)[
                problem.mission
            ]
            for_sale = chosen | problem.one_per_sensor(wanting, merit)
            # A token price makes a mission that has enough leave the most to others.
            token = CAPPED.tolerance * problem.profit
            refilled = problem.trimmed(self._choose(np.where(for_sale, token, np.inf)))
            chosen = np.where((problem.earnings(refilled) >= earnings)[problem.mission], refilled, chosen)
            merit = problem.profit * self._random.random(problem.offer_count)
        return chosen

    def _choose(self, price: Floats) -> Flags:
        return self._bundles(np.maximum(price, 0))[0]

    def _bundles(self, price: Floats) -> tuple[Flags, Floats]:
        nodes = min(CAPPED.nodes * self._effort, CAPPED.most_nodes // self._problem.mission_count)
        return best_bundles(self._problem, price, CAPPED.tolerance / self._effort, nodes)
