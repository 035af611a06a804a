"""Fonts for the letters that Matplotlib's own font lacks, such as those of Chinese names."""

import logging
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from sensordeploy.schema.errors import InputWarning
from sensordeploy.schema.wording import listed, quoted

_EAST_ASIAN = {"CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH"}
_MOST_LETTERS_SHOWN = 8


def supply_fonts(figures: Sequence[Figure], file_name: str) -> None:
    """Let the figures' texts fall back on installed fonts, and warn of the letters that none of them has."""
    texts = [text for figure in figures for text in figure.findobj(Text)]
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    lacking = letters - _letters_in(font_manager.findfont(font_manager.FontProperties()), letters)
    if not lacking:
        return
    fallbacks = []
    for font in _installed_fonts():
        if supplied := _letters_in(font.fname, lacking):
            fallbacks.append(font.name)
            lacking -= supplied
        if not lacking:
            break
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *fallbacks])
    if lacking:
        _warn_of_boxes(sorted(lacking), file_name)


@contextmanager
def without_complaints() -> Iterator[None]:
    """Silence Matplotlib about missing letters, which `supply_fonts` reports, and missing bold weights."""
    log = logging.getLogger(font_manager.__name__)
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield
    finally:
        log.setLevel(level)


def _installed_fonts() -> Iterator[font_manager.FontEntry]:
    """Yield the upright fonts, sans-serif ones first, with any that are newer than Matplotlib's own list."""
    manager = font_manager.fontManager
    listed_files = {font.fname for font in manager.ttflist}
    for file in sorted(set(font_manager.findSystemFonts()) - listed_files):
        with suppress(OSError, RuntimeError, ValueError):  # The font is damaged, or holds only bitmaps.
            manager.addfont(file)
    for font in sorted(manager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        draws_only_boxes = font.name.replace(" ", "").lstrip(".").startswith("LastResort")
        if font.style == "normal" and not draws_only_boxes:
            yield font


def _letters_in(font_file: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def _warn_of_boxes(letters: list[str], file_name: str) -> None:
    shown = quoted("".join(letters[:_MOST_LETTERS_SHOWN]))
    fonts = listed(sorted({_font_for(letter) for letter in letters}))
    warnings.warn(
        f"{file_name}: no installed font has the letters {shown}, so they are drawn as boxes; "
        f"install a font that has them, such as {fonts}",
        InputWarning,
        stacklevel=2,
    )


def _font_for(letter: str) -> str:
    """Name the font of the Noto family, which has one for every script, that holds the letter."""
    script = unicodedata.name(letter, "").partition(" ")[0].partition("-")[0]
    if script in _EAST_ASIAN:
        return "Noto Sans CJK"
    is_letter_or_mark = unicodedata.category(letter).startswith(("L", "M"))
    if script and is_letter_or_mark:
        return f"Noto Sans {script.title()}"
    return "Noto Emoji"
