"""Which sensors go where: an extended multiple knapsack in CP-SAT, one integer per pair of classes."""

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
    """A plan, and what is known of it."""

    shares: Shares
    bound: float
    stopped_by: StoppedBy


class Assigner:
    """The model of a whole problem, or of a part of it while the rest stays as it is."""

    def __init__(
        self, classes: Classes, eligible: Mapping[int, Sequence[int]], start: Shares, zones_to_serve: int
    ) -> None:
        """Only `eligible` sensors may enter or leave each zone. `start` is a valid plan to begin from."""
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
        """No class gives more sensors than it has."""
        shares = defaultdict(list)
        for (_, sensor), share in self.share.items():
            shares[sensor].append(share)
        left = self.classes.spare(self.fixed)
        for sensor, own in shares.items():
            self.model.add(cp_model.LinearExpr.sum(own) <= left[sensor])

    def squares_fit(self) -> None:
        """Level by level: the cells left free are cut up for the next, and join the strips along the edges.

        K alike zones pool their cells; dealer.py shows why that is exact. Counts stop at the number of
        sensors, since more can never be used, and so stay small when a 1 m sensor meets a 100 km zone.
        """
        enough = self.classes.sensor_count
        for zone, eligible in self.eligible.items():
            kind, fixed = self.classes.zones[zone], self.fixed_by_level[zone]
            levels: dict[int, list[int]] = {level: [] for level in fixed}
            for sensor in eligible:
                levels.setdefault(self.classes.sensors[sensor].level, []).append(sensor)
            above, free, free_at_start = None, cp_model.LinearExpr.sum([]), 0
            for level, sensors in sorted(levels.items()):
                cut = 0 if above is None else self.classes.cells_in(above, level)
                strips = len(kind.members) * (kind.cells[level] - cut * kind.cells[above or 0])
                cut, strips = min(cut, enough), min(strips, enough) - fixed[level]
                taken = cp_model.LinearExpr.sum([self.share[zone, sensor] for sensor in sensors])
                taken_at_start = sum(self.start.get((zone, sensor), 0) for sensor in sensors)
                free_at_start = min(enough, cut * free_at_start + strips - taken_at_start)
                left = self._variable(enough, free_at_start)
                self.model.add(taken + left <= cut * free + strips)
                above, free = level, left

    def zones_served(self, count: int) -> None:
        """So many of the model's zones get a sensor. A class with n sensors can serve n of its zones."""
        served = []
        for zone, eligible in self.eligible.items():
            size, fixed = len(self.classes.zones[zone].members), self.fixed_by_level[zone].total()
            at_start = fixed + sum(self.start.get((zone, sensor), 0) for sensor in eligible)
            served.append(self._variable(size, min(at_start, size)))
            shares = cp_model.LinearExpr.sum([self.share[zone, sensor] for sensor in eligible])
            self.model.add(served[-1] <= shares + fixed)
        self.model.add(cp_model.LinearExpr.sum(served) >= count)

    def most_area_fewest_sensors(self, deadline: Deadline, seed: int, effort: float = math.inf) -> GridPlan:
        """The bound is on the model's own pairs. `effort` is in CP-SAT's deterministic time.

        CP-SAT needs whole gains. Where weights lie so far apart that rounding would hide a sensor, the
        rounded optimum is held, and what rounding left over is raised in another stage. That is exact if the
        least step of the one is more than all of the other.
        """
        gains = [self.classes.area_gain(*pair) for pair in self.share]
        charge, most = self.classes.charge, [self._most(*pair) for pair in self.share]
        negligible = PARAMETERS.negligible * min(gains, default=0)
        shares, bound, is_exact = self.start, math.inf, True
        while True:
            whole = scaled(gains, charge, most)
            hidden = whole.error * self.classes.sensor_count
            found, reached, stopped_by = self._maximise(whole, deadline, seed, effort)
            shares = found or shares
            if bound == math.inf:
                bound = reached / whole.scale + hidden
            if stopped_by is not StoppedBy.PROOF or hidden <= negligible:
                break
            is_exact &= whole.least_step > 2 * hidden
            self.model.add(
                self._sum(whole)
                >= sum(w * shares.get(pair, 0) for w, pair in zip(whole.gains, self.share, strict=True))
            )
            self.model.clear_hints()  # type: ignore[no-untyped-call]
            gains, charge = whole.remainders, 0
        is_doubtful = stopped_by is StoppedBy.PROOF and not is_exact
        return GridPlan(shares, bound, StoppedBy.CONVERGENCE if is_doubtful else stopped_by)

    def _maximise(
        self, whole: Scaled, deadline: Deadline, seed: int, effort: float
    ) -> tuple[Shares | None, float, StoppedBy]:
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

    def _sum(self, whole: Scaled) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(list(self.share.values()), whole.gains)

    def _most(self, zone: int, sensor: int) -> int:
        zones, sensors = self.classes.zones[zone], self.classes.sensors[sensor]
        return min(len(sensors.members), len(zones.members) * zones.cells[sensors.level])

    def _variable(self, most: int, at_start: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, at_start)
        return variable
