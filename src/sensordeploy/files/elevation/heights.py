"""From a file's values to metres, and from metres to text."""

import numpy as np

from sensordeploy.geometry.elevation import HIGHEST, LOWEST
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError

FOOT = 0.3048
UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), FOOT),
    **dict.fromkeys(("us-ft", "ftus", "us survey foot"), 1200 / 3937),
    "dm": 0.1,
    "cm": 0.01,
}
"""Metres in each."""

_VOID_MARKS = -999, -999.9, -9999, -9999.9, -32767, -32768, -99999, -999999, 9999, 32767, 65535, 99999
_VOID_BEYOND = 1e9
"""The extremes of 32-bit numbers are marks too."""
_VOID_GAP = 50
"""A mark is a true height where other values come this near to it, as on the sea bed."""


def in_metres(values: Floats, unit: float) -> Floats:
    """With NaN also for the voids that the file marks by a customary value, and does not declare."""
    values = np.where(np.abs(values) < _VOID_BEYOND, values, np.nan)
    extremes = np.unique(values[(values < -999 + _VOID_GAP) | (values > 9999 - _VOID_GAP)])
    is_mark = np.isin(extremes.round(2), _VOID_MARKS)
    for mark in extremes[is_mark]:
        if not (np.abs(extremes[~is_mark] - mark) < _VOID_GAP).any():
            values[values == mark] = np.nan
    metres = values * unit
    if (strays := values[(metres < LOWEST) | (metres > HIGHEST)]).size:
        raise _not_heights(strays[np.abs(strays).argmax()], unit)
    return metres


def _not_heights(value: float, unit: float) -> InputError:
    cure = (
        "if they are feet, give --elevation-unit ft"
        if unit == 1 and LOWEST <= value * FOOT <= HIGHEST
        else "check --elevation-unit (m, ft, dm or cm), or declare that value as the file's nodata"
    )
    name = next((name for name, metres in UNITS.items() if metres == unit != 1), "metres")
    return InputError(
        f"its heights reach {value:,.6g}, which cannot be {name}: ground lies between {LOWEST:,} and "
        f"{HIGHEST:,} m; {cure}"
    )


def as_text(metres: Floats) -> str:
    """To the centimetre, without needless digits. Each distinct height is formatted once."""
    distinct, which = np.unique(metres.round(2) + 0.0, return_inverse=True)
    words = np.array([f"{height:.7g}".replace("nan", "NaN") for height in distinct.tolist()], dtype=object)
    return "\n".join(" ".join(row) for row in words[which.reshape(metres.shape)].tolist())
