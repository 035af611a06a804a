"""ESRI ASCII grids, checked for GDAL, which would read any stray word as a height of 0."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

_KEYWORD = r"ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value"
_NUMBER = r"(?:[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|nan|null)"
_HEADER_LINE = re.compile(rf"({_KEYWORD})\s+(\S+)", re.IGNORECASE)
_NUMBERS = re.compile(rf"(?:{_NUMBER}(?:\s+|$))*+", re.IGNORECASE | re.ASCII)
FIRST_BYTES = 256


def is_ascii_grid(start: bytes) -> bool:
    """Tell an ASCII grid by its first bytes, in any encoding."""
    text = start.decode("ascii", "ignore").replace("\0", "")
    return re.match(rf"\W*(?:{_KEYWORD})\b", text, re.IGNORECASE) is not None


@contextmanager
def checked_copy(path: Path) -> Iterator[Path]:
    """Give GDAL a copy of the grid and its .prj, without byte-order mark, blank line or decimal comma."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, "grid.asc")
        with path.open(encoding=_encoding(path), errors="replace") as text, copy.open("w") as out:
            lines = enumerate((" ".join(line.strip("\ufeff\x1a\n").split()) for line in text), 1)
            out.writelines(line.replace(",", ".") + "\n" for line in _checked(lines))
        for suffix in (".PRJ", ".prj"):
            with suppress(OSError):
                shutil.copyfile(path.with_suffix(suffix), copy.with_suffix(".prj"))
        yield copy


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(FIRST_BYTES)
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if "cols" in start.decode(encoding, "ignore").lower():
            return encoding
    return "utf-8"


def _checked(lines: Iterator[tuple[int, str]]) -> Iterator[str]:
    """Yield the lines that are not blank. Refuse a stray word, or a wrong number of heights."""
    header = {}
    found = 0
    for number, line in lines:
        if not found and (entry := _HEADER_LINE.fullmatch(line)):
            _require_numbers(entry[2], number)
            header[entry[1].lower()] = entry[2]
        elif line:
            _require_numbers(line, number)
            found += line.count(" ") + 1
        if line:
            yield line
    size = [header.get(name, "") for name in ("ncols", "nrows")]
    if not all(side.isdecimal() and len(side) < 10 for side in size):
        raise InputError("its header gives no size; expected ncols and nrows, as whole numbers")
    cells = int(size[0]) * int(size[1])
    if found != cells:
        raise InputError(f"holds {found:,} heights; expected {cells:,}, which is ncols × nrows")


def _require_numbers(line: str, number: int) -> None:
    good = _NUMBERS.match(line)
    if stray := line[good.end() if good else 0 :].partition(" ")[0]:
        raise InputError(f"line {number:,} holds {quoted(stray)}; expected numbers split by white space")
