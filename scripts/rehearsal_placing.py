"""The rehearsal's placers, who know nothing but what the mod tells them in the chat."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from scripts.game_server import Game, GameError, Point

PLACING_SECONDS = 3
SPEED = 25
"""Metres a second. The placers drive, which keeps the rehearsal short."""

_DIRECTION = re.compile(r": (\d+) m on bearing (\d{3}) to ")
_TICK = 0.5
_PATIENCE = 20
"""The placers have finished when none has been told anything for this many seconds."""
_LONGEST = 3600


def switch_on(mod: Path) -> None:
    with (mod / "python" / "game" / "sensordeploy.ini").open("a") as settings:
        settings.write(f"placing_team = 1\nplacing_seconds = {PLACING_SECONDS}\n")


class _Walker:
    """Keeps track of a player's position by dead reckoning."""

    def __init__(self, player: int, start: Point) -> None:
        self.player = player
        self.position = self.goal = start

    def advance(self) -> None:
        share = min(1, SPEED * _TICK / max(math.dist(self.position, self.goal), 1e-9))
        (x, y), (goal_x, goal_y) = self.position, self.goal
        self.position = (x + share * (goal_x - x), y + share * (goal_y - y))

    def obey(self, text: str, game: Game) -> None:
        """Set off as directed. A player who is still on the way finishes that leg first."""
        direction = _DIRECTION.search(text)
        if direction and math.dist(self.position, self.goal) < 5:
            metres, bearing = int(direction[1]), math.radians(int(direction[2]))
            x, y = self.position
            self.goal = (x + metres * math.sin(bearing), y + metres * math.cos(bearing))
            game.send(self.player, [self.goal], SPEED)


def follow_directions(game: Game, players: Sequence[int], start: Point) -> None:
    """Play until the mod has no more to say to the players `placer-1`, `placer-2` and so on."""
    walkers = {f"placer-{number + 1}": _Walker(player, start) for number, player in enumerate(players)}
    for player in players:
        game.spawn(player, start)
    began = last_news = game.clock()
    while game.clock() < last_news + _PATIENCE:
        if game.clock() > began + _LONGEST:
            raise GameError(f"the placers were still on their way after {_LONGEST} s")
        game.run(_TICK)
        for walker in walkers.values():
            walker.advance()
        for message in game.take_messages():
            print(f"{message.time - began:6.1f} s  {message.text}", flush=True)
            walkers[str(message.to)].obey(message.text, game)
            last_news = message.time
    for player in players:
        game.kill(player)
