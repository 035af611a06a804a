"""The best allocation and the lowest bound so far, for any model.

A problem falls into parts that share no sensor and no mission. Each part has a bound of its own and is proved
on its own, so one hard part does not keep the easy ones open.
"""

import math

import numpy as np

from sensordeploy.missions.problem import ROUNDING, ChosenOffers, MissionProblem, totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_PROOF_MARGIN = 1e-9
"""A profit that is within this share of its bound may count as proved."""


class Incumbent:
    """The best that is known of a problem whose offers are all worthwhile."""

    def __init__(self, problem: MissionProblem, parts: list[Ints] | None = None) -> None:
        """`parts` holds the offers of each part. A caller may join several small ones into one."""
        self.problem = problem
        self.parts = problem.parts() if parts is None else parts
        self._offer_part = np.zeros(problem.offer_count, dtype=np.int64)
        for part, offers in enumerate(self.parts):
            self._offer_part[offers] = part
        self._mission_part = np.zeros(problem.mission_count, dtype=np.int64)
        self._mission_part[problem.mission] = self._offer_part
        self._sensor_part = np.zeros(problem.sensor_count, dtype=np.int64)
        self._sensor_part[problem.sensor] = self._offer_part

        self._earns_whole_numbers = ~self._parts_with(problem.has_fractional_profit())
        self._least_gain = np.full(len(self.parts), np.inf)
        np.minimum.at(self._least_gain, self._offer_part, problem.least_gains())
        self._least_gain[self._earns_whole_numbers] = 1

        self._bound = self._priced(*problem.simplest_prices())
        self._is_proved = np.zeros(len(self.parts), dtype=bool)
        self._is_open = ~self._is_proved
        self._timed_out = False
        self._hold(problem.nothing())

    @property
    def finished(self) -> bool:
        """Whether every part is proved, or is as near a proof as HiGHS can bring it."""
        return not self._is_open.any()

    @property
    def open_offers(self) -> Flags:
        """The offers of the parts that are not yet finished."""
        return self._is_open[self._offer_part]

    def open_parts(self) -> list[Ints]:
        """Return the offers of each part that is not yet finished."""
        return [offers for offers, is_open in zip(self.parts, self._is_open, strict=True) if is_open]

    def solution(self) -> ChosenOffers:
        """Return the best allocation, with the sum of the parts' bounds."""
        bound = math.fsum(np.where(self._is_proved, self._earned(), self._bound))
        return ChosenOffers(self.chosen, bound, bool(self._is_proved.all()), timed_out=self._timed_out)

    def merge(self, rival: Flags) -> None:
        """Adopt another allocation wherever it is no worse.

        The offers on which the two differ join the missions into groups. No sensor passes between groups,
        so each group can take either allocation, whatever the others do.
        """
        problem = self.problem
        rival = problem.trimmed(rival)
        group = problem.part_of_missions(rival ^ self.chosen)
        lead = totals(group, problem.lead(rival, self.chosen), problem.mission_count)
        is_adopted = (lead >= 0)[group]
        self._hold(np.where(is_adopted[problem.mission], rival, self.chosen))
        self._close_parts()

    def overwrite(self, offers: Ints, chosen: Flags) -> None:
        """Take this allocation of some whole parts' offers, even if the present one is as good."""
        allocation = self.chosen.copy()
        allocation[offers] = chosen
        self._hold(allocation)

    def bound_by_prices(self, price: Floats, most_gain: Floats) -> None:
        """Bound the open parts by their sensors' prices, and the most that each mission can gain at those.

        Any allocation earns what its missions gain after paying for their sensors, plus what they pay. No
        sensor is paid for twice, and no price is negative, so they pay at most the sum of all prices.
        """
        bound = self._priced(price, most_gain)
        bound = np.where(self._earns_whole_numbers, _rounded_down(bound), bound)
        np.minimum(self._bound, bound, out=self._bound, where=self._is_open)
        self._close_parts()

    def could_improve(self, price: Floats, most_gain: Floats, most_gain_with: Floats) -> Flags:
        """Find the offers that a better allocation might hold.

        For any other offer, the bound by prices falls to what is already earned once the offer's mission is
        made to take it. `most_gain_with` is the most that the mission can then gain.
        """
        free_bound = self._priced(price, most_gain)[self._offer_part]
        forced_bound = free_bound - most_gain[self.problem.mission] + most_gain_with
        # Where profits are whole numbers, a better allocation earns at least 1 more.
        to_beat = self._earned() + self._earns_whole_numbers
        return np.asarray(forced_bound * (1 + ROUNDING) >= to_beat[self._offer_part])

    def take_part(self, offers: Ints, found: ChosenOffers, *, complete: bool) -> None:
        """Learn from a solution over some of one part's offers, among them all that the incumbent takes.

        Its bound and its proof count only if the offers are `complete`: some optimum takes no other.
        """
        rival = self.chosen.copy()
        rival[offers] = found.chosen
        if math.fsum(self.problem.lead(rival, self.chosen)) > 0:
            self._hold(rival)
        self._timed_out |= found.timed_out
        if complete:
            self.take_bound(offers, found)
        self._close_parts()

    def take_bound(self, offers: Ints, found: ChosenOffers) -> None:
        """Take over the bound and the proof of a solution of the part to which the offers belong."""
        if found.bound is None:
            return
        part = self._offer_part[offers[0]]
        bound = _rounded_down(np.array(found.bound)) if self._earns_whole_numbers[part] else found.bound
        self._bound[part] = min(self._bound[part], float(bound))
        self._is_proved[part] |= found.proved
        self._is_open[part] &= not (found.proved or found.exhausted)

    def _hold(self, chosen: Flags) -> None:
        self.chosen = chosen
        self._earnings = self.problem.earnings(chosen)
        self._is_saturated = ~self._parts_with(self.problem.with_room_to_gain(chosen, self._earnings))

    def _close_parts(self) -> None:
        """Mark a part as proved once its gap is too small to hide the least gain that it could make."""
        margin = np.minimum(_PROOF_MARGIN * self._bound, self._least_gain / 2)
        could_be_lost_in_rounding = self._least_gain <= 4 * ROUNDING * self._bound
        meets_bound = (self._bound - self._earned() <= margin) & ~could_be_lost_in_rounding
        self._is_proved |= meets_bound | self._is_saturated
        self._is_open &= ~self._is_proved

    def _earned(self) -> Floats:
        return totals(self._mission_part, self._earnings, len(self.parts))

    def _priced(self, price: Floats, most_gain: Floats) -> Floats:
        gained = totals(self._mission_part, most_gain, len(self.parts))
        return gained + totals(self._sensor_part, price, len(self.parts))

    def _parts_with(self, offers: Flags) -> Flags:
        return np.bincount(self._offer_part[offers], minlength=len(self.parts)) > 0


def _rounded_down(bound: Floats) -> Floats:
    return np.floor(bound * (1 + ROUNDING))
