"""The rules that declarations choose from."""

from functools import partial
from typing import Any

from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.declarations import Rule, Unit
from sensordeploy.schema.errors import located

_MANY = 2**31
_MOST_NAMES = 8 * limits.CAPABILITIES  # the same name may come more than once


def number(expected: str, low: float, high: float, unit: Unit | None = None) -> Rule:
    """Allow numbers from `low` to `high`, which `expected` puts in words."""
    return Rule("double", partial(fields.number, expected=expected, low=low, high=high), unit)


def whole(low: int, high: int) -> Rule:
    """Allow whole numbers from `low` to `high`."""
    return Rule("int" if high < 2**31 else "long", partial(fields.whole, low=low, high=high))


def choice(choices: tuple[str, ...]) -> Rule:
    """Allow one of some lower-case words."""
    return Rule("string", partial(fields.choice, choices=choices), choices=choices)


def list_of(kind: type, most: int = _MANY) -> Rule:
    """Allow a list of a dataclass' instances, given as such or as records."""
    return Rule(kind, lambda field, entries: records.build_all(kind, entries, field, most), most=most)


def one(kind: type) -> Rule:
    """Allow one instance of a dataclass, given as such or as a record."""

    def check(field: str, value: Any) -> Any:
        with located(field):
            return value if isinstance(value, kind) else records.build(kind, value)

    return Rule(kind, check)


NAME = Rule("string", fields.name)
CAPABILITIES = Rule("string", fields.capabilities, most=_MOST_NAMES)
ANY_CAPABILITIES = Rule("string", partial(fields.capabilities, required=False), most=_MOST_NAMES)
FLAG = Rule("boolean", fields.flag)
COORDINATE = Rule("double", fields.coordinate, Unit.COORDINATE)
OUTLINE = Rule("string", fields.well_known_text, Unit.COORDINATE)
LENGTH = Rule("double", fields.length, Unit.METRES)
DISTANCE = number("a number of metres from 0 to 1e8", 0, limits.LENGTH, Unit.METRES)
HEIGHT = number(f"a number of metres from 0 to {limits.HEIGHT:,}", 0, limits.HEIGHT, Unit.METRES)
HEADING = number("degrees clockwise from north, from -360 to 360", -360, 360, Unit.DEGREES)
FIELD_OF_VIEW = number("a number of degrees from 0.01 to 360", 0.01, 360, Unit.DEGREES)
VERTICAL_VIEW = number("a number of degrees from 0.01 to 180", 0.01, 180, Unit.DEGREES)
TILT = number("degrees below level, from -90 to 90", -90, 90, Unit.DEGREES)
SLOPE = number("a number of degrees from 0 to 90", 0, 90, Unit.DEGREES)
WEIGHT = Rule("double", fields.weight)
COST = number("a number from 0 to 1e15", 0, limits.WEIGHT)
SHARE = Rule("double", fields.share, Unit.SHARE)
REDUNDANCY = whole(1, limits.REDUNDANCY)
TIME_LIMIT = Rule("double", fields.time_limit, Unit.SECONDS)
SEED = whole(0, limits.SEED)
ID = Rule("long", fields.deployment_id)

# For results, which are not checked again.
TEXT = Rule("string")
TEXTS = Rule("string", most=_MANY)
NUMBER = Rule("double")
COUNT = Rule("int")
MOMENT = Rule("dateTime")
