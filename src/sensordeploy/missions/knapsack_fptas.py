"""Ibarra and Kim's approximation scheme for the 0/1 knapsack, with the thesis' three savings."""

import numpy as np

from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.errors import InputError

_MOST_COLUMNS = 2**24
_MOST_POINTERS = 2**32  # bits


def knapsack(profit: Floats, weight: Floats, capacity: float, epsilon: float, deadline: Deadline) -> Ints:
    """Find items that fit, and earn at least optimum / (1 + epsilon). Raise TimeoutError at the deadline.

    Large items go through a table over scaled profits; small ones then fill what is left, by falling
    profit per weight. With `lower` ≤ optimum, each of the two loses at most `allowance`: scaling loses under
    one unit for each large item of the optimum, and filling loses less than one small item. Together that
    is at most optimum × ε / (1 + ε).
    """
    # First saving: items that earn nothing or cannot fit are dropped.
    items = np.flatnonzero((profit > 0) & (weight <= capacity))
    if weight[items].sum() <= capacity:
        return items
    items = items[np.argsort(weight[items] / profit[items], kind="stable")]
    profit, weight = profit[items], weight[items]

    fitting = int(np.searchsorted(weight.cumsum(), capacity, side="right"))
    lower, upper = max(profit[:fitting].sum(), profit.max()), profit[: fitting + 1].sum()
    allowance = lower * epsilon / (1 + epsilon) / 2
    large, small = np.flatnonzero(profit > allowance), np.flatnonzero(profit <= allowance)
    if not len(large):
        return items[:fitting]

    most_large = np.searchsorted(np.sort(weight[large]).cumsum(), capacity, side="right")
    unit = allowance / min(most_large, upper / allowance)
    if unit < 1 and np.all(profit % 1 == 0):
        unit = 1.0  # whole profits lose nothing to a unit of 1
    scaled = (profit[large] / unit).astype(np.int64)
    columns = int(upper / unit) + 2
    if columns > _MOST_COLUMNS or columns * len(large) > _MOST_POINTERS:
        raise InputError(
            f"epsilon {epsilon:g} needs a knapsack table of {len(large):,} × {columns:,} cells; the limit is "
            f"{_MOST_COLUMNS:,} columns and {_MOST_POINTERS:,} cells, so choose a larger epsilon"
        )

    # Second saving: the best value is found without pointers, and their table then ends at that value.
    least_weight = _least_weights(scaled, weight[large], columns, deadline)
    values = np.flatnonzero(least_weight <= capacity)
    fill = np.searchsorted(weight[small].cumsum(), capacity - least_weight[values], side="right")
    best = np.argmax(values * unit + np.append(0, profit[small].cumsum())[fill])
    taken = _items_worth(int(values[best]), scaled, weight[large], deadline)
    return items[np.append(large[taken], small[: fill[best]])]


def _least_weights(
    scaled: Ints, weight: Floats, columns: int, deadline: Deadline, pointers: list[bytes] | None = None
) -> Floats:
    """Find the least weight that earns exactly 0, 1, 2, … units.

    Bit v of an item's pointers says that the item is the lightest way on from v units.
    """
    # Third saving: only two rows of values exist, the last item's and the one that this item would make.
    row = np.full(columns, np.inf)
    row[0] = 0
    for units, heft in zip(scaled.tolist(), weight.tolist(), strict=True):
        if deadline.passed:
            raise TimeoutError
        without = row[units:]
        with_item = row[: len(without)] + heft
        if pointers is not None:
            pointers.append(np.packbits(with_item < without, bitorder="little").tobytes())
        np.minimum(without, with_item, out=without)
    return row


def _items_worth(value: int, scaled: Ints, weight: Floats, deadline: Deadline) -> Ints:
    """Find the lightest items that earn exactly `value` units."""
    pointers: list[bytes] = []
    _least_weights(scaled, weight, value + 1, deadline, pointers)
    taken = []
    for item, units in reversed(list(enumerate(scaled.tolist()))):
        rest = value - units
        if rest >= 0 and pointers[item][rest // 8] >> rest % 8 & 1:
            taken.append(item)
            value = rest
    return np.array(taken, dtype=np.int64)
