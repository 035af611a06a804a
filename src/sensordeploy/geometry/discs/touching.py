"""Which regions hold each disc's centre, and which edges are within its reach."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.discs.regions import Regions, boxes
from sensordeploy.numerics.arrays import Floats, Ints, spans

_MANY_PAIRS = 450_000
"""The number of discs × regions above which discs are first looked up together, by their cell."""
_DISCS_PER_CELL = 16
_PAIRS_AT_ONCE = 200_000
"""The most pairs in one step, which bounds its memory."""


class Touching(NamedTuple):
    """What lies near each disc. Each list of pairs is an array of two rows."""

    near: Ints
    """Pairs of a disc and an edge within its reach."""
    holding: Ints
    """Pairs of a disc and a region that holds its centre, except those in `holding_cell`."""
    cell: Ints
    """The cell of each disc."""
    holding_cell: Ints
    """Pairs of a cell and a region that holds all of its discs, clear of any edge."""


def touching(regions: Regions, centres: Floats, reach: Floats) -> Touching:
    """Find the edges and regions at each disc.

    Where regions lie hundreds deep, discs are grouped in cells, since that makes far fewer pairs.
    """
    if len(reach) * len(regions.shapes) <= _MANY_PAIRS:
        near, holding = _looked_up(regions, centres, reach)
        one_cell = np.zeros(len(reach), np.int64)
        return Touching(near, holding, one_cell, holding_cell=np.zeros((2, 0), np.int64))
    cell = _cells(centres)
    sizes = np.bincount(cell)
    members = cell.argsort(kind="stable")
    middles = np.column_stack([np.bincount(cell, column) / sizes for column in centres.T])
    spread = np.zeros(len(sizes))
    np.maximum.at(spread, cell, np.hypot(*(centres - middles[cell]).T) + reach)
    near, holding = _looked_up(regions, middles, spread)

    def by_disc(pairs: Ints) -> Iterator[Ints]:
        """Turn each pair that begins with a cell into a pair for each of its discs, a batch at a time."""
        first_member = sizes.cumsum() - sizes
        batch_count = 1 + sizes[pairs[0]].sum() // _PAIRS_AT_ONCE
        for cells, others in np.array_split(pairs, batch_count, axis=1):
            discs = members[spans(first_member[cells], sizes[cells])]
            yield np.stack([discs, others.repeat(sizes[cells])])

    count = len(regions.shapes)
    crossed = np.unique(near[0] * count + regions.edge_region[near[1]])
    # Only where a region's edge comes near a cell must its discs be looked at one by one.
    crossed_pairs = np.stack(np.divmod(crossed, count))
    near_discs = [_within_reach(regions, centres, reach, pairs) for pairs in by_disc(near)]
    held_discs = [_held(regions, centres, pairs) for pairs in by_disc(crossed_pairs)]
    is_clear = ~np.isin(holding[0] * count + holding[1], crossed)
    return Touching(
        near=np.concatenate(near_discs, axis=1),
        holding=np.concatenate(held_discs, axis=1),
        cell=cell,
        holding_cell=holding[:, is_clear],
    )


def _cells(centres: Floats) -> Ints:
    """Return each disc's cell. Columns of equally many discs are cut into rows of equally many."""
    side = 1 + int(np.sqrt(len(centres) / _DISCS_PER_CELL))
    column = centres[:, 0].argsort(kind="stable").argsort() * side // len(centres)
    rank = np.lexsort((centres[:, 1], column)).argsort()
    row = (rank - np.searchsorted(np.sort(column), column)) * side // np.bincount(column)[column]
    return np.unique(column * side + row, return_inverse=True)[1]


def _looked_up(regions: Regions, centres: Floats, reach: Floats) -> tuple[Ints, Ints]:
    near = _within_reach(regions, centres, reach, np.stack(regions.edges_near(boxes(centres, reach))))
    return near, _held(regions, centres, regions.tree.query(shapely.points(centres)))


def _held(regions: Regions, centres: Floats, pairs: Ints) -> Ints:
    disc, region = pairs
    return np.asarray(
        pairs[:, shapely.intersects_xy(regions.shapes[region], centres[disc, 0], centres[disc, 1])]
    )


def _within_reach(regions: Regions, centres: Floats, reach: Floats, pairs: Ints) -> Ints:
    disc, edge = pairs
    start_x, start_y = regions.starts[edge, 0], regions.starts[edge, 1]
    east, north = regions.ends[edge, 0] - start_x, regions.ends[edge, 1] - start_y
    x, y = centres[disc, 0] - start_x, centres[disc, 1] - start_y
    along = np.clip((x * east + y * north) / (east * east + north * north), 0, 1)
    squared_distance = (x - along * east) ** 2 + (y - along * north) ** 2
    return np.asarray(pairs[:, squared_distance <= reach[disc] ** 2])
