"""The parts of a Shapefile, checked against each other. GDAL reads on past the end of a cut one."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from sensordeploy.files.text import encoding_of
from sensordeploy.files.warning import warn
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable, quoted

_HEADER = 100
"""The length in bytes of the header of the .shp, and of the .shx."""
_INDEX_ENTRY = 8
_LEAST_DBF = 32

# Where the headers hold their numbers
_LENGTH_IN_WORDS = slice(24, 28)
_DBF_ROW_COUNT = slice(4, 8)
_DBF_HEADER_LENGTH = slice(8, 10)
_DBF_ROW_LENGTH = slice(10, 12)
_DBF_CODE_PAGE = slice(29, 30)
_NO_CODE_PAGE = (b"\0", b"\x57")
"""The marks of a .dbf that names no code page. The second means the writer's own, whichever it was."""


def parts(path: Path, shapes: bytes, sibling: Callable[[str], bytes | None]) -> dict[str, bytes]:
    """Return the checked parts of a Shapefile, by their endings."""
    found = {suffix: sibling(suffix) for suffix in (".shx", ".dbf", ".prj", ".cpg")}
    contents = {".shp": shapes} | {suffix: data for suffix, data in found.items() if data is not None}
    if ".prj" in contents:  # pyogrio fails on an accent that is not UTF-8, and the names in it do not matter
        contents[".prj"] = re.sub(rb"[\x80-\xff]", b"_", contents[".prj"].removeprefix(codecs.BOM_UTF8))
    stem = printable(path.stem)
    if ".shx" not in contents:
        raise InputError(f"{stem}.shx is missing; a Shapefile needs its .shx, .dbf and .prj files beside it")
    if ".dbf" not in contents:
        warn(path, f"{stem}.dbf is missing, so the features have no names or other attributes")
    for suffix, data in contents.items():
        if len(data) < _promised_size(suffix, data):
            raise InputError(f"{stem}{suffix} is cut short; save or fetch the Shapefile again")
    feature_count = (len(contents[".shx"]) - _HEADER) // _INDEX_ENTRY
    if ".dbf" in contents and _number(contents[".dbf"][_DBF_ROW_COUNT]) != feature_count:
        raise InputError(f"{stem}.dbf and {stem}.shx differ in their count of features; save them again")
    return contents


def encoding(path: Path, contents: dict[str, bytes], named: str | None) -> str | None:
    """Return the table's encoding, or None where GDAL finds it in the .dbf. `named` overrules the .cpg."""
    table = contents.get(".dbf", b"")
    stated = contents.get(".cpg", b"").decode("ascii", "ignore").replace("\0", "").strip()
    if stated and not named:
        if known := _code_page(stated):
            return known
        warn(
            path,
            f"its .cpg says {quoted(stated)}, which is unknown; if names look wrong, give --encoding",
        )
    if not named and table[_DBF_CODE_PAGE] not in _NO_CODE_PAGE:
        return None
    rows = table[_number(table[_DBF_HEADER_LENGTH]) :]
    found = encoding_of(rows.replace(b"\0", b" "), named)
    if known := _code_page(found):
        return known
    raise fields.wrong("encoding", found, "a known one, such as cp1250")


def _code_page(name: str) -> str | None:
    """Return a name that both Python and GDAL know, for spellings such as 65001, ANSI 1250 and 88592."""
    if iso := re.fullmatch(r"(?:ISO)?[ _-]?(?:8859[ _-]?|2859)(\d+)", name, re.IGNORECASE):
        name = f"iso8859-{iso[1]}"
    elif page := re.fullmatch(r"(?:ANSI|OEM|CP|Windows)?[ _-]?(\d+)", name, re.IGNORECASE):
        name = f"cp{page[1]}"
    try:
        b"a".decode(name, "ignore")  # which refuses the codecs that are not for text
    except (LookupError, ValueError):
        return None
    known = codecs.lookup(name).name.removesuffix("-sig")
    return known.replace("iso8859", "iso-8859").replace("euc_", "euc-").replace("mac-", "mac")


def _promised_size(suffix: str, data: bytes) -> int:
    """Return the length in bytes that a part's own header promises."""
    if suffix in (".shp", ".shx"):
        return max(_HEADER, 2 * int.from_bytes(data[_LENGTH_IN_WORDS], "big"))
    if suffix == ".dbf":
        row_bytes = _number(data[_DBF_ROW_COUNT]) * _number(data[_DBF_ROW_LENGTH])
        return max(_LEAST_DBF, _number(data[_DBF_HEADER_LENGTH]) + row_bytes)
    return 0


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little")
