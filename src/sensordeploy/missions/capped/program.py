"""The capped model as an integer program."""

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.integer_programs import (
    ROW_BITS,
    not_together,
    one_mission_per_sensor,
    within_limits,
)
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.highs import Rows

_THRESHOLD_STEPS = 2**17
"""Weights are rounded up to whole steps: HiGHS can lose the optimum among sums that differ by less."""
_TANGENTS = np.linspace(0, 0.95, 8)
"""The shares of a mission's ceiling at which the curve of fused chances is touched."""


class CappedProgram:
    """The integer program of a capped problem. Each of its columns runs from 0 to 1.

    - x, for each offer: whether it is taken.
    - y, for each mission: what it earns, as a share of its ceiling.
    - z, for each mission whose threshold lies between 0 and 1: whether it reaches that. At 1, y says so.
    - q, for each offer, if chances are fused: the chance of its mission's offers so far, as a share like y.
    """

    def __init__(self, problem: CappedProblem) -> None:
        self.problem = problem
        self._graded = problem.threshold < 1
        """The missions that can earn a part of their priority."""
        self._gated = self._graded & (problem.threshold > 0)
        """The graded missions that have a threshold."""
        fused = problem.offer_count * problem.independent
        sizes = problem.offer_count, problem.mission_count, int(self._gated.sum()), fused
        self._x, self._y, z, self._q = np.split(np.arange(sum(sizes)), np.cumsum(sizes[:-1]))
        self._z = self._y.copy()
        self._z[self._gated] = z
        self._most = problem.ceilings / problem.priority * problem.demand
        """The utility at which y is 1."""
        self.objective: Floats = np.zeros(sum(sizes))
        self.whole: Flags = np.zeros(sum(sizes), dtype=bool)
        self.objective[self._y] = problem.ceilings
        self.whole[self._x] = self.whole[self._z[problem.threshold > 0]] = True
        self.rules = [
            one_mission_per_sensor(problem),
            *self._budgets_kept(),
            *self._thresholds_reached(),
            *(self._chances_fused() if problem.independent else [self._utilities_added()]),
        ]

    def read(self, values: Floats) -> tuple[Flags, list[Rows]]:
        """Return the allocation in these values, and cuts against what the rounded rows let slip.

        That is a budget which is just exceeded, or a threshold which is just missed.
        """
        problem, chosen = self.problem, values[self._x] > 0.5
        cuts = [
            not_together(bundle, problem.cost[bundle], problem.budget[problem.mission[bundle[0]]])
            for bundle in problem.overfull(chosen)
        ]
        short = (problem.threshold > 0) & (values[self._z] > 0.5) & (problem.earnings(chosen) == 0)
        cuts += [self._one_more_than(chosen, mission) for mission in np.flatnonzero(short).tolist()]
        return problem.trimmed(chosen), cuts

    def earnings(self, chosen: Flags) -> Floats:
        """Return what each column truly earns in an allocation."""
        earnings = np.zeros(len(self.objective))
        earnings[self._y] = self.problem.earnings(chosen)
        return earnings

    def _budgets_kept(self) -> list[Rows]:
        """Σ cost × x ≤ budget."""
        problem = self.problem
        binding = problem.per_mission(problem.cost, problem.everything()) > problem.budget / 2
        offers = np.flatnonzero(binding[problem.mission])
        row = np.cumsum(binding)[problem.mission[offers]] - 1
        return [within_limits(row, offers, problem.cost[offers], problem.budget[binding])]

    def _thresholds_reached(self) -> list[Rows]:
        """z ≤ Σ weight × x / least weight, and y ≤ z."""
        problem, gated = self.problem, np.flatnonzero(self._gated)
        least = np.maximum(problem.least_weight[problem.mission], problem.weight)
        steps = np.ceil(problem.weight / least * _THRESHOLD_STEPS)
        reached = self._per_mission(problem.threshold > 0, self._z, _THRESHOLD_STEPS, steps, 0)
        return [reached, _lines(np.zeros(len(gated)), (self._y[gated], 1), (self._z[gated], -1))]

    def _utilities_added(self) -> Rows:
        """y ≤ Σ utility × x / most, where no offer counts for more than 1."""
        share = np.minimum(self.problem.utility / self._most[self.problem.mission], 1)
        return _scaled(self._per_mission(self._graded, self._y, 1, share, 0))

    def _chances_fused(self) -> list[Rows]:
        """A taken offer adds its chance e of what earlier ones miss: q ≤ q' + e × min(x, 1 − q')."""
        problem, q = self.problem, self._q
        follows = np.append(False, np.diff(problem.mission) == 0)
        before, last = np.roll(q, 1), np.roll(~follows, -1)
        share = np.minimum(problem.utility / self._most[problem.mission], 1)
        rows = [
            _lines(np.zeros(len(q)), (q, 1), (before, -1.0 * follows), (self._x, -share)),
            _lines(share, (q, 1), (before, (problem.utility - 1) * follows)),
            _lines(np.zeros(problem.mission_count), (self._y, 1), (q[last], -1)),
            *(self._tangent(touch) for touch in _TANGENTS.tolist()),
        ]
        return [_scaled(each) for each in rows]

    def _tangent(self, touch: float) -> Rows:
        """y lies under a tangent of (1 − exp(−Σ weight × x)) / most. That only tightens the relaxation."""
        problem, missed = self.problem, 1 - touch * self._most
        slope = missed / self._most
        start = np.maximum(touch + slope * np.log1p(-touch * self._most), 0)
        rise = np.minimum(slope[problem.mission] * problem.weight, 1 - start[problem.mission])
        return self._per_mission(self._graded, self._y, 1, rise, start)

    def _per_mission(
        self, missions: Flags, own: Ints, times: float, amount: Floats, limit: Floats | float
    ) -> Rows:
        """Write `times × own ≤ limit + Σ amount × x` for these missions. `own` is each one's column."""
        row, offers = np.cumsum(missions) - 1, missions[self.problem.mission]
        return Rows(
            row=np.append(row[missions], row[self.problem.mission[offers]]),
            column=np.append(own[missions], self._x[offers]),
            coefficient=np.append(np.full(np.count_nonzero(missions), times), -amount[offers]),
            limit=np.broadcast_to(limit, missions.shape)[missions].astype(np.float64),
        )

    def _one_more_than(self, chosen: Flags, mission: int) -> Rows:
        others = self.problem.held_by(mission, ~chosen)
        return Rows.single(np.append(others, self._z[mission]), np.append(-np.ones(len(others)), 1), 0)


def _lines(limit: Floats, *terms: tuple[Ints, Floats | float]) -> Rows:
    """Write a row for each limit. A term gives every row one column and its coefficient."""
    return Rows(
        row=np.tile(np.arange(len(limit)), len(terms)),
        column=np.concatenate([column for column, _ in terms]),
        coefficient=np.concatenate([np.broadcast_to(factor, len(limit)) for _, factor in terms]),
        limit=limit,
    )


def _scaled(rows: Rows) -> Rows:
    return rows._replace(coefficient=rows.coefficient * 2.0**ROW_BITS, limit=rows.limit * 2.0**ROW_BITS)
