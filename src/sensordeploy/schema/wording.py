"""Pieces of the sentences in notes and errors."""

import difflib
import json
from collections.abc import Iterable, Sequence


def quoted(value: object) -> str:
    """Show a user's value in a message: short, on one line, and free of control characters."""
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 1e60:
        return "a number of over 60 digits"
    if isinstance(value, str):
        return f'"{printable(value[:60])}{"…" if len(value) > 60 else ""}"'
    return json.dumps(value) if value is None or isinstance(value, bool) else printable(str(value)[:60])


def printable(text: str) -> str:
    """Write the text's control characters as escapes."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def entry_label(field: str, position: int, name: object) -> str:
    """Name an entry of a list by its position, and by its id where that is text."""
    return f"{field}[{position}]" + (f" ({quoted(name)})" if isinstance(name, str) else "")


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as "1 zone" or "2 zones"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Write a number with its thousands marked, and no more decimals than a reader wants."""
    if value == 0 or 1 <= abs(value) < 1e15:
        return f"{value:,.2f}".rstrip("0").rstrip(".")
    return f"{value:.3g}"


def percent(part: float, whole: float) -> str:
    """Write a share as a percentage, which reads 100% only when it is all."""
    share = 100 * part / whole if whole else 0.0
    if share >= 100 - 1e-7:
        return "100%"
    if share > 99.9:
        return f"{min(share, 99.99):.2f}%"
    return f"{share:.1f}%"


def square_metres(area: float) -> str:
    """Write an area with its unit, which is km² for a large one."""
    if area >= 1e7:
        return f"{figure(area / 1e6)} km²"
    return f"{figure(round(area) if area >= 100 else area)} m²"


def coordinate(value: float | None, crs: str | None) -> str:
    """Write a coordinate to a centimetre, or to about a decimetre where it may be in degrees."""
    if value is None:
        return ""
    decimals = 6 if crs and abs(value) <= 360 else 2
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def listed(names: Sequence[str], most: int = 8) -> str:
    """Write the first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Find the known name that `name` is most likely a misspelling of."""
    spelling = {each.lower(): each for each in known}
    matches = difflib.get_close_matches(name[:60].lower(), spelling, n=1, cutoff=cutoff)
    return spelling[matches[0]] if matches else None


def unknown(what: str, name: str, known: Sequence[str]) -> str:
    """Word the message for a name that is not known, with the nearest one that is."""
    guess = nearest(name, known)
    hint = f'did you mean "{guess}"?' if guess else f"expected one of {listed(known, 20)}"
    return f"unknown {what} {quoted(name)}; {hint}"
