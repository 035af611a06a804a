"""The two moves of the search by prices: steps that lower the bound, and dives that find allocations."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.prices.multipliers import Multipliers, step_lengths
from sensordeploy.missions.prices.parameters import DIVE
from sensordeploy.numerics.arrays import Flags, Floats


class BestBundles(NamedTuple):
    """The offers that each mission would choose, if it had the sensors to itself."""

    chosen: Flags
    """Each mission's offers keep its own rules, but several missions may have chosen one sensor."""
    bound: Floats
    """For each mission, no bundle gains more than this."""


ChooseBundles = Callable[[Floats], BestBundles]
"""A model's way to solve every mission's knapsack, given a price for each offer."""
Refill = Callable[[Flags, Floats], Flags]
"""A model's way to put an allocation's idle sensors to use, given a merit for each offer."""


class PriceSearch:
    """Improves an incumbent and its bound. The model supplies the knapsacks, and says when to stop."""

    def __init__(
        self,
        incumbent: Incumbent,
        multipliers: Multipliers,
        random: np.random.Generator,
        is_over: Callable[[], bool],
    ) -> None:
        self.multipliers = multipliers
        self.wanted = incumbent.problem.nothing()
        """The offers that some mission has chosen since the caller last cleared this."""
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._random = random
        self._is_over = is_over
        self._step_lengths = step_lengths()
        self._bias = DIVE.first_bias

    def bound_with_free_sensors(self, choose: ChooseBundles) -> None:
        """Try the prices 0. Where sensors abound that is the lowest bound, which steps only hover around."""
        bundles = choose(np.zeros(self._problem.offer_count))
        self._incumbent.bound_by_prices(np.zeros(self._problem.sensor_count), bundles.bound)

    def adjust_prices(self, steps: int, choose: ChooseBundles) -> None:
        """Lower the bound by this many subgradient steps."""
        for step in itertools.islice(self._step_lengths, steps):
            if self._is_over():
                return
            price = self.multipliers.price
            bundles = choose(price[self._problem.sensor])
            self._incumbent.bound_by_prices(price, bundles.bound)
            self.multipliers = self.multipliers.after(bundles.chosen, step)
            self.wanted |= bundles.chosen

    def dive_twice(self, steps: int, choose: ChooseBundles, refill: Refill) -> None:
        """Dive with less bias and with more. Problems differ in which suits, so the winner's is kept."""
        gentle_bias = self._bias / DIVE.bias_factor
        hard_bias = self._bias * DIVE.bias_factor
        gentle_profit = self._dive(gentle_bias, steps, choose, refill)
        hard_profit = self._dive(hard_bias, steps, choose, refill)
        winner = hard_bias if hard_profit > gentle_profit else gentle_bias
        self._bias = min(max(winner, DIVE.least_bias), DIVE.most_bias)

    def _dive(self, bias: float, steps: int, choose: ChooseBundles, refill: Refill) -> float:
        """Find an allocation, give it to the incumbent, and return its profit.

        The missions are biased ever more towards what they chose last, until few want the same sensor. The
        dive moves prices of its own, and leaves the search's as they were.
        """
        if self._is_over():
            return 0
        problem = self._problem
        multipliers = self.multipliers
        scale = multipliers.scale[problem.sensor]
        step = bias * 2 ** self._random.uniform(-DIVE.step_octaves, 0)
        nudge = self._random_nudge(bias)

        for strength in np.linspace(0, bias, steps + 1)[1:]:
            habit = 2 * multipliers.frequency - 1
            bonus = scale * (strength * habit + nudge)
            wanted = choose(multipliers.price[problem.sensor] - bonus).chosen
            multipliers = multipliers.after(wanted, step)
            self.wanted |= wanted
            if self._is_over():
                break

        settled = problem.one_per_sensor(wanted, multipliers.frequency)
        chosen = refill(settled, multipliers.frequency)
        self._incumbent.merge(chosen)
        return problem.earned(chosen)

    def _random_nudge(self, bias: float) -> Floats:
        """Draw a bonus for each offer: noise, and for some missions a pull towards the incumbent."""
        problem = self._problem
        noise = bias * DIVE.noise * self._random.standard_normal(problem.offer_count)
        lots = self._random.random(problem.mission_count)
        is_guided = lots < self._random.random() * DIVE.most_guided
        pull = 2 * self._incumbent.chosen - 1
        return np.asarray(noise + bias * is_guided[problem.mission] * pull)
