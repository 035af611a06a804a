"""Rehearses the whole system without the game, and prints what the players would see.

Starts the service, deploys a scenario, installs the mod into a stand-in for the game server, and sends each
player along a route. Everything lives in a temporary folder.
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
    source.add_argument(
        "--example", default="base", metavar="NAME", help="a built-in scenario (default: base)"
    )
    parser.add_argument(
        "--route",
        action="append",
        type=read_route,
        metavar='"NAME SPEED X,Y X,Y ..."',
        help="one player, in metres and metres a second; repeat it for more (default: a scout and a pilot)",
    )
    parser.add_argument("--map-size", type=int, default=2048, choices=(512, 1024, 2048, 4096), help="metres")
    parser.add_argument("--log", action="store_true", help="print the mod's whole log too")
    arguments = parser.parse_args()
    arguments.route = arguments.route or list(map(read_route, EXAMPLE_ROUTES))
    if len(arguments.route) > MOST_PLAYERS:
        parser.error(f"there are {len(arguments.route)} routes; the game holds {MOST_PLAYERS} players")
    return arguments


def sensordeploy(*arguments: object) -> None:
    """As an operator would run it. Its output goes to standard error, apart from the players' messages."""
    command = [*COMMAND, *map(str, arguments)]
    if status := subprocess.run(command, stdout=sys.stderr, env=environment()).returncode:
        sys.exit(status)


def wait_for_sensors(game: Game) -> None:
    for _ in range(LONGEST_LOADING):
        game.run(1)
        if news := game.log()[1:]:
            print(*news, sep="\n", file=sys.stderr)
            return
    raise GameError("the mod got no deployment")


def play(game: Game, routes: Sequence[Route]) -> None:
    names = [route.player.encode("latin-1", "replace").decode("latin-1") for route in routes]  # the game's
    players = [game.connect(name, team=1 + number % 2) for number, name in enumerate(names)]
    wait_for_sensors(game)
    for player, route in zip(players, routes, strict=True):
        game.spawn(player, route.points[0])
    start = game.clock()
    game.run(0.12)  # one look, so that each route is watched from its first point
    for player, route in zip(players, routes, strict=True):
        game.send(player, route.points[1:], route.speed)
    game.run(max(route.seconds for route in routes) + LAST_MESSAGES)
    messages = game.take_messages()
    for message in messages:
        print(f"{message.time - start:6.1f} s  {message.text}")
    if not messages:
        print("No player met a sensor.")


def rehearse(arguments: argparse.Namespace, folder: Path) -> None:
    source = ["--", arguments.scenario] if arguments.scenario else ["--example", arguments.example]
    mod = make_mod_folder(folder)
    with running_service(folder / "store.db") as service:
        sensordeploy("deploy", "--url", service.url, *source)
        sensordeploy("install-mod", mod, "--url", service.url)
        with running_game(mod) as game:
            game.load_map(arguments.map_size)
            play(game, arguments.route)
            if arguments.log:
                print("", *game.log(), sep="\n")
            if troubles := game.troubles() + game.errors():
                raise GameError("\n".join(troubles))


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
