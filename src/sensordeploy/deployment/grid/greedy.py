"""A quick valid plan and a quick valid bound, for the search to start from or to fall back on."""

import heapq
from collections import Counter

import numpy as np

from sensordeploy.deployment.grid.classes import Classes, Shares
from sensordeploy.deployment.matching import Suitability, classes
from sensordeploy.numerics.deadline import Deadline


class GreedyAssigner:
    """Zones by falling priority, each taking the most valuable sensors that still fit.

    `reserved` gives each zone that can be served a sensor. Those are held back until their zone's turn, so
    none of these zones goes without.
    """

    def __init__(self, problem: Classes, reserved: Shares) -> None:
        self.problem = problem
        self.reserved = reserved
        self.free = [len(each.members) for each in problem.sensors]
        for (_, sensor), count in reserved.items():
            self.free[sensor] -= count
        # Sensors that differ only in value share a heap, with the most valuable on top.
        heaps = classes((each.capabilities, each.level) for each in problem.sensors)
        self.suitability = Suitability([capabilities for capabilities, _ in heaps])
        self.heaps = [[sensor for sensor in heap if self.free[sensor]] for heap in heaps.values()]
        self.heap_of = {s: self.heaps[place] for place, heap in enumerate(heaps.values()) for s in heap}

    def shares(self, deadline: Deadline) -> Shares:
        """Zones whose turn comes after the deadline get only their reserved sensors."""
        held: list[dict[int, int]] = [{} for _ in self.problem.zones]
        for (zone, sensor), count in self.reserved.items():
            held[zone][sensor] = count
        shares = {}
        for zone in sorted(range(len(held)), key=lambda each: -self.problem.zones[each].priority):
            taken = held[zone] if deadline.passed else self._fill(zone, held[zone])
            shares.update({(zone, sensor): count for sensor, count in taken.items()})
        return shares

    def _fill(self, zone: int, held: dict[int, int]) -> dict[int, int]:
        """Large squares can leave too few sensors to go round; then the reserved ones go in first."""
        self._put_back(held)
        taken = self._take(zone, {})
        if sum(taken.values()) >= sum(held.values()):
            return taken
        self._put_back(taken)
        return self._take(zone, held)

    def _take(self, zone: int, first: dict[int, int]) -> dict[int, int]:
        problem, kind = self.problem, self.problem.zones[zone]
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
        heaps = [self.heaps[each] for each in self.suitability.having(kind.needs)]
        while heaps := [heap for heap in heaps if heap]:
            heap = min(heaps, key=lambda each: each[0])
            if not self.free[heap[0]]:
                heapq.heappop(heap)
            elif not take(heap[0], self.free[heap[0]]):
                heaps = [each for each in heaps if each is not heap]
        return +taken

    def _put_back(self, sensors: dict[int, int]) -> None:
        for sensor, count in sensors.items():
            self.free[sensor] += count
            heapq.heappush(self.heap_of[sensor], sensor)


def pairing_bound(problem: Classes, zones_served: int) -> float:
    """Forget shapes and capabilities: pair the most valuable sensor area with the most urgent ground.

    By the rearrangement inequality no plan has more weighted area, and each is charged once per zone served.
    """
    if not problem.sensors:
        return 0.0
    zones = sorted(problem.zones, key=lambda each: -each.priority)
    ground = np.cumsum([len(each.members) * each.cells[-1] * problem.sides[-1] ** 2 for each in zones])
    squares = np.cumsum([len(each.members) * problem.sides[each.level] ** 2 for each in problem.sensors])
    ends = np.union1d(ground, squares)
    ends = ends[ends <= min(ground[-1], squares[-1])]
    priority = np.array([each.priority for each in zones])[np.searchsorted(ground, ends)]
    value = np.array([each.value for each in problem.sensors])[np.searchsorted(squares, ends)]
    return float(np.diff(ends, prepend=0) @ (priority * value)) - problem.charge * zones_served
