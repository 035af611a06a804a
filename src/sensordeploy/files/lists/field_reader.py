"""The fields of each row, other than its place."""

from collections.abc import Callable
from typing import Any

from sensordeploy.files.formats.layer import Layer, Row
from sensordeploy.files.lists.cells import is_blank, is_numeric, numerals_of, quantities_of, text_of
from sensordeploy.files.lists.columns import Column
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.list_kinds import OBSTACLES, ListKind
from sensordeploy.files.lists.numerals import AmbiguousNumberError
from sensordeploy.files.spreadsheet import unguarded
from sensordeploy.files.warning import warn
from sensordeploy.schema.declarations import checked
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, quoted

Reader = Callable[[Any], object]


class FieldReader:
    """Reads the fields of a layer's rows.

    Lists use headings such as height for other things too, so such a column is ignored, with a warning, if
    nothing in it can be read. A stray cell among readable ones is an error.
    """

    def __init__(self, source: object, layer: Layer, list_kind: ListKind, header: Header) -> None:
        self._source = source
        self._layer = layer
        self._list_kind = list_kind
        self._names = header.names
        strict = [column for column in header.values if header.is_strict(column)]
        self._evidence = header.evidence
        self._numerals = numerals_of(layer, self._evidence)
        self._is_verbatim = layer.is_table or header.is_plan
        self._readers = [(column, self._reader(column)) for column in strict]
        self._readers += filter(
            None, (self._lenient(column) for column in header.values if column not in strict)
        )

    def record(self, row: Row) -> Record:
        """Return the row's fields, without those whose cells are empty."""
        record = {}
        for column, read in self._readers:
            cell = row.cells[column.cell_index]
            value = None if cell == "" else read(cell)
            if value is not None:
                record[column.field] = value
        return record

    def name(self, row: Row) -> str | None:
        """Return the row's name. A table's is taken as typed, and a feature's is put on one line."""
        for column in self._names:
            name = self._text(column, row.cells[column.cell_index])
            if isinstance(name, str) and name:
                return name if self._is_verbatim else " ".join(name.split())
        return None

    def _text(self, column: Column, cell: Any) -> Any:
        text = text_of(column, cell)
        return unguarded(text) if self._layer.is_table and isinstance(text, str) else text

    def _reader(self, column: Column) -> Reader:
        rule = self._list_kind.fields[column.field].rule
        if not is_numeric(rule):
            return lambda cell: self._text(column, cell)
        is_evidence = column in self._evidence
        numerals = self._numerals if is_evidence else numerals_of(self._layer, [*self._evidence, column])
        read = quantities_of(column, rule, numerals).read
        return lambda cell: None if is_blank(cell) else read(cell)

    def _lenient(self, column: Column) -> tuple[Column, Reader] | None:
        """Choose how to read a column whose heading lists also use for other things. None ignores it."""
        try:
            read = self._reader(column)
        except InputError as error:
            self._ignore(column, error)
            return None
        cells = {repr(cell): cell for cell in self._layer.filled(column.cell_index) if not is_blank(cell)}
        faults = self._faults(column, read, cells)
        if not faults:
            return column, read
        first = next(iter(faults.values()))
        if self._list_kind is OBSTACLES:  # a town's buildings are too many to correct one by one
            count = counted(
                sum(repr(cell) in faults for cell in self._layer.filled(column.cell_index)), "cell"
            )
            warn(self._source, f"ignored {count} under {quoted(column.heading)}: {first}")
            return column, lambda cell: None if repr(cell) in faults else read(cell)
        if sum(not isinstance(fault, AmbiguousNumberError) for fault in faults.values()) == len(cells):
            self._ignore(column, first)
            return None

        def read_or_refuse(cell: Any) -> object:
            if fault := faults.get(repr(cell)):
                raise InputError(
                    f"{fault}. Correct or empty that cell, or give --column {column.field}= to ignore "
                    f"column {quoted(column.heading)}"
                )
            return read(cell)

        return column, read_or_refuse

    def _ignore(self, column: Column, cause: InputError) -> None:
        warn(self._source, f"column {quoted(column.heading)} is ignored, since {cause}")

    def _faults(self, column: Column, read: Reader, cells: dict[str, Any]) -> dict[str, InputError]:
        faults = {}
        for key, cell in cells.items():
            try:
                checked(self._list_kind.kind, self._list_kind.fields[column.field].name, read(cell))
            except InputError as error:
                faults[key] = error
        return faults
