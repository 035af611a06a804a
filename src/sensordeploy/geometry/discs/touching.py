"""Which regions hold each disc's centre, and which edges are within its reach."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.discs.regions import Regions, boxes
from sensordeploy.numerics.arrays import Floats, Ints, span_starts, spans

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
    return _touching_by_cell(regions, centres, reach)


def _touching_by_cell(regions: Regions, centres: Floats, reach: Floats) -> Touching:
    """Look up one circle round the discs of each cell, and single discs only where an edge comes near."""
    cell = _cells(centres)
    sizes = np.bincount(cell)
    members = cell.argsort(kind="stable")
    middles = np.column_stack([np.bincount(cell, column) / sizes for column in centres.T])
    from_middle = np.hypot(*(centres - middles[cell]).T)
    cell_reach = np.zeros(len(sizes))
    np.maximum.at(cell_reach, cell, from_middle + reach)
    near, holding = _looked_up(regions, middles, cell_reach)

    def by_disc(pairs: Ints) -> Iterator[Ints]:
        """Turn each pair that begins with a cell into a pair for each of its discs, a batch at a time."""
        first_member = span_starts(sizes)
        batch_count = 1 + sizes[pairs[0]].sum() // _PAIRS_AT_ONCE
        for cells, others in np.array_split(pairs, batch_count, axis=1):
            discs = members[spans(first_member[cells], sizes[cells])]
            yield np.stack([discs, others.repeat(sizes[cells])])

    near_cell, near_edge = near
    crossed = np.unique(regions.pair_keys(near_cell, regions.edge_region[near_edge]))
    crossed_pairs = np.stack(regions.pairs_of(crossed))
    near_discs = [_within_reach(regions, centres, reach, pairs) for pairs in by_disc(near)]
    held_discs = [_held(regions, centres, pairs) for pairs in by_disc(crossed_pairs)]
    is_clear = ~np.isin(regions.pair_keys(*holding), crossed)
    return Touching(
        near=np.concatenate(near_discs, axis=1),
        holding=np.concatenate(held_discs, axis=1),
        cell=cell,
        holding_cell=holding[:, is_clear],
    )


def _cells(centres: Floats) -> Ints:
    """Return each disc's cell. Columns of equally many discs are cut into rows of equally many."""
    count = len(centres)
    side = 1 + int(np.sqrt(count / _DISCS_PER_CELL))
    x, y = centres.T
    rank_by_x = x.argsort(kind="stable").argsort()
    column = rank_by_x * side // count
    column_sizes = np.bincount(column)
    rank_by_column = np.lexsort((y, column)).argsort()
    rank_in_column = rank_by_column - span_starts(column_sizes)[column]
    row = rank_in_column * side // column_sizes[column]
    _, cell = np.unique(column * side + row, return_inverse=True)
    return cell


def _looked_up(regions: Regions, centres: Floats, reach: Floats) -> tuple[Ints, Ints]:
    """Pair the discs with the edges in reach, and with the regions that hold their centres."""
    maybe_near = np.stack(regions.edges_near(boxes(centres, reach)))
    near = _within_reach(regions, centres, reach, maybe_near)
    maybe_holding = regions.tree.query(shapely.points(centres))
    return near, _held(regions, centres, maybe_holding)


def _held(regions: Regions, centres: Floats, pairs: Ints) -> Ints:
    """Keep the pairs of a disc and a region that holds its centre."""
    disc, region = pairs
    x, y = centres[disc].T
    is_held = shapely.intersects_xy(regions.shapes[region], x, y)
    return np.asarray(pairs[:, is_held])


def _within_reach(regions: Regions, centres: Floats, reach: Floats, pairs: Ints) -> Ints:
    """Keep the pairs of a disc and an edge whose nearest point is within its reach."""
    disc, edge = pairs
    start_x = regions.starts[edge, 0]
    start_y = regions.starts[edge, 1]
    east = regions.ends[edge, 0] - start_x
    north = regions.ends[edge, 1] - start_y
    x = centres[disc, 0] - start_x
    y = centres[disc, 1] - start_y
    squared_length = east * east + north * north
    nearest_share = np.clip((x * east + y * north) / squared_length, 0, 1)
    gap_x = x - nearest_share * east
    gap_y = y - nearest_share * north
    is_near = gap_x**2 + gap_y**2 <= reach[disc] ** 2
    return np.asarray(pairs[:, is_near])
