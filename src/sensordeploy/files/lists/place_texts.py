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
"""Of an MGRS reference that is no part number: the zone's two, and six for a hundred metres."""
_TAIL = 100
_EXPECTED = 'a position such as "52.005, 10.01", POINT (10.01 52.005) or 32U NC 69328 62075'


def is_place(cell: str) -> bool:
    """Beyond doubt, whatever its heading."""
    if _WKT.match(cell) or utm.POSITION.fullmatch(cell):
        return True
    if is_reference(cell):
        return sum(map(str.isdigit, cell)) >= _LEAST_DIGITS
    return bool(_PRECISE.search(cell[-_TAIL:]) and read_pair(cell))


def resembles_place(cell: str) -> bool:
    """Under a heading such as Location: it was meant as one, though it may be mistyped."""
    tail = cell[-_TAIL:]
    has_two = len(_FINE_NUMBER.findall(tail)) > 1 and not re.search(r"[^\W\d]{4}", tail)
    return is_place(cell) or (has_two and bool(_PRECISE.search(tail) or read_pair(cell)))


class Text:
    """One column of such cells."""

    def __init__(self, column: Column, systems: RowSystems) -> None:
        self.columns: Sequence[Column] = [column]
        self._column = column
        self._system = systems.of([column])
        self._crs = systems.crs
        self._remarks = systems.remarks
        self._first_axis = axis_in(column.heading)

    def read(self, row: Row) -> Place | None:
        """None if its cell is empty."""
        column = self._column
        if (text := str(text_of(column, row.cells[column.place])).replace("\xa0", " ")) == "":
            return None
        if found := _WKT.match(text):
            system = System(Basis.NAMED, crs_name(found[1])) if found[1] else self._system(row)
            return self._outline(text[found.start(2) :], system)
        if found := utm.POSITION.fullmatch(text):
            system = utm.utm_system(column.heading, found["zone"], found["y"], self._crs, self._remarks)
            return Place(system, {"x": float(found["x"]), "y": float(found["y"])})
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
        """Lengths are written x before y, and degrees the other way round."""
        first, second = (angle.degrees for angle in pair)
        is_marked = pair[0].axis or "°" in text
        if not is_marked and (
            max(abs(first), abs(second)) > 180 or (system.crs and not is_angular(system.crs))
        ):
            return Place(system, {"x": first, "y": second})
        if not is_marked and system == UNSTATED and self._crs is None:
            system = PRESUMED_DEGREES
            if not _PRECISE.search(text):
                return Place(system, {"x": first, "y": second})
        axis = pair[0].axis or self._first_axis
        if axis is None and max(abs(first), abs(second)) <= 90:
            heading = quoted(self._column.heading)
            self._remarks.add(
                f'{heading} is read as latitude, longitude; head it "lon lat" for the other order'
            )
        x, y = (first, second) if axis == LONGITUDE or (axis is None and abs(first) > 90) else (second, first)
        return Place(
            system if system.basis is Basis.NAMED and is_angular(system.crs) else DEGREES, {"x": x, "y": y}
        )
