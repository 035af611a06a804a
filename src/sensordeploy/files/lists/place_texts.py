"""A whole place in one cell: WKT, MGRS, UTM, or both coordinates."""

import re
from collections.abc import Sequence

from sensordeploy.files.formats.layer import DEGREES, PRESUMED_DEGREES, UNSTATED, Basis, Row, System
from sensordeploy.files.lists import units, utm
from sensordeploy.files.lists.angles import Angle, read_pair
from sensordeploy.files.lists.cells import text_of
from sensordeploy.files.lists.columns import LONGITUDE, Column
from sensordeploy.files.lists.place_headings import axis_in
from sensordeploy.files.lists.places import Place
from sensordeploy.files.lists.row_systems import RowSystems
from sensordeploy.geometry.crs import crs_name, is_angular
from sensordeploy.geometry.grid_references import is_reference, read_reference
from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_WKT = re.compile(
    r"(?:SRID=(\d+) ?; ?)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?(?:Z|M|ZM)? ?(?:\(|EMPTY))", re.IGNORECASE
)
_PRECISE = re.compile(r"\d[.,]\d{3}|°|\d ?[NS]\b")
_FINE_NUMBER = re.compile(r"\d[.,°]\d+|\d{5,}")
_LEAST_DIGITS = 8
"""The digits that tell an MGRS reference from a part number: two for the zone, and six for 100 m."""
_TAIL = 100
_EXPECTED = 'a position such as "52.005, 10.01", POINT (10.01 52.005) or 32U NC 69328 62075'


def is_place(cell: str) -> bool:
    """Tell whether a cell is a place beyond doubt, whatever its heading."""
    if _WKT.match(cell) or utm.POSITION.fullmatch(cell):
        return True
    if is_reference(cell):
        return sum(map(str.isdigit, cell)) >= _LEAST_DIGITS
    return bool(_PRECISE.search(cell[-_TAIL:]) and read_pair(cell))


def resembles_place(cell: str) -> bool:
    """Tell whether a cell under a heading such as Location was meant as a place, even if mistyped."""
    tail = cell[-_TAIL:]
    has_two = len(_FINE_NUMBER.findall(tail)) > 1 and not re.search(r"[^\W\d]{4}", tail)
    return is_place(cell) or (has_two and bool(_PRECISE.search(tail) or read_pair(cell)))


class PlaceColumn:
    """A column in which each cell holds a whole place."""

    def __init__(self, column: Column, systems: RowSystems) -> None:
        self.columns: Sequence[Column] = [column]
        self._column = column
        self._system = systems.of([column])
        self._crs = systems.crs
        self._warnings = systems.warnings
        self._first_axis = axis_in(column.heading)

    def read(self, row: Row) -> Place | None:
        """Return the row's place, or None if its cell is empty."""
        column = self._column
        cell = row.cells[column.cell_index]
        text = str(text_of(column, cell)).replace("\xa0", " ")
        if not text:
            return None
        if match := _WKT.match(text):
            system = System(Basis.NAMED, crs_name(match[1])) if match[1] else self._system(row)
            return self._outline(text[match.start(2) :], system)
        if match := utm.POSITION.fullmatch(text):
            system = utm.utm_system(column.heading, match["zone"], match["y"], self._crs, self._warnings)
            return Place(system, {"x": float(match["x"]), "y": float(match["y"])})
        if is_reference(text):
            return Place(DEGREES, dict(zip("xy", read_reference(column.heading, text), strict=True)))
        if pair := read_pair(text):
            return self._pair(pair, text, self._system(row))
        raise fields.wrong(
            column.heading,
            text,
            "WKT such as POLYGON ((0 0, 90 10, 40 80, 0 0))" if column.field == "outline" else _EXPECTED,
        )

    def _outline(self, text: str, system: System) -> Place:
        unit = self._column.unit
        if (
            unit in units.METRES
            and units.scale("outline", Unit.COORDINATE, unit, system.crs or self._crs) != 1
        ):
            raise InputError(f"outline is given in {quoted(unit)}; expected the map's own unit")
        return Place(system, {"outline": text})

    def _pair(self, pair: tuple[Angle, Angle], text: str, system: System) -> Place:
        """Decide which of two numbers is x. Lengths are written x first, and degrees latitude first."""
        first, second = (angle.degrees for angle in pair)
        largest = max(abs(first), abs(second))
        is_marked = pair[0].axis or "°" in text
        is_projected = system.crs and not is_angular(system.crs)
        if not is_marked and (largest > 180 or is_projected):
            return Place(system, {"x": first, "y": second})
        if not is_marked and system == UNSTATED and self._crs is None:
            system = PRESUMED_DEGREES
            if not _PRECISE.search(text):
                return Place(system, {"x": first, "y": second})

        first_axis = pair[0].axis or self._first_axis
        if first_axis is None and largest <= 90:
            heading = quoted(self._column.heading)
            self._warnings.add(
                f'{heading} is read as latitude, longitude; head it "lon lat" for the other order'
            )
        if not (system.basis is Basis.NAMED and is_angular(system.crs)):
            system = DEGREES
        if first_axis == LONGITUDE or (first_axis is None and abs(first) > 90):
            return Place(system, {"x": first, "y": second})
        return Place(system, {"x": second, "y": first})
