"""The field that a column's heading stands for, and its unit."""

import re
import unicodedata
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from sensordeploy.files.formats.layer import FEATURE_ID
from sensordeploy.files.lists import units
from sensordeploy.files.lists.list_kinds import CORNERS, ListKind
from sensordeploy.files.lists.money import CURRENCY

LONGITUDE, LATITUDE = "lon", "lat"
POSITION = "position"
"""The field of a column that holds a whole position in one cell."""
SYSTEM = "crs"
"""The field of a column that names the system of each row's coordinates."""
PLACE_FIELDS = ("x", "y", LONGITUDE, LATITUDE, *CORNERS, "outline", POSITION, SYSTEM)
"""The fields that can give a place. Every list takes them all, whichever its entries store."""

_SYNONYMS = {
    "id": "name moteid",
    "needs": "need",
    "capabilities": "capability",
    "radius": "range",
    "count": "quantity qty",
    "fieldOfView": "fov hfov",
    "pixels": "resolution horizontalpixels",
    "verticalView": "vfov verticalfov verticalfieldofview",
    "tilt": "downtilt",
    "heading": "azimuth bearing direction cameradirection",
    "cost": "price unitprice unitcost priceeach costeach priceperunit costperunit",
    "height": "heightagl mountheight mountingheight",
    "outline": "wkt geometry",
    "x": "xlocation xcoord xcoordinate easting",
    "y": "ylocation ycoord ycoordinate northing",
    LONGITUDE: "lng long longitude",
    LATITUDE: "latitude",
    "xMin": "minx",
    "yMin": "miny",
    "xMax": "maxx",
    "yMax": "maxy",
    SYSTEM: "epsg srid srs",
    POSITION: "coordinates coords mgrs",
}
_DBF_LETTERS = 10
"""The length to which a Shapefile cuts its headings."""
_BRACKETED = re.compile(r"(.*?)[(\[]\s*(?:in )?(.*?)\s*[)\]]\W*")
_TRAILING = re.compile(r"(.*?)(?:[\s_]in)?[\s_/,.-]+([^\s_/,.-]+)_*")


class Rank(IntEnum):
    """How surely a heading names its field. Among several columns for one field, the lowest rank wins."""

    CHOSEN = 0
    """The user chose the column with --column."""
    EXACT = 1
    SYNONYM = 2
    LIKELY = 3
    """The heading's words name a coordinate, as in POINT_X."""
    POSSIBLE = 4
    """Only the cells can tell, as under Location."""


class Column(NamedTuple):
    """A column whose heading names a field."""

    field: str
    heading: str
    unit: str | None
    """The unit that the heading states, as `units.spelt` spells it."""
    rank: Rank
    cell_index: int = 0
    """The index of this column's cell in each row."""


def recognise(list_kind: ListKind, heading: str) -> Column | None:
    """Match a heading to a field's name or synonym, in any case and spacing, and with any unit."""
    name, unit = name_and_unit(heading)
    key = squeezed(name)
    if heading == FEATURE_ID and "id" in list_kind.fields:
        return Column("id", heading, None, Rank.POSSIBLE)
    if field := _fields(list_kind).get(key):
        return Column(field, heading.strip(), unit, Rank.EXACT if key == field.lower() else Rank.SYNONYM)
    return None


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """Split a heading such as "Range (km)" into its name and its unit, both in lower case."""
    text = " ".join(unicodedata.normalize("NFKC", heading[:100].replace("º", "°")).casefold().split())
    text = units.without_above_ground(text)
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], units.spelt(bracketed[2]) or None
    trailing = _TRAILING.fullmatch(text)
    if trailing and (units.is_unit(trailing[2]) or _is_priced(trailing[1], trailing[2])):
        return trailing[1], units.spelt(trailing[2])
    return text, None


def _is_priced(name: str, word: str) -> bool:
    return bool(CURRENCY.fullmatch(word)) and any(
        money_word in name for money_word in ("cost", "price", "budget")
    )


def squeezed(text: str) -> str:
    """Return the text without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()


@cache
def _fields(list_kind: ListKind) -> dict[str, str]:
    """Map each squeezed heading to its field: `radius`, a synonym such as `range`, or `sensorrange`."""
    names = {
        name.lower(): field
        for field in (*PLACE_FIELDS, *list_kind.fields)
        for name in (field, *_SYNONYMS.get(field, "").split())
    }
    noun = squeezed(list_kind.noun)
    truncated = {name[:_DBF_LETTERS]: field for name, field in names.items()}
    prefixed = {noun + name: field for name, field in names.items()}
    noun_as_id = {noun: "id"} if "id" in list_kind.fields else {}
    return truncated | prefixed | names | noun_as_id
