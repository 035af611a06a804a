"""Tables of zones, sensors or missions, as people save them."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from sensordeploy.files.columns import METRES, TEXT_FIELDS, Column, noun, recognise
from sensordeploy.files.header import read_header, scale
from sensordeploy.files.numerals import Numerals
from sensordeploy.files.sheets import Row, Sheet, Unknown, read_sheet
from sensordeploy.files.spreadsheet import unguarded
from sensordeploy.files.text import read_bytes
from sensordeploy.schema import records
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, quoted

T = TypeVar("T")

_WITH_UNIT = re.compile(r"(.*\d)\s*([a-z]+)")


def read_table(path: Path, kind: type[T], *, crs: str | None = None, encoding: str | None = None) -> list[T]:
    """One instance of `kind` for each row. Coordinates with a unit are converted to that of the `crs`."""
    with located(path):
        data = read_bytes(path)
    return parse_table(data, path, kind, {}, crs=crs, encoding=encoding)


def parse_table(
    data: bytes, path: Path, kind: type[T], defaults: Record, *, crs: str | None, encoding: str | None
) -> list[T]:
    """`defaults` fill the cells that are empty or absent."""
    with located(path):
        sheet = read_sheet(data, partial(_score, kind), noun(kind), encoding)
        if not sheet.rows or not _score(kind, [str(cell) for cell in sheet.rows[0].cells]):
            raise InputError(f"found no header; expected a row such as {','.join(records.field_names(kind))}")
    header = sheet.rows[0]
    with located(f"{path}, row {header.number}"):
        table = _Table(sheet, kind, records.required_fields(kind) - defaults.keys(), crs)
    entries, first_use = [], dict[str, int]()
    for row in table.rows:
        try:
            record = table.record(row)
            if "id" in record and (first := first_use.setdefault(record["id"], row.number)) != row.number:
                raise InputError(
                    f"id {quoted(record['id'])} is also that of row {first}; expected each id once"
                )
            entries.append(records.build(kind, defaults | record))
        except InputError as error:
            raise InputError(f"{path}, row {row.number}: {error}") from None
    return entries


def _score(kind: type, cells: Sequence[str]) -> int:
    return len({column.field for cell in cells if (column := recognise(kind, cell))})


class _Table:
    def __init__(self, sheet: Sheet, kind: type, required: Collection[str], crs: str | None) -> None:
        header = sheet.rows[0].cells
        self._crs = crs
        self._width = max(place for place, cell in enumerate(header) if cell != "") + 1
        self._delimiter = sheet.delimiter
        self._columns: Mapping[int, Column] = read_header(kind, [str(cell) for cell in header], required)
        self._scales = {
            column.field: scale(column.field, column.unit, crs) for column in self._columns.values()
        }
        self.rows = [row for row in sheet.rows[1:] if row.cells != header and not self._is_comment(row)]
        numeric = [place for place, column in self._columns.items() if column.field not in TEXT_FIELDS]
        cells = (row.cells[place] for row in self.rows for place in numeric if place < len(row.cells))
        # Semicolons hint at a decimal comma, but do not prove it.
        usual_mark = None if sheet.delimiter == ";" else "."
        self._numerals = Numerals((cell for cell in cells if isinstance(cell, str)), usual_mark)

    def record(self, row: Row) -> Record:
        self._check_width(row.cells)
        record: Record = {}
        for place, column in self._columns.items():
            cell = row.cells[place] if place < len(row.cells) else ""
            if isinstance(cell, Unknown):
                raise InputError(f"{column.field} is {cell}")
            if cell != "":
                record[column.field] = (
                    _text(cell) if column.field in TEXT_FIELDS else self._number(column, cell)
                )
        return record

    def _number(self, column: Column, cell: Any) -> object:
        factor = self._scales[column.field]
        if not isinstance(cell, str):
            value = cell
        elif (suffixed := _WITH_UNIT.fullmatch(cell[:100])) and suffixed[2] in METRES:
            value, factor = (
                self._numerals.read(column.field, suffixed[1]),
                scale(column.field, suffixed[2], self._crs),
            )
        else:
            value = self._numerals.read(column.field, cell)
        if isinstance(value, str) or not abs(value) < 1e100:
            return cell
        # Rounded, so that 0.032 km is the 32 m that the grid layout looks for.
        value = value if factor == 1 else float(f"{value * factor:.14g}")
        return int(value) if value == int(value) else value

    def _check_width(self, cells: Sequence[object]) -> None:
        """A stray delimiter, or a blank between spaces, would shift values into the wrong columns."""
        long = self._delimiter is not None and any(cells[self._width :])
        if long or (self._delimiter == " " and len(cells) < self._width):
            raise InputError(
                f"found {counted(len(cells), 'cell')} under {counted(self._width, 'heading')}; "
                f'expected "quotes" round a value that holds {quoted(self._delimiter)}'
                + ("" if long else ', and "" for an empty one')
            )

    def _is_comment(self, row: Row) -> bool:
        first = str(row.cells[0])
        return first.startswith("#") and (first == "#" or first.startswith("# ") or not any(row.cells[1:]))


def _text(cell: object) -> str:
    return unguarded(cell) if isinstance(cell, str) else f"{cell:.15g}"
