"""The search: rounds of doubling effort, until the answer is proved or the time is up.

Effort is counted in steps and nodes, never in seconds, so the clock can cut a search but cannot steer it.
"""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sensordeploy.arrays import Flags, Floats
from sensordeploy.deadline import Deadline
from sensordeploy.errors import InputError
from sensordeploy.missions.best.bundles import Bundles, Care, best_bundles
from sensordeploy.missions.best.market import Market
from sensordeploy.missions.best.standing import Standing
from sensordeploy.missions.gap_fptas import gap_fptas
from sensordeploy.missions.greedy import GREEDY
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.problem import Problem, Solution

# What one unit of effort buys.
_PRICE_STEPS = 24
_DIVES = 2
_PART_OFFERS = 400
_NODES = 100

_DIVE_STEPS = 15
_PULL = (0.03, 0.3)
_DIVE_PRICE_STEP = (0.01, 0.1)
_WHIM = 0.01
_TOLERANCE = 2e-3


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

    @property
    def _over(self) -> bool:
        return self._standing.proved or self._deadline.passed

    def run(self) -> None:
        effort = 1
        missions = self._problem.mission_count
        while not self._over:
            quick = Care(tolerance=_TOLERANCE / effort, states=min(2_000 * missions, 400_000))
            exact = Care(tolerance=0, states=min(20_000 * effort**2, 1_000_000))
            for _ in range(effort):
                self._adjust_prices(_PRICE_STEPS, quick)
                for _ in range(_DIVES):
                    self._dive(quick)
            self._adjust_prices(1, exact)
            self._refill(self._standing.chosen, self._problem.profit, exact)
            if effort > 1:
                self._solve_parts(largest=_PART_OFFERS * effort, nodes=_NODES * effort**2)
            effort *= 2

    def _adjust_prices(self, steps: int, care: Care) -> None:
        for step in itertools.islice(self._price_steps, steps):
            if self._over:
                return
            bundles = self._bundles(self._market.gain, care)
            self._standing.bound_by_prices(self._market.price, bundles.bound)
            self._market = self._market.after(bundles.chosen, step)

    def _dive(self, care: Care) -> None:
        if self._over:
            return
        problem, market, random = self._problem, self._market, self._random
        scale = market.scale[problem.sensor]
        pull, step = np.exp(random.uniform(*np.log(_PULL))), np.exp(random.uniform(*np.log(_DIVE_PRICE_STEP)))
        whim = _WHIM * random.standard_normal(problem.offer_count)
        loyal = random.random(problem.mission_count) < random.random() / 2
        whim += pull * loyal[problem.mission] * (2 * self._standing.chosen - 1)
        for strength in np.linspace(0, pull, _DIVE_STEPS + 1)[1:]:
            bonus = scale * (strength * (2 * market.favour - 1) + whim)
            wanted = self._bundles(market.gain + bonus, care).chosen
            market = market.after(wanted, step)
            if self._over:
                break
        finer = care._replace(tolerance=care.tolerance / 5)
        self._refill(problem.one_per_sensor(wanted, market.favour), market.favour, finer)

    def _refill(self, chosen: Flags, claim: Floats, care: Care) -> None:
        problem = self._problem
        for merit in claim, self._random.random(problem.offer_count), problem.profit:
            if self._over:
                break
            spare = problem.one_per_sensor((problem.takers(chosen) == 0)[problem.sensor], merit)
            refilled = self._bundles(problem.profit * (chosen | spare), care).chosen
            better = problem.per_mission(problem.profit, refilled) > problem.per_mission(
                problem.profit, chosen
            )
            chosen = np.where(better[problem.mission], refilled, chosen)
        self._standing.merge(chosen)

    def _solve_parts(self, largest: int, nodes: int) -> None:
        still_open = self._standing.open_offers
        for offers in self._problem.parts():
            if len(offers) > largest or self._over:
                return
            if still_open[offers[0]]:
                self._standing.take_part(offers, ilp(self._problem.only(offers), self._deadline, nodes))

    def _bundles(self, gain: Floats, care: Care) -> Bundles:
        return best_bundles(self._problem, gain * self._standing.open_offers, care, self._deadline)
