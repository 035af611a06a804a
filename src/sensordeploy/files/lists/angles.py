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
"""52d00m18s, whose s is no hemisphere."""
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
    """In degrees east or north."""

    degrees: float
    axis: str | None
    """LONGITUDE or LATITUDE, if a hemisphere tells."""
    form: tuple[bool, ...]
    """Which parts were written. Two angles in one cell are written alike."""


def read_angle(text: str) -> Angle | None:
    """None if it is none. A comma in it is a decimal mark, since no angle has thousands."""
    return _angle(_tidy(text))


def compass_degrees(text: str) -> float | None:
    """Convert a compass point, such as NE or south-west, to degrees clockwise from north."""
    letters = re.sub(
        r"(?<=N)ORTH|(?<=E)AST|(?<=S)OUTH|(?<=W)EST|(?<=[A-Z])[ _-]", "", text[:_LONGEST].upper()
    )
    return 360 * _COMPASS.index(letters) / len(_COMPASS) if letters in _COMPASS else None


def read_pair(text: str) -> tuple[Angle, Angle] | None:
    """Two in one cell, in their written order. None unless there is just one way to part them."""
    last_line = re.search(r"[(\[]([^()\[\]]*)[)\]]$", text[-_LONGEST:])  # portals put an address before it
    tidy = _tidy(last_line[1] if last_line else text)
    if re.fullmatch(r"[+-]?\d+,\d+", tidy):  # one number with a decimal comma, as likely as two
        return None
    halves = ((_angle(tidy[: gap.start()]), _angle(tidy[gap.end() :])) for gap in _BETWEEN.finditer(tidy))
    pairs = {(one, other) for one, other in halves if one and other and one.form == other.form}
    pairs = {(one, other) for one, other in pairs if one.axis is None or one.axis != other.axis}
    return pairs.pop() if len(pairs) == 1 else None


def _tidy(text: str) -> str:
    plain = " ".join(text.translate(PLAIN_SIGNS | _SIGNS).upper().replace("''", '"').split()).replace(
        "DEG", "°"
    )
    return _LETTERED.sub(lambda found: f"{found[1]}°{found[2]}'{found[3] or ''}", plain)


def _angle(text: str) -> Angle | None:
    found = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or (found["before"] and found["after"]):
        return None
    parts = [each.replace(",", ".") for each in found.group("degrees", "minutes", "seconds") if each]
    if "." in "".join(parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        return None
    hemisphere = found["before"] or found["after"]
    negative = hemisphere in ("S", "W") if hemisphere else found["sign"] == "-"
    if found["sign"] and negative != (found["sign"] == "-"):
        return None
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    axis = hemisphere and (LATITUDE if hemisphere in "NS" else LONGITUDE)
    form = (bool(found["before"]), bool(found["after"]), len(parts) > 1)
    return Angle(-degrees if negative else degrees, axis, form)
