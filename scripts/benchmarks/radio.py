"""Measures radio: path losses, connected plans on real hills, speed beside SPLAT!, and scale."""

import csv
import math
import multiprocessing
import os
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyproj
from scipy.ndimage import map_coordinates

from scripts.benchmarks import sight_cases
from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.parts import run_parts
from scripts.benchmarks.report import Report, run_deploy
from sensordeploy import Base, Deployment, Radio, Relay, Scenario, deploy
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.radio.path_loss import CLEAR, Span, Wave, profile_loss
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.ground.zone_map import zone_map_of
from sensordeploy.schema.records import to_record

HUT = Base(id="hut", x=309_000, y=4_903_100, height=10)
RADIO = Radio(frequency=2400, link_budget=122, margin=0)
SHARES_WANTED = {3: 0.77, 6: 0.835}
JUDGE_STEP = 5.0
SPLAT_KILOMETRES = 12


def losses(report: Report, data: Path) -> None:
    """Compare the losses with those of the Recommendation's validation profiles."""
    errors = list(validation_errors(data))
    worst = max(map(abs, errors))
    report.target(f"{len(errors)} validation losses", f"within {worst:.4f} dB", "0.01 dB", worst <= 0.01)


def validation_errors(data: Path) -> Iterator[float]:
    """Yield our loss less the published one, for each case."""
    for case in csv.DictReader((data / "radio" / "losses.csv").read_text().splitlines()):
        profile = np.loadtxt(data / "radio" / f"{case['profile']}.csv", delimiter=",", skiprows=1)
        kilometres, ground, clutter = profile.T.copy()
        wave = Wave(
            float(case["MHz"]) / 1000, case["polarisation"] == "vertical", 1000 * float(case["earthRadiusKm"])
        )
        span = Span(
            1000 * kilometres[-1], ground[0] + float(case["mastA"]), ground[-1] + float(case["mastB"])
        )
        yield profile_loss(wave, span, 1000 * kilometres, ground, ground + clutter, CLEAR) - float(
            case["lossDb"]
        )


def hills(report: Report, data: Path) -> None:
    """Plan the White Mountains with relays, and put relays afterwards to a plan that ignores the radio."""
    unlinked = replace(sight_cases.white_mountains(data), time_limit=20)
    tower = replace(unlinked.sensors[0], count=1)
    towers = [
        replace(tower, x=sensor.x, y=sensor.y) for sensor in deploy(unlinked).sensors if sensor.assigned
    ]
    report.table("Relays", "Claimed", "Judged", "Relays put afterwards, judged", "Worst link, off by")
    for count, wanted in SHARES_WANTED.items():
        scenario = replace(
            unlinked, radio=RADIO, bases=[HUT], relays=[Relay(id="relay", count=count, height=10)]
        )
        plan = deploy(scenario)
        share, error = judged(scenario, plan)
        afterwards = replace(scenario, sensors=towers)
        share_afterwards, error_afterwards = judged(afterwards, deploy(afterwards))
        error = max(error, error_afterwards)
        claimed = (plan.covered_area or 0) / (plan.zone_area or 1)
        report.row(count, f"{claimed:.2%}", f"{share:.2%}", f"{share_afterwards:.2%}", f"{error:.2f} dB")
        report.target(f"White Mountains, {count} relays", f"{share:.2%}", f"{wanted:.1%}", share >= wanted)
        report.target(f"Its links, {count} relays", f"within {error:.2f} dB", "2 dB", error <= 2)


def judged(scenario: Scenario, plan: Deployment) -> tuple[float, float]:
    """Return the share that exact lines of sight find covered, and the most by which a link's loss is off."""
    errors = [
        abs(loss - link.loss) for link, loss in zip(plan.links, judged_losses(scenario, plan), strict=True)
    ]
    return ExactSight(scenario).covered_share(plan), max(errors, default=0.0)


def judged_losses(scenario: Scenario, plan: Deployment) -> Iterator[float]:
    """Yield each link's loss over a profile that follows the geodesic, with a point every 5 m."""
    elevation = scenario.elevation
    assert elevation is not None
    assert plan.radio is not None
    heights = np.array(str(elevation.heights).split(), dtype=float).reshape(elevation.rows, elevation.columns)
    to_degrees = pyproj.Transformer.from_crs(scenario.crs, "EPSG:4326", always_xy=True)
    to_raster = pyproj.Transformer.from_crs("EPSG:4326", elevation.crs or scenario.crs, always_xy=True)
    earth = pyproj.Geod(ellps="WGS84")
    stations: dict[Any, Any] = {each.id: each for each in (*plan.sensors, *plan.relays, *plan.bases)}
    for link in plan.links:
        one, other = stations[link.sender], stations[link.receiver]
        start, end = to_degrees.transform(one.x, one.y), to_degrees.transform(other.x, other.y)
        bearing, _, length = earth.inv(*start, *end)
        length = max(length, 1.0)
        distances = np.linspace(0, length, math.ceil(length / JUDGE_STEP) + 2)
        ones = np.ones(len(distances))
        x, y = to_raster.transform(
            *earth.fwd(start[0] * ones, start[1] * ones, bearing * ones, distances)[:2]
        )
        columns = (x - elevation.x_min) / (elevation.x_max - elevation.x_min) * elevation.columns - 0.5
        rows = (elevation.y_max - y) / (elevation.y_max - elevation.y_min) * elevation.rows - 0.5
        ground = map_coordinates(heights, [rows, columns], order=1, mode="nearest")
        span = Span(length, ground[0] + one.height, ground[-1] + other.height)
        yield profile_loss(Wave(plan.radio.frequency / 1000), span, distances, ground, ground, CLEAR)


def speed(report: Report, data: Path) -> None:
    """Work out the links from the hut to the places that SPLAT! maps round it with Longley-Rice."""
    scenario = replace(sight_cases.white_mountains(data), radio=RADIO, bases=[HUT])
    to_degrees = pyproj.Transformer.from_crs(scenario.crs, "EPSG:4326", always_xy=True)
    mapped, splat_seconds = _splat(data / "hills" / "N44W072.hgt", *to_degrees.transform(HUT.x, HUT.y))
    latitudes, west, theirs = mapped.T
    zone_map = zone_map_of(scenario)
    paths = RadioPaths(scenario, zone_map, landscape_of(scenario, zone_map))
    places = np.column_stack(to_degrees.transform(-west, latitudes, direction="INVERSE"))
    antennas = paths.antennas(zone_map.to_metres(places), 10)
    paths.link_table(paths.bases, antennas[:1])  # compiles, where that is still to do

    report.table("Method", "Links a second", "For each second of processor time")
    report.row("SPLAT!, Longley-Rice", *(f"{len(theirs) / seconds:,.0f}" for seconds in splat_seconds))
    tables = {}
    for name, method in (("Ours, the loss", paths.loss_table), ("Ours, whether it holds", paths.link_table)):
        began, began_working = time.perf_counter(), time.process_time()
        (tables[method],) = method(paths.bases, antennas)
        spent = time.perf_counter() - began, time.process_time() - began_working
        report.row(name, *(f"{len(theirs) / seconds:,.0f}" for seconds in spent))

    ours = tables[paths.loss_table]
    report.table("Budget", "Links", "Both hold", "Both fail", "Only ours holds", "Only theirs holds", "Agree")
    for budget in (122, 137):
        we, they = ours <= budget, theirs <= budget
        shares = (we & they, ~we & ~they, we & ~they, ~we & they, we == they)
        report.row(f"{budget} dB", f"{len(ours):,}", *(f"{share.mean():.1%}" for share in shares))
    for which, excess in (("all", theirs - ours), ("ours within 137 dB", (theirs - ours)[ours <= 137])):
        print(f"\nOf {which}, Longley-Rice loses {excess.mean():.1f} dB more, ± {excess.std():.1f}.")


def _splat(tile: Path, longitude: float, latitude: float) -> tuple[Any, tuple[float, float]]:
    """Return the latitude, longitude west and loss of each place, and the wall and processor seconds."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / tile.name).symlink_to(tile.resolve())
        subprocess.run(["srtm2sdf", tile.name], cwd=folder, check=True, capture_output=True)
        (folder / "hut.qth").write_text(f"hut\n{latitude}\n{-longitude}\n10m\n")
        # Our land, an Earth of 4/3, a continental climate, vertical polarisation, and the median.
        (folder / "hut.lrp").write_text(f"22\n0.003\n301\n{RADIO.frequency}\n5\n1\n0.5\n0.5\n")
        command = f"splat -t hut -L 10 -R {SPLAT_KILOMETRES} -metric -olditm -ano losses.txt -o map".split()
        began, began_working = time.perf_counter(), os.times().children_user
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - began, os.times().children_user - began_working
        lines = (folder / "losses.txt").read_text().replace("*", "").splitlines()[2:]
    return np.loadtxt(lines, delimiter=",", usecols=(0, 1, 4)), seconds


def scale(report: Report, _data: Path) -> None:
    """Time the whole command on 4,000,000 cells, from starting Python to the stored and printed plan."""
    # A command's peak memory starts at that of this process, so another builds the scenarios.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as builder:
        small, large = builder.map(_generated, (100, 2000), (3, 1000), (1, 100))
    run_deploy({**small, "timeLimit": 2})  # compiles, where that is still to do
    run = run_deploy(large)
    plan = Deployment.from_record(run.result)
    report.table("Seconds", "Peak MB", "Towers used", "Relays used", "Claimed")
    used = (sum(each.assigned for each in stations) for stations in (plan.sensors, plan.relays))
    report.row(
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
        *used,
        f"{(plan.covered_area or 0) / (plan.zone_area or 1):.2%}",
    )
    most = large["timeLimit"] + 5
    is_met = plan.has_plan and run.seconds <= most and run.megabytes < 2048
    report.target(
        "1,000 towers, 100 relays",
        f"{run.seconds:.1f} s, {run.megabytes:.0f} MB",
        f"{most:.0f} s, 2 GB",
        is_met,
    )


def _generated(side: int, towers: int, relays: int) -> dict[str, Any]:
    base = Base(id="hut", x=15 * side, y=15 * side, height=10)
    scenario = sight_cases.generated_hills(side, towers)
    return to_record(replace(scenario, radio=RADIO, bases=[base], relays=[Relay(count=relays, height=10)]))


if __name__ == "__main__":
    run_parts((scale, losses, hills, speed), __doc__, holding="hills/ and radio/")
