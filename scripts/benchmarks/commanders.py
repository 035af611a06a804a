"""Several commanders report losses at once on one store, and many plans share one large ground."""

import argparse
import json
import sqlite3
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from scripts.benchmarks.report import Report
from scripts.harness import running_service
from sensordeploy import Client, ConflictError, Elevation, Planner, Replan, Scenario, Sensor, Zone
from sensordeploy.schema.records import to_record

ROUNDS, PLANS = 50, 30
_MOST_MEGABYTES = 21
_FORMAT_2 = Path(__file__).parents[2] / "tests" / "released" / "store_format_2.sql"


class Race(NamedTuple):
    """What became of the losses that were reported."""

    acknowledged: int
    conflicts: int
    done_again: int
    live_again: int
    """How many acknowledged losses any later plan still has."""


def race(commanders: Sequence[Planner | Client], rounds: int) -> Race:
    """Have each commander report a loss of its own at the same moment, round after round."""
    count = len(commanders) * rounds + 1
    field = Zone("A", x_min=0, y_min=0, x_max=20 * count, y_max=20)
    posts = [Sensor("A", 10, id=f"mic-{n}", x=20 * n + 10, y=10) for n in range(count)]
    commanders[0].compute_deployment(Scenario([field], posts, time_limit=1))
    together = threading.Barrier(len(commanders))

    def report(commander: Planner | Client, name: str) -> int | None:
        together.wait()
        try:
            return commander.replan_deployment(Replan(lost=[name], time_limit=1)).id
        except ConflictError:
            return None

    answers: dict[str, int | None] = {}
    with ThreadPoolExecutor(len(commanders)) as threads:
        for first in range(0, count - 1, len(commanders)):
            names = [f"mic-{first + n}" for n in range(len(commanders))]
            answers.update(zip(names, threads.map(report, commanders, names), strict=True))
    lost_in = {name: id for name, id in answers.items() if id}
    plans = {each.id: commanders[0].get_deployment(each.id) for each in commanders[0].list_deployments()}
    live_again = {
        sensor.id
        for id, plan in plans.items()
        for sensor in plan.sensors
        if sensor.id in lost_in and lost_in[sensor.id] <= id
    }
    done_again = sum(any("done again" in note for note in plan.notes) for plan in plans.values())
    return Race(len(lost_in), len(answers) - len(lost_in), done_again, len(live_again))


def _losses(report: Report, store: Path, rounds: int) -> None:
    with running_service(store) as service:
        outcome = race([Planner(store), Client(service.url), Planner(store), Client(service.url)], rounds)
    report.table("Losses acknowledged", "Conflicts", "Done again on a newer plan", "Live again")
    report.row(*outcome)
    report.target("Acknowledged losses live again", str(outcome.live_again), "0", not outcome.live_again)


def _ground(report: Report, folder: Path) -> None:
    waves = np.sin(np.arange(1000) / 40)
    heights = (1200 + 90 * np.outer(waves, waves)).round(1)
    edges = {"x_min": 0, "y_min": 0, "x_max": 10_000, "y_max": 10_000}
    scenario = Scenario(
        [Zone("V", x_min=4000, y_min=4000, x_max=5000, y_max=5000)],
        [Sensor("V", 200, id="camera", count=PLANS)],
        elevation=Elevation(**edges, columns=1000, rows=1000, heights=heights),
        time_limit=0.5,
    )
    new, old = folder / "new.sqlite", folder / "old.sqlite"
    planner = Planner(new)
    plans = [planner.compute_deployment(scenario)]
    plans += [planner.replan_deployment(Replan(lost=f"camera-{n}", time_limit=0.5)) for n in range(1, PLANS)]

    with closing(sqlite3.connect(old)) as database:
        database.executescript(_FORMAT_2.read_text("utf-8"))
        for id, plan in enumerate(plans, start=1):
            records = to_record(replace(plan, id=None, created_at=None)), to_record(planner.get_scenario(id))
            copy = "REPLACE INTO deployments SELECT ?, created_at, summary, ?, ? FROM deployments LIMIT 1"
            database.execute(copy, (id, *map(json.dumps, records)))
        database.commit()
    sizes = {"In format 2": old.stat().st_size}
    Planner(old).restore_deployment(PLANS)  # any write migrates
    sizes |= {"Migrated": old.stat().st_size, "New": new.stat().st_size}

    report.table(f"{PLANS} plans on 1,000,000 cells", "MB")
    for name, size in sizes.items():
        report.row(name, f"{size / 1e6:.1f}")
    largest = max(sizes["Migrated"], sizes["New"]) / 1e6
    report.target("The store", f"{largest:.1f} MB", f"{_MOST_MEGABYTES} MB", largest <= _MOST_MEGABYTES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="How often each client reports a loss.")
    rounds, report = parser.parse_args().rounds, Report()
    with TemporaryDirectory() as folder:
        _losses(report, Path(folder, "losses.sqlite"), rounds)
        _ground(report, Path(folder))
    report.finish()


if __name__ == "__main__":
    main()
