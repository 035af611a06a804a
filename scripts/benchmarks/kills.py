"""Kills a real service again and again while it writes, and looks at what its store then holds."""

import argparse
import os
import random
import select
import signal
import sqlite3
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.report import Report
from scripts.harness import COMMAND, RunningService, environment, running_service
from sensordeploy import Client, Deployment, Planner, Scenario, Sensor, SensorDeployError, Zone
from sensordeploy.detections.detection import Detection

KILLS_IN_WRITES, KILLS_IN_MIGRATIONS = 150, 50
_LANES = 2
"""Stores that are worked on side by side."""
_BATCH = 50
_PATIENCE = 120
_FORMAT_1 = Path(__file__).parents[2] / "tests" / "released" / "store_format_1.sql"

Outcome = Counter[str]
"""Of `plans` and `detections` acknowledged, those `lost` or `doubled`, stores `damaged`, and kills that left
a transaction `interrupted`."""


def tiled(sensors: int, name: str = "mic") -> Scenario:
    """One large zone for the grid, named as its sensors are."""
    zone = Zone("A", id=name, x_min=0, y_min=0, x_max=2000, y_max=2000)
    return Scenario([zone], [Sensor("A", 8, id=name, count=sensors)])


def batch(start: int, size: int = _BATCH, deployment: int = 1) -> list[Detection]:
    """Consecutive detections, whose subjects repeat their numbers."""
    usual = {"deployment": deployment, "sensor": "mic", "event": "entered", "time": "2026-05-04T18:30:02Z"}
    return [
        Detection(sequence=n, subject=f"player {n}", team=1, x=n, y=0.5, **usual)
        for n in range(start, start + size)
    ]


class _Callers:
    """A commander and a game server, who keep what the service has acknowledged."""

    def __init__(self) -> None:
        self.plans: list[Deployment] = []
        self.reported = 0
        self.is_reporting = True
        self._asked = 0

    def plan(self, url: str) -> None:
        with suppress(SensorDeployError):
            client = Client(url)
            while True:
                self._asked += 1
                self.plans.append(client.compute_deployment(tiled(2000, f"plan {self._asked}")))

    def report(self, url: str) -> None:
        """Each report repeats half of the one before, and one that got no answer is sent again."""
        with suppress(SensorDeployError):
            client = Client(url)
            while self.is_reporting:
                start = max(0, self.reported - _BATCH // 2)
                client.report_detections("game", batch(start))
                self.reported = start + _BATCH
                time.sleep(0.05)


def kill_during_writes(store: Path, kills: int, seed: int = 0) -> Outcome:
    """All on one store. Every other kill is aimed at a plan's transaction, by a pause in the reports."""
    draw, callers, outcome = random.Random(seed), _Callers(), Outcome()
    for number in range(kills):
        with running_service(store) as service:
            _write_until_killed(service, store, callers, draw, at_a_plan=number % 2 == 1)
        outcome["interrupted"] += _journal(store).exists()
        outcome["damaged"] += not _is_sound(store)
        outcome["lost"] += _missing_detections(store, callers.reported)  # before they could be sent again
    outcome["lost"] += sum(not _holds(store, each) for each in callers.plans)
    outcome["doubled"] += _doubles(store)
    return outcome + Outcome(plans=len(callers.plans), detections=callers.reported)


def kill_during_migrations(store: Path, kills: int, seed: int = 0) -> Outcome:
    """Each on a fresh store of format 1, which the service migrates as it starts."""
    draw, outcome = random.Random(seed), Outcome()
    command = [*COMMAND, "serve", "--port", "0", "--store", str(store)]
    for _ in range(kills):
        store.unlink(missing_ok=True)
        with closing(sqlite3.connect(store)) as database:
            database.executescript(_FORMAT_1.read_text())
        plans = [Planner(store).get_deployment(each.id) for each in Planner(store).list_deployments()]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdout=pipe, stderr=pipe, env=environment()) as service:
            _wait_until(lambda: _journal(store).exists() or any(select.select([service.stdout], [], [], 0)))
            time.sleep(draw.uniform(0, 0.001))
            service.kill()
        outcome["interrupted"] += _journal(store).exists()
        outcome["plans"] += len(plans)
        outcome["lost"] += sum(not _holds(store, each) for each in plans)
        outcome["damaged"] += (
            not _is_sound(store) or not Planner(store).report_detections("a", batch(0)).stored
        )
    return outcome


def _write_until_killed(
    service: RunningService, store: Path, callers: _Callers, draw: random.Random, *, at_a_plan: bool
) -> None:
    """The kill comes a random instant after a transaction has begun, which its journal shows."""
    plans, reported, callers.is_reporting = len(callers.plans), callers.reported, True
    planning, reporting = (
        threading.Thread(target=work, args=(service.url,)) for work in (callers.plan, callers.report)
    )
    planning.start()
    reporting.start()
    _wait_until(lambda: len(callers.plans) > plans and callers.reported > reported, pause=0.01)
    processes = [*service.workers(), service.process.pid]
    if at_a_plan:
        callers.is_reporting = False
        reporting.join()
    _wait_until(_journal(store).exists)
    time.sleep(draw.uniform(0, 0.003))
    for process in processes:
        os.kill(process, signal.SIGKILL)
    planning.join()
    reporting.join()


def _wait_until(condition: Callable[[], bool], pause: float = 0.0002) -> None:
    end = time.monotonic() + _PATIENCE
    while not condition():
        if time.monotonic() > end:
            raise RuntimeError("the service wrote nothing")
        time.sleep(pause)


def _journal(store: Path) -> Path:
    return store.with_name(f"{store.name}-journal")


def _is_sound(store: Path) -> bool:
    try:
        Planner(store).list_deployments()  # we are the first to meet the journal, not the check below
        return _value(store, "PRAGMA integrity_check") == "ok"
    except (SensorDeployError, sqlite3.Error):
        return False


def _missing_detections(store: Path, reported: int) -> int:
    found = "SELECT count(DISTINCT sequence) FROM detections WHERE subject = 'player ' || sequence"
    return reported - int(_value(store, f"{found} AND sequence < {reported}"))


def _doubles(store: Path) -> int:
    counts = (
        "SELECT count(*) - count(DISTINCT sequence) FROM detections",
        "SELECT count(*) - count(DISTINCT scenario) FROM deployments",
    )
    return sum(int(_value(store, query)) for query in counts)


def _value(store: Path, query: str) -> str:
    with closing(sqlite3.connect(store)) as database:
        return str(database.execute(query).fetchone()[0])


def _holds(store: Path, deployment: Deployment) -> bool:
    try:
        return Planner(store).get_deployment(deployment.id or 0) == deployment
    except SensorDeployError:
        return False


def main() -> None:
    """Runs the parts that were asked for."""
    parts = {
        "writes": (kill_during_writes, KILLS_IN_WRITES),
        "migrations": (kill_during_migrations, KILLS_IN_MIGRATIONS),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only, report, total = parser.parse_args().only, Report(), Outcome()
    report.table(
        "Killed during", "Kills", "Inside a transaction", "Plans acknowledged", "Detections acknowledged"
    )
    for name in [only] if only else parts:
        run, kills = parts[name]
        with TemporaryDirectory() as folder, ProcessPoolExecutor(_LANES) as pool:
            lanes = [pool.submit(run, Path(folder, f"{n}.sqlite"), kills // _LANES, n) for n in range(_LANES)]
            outcome = sum((lane.result() for lane in lanes), Outcome())
        report.row(name, kills, *(f"{outcome[each]:,}" for each in ("interrupted", "plans", "detections")))
        report.target(f"Kills inside {name}", str(outcome["interrupted"]), "some", outcome["interrupted"] > 0)
        total += outcome
    for key, what in (
        ("lost", "Acknowledged, and lost"),
        ("doubled", "Stored twice"),
        ("damaged", "Stores damaged"),
    ):
        report.target(what, str(total[key]), "0", not total[key])
    report.finish()


if __name__ == "__main__":
    main()
