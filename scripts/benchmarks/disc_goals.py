"""The goal `cheapest` with plain discs, against known coverings and the usual methods; and awkward ground."""

import argparse
import csv
import math
import random
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from scripts.benchmarks.cover import CRS, RADIUS, SECONDS, covered_share, read_city
from scripts.benchmarks.report import Report, run_deploy
from sensordeploy import Deployment, Scenario, Sensor, Zone, deploy
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema.records import to_record

TARGET = 0.95
ABOVE_THE_RECORD = 1.01
AT_HAND = 100
GREEDY_SPACINGS = (200, 100, 75)
SPOPT_SPACINGS = ((700, 650), (800, 600))
"""Of its sites, and of the points that it must cover."""
SHAPES = {
    "square": shapely.box(0, 0, 100, 100),
    "disc": shapely.Point(0, 0).buffer(100, quad_segs=256),
}


def coverings(report: Report, data: Path, shape: str) -> None:
    """With discs a little larger than the record's, and plenty of them."""
    with (data / "circle-coverings.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["shape"] == shape]
    report.table("Shape", "Record", "Ours", "Covered", "Stopped by", "Time")
    met = 0
    for row in rows:
        sensors = [Sensor("A", 100 * ABOVE_THE_RECORD * float(row["radius"]), count=AT_HAND)]
        began = time.perf_counter()
        plan = deploy(Scenario([Zone("A", outline=SHAPES[shape].wkt)], sensors, goal="cheapest"))
        seconds, share = time.perf_counter() - began, _share(plan)
        report.row(shape, row["n"], f"{plan.cost:g}", f"{share:.4%}", plan.stopped_by, f"{seconds:.1f} s")
        met += bool(plan.target_met and share > 0.99999 and (plan.cost or 0) <= int(row["n"]))
    report.target(f"Coverings of a {shape} with at most n", f"{met} of {len(rows)}", "all", met == len(rows))


def city(report: Report, data: Path) -> None:
    """The fewest sensors for 95% of New Orleans, once and three times over."""
    zones = read_city(data / "new-orleans.geojson")
    report.table("Method", "Time", "Sensors", "Covered")
    once, thrice = (_ours(report, zones, redundancy) for redundancy in (1, 3))
    report.target(
        "Redundancy 3: sensors ÷ our own", f"{thrice / once:.2f}", "≤ 3", thrice <= 3 * once < math.inf
    )

    from scripts.benchmarks.cover_peers import greedy_until, set_covering

    ground = np.array([shapely.union_all(ZoneMap(zones, CRS).shapes)])
    greedy = {
        f"greedy, {each} m grid": partial(greedy_until, ground, RADIUS, TARGET, each)
        for each in GREEDY_SPACINGS
    }
    spopt = {
        f"spopt, grids of {sites} and {points} m": partial(
            set_covering, ground, RADIUS, sites, points, SECONDS
        )
        for sites, points in SPOPT_SPACINGS
    }
    saving, ratio = 1 - once / _fewest(report, ground, greedy), once / _fewest(report, ground, spopt)
    report.target("Fewer sensors than greedy", f"{saving:.1%}", "≥ 12%", saving >= 0.12)
    report.target("Sensors ÷ spopt's", f"{ratio:.2f}", "≤ 1", ratio <= 1)


def _ours(report: Report, zones: Sequence[Zone], redundancy: int) -> float:
    sensors = [Sensor("V", RADIUS, count=1000)]
    began = time.perf_counter()
    plan = deploy(Scenario(zones, sensors, crs=CRS, target=TARGET, redundancy=redundancy, time_limit=SECONDS))
    seconds, share = time.perf_counter() - began, (plan.covered_area or 0) / (plan.zone_area or 1)
    counts = f"{plan.cost:g}; no plan has under {plan.cost_bound:g}"
    report.row(f"`cheapest`, redundancy {redundancy}", f"{seconds:.1f} s", counts, f"{share:.2%}")
    return (plan.cost or 0) if plan.target_met and _share(plan) >= TARGET - 1e-4 else math.inf


def _fewest(report: Report, ground: Shapes, methods: dict[str, Callable[[], Floats | None]]) -> float:
    """The sensors of the best plan that reaches the target, or else of the nearest. NaN if none is in time.

    A peer may run 2 s over, as we may.
    """
    plans = [(math.inf, math.nan)]
    for name, method in methods.items():
        began = time.perf_counter()
        centres = method()
        seconds = time.perf_counter() - began
        if centres is None or seconds > SECONDS + 2:
            report.row(name, f"{seconds:.1f} s", "no plan in time", "")
        else:
            share = covered_share(ground, centres, RADIUS)
            report.row(name, f"{seconds:.1f} s", len(centres), f"{share:.2%}")
            plans.append((max(0, TARGET - share), len(centres)))
    return min(plans)[1]


def _share(plan: Deployment) -> float:
    ground = PlanMap(plan)
    return covered_share(ground.zone_map.shapes, ground.footprints.centres, ground.footprints.radii)


def awkward_scenarios() -> dict[str, Scenario]:
    """Ground on which each disc meets many zones."""
    draw = random.Random(0)

    def zones(shapes: list[shapely.Geometry]) -> list[Zone]:
        return [Zone("A", outline=shape.wkt, priority=draw.choice((1, 2, 3))) for shape in shapes]

    def blob() -> shapely.Geometry:
        return shapely.Point(draw.uniform(0, 200), draw.uniform(0, 200)).buffer(draw.uniform(900, 1000), 8)

    def line() -> shapely.Geometry:
        return shapely.LineString([(0, draw.uniform(0, 3000)), (3000, draw.uniform(0, 3000))])

    grounds = {
        "500 zones of one outline": [shapely.box(0, 0, 2000, 2000)] * 500,
        "500 zones on nearly the same ground": [blob() for _ in range(500)],
        "1,000 thin strips side by side": [shapely.box(0, 2 * n, 2000, 2 * n + 1) for n in range(1000)],
        "500 thin strips that cross": [line().buffer(1, cap_style="flat") for _ in range(500)],
    }
    sensors = [Sensor("A", 30, count=2000)]
    return {name: Scenario(zones(shapes), sensors, time_limit=5) for name, shapes in grounds.items()}


def limits(report: Report) -> None:
    """The whole command, against the clock and the memory."""
    report.table("2,000 × 30 m, in 5 s", "Covered", "Whole command", "Peak memory")
    for name, scenario in awkward_scenarios().items():
        run = run_deploy(to_record(scenario))
        share, over = run.result["coveredArea"] / run.result["zoneArea"], run.seconds - scenario.time_limit
        report.row(name, f"{share:.1%}", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB")
        measured = f"{over:+.1f} s, {run.megabytes:.0f} MB"
        report.target(name, measured, "≤ +2 s, < 1 GB", over <= 2 and run.megabytes < 1000)


def main() -> None:
    """Runs every part, or one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="the folder of outside data; without it, only `limits` runs"
    )
    parser.add_argument("--only", choices=("limits", "square", "disc", "city"))
    options, report = parser.parse_args(), Report()
    parts = {"limits": partial(limits, report)}  # first: a child's peak memory counts what its parent held
    if options.data:
        parts |= {shape: partial(coverings, report, options.data, shape) for shape in SHAPES}
        parts["city"] = partial(city, report, options.data)
    for name, part in parts.items():
        if options.only in (None, name):
            part()
    report.finish()


if __name__ == "__main__":
    main()
