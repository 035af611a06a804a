"""Which field a table's heading stands for, and in what unit."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from sensordeploy.schema.records import field_names

TEXT_FIELDS = {"id", "needs", "capabilities", "outline"}
COORDINATES = {"x", "y", "xMin", "yMin", "xMax", "yMax", "outline"}
DEGREES = "degrees"
METRES = {
    unit: size
    for size, units in {
        1.0: "m metre metres meter meters",
        1000.0: "km kilometre kilometres kilometer kilometers",
        0.01: "cm",
        0.001: "mm",
        0.3048: "ft foot feet",
        0.9144: "yd yard yards",
        1609.344: "mi mile miles",
        1852.0: "nmi",
    }.items()
    for unit in units.split()
}

_ANGLES = ("°", "deg", "degree", "degrees")
_SYNONYMS = {
    "id": "name moteid",
    "needs": "need",
    "capabilities": "capability",
    "radius": "range",
    "count": "quantity qty",
    "outline": "wkt geometry",
    "x": "xlocation xcoord xcoordinate easting lon lng long longitude",
    "y": "ylocation ycoord ycoordinate northing lat latitude",
    "xMin": "minx",
    "yMin": "miny",
    "xMax": "maxx",
    "yMax": "maxy",
}
_BRACKETED = re.compile(r"(.*?)[(\[]\s*(?:in )?(.*?)\s*[)\]]\W*")
_TRAILING = re.compile(r"(.*?)(?:[\s_]in)?[\s_/,.-]+([^\s_/,.-]+)")


class Column(NamedTuple):
    field: str
    heading: str
    unit: str | None
    """As written, in lower case, or DEGREES."""
    exact: bool
    """Headed by the field's own name, which outranks a synonym."""


def recognise(kind: type, heading: str) -> Column | None:
    text = " ".join(unicodedata.normalize("NFKC", heading[:100]).casefold().split())
    for name, unit in _readings(text):
        key = squeezed(name)
        if field := _fields(kind).get(key):
            if unit in _ANGLES or (not unit and key.startswith(("lon", "lng", "lat"))):
                unit = DEGREES
            return Column(field, heading.strip(), unit or None, key == field.lower())
    return None


def squeezed(text: str) -> str:
    """Without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()


def noun(kind: type) -> str:
    """What one row is: zone, sensor or mission."""
    return str(re.findall("[A-Z][a-z]*", kind.__name__)[-1]).lower()


def _readings(text: str) -> list[tuple[str, str | None]]:
    """The ways to part a heading into a name and a unit."""
    if bracketed := _BRACKETED.fullmatch(text):
        return [(bracketed[1], bracketed[2])]
    trailing = _TRAILING.fullmatch(text)
    if trailing and (trailing[2] in METRES or trailing[2] in (*_ANGLES, "%")):
        return [(trailing[1], trailing[2])]
    return [(text, None)]


@cache
def _fields(kind: type) -> dict[str, str]:
    """By squeezed heading: `radius`, a synonym such as `range`, and either after `sensor`."""
    names = {
        name: field for field in field_names(kind) for name in (field, *_SYNONYMS.get(field, "").split())
    }
    spelt = {prefix + name.lower(): field for name, field in names.items() for prefix in ("", noun(kind))}
    return spelt | {noun(kind): "id"}
