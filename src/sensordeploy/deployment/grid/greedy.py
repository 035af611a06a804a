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
        heaps = classes((kind.capabilities, kind.level) for kind in problem.sensors)
        self.suitability = Suitability([capabilities for capabilities, _ in heaps])
        self.heaps = [[sensor for sensor in heap if self.free[sensor]] for heap in heaps.values()]
        self.heap_of = {
            sensor: self.heaps[index] for index, heap in enumerate(heaps.values()) for sensor in heap
        }

    def shares(self, deadline: Deadline) -> Shares:
        """Make the plan. Zones whose turn comes after the deadline get only their reserved sensors."""
        held: list[dict[int, int]] = [{} for _ in self.problem.zones]
        for (zone, sensor), count in self.reserved.items():
            held[zone][sensor] = count
        shares = {}
        for zone in sorted(range(len(held)), key=lambda zone: -self.problem.zones[zone].priority):
            taken = held[zone] if deadline.passed else self._fill(zone, held[zone])
            shares.update({(zone, sensor): count for sensor, count in taken.items()})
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
            level = problem.sensors[sensor].level
            sizes = {finer: problem.cells_in(level, finer) for finer in range(level, len(room))}
            count = min(most, *(room[finer] // size for finer, size in sizes.items()))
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
            if not self.free[heap[0]]:
                heapq.heappop(heap)
            elif not take(heap[0], self.free[heap[0]]):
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
    zones = sorted(problem.zones, key=lambda kind: -kind.priority)
    room = np.cumsum([len(kind.members) * kind.cells[-1] * problem.sides[-1] ** 2 for kind in zones])
    squares = np.cumsum([len(kind.members) * problem.sides[kind.level] ** 2 for kind in problem.sensors])
    # Both kinds of area are laid along one line. Between two ends, priority and value are constant.
    ends = np.union1d(room, squares)
    ends = ends[ends <= min(room[-1], squares[-1])]
    priority = np.array([kind.priority for kind in zones])[np.searchsorted(room, ends)]
    value = np.array([kind.value for kind in problem.sensors])[np.searchsorted(squares, ends)]
    return float(np.diff(ends, prepend=0) @ (priority * value)) - problem.charge * zones_served
