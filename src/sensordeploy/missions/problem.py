"""The problem as the algorithms see it: arrays with one entry for every offer.

An allocation is an array of flags, `chosen`, that says which offers are taken.
"""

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


@dataclass(frozen=True, eq=False)
class MissionProblem:
    """The sum model's problem: a mission earns the profits of its offers, whose utilities must fit its
    demand.

    Sensors and missions are numbers from 0, and the offers are in order of mission. `demand` and `priority`
    have an entry for each mission.
    """

    sensor: Ints
    mission: Ints
    utility: Floats
    profit: Floats
    demand: Floats
    priority: Floats
    sensor_count: int

    @property
    def offer_count(self) -> int:
        return len(self.sensor)

    @property
    def mission_count(self) -> int:
        """The number of missions, also those without offers."""
        return len(self.demand)

    @cached_property
    def room(self) -> Floats:
        """The demands with the slack that a search in floats needs."""
        return self.demand * (1 + SLACK)

    @cached_property
    def _first_offer(self) -> list[int]:
        return list(np.searchsorted(self.mission, np.arange(self.mission_count + 1)).tolist())

    def offers_to(self, mission: int) -> Ints:
        """Return the numbers of one mission's offers."""
        return np.arange(self._first_offer[mission], self._first_offer[mission + 1])

    def nothing(self) -> Flags:
        """Return flags that pick no offer."""
        return np.zeros(self.offer_count, dtype=bool)

    def everything(self) -> Flags:
        """Return flags that pick every offer."""
        return np.ones(self.offer_count, dtype=bool)

    def taking(self, offers: Ints | list[int]) -> Flags:
        """Return the allocation that takes these offers."""
        chosen = self.nothing()
        chosen[offers] = True
        return chosen

    def earned(self, chosen: Flags) -> float:
        """Return the profit of an allocation."""
        return float(self.profit[chosen].sum())

    def earnings(self, chosen: Flags) -> Floats:
        """Return each mission's profit."""
        return self.per_mission(self.profit, chosen)

    def lead(self, rival: Flags, chosen: Flags) -> Floats:
        """Return how much more each mission earns in `rival`. Shared offers cannot drown it in rounding."""
        return self.per_mission(np.where(rival, self.profit, -self.profit), rival ^ chosen)

    def least_gains(self) -> Floats:
        """Return the least that taking each offer can add to the profit, if it adds anything."""
        return self.profit

    def has_fractional_profit(self) -> Flags:
        """Find the offers through which an allocation may earn something other than a whole number."""
        return np.asarray(self.profit % 1 != 0)

    def simplest_prices(self) -> tuple[Floats, Floats]:
        """Return prices that need no search, and the most that each mission can gain at them."""
        return self.most_per_sensor(self.profit), np.zeros(self.mission_count)

    def with_room_to_gain(self, chosen: Flags, earnings: Floats) -> Flags:
        """Find the offers that could still raise the profit. A part without any is at its optimum.

        Here they are those that pay more than their sensor now earns. `earnings` is that of `chosen`.
        """
        sensor_earns = totals(self.sensor[chosen], self.profit[chosen], self.sensor_count)
        return self.profit > sensor_earns[self.sensor]

    def per_mission(self, amount: Floats, chosen: Flags) -> Floats:
        """Add up the chosen offers' amounts for each mission."""
        return totals(self.mission[chosen], amount[chosen], self.mission_count)

    def takers(self, chosen: Flags) -> Ints:
        """Count the chosen offers of each sensor."""
        return np.bincount(self.sensor[chosen], minlength=self.sensor_count)

    def of_idle_sensors(self, chosen: Flags) -> Flags:
        """Find the offers of the sensors that serve no mission."""
        return np.asarray(self.takers(chosen) == 0)[self.sensor]

    def most_per_sensor(self, amount: Floats) -> Floats:
        """Return the largest amount among each sensor's offers, or 0 if that is more."""
        most = np.zeros(self.sensor_count)
        np.maximum.at(most, self.sensor, amount)
        return most

    def second_most_per_sensor(self, amount: Floats) -> Floats:
        """Return the second largest amount among each sensor's offers, or 0 if that is more."""
        is_largest = self.one_per_sensor(self.everything(), amount)
        return self.most_per_sensor(np.where(is_largest, 0, amount))

    def one_per_sensor(self, among: Flags, merit: Floats) -> Flags:
        """Pick each sensor's offer of most merit, from `among` these."""
        offers = np.flatnonzero(among)
        offers = offers[np.argsort(-merit[offers], kind="stable")]
        _, first_of_sensor = np.unique(self.sensor[offers], return_index=True)
        return self.taking(offers[first_of_sensor])

    def profitable(self) -> Flags:
        """Find the offers that earn something."""
        return self.profit > _NEGLIGIBLE

    def worthwhile(self) -> Flags:
        """Find the offers that an allocation can gain by: those that earn something, and fit."""
        return self.profitable() & (self.utility <= self.demand[self.mission])

    def overfull(self, chosen: Flags) -> Iterator[Ints]:
        """Yield the chosen offers of each mission whose demand they exceed, by however little."""
        nearly_full = self.per_mission(self.utility, chosen) > self.demand * (1 - 1e-9)
        for mission in np.flatnonzero(nearly_full).tolist():
            offers = self.offers_to(mission)
            offers = offers[chosen[offers]]
            if decimals.exceeds(self.utility[offers].tolist(), self.demand[mission]):
                yield offers

    def trimmed(self, chosen: Flags) -> Flags:
        """Return the allocation without the least profitable offers of overfull missions."""
        chosen = chosen.copy()
        while overfull := list(self.overfull(chosen)):
            for offers in overfull:
                weighty = offers[self.utility[offers] > 0]
                chosen[weighty[self.profit[weighty].argmin()]] = False
        return chosen

    def only(self, offers: Ints) -> Self:
        """Return the problem of just these offers, given in rising order. Everything is renumbered."""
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
        """Number the missions, giving one number to those that the `linking` offers join through sensors."""
        node_count = self.mission_count + self.sensor_count
        mission_nodes = self.mission[linking]
        sensor_nodes = self.mission_count + self.sensor[linking]
        weights = np.ones(len(mission_nodes), dtype=bool)
        graph = coo_array((weights, (mission_nodes, sensor_nodes)), shape=(node_count, node_count))
        _, component = connected_components(graph, directed=False)
        _, part = np.unique(component[: self.mission_count], return_inverse=True)
        return part

    def parts(self) -> list[Ints]:
        """Split the offers into parts that share no sensor and no mission. The smallest comes first."""
        part = self.part_of_missions(self.everything())[self.mission]
        order = np.argsort(part, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(part[order])) + 1)
        return sorted((group for group in groups if len(group)), key=len)


@dataclass(frozen=True, eq=False)
class ChosenOffers:
    """What an algorithm found."""

    chosen: Flags
    bound: float | None = None
    proved: bool = False
    notes: tuple[str, ...] = ()
    timed_out: bool = False
    """Whether the clock cut some step short, so that the same input may give another answer."""
    exhausted: bool = False
    """Whether more time would change nothing, although the answer is not proved."""
    rounds: int | None = None
    messages: int | None = None
    """The messages that were sent, if the algorithm is a distributed one."""


def totals(group: Ints, amount: Floats, groups: int) -> Floats:
    """Add up the amounts in each group."""
    return np.bincount(group, amount, minlength=groups).astype(np.float64, copy=False)
