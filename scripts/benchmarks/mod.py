"""Times the mod's timer calls, under Python 2.7 in the stand-in engine, against the real service."""

import math
import platform
import random
import statistics
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.report import Report, percentile_99
from scripts.game_server import FRAME, Game, make_mod_folder, running_game
from scripts.harness import running_service
from sensordeploy import Client, Scenario, Sensor, Zone
from sensordeploy.cli import mod_installer

SPEEDS = [6] * 48 + [20] * 12 + [120] * 4  # metres a second: on foot, driving, flying
ROAMING = 640  # the players stay this near the centre, in x and in y
SECONDS = 120


@dataclass
class Case:
    """Sensors side by side in a square at the map's centre, and the seconds that each timer call took."""

    count: int
    radius: int
    loading: list[float] = field(default_factory=list)
    looks: list[float] = field(default_factory=list)
    frames: list[float] = field(default_factory=list)
    detections: int = 0

    def scenario(self) -> Scenario:
        half = math.isqrt(self.count) * self.radius
        zone = Zone("A", x_min=-half, y_min=-half, x_max=half, y_max=half)
        return Scenario([zone], [Sensor("A", self.radius, id="mic", count=self.count)])


@contextmanager
def game_of(case: Case) -> Iterator[Game]:
    with TemporaryDirectory() as folder, running_service(Path(folder, "store.db")) as service:
        Client(service.url).compute_deployment(case.scenario())
        mod = make_mod_folder(Path(folder))
        mod_installer.install(mod, service.url)
        with running_game(mod) as game:
            game.load_map()
            fill(game)
            yield game


def fill(game: Game) -> None:
    """The same players on the same routes in every case."""
    spread = random.Random(0).uniform
    for number, speed in enumerate(SPEEDS):
        start, *route = [(spread(-ROAMING, ROAMING), spread(-ROAMING, ROAMING)) for _ in range(100)]
        player = game.connect(f"player-{number}")
        game.spawn(player, start)
        game.send(player, route, speed)


def load(case: Case, game: Game) -> None:
    game.run(10)
    if not any(f"is live: {case.count} of {case.count} sensors" in line for line in game.log()):
        sys.exit("The sensors did not all go live:\n" + "\n".join(game.log()[:10]))
    frames, looks = game.take_call_seconds()
    case.loading = frames + looks


def play(cases: list[Case], games: list[Game]) -> None:
    """The games take turns of a second, so that a busy machine slows all alike."""
    earlier_lines = [len(game.log()) for game in games]
    for _ in range(SECONDS):
        for game in games:
            game.run(1)
    for case, game, earlier in zip(cases, games, earlier_lines, strict=True):
        if troubles := game.troubles() + game.errors():
            sys.exit("\n".join(troubles))
        case.frames, case.looks = game.take_call_seconds()
        case.detections = len(game.log()) - earlier


def print_table(report: Report, cases: list[Case]) -> None:
    report.table(
        "Sensors", "Radius", "Detections", "Look, mean", "Look, 99%", "Frame, 99%", "Longest while loading"
    )
    for case in cases:
        times = [
            statistics.mean(case.looks),
            *map(percentile_99, (case.looks, case.frames)),
            max(case.loading),
        ]
        cells = (f"{1000 * seconds:.2f} ms" for seconds in times)
        report.row(f"{case.count:,}", f"{case.radius} m", f"{case.detections:,}", *cells)


def check_targets(report: Report, few: list[Case], many: Case) -> None:
    call = max(percentile_99(calls) for case in (*few, many) for calls in (case.looks, case.frames))
    growth = statistics.mean(many.looks) / min(statistics.mean(case.looks) for case in few)
    targets = [
        ("A timer call (99%) ÷ the frame", call / FRAME, 0.1),
        ("A look with 10,000 sensors ÷ the quicker look with 100", growth, 2),
        ("The longest call while 10,000 sensors load ÷ the frame", max(many.loading) / FRAME, 1),
    ]
    for name, ratio, limit in targets:
        report.target(name, f"{ratio:.2f}", f"< {limit}", ratio < limit)


def main() -> None:
    cases = [Case(100, 64), Case(100, 8), Case(10_000, 8)]
    with ExitStack() as stack:
        games = [stack.enter_context(game_of(case)) for case in cases]
        for case, game in zip(cases, games, strict=True):
            load(case, game)
        play(cases, games)
    print(f"{len(SPEEDS)} players, {SECONDS} s of play, {platform.system()} on {platform.machine()}")
    report = Report()
    print_table(report, cases)
    check_targets(report, cases[:-1], cases[-1])
    report.finish()


if __name__ == "__main__":
    main()
