"""The integer program that decides which sensors go to which zones.

It is a multiple knapsack problem: zones are the knapsacks and sensors the items. One integer variable, a
share, counts the sensors of one class that go to one class of zones. Counting by class spares CP-SAT the many
plans that differ only by swapping alike sensors. There are no coordinates, since counts alone decide whether
squares fit (see `classes.py`). Each family of constraints is a method named for its rule.

In this module `zone` and `sensor` are indices of classes.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.grid.parameters import PARAMETERS
from sensordeploy.deployment.grid.scaling import Scaled, scaled
from sensordeploy.numerics.cp_sat import search
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


class GridPlan(NamedTuple):
    """The shares of a plan, an upper bound on the objective, and why the search stopped."""

    shares: Shares
    bound: float
    stopped_by: StoppedBy


class Assigner:
    """The model of a whole problem, or of a part of it while the rest stays as it is."""

    def __init__(
        self, classes: Classes, eligible: Mapping[int, Sequence[int]], start: Shares, zones_to_serve: int
    ) -> None:
        """Build the model, in which only the `eligible` sensors may enter or leave each zone.

        `start` is a valid plan. It is the solver's hint, and its other shares stay fixed.
        """
        self.classes = classes
        self.eligible = eligible
        self.start = start
        self.model = cp_model.CpModel()
        self.share = {
            (zone, sensor): self._variable(self._most(zone, sensor), start.get((zone, sensor), 0))
            for zone, sensors in eligible.items()
            for sensor in sensors
        }
        self.fixed = {pair: count for pair, count in start.items() if pair not in self.share}
        self.fixed_by_level: dict[int, Counter[int]] = {zone: Counter() for zone in eligible}
        for (zone, sensor), count in self.fixed.items():
            if zone in eligible:
                self.fixed_by_level[zone][classes.sensors[sensor].level] += count
        self.one_zone_per_sensor()
        self.squares_fit()
        self.zones_served(zones_to_serve)

    def one_zone_per_sensor(self) -> None:
        """Let no class give more sensors than it has."""
        shares = defaultdict(list)
        for (_, sensor), share in self.share.items():
            shares[sensor].append(share)
        left = self.classes.spare(self.fixed)
        for sensor, given in shares.items():
            self.model.add(cp_model.LinearExpr.sum(given) <= left[sensor])

    def squares_fit(self) -> None:
        """Let the squares of each size take no more cells than the larger squares have left.

        Going from large to small, the cells left free are cut up for the next size. They are joined by the
        strips along the zone's edges, which were too narrow for the size before.

        Alike zones pool their cells; `dealer.py` shows why that is exact. Counts stop at the number of
        sensors, since more can never be used, and so stay small when a 1 m sensor meets a 100 km zone.
        """
        enough = self.classes.sensor_count
        for zone in self.eligible:
            kind = self.classes.zones[zone]
            level_above = None
            free = cp_model.LinearExpr.sum([])
            free_at_start = 0
            for level, sensors in self._sensors_by_level(zone):
                if level_above is None:
                    pieces = 0
                    in_strips = kind.cells[level]
                else:
                    pieces = self.classes.cells_in(level_above, level)
                    in_strips = kind.cells[level] - pieces * kind.cells[level_above]
                in_all_strips = min(len(kind.members) * in_strips, enough)
                new_cells = in_all_strips - self.fixed_by_level[zone][level]
                pieces = min(pieces, enough)

                taken = self._given(zone, sensors)
                taken_at_start = self._given_at_start(zone, sensors)
                free_at_start = min(enough, pieces * free_at_start + new_cells - taken_at_start)
                left = self._variable(enough, free_at_start)
                self.model.add(taken + left <= pieces * free + new_cells)
                level_above = level
                free = left

    def _sensors_by_level(self, zone: int) -> list[tuple[int, list[int]]]:
        """List the levels that the zone may hold, largest squares first, each with its eligible sensors."""
        levels: dict[int, list[int]] = {level: [] for level in self.fixed_by_level[zone]}
        for sensor in self.eligible[zone]:
            levels.setdefault(self.classes.sensors[sensor].level, []).append(sensor)
        return sorted(levels.items())

    def zones_served(self, count: int) -> None:
        """Give `count` of the model's zones a sensor. A class with n sensors can serve n of its zones."""
        served = []
        for zone, eligible in self.eligible.items():
            size = len(self.classes.zones[zone].members)
            fixed = self.fixed_by_level[zone].total()
            at_start = fixed + self._given_at_start(zone, eligible)
            served_here = self._variable(size, min(at_start, size))
            self.model.add(served_here <= self._given(zone, eligible) + fixed)
            served.append(served_here)
        self.model.add(cp_model.LinearExpr.sum(served) >= count)

    def most_area_fewest_sensors(self, deadline: Deadline, seed: int, effort: float = math.inf) -> GridPlan:
        """Maximise the weighted area, less the charge for each sensor.

        `effort` limits CP-SAT's deterministic time. The bound that is returned leaves out the fixed shares.

        CP-SAT needs whole gains. Where weights lie so far apart that rounding would hide a sensor, the
        rounded optimum is held, and the remainders are maximised in another stage. That is exact if the
        least step of the rounded objective is more than all the remainders together.
        """
        gains = [self.classes.area_gain(*pair) for pair in self.share]
        most = [self._most(*pair) for pair in self.share]
        charge = self.classes.charge
        negligible = PARAMETERS.negligible * min(gains, default=0)
        shares = self.start
        bound = math.inf
        is_exact = True
        while True:
            whole = scaled(gains, charge, most)
            hidden = whole.error * self.classes.sensor_count
            solved, whole_bound, stopped_by = self._maximise(whole, deadline, seed, effort)
            shares = solved or shares
            if bound == math.inf:
                bound = whole_bound / whole.scale + hidden
            if stopped_by is not StoppedBy.PROOF or hidden <= negligible:
                break
            is_exact &= whole.least_step > 2 * hidden
            self._hold(whole, shares)
            gains = whole.remainders
            charge = 0
        if stopped_by is StoppedBy.PROOF and not is_exact:
            stopped_by = StoppedBy.CONVERGENCE
        return GridPlan(shares, bound, stopped_by)

    def _hold(self, whole: Scaled, shares: Shares) -> None:
        """Keep later stages from giving up any of what these shares gain."""
        counts = [shares.get(pair, 0) for pair in self.share]
        reached = sum(gain * count for gain, count in zip(whole.gains, counts, strict=True))
        self.model.add(self._sum(whole) >= reached)
        self.model.clear_hints()  # type: ignore[no-untyped-call]

    def _maximise(
        self, whole: Scaled, deadline: Deadline, seed: int, effort: float
    ) -> tuple[Shares | None, float, StoppedBy]:
        """Return the best shares found, if any, the bound in whole gains, and why CP-SAT stopped."""
        self.model.maximize(self._sum(whole))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = deadline.remaining
        solver.parameters.max_deterministic_time = effort
        solver.parameters.random_seed = seed
        solver.parameters.num_workers = 1  # several return different optima from run to run
        solver.parameters.linearization_level = 2
        status = search(solver, self.model)
        is_spent = effort < math.inf and solver.deterministic_time >= effort
        stopped_by = StoppedBy.CONVERGENCE if is_spent else StoppedBy.TIME_LIMIT
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, math.inf, stopped_by
        shares = {pair: count for pair, share in self.share.items() if (count := solver.value(share))}
        stopped_by = StoppedBy.PROOF if status == cp_model.OPTIMAL else stopped_by
        return self.fixed | shares, solver.best_objective_bound, stopped_by

    def _given(self, zone: int, sensors: Sequence[int]) -> cp_model.LinearExpr:
        """Sum the shares of these classes of sensors in a class of zones."""
        return cp_model.LinearExpr.sum([self.share[zone, sensor] for sensor in sensors])

    def _given_at_start(self, zone: int, sensors: Sequence[int]) -> int:
        return sum(self.start.get((zone, sensor), 0) for sensor in sensors)

    def _sum(self, whole: Scaled) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(list(self.share.values()), whole.gains)

    def _most(self, zone: int, sensor: int) -> int:
        """Return the upper limit of a share: all the sensors of the class, or all that fit."""
        zones = self.classes.zones[zone]
        sensors = self.classes.sensors[sensor]
        fitting = len(zones.members) * zones.cells[sensors.level]
        return min(len(sensors.members), fitting)

    def _variable(self, most: int, at_start: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, at_start)
        return variable
