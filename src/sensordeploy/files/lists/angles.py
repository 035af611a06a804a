"""Longitudes and latitudes as people write them: 52,005, 52.005°N, N 52 00.3 or 52°00'18"."""

import re
from typing import NamedTuple

from sensordeploy.files.lists.columns import LATITUDE, LONGITUDE
from sensordeploy.files.lists.numerals import PLAIN_SIGNS

_LONGEST = 100
_SIGNS = str.maketrans("–º˚′’‘´`″”“\xa0\u202f", "-°°'''''\"\"\"  ")
_PART = r"\d{1,2}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[+-])?\ ?
    (?P<degrees>\d+(?:[.,]\d*)?|[.,]\d+)
    (?: (?:\ ?°\ ?|[\ :-]) (?P<minutes>{_PART})
        (?: (?:\ ?'\ ?|[\ :-]) (?P<seconds>{_PART}) \ ?"? | \ ?' )?
    | \ ?° )?
    \ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.ASCII,
)
_LETTERED = re.compile(r"(\d) ?D ?(\d+) ?M(?: ?([\d.,]+) ?S)?")
"""The form 52d00m18s, whose s is no hemisphere."""
_BETWEEN = re.compile(r" ?[,;/|] ?| |(?<=[NSEW])(?=\d)|(?<=[\d°'\"])(?=[NSEW]\d)")
_COMPASS = (
    "N",
    "NNE",
    "NE",
    "ENE",
    "E",
    "ESE",
    "SE",
    "SSE",
    "S",
    "SSW",
    "SW",
    "WSW",
    "W",
    "WNW",
    "NW",
    "NNW",
)


class Angle(NamedTuple):
    """A longitude or a latitude, in degrees east or north."""

    degrees: float
    axis: str | None
    """The axis that a hemisphere letter gives away: LONGITUDE, LATITUDE or None."""
    form: tuple[bool, ...]
    """The parts that were written. Two angles in one cell have the same form."""


def read_angle(text: str) -> Angle | None:
    """Read an angle, or return None. A comma is a decimal mark, since no angle has thousands."""
    return _angle(_tidy(text))


def compass_degrees(text: str) -> float | None:
    """Convert a compass point, such as NE or south-west, to degrees clockwise from north."""
    letters = re.sub(
        r"(?<=N)ORTH|(?<=E)AST|(?<=S)OUTH|(?<=W)EST|(?<=[A-Z])[ _-]", "", text[:_LONGEST].upper()
    )
    return 360 * _COMPASS.index(letters) / len(_COMPASS) if letters in _COMPASS else None


def read_pair(text: str) -> tuple[Angle, Angle] | None:
    """Read two angles in their written order. Return None unless the text splits in exactly one way."""
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]$", text[-_LONGEST:])  # portals put an address before it
    tidy = _tidy(bracketed[1] if bracketed else text)
    if re.fullmatch(r"[+-]?\d+,\d+", tidy):  # one number with a decimal comma, as likely as two
        return None
    pairs = set()
    for gap in _BETWEEN.finditer(tidy):
        first = _angle(tidy[: gap.start()])
        second = _angle(tidy[gap.end() :])
        if not (first and second) or first.form != second.form:
            continue
        if first.axis is None or first.axis != second.axis:
            pairs.add((first, second))
    return pairs.pop() if len(pairs) == 1 else None


def _tidy(text: str) -> str:
    """Spell an angle in capitals, with single spaces and the plain signs for degrees, minutes and seconds."""
    plain = text.translate(PLAIN_SIGNS | _SIGNS).upper().replace("''", '"')
    plain = " ".join(plain.split()).replace("DEG", "°")
    return _LETTERED.sub(lambda match: f"{match[1]}°{match[2]}'{match[3] or ''}", plain)


def _angle(text: str) -> Angle | None:
    match = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if not match or (match["before"] and match["after"]):
        return None
    parts = [part.replace(",", ".") for part in match.group("degrees", "minutes", "seconds") if part]
    if "." in "".join(parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        return None
    hemisphere = match["before"] or match["after"]
    negative = hemisphere in ("S", "W") if hemisphere else match["sign"] == "-"
    if match["sign"] and negative != (match["sign"] == "-"):
        return None
    degrees = sum(float(part) / 60**power for power, part in enumerate(parts))
    axis = hemisphere and (LATITUDE if hemisphere in "NS" else LONGITUDE)
    form = (bool(match["before"]), bool(match["after"]), len(parts) > 1)
    return Angle(-degrees if negative else degrees, axis, form)
