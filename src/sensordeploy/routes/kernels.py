"""Kernels: walking straight steps over a raster of heights, and Dijkstra's algorithm.

SciPy has the latter too, but it keeps the interpreter's lock, so it would use one core, and it cannot stop
once the wanted nodes are settled.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sensordeploy.geometry.visibility.bit_sets import Singles
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import kernel

Nodes = NDArray[np.int32]

TOP_SPEED = 6 / 3.6
"""Tobler's speed on a path, in metres a second, which is reached on a slight descent."""
SLOWING = 3.5
EASIEST_GRADIENT = -0.05
_STEEPEST_GRADIENT = 5.0
"""Steeper ground counts as this steep, which keeps the times finite. It takes 8,000 hours a kilometre."""

THERE, BACK, ASCENT, IS_STEEP = range(4)
"""The columns that `walk_steps` fills."""


@kernel
def walk_steps(
    heights: Singles, is_steep: Flags, steps: Floats, samples_per_cell: float, out: Floats
) -> None:
    """Find each step's seconds there and back at a path's pace, its ascent, and whether it is too steep.

    A row of `steps` holds the column and row of the start, those of the end, and the length in metres.
    `is_steep` has a flag for each patch between four cell centres.
    """
    last_row, last_column = heights.shape[0] - 1, heights.shape[1] - 1
    for step in range(len(steps)):
        across = steps[step, 2] - steps[step, 0]
        down = steps[step, 3] - steps[step, 1]
        pieces = max(1, math.ceil(math.hypot(across, down) * samples_per_cell))
        run = max(steps[step, 4] / pieces, 1e-9)
        there = back = ascent = before = 0.0
        meets_steep = False
        for piece in range(pieces + 1):
            x = min(max(steps[step, 0] + across * piece / pieces, 0.0), last_column)
            y = min(max(steps[step, 1] + down * piece / pieces, 0.0), last_row)
            column, row = min(int(x), last_column - 1), min(int(y), last_row - 1)
            east, south = x - column, y - row
            upper = heights[row, column] * (1 - east) + heights[row, column + 1] * east
            lower = heights[row + 1, column] * (1 - east) + heights[row + 1, column + 1] * east
            height = upper + south * (lower - upper)
            meets_steep |= is_steep[row, column]
            if piece:
                gradient = min(max((height - before) / run, -_STEEPEST_GRADIENT), _STEEPEST_GRADIENT)
                there += math.exp(SLOWING * abs(gradient - EASIEST_GRADIENT))
                back += math.exp(SLOWING * abs(-gradient - EASIEST_GRADIENT))
                ascent += max(height - before, 0.0)
            before = height
        out[step, THERE] = there * run / TOP_SPEED
        out[step, BACK] = back * run / TOP_SPEED
        out[step, ASCENT] = ascent
        out[step, IS_STEEP] = meets_steep


@kernel
def dijkstra(
    first_edge: Nodes, heads: Nodes, costs: Singles, source: int, wanted: Ints, least: Floats, previous: Nodes
) -> None:
    """Fill in each node's `least` cost from the source and its `previous` node, until `wanted` are settled.

    The graph is in compressed rows. `least` must come infinite. The heap holds each node once.
    """
    is_wanted = np.zeros(len(least), np.bool_)
    waiting = 0
    for node in wanted:
        waiting += not is_wanted[node]
        is_wanted[node] = True
    heap = np.zeros(len(least), np.int32)
    slot = np.zeros(len(least), np.int32)
    heap[0], size = source, 1
    least[source] = 0.0

    while size and waiting:
        node = heap[0]
        waiting -= is_wanted[node]
        size -= 1
        sinking, hole = heap[size], 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += child + 1 < size and least[heap[child + 1]] < least[heap[child]]
            if least[heap[child]] >= least[sinking]:
                break
            heap[hole] = heap[child]
            slot[heap[hole]] = hole
            hole = child
        heap[hole], slot[sinking] = sinking, hole

        for edge in range(first_edge[node], first_edge[node + 1]):
            head, cost = heads[edge], least[node] + costs[edge]
            if cost >= least[head]:
                continue
            if least[head] == np.inf:
                slot[head] = size
                size += 1
            least[head], previous[head] = cost, node
            hole = slot[head]
            while hole and least[heap[(hole - 1) // 2]] > cost:
                heap[hole] = heap[(hole - 1) // 2]
                slot[heap[hole]] = hole
                hole = (hole - 1) // 2
            heap[hole], slot[head] = head, hole
