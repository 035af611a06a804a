"""How far a camera shows enough detail, as its data sheet would put it.

A picture's pixels are spread over the arc that the camera sees, so their density falls with the distance.
"""

import math
from typing import Any

from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Rule

LEVELS = {"detect": 25.0, "observe": 62.5, "recognise": 125.0, "identify": 250.0}
"""The pixels a metre that each task needs."""

_OTHER_SPELLINGS = {
    "detection": "detect",
    "observation": "observe",
    "recognize": "recognise",
    "recognition": "recognise",
    "identification": "identify",
}
_EXPECTED = "pixels a metre, or one of detect (25), observe (62.5), recognise (125) and identify (250)"


def range_at(detail: float, pixels: int, field_of_view: float) -> float:
    """Return the metres within which a camera shows at least `detail` pixels a metre."""
    return pixels / (detail * math.radians(field_of_view))


def _detail(field: str, value: Any) -> float:
    word = value.strip().lower() if isinstance(value, str) else ""
    level = LEVELS.get(_OTHER_SPELLINGS.get(word, word))
    return level or fields.positive(field, value, _EXPECTED, 100_000)


DETAIL = Rule("string", _detail)
"""A zone's detail travels as text, since it may be a word, and is kept as a number."""
