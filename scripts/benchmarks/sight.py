"""The siting layout on real hills and streets, judged by exact lines of sight.

python -m scripts.benchmarks.sight --data DIR [--only PART]
"""

import argparse
import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from scripts.benchmarks import sight_cases as cases
from scripts.benchmarks import sight_peers as peers
from scripts.benchmarks.exact_lines import Array
from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.report import Report, run_deploy
from sensordeploy import Deployment, Scenario, Sensor, Zone
from sensordeploy.deployment.solve import deploy
from sensordeploy.schema.records import to_record

JUDGED_POINTS = 200_000
TOWERS = 5
CELLS_PER_DEGREE = 1200


def scale(report: Report, data: Path) -> None:
    """Whole commands, from starting Python to the stored and printed plan."""
    builders = {
        "400,000 cells, 100 towers": partial(cases.generated_hills, 632, 100),
        "4,000,000 cells, 1,000 towers": partial(cases.generated_hills, 2000, 1000),
        "Lorient, 1,000 cameras": partial(cases.lorient, data),
    }
    # A command's peak memory starts at that of this process, so another builds the scenarios.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as builder:
        records = list(builder.map(_record, builders.values()))
    run_deploy({**records[-1], "timeLimit": 4})  # compiles, where that is still to do
    runs = [run_deploy(record) for record in records]
    report.table("Case", "Seconds", "Peak MB", "Claimed", "Judged")
    for name, record, run in zip(builders, records, runs, strict=True):
        claimed, judged = judged_claim(report, name, builders[name](), Deployment.from_record(run.result))
        report.row(name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{claimed:.2%}", f"{judged:.2%}")
        most = record["timeLimit"] + 5
        measured, met = (
            f"{run.seconds:.1f} s, {run.megabytes:.0f} MB",
            run.seconds <= most and run.megabytes < 2048,
        )
        report.target(name, measured, f"{most:.0f} s, 2 GB", met)
    growth = runs[1].megabytes / runs[0].megabytes
    report.target(
        "Memory for ten times the ground and sensors", f"{growth:.1f}×", "at most 12×", growth <= 12
    )


def hills(report: Report, data: Path) -> None:
    """The White Mountains."""
    _plans(report, ("White Mountains, 60 towers", cases.white_mountains(data), 0.85))


def streets(report: Report, data: Path) -> None:
    """Central Helsinki."""
    all_round = "Helsinki, 50 all-round cameras", cases.helsinki(data), 0.93
    _plans(report, all_round, ("Helsinki, 150 cameras of 90°", cases.helsinki(data, 150, 90), 0.977))


def lamps(report: Report, data: Path) -> None:
    """Both plans are judged at the points on which HiGHS proves its optimum."""
    scenario = cases.lamp_posts(data)
    plan, judge, points = deploy(scenario), ExactSight(scenario), peers.open_points(scenario, 200)
    claimed, judged = judged_claim(report, "Helsinki, lamp posts", scenario, plan)
    ours = np.any([judge.sees(each, points) for each in plan.sensors if each.assigned], axis=0).mean()
    best = peers.proved_optimum(scenario, judge, points)
    report.table("Case", "Status", "Claimed", "Judged", "At HiGHS' points", "HiGHS' optimum")
    report.row(
        "Helsinki, lamp posts", plan.status, *(f"{each:.2%}" for each in (claimed, judged, ours, best))
    )
    gap = 100 * (best - ours)
    report.target("Lamp posts, short of the optimum", f"{gap:.2f} points", "at most 0.3", gap <= 0.3)


def footprints(report: Report, data: Path) -> None:
    """Single towers, where Li and Franklin's Site put them; moved to the centres of cells, as GRASS needs."""
    tile, sites = data / "hills" / "N44W072.hgt", data / "hills" / "white-mountains-site.csv"
    to_degrees = pyproj.Transformer.from_crs("EPSG:32619", "EPSG:4326", always_xy=True)
    degrees = np.column_stack(to_degrees.transform(*np.loadtxt(sites, delimiter=",", skiprows=1)[:TOWERS].T))
    report.table("Tower", "Our footprint", "GRASS r.viewshed")
    overlaps = []
    for x, y in (np.round(degrees * CELLS_PER_DEGREE) / CELLS_PER_DEGREE).tolist():
        zone = Zone("VIDEO", x_min=x - 0.04, y_min=y - 0.03, x_max=x + 0.04, y_max=y + 0.03)
        tower = Sensor("VIDEO", 3000, x=x, y=y, height=10)
        scenario = cases.on_raster(Scenario([zone], [tower], crs="EPSG:4326"), tile)
        planned, (cells, by_grass) = deploy(scenario).sensors[0], peers.grass_viewshed(tile, tower, 1.5)
        exact, ours = ExactSight(scenario).sees(planned, cells), shapely.from_wkt(planned.footprint)
        overlaps.append((_overlap(shapely.contains_xy(ours, cells), exact), _overlap(by_grass, exact)))
        report.row(f"{y:.4f} N, {-x:.4f} W", *(f"{each:.3f}" for each in overlaps[-1]))
    for name, least in zip(("Our footprint", "GRASS"), np.min(overlaps, axis=0), strict=True):
        report.target(f"{name}, least overlap with the judge", f"{least:.3f}", "at least 0.9", least >= 0.9)


def _plans(report: Report, *rows: tuple[str, Scenario, float]) -> None:
    report.table("Case", "Claimed", "Judged", "Greedy choice, judged", "cover, judged")
    for name, scenario, wanted in rows:
        claimed, judged = judged_claim(report, name, scenario, deploy(scenario))
        share = partial(ExactSight(scenario).covered_share, count=JUDGED_POINTS // 4)
        discs = (
            f"{share(peers.disc_plan(scenario)):.1%}"
            if scenario.sensors[0].field_of_view == 360
            else "refused"
        )
        report.row(
            name, f"{claimed:.2%}", f"{judged:.2%}", f"{share(peers.greedy_plan(scenario)):.1%}", discs
        )
        report.target(name, f"{judged:.2%}", f"at least {wanted:.1%}", judged >= wanted)


def judged_claim(report: Report, name: str, scenario: Scenario, plan: Deployment) -> tuple[float, float]:
    """The share that the plan claims, and the share that the judge finds."""
    claimed = (plan.covered_area or 0) / (plan.zone_area or 1)
    judged = ExactSight(scenario).covered_share(plan, JUDGED_POINTS)
    gap = 100 * abs(claimed - judged)
    report.target(f"{name}: claimed against judged", f"{gap:.2f} points", "at most 1", gap <= 1)
    return claimed, judged


def _overlap(one: Array, other: Array) -> float:
    return float((one & other).sum() / (one | other).sum())


def _record(build: Callable[[], Scenario]) -> dict[str, Any]:
    return to_record(build())


def main() -> None:
    """Runs the parts that are asked for."""
    parts = {part.__name__: part for part in (scale, hills, streets, lamps, footprints)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder with hills/ and streets/")
    parser.add_argument("--only", choices=parts, action="append")
    options, report = parser.parse_args(), Report()
    for name in options.only or parts:
        parts[name](report, options.data)
    report.finish()


if __name__ == "__main__":
    main()
