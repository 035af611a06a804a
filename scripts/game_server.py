"""Drives the stand-in for Battlefield 2's server, which runs the real mod under Python 2.7."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

ENGINE = Path(__file__).resolve().parents[1] / "tests" / "bf2_mod" / "engine"
FRAME = 0.03
NO_PYTHON2 = "no Python 2.7 was found on PATH or in pyenv; install one, or name it in SENSORDEPLOY_PYTHON2"

Point = Sequence[float]


class GameError(Exception):
    """The stand-in could not start, or an exception reached it where the real server would have died."""


class Message(NamedTuple):
    time: float
    to: str | None  # None is everyone
    text: str


@cache
def find_python2() -> str | None:
    """A Python 2.7 that runs. One on PATH may be a pyenv shim that does not."""
    if named := os.environ.get("SENSORDEPLOY_PYTHON2"):
        if not _is_python2(named):
            raise GameError(f"SENSORDEPLOY_PYTHON2 is {named!r}, which does not run as Python 2.7")
        return named
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    candidates = [*map(str, sorted(pyenv.glob("versions/2.7*/bin/python"))), "python2.7", "python2", "python"]
    return next(filter(_is_python2, candidates), None)


def _is_python2(command: str) -> bool:
    try:
        return subprocess.run([command, "-V"], capture_output=True).stderr.startswith(b"Python 2.7")
    except OSError:
        return False


def make_mod_folder(server_folder: Path) -> Path:
    """A game mod as it is before anything is installed."""
    mod = server_folder / "mods" / "bf2"
    game = mod / "python" / "game"
    game.mkdir(parents=True)
    (game / "__init__.py").touch()
    shutil.copy(ENGINE / "stock_scoring.py", game / "scoringCommon.py")
    return mod


class Game:
    """Players are named by their index, and points are a plan's (x, y)."""

    def __init__(self, process: subprocess.Popen[str], mod: Path) -> None:
        self._process = process
        self._mod = mod.relative_to(mod.parents[1])
        self._log_file = mod.parents[1] / "sensordeploy.log"

    def call(self, command: str, *arguments: object) -> Any:
        """Run a method of Commands in the stand-in's server.py."""
        assert self._process.stdin
        assert self._process.stdout
        print(json.dumps([command, arguments]), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline() or '{"error": "the stand-in has ended"}')
        if "error" in answer:
            raise GameError(answer["error"])
        return answer["result"]

    def start_python(self) -> None:
        """Import the mod and call its init()."""
        self.call("start_python", self._mod.as_posix())

    def load_map(self, size: int = 2048) -> None:
        self.call("load_map", size)

    def connect(self, name: str, *, team: int = 1, bot: bool = False) -> int:
        return int(self.call("connect", name, team, bot))

    def disconnect(self, player: int, *, announced: bool = True) -> None:
        self.call("disconnect", player, announced)

    def spawn(self, player: int, point: Point) -> None:
        self.call("spawn", player, *point)

    def wound(self, player: int) -> None:
        """The player is down, and still alive."""
        self.call("wound", player)

    def revive(self, player: int) -> None:
        self.call("revive", player)

    def kill(self, player: int) -> None:
        self.call("kill", player)

    def board(self, player: int, point: Point, height: float = 0) -> None:
        """Put the player in a vehicle that stands there."""
        self.call("board", player, *point, height)

    def send(self, player: int, route: Sequence[Point], speed: float) -> None:
        """The player follows the route as time passes."""
        self.call("send", player, route, speed)

    def run(self, seconds: float, *, patience: float = 60) -> None:
        """Let game time pass. Each frame waits up to `patience` real seconds for an answer on its way."""
        self.call("run", seconds, patience)

    def clock(self) -> float:
        return float(self.call("clock"))

    def take_messages(self) -> list[Message]:
        return [Message(**message) for message in self.call("take_messages")]

    def take_call_seconds(self) -> list[list[float]]:
        """How long each call of each recurring timer took, the most frequent timer first."""
        return [seconds for _, seconds in sorted(self.call("take_call_seconds"))]

    def troubles(self) -> list[str]:
        """What would have crashed or frozen the real server, and exceptions that it would have hidden."""
        return list(self.call("troubles"))

    def log(self) -> list[str]:
        return self._log_file.read_text(encoding="utf-8").splitlines() if self._log_file.exists() else []

    def errors(self) -> list[str]:
        return [line for line in self.log() if line.split()[1] == "error:"]


@contextmanager
def running_game(
    mod: Path, *, internet: bool = True, windows: bool = False, players_needed: int = 2, started: bool = True
) -> Iterator[Game]:
    """A server that has no map yet, and if `started` has called the mod's init().

    As in the game, a round is live only once `players_needed` humans are in.
    """
    python = find_python2()
    if python is None:
        raise GameError(NO_PYTHON2)
    command = [python, "-E", "-s", "-B", str(ENGINE / "server.py")]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=mod.parents[1], stdin=pipe, stdout=pipe, text=True) as process:
        try:
            game = Game(process, mod)
            game.call("configure", internet, windows, players_needed)
            if started:
                game.start_python()
            yield game
        finally:
            process.kill()
