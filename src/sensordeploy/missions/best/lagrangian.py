"""The search by prices on sensors: bounds, dives, ruling offers out, and HiGHS on what is left."""

import itertools

import numpy as np

from sensordeploy.missions.best.bundles import Bundles, KnapsackLimits, best_bundles
from sensordeploy.missions.best.forcing import most_gain_with
from sensordeploy.missions.best.incumbent import Incumbent
from sensordeploy.missions.best.multipliers import Multipliers, better_bias, dive, step_lengths
from sensordeploy.missions.best.parameters import DIVE, LAGRANGIAN
from sensordeploy.missions.ilp import ilp
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline


class LagrangianSearch:
    """Improves an incumbent and its bound, a round at a time."""

    def __init__(
        self, incumbent: Incumbent, multipliers: Multipliers, random: np.random.Generator, deadline: Deadline
    ) -> None:
        self._incumbent, self._multipliers = incumbent, multipliers
        self._random, self._deadline = random, deadline
        self._problem = incumbent.problem
        self._step_lengths = step_lengths()
        self._bias = DIVE.first_bias
        self._core = self._problem.nothing()
        """The offers that some mission has wanted in this round. The optimum seldom needs any other."""
        self._candidates = ~self._problem.nothing()
        """The offers that are not ruled out. An allocation better than the incumbent holds no other."""

    @property
    def _over(self) -> bool:
        return self._incumbent.finished or self._deadline.passed

    def run_round(self, effort: int) -> None:
        """The first has an effort of 1."""
        quick_states = LAGRANGIAN.quick_states * self._problem.mission_count
        quick = KnapsackLimits(LAGRANGIAN.tolerance / effort, min(quick_states, LAGRANGIAN.most_quick_states))
        exact = KnapsackLimits(0, min(LAGRANGIAN.exact_states * effort**2, LAGRANGIAN.most_exact_states))
        if effort == 1:
            # Where sensors abound, the lowest bound has them free, which price steps only hover around.
            free = np.zeros(self._problem.sensor_count)
            self._incumbent.bound_by_prices(free, self._bundles(self._problem.profit, quick).bound)
            self._adjust_prices(LAGRANGIAN.price_steps, quick)
        self._core = self._problem.nothing()
        for _ in range(effort):
            self._bias = better_bias(self._bias, lambda bias: self._dive(bias, quick))
            self._adjust_prices(LAGRANGIAN.price_steps, quick)
        self._adjust_prices(1, exact)
        self._refill(self._incumbent.chosen, self._problem.profit, exact)
        if effort > 1:  # the first round's prices are too rough to be worth an integer program
            self._rule_out(exact)
            self._solve_parts(self._core, LAGRANGIAN.core_offers * effort, LAGRANGIAN.nodes * effort)
            self._rule_out(exact)
            self._solve_parts(self._candidates, LAGRANGIAN.part_offers * effort, LAGRANGIAN.nodes * effort**2)

    def _adjust_prices(self, steps: int, limits: KnapsackLimits) -> None:
        """Lowers the bound."""
        for step in itertools.islice(self._step_lengths, steps):
            if self._over:
                return
            bundles = self._bundles(self._multipliers.gain, limits)
            self._incumbent.bound_by_prices(self._multipliers.price, bundles.bound)
            self._multipliers = self._multipliers.after(bundles.chosen, step)
            self._core |= bundles.chosen

    def _dive(self, bias: float, limits: KnapsackLimits) -> float:
        """Looks for an allocation, and returns its profit."""
        if self._over:
            return 0

        def choose(price: Floats) -> Flags:
            return self._bundles(self._problem.profit - price, limits).chosen

        for last in dive(self._multipliers, choose, self._incumbent.chosen, bias, self._random):
            wanted, frequency = last[0], last[1].frequency
            self._core |= wanted
            if self._over:
                break
        finer = limits._replace(tolerance=limits.tolerance / LAGRANGIAN.refill_precision)
        return self._refill(self._problem.one_per_sensor(wanted, frequency), frequency, finer)

    def _refill(self, chosen: Flags, merit: Floats, limits: KnapsackLimits) -> float:
        """Offers each idle sensor to one mission, which chooses afresh among those and its own. Thrice."""
        problem, profit = self._problem, self._problem.profit
        for order in merit, self._random.random(problem.offer_count), profit:
            if self._over:
                break
            spare = problem.one_per_sensor((problem.takers(chosen) == 0)[problem.sensor], order)
            refilled = self._bundles(profit * (chosen | spare), limits).chosen
            better = problem.per_mission(profit, refilled) > problem.per_mission(profit, chosen)
            chosen = np.where(better[problem.mission], refilled, chosen)
        self._incumbent.merge(chosen)
        return problem.earned(chosen)

    def _rule_out(self, limits: KnapsackLimits) -> None:
        """Gives up each offer that would bring the bound down to what is already earned."""
        if self._over:
            return
        live = self._candidates & self._incumbent.open_offers
        gain, offers = self._multipliers.gain * live, np.flatnonzero(live)
        forced = np.full(self._problem.offer_count, np.inf)
        forced[offers] = most_gain_with(self._problem.only(offers), gain[offers], limits, self._deadline)
        if np.isfinite(forced).any():
            free = self._bundles(gain, limits).bound
            self._candidates &= self._incumbent.could_improve(self._multipliers.price, free, forced)

    def _solve_parts(self, among: Flags, largest: int, nodes: int) -> None:
        """The integer program of each open part that has few enough offers `among` these."""
        for part in self._incumbent.open_parts():
            if self._deadline.passed:
                return
            # The optimum is the incumbent, or is made of candidates: it is among `enough`.
            chosen = self._incumbent.chosen
            enough = part[chosen[part] | self._candidates[part]]
            offers = enough[chosen[enough] | among[enough]]
            if len(enough) <= LAGRANGIAN.growth_for_proof * len(offers):
                offers = enough
            if len(offers) <= largest:
                found = ilp(self._problem.only(offers), self._deadline, nodes, start=chosen[offers])
                self._incumbent.take_part(offers, found, complete=len(offers) == len(enough))

    def _bundles(self, gain: Floats, limits: KnapsackLimits) -> Bundles:
        return best_bundles(self._problem, gain * self._incumbent.open_offers, limits, self._deadline)
