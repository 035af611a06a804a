"""Viewsheds a second at a radius of 100 cells, against GDAL's ViewshedGenerate. For Linux.

python -m scripts.benchmarks.viewsheds [--gdal-python /usr/bin/python3]
"""

import argparse
import os
import subprocess
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from scripts.benchmarks.exact_sight import ExactSight
from scripts.benchmarks.report import Report
from scripts.benchmarks.sight_cases import generated_hills
from sensordeploy import Sensor
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones, even_points
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import PlannedSensor

SIDE, CELL, RADIUS, HEIGHT = 700, 30, 3000, 10
PLACES_A_SIDE = 64
RUNS = 7
"""Taken in turn, so that a slow spell of the machine falls on all alike. The best of each counts."""
JUDGED_TOWERS = 8


def our_rate(ground: SampledZones, towers: Placements, cores: int) -> float:
    """By the call that the planner makes, with one sample point for each cell."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    began = time.perf_counter()
    ground.sensed(towers)
    seconds = time.perf_counter() - began
    os.sched_setaffinity(0, allowed)
    return len(towers) / seconds


def gdal_rate(python: str, problem: SitingProblem, towers: Placements) -> float:
    """From a raster in memory to rasters in memory."""
    assert problem.landscape.terrain is not None
    with TemporaryDirectory() as folder:
        case, metres = Path(folder, "case.npz"), (CELL, RADIUS, HEIGHT, problem.scenario.target_height)
        np.savez(case, heights=problem.landscape.terrain.heights, places=towers.place, metres=metres)
        command = [python, "-I", str(Path(__file__).with_name("viewsheds_gdal.py")), str(case)]
        return len(towers) / float(subprocess.check_output(command))


def overlap(problem: SitingProblem, ground: SampledZones, towers: Placements) -> float:
    """Of the viewsheds that were timed with exact sight: intersection over union."""
    sets, points, judge = ground.sensed(towers), ground.points.points, ExactSight(problem.scenario)
    words = np.zeros((len(towers), len(ground.samples.zone)), np.uint64)
    words[sets.owners(), sets.words] = sets.masks
    ours = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, : len(points)] > 0
    alike = {"id": "", "capabilities": ("VIDEO",), "radius": RADIUS, "height": HEIGHT}
    exact = np.array([judge.sees(PlannedSensor(**alike, x=x, y=y), points) for x, y in towers.place.tolist()])
    return float((ours & exact).sum() / (ours | exact).sum())


def main() -> None:
    """Every viewshed lies wholly on the raster."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gdal-python", default="/usr/bin/python3", help="a Python that can import osgeo")
    python = parser.parse_args().gdal_python
    scenario = replace(generated_hills(SIDE, 1), sensors=[Sensor("VIDEO", RADIUS, height=HEIGHT)])
    problem = SitingProblem(scenario, ZoneMap(scenario.zones, None), goal_of(scenario, "siting"))
    ground = SampledZones(problem, even_points(problem, SIDE**2, 0.5))
    steps = np.linspace(RADIUS, SIDE * CELL - RADIUS, PLACES_A_SIDE)
    spots = problem.places.located(np.stack(np.meshgrid(steps, steps), axis=2).reshape(-1, 2))
    towers = problem.placed(np.zeros(len(spots.site), np.int64), spots)
    agreement = overlap(
        problem, ground, towers[np.linspace(0, len(towers) - 1, JUDGED_TOWERS).astype(np.int64)]
    )
    rates = [
        (gdal_rate(python, problem, towers), our_rate(ground, towers, 1), our_rate(ground, towers, 2))
        for _ in range(RUNS)
    ]
    gdal, one, two = np.max(rates, axis=0)

    report = Report()
    report.table("GDAL, one core", "Ours, one core", "Ours, two cores", "Our overlap with the judge")
    report.row(f"{gdal:,.0f}", f"{one:,.0f}", f"{two:,.0f}", f"{agreement:.3f}")
    report.target("One core against GDAL", f"{one / gdal:.1f}×", "at least 2.5×", one >= 2.5 * gdal)
    report.target("Two cores against one", f"{two / one:.2f}×", "at least 1.6×", two >= 1.6 * one)
    report.finish()


if __name__ == "__main__":
    main()
