"""Which field a heading stands for, and in what unit."""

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
"""A whole position in one cell."""
SYSTEM = "crs"
"""The system of each row's coordinates."""
PLACE_FIELDS = ("x", "y", LONGITUDE, LATITUDE, *CORNERS, "outline", POSITION, SYSTEM)
"""Every list takes these, whichever way its entries state their place."""

_SYNONYMS = {
    "id": "name moteid",
    "needs": "need",
    "capabilities": "capability",
    "radius": "range",
    "count": "quantity qty",
    "fieldOfView": "fov hfov",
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
"""A Shapefile cuts its headings to so many."""
_BRACKETED = re.compile(r"(.*?)[(\[]\s*(?:in )?(.*?)\s*[)\]]\W*")
_TRAILING = re.compile(r"(.*?)(?:[\s_]in)?[\s_/,.-]+([^\s_/,.-]+)_*")


class Rank(IntEnum):
    """Of several columns for one field, the lowest is taken."""

    CHOSEN = 0
    """By --column."""
    EXACT = 1
    SYNONYM = 2
    LIKELY = 3
    """Its words name a coordinate, as in POINT_X."""
    POSSIBLE = 4
    """Only its cells can tell, as under Location."""


class Column(NamedTuple):
    """A heading that has a meaning."""

    field: str
    heading: str
    unit: str | None
    """As `units.spelt` has it."""
    rank: Rank
    place: int = 0
    """In the row."""


def recognise(listing: ListKind, heading: str) -> Column | None:
    """By a field's own name or a synonym, in any case and spacing, and with any unit."""
    name, unit = name_and_unit(heading)
    key = squeezed(name)
    if heading == FEATURE_ID and "id" in listing.fields:
        return Column("id", heading, None, Rank.POSSIBLE)
    if field := _fields(listing).get(key):
        return Column(field, heading.strip(), unit, Rank.EXACT if key == field.lower() else Rank.SYNONYM)
    return None


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """Both in lower case."""
    text = " ".join(unicodedata.normalize("NFKC", heading[:100].replace("º", "°")).casefold().split())
    text = units.without_above_ground(text)
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], units.spelt(bracketed[2]) or None
    trailing = _TRAILING.fullmatch(text)
    if trailing and (units.is_unit(trailing[2]) or _is_priced(trailing[1], trailing[2])):
        return trailing[1], units.spelt(trailing[2])
    return text, None


def _is_priced(name: str, word: str) -> bool:
    return bool(CURRENCY.fullmatch(word)) and any(each in name for each in ("cost", "price", "budget"))


def squeezed(text: str) -> str:
    """Without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()


@cache
def _fields(listing: ListKind) -> dict[str, str]:
    """By squeezed heading: `radius`, a synonym such as `range`, and either after `sensor`."""
    fields = (*PLACE_FIELDS, *listing.fields)
    names = {name.lower(): field for field in fields for name in (field, *_SYNONYMS.get(field, "").split())}
    noun = squeezed(listing.noun)
    cut = {name[:_DBF_LETTERS]: field for name, field in names.items()}
    named = {noun: "id"} if "id" in listing.fields else {}
    return cut | {noun + name: field for name, field in names.items()} | names | named
