"""The problem as the algorithms see it: one entry in each array for every offer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sensordeploy.missions import decimals
from sensordeploy.numerics.arrays import Flags, Floats, Ints

# Searches add floats, and let a mission be this much too full, so that rounding never hides an exact fit
# from them or from their bounds. `Problem.trimmed` then settles such cases in exact arithmetic.
SLACK = 1e-12
# Dividing by a smaller profit could overflow.
_NEGLIGIBLE = 1e-250
ROUNDING = 1e-11
"""The most that the slack and the adding of floats take from a sum, as a share of it."""
_PROOF_MARGIN = 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    """Sensors and missions are numbers from 0. Offers are in order of mission."""

    sensor: Ints
    mission: Ints
    utility: Floats
    profit: Floats
    demand: Floats
    priority: Floats
    sensor_count: int

    @property
    def offer_count(self) -> int:
        """How many offers there are."""
        return len(self.sensor)

    @property
    def mission_count(self) -> int:
        """How many missions there are, with offers or without."""
        return len(self.demand)

    @cached_property
    def room(self) -> Floats:
        """The demands as a search in floats must read them."""
        return self.demand * (1 + SLACK)

    @cached_property
    def _first_offer(self) -> list[int]:
        return list(np.searchsorted(self.mission, np.arange(self.mission_count + 1)).tolist())

    def offers_to(self, mission: int) -> Ints:
        """The numbers of one mission's offers."""
        return np.arange(self._first_offer[mission], self._first_offer[mission + 1])

    def nothing(self) -> Flags:
        """The allocation that takes no offer."""
        return np.zeros(self.offer_count, dtype=bool)

    def taking(self, offers: Ints | list[int]) -> Flags:
        """The allocation that takes these offers."""
        chosen = self.nothing()
        chosen[offers] = True
        return chosen

    def earned(self, chosen: Flags) -> float:
        """The profit of an allocation."""
        return float(self.profit[chosen].sum())

    def per_mission(self, amount: Floats, chosen: Flags) -> Floats:
        """The sum of the chosen offers' amounts, for each mission."""
        return totals(self.mission[chosen], amount[chosen], self.mission_count)

    def takers(self, chosen: Flags) -> Ints:
        """How many of each sensor's offers are chosen."""
        return np.bincount(self.sensor[chosen], minlength=self.sensor_count)

    def most_per_sensor(self, amount: Floats) -> Floats:
        """The largest amount among each sensor's offers, and at least 0."""
        most = np.zeros(self.sensor_count)
        np.maximum.at(most, self.sensor, amount)
        return most

    def second_most_per_sensor(self, amount: Floats) -> Floats:
        """The second largest, and at least 0."""
        return self.most_per_sensor(np.where(self.one_per_sensor(~self.nothing(), amount), 0, amount))

    def one_per_sensor(self, among: Flags, merit: Floats) -> Flags:
        """Of each sensor's offers `among` these, the one of most merit."""
        offers = np.flatnonzero(among)
        offers = offers[np.argsort(-merit[offers], kind="stable")]
        return self.taking(offers[np.unique(self.sensor[offers], return_index=True)[1]])

    def worthwhile(self) -> Flags:
        """The offers that a SUM allocation can gain by: those that earn something, and fit."""
        return (self.profit > _NEGLIGIBLE) & (self.utility <= self.demand[self.mission])

    def overfull(self, chosen: Flags) -> Iterator[Ints]:
        """The chosen offers of each mission whose demand they exceed, by however little."""
        nearly_full = self.per_mission(self.utility, chosen) > self.demand * (1 - 1e-9)
        for mission in np.flatnonzero(nearly_full).tolist():
            offers = self.offers_to(mission)
            offers = offers[chosen[offers]]
            if decimals.exceeds(self.utility[offers].tolist(), self.demand[mission]):
                yield offers

    def trimmed(self, chosen: Flags) -> Flags:
        """`chosen` without the least profitable offers of overfull missions."""
        chosen = chosen.copy()
        while overfull := list(self.overfull(chosen)):
            for offers in overfull:
                weighty = offers[self.utility[offers] > 0]
                chosen[weighty[self.profit[weighty].argmin()]] = False
        return chosen

    def only(self, offers: Ints) -> Self:
        """The problem of these offers, in rising order, with their sensors and missions renumbered."""
        sensors, sensor = np.unique(self.sensor[offers], return_inverse=True)
        missions, mission = np.unique(self.mission[offers], return_inverse=True)
        return replace(
            self,
            sensor=sensor,
            mission=mission,
            utility=self.utility[offers],
            profit=self.profit[offers],
            demand=self.demand[missions],
            priority=self.priority[missions],
            sensor_count=len(sensors),
        )

    def part_of_missions(self, linking: Flags) -> Ints:
        """A number for each mission, the same for those that the `linking` offers join through sensors."""
        size = self.mission_count + self.sensor_count
        ends = self.mission[linking], self.mission_count + self.sensor[linking]
        links = coo_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(size, size))
        labels = connected_components(links, directed=False)[1][: self.mission_count]
        return np.unique(labels, return_inverse=True)[1]

    def parts(self) -> list[Ints]:
        """The offers, in groups that share no sensor and no mission. The smallest group is first."""
        part = self.part_of_missions(~self.nothing())[self.mission]
        order = np.argsort(part, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(part[order])) + 1)
        return sorted((group for group in groups if len(group)), key=len)


@dataclass(frozen=True, eq=False)
class Solution:
    """What an algorithm found."""

    chosen: Flags
    bound: float | None = None
    proved: bool = False
    notes: tuple[str, ...] = ()
    timed_out: bool = False
    """The clock cut some step short, so the same input may give another answer."""
    exhausted: bool = False
    """It is not proved, but more time would change nothing."""


def proof_margins(bound: Floats, least_gain: Floats) -> Floats:
    """How far below its bound a profit still counts as proved: too little to hide the least gain.

    It is negative where rounding alone could hide that.
    """
    return np.where(
        least_gain > 4 * ROUNDING * bound, np.minimum(_PROOF_MARGIN * bound, least_gain / 2), -np.inf
    )


def totals(group: Ints, amount: Floats, groups: int) -> Floats:
    """The sum of the amounts in each group."""
    return np.bincount(group, amount, minlength=groups).astype(np.float64, copy=False)
