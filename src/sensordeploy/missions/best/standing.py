"""The best allocation and the lowest bound so far, kept for each unconnected part of the problem."""

import numpy as np

from sensordeploy.missions.problem import Problem, Solution, totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints

# What adding floats may cost a sum. A part that earns its bound but for this fraction is proved.
_ROUNDING = 1e-9


class Standing:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.chosen = problem.nothing()
        self._mission_part = problem.part_of_missions(~problem.nothing())
        self._offer_part = self._mission_part[problem.mission]
        self._sensor_part = np.zeros(problem.sensor_count, dtype=np.int64)
        self._sensor_part[problem.sensor] = self._offer_part
        self._parts = int(self._mission_part.max()) + 1
        self._whole = self._per_part(problem.profit % 1) == 0
        self._enough = np.where(self._whole, 1, 1 - _ROUNDING)
        self._bound = totals(self._sensor_part, problem.most_per_sensor(problem.profit), self._parts)
        self._open = np.ones(self._parts, dtype=bool)

    @property
    def proved(self) -> bool:
        return not self._open.any()

    @property
    def open_offers(self) -> Flags:
        """The offers of the parts that are not yet proved."""
        return self._open[self._offer_part]

    def open_parts(self) -> list[Ints]:
        """The offers of each part that is not yet proved. The smallest is first."""
        return [offers for offers in self.problem.parts() if self._open[self._offer_part[offers[0]]]]

    def solution(self) -> Solution:
        return Solution(self.chosen, float(self._bound.sum()), self.proved)

    def merge(self, rival: Flags) -> None:
        """Adopt another allocation wherever it is no worse.

        The offers on which the two differ join the missions into groups. No sensor passes between groups,
        so each group can take either allocation, whatever the others do.
        """
        problem = self.problem
        rival = problem.trimmed(rival)
        group = problem.part_of_missions(rival ^ self.chosen)
        lead = problem.per_mission(problem.profit, rival) - problem.per_mission(problem.profit, self.chosen)
        adopted = totals(group, lead, problem.mission_count) >= 0
        self.chosen = np.where(adopted[group][problem.mission], rival, self.chosen)
        self._close_parts()

    def bound_by_prices(self, price: Floats, most_gain: Floats) -> None:
        """Bound the open parts by their sensors' prices, and the most each mission can gain at those.

        Any allocation earns what its missions gain after paying for their sensors, plus what they pay. No
        sensor is paid for twice, and no price is negative, so they pay at most the sum of all prices.
        """
        bound = self._priced(price, most_gain)
        bound = np.where(self._whole, np.floor(bound * (1 + _ROUNDING)), bound)
        np.minimum(self._bound, bound, out=self._bound, where=self._open)
        self._close_parts()

    def could_improve(self, price: Floats, most_gain: Floats, most_gain_with: Floats) -> Flags:
        """The offers for which that bound, with their mission made to take them, is above what is earned."""
        problem = self.problem
        bound = self._priced(price, most_gain)[self._offer_part] - most_gain[problem.mission] + most_gain_with
        # Where profits are whole, a better allocation earns at least 1 more.
        to_beat = self._per_part(problem.profit * self.chosen) + self._whole
        return np.asarray(bound * (1 + _ROUNDING) >= to_beat[self._offer_part])

    def take_part(self, offers: Ints, taken: Ints) -> None:
        """In the part that these offers make up, adopt those `taken` if they earn more."""
        profit, part = self.problem.profit, self._offer_part[offers[0]]
        earned = profit[taken].sum()
        if earned > profit[offers[self.chosen[offers]]].sum():
            self.chosen[offers] = False
            self.chosen[taken] = True
            self._open[part] &= earned < self._bound[part] * self._enough[part]

    def bound_part(self, offers: Ints, solution: Solution) -> None:
        """Learn the bound, or the proof, of a solution of the part that these offers make up."""
        part = self._offer_part[offers[0]]
        if solution.bound is not None:
            bound = np.floor(solution.bound * (1 + _ROUNDING)) if self._whole[part] else solution.bound
            self._bound[part] = min(self._bound[part], bound)
        self._open[part] &= not solution.proved

    def _close_parts(self) -> None:
        earned = self._per_part(self.problem.profit * self.chosen)
        self._open &= earned < self._bound * self._enough

    def _priced(self, price: Floats, most_gain: Floats) -> Floats:
        gained = totals(self._mission_part, most_gain, self._parts)
        return gained + totals(self._sensor_part, price, self._parts)

    def _per_part(self, amount: Floats) -> Floats:
        return totals(self._offer_part, amount, self._parts)
