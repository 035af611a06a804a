"""The best capped allocation and the lowest bound so far, kept for each batch of unconnected parts."""

import math

import numpy as np

from sensordeploy.missions.capped.parameters import CAPPED
from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.problem import Solution, proof_margins, totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints


class Incumbent:
    """Of a problem whose offers are all worthwhile."""

    def __init__(self, problem: CappedProblem, chosen: Flags) -> None:
        self.problem, self.chosen = problem, chosen.copy()
        self.batches = _batches(problem)
        """The offers of each, smallest first."""
        self._mission_batch = np.zeros(problem.mission_count, dtype=np.int64)
        self._sensor_batch = np.zeros(problem.sensor_count, dtype=np.int64)
        for batch, offers in enumerate(self.batches):
            self._mission_batch[problem.mission[offers]] = self._sensor_batch[problem.sensor[offers]] = batch
        self._bound = self._per_batch(problem.ceilings)
        gains = np.where(
            problem.threshold[problem.mission] < 1, problem.profit, problem.priority[problem.mission]
        )
        self._least_gain = np.array([gains[offers].min() for offers in self.batches])
        self._earnings = problem.earnings(chosen)
        self.proved = np.zeros(len(self.batches), dtype=bool)

    @property
    def bound(self) -> float:
        """No allocation earns more."""
        return math.fsum(np.where(self.proved, self._per_batch(self._earnings), self._bound))

    def merge(self, rival: Flags) -> None:
        """Adopts another allocation in each group of missions that gains. No sensor passes between groups."""
        problem = self.problem
        group, earnings = problem.part_of_missions(rival ^ self.chosen), problem.earnings(rival)
        adopted = (totals(group, earnings - self._earnings, problem.mission_count) > 0)[group]
        self.chosen = np.where(adopted[problem.mission], rival, self.chosen)
        self._earnings = np.where(adopted, earnings, self._earnings)
        self._close_batches()

    def bound_by_prices(self, price: Floats, most_gain: Floats) -> None:
        """An allocation earns what its missions gain after paying, plus at most the sum of all prices."""
        paid = totals(self._sensor_batch, price, len(self.batches))
        np.minimum(self._bound, self._per_batch(most_gain) + paid, out=self._bound)
        self._close_batches()

    def take_batches(self, found: dict[int, Solution]) -> None:
        """Learns from solutions of single batches. A proved one stands, whatever else was found."""
        rival = self.chosen.copy()
        for batch, solution in found.items():
            rival[self.batches[batch]] = solution.chosen
            if solution.proved or solution.exhausted:
                self.chosen[self.batches[batch]] = solution.chosen
            self._bound[batch] = min(self._bound[batch], solution.bound or math.inf)
            self.proved[batch] |= solution.proved
        self._earnings = self.problem.earnings(self.chosen)
        self.merge(rival)

    def _close_batches(self) -> None:
        shortfall = self._bound - self._per_batch(self._earnings)
        all_full = self._per_batch(np.maximum(self.problem.ceilings - self._earnings, 0)) == 0
        self.proved |= all_full | (shortfall <= proof_margins(self._bound, self._least_gain))

    def _per_batch(self, amount: Floats) -> Floats:
        return totals(self._mission_batch, amount, len(self.batches))


def _batches(problem: CappedProblem) -> list[Ints]:
    """To start HiGHS takes longer than to solve a tiny part."""
    batches: list[Ints] = []
    for part in problem.parts():
        if batches and len(batches[-1]) + len(part) <= CAPPED.batch_offers:
            batches[-1] = np.union1d(batches[-1], part)
        else:
            batches.append(part)
    return batches
