"""How far a camera shows enough detail, as its data sheet would put it.

A picture's pixels are spread over the arc that the camera sees, so their density falls with the distance.
"""

import math
import re
from typing import Any

from sensordeploy.schema import fields
from sensordeploy.schema.declarations import Rule
from sensordeploy.schema.errors import InputError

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
_LEAST_PIXELS, _MOST_PIXELS = 32, 100_000
_PICTURE_SIZE = re.compile(
    r"([1-9]\d{1,5}) *(?:\(H\))? *[x\u00d7*] *(\d{2,6}) *(?:\(V\)|px|pixels)?", re.IGNORECASE
)
_MEGAPIXELS = re.compile(r"(\d+(?:[.,]\d+)?) *(mpx?|mpix|mega ?pixels?)?", re.IGNORECASE)
_USUAL_WIDTHS = {1: 1280, 2: 1920, 3: 2048, 4: 2688, 5: 2592, 6: 3200, 8: 3840, 12: 4000}
"""The pixels across the usual pictures of so many megapixels."""


def range_at(detail: float, pixels: int, field_of_view: float) -> float:
    """Return the metres within which a camera shows at least `detail` pixels a metre."""
    return pixels / (detail * math.radians(field_of_view))


def resolution(pixels: int | None, field_of_view: float | None) -> float:
    """Return a camera's pixels a radian, or infinity for a sensor without pixels, which no detail limits."""
    return math.inf if pixels is None else range_at(1, pixels, field_of_view or 360)


def picture_size(value: Any) -> tuple[int, int] | None:
    """Return the pixels across and down of a text such as 2688x1520, or None for any other value."""
    size = _PICTURE_SIZE.fullmatch(value.strip()) if isinstance(value, str) else None
    return (int(size[1]), int(size[2])) if size else None


def vertical_view_of(size: tuple[int, int], field_of_view: float) -> float | None:
    """Return the degrees from a picture's top to its bottom, in proportion, or None if that is no limit."""
    across, down = size
    degrees = max(round(field_of_view * down / across, 2), 0.01)
    return degrees if degrees < 180 else None


def _pixels(field: str, value: Any) -> int:
    if size := picture_size(value):
        value = size[0]
    try:
        return fields.whole(field, value, _LEAST_PIXELS, _MOST_PIXELS)
    except InputError:
        raise fields.wrong(field, value, f"the pixels across the picture{_pixel_hint(value)}") from None


def _pixel_hint(value: Any) -> str:
    """Say how wide a picture is, where the value seems to count the pixels of its whole area."""
    match = _MEGAPIXELS.fullmatch(str(value)[:40].strip())
    number = float(match[1].replace(",", ".")) if match else 0.0
    megapixels = number / 1e6 if number > _MOST_PIXELS else number
    if not 0.3 <= megapixels <= 200:
        return f", from {_LEAST_PIXELS} to {_MOST_PIXELS:,}, such as 2688 or 2688x1520"
    across = _USUAL_WIDTHS.get(round(megapixels)) or round(math.sqrt(megapixels * 1e6 * 16 / 9), -1)
    return f", as the data sheet gives them, and not megapixels: {megapixels:.3g} MP is about {across:.0f}"


def _detail(field: str, value: Any) -> float:
    word = value.strip().lower() if isinstance(value, str) else ""
    level = LEVELS.get(_OTHER_SPELLINGS.get(word, word))
    return level or fields.positive(field, value, _EXPECTED, 100_000)


PIXELS = Rule("int", _pixels)
DETAIL = Rule("string", _detail)
"""A zone's detail travels as text, since it may be a word, and is kept as a number."""
