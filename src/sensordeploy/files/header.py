"""A table's header: which cells to read, and what to multiply them by."""

import re
import warnings
from collections.abc import Collection, Sequence

from sensordeploy.files.columns import COORDINATES, DEGREES, METRES, TEXT_FIELDS, Column, recognise, squeezed
from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.schema.errors import InputError, InputWarning
from sensordeploy.schema.records import field_names
from sensordeploy.schema.wording import listed, nearest, quoted

_NO_UNIT = re.compile(r"optional|required|pcs\.?|pieces|units|no\.?|n|#|-|\d+ ?(-|–|to|\.\.+) ?\d+")


def read_header(kind: type, headings: Sequence[str], required: Collection[str]) -> dict[int, Column]:
    """The columns that hold a field, by their place in the row."""
    known = {place: column for place, text in enumerate(headings) if (column := recognise(kind, text))}
    exact = {column.field for column in known.values() if column.exact}
    columns = {place: column for place, column in known.items() if column.exact or column.field not in exact}
    first: dict[str, Column] = {}
    for column in columns.values():
        if (other := first.setdefault(column.field, column)) is not column:
            both = f"{quoted(other.heading)} and {quoted(column.heading)}"
            raise InputError(f"columns {both} both give {column.field}; expected one")

    absent = [field for field in field_names(kind) if field not in first]
    extra = [text.strip() for place, text in enumerate(headings) if place not in columns and text.strip()]
    for heading in extra:
        if guess := _misspelt(heading, absent):
            raise InputError(f'unknown column {quoted(heading)}; did you mean "{guess}"? If not, rename it')
    for field in absent:
        if field in required:
            found = listed([quoted(text.strip()) for text in headings if text.strip()])
            raise InputError(f"no column is headed {field}; found {found}")
    if extra:
        names = listed([quoted(heading) for heading in extra])
        warnings.warn(f"these columns are not used: {names}", InputWarning, stacklevel=2)
    return columns


def scale(field: str, unit: str | None, crs: str | None) -> float:
    """From the given unit to metres, or for a coordinate to the unit of the `crs`."""
    if unit is None or _NO_UNIT.fullmatch(unit) or field in TEXT_FIELDS - COORDINATES:
        return 1.0
    if field != "radius" and field not in COORDINATES:
        raise InputError(f"{field} is given in {quoted(unit)}; expected a plain number")
    wanted = 1.0 if field == "radius" else metres_per_unit(crs)
    if wanted is None and unit == DEGREES:
        return 1.0
    if wanted is None:
        raise InputError(f"{field} is given in {quoted(unit)}; expected degrees, since crs is {crs}")
    if unit == DEGREES and field != "radius":
        raise InputError(f"{field} is given in degrees; expected lengths, or a crs such as EPSG:4326")
    if unit not in METRES:
        raise InputError(f"{field} is given in {quoted(unit)}; expected m, km, cm, mm, ft, yd, mi or nmi")
    # A map in US survey feet says "ft" too. Converting would shift its coordinates by metres.
    factor = 1.0 if abs(METRES[unit] / wanted - 1) < 1e-5 else METRES[unit] / wanted
    if field == "outline" and factor != 1:
        raise InputError(f"outline is given in {quoted(unit)}; expected the map's own unit")
    return factor


def _misspelt(heading: str, absent: Sequence[str]) -> str | None:
    """Some everyday headings only look like a slip of the finger."""
    key = squeezed(re.sub(r"[(\[].*", "", heading[:100]))
    guess = nearest(key, [field for field in absent if len(field) > 3], cutoff=0.75)
    return None if guess is None or key in ("country", "county", "counter", "amount", "offline") else guess
