"""Every mission's knapsack by dynamic programming, where utilities are small whole numbers."""

import numpy as np

from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats, Ints


class KnapsackTables:
    """Solves all the knapsacks at once. Its matrices have missions for rows and sensors for columns."""

    def __init__(self, problem: MissionProblem) -> None:
        shape = problem.mission_count, problem.sensor_count
        self._room = problem.demand.astype(np.int64)
        self._utility = np.zeros(shape, dtype=np.int64)
        self._utility[problem.mission, problem.sensor] = problem.utility
        self._profit = np.full(shape, -np.inf)
        self._profit[problem.mission, problem.sensor] = problem.profit
        self._missions = np.arange(problem.mission_count)
        # A table holds the most gain for each room, after a margin of -inf for rooms below 0.
        self._width = int(self._room.max()) + 1
        empty_row = np.repeat((-np.inf, 0), self._width)
        self._empty = np.tile(empty_row, (problem.mission_count, 1))
        flat_indices = np.arange(self._empty.size).reshape(self._empty.shape)
        self._cells = flat_indices[:, self._width :]

    def solve(self, price: Floats) -> tuple[float, Ints]:
        """Return what all missions gain by their best bundles at these prices, and each sensor's takers."""
        gain = self._profit - price
        most_gainful = np.count_nonzero(gain > 0, axis=1).max()
        gainful = np.argsort(-gain, axis=1)[:, :most_gainful].T
        utilities = self._utility[self._missions, gainful]
        table = self._empty.copy()
        most = table[:, self._width :]
        improved = []
        sources = self._cells - utilities[:, :, None]
        for source, added in zip(sources, gain[self._missions, gainful][:, :, None], strict=True):
            with_it = table.take(source) + added
            improved.append(with_it > most)
            np.maximum(most, with_it, out=most)
        # Walk back through the steps, to find which sensors the best bundles hold.
        room = self._room.copy()
        taken = np.zeros(gainful.shape, dtype=bool)
        for step in reversed(range(len(gainful))):
            taken[step] = improved[step][self._missions, room]
            room -= utilities[step] * taken[step]
        gained = float(most[self._missions, self._room].sum())
        return gained, np.bincount(gainful[taken], minlength=len(price))

    def bundles_within(self, price: Floats, slack: float, most: int) -> tuple[Ints, Flags, Floats] | None:
        """List the bundles that lose at most `slack` against their mission's best.

        Returns the mission, the sensors and the loss of each, or None if there are more than `most`.
        """
        gain = self._profit - price
        tables = self._tables_from_each_sensor(gain)
        mission = self._missions
        cell = self._cells[self._missions, self._room]
        lead = -tables[0].take(cell)
        members = np.zeros(gain.shape, dtype=bool)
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
        """Build a table for each sensor, which may use it and those after it, and a last, empty one."""
        tables = [self._empty]
        # The sensors come last first, each with a column that has a row for each mission.
        utilities = self._utility.T[::-1, :, None]
        gains = gain.T[::-1, :, None]
        for utility, added in zip(utilities, gains, strict=True):
            table = tables[-1].copy()
            most = table[:, self._width :]
            with_sensor = table.take(self._cells - utility) + added
            np.maximum(most, with_sensor, out=most)
            tables.append(table)
        return tables[::-1]
