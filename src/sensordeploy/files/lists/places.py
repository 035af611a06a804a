"""Where a row says that its entry is: by its geometry, by columns of coordinates, or in one cell."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from sensordeploy.files.formats.layer import (
    DEGREES,
    PRESUMED_DEGREES,
    UNSTATED,
    Basis,
    Row,
    System,
    Unknown,
)
from sensordeploy.files.lists import units
from sensordeploy.files.lists.angles import read_angle, read_pair
from sensordeploy.files.lists.cells import Quantities, text_of
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, Column
from sensordeploy.files.lists.listings import CORNERS
from sensordeploy.files.lists.numerals import Numerals
from sensordeploy.files.lists.place_headings import axis_in
from sensordeploy.geometry.crs import crs_name, is_angular
from sensordeploy.geometry.grid_references import is_reference, read_reference
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import Record

WKT = re.compile(
    r"(?:SRID=(\d+) ?; ?)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?(?:Z|M|ZM)? ?(?:\(|EMPTY))", re.I
)
_DATUM = re.compile(
    r"(wgs|nad|etrs|gda|epsg).*|dd|dms|ddm|decimal|(degrees |° ?)?(?P<side>[nsew]|north|south|east|west)"
)
_EXAMPLES = {LONGITUDE: "-10.01 or 10°00'36\"W", LATITUDE: "52.005 or 52°00'18\"N"}
_WORDS = {LONGITUDE: "a longitude", LATITUDE: "a latitude"}

SystemOfRow = Callable[[Row], System]


class Place(NamedTuple):
    """As it was written."""

    system: System
    fields: Record
    """x and y, or the corners, or an outline."""


class Source(Protocol):
    """One way in which rows state their place."""

    columns: Sequence[Column]

    def read(self, row: Row) -> Place | None:
        """None if this row leaves it empty."""


class Geometry:
    """A feature's own."""

    columns: Sequence[Column] = ()

    def __init__(self, system: System) -> None:
        self._system = system

    def read(self, row: Row) -> Place | None:
        """None if it has none."""
        if isinstance(row.geometry, Unknown):
            raise InputError(str(row.geometry))
        return Place(self._system, {"outline": row.geometry}) if row.geometry else None


class Coordinates:
    """A column for each of x and y, or for each edge of a rectangle."""

    def __init__(
        self, columns: Sequence[Column], system: SystemOfRow, numerals: Numerals, crs: str | None
    ) -> None:
        """`crs` is the plan's."""
        self.columns: Sequence[Column] = columns
        self._keys = ("x", "y") if len(columns) == 2 else CORNERS
        self._system = system
        self._numerals = numerals
        self._crs = crs
        self._readers: dict[System, list[Callable[[Any], object]]] = {}

    def read(self, row: Row) -> Place | None:
        """None if all its cells are empty."""
        cells = [row.cells[column.place] for column in self.columns]
        if cells.count("") == len(cells):
            return None
        system = self._system(row)
        if system not in self._readers:
            self._readers[system] = [self._reader(place, system) for place in range(len(cells))]
        values = zip(self._keys, self._readers[system], cells, strict=True)
        return Place(
            system,
            {key: fields.coordinate(key, None if cell == "" else read(cell)) for key, read, cell in values},
        )

    def _reader(self, place: int, system: System) -> Callable[[Any], object]:
        column = self.columns[place]
        crs = self._crs if system.basis is Basis.PRESUMED else system.crs or self._crs
        qualifier = _DATUM.fullmatch(column.unit or "")
        plain = column._replace(unit=None) if qualifier or "utm" in (column.unit or "") else column
        if not is_angular(crs):
            return Quantities(plain, Unit.COORDINATE, self._numerals, crs).read
        units.scale(column.field, Unit.COORDINATE, plain.unit, crs)
        backwards = bool(qualifier and (qualifier["side"] or "n")[0] in "sw")
        return lambda cell: _degrees(column, (LONGITUDE, LATITUDE)[place % 2], cell, backwards)


class Text:
    """One column of WKT, of MGRS references, or of both coordinates."""

    def __init__(self, column: Column, system: SystemOfRow, crs: str | None) -> None:
        self.columns: Sequence[Column] = [column]
        self._column = column
        self._system = system
        self._crs = crs
        self._first_axis = axis_in(column.heading)
        self.guessed_order = False
        """Whether it took the latitude to come first, with nothing to say so."""

    def read(self, row: Row) -> Place | None:
        """None if its cell is empty."""
        column = self._column
        if (text := str(text_of(column, row.cells[column.place]))) == "":
            return None
        if found := WKT.match(text):
            system = System(Basis.NAMED, crs_name(found[1])) if found[1] else self._system(row)
            if (
                column.unit in units.METRES
                and units.scale("outline", Unit.COORDINATE, column.unit, system.crs or self._crs) != 1
            ):
                raise InputError(f'outline is given in "{column.unit}"; expected the map\'s own unit')
            return Place(system, {"outline": text[found.start(2) :]})
        if is_reference(text):
            return Place(DEGREES, dict(zip("xy", read_reference(column.heading, text), strict=True)))
        if place := self._pair(text, self._system(row)):
            return place
        if column.field == "outline":
            return Place(self._system(row), {"outline": text})
        raise fields.wrong(
            column.heading, text, 'a position such as "52.005, 10.01", POINT (10.01 52.005) or MGRS'
        )

    def _pair(self, text: str, system: System) -> Place | None:
        if not (pair := read_pair(text)):
            return None
        first, second = (angle.degrees for angle in pair)
        axis = pair[0].axis or self._first_axis
        is_marked = pair[0].axis or "°" in text or re.search("lat|gps", self._column.heading.lower())
        in_range = abs(first) <= 180 and abs(second) <= 180
        if not is_marked and not (
            in_range and (system.crs or self._crs) and (system.crs is None or is_angular(system.crs))
        ):
            flat = self._crs is None and system == UNSTATED  # where numbers like degrees are refused
            return Place(PRESUMED_DEGREES if flat and in_range else system, {"x": first, "y": second})
        self.guessed_order |= axis is None and max(abs(first), abs(second)) <= 90
        if axis == LONGITUDE or (axis is None and abs(first) > 90):
            first, second = second, first
        return Place(system if system.crs and is_angular(system.crs) else DEGREES, {"x": second, "y": first})


def _degrees(column: Column, axis: str, cell: Any, backwards: bool) -> object:
    """`backwards` is for a column of degrees west or south."""
    text = str(text_of(column, cell)) if not isinstance(cell, float) else repr(float(cell))
    try:
        degrees = fields.coordinate(axis, text)
    except InputError:
        angle = read_angle(text)
        if angle is None or angle.axis not in (None, axis):
            swapped = "; the columns may be swapped" if angle else ""
            expected = f"{_WORDS[axis]} such as {_EXAMPLES[axis]}{swapped}"
            raise fields.wrong(column.heading, cell, expected) from None
        if angle.axis:
            return angle.degrees
        degrees = angle.degrees
    return -abs(degrees) if backwards else degrees
