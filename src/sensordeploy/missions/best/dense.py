"""The search of dense problems: annealing on every core, and HiGHS on the offers of the best runs."""

import threading
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sensordeploy.missions.best.capacity_prices import capacity_prices
from sensordeploy.missions.best.parameters import ANNEALING
from sensordeploy.missions.greedy import filled_up
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.prices.multipliers import Multipliers
from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.deadline import Deadline

if TYPE_CHECKING:
    from sensordeploy.missions.best.annealing import Annealing

_POLL_SECONDS = 0.1
"""Windows lets Ctrl-C through only between waits."""


def is_dense(problem: MissionProblem) -> bool:
    """Tell whether sensors have many offers, with profits that are out of proportion to their utilities."""
    usual = problem.utility / problem.demand[problem.mission] * problem.priority[problem.mission]
    many = problem.offer_count >= ANNEALING.offers_per_sensor * problem.sensor_count
    return many and not np.array_equal(problem.profit, usual)


class DenseSearch:
    """Improves an incumbent, a round at a time.

    The annealing works ahead in the background, so no core idles while HiGHS or the caller computes. A round
    takes in only its own runs, however many more are ready, so the result does not depend on who is faster.
    """

    def __init__(self, incumbent: Incumbent, random: np.random.Generator, deadline: Deadline) -> None:
        self._incumbent, self._deadline = incumbent, deadline
        self._random = random.spawn(1)[0]
        self._problem = incumbent.problem
        self._prices = capacity_prices(self._problem, deadline)
        self._elite: list[Flags] = []
        self._background, self._stop = ThreadPoolExecutor(1), threading.Event()
        self._rounds: deque[Future[list[Flags]]] = deque()
        incumbent.bound_by_prices(self._prices.sensor_price, self._prices.price * self._problem.room)

    def multipliers(self) -> Multipliers:
        """Return a start for the search by prices, whose steps do not grow with a constant in the profits."""
        problem = self._problem
        scale = np.full(problem.sensor_count, ANNEALING.price_scale * self._prices.typical_regret)
        return Multipliers.starting(
            problem, self._prices.sensor_price, scale, problem.most_per_sensor(problem.profit)
        )

    def run_round(self, effort: int) -> None:
        """Run one round. The first has an effort of 1."""
        problem = self._problem
        if problem.offer_count <= ANNEALING.small_offers and effort <= ANNEALING.small_effort:
            return
        while len(self._rounds) < ANNEALING.rounds_ahead:
            self._rounds.append(self._background.submit(self._annealing.allocations))
        while not wait([self._rounds[0]], _POLL_SECONDS).done:
            pass
        self._take_in(self._rounds.popleft().result())
        self._recombine(ANNEALING.recombined_offers * effort, ANNEALING.nodes * effort)

    def close(self) -> None:
        """Stop the annealing. If time ran out, take in what it had found ahead."""
        self._stop.set()
        self._background.shutdown(cancel_futures=True)
        for ahead in self._rounds:
            if self._deadline.passed and not ahead.cancelled():
                self._take_in(ahead.result())

    def _take_in(self, found: list[Flags]) -> None:
        ranked = sorted(filter(np.any, found), key=self._problem.earned, reverse=True)[: ANNEALING.elite]
        for chosen in ranked:
            self._incumbent.merge(filled_up(self._problem, chosen))
        with_earlier = sorted([*ranked, *self._elite], key=self._problem.earned, reverse=True)
        self._elite = with_earlier[: ANNEALING.elite]

    def _recombine(self, most_offers: int, nodes: int) -> None:
        """Keep the sensors on which the incumbent and the best runs agree, and let HiGHS assign the rest."""
        problem, chosen = self._problem, self._incumbent.chosen
        disputed = problem.nothing()
        for rival in self._elite:
            if np.count_nonzero(wider := disputed | (rival ^ chosen)) <= most_offers:
                disputed = wider
        if not disputed.any() or self._incumbent.finished or self._deadline.passed:
            return
        agreed, offers = chosen & ~disputed, np.flatnonzero(disputed)
        rest = replace(problem, demand=problem.room - problem.per_mission(problem.utility, agreed))
        found = ilp(rest.only(offers), self._deadline, nodes, start=chosen[offers])
        self._incumbent.merge(agreed | problem.taking(offers[found.chosen]))

    @cached_property
    def _annealing(self) -> "Annealing":
        from sensordeploy.missions.best.annealing import Annealing

        return Annealing(self._prices, self._random, lambda: self._stop.is_set() or self._deadline.passed)
