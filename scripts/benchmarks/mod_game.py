"""A game whose mod gets a plan from the real service, for the mod's benchmark."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.game_server import Game, make_mod_folder, running_game
from scripts.harness import running_service
from sensordeploy import Deployment, Planner, Scenario
from sensordeploy.cli import mod_installer
from sensordeploy.examples.ridge import ridge
from sensordeploy.files.elevation.reading import read_elevation
from sensordeploy.store.deployments import Store

LEVEL = "hills/bf2-level-server.zip"
LONGEST_LOADING = 600
"""Seconds of game time."""


def on_hills(scenario: Scenario, data: Path | None) -> Scenario:
    """On the real level, or without the data on the ridge example's ground. Both are 2,048 m wide."""
    return replace(scenario, elevation=read_elevation(data / LEVEL, scenario) if data else ridge().elevation)


def planned(scenario: Scenario) -> Deployment:
    return Planner().compute_deployment(replace(scenario, dry_run=True))


@contextmanager
def game_with(scenario: Scenario, plan: Deployment) -> Iterator[Game]:
    """Its map is loaded, and nobody has joined."""
    with TemporaryDirectory() as folder, running_service(store := Path(folder, "store.db")) as service:
        give_way(service.process.pid)
        Store(store).add(scenario, plan)
        mod = make_mod_folder(Path(folder))
        mod_installer.install(mod, service.url)
        with running_game(mod) as game:
            game.load_map()
            yield game


def give_way(process: int) -> None:
    """Game time runs some twenty times too fast, so reports keep the service busy. Woken on the game's core
    by a request, it would take that core, and its work would be timed as the mod's. Linux only.
    """
    for thread in Path(f"/proc/{process}/task").glob("*"):
        os.sched_setscheduler(int(thread.name), os.SCHED_BATCH, os.sched_param(0))


def wait_until_live(game: Game, count: int) -> int:
    """Returns the seconds of game time that it took."""
    for seconds in range(1, LONGEST_LOADING):
        game.run(1)
        if any(f"is live: {count} of {count} sensors" in line for line in game.log()):
            return seconds
    sys.exit("The sensors did not all go live:\n" + "\n".join(game.log()[:10]))
