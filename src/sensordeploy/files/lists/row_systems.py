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
"""The digits that mark a system's name. Railway stations have a "CRS" too, of three letters."""


class RowSystems:
    """Finds the coordinate system of each row of one layer."""

    def __init__(self, layer: Layer, header: Header, crs: str | None) -> None:
        self._layer = layer
        self._header = header
        self.crs = crs
        """The plan's system."""
        self.used: set[int] = set()
        """The indices of the columns that name a system."""
        self.warnings: set[str] = set()
        """The assumptions that were made about the coordinates."""

    def of(self, columns: list[Column]) -> SystemOfRow:
        """Return a function that gives each row's system for the coordinates in these columns."""
        heading = columns[0].heading
        unit = columns[0].unit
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
        """Take the system from a column such as crs. An empty cell repeats the column's first."""
        column = next((column for column in self._header.places if column.field == SYSTEM), None)
        if column is None:
            return None
        first = next(self._layer.filled(column.cell_index), None)
        if not first or not (column.rank is Rank.CHOSEN or _LIKE_A_CODE.search(str(first))):
            return None
        self.used.add(column.cell_index)
        return lambda row: _named(str(row.cells[column.cell_index] or first))

    def _by_utm_zone(self, columns: list[Column]) -> SystemOfRow | None:
        if len(columns) != 2:
            return None
        x, y = columns
        indices = range(len(self._layer.headings))
        zone_index = next((index for index in indices if self._is_utm_zone(index, x)), None)
        if zone_index is None:
            return None
        self.used.add(zone_index)
        heading = self._layer.headings[zone_index]

        def system_of(row: Row) -> System:
            zone = str(row.cells[zone_index])
            northing = str(row.cells[y.cell_index])
            return utm.utm_system(heading, zone, northing, self.crs, self.warnings)

        return system_of

    def _is_utm_zone(self, index: int, x: Column) -> bool:
        """Tell whether a column holds UTM zones.

        A column headed Zone may name the plan's zones, so the headings must also speak of UTM or of eastings.
        """
        heading = self._layer.headings[index]
        if squeezed(heading) not in _ZONE_HEADINGS:
            return False
        first = str(next(self._layer.filled(index), ""))
        if "utm" in heading.lower() and first.removesuffix(".0").isdigit():
            return self.crs is not None
        return bool(utm.ZONE.fullmatch(first) and re.search("utm|east", f"{heading} {x.heading}".lower()))


def _always(system: System) -> SystemOfRow:
    return lambda _: system


@lru_cache(maxsize=64)
def _named(cell: str) -> System:
    """Read a system's name, also when it is spelt as EPSG 4326 or WGS 84."""
    spelt = re.sub(r"(?i)(?<=epsg) +(?=\d)", ":", cell.removesuffix(".0")).replace(" ", "")
    return System(Basis.NAMED, crs_name(spelt))


def _is_in_degrees(column: Column) -> bool:
    is_edge = column.field[1:] in ("Min", "Max") and axis_in(" ".join(words_of(column.heading)))
    is_wgs = (column.unit or "").startswith("wgs") and not re.search("east|north|utm", column.heading.lower())
    return column.field in (LONGITUDE, LATITUDE) or bool(is_edge) or is_wgs
