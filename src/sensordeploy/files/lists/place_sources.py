"""Choosing the columns that tell where a layer's entries are."""

import math
from contextlib import suppress
from itertools import islice

import numpy as np

from sensordeploy.files.formats.layer import DEGREES, UNSTATED, Layer, Row
from sensordeploy.files.lists.angles import read_angle, read_pair
from sensordeploy.files.lists.cells import numerals_of
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, POSITION, Column, Rank, squeezed
from sensordeploy.files.lists.header import Header, both_give
from sensordeploy.files.lists.list_kinds import CORNERS, ListKind
from sensordeploy.files.lists.place_headings import words_of
from sensordeploy.files.lists.place_texts import PlaceColumn, is_place, resembles_place
from sensordeploy.files.lists.places import CoordinateColumns, FeatureGeometry, Place, PlaceSource
from sensordeploy.files.lists.row_systems import RowSystems
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, metres_per_unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_SAMPLE = 20
_SAMPLE_ROWS = 1000
"""The number of rows that are sampled to learn what a column holds, if its heading does not say."""
_SAME_PLACE_METRES = 200
"""The distance within which two positions agree. Degrees are often rounded to three decimals."""
_PARTS_OF_ANGLES = {"minutes", "sec", "seconds", "ref", "dir", "hemisphere"}
_EVERYDAY = ("position", "geometry")
"""Headings that often mean something else: a position may be a job, and a geometry a dome."""


class PlaceSources:
    """The ways in which a layer's rows state their place. The first that a row fills in is taken."""

    def __init__(self, layer: Layer, list_kind: ListKind, header: Header, crs: str | None) -> None:
        """Choose the sources. `crs` is the plan's system."""
        self._layer = layer
        self._header = header
        self.systems = RowSystems(layer, header, crs)
        self.sources = self._by_heading(list_kind) or (self._by_content() if header.guesses_places else [])

    def place(self, row: Row) -> Place | None:
        """Return the place that a row states, or None."""
        for source in self.sources:
            if place := source.read(row):
                return place
        return None

    def used(self) -> set[int]:
        """Return the indices of the columns that give a place or its system."""
        return {column.cell_index for source in self.sources for column in source.columns} | self.systems.used

    def _by_heading(self, list_kind: ListKind) -> list[PlaceSource]:
        if self._layer.has_geometry:
            sources: list[PlaceSource] = [FeatureGeometry(self._layer.system)]
            with suppress(InputError):  # beside a geometry, coordinates are only a fallback
                sources += self._points() if "x" in list_kind.fields else []
            return sources
        if "x" not in list_kind.fields:
            return self._areas() or self._points()
        return self._points() + (self._areas() if list_kind.needs_place else self._texts("outline"))

    def _by_content(self) -> list[PlaceSource]:
        """Find an unused column whose cells are places beyond doubt."""
        for index in self._header.extra(set()):
            cells = list(islice(self._layer.filled(index, _SAMPLE_ROWS), _SAMPLE))
            if cells and all(is_place(str(cell)) for cell in cells):
                column = Column(POSITION, self._layer.headings[index], None, Rank.POSSIBLE, index)
                return [PlaceColumn(column, self.systems)]
        return []

    def _areas(self) -> list[PlaceSource]:
        corners = [self._best(field) for field in CORNERS]
        sources = self._texts("outline") + self._coordinates(*corners)
        sources = [source for source in sources if source.columns[0].rank <= Rank.SYNONYM] or sources
        if not sources and any(column and column.rank <= Rank.SYNONYM for column in corners):
            raise InputError(
                f"no column is headed {CORNERS[corners.index(None)]}; a rectangle has four edges"
            )
        return sources

    def _points(self) -> list[PlaceSource]:
        """Return the sources of points. x and y come first, unless they are in another system."""
        x, y, longitude, latitude = (self._best(field) for field in ("x", "y", LONGITUDE, LATITUDE))
        plain = self._coordinates(x, y) or self._coordinates(*self._by_compass())
        degrees = self._coordinates(longitude, latitude)
        mixed = [] if plain or degrees else self._coordinates(x or longitude, y or latitude)
        others = degrees + mixed + self._texts(POSITION)
        if not plain and not others:
            self._refuse_half([column for column in (x, y, longitude, latitude) if column])
        if degrees and not plain:
            self._refuse_split_angles()
        if plain and others and self._differ(plain[0], others[0]):
            return others + plain
        return plain + others

    def _by_compass(self) -> tuple[Column | None, Column | None]:
        """Take East and North as a point's x and y, unless West and South make a rectangle of them."""
        west, south, east, north = (self._best(field) for field in CORNERS)
        if west or south or not (east and north) or east.rank is not Rank.POSSIBLE:
            return None, None
        return east._replace(field="x"), north._replace(field="y")

    def _rivals(self, field: str) -> list[Column]:
        columns = (column for column in self._header.places if column.field == field)
        return [
            column
            for column in columns
            if column.rank < Rank.POSSIBLE or self._first_number(column) is not None
        ]

    def _best(self, field: str) -> Column | None:
        return next(iter(self._rivals(field)), None)

    def _first_number(self, column: Column) -> float | None:
        angles = (read_angle(str(cell)) for cell in islice(self._layer.filled(column.cell_index), _SAMPLE))
        return next((angle.degrees for angle in angles if angle), None)

    def _coordinates(self, *wanted: Column | None) -> list[PlaceSource]:
        """Return the one source that these columns make, or none if a column is lacking."""
        columns = [column for column in wanted if column]
        if len(columns) < len(wanted):
            return []
        for column in columns:
            self._refuse_rival(column)
        numerals = numerals_of(self._layer, self._header.evidence + columns)
        return [CoordinateColumns(columns, self.systems.of(columns), numerals, self.systems.crs)]

    def _texts(self, field: str) -> list[PlaceSource]:
        columns = (column for column in self._header.places if column.field == field)
        return [PlaceColumn(column, self.systems) for column in columns if self._holds_places(column)]

    def _holds_places(self, column: Column) -> bool:
        cells = map(str, self._layer.filled(column.cell_index))
        if column.rank is Rank.POSSIBLE:
            return any(map(resembles_place, cells))
        if column.rank is not Rank.CHOSEN and squeezed(column.heading) in _EVERYDAY:
            return any(resembles_place(cell) or read_pair(cell) for cell in cells)
        return True

    def _differ(self, plain: PlaceSource, other: PlaceSource) -> bool:
        """Tell whether x and y are in a system other than the plan's, as a row's degrees give away."""
        if (crs := self.systems.crs) is None:
            return False
        for row in self._layer.rows:
            known = None
            try:
                if (known := other.read(row)) and (given := plain.read(row)):
                    comparable = (given.system, known.system) == (UNSTATED, DEGREES) and "x" in known.fields
                    return comparable and _metres_apart(given, known, crs) > _SAME_PLACE_METRES
            except InputError:
                return known is not None
        return False

    def _refuse_rival(self, column: Column) -> None:
        """Refuse two equally likely columns that disagree.

        Start_Lat and End_Lat may differ, whereas Lat_DD and Lat_DMS say the same.
        """
        rivals = [
            other for other in self._rivals(column.field) if other.rank is column.rank and other != column
        ]
        if not rivals or any(other.rank < min(column.rank, Rank.LIKELY) for other in self._header.places):
            return
        one = self._first_number(column)
        other = self._first_number(rivals[0])
        if column.rank < Rank.LIKELY or one is None or other is None or abs(one - other) > 1e-3:
            raise both_give(column, rivals[0])

    def _refuse_half(self, columns: list[Column]) -> None:
        for column in columns:
            is_named = (
                column.rank < Rank.LIKELY and next(self._layer.filled(column.cell_index), None) is not None
            )
            if is_named or (column.rank is Rank.LIKELY and self._first_number(column) is not None):
                raise InputError(
                    f"column {quoted(column.heading)} is half a position; name the other half, as with "
                    "--column lon=HEADING or --column y=HEADING"
                )

    def _refuse_split_angles(self) -> None:
        has_maximum = any("max" in words_of(heading) for heading in self._layer.headings)
        for heading in self._layer.headings:
            words = set(words_of(heading))
            is_minutes = "min" in words and not has_maximum
            if words & {"lat", "latitude"} and (is_minutes or words & _PARTS_OF_ANGLES):
                raise InputError(
                    f"column {quoted(heading)} holds a part of the latitude; expected each coordinate whole "
                    "in one column, such as 52°00'18\"N"
                )


def _metres_apart(given: Place, degrees: Place, crs: str) -> float:
    from sensordeploy.geometry.conversion import converted_points

    (point,) = converted_points(np.array([list(degrees.fields.values())]), LONGITUDE_LATITUDE, crs)
    return math.dist(point, given.fields.values()) * (metres_per_unit(crs) or METRES_PER_DEGREE)
