"""Dealing out the shares of classes, so that each single zone gets its sensors.

The sensors of a class of zones are dealt largest first, each to the emptiest zone. That always fits: when a
square of side s comes up, every zone's load is a whole number of such cells and the zones together have one
to spare, so the emptiest has. Empty zones are the emptiest, so none stays empty while another gets a second
sensor.
"""

import heapq
from collections import defaultdict
from itertools import islice

from sensordeploy.deployment.grid.classes import Classes, Shares


def deal(classes: Classes, shares: Shares) -> dict[int, list[tuple[int, float]]]:
    """Return each zone's sensors with the sides of their squares, largest first."""
    unplaced = [iter(kind.members) for kind in classes.sensors]
    loads = [[(0, zone) for zone in kind.members] for kind in classes.zones]
    largest_first = sorted(
        (classes.sensors[sensor_class].level, zone_class, sensor_class) for zone_class, sensor_class in shares
    )
    dealt = defaultdict(list)
    for level, zone_class, sensor_class in largest_first:
        size = classes.cells_in(level, -1)  # in cells of the smallest side
        heap = loads[zone_class]
        count = shares[zone_class, sensor_class]
        for sensor in islice(unplaced[sensor_class], count):
            load, zone = heap[0]
            heapq.heapreplace(heap, (load + size, zone))
            dealt[zone].append((sensor, classes.sides[level]))
    return dealt
