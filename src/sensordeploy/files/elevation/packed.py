"""Rasters in a zip or gzip file, unpacked into a scratch folder with the files that describe them."""

import gzip
import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from sensordeploy.files.elevation.level import SCRIPT
from sensordeploy.files.formats.archives import MOST_UNPACKED, Archive
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable, quoted

GZIP_START = b"\x1f\x8b"
ZIP_START = b"PK"
_RASTER = re.compile(r"[^.].*\.(tiff?|asc|hgt|dt[012]|img|bil|flt|xyz|nc)", re.IGNORECASE)
_SIDECAR_SUFFIXES = ".prj", ".hdr", ".tfw", ".blw"
_SIDECAR_ENDINGS = (*_SIDECAR_SUFFIXES, ".aux.xml", ".msk")
_TOO_LARGE = f"it is too large; the limit is {MOST_UNPACKED // 2**20} MB unpacked, so unpack it first"


def holds_rasters(path: Path) -> bool:
    """Tell an archive of rasters from a game's level, and from one that cannot be read."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [_base_name(name).lower() for name in archive.namelist()]
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False
    return SCRIPT.lower() not in names and any(map(_RASTER.fullmatch, names))


def unzipped(path: Path, folder: Path) -> list[Path]:
    """Unpack an archive's rasters, and return them in the order of their names."""
    if path.stat().st_size > MOST_UNPACKED:
        raise InputError(_TOO_LARGE)
    archive = Archive(path.read_bytes())
    rasters = []
    for member in sorted(archive):
        name = _base_name(member)
        if not (_RASTER.fullmatch(name) or name.lower().endswith(_SIDECAR_ENDINGS)):
            continue
        if (copy := folder / name).exists():
            raise InputError(f"it holds {quoted(name)} twice; unpack it, and name the tiles that you want")
        copy.write_bytes(archive[member])
        if _RASTER.fullmatch(name):
            rasters.append(copy)
    return rasters


def gunzipped(path: Path, folder: Path) -> Path:
    """Unpack a gzip file under its own name, since that of an SRTM tile gives its place."""
    try:
        with gzip.open(path) as file:
            data = file.read(MOST_UNPACKED + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged ({printable(str(error)[:80])}); copy it again") from None
    if len(data) > MOST_UNPACKED:
        raise InputError(_TOO_LARGE)
    if data[257:262] == b"ustar":
        raise InputError("is a tar archive; unpack it, and name the rasters in it")
    plain = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    copy = folder / plain.name
    for suffix in _SIDECAR_SUFFIXES:
        with suppress(OSError):
            shutil.copyfile(plain.with_suffix(suffix), copy.with_suffix(suffix))
    copy.write_bytes(data)
    return copy


def _base_name(member: str) -> str:
    """Drop the member's folders and drive, so that nothing is written outside the scratch folder."""
    return re.split(r"[/\\:]", member)[-1]
