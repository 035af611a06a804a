"""The many ways in which publishers head a coordinate: POINT_X, Lat_DD, the_geom, Easting (EPSG:27700)."""

import re

from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE, POSITION, Column, Rank, name_and_unit
from sensordeploy.geometry.crs import crs_name, utm_name

_AXES = {
    word: field
    for field, words in {
        LONGITUDE: "lon lng long longitude longitud longitudine längengrad laengengrad",
        LATITUDE: "lat latitude latitud latitudine breitengrad",
        "x": "x easting eastings rechtswert ostwert",
        "y": "y northing northings hochwert nordwert",
        "outline": "geom wkt ewkt geometry",
        POSITION: "mgrs usng latlon latlong latlng lonlat longlat lnglat xy geopoint geolocation "
        "gridref ngr geohash pluscode what3words",
    }.items()
    for word in words.split()
}
_QUALIFIERS = re.compile(
    r"the|point|pt|coords?|coordinates?|koordinate|pos|position|loc|location|gps|geo|map|grid|ref|reference"
    r"|utm|epsg|zone|wgs|etrs|nad|bng|osgb|dd|dms|ddm|dec|decimal|deg|degrees|centre|center|centroid"
    r"|sensor|mission|site|station|camera|cam|mast|tower|node|mote|[nsew]|\d+"
)
_VAGUE = {
    "location",
    "loc",
    "point",
    "gps",
    "geo",
    "coordinate",
    "coordinates",
    "position",
    "pos",
    "shape",
    "utm",
}
_SIDES = {"west": "xMin", "south": "yMin", "east": "xMax", "north": "yMax"}
_EXTREMES = {"min": "Min", "max": "Max"}
_PLAIN_AXES = {LONGITUDE: "x", LATITUDE: "y"}
_JOINED = re.compile(r"(point|gps|utm|pos|coord|geo|dec|the)?(lat|long?|lng|x|y|geom)(dd|dms|deg|pos|utm)?")


def recognise_place(heading: str) -> Column | None:
    """Find the coordinate that a heading's words name, where it is no field's name or synonym."""
    words = words_of(heading)
    axes = {_AXES[word] for word in words if word in _AXES}
    others = [word for word in words if word not in _AXES and not _QUALIFIERS.fullmatch(word)]
    field, rank = _meaning(words, axes, others)
    if not field:
        return None
    _, unit = name_and_unit(heading)
    return Column(field, heading.strip(), unit, rank)


def words_of(heading: str) -> list[str]:
    """Split a heading into lower-case words, without its unit."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100])
    name, _ = name_and_unit(spaced)
    words = re.findall(r"[^\W\d_]+|\d+", name)
    return [part for word in words for part in _parts(word)]


def system_in(heading: str) -> str | None:
    """Return the coordinate system that a heading names, if it names one."""
    if code := re.search(r"epsg[\W_]*(\d+)", heading, re.IGNORECASE):
        return crs_name(code[1])
    zone = re.search(r"utm[\W_]*(?:zone[\W_]*)?(\d\d?) ?([ns])(?![a-z])", heading, re.IGNORECASE)
    return utm_name(int(zone[1]), south=zone[2] in "sS") if zone and 1 <= int(zone[1]) <= 60 else None


def axis_in(heading: str) -> str | None:
    """Return the axis that a heading names first: LONGITUDE, LATITUDE or None."""
    first = re.search(r"lat|lon|lng|(?<![a-z])x\W?y(?![a-z])", heading.lower())
    return first and (LATITUDE if first[0] == "lat" else LONGITUDE)


def _parts(word: str) -> list[str]:
    joined = _JOINED.fullmatch(word)
    return [part for part in joined.groups() if part] if joined else [word]


def _meaning(words: list[str], axes: set[str], others: list[str]) -> tuple[str | None, Rank]:
    """Return the field that a heading's words stand for, and how surely.

    `axes` are the fields that its words name, and `others` are the words that say nothing of a position.
    """
    rank = Rank.POSSIBLE if others else Rank.LIKELY
    if axes in ({LONGITUDE, LATITUDE}, {"x", "y"}):
        return POSITION, rank
    axes -= {_PLAIN_AXES.get(axis, "") for axis in axes}  # as in "X longitude"
    if len(axes) == 1:
        (axis,) = axes
        plain = _PLAIN_AXES.get(axis, axis)
        if len(others) == 1 and others[0] in _EXTREMES and plain in ("x", "y"):
            return plain + _EXTREMES[others[0]], Rank.LIKELY
        return (None if others and axis in ("x", "y") else axis), rank
    if not axes and len(others) == 1 and others[0] in _SIDES:
        return _SIDES[others[0]], Rank.POSSIBLE
    if not others and "grid" in words and {"ref", "reference"}.intersection(words):
        return POSITION, rank
    if not others and "utm" in words and words[-1] in ("e", "n") and not words[-2].isdigit():
        return "x" if words[-1] == "e" else "y", rank
    return (POSITION if _VAGUE.intersection(words) else None), Rank.POSSIBLE
