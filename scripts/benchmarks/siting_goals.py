"""The goals under the siting layout: the fewest towers and guards, and the time limit on awkward zones.

python -m scripts.benchmarks.siting_goals --data DIR [--only PART] [--gallery PATTERN]
"""

import argparse
import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import shapely

from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.report import Report, run_deploy
from scripts.benchmarks.sight_cases import white_mountains
from sensordeploy import Deployment, Obstacle, Scenario, Sensor, Zone, deploy

PARTS = ("fewest", "galleries", "slivers", "limits")
SITE_TOWERS, MOST_TOWERS = 88, 75
TIME_LIMIT, OVERRUN, MOST_MEGABYTES = 3, 2, 1024
GOALS: dict[str, dict[str, Any]] = {
    "area, everyZone": {"everyZone": True},
    "cheapest": {"target": 0.95},
    "fairest, redundancy 2": {"goal": "fairest", "redundancy": 2},
}


def fewest(report: Report, data: Path) -> None:
    """The White Mountains, 95% seen, where Li and Franklin's Site needs 88 towers."""
    given = white_mountains(data)
    towers = [replace(given.sensors[0], count=400)]
    scenario = replace(given, sensors=towers, target=0.95, target_height=10, time_limit=20)
    plan, seconds, judged = _judged(scenario)
    report.table("White Mountains, 95%", "Towers", "costBound", "Claimed", "Judged", "Seconds")
    report.row("Site", SITE_TOWERS, "", "", f"{_site_share(scenario, data):.2%}", "")
    figures = f"{plan.cost:g}", f"{plan.cost_bound:g}", f"{_claimed(plan):.2%}", f"{judged:.2%}"
    report.row("siting", *figures, f"{seconds:.1f}")
    met = _holds(plan, judged, 0.95, MOST_TOWERS)
    report.target(
        "White Mountains, fewest", f"{plan.cost:g} see {judged:.2%}", f"≤ {MOST_TOWERS} see 95%", met
    )


def galleries(report: Report, data: Path, target: float, pattern: str) -> tuple[int, int]:
    """How many galleries reach the target with no more guards than published, and how many were tried."""
    report.table(f"Gallery, target {target}", "Published", "Guards", "Claimed", "Judged", "Seconds")
    held = []
    for name, published, scenario in _galleries(data, pattern):
        plan, seconds, judged = _judged(replace(scenario, target=target))
        report.row(
            name, published, f"{plan.cost:g}", f"{_claimed(plan):.3%}", f"{judged:.3%}", f"{seconds:.1f}"
        )
        held.append(_holds(plan, judged, target, published))
    return sum(held), len(held)


def limits(report: Report) -> None:
    """The whole command, on zones whose number or shape is the difficulty."""
    report.table(f"Time limit {TIME_LIMIT} s", "Goal", "Covered", "Seconds", "MB")
    sensors = [{"capabilities": "VIDEO", "radius": 40, "count": 1000}]
    common = {"sensors": sensors, "layout": "siting", "timeLimit": TIME_LIMIT}
    run_deploy({**common, "zones": _strips()[:2], "timeLimit": 0.5})  # compiles the kernels
    runs = []
    for name, zones in {"500 zones on the same ground": _stacked(), "200 thin strips": _strips()}.items():
        for goal, options in GOALS.items():
            runs.append(run := run_deploy({**common, **options, "zones": zones}))
            share = run.result["coveredArea"] / run.result["zoneArea"]
            report.row(name, goal, f"{share:.1%}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
    seconds, megabytes = max(run.seconds for run in runs), max(run.megabytes for run in runs)
    most = TIME_LIMIT + OVERRUN
    report.target("Awkward zones, time", f"{seconds:.1f} s", f"≤ {most} s", seconds <= most)
    report.target("Awkward zones, memory", f"{megabytes:.0f} MB", "< 1 GB", megabytes < MOST_MEGABYTES)


def _stacked() -> list[dict[str, Any]]:
    return [{"needs": "VIDEO", "xMin": n / 10, "yMin": 0, "xMax": 2000, "yMax": 2000} for n in range(500)]


def _strips() -> list[dict[str, Any]]:
    """Each is 1 m wide and 7 km long, and lies aslant."""
    lines = (f"LINESTRING ({30 * n} 0, {30 * n + 5000} 5000)" for n in range(200))
    return [{"needs": "VIDEO", "outline": line, "width": 1} for line in lines]


def _galleries(data: Path, pattern: str) -> Iterator[tuple[str, int, Scenario]]:
    with (data / "galleries.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if fnmatch(row["name"], pattern)]
    for row in rows:
        room = shapely.from_wkt(row["outline"])
        outside = Obstacle(room.envelope.buffer(10, join_style="mitre").difference(room).wkt)
        guards = Sensor("VIDEO", 300, count=100)
        scenario = Scenario([Zone("VIDEO", outline=room.wkt)], [guards], obstacles=[outside])
        yield row["name"], int(row["guards"]), scenario


def _site_share(scenario: Scenario, data: Path) -> float:
    with (data / "hills" / "white-mountains-site.csv").open() as table:
        places = [(float(row["x"]), float(row["y"])) for row in csv.DictReader(table)]
    towers = [replace(scenario.sensors[0], count=1, x=x, y=y) for x, y in places]
    return _judged(replace(scenario, sensors=towers, target=None))[2]


def _judged(scenario: Scenario) -> tuple[Deployment, float, float]:
    """The plan, the seconds that it took, and the share that it covers by exact lines of sight."""
    began = time.perf_counter()
    plan = deploy(scenario)
    seconds = time.perf_counter() - began
    return plan, seconds, ExactSight(scenario).covered_share(plan)


def _claimed(plan: Deployment) -> float:
    return (plan.covered_area or 0) / (plan.zone_area or 1)


def _holds(plan: Deployment, judged: float, target: float, most: int) -> bool:
    return bool(plan.target_met) and judged >= target and (plan.cost or 0) <= most


def main() -> None:
    """Runs the parts asked for, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--gallery", default="*", help="only those whose names match, such as 'random-60*'")
    options, report = parser.parse_args(), Report()
    parts = options.only or PARTS
    if "limits" in parts:  # first, since a child's peak memory starts at that of this process
        limits(report)
    if "fewest" in parts:
        fewest(report, options.data)
    if "galleries" in parts:
        held, tried = galleries(report, options.data, 0.998, options.gallery)
        report.target(
            "Galleries at 0.998, no more guards than published", str(held), str(tried), held == tried
        )
    if "slivers" in parts:
        held, tried = galleries(report, options.data, 0.9999, options.gallery)
        print(f"\n{held} of {tried} reach 0.9999 with no more guards than published.")
    report.finish()


if __name__ == "__main__":
    main()
