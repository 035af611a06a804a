"""The coordinate system of a row's numbers, as headings and other columns tell it."""

import re
from collections.abc import Callable
from functools import lru_cache

from sensordeploy.files.formats.layer import DEGREES, PRESUMED_DEGREES, UNSTATED, Basis, Layer, Row, System
from sensordeploy.files.lists import units, utm
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, SYSTEM, Column, Rank, squeezed
from sensordeploy.files.lists.header import Header
from sensordeploy.files.lists.place_headings import axis_in, system_in, words_of
from sensordeploy.geometry.crs import crs_name, is_angular

SystemOfRow = Callable[[Row], System]

_ZONE_HEADINGS = ("zone", "utmzone", "zoneutm", "gridzone", "utm")
_MOSTLY_DEGREES = {"west", "south", "east", "north", "geom"}
_LIKE_A_CODE = re.compile(r"\d{4}|84")
"""Railway stations have a "CRS" too, of three letters."""


class RowSystems:
    """Of one layer."""

    def __init__(self, layer: Layer, header: Header, crs: str | None) -> None:
        self._layer = layer
        self._header = header
        self.crs = crs
        """The plan's."""
        self.used: set[int] = set()
        """The places of the columns that name a system."""
        self.remarks: set[str] = set()
        """What was assumed of the coordinates."""

    def of(self, columns: list[Column]) -> SystemOfRow:
        """For the coordinates in these columns."""
        heading, unit = columns[0].heading, columns[0].unit
        if named := system_in(heading):
            return _always(System(Basis.NAMED, named))
        if unit == units.DEGREES or (unit not in units.METRES and any(map(_is_in_degrees, columns))):
            return _always(System(Basis.NAMED, self.crs) if is_angular(self.crs) else DEGREES)
        return self._by_column() or self._by_utm_zone(columns) or _always(self._usual(heading))

    def _usual(self, heading: str) -> System:
        if self._layer.has_geometry or (self._header.is_plan and not self._layer.is_table):
            return self._layer.system
        return PRESUMED_DEGREES if _MOSTLY_DEGREES.intersection(words_of(heading)) else UNSTATED

    def _by_column(self) -> SystemOfRow | None:
        """An empty cell is taken to repeat the first."""
        column = next((each for each in self._header.places if each.field == SYSTEM), None)
        first = column and next(self._layer.filled(column.place), None)
        if not (column and first) or not (column.rank is Rank.CHOSEN or _LIKE_A_CODE.search(str(first))):
            return None
        self.used.add(column.place)
        return lambda row: _named(str(row.cells[column.place] or first))

    def _by_utm_zone(self, columns: list[Column]) -> SystemOfRow | None:
        places = (place for place in range(len(self._layer.headings)) if self._is_utm_zone(place, columns[0]))
        if len(columns) != 2 or (place := next(places, None)) is None:
            return None
        self.used.add(place)
        heading, north = self._layer.headings[place], columns[1].place
        return lambda row: utm.utm_system(
            heading, str(row.cells[place]), str(row.cells[north]), self.crs, self.remarks
        )

    def _is_utm_zone(self, place: int, x: Column) -> bool:
        """A Zone may be one of the plan's, so the headings must speak of UTM or of eastings."""
        heading = self._layer.headings[place]
        if squeezed(heading) not in _ZONE_HEADINGS:
            return False
        first = str(next(self._layer.filled(place), ""))
        if "utm" in heading.lower() and first.removesuffix(".0").isdigit():
            return self.crs is not None
        return bool(utm.ZONE.fullmatch(first) and re.search("utm|east", f"{heading} {x.heading}".lower()))


def _always(system: System) -> SystemOfRow:
    return lambda _: system


@lru_cache(maxsize=64)
def _named(cell: str) -> System:
    """Also as EPSG 4326, or WGS 84."""
    spelt = re.sub(r"(?i)(?<=epsg) +(?=\d)", ":", cell.removesuffix(".0")).replace(" ", "")
    return System(Basis.NAMED, crs_name(spelt))


def _is_in_degrees(column: Column) -> bool:
    is_edge = column.field[1:] in ("Min", "Max") and axis_in(" ".join(words_of(column.heading)))
    is_wgs = (column.unit or "").startswith("wgs") and not re.search("east|north|utm", column.heading.lower())
    return column.field in (LONGITUDE, LATITUDE) or bool(is_edge) or is_wgs
