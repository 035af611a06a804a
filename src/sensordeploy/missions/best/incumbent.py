"""The best allocation and the lowest bound so far, kept for each unconnected part of the problem."""

import math

import numpy as np

from sensordeploy.missions.problem import ROUNDING, Problem, Solution, proof_margins, totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints


class Incumbent:
    """Of a problem whose offers are all worthwhile."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.chosen = problem.nothing()
        self._mission_part = problem.part_of_missions(~problem.nothing())
        self._offer_part = self._mission_part[problem.mission]
        self._sensor_part = np.zeros(problem.sensor_count, dtype=np.int64)
        self._sensor_part[problem.sensor] = self._offer_part
        self._parts = int(self._mission_part.max()) + 1
        self._whole = self._per_part(problem.profit % 1) == 0
        most = problem.most_per_sensor(problem.profit)
        self._sensors_best = problem.profit == most[problem.sensor]
        self._bound = totals(self._sensor_part, most, self._parts)
        self._least_profit = np.full(self._parts, np.inf)
        np.minimum.at(self._least_profit, self._offer_part, problem.profit)
        self._proved = np.zeros(self._parts, dtype=bool)
        self._open = ~self._proved
        self._timed_out = False

    @property
    def finished(self) -> bool:
        """Whether every part is proved, or is as near a proof as HiGHS can bring it."""
        return not self._open.any()

    @property
    def open_offers(self) -> Flags:
        """The offers of the parts that are not yet finished."""
        return self._open[self._offer_part]

    def open_parts(self) -> list[Ints]:
        """The offers of each part that is not yet finished. The smallest is first."""
        return [offers for offers in self.problem.parts() if self._open[self._offer_part[offers[0]]]]

    def solution(self) -> Solution:
        """The best allocation, with the sum of the parts' bounds."""
        bound = np.where(self._proved, self._per_part(self.problem.profit * self.chosen), self._bound)
        return Solution(self.chosen, float(bound.sum()), bool(self._proved.all()), timed_out=self._timed_out)

    def merge(self, rival: Flags) -> None:
        """Adopt another allocation wherever it is no worse.

        The offers on which the two differ join the missions into groups. No sensor passes between groups,
        so each group can take either allocation, whatever the others do.
        """
        problem = self.problem
        rival = problem.trimmed(rival)
        differing = rival ^ self.chosen
        group = problem.part_of_missions(differing)
        lead = problem.per_mission(np.where(rival, problem.profit, -problem.profit), differing)
        adopted = totals(group, lead, problem.mission_count) >= 0
        self.chosen = np.where(adopted[group][problem.mission], rival, self.chosen)
        self._close_parts()

    def bound_by_prices(self, price: Floats, most_gain: Floats) -> None:
        """Bound the open parts by their sensors' prices, and the most each mission can gain at those.

        Any allocation earns what its missions gain after paying for their sensors, plus what they pay. No
        sensor is paid for twice, and no price is negative, so they pay at most the sum of all prices.
        """
        bound = self._priced(price, most_gain)
        bound = np.where(self._whole, np.floor(bound * (1 + ROUNDING)), bound)
        np.minimum(self._bound, bound, out=self._bound, where=self._open)
        self._close_parts()

    def could_improve(self, price: Floats, most_gain: Floats, most_gain_with: Floats) -> Flags:
        """The offers for which that bound, with their mission made to take them, is above what is earned."""
        problem = self.problem
        bound = self._priced(price, most_gain)[self._offer_part] - most_gain[problem.mission] + most_gain_with
        # Where profits are whole, a better allocation earns at least 1 more.
        to_beat = self._per_part(problem.profit * self.chosen) + self._whole
        return np.asarray(bound * (1 + ROUNDING) >= to_beat[self._offer_part])

    def take_part(self, offers: Ints, found: Solution, *, complete: bool) -> None:
        """Learns from a solution over some of one part's offers, among them all that the incumbent takes.

        Its bound and its proof count only if those are `complete`: some optimum takes no other.
        """
        profit, part = self.problem.profit[offers], self._offer_part[offers[0]]
        if math.fsum([*profit[found.chosen], *-profit[self.chosen[offers]]]) > 0:
            self.chosen[offers] = found.chosen
        self._timed_out |= found.timed_out
        if complete and found.bound is not None:
            bound = np.floor(found.bound * (1 + ROUNDING)) if self._whole[part] else found.bound
            self._bound[part] = min(self._bound[part], bound)
            self._proved[part] |= found.proved
            self._open[part] &= not (found.proved or found.exhausted)
        self._close_parts()

    def _close_parts(self) -> None:
        shortfall = self._bound - self._per_part(self.problem.profit * self.chosen)
        margin = proof_margins(self._bound, np.where(self._whole, 1, self._least_profit))
        at_their_best = self._per_part(1.0 * (self.chosen & self._sensors_best))
        self._proved |= (shortfall <= margin) | (at_their_best == np.bincount(self._sensor_part))
        self._open &= ~self._proved

    def _priced(self, price: Floats, most_gain: Floats) -> Floats:
        gained = totals(self._mission_part, most_gain, self._parts)
        return gained + totals(self._sensor_part, price, self._parts)

    def _per_part(self, amount: Floats) -> Floats:
        return totals(self._offer_part, amount, self._parts)
