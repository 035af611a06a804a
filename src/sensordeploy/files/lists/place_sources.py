"""Which of a layer's columns tell where its entries are."""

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
from sensordeploy.files.lists.place_texts import Text, is_place, resembles_place
from sensordeploy.files.lists.places import Coordinates, Geometry, Place, Source
from sensordeploy.files.lists.row_systems import RowSystems
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, metres_per_unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_SAMPLE = 20
_SAMPLE_ROWS = 1000
"""Of a column whose heading says nothing, the first cells within so many rows tell what it holds."""
_SAME_PLACE_METRES = 200
"""Degrees are often rounded to three decimals."""
_PARTS_OF_ANGLES = {"minutes", "sec", "seconds", "ref", "dir", "hemisphere"}
_EVERYDAY = ("position", "geometry")
"""A position is as often a job or a rank, and a geometry a word such as dome."""


class PlaceSources:
    """The ways in which a layer's rows state their place. The first that a row fills in is taken."""

    def __init__(self, layer: Layer, listing: ListKind, header: Header, crs: str | None) -> None:
        """`crs` is the plan's."""
        self._layer = layer
        self._header = header
        self.systems = RowSystems(layer, header, crs)
        self.sources = self._by_heading(listing) or (self._by_content() if header.guesses_places else [])

    def place(self, row: Row) -> Place | None:
        """None if the row states none."""
        for source in self.sources:
            if place := source.read(row):
                return place
        return None

    def used(self) -> set[int]:
        """The places of their columns."""
        return {column.place for source in self.sources for column in source.columns} | self.systems.used

    def _by_heading(self, listing: ListKind) -> list[Source]:
        if self._layer.has_geometry:
            sources: list[Source] = [Geometry(self._layer.system)]
            with suppress(InputError):  # beside a geometry, coordinates are only a fallback
                sources += self._points() if "x" in listing.fields else []
            return sources
        if "x" not in listing.fields:
            return self._areas() or self._points()
        return self._points() + (self._areas() if listing.needs_place else self._texts("outline"))

    def _by_content(self) -> list[Source]:
        for place in self._header.extra(set()):
            cells = list(islice(self._layer.filled(place, _SAMPLE_ROWS), _SAMPLE))
            if cells and all(is_place(str(cell)) for cell in cells):
                return [
                    Text(
                        Column(POSITION, self._layer.headings[place], None, Rank.POSSIBLE, place),
                        self.systems,
                    )
                ]
        return []

    def _areas(self) -> list[Source]:
        corners = [self._best(field) for field in CORNERS]
        sources = self._texts("outline") + self._coordinates(*corners)
        sources = [each for each in sources if each.columns[0].rank <= Rank.SYNONYM] or sources
        if not sources and any(column and column.rank <= Rank.SYNONYM for column in corners):
            raise InputError(
                f"no column is headed {CORNERS[corners.index(None)]}; a rectangle has four edges"
            )
        return sources

    def _points(self) -> list[Source]:
        x, y, longitude, latitude = (self._best(field) for field in ("x", "y", LONGITUDE, LATITUDE))
        plain = self._coordinates(x, y) or self._coordinates(*self._by_compass())
        degrees = self._coordinates(longitude, latitude)
        others = (
            degrees or ([] if plain else self._coordinates(x or longitude, y or latitude))
        ) + self._texts(POSITION)
        if not plain and not others:
            self._refuse_half([column for column in (x, y, longitude, latitude) if column])
        if degrees and not plain:
            self._refuse_split_angles()
        return others + plain if plain and others and self._differ(plain[0], others[0]) else plain + others

    def _by_compass(self) -> tuple[Column | None, Column | None]:
        """East and North are a point's, unless West and South make a rectangle of them."""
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
        angles = (read_angle(str(cell)) for cell in islice(self._layer.filled(column.place), _SAMPLE))
        return next((angle.degrees for angle in angles if angle), None)

    def _coordinates(self, *found: Column | None) -> list[Source]:
        """One source, or none if a column is lacking."""
        if len(columns := [column for column in found if column]) < len(found):
            return []
        for column in columns:
            self._refuse_rival(column)
        numerals = numerals_of(self._layer, self._header.evidence + columns)
        return [Coordinates(columns, self.systems.of(columns), numerals, self.systems.crs)]

    def _texts(self, field: str) -> list[Source]:
        columns = (column for column in self._header.places if column.field == field)
        return [Text(column, self.systems) for column in columns if self._holds_places(column)]

    def _holds_places(self, column: Column) -> bool:
        cells = map(str, self._layer.filled(column.place))
        if column.rank is Rank.POSSIBLE:
            return any(map(resembles_place, cells))
        if column.rank is not Rank.CHOSEN and squeezed(column.heading) in _EVERYDAY:
            return any(resembles_place(cell) or read_pair(cell) for cell in cells)
        return True

    def _differ(self, plain: Source, other: Source) -> bool:
        """Whether x and y are in some system other than the plan's, as a row's degrees give away."""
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
        """Start and End may differ, where Lat_DD and Lat_DMS say the same."""
        rivals = [each for each in self._rivals(column.field) if each.rank is column.rank and each != column]
        if not rivals or any(each.rank < min(column.rank, Rank.LIKELY) for each in self._header.places):
            return
        one, other = self._first_number(column), self._first_number(rivals[0])
        if column.rank < Rank.LIKELY or one is None or other is None or abs(one - other) > 1e-3:
            raise both_give(column, rivals[0])

    def _refuse_half(self, columns: list[Column]) -> None:
        for column in columns:
            is_named = column.rank < Rank.LIKELY and next(self._layer.filled(column.place), None) is not None
            if is_named or (column.rank is Rank.LIKELY and self._first_number(column) is not None):
                raise InputError(
                    f"column {quoted(column.heading)} is half a position; name the other half, as with "
                    "--column lon=HEADING or --column y=HEADING"
                )

    def _refuse_split_angles(self) -> None:
        for heading in self._layer.headings:
            words = set(words_of(heading))
            is_minutes = "min" in words and not any("max" in words_of(each) for each in self._layer.headings)
            if words & {"lat", "latitude"} and (is_minutes or words & _PARTS_OF_ANGLES):
                raise InputError(
                    f"column {quoted(heading)} holds a part of the latitude; expected each coordinate whole "
                    "in one column, such as 52°00'18\"N"
                )


def _metres_apart(given: Place, degrees: Place, crs: str) -> float:
    from sensordeploy.geometry.conversion import converted_points

    (point,) = converted_points(np.array([list(degrees.fields.values())]), LONGITUDE_LATITUDE, crs)
    return math.dist(point, given.fields.values()) * (metres_per_unit(crs) or METRES_PER_DEGREE)
