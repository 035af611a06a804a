"""How wide a text will be, so that labels and tables can be laid out before anything is drawn."""

from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_REFERENCE_SIZE = 100
_POINTS_AN_INCH = 72


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """Return the width of one line in points."""
    return size * sum(_letter_width(letter, bold) for letter in text)


def wrapped(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """Break a text into lines of at most `width` points, between words where they are short enough."""
    lines = [""]
    for word in text.split():
        longer = f"{lines[-1]} {word}".lstrip()
        if text_width(longer, size, bold=bold) <= width:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and text_width(lines[-1] + letter, size, bold=bold) > width:
                lines.append("")
            lines[-1] += letter
    return lines


@cache
def _letter_width(letter: str, bold: bool) -> float:
    """Return a letter's width as a share of the font's size. One from another font is taken to be square."""
    font = _font(bold)
    if not font.get_char_index(ord(letter)):
        return 1.0
    return float(font.load_char(ord(letter)).linearHoriAdvance / 2**16 / _REFERENCE_SIZE)


@cache
def _font(bold: bool) -> FT2Font:
    font = FT2Font(font_manager.findfont(font_manager.FontProperties(weight="bold" if bold else "normal")))
    font.set_size(_REFERENCE_SIZE, _POINTS_AN_INCH)
    return font
