"""A file's bytes, and its text in whatever encoding it was saved."""

import codecs
import re
import sys
import warnings
from pathlib import Path

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError, InputWarning
from sensordeploy.schema.fields import wrong

_MARKS = {  # UTF-32's mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Western languages sprinkle their accents. Whole words of them mean Cyrillic, Greek or the like, and the
# second kind of sign inside a word means Central European.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[A-Za-z][\xa3\xa5\xb3\xb9\xbe\xbf][A-Za-z]"
)


def read_bytes(path: Path, limit: int = limits.BYTES) -> bytes:
    """Read a file of at most `limit` bytes. The path `-` is standard input."""
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with path.open("rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise InputError(f"the file is too large; the limit is {limit // 2**20} MB")
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode a file's text. A byte-order mark or valid UTF-8 outranks the given `encoding`."""
    encoding = encoding_of(data, encoding)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not valid {encoding}; expected text in one encoding") from None
    except (LookupError, ValueError):
        raise wrong("encoding", encoding, "a known one, such as cp1250") from None
    if "\0" in text:
        raise InputError("the file holds NUL bytes; expected text")
    return text.lstrip("\ufeff").rstrip("\x1a")


def encoding_of(data: bytes, named: str | None) -> str:
    """Return the encoding that the bytes show, else the named one, else a guess with a warning."""
    return _marked(data) or ("utf-8" if _is_utf8(data) else named or _guess(data))


def _marked(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the pattern of zero bytes shows."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even = data[:200:2].count(0)
    odd = data[1:200:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 1:  # in UTF-16, every other byte of plain letters is zero
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _guess(data: bytes) -> str:
    """Guess the encoding of text that is not valid UTF-8, with a warning if that is a code page."""
    if b"\0" in data:
        raise InputError("the file holds NUL bytes; expected text")
    lenient = data.decode(errors="replace")
    valid_non_ascii = len(re.findall("[^\0-\x7f\ufffd]", lenient))
    if valid_non_ascii >= lenient.count("\ufffd"):
        return "utf-8"  # with stray bytes, which decoding will point to
    if foreign := _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise InputError(
            f"line {line} is neither UTF-8 nor Western European text; save the file as UTF-8, "
            "or name its code page, as in --encoding cp1251"
        )
    message = "a file is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding"
    warnings.warn(message, InputWarning, stacklevel=2)
    return "cp1252"
