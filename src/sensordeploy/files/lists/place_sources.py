"""Which of a layer's columns tell where its entries are, and in what system."""

import math
import re
from contextlib import suppress
from itertools import islice

from sensordeploy.files.formats.layer import DEGREES, UNSTATED, Layer
from sensordeploy.files.lists.angles import read_angle, read_pair
from sensordeploy.files.lists.cells import numerals_of
from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, POSITION, Column, Rank
from sensordeploy.files.lists.header import Header, both_give, filled
from sensordeploy.files.lists.listings import CORNERS, Listing
from sensordeploy.files.lists.place_headings import words_of
from sensordeploy.files.lists.places import WKT, Coordinates, Geometry, Source, Text
from sensordeploy.files.lists.row_systems import RowSystems
from sensordeploy.geometry.crs import METRES_PER_DEGREE, metres_per_unit
from sensordeploy.geometry.grid_references import is_reference
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_SAMPLE = 20
_SAMPLE_ROWS = 1000
"""Of a column whose heading says nothing, the first cells within so many rows tell what it holds."""
_SAME_PLACE_METRES = 200
"""Degrees are often rounded to three decimals."""
_PRECISE = re.compile(r"\d[.,]\d{3}|°|\d ?[NS]\b")


class PlaceSources:
    """The ways in which a layer's rows state their place. The first that a row fills in is taken."""

    def __init__(
        self, layer: Layer, listing: Listing, header: Header, crs: str | None, evidence: list[Column]
    ) -> None:
        """`crs` is the plan's, and `evidence` the columns that show how numbers are written."""
        self._layer = layer
        self._header = header
        self._crs = crs
        self._evidence = evidence
        self.systems = RowSystems(layer, header, crs)
        self.sources: list[Source] = []
        if any(row.geometry for row in layer.rows):
            self.sources.append(Geometry(layer.system))
            if not listing.needs_place:
                with suppress(InputError):
                    self.sources += self._points()
        elif "x" not in listing.fields:
            self.sources = self._areas() or self._points()
        else:
            self.sources = self._points() + (self._areas() if listing.needs_place else self._texts("outline"))
        if not self.sources and header.guesses_places:
            self.sources = self._by_content()

    def used(self) -> set[int]:
        """The places of their columns."""
        return {column.place for source in self.sources for column in source.columns} | self.systems.used

    def _areas(self) -> list[Source]:
        corners = [self._one(field) for field in CORNERS]
        rectangles = [self._coordinates(list(filter(None, corners)))] if all(corners) else []
        stated = [column for column in corners if column and column.rank <= Rank.SYNONYM]
        if not (sources := self._texts("outline") + rectangles) and stated:
            raise InputError(
                f"no column is headed {CORNERS[corners.index(None)]}; a rectangle needs all four edges"
            )
        return sources

    def _points(self) -> list[Source]:
        x, y, longitude, latitude = (self._one(field) for field in ("x", "y", LONGITUDE, LATITUDE))
        if not x and not y:
            x, y = self._by_compass()
        pairs = [pair for pair in ([x, y], [longitude, latitude]) if all(pair)]
        if not pairs and (x or longitude) and (y or latitude):
            pairs = [[x or longitude, y or latitude]]
        sources = [self._coordinates(list(filter(None, pair))) for pair in pairs] + self._texts(POSITION)
        lone = [each for each in (x, y, longitude, latitude) if each and each.rank < Rank.POSSIBLE]
        if not sources and lone and next(filled(self._layer, lone[0].place), None) is not None:
            raise InputError(
                f"column {quoted(lone[0].heading)} is half a position; name the other half, as with "
                "--column lon=HEADING or --column y=HEADING"
            )
        if longitude and latitude:
            self._refuse_split_degrees()
        if x and y and len(sources) > 1 and self._crs and not self._agree(sources[0], sources[1]):
            return [*sources[1:], sources[0]]
        return sources

    def _by_compass(self) -> tuple[Column | None, Column | None]:
        """East and North are a point's, unless West and South make a rectangle of them."""
        west, south, east, north = (self._one(field) for field in CORNERS)
        if west or south or not (east and north) or east.rank is not Rank.POSSIBLE:
            return None, None
        return east._replace(field="x"), north._replace(field="y")

    def _one(self, field: str) -> Column | None:
        columns = [each for each in self._header.places if each.field == field and self._holds_numbers(each)]
        if len(columns) > 1 and columns[0].rank is columns[1].rank:
            named = [each for each in self._header.places if each.rank < columns[0].rank]
            if not named and (columns[0].rank is not Rank.LIKELY or not self._same_numbers(*columns[:2])):
                raise both_give(*columns[:2])
        return columns[0] if columns else None

    def _same_numbers(self, one: Column, other: Column) -> bool:
        """As Lat_DD and Lat_DMS hold."""
        angles = [read_angle(str(next(filled(self._layer, each.place), ""))) for each in (one, other)]
        return all(angles) and math.isclose(*(each.degrees for each in angles if each), abs_tol=1e-3)

    def _holds_numbers(self, column: Column) -> bool:
        cells = islice(filled(self._layer, column.place), _SAMPLE)
        return column.rank < Rank.POSSIBLE or any(read_angle(str(cell)) for cell in cells)

    def _refuse_split_degrees(self) -> None:
        for heading in self._layer.headings:
            words = set(words_of(heading))
            if words & {"lat", "latitude"} and words & {
                "minutes",
                "sec",
                "seconds",
                "ref",
                "dir",
                "hemisphere",
            }:
                raise InputError(
                    f"column {quoted(heading)} holds a part of the latitude; expected each coordinate whole "
                    "in one column, such as 52°00'18\"N"
                )

    def _coordinates(self, columns: list[Column]) -> Source:
        numerals = numerals_of(self._layer, self._evidence + columns)
        return Coordinates(columns, self.systems.of(columns), numerals, self._crs)

    def _texts(self, field: str) -> list[Source]:
        columns = [each for each in self._header.places if each.field == field and self._holds_places(each)]
        return [Text(column, self.systems.of([column]), self._crs) for column in columns]

    def _holds_places(self, column: Column) -> bool:
        """A Location is as often a street, and a Position a job or a rank."""
        cells = map(str, filled(self._layer, column.place))
        if column.rank is Rank.POSSIBLE:
            return any(
                _is_position(cell) or (_PRECISE.search(cell) and len(re.findall(r"\d[.,]\d", cell)) > 1)
                for cell in cells
            )
        if column.rank is Rank.CHOSEN or words_of(column.heading) not in (["position"], ["geometry"]):
            return True
        return any(WKT.match(cell) or _is_position(cell) or read_pair(cell) for cell in cells)

    def _by_content(self) -> list[Source]:
        for place in self._header.extra(set()):
            cells = list(islice(filled(self._layer, place, _SAMPLE_ROWS), _SAMPLE))
            if cells and all(_is_position(str(cell)) for cell in cells):
                column = Column(POSITION, self._layer.headings[place], None, Rank.POSSIBLE, place)
                return [Text(column, self.systems.of([column]), self._crs)]
        return []

    def _agree(self, plain: Source, other: Source) -> bool:
        """Whether x and y are in the plan's system, as the same rows' longitudes and latitudes bear out."""
        for row in self._layer.rows:
            try:
                known = other.read(row)
            except InputError:
                return True
            with suppress(InputError):
                if not known or not (given := plain.read(row)):
                    continue
                return (
                    given.system != UNSTATED
                    or known.system != DEGREES
                    or self._near(given.fields, known.fields)
                )
            return False
        return True

    def _near(self, given: dict[str, float], degrees: dict[str, float]) -> bool:
        import numpy as np

        from sensordeploy.geometry.conversion import converted_points

        assert self._crs
        (point,) = converted_points(np.array([[degrees["x"], degrees["y"]]]), str(DEGREES.crs), self._crs)
        apart = math.dist(point, (given["x"], given["y"])) * (metres_per_unit(self._crs) or METRES_PER_DEGREE)
        return apart < _SAME_PLACE_METRES


def _is_position(cell: str) -> bool:
    """Beyond doubt."""
    if WKT.match(cell) or (is_reference(cell) and sum(map(str.isdigit, cell)) >= 8):
        return True
    return bool(_PRECISE.search(cell[-100:]) and read_pair(cell))
