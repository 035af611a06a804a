"""A quick valid plan and a quick valid bound, for the search to start from or to fall back on."""

import heapq
from collections import Counter

import numpy as np

from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.matching import Suitability, classes
from sensordeploy.numerics.deadline import Deadline


class GreedyAssigner:
    """Fills the zones in order of priority, each with the most valuable sensors that still fit.

    `reserved` gives a sensor to each zone that can be served. Those sensors are held back until their zone's
    turn, so that none of these zones goes without.
    """

    def __init__(self, problem: Classes, reserved: Shares) -> None:
        self.problem = problem
        self.reserved = reserved
        self.free = problem.spare(reserved)
        # Sensors that differ only in value share a heap, with the most valuable on top.
        types = classes((kind.capabilities, kind.level) for kind in problem.sensors)
        self.suitability = Suitability([capabilities for capabilities, _ in types])
        self.heaps: list[list[int]] = []
        self.heap_of: dict[int, list[int]] = {}
        for sensors in types.values():
            heap = [sensor for sensor in sensors if self.free[sensor]]
            self.heaps.append(heap)
            self.heap_of.update(dict.fromkeys(sensors, heap))

    def shares(self, deadline: Deadline) -> Shares:
        """Make the plan. Zones whose turn comes after the deadline get only their reserved sensors."""
        held: list[dict[int, int]] = [{} for _ in self.problem.zones]
        for (zone, sensor), count in self.reserved.items():
            held[zone][sensor] = count
        shares = {}
        for zone in self.problem.by_priority:
            taken = held[zone] if deadline.passed else self._fill(zone, held[zone])
            for sensor, count in taken.items():
                shares[zone, sensor] = count
        return shares

    def _fill(self, zone: int, held: dict[int, int]) -> dict[int, int]:
        """Fill a class of zones, and return how many sensors of each class it takes.

        Large squares can leave too few sensors to go round. The reserved ones, `held`, then go in first.
        """
        self._put_back(held)
        taken = self._take(zone, {})
        if sum(taken.values()) >= sum(held.values()):
            return taken
        self._put_back(taken)
        return self._take(zone, held)

    def _take(self, zone: int, first: dict[int, int]) -> dict[int, int]:
        """Take the sensors `first`, and then the most valuable free ones for as long as any fits."""
        problem = self.problem
        kind = problem.zones[zone]
        room = [len(kind.members) * cells for cells in kind.cells]
        taken: Counter[int] = Counter()

        def take(sensor: int, most: int) -> int:
            """Take up to `most` of a class. A square uses up cells of its own level and every finer one."""
            level = problem.sensors[sensor].level
            sizes = {finer: problem.cells_in(level, finer) for finer in range(level, len(room))}
            fitting = min(room[finer] // size for finer, size in sizes.items())
            count = min(most, fitting)
            for finer, size in sizes.items():
                room[finer] -= count * size
            self.free[sensor] -= count
            taken[sensor] += count
            return count

        for sensor, count in first.items():
            take(sensor, count)
        heaps = [self.heaps[index] for index in self.suitability.having(kind.needs)]
        while heaps := [heap for heap in heaps if heap]:
            heap = min(heaps, key=lambda heap: heap[0])
            best = heap[0]
            if not self.free[best]:
                heapq.heappop(heap)
            elif not take(best, self.free[best]):  # the rest of its heap is as large, and fits no better
                heaps = [other for other in heaps if other is not heap]
        return {sensor: count for sensor, count in taken.items() if count > 0}

    def _put_back(self, sensors: dict[int, int]) -> None:
        for sensor, count in sensors.items():
            self.free[sensor] += count
            heapq.heappush(self.heap_of[sensor], sensor)


def pairing_bound(problem: Classes, zones_served: int) -> float:
    """Bound the objective by pairing the most valuable sensors' area with the most urgent zones' area.

    Shapes and capabilities are ignored. By the rearrangement inequality no plan has more weighted area, and
    every plan is charged at least once for each zone served.
    """
    if not problem.sensors:
        return 0.0
    zones = [problem.zones[zone] for zone in problem.by_priority]
    sensors = problem.sensors
    square_areas = [side**2 for side in problem.sides]
    smallest_square = square_areas[-1]
    zone_areas = [len(kind.members) * kind.cells[-1] * smallest_square for kind in zones]
    sensor_areas = [len(kind.members) * square_areas[kind.level] for kind in sensors]

    # Both kinds of area are laid along one line. Between two ends, priority and value are constant.
    zone_ends = np.cumsum(zone_areas)
    sensor_ends = np.cumsum(sensor_areas)
    paired_area = min(zone_ends[-1], sensor_ends[-1])
    ends = np.union1d(zone_ends, sensor_ends)
    ends = ends[ends <= paired_area]

    priorities = np.array([kind.priority for kind in zones])
    values = np.array([kind.value for kind in sensors])
    priority = priorities[np.searchsorted(zone_ends, ends)]
    value = values[np.searchsorted(sensor_ends, ends)]
    weighted_area = float(np.diff(ends, prepend=0) @ (priority * value))
    return weighted_area - problem.charge * zones_served
