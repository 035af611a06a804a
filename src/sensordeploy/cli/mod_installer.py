"""Puts the Battlefield 2 mod into a game mod's folder, and takes it out again.

The stock scoring file is set aside first and put back last. Its other name therefore marks a folder as
installed, and a run that stops half-way can be finished or undone by the next.
"""

import base64
import codecs
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

from sensordeploy.schema.errors import InputError, SensorDeployError
from sensordeploy.schema.wording import printable, quoted

_ENTRY = "scoringCommon.py"
_STOCK = "scoringCommon_stock.py"
_PACKAGE = "sensormod"
_SETTINGS = "sensordeploy.ini"
_MARK = b"# Installed by sensordeploy install-mod."
_COMPILED_ENDINGS = ("c", "o")  # Python 2 keeps x.pyc or x.pyo beside x.py


def install(mod: Path, url: str, password: str | None = None) -> Path:
    """Install or update the mod, and return its settings file.

    `url` is the service's endpoint. With no `password`, one that was stored for the same host stays.
    """
    with _reporting_failures(mod):
        game = _game_folder(mod)
        source = _source()
        is_update = _is_installed(game)
        if not is_update:
            _require_room(game)
        earlier = game / _SETTINGS if (game / _SETTINGS).exists() else source / _SETTINGS
        settings = _with_connection(earlier.read_bytes(), _connection(url), password)
        if not is_update:
            _move_module(game / _ENTRY, game / _STOCK)
        _write(game / _ENTRY, (source / _ENTRY).read_bytes())
        _remove_compiled(game / _ENTRY)
        _copy_package(source / _PACKAGE, game / _PACKAGE)
        _write(game / _SETTINGS, settings, private=bool(_setting_value(settings, "credentials")))
    return game / _SETTINGS


def uninstall(mod: Path) -> bool:
    """Restore the folder as it was, and return whether the mod was there."""
    with _reporting_failures(mod):
        game = _game_folder(mod)
        if not _is_installed(game):
            return False
        _remove_package(game / _PACKAGE)
        for path in (game / _SETTINGS, _temporary(game / _SETTINGS), _temporary(game / _ENTRY)):
            path.unlink(missing_ok=True)
        _remove_compiled(game / _ENTRY)
        _move_module(game / _STOCK, game / _ENTRY)
    return True


@contextmanager
def _reporting_failures(mod: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        where = _shown(error.filename or mod)
        raise SensorDeployError(f"{where}: {error.strerror or error}; correct that and run again") from None


def _shown(path: object) -> str:
    return printable(str(path))


def _source() -> Path:
    """Find the mod's files. A wheel carries them inside the package, and a checkout beside src/."""
    package = Path(__file__).resolve().parents[1]
    carried = package / "bf2_mod"
    return (carried if carried.is_dir() else package.parents[1] / "bf2_mod") / "game"


def _game_folder(mod: Path) -> Path:
    game = mod / "python" / "game"
    if (game / _ENTRY).is_file() or (game / _STOCK).is_file():
        return game
    reason = f"it has no python/game/{_ENTRY}" if mod.exists() else "it does not exist"
    raise InputError(f"{_shown(mod)} is not a game mod: {reason}; expected a folder such as mods/bf2")


def _is_installed(game: Path) -> bool:
    """Tell whether the mod is installed. Refuse the two states in which a scoring file could be lost."""
    entry = game / _ENTRY
    stock = game / _STOCK
    entry_is_ours = entry.exists() and _MARK in entry.read_bytes()
    if entry_is_ours and not stock.exists():
        raise InputError(f"{_shown(stock)} is missing; copy the game's own {_ENTRY} to that name")
    if stock.exists() and entry.exists() and not entry_is_ours:
        raise InputError(
            f"{_shown(game)} has two scoring files, as after a game update: {_ENTRY} and {_STOCK}; "
            f"keep the one you want under the name {_STOCK}, move the other away, and run again"
        )
    return stock.exists()


def _require_room(game: Path) -> None:
    for name in (_PACKAGE, _SETTINGS):
        if (game / name).exists():
            raise InputError(f"{_shown(game / name)} is in the way of the mod's own; move it away")


def _connection(url: str) -> dict[str, str]:
    """Return the settings that tell the mod where the service is."""
    parts = urlsplit(url)
    if parts.scheme != "http":
        raise InputError(f"the URL is {quoted(url)}; expected http://, since the game has no TLS")
    name = parts.hostname or ""
    port = parts.port or 80
    return {
        "address": _ipv4_address(name),
        "port": str(port),
        "host": f"{name.encode('idna').decode()}:{port}",
        "path": quote(parts.path or "/", safe="/%:@!$&'()*+,;="),
    }


def _ipv4_address(name: str) -> str:
    """Look the host up now, because a look-up in the game would freeze every player."""
    if ":" in name:
        raise InputError(f"the host is {quoted(name)}; expected a name or an IPv4 address, for the game")
    try:
        return socket.gethostbyname(name)
    except (OSError, UnicodeError):
        raise InputError(f"the host {quoted(name)} has no IPv4 address; check the URL") from None


def _with_connection(settings: bytes, connection: dict[str, str], password: str | None) -> bytes:
    """Return the settings with the operator's own lines first, and then those of the connection.

    They stay bytes, since the game reads paths in its own code page.
    """
    if settings.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        settings = settings.decode("utf-16", "replace").encode()
    settings = settings.removeprefix(codecs.BOM_UTF8)
    values = {name: value.encode() for name, value in connection.items()}
    if password:
        values["credentials"] = base64.b64encode(b"game:" + password.encode(errors="surrogateescape"))
    elif password is None and _setting_value(settings, "host") == values["host"]:
        values["credentials"] = _setting_value(settings, "credentials")
    else:
        values["credentials"] = b""
    lines = [line for line in settings.splitlines() if _setting_name(line) not in values]
    lines += [f"{name} = ".encode() + value for name, value in values.items() if value]
    line_end = b"\r\n" if b"\r\n" in settings else b"\n"
    return line_end.join(lines) + line_end


def _setting_name(line: bytes) -> str:
    return line.partition(b"=")[0].decode(errors="replace").strip().lower()


def _setting_value(settings: bytes, name: str) -> bytes:
    """Return a one-word setting, without the quotes or the comment that the mod would ignore."""
    words: list[bytes] = []
    for line in settings.splitlines():
        if _setting_name(line) == name:  # The last such line counts.
            words = line.partition(b"=")[2].split()
    return words[0].strip(b'"') if words else b""


def _move_module(old: Path, new: Path) -> None:
    old.replace(new)
    for ending in _COMPILED_ENDINGS:
        if Path(f"{old}{ending}").exists():
            Path(f"{old}{ending}").replace(f"{new}{ending}")


def _remove_compiled(module: Path) -> None:
    for ending in _COMPILED_ENDINGS:
        Path(f"{module}{ending}").unlink(missing_ok=True)


def _copy_package(source: Path, target: Path) -> None:
    _remove_package(target)
    target.mkdir()
    for module in source.glob("*.py"):
        shutil.copyfile(module, target / module.name)


def _remove_package(package: Path) -> None:
    if package.exists():
        shutil.rmtree(package)


def _temporary(path: Path) -> Path:
    return path.with_name(path.name + ".new")


def _write(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write the file whole or not at all, so that a full disk does not cost the operator's settings."""
    temporary = _temporary(path)
    temporary.unlink(missing_ok=True)
    temporary.touch(0o600 if private else 0o666)
    temporary.write_bytes(content)
    temporary.replace(path)
