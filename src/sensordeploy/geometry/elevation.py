"""The heights of the ground, on a regular grid."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

from sensordeploy.geometry.crs import CRS
from sensordeploy.schema import fields, limits, rules
from sensordeploy.schema.declarations import Field, Rule, check_fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

if TYPE_CHECKING:
    from sensordeploy.numerics.arrays import Floats

# No ground on Earth lies outside these heights, in metres.
LOWEST = -11_000
HIGHEST = 9_000
_CELLS = rules.whole(1, limits.ELEVATION_CELLS)
_MOST_IN_MILLIMETRES = 3_000_000
_LONG_TEXT = 10_000
_EXPECTED = "metres split by white space, with NaN where unknown"


def _as_text(name: str, heights: Any) -> str:
    """Write an array or a list of rows as text. It is rounded, so that two such fit in a request."""
    if isinstance(heights, str):
        return heights
    import numpy as np

    try:
        rows = np.atleast_2d(np.asarray(heights, dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise fields.wrong(name, heights, _EXPECTED) from None
    if heights is None or rows.ndim > 2:
        raise fields.wrong(name, heights, _EXPECTED)
    decimals = 3 if rows.size <= _MOST_IN_MILLIMETRES else 2
    return "\n".join(" ".join(map(repr, row)) for row in rows.round(decimals).tolist()).replace("nan", "NaN")


@dataclass(frozen=True, kw_only=True)
class Elevation:
    """The heights of the ground, or of the surface above it, as a raster of equal cells.

    Each height is that of a cell's centre, and the ground is bilinear between the centres. The raster must
    reach under every zone. Cells of unknown height are filled from the ground around them. A surface
    may end anywhere, and where it has no height the ground is bare.

    Args:
        x_min: The outer edge of the westernmost cells.
        y_min: The outer edge of the southernmost cells.
        x_max: The outer edge of the easternmost cells.
        y_max: The outer edge of the northernmost cells.
        columns: The number of cells from west to east.
        rows: The number of cells from north to south.
        crs: The coordinate system of the edges, such as "EPSG:4326". When absent, it is the scenario's.
        heights: Metres, row by row from the north-west, with NaN where unknown. Give text split by white
            space, an array, or a list of rows. The last two are kept as text, to the millimetre, or to the
            centimetre if there are over 3,000,000.

    Raises:
        InputError: If the edges enclose nothing, `crs` is unknown, there are too many cells, or `heights`
            does not hold rows × columns values. Also if all heights are unknown, or one lies outside
            -11,000 to 9,000 metres.

    Example:
        >>> slope = Elevation(x_min=0, y_min=0, x_max=20, y_max=10, columns=2, rows=1, heights=[[5, 7]])
        >>> slope.heights
        '5.0 7.0'
    """

    x_min: Annotated[float, Field(rules.COORDINATE, "The outer edge of the westernmost cells.")]
    y_min: Annotated[float, Field(rules.COORDINATE, "The outer edge of the southernmost cells.")]
    x_max: Annotated[float, Field(rules.COORDINATE, "The outer edge of the easternmost cells.")]
    y_max: Annotated[float, Field(rules.COORDINATE, "The outer edge of the northernmost cells.")]
    columns: Annotated[int, Field(_CELLS, "How many cells from west to east.")]
    rows: Annotated[int, Field(_CELLS, "How many cells from north to south.")]
    crs: Annotated[str | None, Field(CRS, "The system of the edges. When absent, the scenario's.")] = None
    heights: Annotated[
        str, Field(Rule("string", _as_text), f"Row by row from the north-west: {_EXPECTED}.")
    ] = field(repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        fields.span("x", self.x_min, self.x_max)
        fields.span("y", self.y_min, self.y_max)
        limits.at_most(limits.ELEVATION_CELLS, self.columns * self.rows, "elevation cells")
        _ = self._grid

    @cached_property
    def _grid(self) -> "Floats":
        import numpy as np

        grid = self._read_by_rows()
        if grid is None:
            grid = self._read_by_words()
        if np.isnan(grid).all():
            raise InputError("heights are all unknown; expected at least one number")
        if (strays := grid[(grid < LOWEST) | (grid > HIGHEST)]).size:
            raise InputError(
                f"heights holds {strays[0]:g}, which cannot be metres; expected {LOWEST:,} to {HIGHEST:,}, "
                "with NaN where unknown"
            )
        return grid.reshape(self.rows, self.columns)

    def _read_by_rows(self) -> "Floats | None":
        """Read a long text that has a row to each line, in half the time. Return None for any other."""
        import numpy as np

        if len(self.heights) < _LONG_TEXT or self.heights.isspace() or self.heights.count("\n") > self.rows:
            return None
        try:
            grid = np.loadtxt(self.heights.split("\n"), comments=None)
        except ValueError:
            return None
        return grid if grid.size == self.rows * self.columns else None

    def _read_by_words(self) -> "Floats":
        import numpy as np

        cells = self.rows * self.columns
        words = self.heights.split(maxsplit=cells)
        if len(words) != cells:
            found = f"{len(words):,}" if len(words) < cells else f"more than {cells:,}"
            raise InputError(f"heights holds {found} values; expected {cells:,}, which is rows × columns")
        try:
            return np.fromiter(map(float, words), float, cells)
        except ValueError:
            stray = next(word for word in words if not _is_number(word))
            raise InputError(f"heights holds {quoted(stray)}; expected {_EXPECTED}") from None


def heights_of(elevation: Elevation) -> "Floats":
    """Return metres by row and column from the north-west, with NaN where unknown. Do not change them."""
    return elevation._grid


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
