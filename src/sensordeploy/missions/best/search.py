"""The search: rounds of doubling effort, until the answer is proved or the time is up.

Effort is counted in steps and nodes, never in seconds, so the clock can cut a search but cannot steer it.
"""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sensordeploy.missions.best.bundles import Bundles, Care, best_bundles
from sensordeploy.missions.best.forcing import most_gain_with
from sensordeploy.missions.best.market import Market
from sensordeploy.missions.best.standing import Standing
from sensordeploy.missions.gap_fptas import gap_fptas
from sensordeploy.missions.greedy import GREEDY
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.problem import Problem, Solution
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.errors import InputError

# What one unit of effort buys: price steps, the size of the integer programs tried, and their nodes.
_PRICE_STEPS = 24
_CORE_OFFERS = 200
_PART_OFFERS = 400
_NODES = 100
_TOLERANCE = 2e-3
# A program may grow by this factor if its answer then holds for the whole part.
_WORTH_A_PROOF = 1.5

_DIVE_STEPS = 15
# A pull is a fraction of each sensor's price scale.
_LEAST_PULL, _FIRST_PULL, _MOST_PULL = 0.002, 0.03, 0.2


def best(problem: Problem, epsilon: float, seed: int, deadline: Deadline) -> Solution:
    """Starts from the thesis' algorithms' answers, and only ever improves on them."""
    offers = np.flatnonzero(problem.worthwhile())
    if not len(offers):
        return Solution(problem.nothing(), 0.0, proved=True)
    standing = Standing(problem.only(offers))
    notes: tuple[str, ...] = ()
    with suppress(InputError):  # gap-fptas refuses this epsilon, and so has no answer to beat
        approximation = gap_fptas(problem, epsilon, deadline)
        standing.merge(approximation.chosen[offers])
        notes = approximation.notes
    for greedy in GREEDY.values():
        standing.merge(greedy(problem)[offers])
    _Search(standing, seed, deadline).run()
    found = standing.solution()
    return replace(found, chosen=problem.taking(offers[found.chosen]), notes=() if found.proved else notes)


class _Search:
    def __init__(self, standing: Standing, seed: int, deadline: Deadline) -> None:
        self._standing = standing
        self._problem = standing.problem
        self._random = np.random.default_rng(seed)
        self._deadline = deadline
        self._market = Market.opening(self._problem)
        self._price_steps = (0.3 / (1 + step / 3) for step in itertools.count())
        self._pull = _FIRST_PULL
        self._core = self._problem.nothing()
        """The offers that some mission has wanted in this round. The optimum seldom needs any other."""
        self._hopeful = ~self._problem.nothing()
        """The offers that are not ruled out. An allocation better than the best so far holds no other."""

    @property
    def _over(self) -> bool:
        return self._standing.proved or self._deadline.passed

    def run(self) -> None:
        # Where sensors abound, the lowest bound has them free, which price steps only hover around.
        free = np.zeros(self._problem.sensor_count)
        self._standing.bound_by_prices(free, self._bundles(self._problem.profit, self._quick(1)).bound)
        self._adjust_prices(_PRICE_STEPS, self._quick(1))
        effort = 1
        while not self._over:
            self._round(effort)
            effort *= 2

    def _round(self, effort: int) -> None:
        quick, exact = self._quick(effort), Care(tolerance=0, states=min(20_000 * effort**2, 1_000_000))
        self._core = self._problem.nothing()
        for _ in range(effort):
            self._dive_twice(quick)
            self._adjust_prices(_PRICE_STEPS, quick)
        self._adjust_prices(1, exact)
        self._refill(self._standing.chosen, self._problem.profit, exact)
        if effort > 1:  # the first round's prices are too rough to be worth an integer program
            self._rule_out(exact)
            self._solve_parts(self._core, _CORE_OFFERS * effort, _NODES * effort)
            self._rule_out(exact)
            self._solve_parts(self._hopeful, _PART_OFFERS * effort, _NODES * effort**2)

    def _quick(self, effort: int) -> Care:
        return Care(tolerance=_TOLERANCE / effort, states=min(2_000 * self._problem.mission_count, 400_000))

    def _adjust_prices(self, steps: int, care: Care) -> None:
        """Lowers the bound."""
        for step in itertools.islice(self._price_steps, steps):
            if self._over:
                return
            bundles = self._bundles(self._market.gain, care)
            self._standing.bound_by_prices(self._market.price, bundles.bound)
            self._market = self._market.after(bundles.chosen, step)
            self._core |= bundles.chosen

    def _dive_twice(self, care: Care) -> None:
        """With a gentler and a harder pull. Problems differ in which suits, so it follows the winner."""
        gentle, hard = self._dive(self._pull / 3, care), self._dive(self._pull * 3, care)
        self._pull = np.clip(self._pull * (3 if hard > gentle else 1 / 3), _LEAST_PULL, _MOST_PULL)

    def _dive(self, pull: float, care: Care) -> float:
        """Looks for an allocation, by pulling missions ever harder to what they chose last, till few clash.

        Chance sets the price step, a whim on each offer, and which missions lean to the best allocation.
        Returns the profit found.
        """
        if self._over:
            return 0
        problem, market, random = self._problem, self._market, self._random
        scale = market.scale[problem.sensor]
        step = pull * 2 ** random.uniform(-3, 0)
        whim = pull / 10 * random.standard_normal(problem.offer_count)
        loyal = random.random(problem.mission_count) < random.random() / 2
        whim += pull * loyal[problem.mission] * (2 * self._standing.chosen - 1)
        for strength in np.linspace(0, pull, _DIVE_STEPS + 1)[1:]:
            bonus = scale * (strength * (2 * market.favour - 1) + whim)
            wanted = self._bundles(market.gain + bonus, care).chosen
            market = market.after(wanted, step)
            self._core |= wanted
            if self._over:
                break
        finer = care._replace(tolerance=care.tolerance / 5)
        return self._refill(problem.one_per_sensor(wanted, market.favour), market.favour, finer)

    def _refill(self, chosen: Flags, claim: Floats, care: Care) -> float:
        """Offers each idle sensor to one mission, which chooses afresh among those and its own. Thrice."""
        problem, profit = self._problem, self._problem.profit
        for merit in claim, self._random.random(problem.offer_count), profit:
            if self._over:
                break
            spare = problem.one_per_sensor((problem.takers(chosen) == 0)[problem.sensor], merit)
            refilled = self._bundles(profit * (chosen | spare), care).chosen
            better = problem.per_mission(profit, refilled) > problem.per_mission(profit, chosen)
            chosen = np.where(better[problem.mission], refilled, chosen)
        self._standing.merge(chosen)
        return problem.earned(chosen)

    def _rule_out(self, care: Care) -> None:
        """Gives up each offer that would bring the bound down to what is already earned."""
        if self._over:
            return
        live = self._hopeful & self._standing.open_offers
        gain, offers = self._market.gain * live, np.flatnonzero(live)
        forced = np.full(self._problem.offer_count, np.inf)
        forced[offers] = most_gain_with(self._problem.only(offers), gain[offers], care, self._deadline)
        if np.isfinite(forced).any():
            free = self._bundles(gain, care).bound
            self._hopeful &= self._standing.could_improve(self._market.price, free, forced)

    def _solve_parts(self, among: Flags, largest: int, nodes: int) -> None:
        """The integer program of each open part that has few enough offers `among` these."""
        for part in self._standing.open_parts():
            if self._deadline.passed:
                return
            # The optimum is the best allocation so far, or is made of hopeful offers: it is among `enough`.
            chosen = self._standing.chosen
            enough = part[chosen[part] | self._hopeful[part]]
            offers = enough[chosen[enough] | among[enough]]
            if len(enough) <= _WORTH_A_PROOF * len(offers):
                offers = enough
            if len(offers) <= largest:
                found = ilp(self._problem.only(offers), self._deadline, nodes)
                self._standing.take_part(part, offers[found.chosen])
                if len(offers) == len(enough):
                    self._standing.bound_part(part, found)

    def _bundles(self, gain: Floats, care: Care) -> Bundles:
        return best_bundles(self._problem, gain * self._standing.open_offers, care, self._deadline)
