"""Routes: on hills against a judge, on a plane against records and OR-Tools, and at scale against GRASS."""

import csv
import resource
import time
from pathlib import Path
from statistics import fmean

import numpy as np

from scripts.benchmarks import routes_peers as peers
from scripts.benchmarks.parts import run_parts
from scripts.benchmarks.report import Report, peak_megabytes
from scripts.benchmarks.sight_cases import generated_hills, on_raster
from sensordeploy import Deployment, Routes, Scenario, Sensor, Status, Zone
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.route_request import RouteRequest, Team
from sensordeploy.routes.solve import plan_routes

SECONDS = 10
GRASS_STARTS = 3


def routed(scenario: Scenario, places: np.ndarray, team: Team, **options: float) -> Routes:
    sensors = [
        PlannedSensor(id=str(number), capabilities=("VIDEO",), radius=1, assigned=True, x=x, y=y)
        for number, (x, y) in enumerate(places.tolist())
    ]
    plan = Deployment(status=Status.FEASIBLE, crs=scenario.crs, sensors=tuple(sensors))
    return plan_routes(RouteRequest(teams=[team], time_limit=SECONDS, **options), scenario, plan)


def scale(report: Report, _data: Path) -> None:
    """This part comes first, so that the process' peak memory is its own."""
    routed(generated_hills(50, 1), np.array([(700.0, 900.0)]), Team(x=100, y=100), max_slope=90)  # compiles
    scenario = generated_hills(2000, 1)
    places = np.random.default_rng(0).uniform(1000, 59_000, (200, 2))
    began = time.perf_counter()
    routes = routed(scenario, places, Team(x=30_000, y=30_000, count=10), max_slope=90)
    seconds = time.perf_counter() - began
    megabytes = peak_megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    grass = (
        peers.grass_walk_seconds(scenario.elevation, places[:GRASS_STARTS]) / GRASS_STARTS * (len(places) + 1)
    )
    last = max(routes.routes, key=lambda route: route.time)
    judged = peers.judged_seconds(last.outline, scenario) + 600 * len(last.stops)
    report.table("Stops", "Seconds in all", "Peak MB", "GRASS, seconds", "Claimed", "Judged")
    report.row(
        len(places),
        f"{seconds:.1f}",
        f"{megabytes:.0f}",
        f"{grass:.0f}",
        f"{last.time:,.0f}",
        f"{judged:,.0f}",
    )
    report.target("200 stops on 4,000,000 cells", f"{megabytes:.0f} MB", "under 2 GB", megabytes < 2048)
    report.target(
        "All of it, over GRASS' walking times", f"{seconds / grass:.3f}", "at most 1", seconds <= grass
    )


def hills(report: Report, data: Path) -> None:
    zone = Zone("VIDEO", x_min=307_500, y_min=4_897_500, x_max=316_500, y_max=4_906_500)
    scenario = Scenario([zone], [Sensor("VIDEO", 100)], crs="EPSG:32619")
    scenario = on_raster(scenario, data / "hills" / "N44W072.hgt")
    places = np.loadtxt(
        data / "hills" / "white-mountains-stops.csv", delimiter=",", skiprows=1, usecols=(1, 2)
    )
    began = time.perf_counter()
    routes = routed(scenario, places, Team(x=312_000, y=4_902_000, count=3), max_slope=90)
    seconds = time.perf_counter() - began
    report.table("Team", "Stops", "Turns", "km", "Ascent", "Claimed", "Judged")
    errors = []
    for route in routes.routes:
        judged = peers.judged_seconds(route.outline, scenario) + 600 * len(route.stops)
        errors.append(abs(route.time / judged - 1))
        sizes = (
            len(route.stops),
            len(route.vertex_times),
            f"{route.length / 1000:.1f}",
            f"{route.ascent:,.0f}",
        )
        report.row(route.team, *sizes, f"{route.time:,.0f}", f"{judged:,.0f}")
    last_back = f"{routes.time:,.0f} s, planned in {seconds:.1f} s"
    report.target("The last team is back", last_back, "31,500 s", routes.time <= 31_500)
    report.target("Claims against the judge", f"{max(errors):.2%}", "within 2%", max(errors) <= 0.02)


def tours(report: Report, data: Path) -> None:
    report.table("Problem", "Record", "Ours", "OR-Tools")
    gaps = []
    for row in csv.DictReader((data / "tours" / "best-known.csv").read_text().splitlines()):
        points = np.loadtxt(data / "tours" / f"{row['instance']}.csv", delimiter=",", skiprows=1)
        teams, record = int(row["teams"]), float(row["longest"])
        flat = Scenario([Zone("VIDEO", x_min=0, y_min=0, x_max=1, y_max=1)])
        routes = routed(flat, points[1:], Team(x=points[0, 0], y=points[0, 1], count=teams), setup_time=0)
        gaps.append(max(route.length for route in routes.routes) / record - 1)
        peer_gap = peers.or_tools_longest(points, teams, SECONDS) / record - 1
        report.row(row["instance"], f"{record:,.0f}", f"{gaps[-1]:+.2%}", f"{peer_gap:+.2%}")
    report.target("Mean gap to the records", f"{fmean(gaps):.2%}", "within 2%", fmean(gaps) <= 0.02)


if __name__ == "__main__":
    run_parts((scale, hills, tours), __doc__, holding="hills/ and tours/")
