"""Where in its zone each square goes.

The zone is cut into subzones the size of the largest squares, each of which takes one; what stays free is cut
again for the next size. At one level all squares and subzones are alike, so taking any free one is exact.
Free ground is kept as a few rectangles and never listed cell by cell.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sensordeploy.deployment.grid.classes import cells_along


class _Block(NamedTuple):
    """Free ground, measured right and down from the zone's top left corner.

    `left` and `top` are multiples of every side still to come, so no cell is lost between blocks.
    """

    left: float
    top: float
    right: float
    bottom: float


def place(sides: Sequence[float], width: float, height: float) -> list[tuple[float, float]]:
    """Lay out squares that are known to fit, given largest first.

    Return their centres, measured right and down from the zone's top left corner.
    """
    free = [_Block(0, 0, width, height)]
    centres: list[tuple[float, float]] = []
    for side, alike in groupby(sides):
        wanted = len(list(alike))
        blocks = free
        free = []
        for block in blocks:
            columns = cells_along(block.right - block.left, side)
            rows = cells_along(block.bottom - block.top, side)
            count = min(wanted, columns * rows)
            for cell in range(count):
                row, column = divmod(cell, columns)
                right = block.left + (column + 0.5) * side
                down = block.top + (row + 0.5) * side
                centres.append((right, down))
            free += _rest(block, side, columns, count) if count else [block]
            wanted -= count
        assert not wanted, "the assigner gave a zone more than fits"
    return centres


def _rest(block: _Block, side: float, columns: int, count: int) -> Iterator[_Block]:
    """Yield what `count` squares leave of a block: beside the full rows, beside the last row, and below."""
    rows, extra = divmod(count, columns)
    top = block.top + rows * side
    bottom = top + side if extra else top
    beside_full_rows = _Block(block.left + columns * side, block.top, block.right, top)
    beside_last_row = _Block(block.left + extra * side, top, block.right, bottom)
    below = _Block(block.left, bottom, block.right, block.bottom)
    parts = beside_full_rows, beside_last_row, below
    return (part for part in parts if part.right > part.left and part.bottom > part.top)
