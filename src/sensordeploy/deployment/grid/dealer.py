"""From shares of classes to the sensors of each zone.

A class' sensors are dealt largest first, each to its emptiest zone. When a square of side s comes up, every
zone's load is a whole number of such cells and the zones together have one to spare, so the emptiest has.
Empty zones are the emptiest, so none stays empty while another gets a second sensor.
"""

import heapq
from collections import defaultdict
from itertools import islice

from sensordeploy.deployment.grid.classes import Classes, Shares


def deal(classes: Classes, shares: Shares) -> dict[int, list[tuple[int, float]]]:
    """For each zone, its sensors and their sides, largest first."""
    unplaced = [iter(each.members) for each in classes.sensors]
    loads = [[(0, zone) for zone in each.members] for each in classes.zones]
    dealt = defaultdict(list)
    for zone_class, sensor_class in sorted(shares, key=lambda pair: (classes.sensors[pair[1]].level, pair)):
        level = classes.sensors[sensor_class].level
        size, heap = classes.cells_in(level, -1), loads[zone_class]
        for sensor in islice(unplaced[sensor_class], shares[zone_class, sensor_class]):
            load, zone = heap[0]
            heapq.heapreplace(heap, (load + size, zone))
            dealt[zone].append((sensor, classes.sides[level]))
    return dealt
