"""From a file's values to metres, and from metres to text."""

import re

import numpy as np

from sensordeploy.geometry.elevation import HIGHEST, LOWEST
from sensordeploy.geometry.lengths import FOOT, US_SURVEY_FOOT
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError

_UNITS = {
    "m": 1.0,
    "ft": FOOT,
    **dict.fromkeys(("usft", "ftus", "ussurveyft", "surveyft", "ftussurvey", "ftsurvey"), US_SURVEY_FOOT),
    **dict.fromkeys(("dm", "decim"), 0.1),
    **dict.fromkeys(("cm", "centim"), 0.01),
    **dict.fromkeys(("mm", "millim"), 0.001),
    **dict.fromkeys(("km", "kilom"), 1000.0),
    **dict.fromkeys(("fathom", "fathoms"), 6 * FOOT),
}
"""The metres in each unit, by its name as `metres_in` shortens it."""
_DATUM_WORDS = re.compile(r"\b(above .*|a\.?m?\.?s\.?l|msl)\b|international|\bintl?\b")

_VOID_MARKS = -999, -999.9, -9999, -9999.9, -32767, -32768, -99999, -999999, 9999, 32767, 65535, 99999
_VOID_BEYOND = 1e9
"""The size beyond which any value marks a void, as the extremes of 32-bit numbers do."""
_VOID_GAP = 50
"""The distance within which other values show that a mark is a true height, as on the sea bed."""


def metres_in(unit: str) -> float | None:
    """Return the size of a unit such as "US survey feet", Foot_US or centimetre. None if it is unknown."""
    letters = re.sub(r"[\W_]", "", _DATUM_WORDS.sub("", unit.lower()))
    letters = re.sub(r"met(re|er)s?", "m", letters)
    return _UNITS.get(re.sub(r"foot|feet", "ft", letters))


def in_metres(values: Floats, unit: float, *, is_depth: bool = False) -> Floats:
    """Convert a file's values to heights in metres, with NaN for voids.

    Files often mark voids by a customary value such as -9999 without declaring it, and those count too.
    """
    values = np.where(np.abs(values) < _VOID_BEYOND, values, np.nan)
    extremes = np.unique(values[(values < -999 + _VOID_GAP) | (values > 9999 - _VOID_GAP)])
    is_mark = np.isin(extremes.round(2), _VOID_MARKS)
    for mark in extremes[is_mark]:
        if not (np.abs(extremes[~is_mark] - mark) < _VOID_GAP).any():
            values[values == mark] = np.nan
    metres = values * (-unit if is_depth else unit)
    if (strays := values[(metres < LOWEST) | (metres > HIGHEST)]).size:
        raise _not_heights(strays[np.abs(strays).argmax()], unit)
    return metres


def _not_heights(value: float, unit: float) -> InputError:
    cure = (
        "if they are feet, give --elevation-unit ft"
        if unit == 1 and LOWEST <= value * FOOT <= HIGHEST
        else "check --elevation-unit (m, ft, dm or cm), or declare that value as the file's nodata"
    )
    name = next((name for name, metres in _UNITS.items() if metres == unit != 1), "metres")
    return InputError(
        f"its heights reach {value:,.6g}, which cannot be {name}: ground lies between {LOWEST:,} and "
        f"{HIGHEST:,} m; {cure}"
    )


def as_text(metres: Floats) -> str:
    """Write heights to the centimetre, without needless digits. Each distinct one is formatted once."""
    rounded = metres.round(2) + 0.0  # the addition turns -0 into 0
    distinct, which = np.unique(rounded, return_inverse=True)
    words = np.array([f"{height:.7g}".replace("nan", "NaN") for height in distinct.tolist()], dtype=object)
    return "\n".join(" ".join(row) for row in words[which.reshape(metres.shape)].tolist())
