"""Every mission's knapsack at once, in whole-array steps.

A mission starts from its greedy bundle, taken by falling gain per utility, and reconsiders one offer a step,
outward from the first that did not fit. A state is one way to have decided the offers reconsidered so far.

NumPy orders complex numbers by their real part first. With the mission as the real part, one sort or one
running maximum therefore works within each mission.
"""

from typing import NamedTuple

import numpy as np

from sensordeploy.missions.prices.search import BestBundles
from sensordeploy.missions.problem import MissionProblem, totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline

_MOST_STEPS = 62  # a state's decisions are the bits of one integer
_FEW_STATES = 8  # a mission that holds fewer is never thinned


class KnapsackLimits(NamedTuple):
    """How hard the search tries. Its bounds hold however little that is."""

    tolerance: float
    """A state that cannot beat its mission's best bundle by this fraction is dropped."""
    states: int
    """About how many states all missions may hold together."""


def best_bundles(
    problem: MissionProblem, gain: Floats, limits: KnapsackLimits, deadline: Deadline
) -> BestBundles:
    """Find for each mission the offers that gain most and fit its demand."""
    ranking = _Ranking(problem, gain)
    states = ranking.greedy_states()
    best = states.gain.copy()
    best_flips = states.flips.copy()
    bound = states.gain.copy()
    for step in range(_MOST_STEPS + 1):
        # A mission's states rise in gain, so the last of them to be written here is the best.
        better = np.flatnonzero((states.excess <= 0) & (states.gain > best[states.mission]))
        best[states.mission[better]] = states.gain[better]
        best_flips[states.mission[better]] = states.flips[better]

        # Whatever a dropped state could have led to stays in the bound.
        ceiling = ranking.ceiling(states)
        to_beat = best * (1 + limits.tolerance)
        keep = _thinned(states.mission, ceiling > to_beat[states.mission], limits.states)
        if step == _MOST_STEPS or deadline.passed:
            keep[:] = False
        np.maximum.at(bound, states.mission, np.where(keep, 0, ceiling))
        if not keep.any():
            break
        utility_at_stake, gain_at_stake = ranking.reconsider_next()
        states = states.at(np.flatnonzero(keep))
        states = states.branched(utility_at_stake, gain_at_stake, bit=step).undominated()
    return BestBundles(problem.taking(ranking.bundles(best_flips)), np.maximum(bound, best))


class _States(NamedTuple):
    mission: Ints
    excess: Floats
    """The utility beyond the demand, which is negative while there is room."""
    gain: Floats
    flips: Ints
    """Bit k is set when the offer of step k is decided against the greedy bundle."""

    def at(self, which: Ints) -> "_States":
        return _States(self.mission[which], self.excess[which], self.gain[which], self.flips[which])

    def branched(self, utility: Floats, gain: Floats, bit: int) -> "_States":
        """Double the states: each as it is, and changed by its mission's `utility` and `gain`."""
        return _States(
            np.concatenate((self.mission, self.mission)),
            np.concatenate((self.excess, self.excess + utility[self.mission])),
            np.concatenate((self.gain, self.gain + gain[self.mission])),
            np.concatenate((self.flips, self.flips | 1 << bit)),
        )

    def undominated(self) -> "_States":
        """Keep the states that gain more than every lighter one of their mission, by rising excess."""
        # Complex numbers compare by their real parts first, so one pass treats each mission apart.
        order = np.argsort(self.mission + 1j * self.excess, kind="stable")
        mission_and_gain = self.mission + 1j * self.gain
        record = np.maximum.accumulate(mission_and_gain[order])
        breaks_record = np.append(True, record[1:] != record[:-1])
        return self.at(order[breaks_record])


class _Ranking:
    """Each mission's gainful offers by falling rate, and how far the search has spread among them."""

    def __init__(self, problem: MissionProblem, gain: Floats) -> None:
        offers = np.flatnonzero(gain > 0)
        rate = gain[offers] / np.maximum(problem.utility[offers], 1e-100)
        order = np.argsort(problem.mission[offers] - 1j * rate, kind="stable")  # by mission, best rate first
        offers = offers[order]
        self._problem = problem
        self._offers = offers
        # One blank entry at the end stands for "no offer left", on either side.
        self._rate = np.append(rate[order], 0)
        self._utility = np.append(problem.utility[offers], 0)
        self._gain = np.append(gain[offers], 0)

        mission = problem.mission[offers]
        edges = np.searchsorted(mission, np.arange(problem.mission_count + 1))
        self._first = edges[:-1]
        self._end = edges[1:]
        share_of_demand = problem.utility[offers] / problem.demand[mission]
        filled = np.append(0, share_of_demand.cumsum())
        filled_in_mission = filled[1:] - filled[self._first][mission]
        # The margin outweighs the rounding of so long a sum. Any start that fits is as good as another.
        self._greedy = filled_in_mission < 1 - 1e-6
        self._next_in = self._first + np.bincount(mission[self._greedy], minlength=problem.mission_count)
        self._next_out = self._next_in - 1
        self._reconsidered: list[Ints] = []

    def greedy_states(self) -> _States:
        count, taken = self._problem.mission_count, np.flatnonzero(self._greedy)
        mission = self._problem.mission[self._offers[taken]]
        excess = totals(mission, self._utility[taken], count) - self._problem.room
        gain = totals(mission, self._gain[taken], count)
        return _States(np.arange(count), excess, gain, np.zeros(count, dtype=np.int64))

    def ceiling(self, states: _States) -> Floats:
        """Return the most that each state can lead to.

        Room can be filled at no better rate than that of the next offer in, and excess can be shed at no
        lower rate than that of the next offer out. Swapping one for the other gains nothing.
        """
        filling = np.where(self._next_in < self._end, self._rate[self._next_in], 0)
        shedding = np.where(self._next_out >= self._first, self._rate[self._next_out], 1e200)
        rate = np.where(states.excess <= 0, filling[states.mission], shedding[states.mission])
        return states.gain - states.excess * rate

    def reconsider_next(self) -> tuple[Floats, Floats]:
        """Spread by one offer in each mission, in and out by turns. Return the utility and gain at stake."""
        can_add, can_drop = self._next_in < self._end, self._next_out >= self._first
        adding = can_add & (~can_drop | (len(self._reconsidered) % 2 == 0))
        rank = np.where(adding, self._next_in, np.where(can_drop, self._next_out, -1))
        self._reconsidered.append(rank)
        self._next_in += adding
        self._next_out -= can_drop & ~adding
        sign = np.where(adding, 1.0, -1.0)
        return sign * self._utility[rank], sign * self._gain[rank]

    def bundles(self, flips: Ints) -> Ints:
        """Return the offers of the greedy bundles after each mission's `flips`."""
        taken = np.append(self._greedy, False)
        for step, rank in enumerate(self._reconsidered):
            taken[rank[flips >> step & 1 == 1]] ^= True
        return self._offers.compress(taken[:-1])


def _thinned(mission: Ints, keep: Flags, most: int) -> Flags:
    """If too many states are to be kept, drop every other one of the missions that hold the most."""
    kept = np.count_nonzero(keep)
    if kept <= most:
        return keep
    held = np.bincount(mission[keep], minlength=mission[-1] + 1)
    crowded = held >= max(_FEW_STATES, kept / np.count_nonzero(held))
    return np.asarray(keep & (~crowded[mission] | (keep.cumsum() % 2 == 0)))
