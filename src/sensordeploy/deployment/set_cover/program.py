"""A set-cover problem as an integer program."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array
from scipy.spatial import KDTree

from sensordeploy.deployment.set_cover.point_groups import PointGroups
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import HighsResult, Rows, maximise

Term = tuple[Any, Ints]
"""A matrix, or one row, and the variables that it multiplies."""


class SetCoverProgram:
    """The variables and rules that hold under every goal. A proof adds objectives, and rules of its own.

    `taken` counts the sensors on each candidate. `covered` is 1 for a point group that counts, and `served`
    for a zone with a dedicated sensor.
    """

    def __init__(self, problem: SetCoverProblem, groups: PointGroups) -> None:
        self.problem = problem
        self.groups = groups
        self._most: Floats = np.zeros(0)
        self._whole: Flags = np.zeros(0, bool)
        self._rules: list[Rows] = []
        goal = problem.goal
        self._depth = np.array(goal.redundancy)[groups.zone]
        to_serve = len(problem.priority) if goal.every_zone else 0
        useful_copies = max(to_serve, *goal.redundancy)
        copies = np.minimum(problem.kinds.count[problem.candidates.kind], useful_copies)
        self.taken = self.variables(copies, whole=True)
        self.covered = self.variables(np.ones(len(groups.zone)), whole=self._depth > 1)
        self.served = self.variables(np.ones(to_serve))
        mounted = self.variables(np.ones(len(problem.mount_cost)), whole=True)
        self.bought = np.append(self.taken, mounted)
        """The variables that cost money: the sensors on each candidate, and whether each mount is used."""
        self.cost = np.append(problem.costs[problem.candidates.kind], problem.mount_cost)
        """The cost of each of the variables in `bought`."""
        self._used_mounts_are_paid(mounted, copies)
        self._stock_suffices()
        self._budget_is_kept()
        self._covered_ground_is_sensed()
        self._spacing_is_kept()
        self._served_zones_have_dedicated_sensors()

    def variables(self, most: Floats | Ints, *, whole: bool | Flags = False) -> Ints:
        """Add variables that each range from 0 to their most, and return their indices."""
        self._most = np.append(self._most, most)
        self._whole = np.append(self._whole, np.broadcast_to(whole, len(most)))
        return np.arange(len(self._most) - len(most), len(self._most))

    def at_most(self, limit: float | Floats, *terms: Term) -> None:
        """Add the rule that the terms' sum is at most the limit, row by row."""
        blocks = [(coo_array(matrix.reshape(-1, len(columns))), columns) for matrix, columns in terms]
        self._rules.append(
            Rows(
                np.concatenate([block.row for block, _ in blocks]),
                np.concatenate([columns[block.col] for block, columns in blocks]),
                np.concatenate([block.data for block, _ in blocks]).astype(np.float64),
                np.full(blocks[0][0].shape[0], limit, np.float64),
            )
        )

    def maximise(self, deadline: Deadline, *terms: Term) -> HighsResult:
        """Find the greatest sum of the terms, each of which is one row."""
        objective = np.zeros(len(self._most))
        for row, columns in terms:
            objective[columns] += row
        return maximise(objective, self._rules, deadline, whole=self._whole, most=self._most)

    def _used_mounts_are_paid(self, mounted: Ints, copies: Ints) -> None:
        mounts = self.problem.mounts
        rows = np.flatnonzero(mounts >= 0)
        if len(rows):
            room = members(mounts[rows], len(mounted), copies[rows].astype(np.float64)).T
            self.at_most(0, (eye_array(len(rows)), self.taken[rows]), (-room, mounted))

    def _stock_suffices(self) -> None:
        kinds = self.problem.kinds
        self.at_most(
            kinds.count.astype(np.float64),
            (members(self.problem.candidates.kind, len(kinds.count)), self.taken),
        )

    def _budget_is_kept(self) -> None:
        if self.problem.goal.budget < np.inf and self.cost.any():
            unit = self.cost[self.cost > 0].min()
            self.at_most(self.problem.goal.budget * (1 + TOLERANCE) / unit, (self.cost / unit, self.bought))

    def _covered_ground_is_sensed(self) -> None:
        problem = self.problem
        for need in problem.layers:
            rows = np.flatnonzero(problem.needs[self.groups.zone] & need)
            able = np.flatnonzero(problem.enabled & need)
            if len(rows):
                wanted = eye_array(len(rows)).multiply(self._depth[rows])
                sensed_by = self.groups.sensed_by[rows][:, able]
                self.at_most(0, (wanted, self.covered[rows]), (-sensed_by, self.taken[able]))

    def _spacing_is_kept(self) -> None:
        """Allow one new sensor at most in each place, and in any two places that are too near."""
        problem = self.problem
        new = np.flatnonzero(~problem.kinds.standing[problem.candidates.kind])
        if not problem.spacing or not len(new):
            return
        places, place = np.unique(problem.candidates.position[new], axis=0, return_inverse=True)
        held = self.variables(np.ones(len(places)))
        self.at_most(
            0, (members(place.ravel(), len(places)), self.taken[new]), (-eye_array(len(places)), held)
        )
        pairs = KDTree(places).query_pairs(problem.spacing, output_type="ndarray")
        pairs = pairs[((places[pairs[:, 0]] - places[pairs[:, 1]]) ** 2).sum(axis=1) < problem.spacing**2]
        if len(pairs):
            self.at_most(1, *((members(end, len(places)).T, held) for end in pairs.T))

    def _served_zones_have_dedicated_sensors(self) -> None:
        """Match sensors to zones. A matching has a whole solution wherever it has any."""
        if not self.problem.goal.every_zone:
            return
        pairs = coo_array(self.problem.candidates.dedicable)
        if not pairs.nnz:
            self._most[self.served] = 0
            return
        candidates, zones = pairs.shape
        dedicated = self.variables(np.ones(pairs.nnz))
        self.at_most(0, (members(pairs.row, candidates), dedicated), (-eye_array(candidates), self.taken))
        self.at_most(0, (eye_array(zones), self.served), (-members(pairs.col, zones), dedicated))


def members(group: Ints, groups: int, weight: Floats | None = None) -> csr_array:
    """Return the matrix that sums, for each group (row), the weights of the items (columns) in it."""
    weight = np.ones(len(group)) if weight is None else weight
    return csr_array((weight, (group, np.arange(len(group)))), shape=(groups, len(group)))
