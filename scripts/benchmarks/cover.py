"""The cover layout against known coverings and the two usual methods. Shapely measures every plan."""

import argparse
import math
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from scripts.benchmarks.report import Report, run_deploy
from sensordeploy import Deployment, Scenario, Sensor, Zone, deploy
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.files.scenarios import read_scenario
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema.errors import InputWarning
from sensordeploy.schema.records import to_record

# The least known radius at which so many discs cover a unit square (Nurmela and Östergård, 2000).
COVERING_RADII = {4: 0.35355, 5: 0.32616, 6: 0.29873}
CRS = "EPSG:4326"
SECONDS = 15
RADIUS, COUNT = 1000, 180
GREEDY_SPACINGS = (200, 100, 75)
SPOPT_SPACINGS = (900, 800, 700, 600, 500)
HEADINGS = ("Case", "Time limit", "Covered")


def read_city(path: Path) -> Sequence[Zone]:
    """Its neighbourhoods, which need VIDEO."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # of properties that are not used
        return read_scenario(zones=path, needs="V").zones


def covered_share(zones: Shapes, centres: Floats, radii: Floats | float) -> float:
    """As shapely measures it."""
    discs = shapely.union_all(shapely.buffer(shapely.points(centres), radii, quad_segs=128))
    return float(shapely.area(shapely.intersection(zones, discs)).sum() / shapely.area(zones).sum())


class Plans:
    """Solves, and keeps the greatest difference between our covered area and shapely's."""

    def __init__(self) -> None:
        self.worst_error = 0.0

    def covered(self, scenario: Scenario) -> float:
        """The share that its plan covers."""
        return self.measure(deploy(scenario))

    def measure(self, plan: Deployment) -> float:
        """The share that it covers, by shapely."""
        ground, area = PlanMap(plan), 0.0
        for needs in {zone.needs for zone in plan.zones}:
            zones = ground.zone_map.shapes[[zone.needs == needs for zone in plan.zones]]
            serving = [set(needs) <= set(sensor.enabled or ()) for sensor in ground.sensors]
            share = covered_share(zones, ground.centres[serving], ground.radii[serving])
            area += share * shapely.area(zones).sum()
        self.worst_error = max(self.worst_error, abs(plan.covered_area / area - 1))
        return area / plan.zone_area


def at_scale(report: Report, plans: Plans, city: Sequence[Zone]) -> None:
    """The whole command, with thousands of sensors."""
    report.table(*HEADINGS)
    scenario = Scenario(city, [Sensor("V", 190, count=5000)], crs=CRS)
    run = run_deploy(to_record(scenario))
    share, over = plans.measure(Deployment.from_record(run.result)), run.seconds - scenario.time_limit
    report.row("The city, 5,000 × 190 m, whole command", f"{scenario.time_limit:g} s", f"{share:.2%}")
    report.target("5,000 sensors: time past the limit", f"{over:+.1f} s", "≤ 2 s", over <= 2)
    report.target("5,000 sensors: memory", f"{run.megabytes:.0f} MB", "< 1 GB", run.megabytes < 1000)


def mixed_sizes(report: Report, plans: Plans, city: Sequence[Zone]) -> None:
    """Small discs must fill the gaps between large ones."""
    report.table(*HEADINGS)
    sensors = [Sensor("V", 1000, count=80), Sensor("V", 500, count=400)]
    share = plans.covered(Scenario(city, sensors, crs=CRS, time_limit=SECONDS))
    report.row("The city, 80 × 1,000 m and 400 × 500 m", f"{SECONDS} s", f"{share:.2%}")
    report.target("The city, mixed sizes", f"{share:.2%}", "≥ 95%", share >= 0.95)


def small_cases(report: Report, plans: Plans) -> None:
    """The thesis' example, and squares that can just be covered."""
    report.table(*HEADINGS)
    _base_set_apart(report, plans)
    _squares(report, plans)


def _base_set_apart(report: Report, plans: Plans) -> None:
    base = EXAMPLES["base"]()
    zones = [
        replace(zone, x_min=1000 * place, x_max=1000 * place + zone.x_max - zone.x_min)
        for place, zone in enumerate(base.zones)
    ]
    shares = {each: plans.covered(Scenario(zones, base.sensors, layout=each)) for each in ("grid", "cover")}
    for layout, share in shares.items():
        report.row(f"`base` with its zones apart, {layout}", f"{base.time_limit:g} s", f"{share:.2%}")
    report.target("`base` set apart", f"{shares['cover']:.2%}", "≥ 81.5%", shares["cover"] >= 0.815)


def _squares(report: Report, plans: Plans) -> None:
    square = [Zone("A", x_min=0, y_min=0, x_max=100, y_max=100)]
    for count, best_known in COVERING_RADII.items():
        sensors = [Sensor("A", math.ceil(101 * best_known * 100) / 100, count=count)]
        share = min(plans.covered(Scenario(square, sensors, time_limit=5, seed=seed)) for seed in range(5))
        case = f"100 m square, {count} × {sensors[0].radius} m"
        report.row(f"{case}, worst of 5 seeds", "5 s", f"{share:.2%}")
        report.target(case, f"{share:.2%}", "≥ 99.98%", share >= 0.9998)


def against_the_peers(report: Report, plans: Plans, city: Sequence[Zone], every_zone: bool) -> None:
    """The rule that every zone gets a sensor costs ground. The peers keep it, or not, as we do."""
    zones = ZoneMap(city, CRS).shapes
    shapes = zones if every_zone else np.array([shapely.union_all(zones)])
    rule = "a sensor in every zone" if every_zone else "`everyZone` false"
    sensors = [Sensor("V", RADIUS, count=COUNT)]
    report.table("Rule", "Method", "Time", "Blind ground")
    began = time.perf_counter()
    plan = deploy(Scenario(city, sensors, crs=CRS, time_limit=SECONDS, every_zone=every_zone))
    seconds, ours = time.perf_counter() - began, 1 - plans.measure(plan)
    report.row(rule, "`cover`", f"{seconds:.1f} s", f"{ours:.2%}")
    ratio = ours / min(_blind(report, rule, shapes, *peer) for peer in _peers(shapes).items())
    report.row(rule, "`cover` ÷ the best peer", "", f"{ratio:.2f}")
    if not every_zone:
        report.target(f"Blind ground ÷ the best peer's, with {rule}", f"{ratio:.2f}", "≤ 0.5", ratio <= 0.5)


def _peers(zones: Shapes) -> dict[str, Callable[[], Floats | None]]:
    from scripts.benchmarks.cover_peers import greedy, maximal_covering

    return {
        **{f"greedy, {each} m grid": partial(greedy, zones, RADIUS, COUNT, each) for each in GREEDY_SPACINGS},
        **{
            f"spopt, {each} m grid": partial(maximal_covering, zones, RADIUS, COUNT, each, SECONDS)
            for each in SPOPT_SPACINGS
        },
    }


def _blind(report: Report, rule: str, zones: Shapes, name: str, method: Callable[[], Floats | None]) -> float:
    """A peer may run 2 s over, as we may."""
    began = time.perf_counter()
    centres = method()
    seconds = time.perf_counter() - began
    blind = 1.0 if centres is None else 1 - covered_share(zones, centres, RADIUS)
    late = seconds > SECONDS + 2
    report.row(
        rule, name, f"{seconds:.1f} s", "no plan" if centres is None else f"{blind:.2%}{' (late)' * late}"
    )
    return 1.0 if late else blind


def main() -> None:
    """Runs every part, or one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="the folder that holds the city; without it, that is left out"
    )
    parser.add_argument("--city", default="new-orleans.geojson", help="its neighbourhoods (%(default)s)")
    parser.add_argument("--only", choices=("scale", "mixed", "small", "peers", "rule"))
    options, report, plans = parser.parse_args(), Report(), Plans()
    parts = {}
    if options.data:
        city = read_city(options.data / options.city)
        parts = {
            "scale": partial(at_scale, report, plans, city),  # first: a child's memory counts its parent's
            "mixed": partial(mixed_sizes, report, plans, city),
            "peers": partial(against_the_peers, report, plans, city, every_zone=False),
            "rule": partial(against_the_peers, report, plans, city, every_zone=True),
        }
    for name, part in (parts | {"small": partial(small_cases, report, plans)}).items():
        if options.only in (None, name):
            part()
    error = plans.worst_error
    report.target("`coveredArea` against shapely's, worst", f"{error:.4%}", "≤ 0.05%", error <= 0.0005)
    report.finish()


if __name__ == "__main__":
    main()
