"""An upper bound on the covered worth: as if discs were paint, and none were spilt."""

import numpy as np
import shapely

from sensordeploy.deployment.cover.task import Task
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.masks import includes


def upper_bound(task: Task, zones: Flags) -> float:
    """The most urgent ground is painted first, within the paint for its needs and the paint in all.

    Those limits nest, so greed is exact. Where zones overlap, one stroke paints several; all such ground is
    added as covered for nothing.
    """
    needs, priority, areas = task.needs[zones], task.priority[zones], task.areas[zones]
    discs, useful, paint = np.pi * task.radii**2, np.zeros(len(task.radii), dtype=bool), {}
    for each in np.unique(needs).tolist():
        able = includes(task.capabilities, each)
        paint[each] = float(discs[able].sum())
        useful |= able
    each_alone = float((priority * np.minimum(areas, [paint[each] for each in needs.tolist()])).sum())

    total, worth = float(discs[useful].sum()), 0.0
    for zone in (-priority).argsort().tolist():
        stroke = min(areas[zone], paint[needs[zone]], total)
        paint[needs[zone]] -= stroke
        total -= stroke
        worth += priority[zone] * stroke
    if worth >= each_alone * (1 - 1e-12):
        return each_alone
    shared = max(0.0, areas.sum() - shapely.area(shapely.disjoint_subset_union_all(task.shapes[zones])))
    return min(each_alone, float(worth + priority.max() * shared))
