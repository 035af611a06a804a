"""Compares whom the mod senses with exact lines of sight."""

import re
from pathlib import Path

import numpy as np

from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.mod_game import game_with, on_hills, planned, wait_until_live
from scripts.benchmarks.report import Report
from scripts.game_server import Game
from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.numerics.arrays import Flags, Floats

POINTS = 10_000
PLAYERS = 50
HALF = 1000
"""Metres from the map's centre to the zone's edges."""
SENSORS = (
    Sensor("V", 400, id="tower", count=3, height=6),
    Sensor("V", 500, id="camera", count=3, height=4, field_of_view=90),
)


def compare(report: Report, data: Path | None) -> None:
    zone = Zone("V", x_min=-HALF, y_min=-HALF, x_max=HALF, y_max=HALF)
    scenario = on_hills(Scenario([zone], SENSORS, time_limit=5), data)
    points = np.random.default_rng(0).uniform(-HALF, HALF, (POINTS, 2))
    plan = planned(scenario)
    sensors = [each for each in plan.sensors if each.assigned]
    with game_with(scenario, plan) as game:
        sensed = verdicts(game, len(sensors), points)
    judge = ExactSight(scenario)
    seen = np.any([judge.sees(each, points) for each in sensors], axis=0)
    in_range = np.any([np.hypot(*(points - (each.x, each.y)).T) < each.radius for each in sensors], axis=0)
    agreement = np.mean(sensed == seen)
    report.table("Points", "Seen, by exact sight", "Sensed by the mod", "They agree", "Discs would agree")
    shares = seen.mean(), sensed.mean(), agreement, np.mean(in_range == seen)
    report.row(f"{POINTS:,}", *(f"{share:.1%}" for share in shares))
    report.target("The mod agrees with exact sight", f"{agreement:.1%}", "≥ 95%", agreement >= 0.95)
    report.target("That plan covers about half", f"{seen.mean():.1%}", "40–60%", 0.4 <= seen.mean() <= 0.6)


def verdicts(game: Game, sensor_count: int, points: Floats) -> Flags:
    """A player spawns at each point, and counts as sensed if the mod logs that."""
    players = [game.connect(str(number)) for number in range(PLAYERS)]
    wait_until_live(game, sensor_count)
    sensed, known = np.zeros(len(points), dtype=bool), len(game.log())
    for first in range(0, len(points), PLAYERS):
        for player, point in zip(players, points[first:].tolist(), strict=False):
            game.spawn(player, point)
        game.run(0.3)
        lines = game.log()
        for name in re.findall(r' entered .* player="(\d+)"', "\n".join(lines[known:])):
            sensed[first + int(name)] = True
        known = len(lines)
    return sensed
