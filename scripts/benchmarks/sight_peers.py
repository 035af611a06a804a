"""What sited plans are held against: greedy choice, discs, HiGHS on the judge's own sight, and GRASS."""

import subprocess
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack

from scripts.benchmarks.exact_lines import Array
from scripts.benchmarks.exact_sight import ExactSight
from sensordeploy import Deployment, Scenario, Sensor, Status
from sensordeploy.deployment.planned_sensors import planned_sensors
from sensordeploy.deployment.set_cover.search import greedy
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import measure
from sensordeploy.deployment.siting.pool import CandidatePool
from sensordeploy.deployment.siting.posts import posts_of
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.solution import Solution
from sensordeploy.deployment.solve import deploy
from sensordeploy.geometry.crs import METRES_PER_DEGREE
from sensordeploy.ground.zone_map import zone_map_of
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.numerics.deadline import Deadline


def greedy_plan(scenario: Scenario) -> Deployment:
    """Greedy choice among the planner's own first pool of candidates."""
    zone_map = zone_map_of(scenario)
    problem = SitingProblem(scenario, zone_map, goal_of(scenario, "siting"))
    pool = CandidatePool(problem, Deadline(600))
    choice = greedy(pool.set_cover_problem(pool.candidates, problem.goal))
    measured = measure(
        problem, FootprintCache(problem), pool.candidates.placements[choice.chosen], choice.dedicated_zone
    )
    solution = Solution(Status.FEASIBLE, [], dict(posts_of(problem, measured)))
    return Deployment(status=solution.status, sensors=planned_sensors(scenario, zone_map, solution, "siting"))


def disc_plan(scenario: Scenario) -> Deployment:
    """The cover layout's, which knows nothing of the ground."""
    return deploy(replace(scenario, layout="cover", elevation=None, obstacles=()))


def open_points(scenario: Scenario, side: int) -> Array:
    """One at random in each of side × side cells of a rectangular zone, less those under obstacles."""
    zone = scenario.zones[0]
    shares = (
        np.indices((side, side)).reshape(2, -1).T + np.random.default_rng(0).random((side**2, 2))
    ) / side
    low, high = np.array([zone.x_min, zone.y_min], float), np.array([zone.x_max, zone.y_max], float)
    points = low + shares * (high - low)
    buildings = shapely.make_valid(
        shapely.from_wkt([each.outline for each in scenario.obstacles]), method="structure"
    )
    return np.delete(
        points, shapely.STRtree(shapely.points(points)).query(buildings, "intersects")[1], axis=0
    )


def proved_optimum(scenario: Scenario, judge: ExactSight, points: Array) -> float:
    """The largest share of the points that the one kind of sensor sees from the point sites, in degrees."""
    kind = scenario.sensors[0]
    alike = {"id": "", "capabilities": kind.capabilities, "radius": kind.radius, "height": kind.height}
    seen = np.zeros((len(scenario.sites), len(points)), dtype=bool)
    for row, site in zip(seen, scenario.sites, strict=True):
        reach = 1.1 * kind.radius / METRES_PER_DEGREE / np.array([np.cos(np.radians(points[0, 1])), 1])
        if len(near := np.flatnonzero((np.abs(points - np.array([site.x, site.y])) < reach).all(axis=1))):
            row[near] = judge.sees(PlannedSensor(**alike, x=site.x, y=site.y), points[near])
    seen = seen[seen.any(axis=1)]
    patterns, weights = np.unique(np.packbits(seen, axis=0).T, axis=0, return_counts=True)
    sees = csr_array(np.unpackbits(patterns, axis=1)[:, : len(seen)].astype(float))
    is_site = np.arange(len(seen) + len(weights)) < len(seen)
    result = milp(
        np.append(np.zeros(len(seen)), -weights),
        integrality=is_site,
        bounds=(0, 1),
        constraints=[
            LinearConstraint(hstack([sees, -eye_array(len(weights))]), lb=0),
            LinearConstraint(is_site * 1.0, ub=kind.count),
        ],
    )
    if result.status:
        raise RuntimeError(f"HiGHS proved no optimum: {result.message}")
    return float(-result.fun / len(points))


def grass_viewshed(tile: Path, tower: Sensor, target_height: float) -> tuple[Array, Array]:
    """The centres of the cells round a tower, in degrees, and whether r.viewshed sees each."""
    assert tower.x is not None
    assert tower.y is not None
    with TemporaryDirectory() as folder:
        cells, script = Path(folder, "cells.csv"), Path(folder, "script.sh")
        script.write_text(
            f'r.in.gdal -o input="$1" output=ground\n'
            f"g.region n={tower.y + 0.03} s={tower.y - 0.03} e={tower.x + 0.04} w={tower.x - 0.04} "
            "align=ground\n"
            f"r.viewshed -crb input=ground output=seen coordinates={tower.x},{tower.y} "
            f"refraction_coeff={1 / 7} max_distance={tower.radius} "
            f"observer_elevation={tower.height} target_elevation={target_height}\n"
            f'r.out.xyz input=seen output="$2" separator=comma\n'
        )
        command = ["grass", "--tmp-location", "EPSG:4326", "--exec", "sh", "-e", script, tile, cells]
        subprocess.run(command, check=True, capture_output=True)
        table = np.loadtxt(cells, delimiter=",")
    return table[:, :2], table[:, 2] > 0
