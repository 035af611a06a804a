"""The units that a heading or a cell may state, and what to multiply by."""

import re

from sensordeploy.files.lists.money import CURRENCY
from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.geometry.lengths import FOOT, MILE, NAUTICAL_MILE, YARD
from sensordeploy.schema.declarations import Unit
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

DEGREES = "degrees"
PERCENT = "%"
METRES = {
    unit: size
    for size, units in {
        1.0: "m metre metres meter meters",
        1000.0: "km kilometre kilometres kilometer kilometers",
        0.01: "cm",
        0.001: "mm",
        FOOT: "ft foot feet",
        YARD: "yd yard yards",
        MILE: "mi mile miles",
        NAUTICAL_MILE: "nmi",
    }.items()
    for unit in units.split()
}

_DEGREES = re.compile(r"°|º|(decimal |dec\.? ?)?deg(\.|rees?)?")
_ABOVE_GROUND = re.compile(
    r"[ _,]*(?:(?<![a-z])|(?<=\dm)|(?<=\dft))(?:a\.?g\.?l\.?|above[ _]ground(?:[ _]level)?)(?![a-z])",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(
    r"optional|required|px|pixels|pcs\.?|pieces|units|no\.?|n|#|-|\d+ ?(-|–|to|\.\.+) ?\d+|each"
)
_FACTORS: dict[Unit | None, dict[str, float]] = {
    Unit.METRES: METRES,
    Unit.DEGREES: {DEGREES: 1.0},
    Unit.SHARE: {PERCENT: 0.01},
    Unit.SECONDS: {"s": 1.0, "min": 60.0},
}


def spelt(unit: str) -> str:
    """Return a unit's usual spelling: lower case, and DEGREES however degrees are written."""
    return DEGREES if _DEGREES.fullmatch(unit.lower()) else unit.lower()


def without_above_ground(text: str) -> str:
    """Drop an "AGL" or "above ground" from a heading or a cell, since every height is measured so."""
    return _ABOVE_GROUND.sub("", text).strip()


def is_unit(word: str) -> bool:
    """Tell whether a word after a name or a number is a unit."""
    return spelt(word) in METRES or spelt(word) in (DEGREES, PERCENT)


def scale(field: str, measures: Unit | None, unit: str | None, crs: str | None = None) -> float:
    """Return the factor from `unit` to the field's own unit, which for a coordinate is that of `crs`."""
    if unit is None or _NO_UNIT.fullmatch(unit) or (measures is None and CURRENCY.fullmatch(unit)):
        return 1.0
    if measures is Unit.COORDINATE:
        return _to_map_unit(field, unit, crs)
    known = _FACTORS.get(measures, {})
    if unit not in known:
        expected = "m, km, cm, mm, ft, yd, mi or nmi" if known is METRES else " or ".join(known)
        raise InputError(f"{field} is given in {quoted(unit)}; expected {expected or 'a plain number'}")
    return known[unit]


def _to_map_unit(field: str, unit: str, crs: str | None) -> float:
    if (wanted := metres_per_unit(crs)) is None:
        if unit == DEGREES:
            return 1.0
        raise InputError(
            f"{field} is given in {quoted(unit)}, but the system is {crs}; expected degrees, "
            "or the system of these coordinates in --crs or in a column headed crs"
        )
    factor = scale(field, Unit.METRES, unit) / wanted
    # A map in US survey feet says "ft" too. Converting would shift its coordinates by metres.
    return 1.0 if abs(factor - 1) < 1e-5 else factor
