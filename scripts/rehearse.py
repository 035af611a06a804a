"""Rehearses the whole system without the game, and prints what the players would see.

Starts the service, deploys a scenario, installs the mod into a stand-in for the game server, sends each
player along a route, and shows the commander's detections. Where a sensor is lost, it replans in mid-round
and the players go again. With no arguments it plays all that on generated hills. Everything lives in a
temporary folder. With --teams, players first walk out to place the sensors, as the mod directs them.
"""

import argparse
import math
import subprocess
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from scripts import rehearsal_hills, rehearsal_placing
from scripts.game_server import (
    NO_PYTHON2,
    Game,
    GameError,
    Point,
    find_python2,
    make_mod_folder,
    running_game,
)
from scripts.harness import COMMAND, environment, running_service
from sensordeploy.schema import fields
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import quoted

EXAMPLE_ROUTES = ("scout 6 -300,60 150,60", "pilot 120 -600,-70 600,-70")
MOST_PLAYERS = 64
LONGEST_ROUTE = 3600  # seconds
LONGEST_LOADING = 300  # seconds of game time; enough for the largest deployment
LAST_MESSAGES = 7  # seconds in which a full queue of messages empties


class Route(NamedTuple):
    player: str
    speed: float
    points: list[Point]

    @property
    def seconds(self) -> float:
        return sum(math.dist(*leg) for leg in pairwise(self.points)) / self.speed


def read_route(text: str) -> Route:
    words = text.split()
    pairs = [word.split(",") for word in words[2:]]
    try:
        if not pairs or any(len(pair) != 2 for pair in pairs):
            raise InputError('expected a name, a speed and points, such as "scout 6 -300,60 150,60"')
        speed = fields.positive("the speed", words[1], "metres a second, above 0 and at most 1000", 1000)
        points = [(fields.coordinate("x", x), fields.coordinate("y", y)) for x, y in pairs]
        route = Route(words[0], speed, points)
        if route.seconds > LONGEST_ROUTE:
            raise InputError(f"it takes {route.seconds:,.0f} s; expected at most {LONGEST_ROUTE:,}")
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{quoted(text)}: {error}") from None
    return route


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts.rehearse", description=__doc__)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("scenario", nargs="?", type=Path, help="a scenario file")
    source.add_argument("--example", metavar="NAME", help="a built-in scenario, such as base")
    parser.add_argument("--elevation", type=Path, metavar="FILE", help="the ground: a level's server.zip")
    parser.add_argument(
        "--lost", action="append", metavar="NAME", help="a sensor to lose after the first run"
    )
    parser.add_argument("--moves", type=int, default=1, help="how many sensors may then move (default: 1)")
    parser.add_argument(
        "--route",
        action="append",
        type=read_route,
        metavar='"NAME SPEED X,Y X,Y ..."',
        help="one player, in metres and metres a second; repeat it for more (default: a scout and a pilot)",
    )
    parser.add_argument(
        "--teams", type=int, choices=range(9), metavar="N", help="so many players place them first"
    )
    parser.add_argument(
        "--start", default="0,0", metavar="X,Y", help="where those players start (default: 0,0)"
    )
    parser.add_argument("--map-size", type=int, default=2048, choices=(512, 1024, 2048, 4096), help="metres")
    parser.add_argument("--log", action="store_true", help="print the mod's whole log too")
    arguments = parser.parse_args()
    if len(arguments.route or ()) > MOST_PLAYERS:
        parser.error(f"there are {len(arguments.route)} routes; the game holds {MOST_PLAYERS} players")
    return arguments


def fill_in(arguments: argparse.Namespace, folder: Path) -> None:
    """The hills, unless the user brings a scenario, routes or ground."""
    if not (arguments.scenario or arguments.example or arguments.route or arguments.elevation):
        arguments.scenario = rehearsal_hills.write_scenario(folder)
        arguments.elevation = rehearsal_hills.write_level(folder)
        arguments.route = list(map(read_route, rehearsal_hills.ROUTES))
        arguments.lost = arguments.lost or [rehearsal_hills.LOST]
    arguments.route = arguments.route or list(map(read_route, EXAMPLE_ROUTES))


def sensordeploy(command: str, url: str, *arguments: object) -> None:
    """As an operator would run it. Its output goes to standard error, apart from the players' messages."""
    print(f"\n$ sensordeploy {command}", file=sys.stderr, flush=True)
    words = [*COMMAND, command, "--url", url, *map(str, arguments)]
    if status := subprocess.run(words, stdout=sys.stderr, env=environment()).returncode:
        sys.exit(status)


def wait_for_sensors(game: Game) -> None:
    known = len(game.log())
    for _ in range(LONGEST_LOADING):
        game.run(1)
        if news := [
            line for line in game.log()[known:] if line.split()[1] not in ("entered", "left", "placed")
        ]:
            print(*news, sep="\n", file=sys.stderr)
            return
    raise GameError("the mod got no deployment")


def game_name(route: Route) -> str:
    return route.player.encode("latin-1", "replace").decode("latin-1")


def join(game: Game, routes: Sequence[Route]) -> list[int]:
    return [game.connect(game_name(route), team=1 + number % 2) for number, route in enumerate(routes)]


def play(game: Game, players: Sequence[int], routes: Sequence[Route]) -> None:
    for player, route in zip(players, routes, strict=True):
        game.spawn(player, route.points[0])
    start = game.clock()
    game.run(0.12)  # one look, so that each route is watched from its first point
    for player, route in zip(players, routes, strict=True):
        game.send(player, route.points[1:], route.speed)
    game.run(max(route.seconds for route in routes) + LAST_MESSAGES)
    for player in players:
        game.kill(player)
    messages = game.take_messages()
    for message in messages:
        print(f"{message.time - start:6.1f} s  {message.text}", flush=True)
    told = {message.to for message in messages}
    for route in (route for route in routes if game_name(route) not in told):
        print(f"No sensor met {route.player}.", flush=True)


def place(game: Game, url: str, placers: Sequence[int], arguments: argparse.Namespace) -> None:
    """Plan the routes, let the placers follow the mod's directions, and show the commander's progress."""
    if not placers:
        return
    teams = f"--start={arguments.start}", "--team-count", len(placers)
    sensordeploy("routes", url, *teams, "--setup-time", rehearsal_placing.PLACING_SECONDS, "--time-limit", 2)
    x, y = map(float, arguments.start.split(","))
    rehearsal_placing.follow_directions(game, placers, (x, y))
    sensordeploy("routes", url)


def rehearse(arguments: argparse.Namespace, folder: Path) -> None:
    fill_in(arguments, folder)
    source = ["--", arguments.scenario] if arguments.scenario else ["--example", arguments.example or "base"]
    ground = ["--elevation", arguments.elevation] if arguments.elevation else []
    mod = make_mod_folder(folder)
    with running_service(folder / "store.db") as service:
        sensordeploy("deploy", service.url, *ground, *source)
        sensordeploy("install-mod", service.url, mod)
        if arguments.teams:
            rehearsal_placing.switch_on(mod)
        with running_game(mod) as game:
            exercise(game, service.url, arguments)
            if arguments.log:
                print("", *game.log(), sep="\n")
            if troubles := game.troubles() + game.errors():
                raise GameError("\n".join(troubles))


def exercise(game: Game, url: str, arguments: argparse.Namespace) -> None:
    game.load_map(arguments.map_size)
    placers = [game.connect(f"placer-{number + 1}") for number in range(arguments.teams or 0)]
    players = join(game, arguments.route)
    wait_for_sensors(game)
    place(game, url, placers, arguments)
    play(game, players, arguments.route)
    sensordeploy("detections", url)
    if arguments.lost:
        sensordeploy(
            "replan", url, "--moves", arguments.moves, *(f"--lost={name}" for name in arguments.lost)
        )
        wait_for_sensors(game)
        place(game, url, placers, arguments)
        play(game, players, arguments.route)
        sensordeploy("detections", url)


def main() -> None:
    arguments = read_arguments()
    try:
        if find_python2() is None:
            raise GameError(NO_PYTHON2)
        with TemporaryDirectory() as folder:
            rehearse(arguments, Path(folder))
    except GameError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
