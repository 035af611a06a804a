"""A4 pages that are filled from the top down. Lengths are in points, and all text stays text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D, Transform

from sensordeploy.views import palette
from sensordeploy.views.lettering import text_width, wrapped

_PAPER = np.array([595.28, 841.89])
LEFT = 48.0
WIDTH = float(_PAPER[0]) - 2 * LEFT
_TOP = float(_PAPER[1]) - 52
_BOTTOM = 58.0
_POINTS_AN_INCH = 72
_LEADING = 1.4
"""The distance between lines, in sizes of their letters."""
_BODY_SIZE = 9.0
_TABLE_SIZES = (8.0, 7.5, 7.0, 6.5, 6.0)
"""The sizes of a table's letters. It takes the first at which it fits the page's width."""
_CELL_PADDING = 3.5
_ROW_HEIGHT = 14.5
_ROWS_KEPT_TOGETHER = 15
_STRIPE = "#f1f4f7"
MUTED = "#5b6573"


class ReportPages:
    """The pages so far, and the height on the last one at which the next thing goes."""

    def __init__(self) -> None:
        self.figures: list[Figure] = []
        self.y = _TOP
        self.turn()

    def turn(self) -> None:
        """Begin a new page."""
        self.figures.append(Figure(figsize=tuple(_PAPER / _POINTS_AN_INCH)))
        self.y = _TOP

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self.y - _BOTTOM

    def need(self, height: float) -> None:
        """Turn the page unless so much of it is left."""
        if self.room < height:
            self.turn()

    def write(self, x: float, y: float, text: str, size: float, **style: Any) -> None:
        """Write one line, whose baseline is at `y`."""
        _write(self.figures[-1], x, y, text, size, **style)

    def shade(self, x: float, top: float, width: float, height: float, colour: str) -> None:
        figure = self.figures[-1]
        box = Rectangle((x, top - height), width, height, facecolor=colour, linewidth=0)
        box.set(transform=_in_points(figure), zorder=-1)
        figure.add_artist(box)

    def heading(self, text: str, rows: int = 3) -> None:
        """Begin a section. It goes on a new page if this one would part its first few `rows`."""
        self.need(60 + _ROW_HEIGHT * min(rows, _ROWS_KEPT_TOGETHER))
        if self.y < _TOP:
            self.y -= 14
        self.paragraph(text, 13, bold=True, colour=palette.ACCENT)

    def paragraph(
        self,
        text: str,
        size: float = _BODY_SIZE,
        *,
        bold: bool = False,
        colour: str = palette.INK,
        indent: float = 0,
    ) -> None:
        for line in wrapped(text, WIDTH - indent, size, bold=bold):
            self.need(_LEADING * size)
            self.write(LEFT + indent, self.y - size, line, size, color=colour, weight=_weight(bold))
            self.y -= _LEADING * size
        self.y -= 4

    def bullet(self, text: str) -> None:
        self.need(2 * _LEADING * _BODY_SIZE)
        self.write(LEFT, self.y - _BODY_SIZE, "•", _BODY_SIZE, color=palette.ACCENT)
        self.paragraph(text, indent=11)

    def table(self, columns: dict[str, list[str]], *, has_total: bool = False) -> None:
        """Add a table, whose headings are repeated on each page. Columns without any text are left out.

        A heading that begins with > marks a column of numbers, which is aligned right and never wrapped.
        """
        table = _Table(self, {heading: cells for heading, cells in columns.items() if any(cells)})
        table.draw(has_total=has_total)
        self.y -= 6

    def axes(self, x: float, width: float, height: float) -> Axes:
        """Add axes whose top is at the present height, and move on below them."""
        self.y -= height
        left, bottom = np.array([x, self.y]) / _PAPER
        return self.figures[-1].add_axes((left, bottom, width / _PAPER[0], height / _PAPER[1]))

    def add_footers(self, text: str) -> None:
        """Put the start of the text, and the page's number, at the foot of every page."""
        start = wrapped(text, 0.8 * WIDTH, 7.5)[0]
        for number, figure in enumerate(self.figures, 1):
            _write(figure, LEFT, 32, start, 7.5, color=MUTED)
            _write(
                figure,
                LEFT + WIDTH,
                32,
                f"Page {number} of {len(self.figures)}",
                7.5,
                color=MUTED,
                ha="right",
            )


class _Table:
    """A table that is as wide as the page's text."""

    def __init__(self, pages: ReportPages, columns: dict[str, list[str]]) -> None:
        self._pages = pages
        self._headings = [heading.lstrip(">") for heading in columns]
        self._rows = list(zip(*columns.values(), strict=True))
        self._is_numeric = np.array([heading.startswith(">") for heading in columns])
        at_size_one = np.array(
            [
                max(text_width(text, 1, bold=True) for text in (heading, cells[-1], max(cells, key=_width)))
                for heading, cells in zip(self._headings, columns.values(), strict=True)
            ]
        )
        room = WIDTH - 2 * _CELL_PADDING * len(columns)
        self._size = next(
            (size for size in _TABLE_SIZES if size * at_size_one.sum() <= room), _TABLE_SIZES[-2]
        )
        self._widths = self._fitted(self._size * at_size_one + 0.01, room)

    def draw(self, *, has_total: bool) -> None:
        self._draw_headings()
        for index, row in enumerate(self._rows):
            is_total = has_total and index == len(self._rows) - 1
            cells = self._wrapped(row, bold=is_total)
            if self._pages.room < self._height(cells):
                self._pages.turn()
                self._draw_headings()
            if is_total:
                self._pages.shade(LEFT, self._pages.y, WIDTH, 0.7, palette.INK)
            self._draw_row(cells, _STRIPE if index % 2 and not is_total else None, weight=_weight(is_total))

    def _fitted(self, wanted: Any, room: float) -> Any:
        """Share out the spare room evenly, or else narrow the widest columns of text."""
        widths = wanted.copy()
        while widths.sum() > room:
            can_narrow = ~self._is_numeric & (widths > 5 * self._size)
            widths[np.argmax(widths * can_narrow if can_narrow.any() else widths)] -= 1
        return widths + (room - widths.sum()) / len(widths)

    def _wrapped(self, row: Sequence[str], *, bold: bool) -> list[list[str]]:
        return [
            wrapped(text, width, self._size, bold=bold) for text, width in zip(row, self._widths, strict=True)
        ]

    def _height(self, cells: list[list[str]]) -> float:
        return max(map(len, cells)) * _LEADING * self._size + 3

    def _draw_headings(self) -> None:
        self._draw_row(self._wrapped(self._headings, bold=True), palette.INK, color="white", weight="bold")

    def _draw_row(self, cells: list[list[str]], fill: str | None, **style: Any) -> None:
        pages = self._pages
        height = self._height(cells)
        if fill:
            pages.shade(LEFT, pages.y, WIDTH, height, fill)
        left = LEFT + _CELL_PADDING
        follows_number = False
        for lines, width, is_numeric in zip(cells, self._widths, self._is_numeric, strict=True):
            x = left + width if is_numeric else left + _CELL_PADDING * follows_number
            for number, line in enumerate(lines):
                baseline = pages.y - 2 - self._size * (1 + number * _LEADING)
                pages.write(x, baseline, line, self._size, ha="right" if is_numeric else "left", **style)
            left += width + 2 * _CELL_PADDING
            follows_number = is_numeric
        pages.y -= height


def _width(text: str) -> float:
    return text_width(text, 1)


def _weight(bold: bool) -> str:
    return "bold" if bold else "normal"


def _in_points(figure: Figure) -> Transform:
    return Affine2D().scale(1 / _POINTS_AN_INCH) + figure.dpi_scale_trans


def _write(figure: Figure, x: float, y: float, text: str, size: float, **style: Any) -> None:
    if text:
        style.setdefault("color", palette.INK)
        figure.text(x / _PAPER[0], y / _PAPER[1], text, size=size, parse_math=False, **style)
