"""Zip archives, whose size is checked before anything is unpacked."""

import io
import zipfile
from collections.abc import Iterator, Mapping

from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable

MOST_UNPACKED = 4 * limits.BYTES
"""The most bytes of an unpacked archive, and of a Shapefile or GeoPackage, which pad their text."""


class Archive(Mapping[str, bytes]):
    """A zip archive's files by name. Each is unpacked into memory when it is asked for."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception as error:  # zipfile raises all sorts
            raise _damaged(error) from None
        members = self._zip.infolist()
        if sum(member.file_size for member in members) > MOST_UNPACKED:
            raise InputError(f"it is too large; the limit is {MOST_UNPACKED // 2**20} MB unpacked")
        self._members = {member.filename: member for member in members if "__MACOSX/" not in member.filename}

    def __getitem__(self, name: str) -> bytes:
        member = self._members[name]
        if member.flag_bits & 1:
            raise InputError("the archive has a password; unpack it first")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the archive is packed by an unusual method; unpack it first")
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)  # so that a false size unpacks no more
        except Exception as error:
            raise _damaged(error) from None

    def __contains__(self, name: object) -> bool:
        return name in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)


def _damaged(error: Exception) -> InputError:
    return InputError(
        f"not a readable .xlsx workbook or zip archive ({printable(str(error)[:100])}); "
        "it may be cut short, so save or fetch it again"
    )
