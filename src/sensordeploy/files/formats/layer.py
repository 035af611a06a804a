"""What every format is read into."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from sensordeploy.geometry.crs import LONGITUDE_LATITUDE
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, quoted

Score = Callable[[Sequence[str]], int]
"""How much a row looks like the header."""

GEOMETRIES = ("points", "lines", "polygons")
"""By dimension."""
FEATURE_ID = "feature id"
"""The heading of the id that a feature has beside its properties."""


class Unknown(str):
    """A cell or a geometry that cannot be used. Its text says why."""


class Percentage(float):
    """A share that a workbook shows in percent."""


class Basis(Enum):
    """How a coordinate system is known."""

    UNSTATED = auto()
    """Plain numbers in a table, which are in the plan's system."""
    NAMED = auto()
    PRESUMED = auto()
    """By the format's standard or by a heading's custom, which the numbers may belie."""
    OPTION = auto()
    """By the `crs` of a scenario or a tasking."""
    LEGACY = auto()
    """By GeoJSON's old `crs` member, which --crs overrules."""
    MISSING = auto()
    """The format has a place for it, and that is empty."""
    FLAT = auto()
    """One of our own plans, made on a flat map."""
    DRAWN = auto()
    """A CAD drawing, whose format has no place for a system."""


class System(NamedTuple):
    """The coordinate system of some positions."""

    basis: Basis
    crs: str | None = None
    """A registered name, or else a whole definition."""


UNSTATED = System(Basis.UNSTATED)
DEGREES = System(Basis.NAMED, LONGITUDE_LATITUDE)
PRESUMED_DEGREES = System(Basis.PRESUMED, LONGITUDE_LATITUDE)


class DrawingUnit(NamedTuple):
    """The unit in which a drawing gives its coordinates."""

    name: str
    metres: float


class Row(NamedTuple):
    """A table's row, or a feature."""

    number: int
    cells: Any
    """By the place of their heading. An empty one is ""."""
    geometry: str | None = None
    """As WKT."""


@dataclass
class Layer:
    """A table, or a list of features."""

    headings: list[str]
    rows: list[Row]
    system: System = UNSTATED
    header_row: int | None = None
    """Only a table has one."""
    delimiter: str | None = None
    entries: str = "features"
    """What the file calls its rows, if it is no table."""
    is_drawing: bool = False
    """The format keeps labels and paths among its areas, as KML does."""
    unit: DrawingUnit | None = None
    """A CAD drawing may state one."""

    @property
    def is_table(self) -> bool:
        """Whether people type it."""
        return self.header_row is not None

    @cached_property
    def has_geometry(self) -> bool:
        """Whether any row has one. Otherwise only its cells can tell where a row is."""
        return any(row.geometry for row in self.rows)

    def filled(self, place: int, within: int | None = None) -> Iterator[Any]:
        """A column's cells that are not empty, among so many rows."""
        return (cell for row in islice(self.rows, within) if (cell := row.cells[place]) != "")


@dataclass(frozen=True)
class Wanted:
    """What is looked for in a file."""

    title: str
    """What one row is, such as zone."""
    dimensions: Sequence[Sequence[int]]
    """Of the geometry that fits, the likeliest first. Points have 0, lines 1 and polygons 2."""
    score: Score
    encoding: str | None = None
    layer: str | None = None
    """As given after #."""

    def is_title(self, name: str) -> bool:
        """Whether a layer or a worksheet is named after the list."""
        return name.strip().lower() in (self.title, f"{self.title}s")

    def of_layer(self, layer: str | None) -> "Wanted":
        """Ask for the same in another layer."""
        return replace(self, layer=layer)

    def layer_index(self, names: Sequence[str]) -> int:
        """Of the layer that was asked for, in any case."""
        for spelt in (str, str.casefold):
            if spelt(self.layer or "") in (known := [spelt(name) for name in names]):
                return known.index(spelt(self.layer or ""))
        found = listed([quoted(name) for name in names], 20) or "none"
        raise InputError(f"it has no layer {quoted(self.layer)}; it has {found}")


class _Sparse(dict[int, Any]):
    def __missing__(self, place: int) -> str:
        return ""


def layer_of(features: Iterable[tuple[Mapping[str, Any], str | None]], system: System) -> Layer:
    """From each feature's properties and geometry. Names that differ only in case are one column."""
    places: dict[str, int] = {}
    headings: list[str] = []
    rows = []
    for number, (properties, geometry) in enumerate(features):
        cells = _Sparse()
        for key, given in properties.items():
            value = given.strip() if isinstance(given, str) else given
            if value is None or value == "" or value == []:
                continue
            if (place := places.setdefault(key.strip().lower(), len(headings))) == len(headings):
                headings.append(key)
            if place not in cells or key.islower():
                cells[place] = value
        rows.append(Row(number, cells, geometry))
    return Layer(headings, rows, system)
