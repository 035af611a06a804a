"""Which of a table's rows are entries, and not comments or totals."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from sensordeploy.files.formats.layer import Layer, Row
from sensordeploy.files.lists.cells import is_numeric, numerals_of
from sensordeploy.files.lists.columns import Column
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.list_kinds import ListKind
from sensordeploy.files.warning import warn
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted, listed, quoted

_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|somme|totale|totaal|suma|σ)\W*", re.IGNORECASE
)
_NUMBER = re.compile(r"[+-]?[.,]?\d")


class TableRows:
    """A table may have notes and sums among its entries."""

    def __init__(self, source: object, layer: Layer, listing: ListKind, header: Header) -> None:
        self._source = source
        self._layer = layer
        self._width = max(place for place, heading in enumerate(layer.headings) if heading) + 1
        self._columns = [*header.values, *header.places]
        self._numeric = [
            column
            for column in self._columns
            if column.field not in listing.fields or is_numeric(listing.fields[column.field].rule)
        ]
        self._required = [column for column in header.values if column.field in listing.required]
        self._label = header.names[0].place if header.names else 0

    def keep_entries(self) -> None:
        """Leaves the layer with its entries only, each as wide as the header."""
        layer = self._layer
        layer.rows = [row for row in layer.rows if not self._is_comment(row.cells)]
        if marked := [str(row.number) for row in layer.rows if _is_marked(row.cells)]:
            warn(self._source, f'row {listed(marked)} begins with "#" but is filled in, so it is no comment')
        for row in layer.rows:
            self._check_width(row)
            row.cells.extend([""] * (len(layer.headings) - len(row.cells)))
        layer.rows = list(self._without_totals())

    def _is_comment(self, cells: list[Any]) -> bool:
        if not _is_marked(cells):
            return False
        if cells[0] == "#" or any(column.place == 0 for column in self._columns):
            return True
        numbers = [str(cells[column.place]) for column in self._numeric if column.place < len(cells)]
        named = all(column.place < len(cells) and cells[column.place] != "" for column in self._required)
        fits = not any(cells[self._width :])
        return not (named and fits and any(_NUMBER.match(number) for number in numbers))

    def _check_width(self, row: Row) -> None:
        """A stray delimiter, or a blank between spaces, would shift values into the wrong columns."""
        delimiter = self._layer.delimiter
        long = delimiter is not None and any(row.cells[self._width :])
        if long or (delimiter == " " and len(row.cells) < self._width):
            raise InputError(
                f"{self._source}, row {row.number}: found {counted(len(row.cells), 'cell')} under "
                f"{counted(self._width, 'heading')}; "
                f'expected "quotes" round a value that holds {quoted(delimiter)}'
                + ("" if long else ', and "" for an empty one')
            )

    def _without_totals(self) -> Iterator[Row]:
        entries: list[Row] = []
        since_total = 0
        for row in self._layer.rows:
            label = str(row.cells[self._label] or row.cells[0])
            if (
                entries
                and _TOTAL.fullmatch(label)
                and self._is_total(row, label, entries, entries[since_total:])
            ):
                warn(
                    f"{self._source}, row {row.number}", f"{quoted(label)} is taken for a total, and left out"
                )
                since_total = len(entries)
            else:
                entries.append(row)
                yield row

    def _is_total(self, row: Row, label: str, *above: Sequence[Row]) -> bool:
        """Something may well be called Total. A total lacks what entries need, or holds sums."""
        if any(row.cells[column.place] in ("", label) for column in self._required):
            return True
        given = [column for column in self._columns if row.cells[column.place] not in ("", label)]
        sums = [column for column in given if any(self._is_sum(column, row, rows) for rows in above)]
        return all(column in self._numeric for column in given) and (bool(sums) or not given)

    def _is_sum(self, column: Column, total: Row, rows: Sequence[Row]) -> bool:
        numerals = numerals_of(self._layer, [column])
        cells = [cell for row in (total, *rows) if (cell := row.cells[column.place]) != ""]
        try:
            whole, *parts = (float(numerals.read(column.field, str(cell))) for cell in cells)
        except ValueError:
            return False
        return whole != 0 and math.isclose(whole, sum(parts), rel_tol=1e-3)


def _is_marked(cells: list[Any]) -> bool:
    first = str(cells[0])
    return first.startswith("#") and (first == "#" or first.startswith("# ") or not any(cells[1:]))
