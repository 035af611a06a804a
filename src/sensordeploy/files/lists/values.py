"""The fields of each row, other than its place."""

from collections.abc import Callable
from typing import Any

from sensordeploy.files.formats.layer import Layer, Row
from sensordeploy.files.lists.cells import Quantities, is_numeric, numerals_of, text_of
from sensordeploy.files.lists.columns import Column
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.listings import Listing
from sensordeploy.files.spreadsheet import unguarded
from sensordeploy.files.warning import warn
from sensordeploy.schema.declarations import checked
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record
from sensordeploy.schema.wording import counted, quoted

Reader = Callable[[Any], object]


class Values:
    """Of one layer. A column under a newer heading that does not parse is passed over, with a warning."""

    def __init__(self, source: object, layer: Layer, listing: Listing, header: Header) -> None:
        self._source = source
        self._layer = layer
        self._listing = listing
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
        """Without the empty cells."""
        cells = ((column.field, read, row.cells[column.place]) for column, read in self._readers)
        return {field: read(cell) for field, read, cell in cells if cell != ""}

    def name(self, row: Row) -> str | None:
        """A table's is taken as typed. A feature's may be spread over lines."""
        for column in self._names:
            name = self._text(column, row.cells[column.place])
            if isinstance(name, str) and name:
                return name if self._is_verbatim else " ".join(name.split())
        return None

    def _text(self, column: Column, cell: Any) -> Any:
        text = text_of(column, cell)
        return unguarded(text) if self._layer.is_table else text

    def _reader(self, column: Column) -> Reader:
        rule = self._listing.fields[column.field].rule
        if not is_numeric(rule):
            return lambda cell: self._text(column, cell)
        own = column in self._evidence
        numerals = self._numerals if own else numerals_of(self._layer, [*self._evidence, column])
        return Quantities(column, rule.unit, numerals).read

    def _lenient(self, column: Column) -> tuple[Column, Reader] | None:
        """In a list that the first release did not have, such as of buildings, only the bad cells go."""
        try:
            read = self._reader(column)
            faults = self._faults(column, read)
            if faults and self._listing.field.revision == 1:
                raise faults[next(iter(faults))]
        except InputError as error:
            warn(self._source, f"column {quoted(column.heading)} is passed over, since {error}")
            return None
        if not faults:
            return column, read
        count = sum(repr(cell) in faults for cell in self._layer.filled(column.place))
        first = next(iter(faults.values()))
        warn(self._source, f"passed over {counted(count, 'cell')} under {quoted(column.heading)}: {first}")
        return column, lambda cell: None if repr(cell) in faults else read(cell)

    def _faults(self, column: Column, read: Reader) -> dict[str, InputError]:
        cells = {repr(cell): cell for cell in self._layer.filled(column.place)}
        faults = {}
        for key, cell in cells.items():
            try:
                checked(self._listing.kind, self._listing.fields[column.field].name, read(cell))
            except InputError as error:
                faults[key] = error
        return faults
