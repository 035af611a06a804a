"""Times the mod's timer calls, under Python 2.7 in the stand-in engine, against the real service."""

import argparse
import math
import platform
import random
import statistics
import sys
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import shapely

from scripts.benchmarks import mod_agreement
from scripts.benchmarks.mod_game import LEVEL, game_with, on_hills, planned, wait_until_live
from scripts.benchmarks.report import Report, percentile_99
from scripts.game_server import FRAME, Game
from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.model.plan import PlannedSensor

SPEEDS = [6] * 48 + [20] * 12 + [120] * 4  # metres a second: on foot, driving, flying
ROAMING = 640  # the players stay this near the centre, in x and in y
PARTS = "discs", "footprints", "agreement"


@dataclass
class Case:
    """So many sensors of a radius, and the seconds that each timer call took."""

    count: int
    radius: int
    is_ragged: bool = False
    vertices: int = 0
    loading: list[float] = field(default_factory=list)
    seconds_to_load: int = 0
    looks: list[float] = field(default_factory=list)
    frames: list[float] = field(default_factory=list)
    detections: int = 0

    @property
    def slow_call(self) -> float:
        """The 99th percentile of the slower timer."""
        return max(map(percentile_99, (self.looks, self.frames)))


def discs(case: Case) -> Scenario:
    """Side by side in a square at the map's centre."""
    half = math.isqrt(case.count) * case.radius
    zone = Zone("A", x_min=-half, y_min=-half, x_max=half, y_max=half)
    return Scenario([zone], [Sensor("A", case.radius, id="mic", count=case.count)])


def cameras(case: Case, data: Path | None) -> Scenario:
    """They stand at random all over the hills, so that their footprints overlap. Every other sees 90°."""
    spread = random.Random(1).uniform
    sensors = [
        Sensor("V", case.radius, x=spread(-1000, 1000), y=spread(-1000, 1000), height=4)
        for _ in range(case.count)
    ]
    sensors[::2] = [replace(each, field_of_view=90, heading=spread(0, 360)) for each in sensors[::2]]
    scenario = Scenario([Zone("V", x_min=-1000, y_min=-1000, x_max=1000, y_max=1000)], sensors)
    return on_hills(scenario, data)


def ragged(sensor: PlannedSensor) -> PlannedSensor:
    """With a footprint of 1,000 vertices, whose edge wanders as that of a view over rough ground does."""
    angles = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
    jitter = np.random.default_rng(list(sensor.id.encode())).uniform(-0.03, 0.03, len(angles))
    reach = sensor.radius * (0.7 + 0.25 * np.sin(9 * angles) + jitter)
    ring = np.column_stack([sensor.x + reach * np.cos(angles), sensor.y + reach * np.sin(angles)])
    return replace(sensor, footprint=shapely.to_wkt(shapely.Polygon(ring), rounding_precision=2))


def fill(game: Game) -> None:
    """The same players on the same routes in every case."""
    spread = random.Random(0).uniform
    for number, speed in enumerate(SPEEDS):
        start, *route = [(spread(-ROAMING, ROAMING), spread(-ROAMING, ROAMING)) for _ in range(100)]
        player = game.connect(f"player-{number}")
        game.spawn(player, start)
        game.send(player, route, speed)


def play(cases: list[Case], scenarios: list[Scenario], seconds: int, cpu: bool) -> None:
    """The games take turns of a second, so that a busy machine slows all alike."""
    with ExitStack() as stack:
        games = [load(case, scenario, stack, cpu) for case, scenario in zip(cases, scenarios, strict=True)]
        earlier_lines = [len(game.log()) for game in games]
        for _ in range(seconds):
            for game in games:
                game.run(1)
        for case, game, earlier in zip(cases, games, earlier_lines, strict=True):
            if troubles := game.troubles() + game.errors():
                sys.exit("\n".join(troubles))
            case.frames, case.looks = game.take_call_seconds()
            case.detections = len(game.log()) - earlier


def load(case: Case, scenario: Scenario, stack: ExitStack, cpu: bool) -> Game:
    plan = planned(scenario)
    if case.is_ragged:
        plan = replace(plan, sensors=tuple(map(ragged, plan.sensors)))
    game = stack.enter_context(game_with(scenario, plan))
    case.vertices = sum(each.footprint.count(",") + 1 for each in plan.sensors if each.footprint)
    if cpu:
        game.call("time_the_processor")
    fill(game)
    case.seconds_to_load = wait_until_live(game, case.count)
    game.run(max(10 - case.seconds_to_load, 1))
    frames, looks = game.take_call_seconds()
    case.loading = frames + looks
    return game


def milliseconds(*times: float) -> list[str]:
    return [f"{1000 * seconds:.2f} ms" for seconds in times]


def check(report: Report, name: str, ratio: float, limit: float) -> None:
    report.target(name, f"{ratio:.2f}", f"< {limit}", ratio < limit)


def time_discs(report: Report, cpu: bool) -> None:
    *few, many = cases = [Case(100, 64), Case(100, 8), Case(10_000, 8)]
    play(cases, list(map(discs, cases)), 120, cpu)
    report.table(
        "Discs", "Radius", "Detections", "Look, mean", "Look, 99%", "Frame, 99%", "Longest while loading"
    )
    for case in cases:
        times = statistics.mean(case.looks), *map(percentile_99, (case.looks, case.frames)), max(case.loading)
        report.row(f"{case.count:,}", f"{case.radius} m", f"{case.detections:,}", *milliseconds(*times))
    growth = statistics.mean(many.looks) / min(statistics.mean(case.looks) for case in few)
    check(report, "Discs: a timer call (99%) ÷ the frame", max(case.slow_call for case in cases) / FRAME, 0.1)
    check(report, "A look with 10,000 discs ÷ the quicker look with 100", growth, 2)
    check(report, "The longest call while 10,000 discs load ÷ the frame", max(many.loading) / FRAME, 1)


def time_footprints(report: Report, data: Path | None, cpu: bool) -> None:
    cases, seconds = [Case(1000, 80), Case(1000, 200), Case(1000, 80, is_ragged=True)], 40
    play(cases, [cameras(case, data) for case in cases], seconds, cpu)
    sizes = "Footprints", "Radius", "Vertices", "Detections", "Live after", "Share of the game's time"
    report.table(*sizes, "Look, 99%", "Frame, 99%", "While loading, 99%", "While loading, longest")
    for case in cases:
        times = *map(percentile_99, (case.looks, case.frames, case.loading)), max(case.loading)
        counts = f"{case.count:,}", f"{case.radius} m", f"{case.vertices:,}", f"{case.detections:,}"
        share = f"{sum(case.looks + case.frames) / seconds:.1%}"
        report.row(*counts, f"{case.seconds_to_load} s", share, *milliseconds(*times))
    slow_call, longest = max(case.slow_call for case in cases), max(max(case.loading) for case in cases)
    check(report, "1,000 footprints: a timer call (99%) ÷ the frame", slow_call / FRAME, 0.1)
    check(report, "The longest call while 1,000 footprints load ÷ the frame", longest / FRAME, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, metavar="DIR", help=f"holds {LEVEL} (default: generated hills)")
    parser.add_argument("--only", choices=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--cpu", action="store_true", help="count processor time only, as on a busy machine")
    arguments, report = parser.parse_args(), Report()
    ground = "the real level" if arguments.data else "generated hills"
    print(f"{len(SPEEDS)} players, {ground}, {platform.system()} on {platform.machine()}")
    if arguments.only in (None, "discs"):
        time_discs(report, arguments.cpu)
    if arguments.only in (None, "footprints"):
        time_footprints(report, arguments.data, arguments.cpu)
    if arguments.only in (None, "agreement"):
        mod_agreement.compare(report, arguments.data)
    report.finish()


if __name__ == "__main__":
    main()
