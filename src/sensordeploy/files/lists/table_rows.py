"""Telling a table's entries from its comments and totals."""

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
    """The rows of a table, which may have comments and totals among its entries."""

    def __init__(self, source: object, layer: Layer, list_kind: ListKind, header: Header) -> None:
        self._source = source
        self._layer = layer
        self._width = max(index for index, heading in enumerate(layer.headings) if heading) + 1
        self._columns = [*header.values, *header.places]
        self._numeric = [
            column
            for column in self._columns
            if column.field not in list_kind.fields or is_numeric(list_kind.fields[column.field].rule)
        ]
        self._required = [column for column in header.values if column.field in list_kind.required]
        self._label_index = header.names[0].cell_index if header.names else 0

    def keep_entries(self) -> None:
        """Leave only the entries in the layer, each as wide as the header."""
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
        if cells[0] == "#" or any(column.cell_index == 0 for column in self._columns):
            return True
        numbers = [
            str(cells[column.cell_index]) for column in self._numeric if column.cell_index < len(cells)
        ]
        named = all(
            column.cell_index < len(cells) and cells[column.cell_index] != "" for column in self._required
        )
        fits = not any(cells[self._width :])
        return not (named and fits and any(_NUMBER.match(number) for number in numbers))

    def _check_width(self, row: Row) -> None:
        """Refuse a row whose values a stray delimiter or a blank has shifted into the wrong columns."""
        delimiter = self._layer.delimiter
        is_too_long = delimiter is not None and any(row.cells[self._width :])
        if is_too_long or (delimiter == " " and len(row.cells) < self._width):
            raise InputError(
                f"{self._source}, row {row.number}: found {counted(len(row.cells), 'cell')} under "
                f"{counted(self._width, 'heading')}; "
                f'expected "quotes" round a value that holds {quoted(delimiter)}'
                + ("" if is_too_long else ', and "" for an empty one')
            )

    def _without_totals(self) -> Iterator[Row]:
        entries: list[Row] = []
        since_total = 0
        for row in self._layer.rows:
            label = str(row.cells[self._label_index] or row.cells[0])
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
        """Tell a total from an entry that is called Total: it lacks what entries need, or holds sums.

        `above` holds the runs of rows that it might sum: all entries, and those since the last total.
        """
        if any(row.cells[column.cell_index] in ("", label) for column in self._required):
            return True
        given = [column for column in self._columns if row.cells[column.cell_index] not in ("", label)]
        sums = [column for column in given if any(self._is_sum(column, row, rows) for rows in above)]
        return all(column in self._numeric for column in given) and (bool(sums) or not given)

    def _is_sum(self, column: Column, total: Row, rows: Sequence[Row]) -> bool:
        numerals = numerals_of(self._layer, [column])
        cells = [cell for row in (total, *rows) if (cell := row.cells[column.cell_index]) != ""]
        try:
            whole, *parts = (float(numerals.read(column.field, str(cell))) for cell in cells)
        except ValueError:
            return False
        return whole != 0 and math.isclose(whole, sum(parts), rel_tol=1e-3)


def _is_marked(cells: list[Any]) -> bool:
    """Tell whether a row begins as a comment does."""
    first = str(cells[0])
    return first.startswith("#") and (first == "#" or first.startswith("# ") or not any(cells[1:]))
