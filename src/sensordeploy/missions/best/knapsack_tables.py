"""Every mission's knapsack by dynamic programming, where utilities are small whole numbers."""

import numpy as np

from sensordeploy.missions.problem import Problem
from sensordeploy.numerics.arrays import Flags, Floats, Ints


class KnapsackTables:
    """Matrices have a row for each mission and a column for each sensor."""

    def __init__(self, problem: Problem) -> None:
        shape = problem.mission_count, problem.sensor_count
        self._room = problem.demand.astype(np.int64)
        self._utility = np.zeros(shape, dtype=np.int64)
        self._utility[problem.mission, problem.sensor] = problem.utility
        self._profit = np.full(shape, -np.inf)
        self._profit[problem.mission, problem.sensor] = problem.profit
        self._missions = np.arange(problem.mission_count)
        # A table holds the most gain for each room, after a margin of -inf for rooms below 0.
        self._width = width = int(self._room.max()) + 1
        self._empty = np.tile(np.repeat((-np.inf, 0), width), (problem.mission_count, 1))
        self._cells = np.arange(self._empty.size).reshape(self._empty.shape)[:, width:]

    def solve(self, price: Floats) -> tuple[float, Ints]:
        """What all missions gain by their best bundles at these prices, and how many take each sensor."""
        gain = self._profit - price
        gainful = np.argsort(-gain, axis=1)[:, : np.count_nonzero(gain > 0, axis=1).max()].T
        utilities, table = self._utility[self._missions, gainful], self._empty.copy()
        most, improved = table[:, self._width :], []
        sources = self._cells - utilities[:, :, None]
        for source, added in zip(sources, gain[self._missions, gainful][:, :, None], strict=True):
            with_it = table.take(source) + added
            improved.append(with_it > most)
            np.maximum(most, with_it, out=most)
        room, taken = self._room.copy(), np.zeros(gainful.shape, dtype=bool)
        for step in reversed(range(len(gainful))):
            taken[step] = improved[step][self._missions, room]
            room -= utilities[step] * taken[step]
        return float(most[self._missions, self._room].sum()), np.bincount(
            gainful[taken], minlength=len(price)
        )

    def bundles_within(self, price: Floats, slack: float, most: int) -> tuple[Ints, Flags, Floats] | None:
        """Each bundle that loses at most `slack` against its mission's best: mission, sensors and loss.

        None if there are more than `most`.
        """
        gain = self._profit - price
        tables = self._tables_from_each_sensor(gain)
        mission, cell = self._missions, self._cells[self._missions, self._room]
        lead, members = -tables[0].take(cell), np.zeros(gain.shape, dtype=bool)
        for sensor, rest in enumerate(tables[1:]):
            parent = np.tile(np.arange(len(mission)), 2)
            cell = np.append(cell, cell - self._utility[mission, sensor])
            lead = np.append(lead, lead + gain[mission, sensor])
            kept = np.flatnonzero(lead + rest.take(cell) >= -slack)
            if len(kept) > most:
                return None
            members = members[parent[kept]]
            members[:, sensor] = kept >= len(mission)
            mission, cell, lead = mission[parent[kept]], cell[kept], lead[kept]
        return mission, members, np.maximum(-lead, 0)

    def _tables_from_each_sensor(self, gain: Floats) -> list[Floats]:
        """Table i may use sensor i and those after it. The last may use none."""
        tables = [self._empty]
        for utility, added in zip(self._utility.T[::-1, :, None], gain.T[::-1, :, None], strict=True):
            table = tables[-1].copy()
            most = table[:, self._width :]
            np.maximum(most, table.take(self._cells - utility) + added, out=most)
            tables.append(table)
        return tables[::-1]
