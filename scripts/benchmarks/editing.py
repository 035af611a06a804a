"""How soon an edit comes back from a service, and how near its figure is to a fresh measuring."""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks import sight_cases
from scripts.benchmarks.report import Report
from scripts.harness import running_service
from sensordeploy import Client, Deployment, Edit, Scenario, deploy
from sensordeploy.model.edit import EditRequest
from sensordeploy.schema.records import to_record
from sensordeploy.soap.contract import OPERATIONS
from sensordeploy.soap.writer import write_request

CASES: dict[str, Callable[[Path], Scenario]] = {
    "white-mountains": sight_cases.white_mountains,
    "helsinki": sight_cases.helsinki,
}
EDITS = 10
STEP = 0.2
"""A sensor moves up to this share of its radius along each axis."""
MOST_SECONDS = 0.5
MOST_POINTS = 0.1
MOST_BYTES = 2000


def random_move(plan: Deployment, chance: random.Random) -> Edit:
    sensor = chance.choice([sensor for sensor in plan.sensors if sensor.assigned])
    east, north = (STEP * sensor.radius * chance.uniform(-1, 1) for _ in range(2))
    return Edit(sensor=sensor.id, x=(sensor.x or 0) + east, y=(sensor.y or 0) + north)


def measured_afresh(scenario: Scenario, plan: Deployment) -> float:
    """Return the square metres that `deploy` finds for standing sensors at the plan's positions."""
    (kind,) = scenario.sensors
    standing = [replace(kind, count=1, x=each.x, y=each.y) for each in plan.sensors if each.assigned]
    return deploy(replace(scenario, sensors=standing)).covered_area or 0


def run_case(report: Report, name: str, scenario: Scenario, client: Client) -> None:
    """Plan the scenario, and make a chain of edits, each of which is stored."""
    plan = client.compute_deployment(scenario)
    chance = random.Random(0)
    seconds = []
    for _ in range(EDITS):
        edit = random_move(plan, chance)
        began = time.perf_counter()
        plan = client.edit_deployment(edits=[edit])
        seconds.append(time.perf_counter() - began)
    sent = len(write_request(OPERATIONS["editDeployment"], to_record(EditRequest(edits=[edit]))))
    points = 100 * abs((plan.covered_area or 0) - measured_afresh(scenario, plan)) / (plan.zone_area or 1)
    median = statistics.median(seconds)
    slowest = max(seconds)
    report.row(name, *(f"{each:.2f} s" for each in (seconds[0], median, slowest)), f"{points:.4f}", sent)
    report.target(f"{name}: slowest edit", f"{slowest:.2f} s", f"≤ {MOST_SECONDS} s", slowest <= MOST_SECONDS)
    report.target(f"{name}: points off", f"{points:.4f}", f"≤ {MOST_POINTS}", points <= MOST_POINTS)
    report.target(f"{name}: bytes sent", str(sent), f"≤ {MOST_BYTES}", sent <= MOST_BYTES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds hills/ and streets/")
    parser.add_argument("--only", choices=CASES)
    arguments = parser.parse_args()
    report = Report()
    report.table("Case", "First edit", "Median", "Slowest", "Points off a fresh measuring", "Bytes sent")
    with TemporaryDirectory() as folder, running_service(Path(folder, "store.sqlite")) as service:
        for name in [arguments.only] if arguments.only else CASES:
            run_case(report, name, CASES[name](arguments.data), Client(service.url))
    report.finish()


if __name__ == "__main__":
    main()
