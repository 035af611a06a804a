"""What one field of the input may hold.

Each function takes a value as a caller, a JSON file or a SOAP message gives it, and returns it in its one
normal form or raises an InputError that names the field.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from numbers import Integral
from typing import Any

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_ABBREVIATIONS = {"A": "AUDIO", "V": "VIDEO", "I": "INFRARED"}
_SEPARATORS = re.compile(r"[/,;+|&]")
_CLOSING_PUNCTUATION = re.compile(r"(?<=[^\s.:!?。、])[\s.:!?。、]+\Z")
"""The punctuation that ends a sentence, which is no part of the name before it."""
# Control characters, line separators, and what XML cannot carry.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_LEAST = math.ulp(0)
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def wrong(field: str, value: object, expected: str) -> InputError:
    """Make the error for a field's value."""
    return InputError(f"{field} is {'missing' if value is None else quoted(value)}; expected {expected}")


def number(field: str, value: Any, expected: str, low: float, high: float) -> float:
    """Check a number from `low` to `high`. NaN lies in no range."""
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise wrong(field, value, expected) from None
    if not low <= result <= high or type(value) is bool or (type(value) is str and "_" in value):
        raise wrong(field, value, expected)
    return result


def positive(field: str, value: object, expected: str, high: float) -> float:
    """Check a number that is above 0, and at most `high`."""
    return number(field, value, expected, _LEAST, high)


def coordinate(field: str, value: object) -> float:
    """Check an x or a y, in any system."""
    return number(field, value, "a number between -1e8 and 1e8", -limits.LENGTH, limits.LENGTH)


def length(field: str, value: object) -> float:
    """Check a number of metres above 0."""
    return number(field, value, "a number of metres above 0 and at most 1e8", _LEAST, limits.LENGTH)


def weight(field: str, value: object) -> float:
    """Check a priority or a value."""
    return positive(field, value, "a number above 0 and at most 1e15", limits.WEIGHT)


def share(field: str, value: object) -> float:
    """Check a share from 0 to 1. Text may also be a percentage."""
    expected = "a share from 0 to 1, such as 0.95, or a percentage with its sign, such as 95%"
    if not (isinstance(value, str) and value.rstrip().endswith("%")):
        return number(field, value, expected, 0, 1)
    try:
        return round(number(field, value.rstrip()[:-1], expected, 0, 100) / 100, 15)
    except InputError:
        raise wrong(field, value, expected) from None


def time_limit(field: str, value: object) -> float:
    """Check a number of seconds."""
    expected = f"a number of seconds above 0 and at most {limits.TIME_LIMIT}"
    return positive(field, value, expected, limits.TIME_LIMIT)


def span(axis: str, start: object, end: object) -> None:
    """Check that a rectangle has both its edges along an axis, in the right order."""
    low, high = coordinate(f"{axis}Min", start), coordinate(f"{axis}Max", end)
    if high - low < 1e-12:
        shown = int(high) if high.is_integer() else high
        raise wrong(f"{axis}Max", shown, f"more than {axis}Min, which is {low:.12g}")


def both_or_neither(x: float | None, y: float | None) -> None:
    """Check that a position is either whole or absent."""
    if (x is None) != (y is None):
        raise InputError(f"{'x' if x is None else 'y'} is missing; a position needs both x and y")


def well_known_text(field: str, value: Any) -> Any:
    """Turn a shapely geometry, or anything else with a `__geo_interface__`, into WKT.

    Text is returned as it is. The class that owns the field parses it.
    """
    if not hasattr(value, "__geo_interface__"):
        return value
    import shapely

    try:
        shape = value if isinstance(value, shapely.Geometry) else shapely.geometry.shape(value)
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
        raise wrong(field, value, "WKT or one geometry") from None
    return shapely.to_wkt(shape, rounding_precision=-1)


def whole(field: str, value: Any, low: int, high: int) -> int:
    """Check a whole number from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    expected = f"a whole number from {low:,} to {high:,}"
    result = number(field, value, expected, low, float(high))
    if not result.is_integer():
        raise wrong(field, value, expected)
    if isinstance(value, str) and value.strip().isdecimal() and len(value) < 30:  # which a float may round
        return whole(field, int(value), low, high)
    if type(value) is int:
        raise wrong(field, value, expected)
    return min(int(result), high)  # as a float, `high` may have been rounded up


def deployment_id(field: str, value: object) -> int:
    """Check an id. Ids start at 1, but a client that holds none yet may say 0."""
    return whole(field, value, 0, limits.ID)


def flag(field: str, value: object) -> bool:
    """Check true or false, which may also be given as text or as 1 and 0."""
    truth = _TRUTH.get(str(value).strip().lower()) if isinstance(value, str | int) else None
    if truth is None:
        raise wrong(field, value, "true or false")
    return truth


def choice(field: str, value: object, choices: Sequence[str]) -> str:
    """Check one of the choices, given in upper or lower case."""
    chosen = value.strip().lower() if isinstance(value, str) else None
    if chosen is None or chosen not in choices:
        raise wrong(field, value, f"one of {', '.join(choices)}")
    return chosen


def name(field: str, value: object) -> str:
    """Check any text that can be shown and sent. A whole number counts as its digits."""
    if not isinstance(value, str):
        if isinstance(value, bool) or not isinstance(value, Integral) or abs(int(value)) > 1e60:
            raise wrong(field, value, "text")
        return str(value)
    if len(value) > limits.NAME_LENGTH:
        raise wrong(field, value, f"at most {limits.NAME_LENGTH} characters")
    if _UNWRITABLE.search(value):
        raise wrong(field, value, "text without control characters")
    if not value.strip():
        raise wrong(field, value, "text that is not blank")
    return value


def capabilities(field: str, value: Any, *, required: bool = True) -> tuple[str, ...]:
    """Return upper-case names in alphabetical order, from a list or from one string such as "A/V"."""
    expected = 'names such as "AUDIO" or "A/V"'
    if type(value) is list or type(value) is tuple:
        parts = tuple(value)
    elif value is None or isinstance(value, str):
        parts = () if value is None else (value,)
    elif isinstance(value, dict) or not hasattr(value, "__iter__"):
        raise wrong(field, value, expected)
    else:
        parts = tuple(value)
    for part in parts:
        if not isinstance(part, str):
            raise InputError(f"{field} holds {quoted(part)}; expected {expected}")
    names = _split(field, parts)
    if required and not names:
        raise wrong(field, None, expected)
    return names


@lru_cache(maxsize=256)
def _split(field: str, parts: tuple[str, ...]) -> tuple[str, ...]:
    plain = (unicodedata.normalize("NFKC", part) for part in parts)
    words = {word.strip() for part in plain for word in _SEPARATORS.split(part)} - {""}
    spelt = {_CLOSING_PUNCTUATION.sub("", name(field, word.upper())) for word in words}
    names = {_ABBREVIATIONS.get(each, each) for each in spelt}
    limits.at_most(limits.CAPABILITIES, len(names), f"names in {field}")
    return tuple(sorted(names))


def settle(instance: object, **values: object) -> None:
    """Replace the fields of a frozen dataclass with their normal forms, from its __post_init__."""
    vars(instance).update(values)


def unique(field: str, ids: Iterable[str]) -> None:
    """Refuse an id that comes twice."""
    seen = set()
    for each in ids:
        if each in seen:
            raise InputError(
                f"{field}: id {quoted(each)} is used twice; expected each id once "
                "(an entry without one is named by its position)"
            )
        seen.add(each)
