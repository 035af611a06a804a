"""Measuring a finished plan."""

import numpy as np
import shapely

from sensordeploy.geometry.discs.areas import AreaEvaluator
from sensordeploy.geometry.discs.contacts import Discs
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.geometry.discs.requirements import Requirements
from sensordeploy.numerics.arrays import Floats, Ints, Shapes


def covered_areas(
    shapes: Shapes, requirements: Requirements, centres: Floats, radii: Floats, enabled: Ints
) -> Floats:
    """Measure the square metres of each shape that the discs cover. Equal shapes are measured once."""
    if not len(shapes) or not len(radii):
        return np.zeros(len(shapes))
    keys = np.column_stack([same_shapes(shapes), requirements.kind])
    _, first, region_of_shape = np.unique(keys, return_index=True, return_inverse=True, axis=0)
    redundancy = requirements.counts[first, 0]
    distinct = Requirements(requirements.needs[first], redundancy, combine=requirements.combine)
    regions = Regions(shapes[first], distinct)
    discs, first_sensor, _ = group_by_disc(centres, radii, enabled)
    coverage = AreaEvaluator(regions, discs).coverage(centres[first_sensor])
    return coverage.areas[region_of_shape]


def same_shapes(shapes: Shapes) -> Ints:
    """Return for each shape the index of the first that has the very same vertices."""
    firsts: dict[bytes, int] = {}
    return np.array(
        [firsts.setdefault(wkb, index) for index, wkb in enumerate(shapely.to_wkb(shapes))], np.int64
    )


def group_by_disc(centres: Floats, radii: Floats, enabled: Ints) -> tuple[Discs, Ints, Ints]:
    """Return the distinct discs of these sensors, the first sensor of each, and each sensor's disc."""
    order = np.lexsort((radii, *centres.T))
    table = np.column_stack([centres, radii])[order]
    is_first = np.ones(len(order), dtype=bool)
    is_first[1:] = (table[1:] != table[:-1]).any(axis=1)
    disc = np.empty(len(order), dtype=np.int64)
    disc[order] = is_first.cumsum() - 1
    first_sensor = order[is_first]
    discs = Discs(radii[first_sensor], enabled[order], np.bincount(disc))
    return discs, first_sensor, disc
