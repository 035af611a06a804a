"""Kills a real service again and again while it writes, and looks at what its store then holds."""

import os
import random
import signal
import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from scripts.harness import running_service
from sensordeploy import Client, Deployment, Planner, Scenario, Sensor, SensorDeployError, Zone

_WRITERS = 2
_PATIENCE = 120


class Outcome(NamedTuple):
    acknowledged: int
    lost: int
    damaged: int
    """Times that the store did not open whole."""
    interrupted: int
    """Kills that left a transaction half done."""


def tiled(sensors: int, name: str = "mic") -> Scenario:
    zone = Zone("A", id=name, x_min=0, y_min=0, x_max=2000, y_max=2000)
    return Scenario([zone], [Sensor("A", 8, id=name, count=sensors)])


def kill_during_writes(store: Path, kills: int, seed: int = 0) -> Outcome:
    draw = random.Random(seed)
    acknowledged: list[Deployment] = []
    lost, damaged, interrupted = set(), 0, 0
    for _ in range(kills):
        known = len(acknowledged)
        _write_until_killed(store, acknowledged, draw)
        interrupted += _journal(store).exists()
        try:
            lost |= {each.id for each in acknowledged[known:] if not _holds(store, each)}
            with closing(sqlite3.connect(store)) as database:
                damaged += database.execute("PRAGMA integrity_check").fetchall() != [("ok",)]
        except sqlite3.Error:
            damaged += 1
    lost |= {each.id for each in acknowledged if not _holds(store, each)}
    return Outcome(len(acknowledged), len(lost), damaged, interrupted)


def _write_until_killed(store: Path, acknowledged: list[Deployment], draw: random.Random) -> None:
    """The kill comes a random instant after a transaction has begun, which its journal shows."""
    answered = threading.Event()

    def write(url: str, name: str) -> None:
        with suppress(SensorDeployError):
            while True:
                acknowledged.append(Client(url).compute_deployment(tiled(2000, name)))
                answered.set()

    with running_service(store) as service:
        writers = [
            threading.Thread(target=write, args=(service.url, f"{draw.random()}")) for _ in range(_WRITERS)
        ]
        for writer in writers:
            writer.start()
        if not answered.wait(_PATIENCE):
            raise RuntimeError(f"the service stored nothing:\n{service.log.read_text()}")
        time.sleep(draw.uniform(0, 0.3))
        processes = [*service.workers(), service.process.pid]
        end = time.monotonic() + _PATIENCE
        while not _journal(store).exists() and time.monotonic() < end:
            time.sleep(0.0002)
        time.sleep(draw.uniform(0, 0.003))
        for process in processes:
            os.kill(process, signal.SIGKILL)
    for writer in writers:
        writer.join()


def _journal(store: Path) -> Path:
    return store.with_name(f"{store.name}-journal")


def _holds(store: Path, deployment: Deployment) -> bool:
    try:
        return Planner(store).get_deployment(deployment.id or 0) == deployment
    except SensorDeployError:
        return False
