"""Viewsheds and footprints, against the exact judge and against cases worked out by hand."""

import math

import numpy as np
import pytest
import shapely

from scripts.benchmarks.exact_sight import ExactSight
from sensordeploy import Obstacle, Scenario, Sensor, Zone
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones, even_points
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import goal_of
from tests.landscapes import box, footprint, hills, raster, square, town

DEGREES = {"x_min": 14.99, "y_min": 64.995, "x_max": 15.035, "y_max": 65.015, "crs": "EPSG:4326"}
GROUNDS = {
    "hills": {"elevation": raster(hills(50, 80, 12), 1000)},
    "coarse hills": {"elevation": raster(hills(8, 8, 12), 1000)},
    "fine hills": {
        "elevation": raster(hills(400, 400, 0.3) + np.kron(hills(20, 20, 4), np.ones((20, 20))), 1000)
    },
    "opaque town": {"obstacles": town(1000, 60)},
    "low town": {"obstacles": town(1000, 60, (3, 5, 20, None))},
    "town on hills": {
        "elevation": raster(hills(40, 40, 8), 1000),
        "obstacles": town(1000, 40, (3, 10, None)),
    },
}


def verdicts(scenario):
    """For each standing sensor and sample point: by the judge, by its viewshed, and by its footprint."""
    zone_map = ZoneMap(scenario.zones, scenario.crs, scenario.obstacles)
    task = SitingProblem(scenario, zone_map, goal_of(scenario, "siting"))
    ground, sensors = SampledZones(task, even_points(task, 6400, 0.3)), deploy(scenario).sensors
    points, sets = zone_map.from_metres(ground.points.points), ground.sensed(task.standing())
    words = np.zeros((len(sensors), len(ground.samples.zone)), np.uint64)
    words[sets.owners(), sets.words] = sets.masks
    viewsheds = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, : len(points)] > 0
    discs = [shapely.Point(each.x, each.y).buffer(each.radius, quad_segs=64).wkt for each in sensors]
    outlines = shapely.from_wkt([[each.footprint or disc] for each, disc in zip(sensors, discs, strict=True)])
    judge = ExactSight(scenario)
    shapely.prepare(outlines)
    return (
        np.array([judge.sees(each, points) for each in sensors]),
        viewsheds,
        shapely.contains_xy(outlines, points),
    )


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


def cameras(corner=(0, 0)):
    places = np.random.default_rng(1).uniform(50, 950, (12, 2)) + corner
    return [
        Sensor("VIDEO", 400 + n, x=x, y=y, height=6 + n, field_of_view=(360, 70, 250)[n % 3], heading=31 * n)
        for n, (x, y) in enumerate(places.tolist())
    ]


@pytest.mark.parametrize("name", GROUNDS)
def test_viewsheds_and_footprints_agree_with_exact_lines(name):
    exact, viewsheds, footprints = verdicts(Scenario([square(1000)], cameras(), **GROUNDS[name]))
    in_the_open = verdicts(Scenario([square(1000)], cameras()))[1]
    assert exact.mean() < 0.9 * in_the_open.mean(), "the ground should hide something"
    least = 0.96 if "elevation" in GROUNDS[name] else 0.995
    assert overlap(exact, viewsheds) > least
    assert overlap(exact, footprints) > least


def test_a_raster_in_degrees_lies_under_a_projected_plan_whose_grid_is_off_north():
    zone, corner = square(1000, x=782_900, y=7_222_000), (782_900, 7_222_000)
    scenario = Scenario(
        [zone], cameras(corner), crs="EPSG:32632", elevation=raster(hills(60, 60, 10), 0, **DEGREES)
    )
    exact, viewsheds, footprints = verdicts(scenario)
    assert overlap(exact, viewsheds) > 0.96
    assert overlap(exact, footprints) > 0.96


def test_a_wall_a_millimetre_thick_blocks_sight():
    wall, camera = Obstacle(box(60, -500, 60.001, 500)), Sensor("VIDEO", 500, x=10, y=50)
    exact, viewsheds, footprints = verdicts(Scenario([square(100)], [camera], obstacles=[wall]))
    assert exact.mean() == pytest.approx(0.6, abs=0.005)
    assert (viewsheds == exact).all()
    assert (footprints == exact).all()


def test_the_shadow_of_a_block_is_exact():
    seen = footprint(square(100), Sensor("VIDEO", 200, x=0, y=50), obstacles=[Obstacle(box(20, 45, 30, 55))])
    shadow = shapely.Polygon([(20, 45), (100, 25), (100, 75), (20, 55)])
    assert (
        shapely.symmetric_difference(
            seen & shapely.box(0, 0, 100, 100), shapely.box(0, 0, 100, 100) - shadow
        ).area
        < 0.5
    )


def test_a_mast_sees_over_a_low_wall_but_not_close_behind_it():
    """The line from 10 m over the wall's 6 m, 20 m away, comes down to 2 m at 40 m."""
    mast, wall = Sensor("VIDEO", 90, x=0, y=50, height=10), Obstacle(box(19, 0, 20, 100), height=6)
    seen = footprint(square(100), mast, obstacles=[wall], target_height=2)
    assert shapely.contains_xy(seen, [18.9, 19.5, 20.1, 39.9, 40.1, 80], 50).tolist() == [1, 0, 0, 0, 1, 1]


def test_the_sea_falls_away_at_the_horizon():
    sea = raster(np.zeros((4, 4)), 60_000)
    seen = footprint(square(60_000), Sensor("VIDEO", 29_000, x=30_000, y=30_000, height=20), elevation=sea)
    horizon = sum(math.sqrt(2 * 6_371_000 * 7 / 6 * height) for height in (20, 1.5))
    assert math.sqrt(seen.area / math.pi) == pytest.approx(horizon, rel=0.002)


def test_without_an_elevation_the_earth_is_flat_and_the_footprint_a_disc():
    behind = Obstacle(box(-9e4, 0, -8e4, 1))
    assert footprint(square(60_000), Sensor("VIDEO", 29_000, x=30_000, y=30_000), obstacles=[behind]) is None


@pytest.mark.parametrize(
    ("x", "height", "seen"),
    [(41.9, None, [1, 1, 0, 0]), (58.1, 10, [0, 0, 1, 1]), (50, 3, [1, 0, 0, 1]), (50, None, [0, 0, 0, 0])],
    ids=["west wall", "east wall", "roof, whose edge hides its foot", "roof of no height"],
)
def test_a_sensor_inside_an_obstacle_is_on_its_wall_or_its_roof(x, height, seen):
    building = Obstacle(box(40, 40, 60, 60), height=height)
    outline = footprint(square(100), Sensor("VIDEO", 60, x=x, y=50), obstacles=[building])
    assert shapely.contains_xy(outline, [5, 38, 62, 95], 50).tolist() == seen


def test_a_wall_that_two_buildings_share_is_no_wall_to_hang_on():
    pair = [Obstacle(box(40, 40, 50, 60), height=3), Obstacle(box(50, 40, 60, 60), height=3)]
    outline = footprint(square(100), Sensor("VIDEO", 60, x=49, y=50), obstacles=pair)
    assert shapely.contains_xy(outline, [5, 95], 50).all()


@pytest.mark.parametrize(("radius", "y"), [(1e8, 50), (20_000, -15_000)])
def test_a_small_zone_is_measured_finely_by_a_sensor_that_reaches_far(radius, y):
    zone = Zone("VIDEO", outline=box(0, 0, 100, 100))
    camera = Sensor("VIDEO", radius, x=50, y=y, height=max(3, -y / 10))
    scenario = Scenario([zone], [camera], elevation=raster(hills(20, 20, 3), 100))
    plan = deploy(scenario)
    exact = ExactSight(scenario).covered_share(plan, 10_000)
    assert 0.1 < exact < 0.9
    assert plan.covered_area / plan.zone_area == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("height", [2, 9, 40])
def test_a_viewshed_is_exact_where_dozens_of_walls_share_each_bearing(height):
    lots = [(x, y) for x in range(10, 1000, 30) for y in range(10, 1000, 30)]
    tops = np.random.default_rng(3).uniform(0.5, 3, len(lots)) ** 2
    sheds = [Obstacle(box(x, y, x + 12, y + 12), height=top) for (x, y), top in zip(lots, tops, strict=True)]
    mast = Sensor("VIDEO", 1400, x=31, y=58, height=height)
    judged, viewsheds, _ = verdicts(Scenario([square(1000)], [mast], obstacles=sheds))
    assert judged.any()
    assert (judged != viewsheds).sum() <= 1
