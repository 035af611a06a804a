"""A delimited text file or a workbook as a Layer."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from sensordeploy.files.formats.layer import Layer, Percentage, Row, Score, Unknown, Wanted
from sensordeploy.files.text import decode
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, printable, quoted

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 50
_MOST_ROWS = limits.SENSORS + _HEADER_WITHIN
_MOST_CELLS = 20_000_000
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+(?:\s+[(\[][^\s()\[\]]*[)\]](?!\S))?)')


class _Line(NamedTuple):
    number: int
    cells: list[Any]
    """Trimmed text, and in a workbook also numbers."""


class _HeaderRow(NamedTuple):
    """The row that looks most like a header."""

    score: int
    number: int


def read_delimited(data: bytes, wanted: Wanted) -> Layer:
    """Read a table whose cells are split by commas, semicolons, tabs, bars or spaces."""
    text = decode(data, wanted.encoding)
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    delimiters = declared[1] if declared and declared[1] in _DELIMITERS else _DELIMITERS
    opening = text[: 2**16]
    headers = {mark: _header(_split(opening, mark, strict=False), wanted.score) for mark in delimiters}
    delimiter = _best_delimiter(headers)
    lines = _split(text, delimiter, strict=True)
    return _layer(_filled(lines, headers[delimiter].number), delimiter)


def read_workbook(data: bytes, wanted: Wanted) -> Layer:
    """Read the worksheet that was asked for, else the one named after the list, else the best fit."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            sheets = _worksheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML layers raise
        raise InputError(f"not a readable .xlsx workbook: {printable(str(error)[:100])}") from None
    headers = {name: _header(rows, wanted.score) for name, rows in sheets.items()}
    best = max((header.score for header in headers.values()), default=0)
    names = [name for name in sheets if headers[name].score and wanted.is_title(name)]
    names = names or [name for name in sheets if headers[name].score == best]
    if wanted.layer is not None:
        names = [list(sheets)[wanted.layer_index(list(sheets))]]
    if best and len(names) > 1:
        raise InputError(
            f"worksheets {listed([quoted(name) for name in names])} all fit; "
            f'name one of them "{wanted.title}s", or pick one as in FILE#{printable(names[0])}'
        )
    if not names:
        return _layer([], None)
    chosen = names[0]
    return _layer(_filled(sheets[chosen], headers[chosen].number), None)


def _best_delimiter(headers: dict[str, _HeaderRow]) -> str:
    """Choose the delimiter that makes the best header.

    Spaces also part the words of headings such as GPS Latitude, so they yield to any other delimiter that
    makes a header of the same row.
    """
    best = max(headers, key=lambda mark: headers[mark].score)
    if best != " ":
        return best
    row = headers[" "].number
    rivals = [
        mark for mark, header in headers.items() if mark != " " and header.score > 1 and header.number == row
    ]
    return max(rivals, key=lambda mark: headers[mark].score, default=" ")


def _layer(lines: list[_Line], delimiter: str | None) -> Layer:
    """Make a layer whose header is the first line. A row that repeats the header is left out."""
    number, header = lines[0] if lines else (0, [])
    rows = [Row(line.number, line.cells) for line in lines[1:] if line.cells != header]
    return Layer([str(cell) for cell in header], rows, header_row=number, delimiter=delimiter)


def _split(text: str, delimiter: str, *, strict: bool) -> Iterator[_Line]:
    lines = io.StringIO(text, newline="")
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            yield _Line(
                number, [bare or inside.replace('""', '"') for inside, bare in _SPACED_CELL.findall(line)]
            )
        return
    csv.field_size_limit(limits.BYTES)  # an outline can be long
    number = 0
    for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
        if strict and any("\n" in cell or "\r" in cell for cell in cells):
            _refuse_open_quote(number, cells, text)
        yield _Line(number, [cell.strip() for cell in cells])


def _refuse_open_quote(number: int, cells: list[str], text: str) -> None:
    """Refuse a quote that is never closed, since it swallows all the rows after it."""
    last = cells[-1].strip()
    if text.endswith(cells[-1]) and ("\n" in last or "\r" in last):
        raise InputError(f"row {number}: a quotation mark is never closed")


def _header(rows: Iterable[_Line], score: Score) -> _HeaderRow:
    """Find the first row near the top that has the best score."""
    opening = islice((row for row in rows if any(row.cells)), _HEADER_WITHIN)
    scored = (_HeaderRow(score([str(cell) for cell in row.cells[:1000]]), row.number) for row in opening)
    return max(scored, key=lambda header: header.score, default=_HeaderRow(0, 0))


def _filled(rows: Iterable[_Line], start: int) -> list[_Line]:
    """Keep the rows that are not empty, from the row numbered `start` on."""
    kept = []
    for row in rows:
        if row.number >= start and row.cells.count("") < len(row.cells):
            kept.append(row)
            if len(kept) > _MOST_ROWS:
                raise InputError(f"the rows are too many; the limit is {limits.SENSORS:,}")
    return kept


def _worksheets(data: bytes) -> dict[str, list[_Line]]:
    import openpyxl

    # Only the two together tell an empty cell from a formula that was never computed.
    shown = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    typed = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
    sheets: dict[str, list[_Line]] = {}
    cells = 0
    for values, formulas in zip(shown.worksheets, typed.worksheets, strict=True):
        values.reset_dimensions()  # some programs write them wrong
        formulas.reset_dimensions()
        rows = sheets[values.title] = []
        pairs = zip(values.iter_rows(), formulas.values, strict=True)
        for number, (shown_row, typed_row) in enumerate(pairs, 1):
            cells += len(shown_row) + 1
            limits.at_most(_MOST_CELLS, cells, "cells")
            if shown_row:
                rows.append(_Line(number, list(map(_value, shown_row, typed_row))))
    return sheets


def _value(cell: Any, typed: object) -> object:
    if cell.value is None:
        uncomputed = typed is not None and cell.data_type != "str"
        return Unknown("a formula with no result; open the workbook and save it") if uncomputed else ""
    if cell.data_type == "e":
        return Unknown(f"the error {printable(str(cell.value))}; expected a value")
    if cell.data_type == "d":
        return Unknown(
            f"the date or time {cell.value}; format the cell as text or as a number, and type it again"
        )
    if type(cell.value) not in (int, float):
        return str(cell.value).strip()
    return Percentage(cell.value) if "%" in cell.number_format else cell.value
