"""The layer, into which every format is read, and the description of what is wanted from a file."""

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
"""A function that rates how much a row looks like the header."""

GEOMETRIES = ("points", "lines", "polygons")
"""The name of the geometry of each dimension."""
FEATURE_ID = "feature id"
"""The heading of the id that a feature has beside its properties."""


class Unknown(str):
    """A cell or a geometry that cannot be used. Its text says why."""


class Percentage(float):
    """A share that a workbook shows in percent."""


class Basis(Enum):
    """The evidence for a file's coordinate system."""

    UNSTATED = auto()
    """The coordinates are plain numbers in a table, and so are in the plan's system."""
    NAMED = auto()
    """The file names the system outright."""
    PRESUMED = auto()
    """The format's standard or a heading's custom implies the system, but the numbers may belie it."""
    OPTION = auto()
    """The `crs` of a scenario or a tasking names the system."""
    LEGACY = auto()
    """GeoJSON's old `crs` member names the system, and --crs overrules it."""
    MISSING = auto()
    """The format can name a system, but this file names none."""
    FLAT = auto()
    """The file is one of our own plans, made on a flat map."""
    DRAWN = auto()
    """The file is a CAD drawing, which cannot name a system."""


class System(NamedTuple):
    """The coordinate system of some positions."""

    basis: Basis
    crs: str | None = None
    """The system's registered name, or else its whole definition."""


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
    """The cells, each at the index of its heading. An empty cell is the empty string."""
    geometry: str | None = None
    """The feature's geometry, as WKT."""


@dataclass
class Layer:
    """A table, or a list of features."""

    headings: list[str]
    rows: list[Row]
    system: System = UNSTATED
    header_row: int | None = None
    """The number of a table's header row. A list of features has none."""
    delimiter: str | None = None
    entries: str = "features"
    """The file's own word for its rows, if it is no table."""
    is_drawing: bool = False
    """Whether the format keeps labels and paths among its areas, as KML does."""
    unit: DrawingUnit | None = None
    """The unit that a CAD drawing states."""

    @property
    def is_table(self) -> bool:
        """Whether the layer is a table, which people type, and not a list of features."""
        return self.header_row is not None

    @cached_property
    def has_geometry(self) -> bool:
        """Whether any row has a geometry. Otherwise only the cells can tell where a row is."""
        return any(row.geometry for row in self.rows)

    def filled(self, index: int, within: int | None = None) -> Iterator[Any]:
        """Return the filled cells of the column at `index`, in all rows or in the first `within`."""
        return (cell for row in islice(self.rows, within) if (cell := row.cells[index]) != "")


@dataclass(frozen=True)
class Wanted:
    """A description of the list that is looked for in a file."""

    title: str
    """The noun for one row, such as zone."""
    dimensions: Sequence[Sequence[int]]
    """The dimensions of geometry that fit, likeliest first: 0 for points, 1 lines, 2 polygons."""
    score: Score
    encoding: str | None = None
    layer: str | None = None
    """The layer that the user named after #."""

    def is_title(self, name: str) -> bool:
        """Tell whether a layer or a worksheet is named after the list."""
        return name.strip().lower() in (self.title, f"{self.title}s")

    def of_layer(self, layer: str | None) -> "Wanted":
        """Return the same description, for another layer."""
        return replace(self, layer=layer)

    def layer_index(self, names: Sequence[str]) -> int:
        """Find the layer that was asked for among these names, preferring a match in the same case."""
        asked = self.layer or ""
        if asked in names:
            return names.index(asked)
        folded = [name.casefold() for name in names]
        if asked.casefold() in folded:
            return folded.index(asked.casefold())
        found = listed([quoted(name) for name in names], 20) or "none"
        raise InputError(f"it has no layer {quoted(self.layer)}; it has {found}")


class _SparseCells(dict[int, Any]):
    """A row's cells by index, in which an absent cell is empty."""

    def __missing__(self, index: int) -> str:
        return ""


def layer_of(features: Iterable[tuple[Mapping[str, Any], str | None]], system: System) -> Layer:
    """Make a layer of features' properties and geometries. Names that differ in case are one column."""
    indices: dict[str, int] = {}
    headings: list[str] = []
    rows = []
    for number, (properties, geometry) in enumerate(features):
        cells = _SparseCells()
        for key, given in properties.items():
            value = given.strip() if isinstance(given, str) else given
            if value is None or value == "" or value == []:
                continue
            index = indices.setdefault(key.strip().lower(), len(headings))
            if index == len(headings):
                headings.append(key)
            if index not in cells or key.islower():
                cells[index] = value
        rows.append(Row(number, cells, geometry))
    return Layer(headings, rows, system)
