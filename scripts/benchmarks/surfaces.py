"""Cameras with a vertical view, and ground with a surface, judged by exact lines of sight.

python -m scripts.benchmarks.surfaces --data DIR [--only PART]
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from scripts.benchmarks import sight_cases as cases
from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.parts import run_parts
from scripts.benchmarks.report import Report, run_deploy
from scripts.benchmarks.sight import JUDGED_POINTS, judged_claim
from scripts.benchmarks.sight_peers import greedy_plan
from sensordeploy import Deployment, Scenario
from sensordeploy.deployment.solve import deploy
from sensordeploy.schema.records import to_record

VERTICAL_VIEW = 30
SIDE = 2000
CAMERAS = 1000


def scale(report: Report, data: Path) -> None:
    """Time the whole command on the largest surface, from starting Python to the stored and printed plan."""
    # A command's peak memory starts at that of this process, so another builds the scenarios.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as builder:
        small, large = builder.map(_town_record, (200, SIDE), (10, CAMERAS))
    run_deploy({**small, "timeLimit": 2})  # compiles, where that is still to do
    run = run_deploy(large)
    name = f"A surface of {SIDE**2:,} cells, {CAMERAS:,} cameras"
    plan = Deployment.from_record(run.result)
    claimed = (plan.covered_area or 0) / (plan.zone_area or 1)
    judged = ExactSight(cases.generated_town(SIDE, CAMERAS)).covered_share(plan, JUDGED_POINTS)
    report.table("Case", "Seconds", "Peak MB", "Claimed", "Judged")
    report.row(name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{claimed:.2%}", f"{judged:.2%}")
    most = large["timeLimit"] + 5
    is_met = run.seconds <= most and run.megabytes < 2048
    report.target(name, f"{run.seconds:.1f} s, {run.megabytes:.0f} MB", f"{most:.0f} s, 2 GB", is_met)


def roofs(report: Report, data: Path) -> None:
    """Plan Göteborg as it is, and for cameras that must show enough detail to observe."""
    town = cases.goteborg(data)
    camera = replace(town.sensors[0], pixels=3840, vertical_view=50)
    detailed = replace(town, zones=[replace(town.zones[0], detail="observe")], sensors=[camera])
    _plans(report, {"Göteborg, 8 cameras": town, "The same, 3,840 pixels, 50° high, to observe": detailed})


def views(report: Report, data: Path) -> None:
    """Plan Helsinki and the White Mountains with a vertical view."""
    scenarios = {
        "Helsinki, 50 all-round cameras": cases.helsinki(data),
        "Helsinki, 150 cameras of 90°": cases.helsinki(data, 150, 90),
        "White Mountains, 60 towers": cases.white_mountains(data),
    }
    _plans(report, {f"{name}, {VERTICAL_VIEW}° high": _with_view(each) for name, each in scenarios.items()})


def _with_view(scenario: Scenario) -> Scenario:
    return replace(
        scenario, sensors=[replace(each, vertical_view=VERTICAL_VIEW) for each in scenario.sensors]
    )


def _plans(report: Report, scenarios: dict[str, Scenario]) -> None:
    report.table("Case", "Claimed", "Judged", "Greedy choice, judged")
    for name, scenario in scenarios.items():
        claimed, judged = judged_claim(report, name, scenario, deploy(scenario))
        greedy = ExactSight(scenario).covered_share(greedy_plan(scenario), JUDGED_POINTS)
        report.row(name, f"{claimed:.2%}", f"{judged:.2%}", f"{greedy:.2%}")
        report.target(name, f"{judged:.2%}", f"above greedy choice, {greedy:.2%}", judged > greedy)


def _town_record(side: int, cameras: int) -> dict[str, Any]:
    return to_record(cases.generated_town(side, cameras))


if __name__ == "__main__":
    run_parts((scale, roofs, views), __doc__, holding="hills/, streets/ and surface/")
