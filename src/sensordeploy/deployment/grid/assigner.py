"""Which sensors go where: an extended multiple knapsack in CP-SAT, one integer per pair of classes."""

import math
from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.numerics.cp_sat import search
from sensordeploy.numerics.deadline import Deadline

_EXACT = 2**52
"""CP-SAT reports its bound as a double, which holds whole numbers up to here."""


class Answer(NamedTuple):
    shares: Shares
    bound: float
    proved: bool


class Assigner:
    def __init__(self, classes: Classes, zones_to_serve: int, start: Shares) -> None:
        """`start` is a valid plan for the search to begin from."""
        self.classes = classes
        self.start = start
        self.model = cp_model.CpModel()
        self.eligible = [classes.eligible(zone) for zone in range(len(classes.zones))]
        self.share = {
            (zone, sensor): self._variable(self._most(zone, sensor), start.get((zone, sensor), 0))
            for zone, eligible in enumerate(self.eligible)
            for sensor in eligible
        }
        self.one_zone_per_sensor()
        self.squares_fit()
        self.zones_served(zones_to_serve)
        self.scale, self.rounding = self.most_area_fewest_sensors()

    def one_zone_per_sensor(self) -> None:
        shares = defaultdict(list)
        for (_, sensor), share in self.share.items():
            shares[sensor].append(share)
        for sensor, own in shares.items():
            self.model.add(cp_model.LinearExpr.sum(own) <= len(self.classes.sensors[sensor].members))

    def squares_fit(self) -> None:
        """Level by level: the cells left free are cut up for the next, and join the strips along the edges.

        K alike zones pool their cells; dealer.py shows why that is exact. Counts stop at the number of
        sensors, since more can never be used, and so stay small when a 1 m sensor meets a 100 km zone.
        """
        enough = self.classes.sensor_count
        for zone, kind in enumerate(self.classes.zones):
            levels = defaultdict(list)
            for sensor in self.eligible[zone]:
                levels[self.classes.sensors[sensor].level].append(sensor)
            above, free, free_at_start = None, cp_model.LinearExpr.sum([]), 0
            for level, sensors in sorted(levels.items()):
                cut = 0 if above is None else self.classes.cells_in(above, level)
                strips = len(kind.members) * (kind.cells[level] - cut * kind.cells[above or 0])
                cut, strips = min(cut, enough), min(strips, enough)
                taken = cp_model.LinearExpr.sum([self.share[zone, sensor] for sensor in sensors])
                taken_at_start = sum(self.start.get((zone, sensor), 0) for sensor in sensors)
                free_at_start = min(enough, cut * free_at_start + strips - taken_at_start)
                left = self._variable(enough, free_at_start)
                self.model.add(taken + left <= cut * free + strips)
                above, free = level, left

    def zones_served(self, count: int) -> None:
        """A class of zones with n sensors can serve n of its zones, or all if it has fewer."""
        served = []
        for zone, kind in enumerate(self.classes.zones):
            at_start = sum(self.start.get((zone, sensor), 0) for sensor in self.eligible[zone])
            served.append(self._variable(len(kind.members), min(at_start, len(kind.members))))
            self.model.add(
                served[-1] <= cp_model.LinearExpr.sum([self.share[zone, s] for s in self.eligible[zone]])
            )
        self.model.add(cp_model.LinearExpr.sum(served) >= count)

    def most_area_fewest_sensors(self) -> tuple[float, float]:
        """Returns the factor that made the gains whole, and the most that rounding can hide."""
        gains = [self.classes.gain(*pair) for pair in self.share]
        largest = sum(abs(gain) * self._most(*pair) for gain, pair in zip(gains, self.share, strict=True))
        scale = _scale(gains, largest)
        whole = [round(gain * scale) for gain in gains]
        self.model.maximize(cp_model.LinearExpr.weighted_sum(list(self.share.values()), whole))
        error = max((abs(gain - near / scale) for gain, near in zip(gains, whole, strict=True)), default=0)
        return scale, error * self.classes.sensor_count

    def solve(self, deadline: Deadline, seed: int) -> Answer:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = deadline.remaining
        solver.parameters.random_seed = seed
        solver.parameters.num_workers = 1  # several return different optima from run to run
        solver.parameters.linearization_level = 2
        status = search(solver, self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(self.start, math.inf, proved=False)
        shares = {pair: count for pair, share in self.share.items() if (count := solver.value(share))}
        return Answer(
            shares, solver.best_objective_bound / self.scale + self.rounding, status == cp_model.OPTIMAL
        )

    def _most(self, zone: int, sensor: int) -> int:
        zones, sensors = self.classes.zones[zone], self.classes.sensors[sensor]
        return min(len(sensors.members), len(zones.members) * zones.cells[sensors.level])

    def _variable(self, most: int, at_start: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, at_start)
        return variable


def _scale(gains: list[float], largest: float) -> float:
    """The smallest power of ten that makes the gains whole, as it does with weights that people type.

    Failing that, as large a factor as keeps every objective value exact.
    """
    distinct = set(gains)
    for scale in (10**digits for digits in range(9)):
        if largest * scale <= _EXACT and all(
            math.isclose(gain * scale, round(gain * scale), rel_tol=1e-14, abs_tol=1e-9) for gain in distinct
        ):
            return float(scale)
    return 2.0 ** math.floor(math.log2(_EXACT / largest))
