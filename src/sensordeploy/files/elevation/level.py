"""The terrain of a Battlefield 2 level, from its server.zip."""

import re
import zipfile
import zlib
from pathlib import Path

import numpy as np

from sensordeploy.files.elevation.tile import Lattice, Tile
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable, quoted

SCRIPT = "Heightdata.con"
_HEIGHTS = "HeightmapPrimary.raw"
_SCRIPT_BYTES = 2**20
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError

Commands = dict[str, str]


def read_level(path: Path) -> Tile:
    """Read the playing field, in metres round the origin: x is the game's x, and y the game's z."""
    commands = _primary_heightmap(_unpacked(path, SCRIPT, _SCRIPT_BYTES).decode("latin-1"))
    columns, rows = map(int, _numbers(commands, "setSize", "1025 1025"))
    east, up, north = _numbers(commands, "setScale", "2/0.0025/2")
    (bits,) = _numbers({"setbitresolution": "16"} | commands, "setBitResolution", "16")
    if bits not in (8, 16):
        raise InputError(f"{SCRIPT} has heights of {bits:g} bits; expected 8 or 16")
    name = re.split(r"[/\\]", commands.get("loadheightdata", _HEIGHTS).strip('"'))[-1]
    data = _unpacked(path, name, limits.BYTES)
    dtype = np.dtype(f"<u{int(bits) // 8}")
    if not data or len(data) != columns * rows * dtype.itemsize:
        raise InputError(
            f"{quoted(name)} holds {len(data):,} bytes; expected {columns:,} × {rows:,} heights of "
            f"{bits:g} bits, as {SCRIPT} says"
        )
    values = np.frombuffer(data, dtype).reshape(rows, columns)
    size = np.array([columns, rows])
    steps = np.diag([east, north])  # the first row is the southernmost
    lattice = Lattice(-size @ steps / 2, steps, size)
    return Tile(str(path), lattice, None, lambda *cells: values[np.ix_(*cells)] * up, 1.0, is_level=True)


def _primary_heightmap(script: str) -> Commands:
    """Return the commands after `addHeightmap Heightmap 0 0`. The other heightmaps are scenery."""
    commands: Commands = {}
    is_primary = False
    for line in script.lower().splitlines():
        command, *arguments = line.split() or [""]
        if command == "heightmapcluster.addheightmap":
            is_primary = arguments[1:] == ["0", "0"]
        elif is_primary and command.startswith("heightmap."):
            commands[command.removeprefix("heightmap.")] = " ".join(arguments)
    return commands


def _numbers(commands: Commands, command: str, example: str) -> list[float]:
    """Return a command's positive numbers, of which there must be as many as in the example."""
    text = commands.get(command.lower())
    try:
        numbers = [float(word) for word in re.split("[ /]", text or "")]
    except ValueError:
        numbers = []
    if len(numbers) != len(re.split("[ /]", example)) or not all(1e-6 <= number <= 1e5 for number in numbers):
        found = f"no {command}" if text is None else f"{command} {quoted(text)}"
        raise InputError(f"{SCRIPT} gives the primary heightmap {found}; expected such as {example}")
    return numbers


def _unpacked(path: Path, name: str, most: int) -> bytes:
    """Unpack a member from any folder, in any case. Sizes may lie, so at most `most` bytes are read."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_member(archive, name, most)) as file:
            return file.read(most)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the archive is damaged ({printable(str(error)[:80])}); copy it again") from None


def _member(archive: zipfile.ZipFile, name: str, most: int) -> zipfile.ZipInfo:
    for member in archive.infolist():
        if re.split(r"[/\\]", member.filename)[-1].lower() != name.lower():
            continue
        if member.file_size > most:
            raise InputError(f"{quoted(name)} unpacks too large; the limit is {most // 2**20} MB")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without a bound.
            raise InputError(f"{quoted(name)} is packed in a way that the game cannot read; expected deflate")
        return member
    raise InputError(
        f"the archive holds no {quoted(name)}; expected a Battlefield 2 level's server.zip, "
        "or rasters with endings such as .tif and .asc"
    )
