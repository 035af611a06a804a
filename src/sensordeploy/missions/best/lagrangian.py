"""The sum model's part in the search by prices: its knapsacks, ruling offers out, and HiGHS on the rest."""

from functools import partial

import numpy as np

from sensordeploy.missions.best.bundles import KnapsackLimits, best_bundles
from sensordeploy.missions.best.forcing import most_gain_with
from sensordeploy.missions.best.parameters import LAGRANGIAN
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.prices.multipliers import Multipliers
from sensordeploy.missions.prices.parameters import DIVE
from sensordeploy.missions.prices.search import BestBundles, PriceSearch
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline


class LagrangianSearch:
    """Improves an incumbent and its bound, a round at a time."""

    def __init__(
        self, incumbent: Incumbent, multipliers: Multipliers, random: np.random.Generator, deadline: Deadline
    ) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._random = random
        self._deadline = deadline
        self._search = PriceSearch(incumbent, multipliers, random, self._is_over)
        self._candidates = self._problem.everything()
        """The offers that are not ruled out. An allocation better than the incumbent holds no other."""

    def run_round(self, effort: int) -> None:
        """Run one round. The first has an effort of 1."""
        search = self._search
        quick_states = LAGRANGIAN.quick_states * self._problem.mission_count
        quick = KnapsackLimits(LAGRANGIAN.tolerance / effort, min(quick_states, LAGRANGIAN.most_quick_states))
        finer = quick._replace(tolerance=quick.tolerance / LAGRANGIAN.refill_precision)
        exact = KnapsackLimits(0, min(LAGRANGIAN.exact_states * effort**2, LAGRANGIAN.most_exact_states))
        choose_quickly = partial(self._choose, quick)

        if effort == 1:
            search.bound_with_free_sensors(choose_quickly)
            search.adjust_prices(LAGRANGIAN.price_steps, choose_quickly)
        search.wanted = self._problem.nothing()
        for _ in range(effort):
            search.dive_twice(DIVE.steps, choose_quickly, partial(self._refilled, finer))
            search.adjust_prices(LAGRANGIAN.price_steps, choose_quickly)
        search.adjust_prices(1, partial(self._choose, exact))
        self._incumbent.merge(self._refilled(exact, self._incumbent.chosen, self._problem.profit))

        if effort > 1:  # the first round's prices are too rough to be worth an integer program
            # The optimum seldom needs an offer that no mission has wanted in this round.
            self._rule_out(exact)
            self._solve_parts(search.wanted, LAGRANGIAN.core_offers * effort, LAGRANGIAN.nodes * effort)
            self._rule_out(exact)
            self._solve_parts(self._candidates, LAGRANGIAN.part_offers * effort, LAGRANGIAN.nodes * effort**2)

    def _is_over(self) -> bool:
        return self._incumbent.finished or self._deadline.passed

    def _refilled(self, limits: KnapsackLimits, chosen: Flags, merit: Floats) -> Flags:
        """Offer each idle sensor to one mission, which chooses afresh among those and its own.

        That is done three times: a sensor goes to its offer of most merit, then to a random one, and then
        to its most profitable.
        """
        problem = self._problem
        for preference in merit, self._random.random(problem.offer_count), problem.profit:
            if self._is_over():
                break
            spare = problem.one_per_sensor(problem.of_idle_sensors(chosen), preference)
            refilled = self._bundles(problem.profit * (chosen | spare), limits).chosen
            is_better = problem.earnings(refilled) > problem.earnings(chosen)
            chosen = np.where(is_better[problem.mission], refilled, chosen)
        return chosen

    def _rule_out(self, limits: KnapsackLimits) -> None:
        """Give up each offer that would bring the bound down to what is already earned."""
        if self._is_over():
            return
        multipliers = self._search.multipliers
        is_live = self._candidates & self._incumbent.open_offers
        gain = multipliers.gain * is_live
        offers = np.flatnonzero(is_live)
        forced = np.full(self._problem.offer_count, np.inf)
        forced[offers] = most_gain_with(self._problem.only(offers), gain[offers], limits, self._deadline)
        if np.isfinite(forced).any():
            unforced = self._bundles(gain, limits).bound
            self._candidates &= self._incumbent.could_improve(multipliers.price, unforced, forced)

    def _solve_parts(self, among: Flags, most_offers: int, nodes: int) -> None:
        """Solve the integer program of each open part that has few enough offers `among` these."""
        for part in self._incumbent.open_parts():
            if self._deadline.passed:
                return
            # The optimum is the incumbent, or is made of candidates. So it is among `enough`.
            chosen = self._incumbent.chosen
            enough = part[chosen[part] | self._candidates[part]]
            offers = enough[chosen[enough] | among[enough]]
            if len(enough) <= LAGRANGIAN.growth_for_proof * len(offers):
                offers = enough
            if len(offers) <= most_offers:
                found = ilp(self._problem.only(offers), self._deadline, nodes, start=chosen[offers])
                self._incumbent.take_part(offers, found, complete=len(offers) == len(enough))

    def _choose(self, limits: KnapsackLimits, price: Floats) -> BestBundles:
        return self._bundles(self._problem.profit - price, limits)

    def _bundles(self, gain: Floats, limits: KnapsackLimits) -> BestBundles:
        return best_bundles(self._problem, gain * self._incumbent.open_offers, limits, self._deadline)
