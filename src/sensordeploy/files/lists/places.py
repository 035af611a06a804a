"""Where a row says that its entry is: by its geometry, or by columns of coordinates."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from sensordeploy.files.formats.layer import (
    Basis,
    Row,
    System,
    Unknown,
)
from sensordeploy.files.lists import units
from sensordeploy.files.lists.angles import read_angle
from sensordeploy.files.lists.cells import Quantities, text_of
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, Column
from sensordeploy.files.lists.list_kinds import CORNERS
from sensordeploy.files.lists.numerals import Numerals
from sensordeploy.files.lists.row_systems import SystemOfRow
from sensordeploy.geometry.crs import is_angular
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

_DATUM = re.compile(
    r"(wgs|nad|etrs|gda|osgb|bng|epsg|utm).*|dd|dms|ddm|decimal"
    r"|(degrees |° ?)?(?P<side>[nsew]|north|south|east|west)"
)
"""The words that a coordinate's heading may have in place of a unit."""
_EXPECTED = {
    LONGITUDE: "a longitude such as -10.01 or 10°00'36\"W",
    LATITUDE: "a latitude such as 52.005 or 52°00'18\"N",
}


class Place(NamedTuple):
    """An entry's position or shape, as it was written."""

    system: System
    fields: Record
    """The coordinates: x and y, the edges of a rectangle, or an outline."""


class PlaceSource(Protocol):
    """One way in which rows state their place."""

    columns: Sequence[Column]

    def read(self, row: Row) -> Place | None:
        """Return the row's place, or None if the row leaves this source empty."""


class FeatureGeometry:
    """The geometry that each feature of a map layer has."""

    columns: Sequence[Column] = ()

    def __init__(self, system: System) -> None:
        self._system = system

    def read(self, row: Row) -> Place | None:
        """Return the row's geometry as its place, or None if it has none."""
        if isinstance(row.geometry, Unknown):
            raise InputError(str(row.geometry))
        return Place(self._system, {"outline": row.geometry}) if row.geometry else None


class CoordinateColumns:
    """A column for each of x and y, or for each edge of a rectangle."""

    def __init__(
        self, columns: Sequence[Column], system: SystemOfRow, numerals: Numerals, crs: str | None
    ) -> None:
        """Prepare to read the columns. `crs` is the plan's system."""
        self.columns: Sequence[Column] = columns
        self._keys = ("x", "y") if len(columns) == 2 else CORNERS
        self._system = system
        self._numerals = numerals
        self._crs = crs
        self._readers: dict[System, list[Callable[[Any], object]]] = {}

    def read(self, row: Row) -> Place | None:
        """Return the row's place, or None if all its coordinates are empty."""
        cells = [row.cells[column.cell_index] for column in self.columns]
        if cells.count("") == len(cells):
            return None
        system = self._system(row)
        if system not in self._readers:
            self._readers[system] = [self._reader(index, system) for index in range(len(cells))]
        coordinates = {}
        for key, read, cell in zip(self._keys, self._readers[system], cells, strict=True):
            coordinates[key] = fields.coordinate(key, None if cell == "" else read(cell))
        return Place(system, coordinates)

    def _reader(self, index: int, system: System) -> Callable[[Any], object]:
        column = self.columns[index]
        crs = self._crs if system.basis is Basis.PRESUMED else system.crs or self._crs
        qualifier = _DATUM.fullmatch(column.unit or "")
        plain = column._replace(unit=None) if qualifier else column
        if not is_angular(crs):
            return Quantities(plain, Unit.COORDINATE, self._numerals, crs).read
        units.scale(column.field, Unit.COORDINATE, plain.unit, crs)  # refuses a unit of length
        side = (qualifier and qualifier["side"]) or ""
        backwards = side.startswith(("s", "w"))
        axis = LATITUDE if index % 2 else LONGITUDE
        return lambda cell: _degrees(column, axis, cell, backwards)


def _degrees(column: Column, axis: str, cell: Any, backwards: bool) -> object:
    """Read a cell as degrees east or north. `backwards` says that the column counts west or south."""
    text = repr(float(cell)) if isinstance(cell, float) else str(text_of(column, cell))
    try:
        degrees = fields.coordinate(axis, text)
    except InputError:
        angle = read_angle(text)
        if angle is None or angle.axis not in (None, axis):
            swapped = "; the columns may be swapped" if angle else ""
            raise fields.wrong(column.heading, cell, _EXPECTED[axis] + swapped) from None
        if angle.axis:
            return angle.degrees
        degrees = angle.degrees
    return -abs(degrees) if backwards else degrees
