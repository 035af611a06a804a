"""The coordinate system of a row's numbers, as headings and other columns tell it."""

import re

from sensordeploy.files.formats.layer import DEGREES, PRESUMED_DEGREES, UNSTATED, Basis, Layer, System
from sensordeploy.files.lists import units
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, SYSTEM, Column, Rank, squeezed
from sensordeploy.files.lists.header import Header, filled
from sensordeploy.files.lists.place_headings import axis_in, system_in, words_of
from sensordeploy.files.lists.places import SystemOfRow
from sensordeploy.geometry.crs import crs_name, is_angular, utm_name, utm_zone
from sensordeploy.schema import fields

_UTM_ZONE = re.compile(r"(?:UTM ?)?(0?[1-9]|[1-5]\d|60) ?([C-HJ-NP-X]|NORTH|SOUTH)", re.IGNORECASE)
_ZONE_HEADINGS = ("zone", "utmzone", "zoneutm", "gridzone", "utm")
_BAND_S = (3.5e6, 4.45e6)
"""The northings of the latitude band S, which lies in the north. Elsewhere an S can only mean south."""
_MOSTLY_DEGREES = {"west", "south", "east", "north", "geom"}


class RowSystems:
    """Of one layer."""

    def __init__(self, layer: Layer, header: Header, crs: str | None) -> None:
        self._layer = layer
        self._header = header
        self._crs = crs
        self._named: dict[object, System] = {}
        self.used: set[int] = set()
        """The places of the columns that name a system."""
        self.remarks: dict[str, None] = {}
        """What was assumed."""

    def of(self, columns: list[Column]) -> SystemOfRow:
        """For the coordinates in these columns."""
        heading, unit = columns[0].heading, columns[0].unit
        if named := system_in(heading):
            return _always(System(Basis.NAMED, named))
        if unit == units.DEGREES or (unit not in units.METRES and any(map(_is_in_degrees, columns))):
            return _always(System(Basis.NAMED, self._crs) if is_angular(self._crs) else DEGREES)
        usual = self._layer.system if self._layer.entries != "features" or self._is_spatial() else UNSTATED
        if usual == UNSTATED and _MOSTLY_DEGREES.intersection(words_of(heading)):
            usual = PRESUMED_DEGREES
        return self._by_column(usual) or self._by_utm_zone(columns) or _always(usual)

    def _is_spatial(self) -> bool:
        return self._layer.system.basis is not Basis.MISSING and any(row.geometry for row in self._layer.rows)

    def _by_column(self, usual: System) -> SystemOfRow | None:
        for column in (each for each in self._header.places if each.field == SYSTEM):
            first = next(filled(self._layer, column.place), None)
            if column.rank is Rank.CHOSEN or re.search(r"\d{4}|84", str(first)):  # stations have a "CRS" too
                self.used.add(column.place)
                place = column.place
                return lambda row: (
                    self._system(first if row.cells[place] == "" else row.cells[place]) if first else usual
                )
        return None

    def _system(self, cell: object) -> System:
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        if text not in self._named:
            self._named[text] = System(
                Basis.NAMED, crs_name(re.sub(r"(?i)(?<=epsg) +(?=\d)", ":", text).replace(" ", ""))
            )
        return self._named[text]

    def _by_utm_zone(self, columns: list[Column]) -> SystemOfRow | None:
        """A Zone may be one of the plan's, so the headings must speak of UTM or of eastings."""
        for place, heading in enumerate(self._layer.headings):
            if len(columns) != 2 or squeezed(heading) not in _ZONE_HEADINGS:
                continue
            said = f"{heading} {columns[0].heading}".lower()
            first = str(next(filled(self._layer, place), ""))
            if ("utm" in said and first) or ("east" in said and _UTM_ZONE.fullmatch(first)):
                self.used.add(place)
                return lambda row: self._utm(heading, str(row.cells[place]), str(row.cells[columns[1].place]))
        return None

    def _utm(self, heading: str, cell: str, northing: str) -> System:
        own = utm_zone(self._crs)
        if own and cell.removesuffix(".0").lstrip("0") == own[:-1]:
            return UNSTATED
        if not (found := _UTM_ZONE.fullmatch(cell)):
            raise fields.wrong(heading, cell or None, "a UTM zone with its band or hemisphere, such as 32U")
        zone, band = int(found[1]), found[2].upper()
        south = band == "SOUTH" or band < "N" or (band == "S" and not _in_band_s(northing))
        if band == "S" and not south:
            self.remarks[
                f"UTM zone {zone}S is taken as the band north of 32°N; write {zone} south if it is not"
            ] = None
        if own == f"{zone}{'S' if south else 'N'}":  # on the plan's own datum
            return UNSTATED
        return System(Basis.PRESUMED if self._crs is None else Basis.NAMED, utm_name(zone, south=south))


def _always(system: System) -> SystemOfRow:
    return lambda _: system


def _is_in_degrees(column: Column) -> bool:
    words = words_of(column.heading)
    is_edge = column.field[1:] in ("Min", "Max") and axis_in(" ".join(words))
    return column.field in (LONGITUDE, LATITUDE) or bool(is_edge) or "wgs" in (column.unit or "")


def _in_band_s(northing: str) -> bool:
    digits = re.sub(r"\D", "", northing)[:7]
    return len(digits) == 7 and _BAND_S[0] <= int(digits) <= _BAND_S[1]
