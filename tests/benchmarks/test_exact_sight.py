"""The judge itself, on cases worked out by hand."""

import pytest

from scripts.benchmarks.exact_sight import ExactSight
from sensordeploy import Deployment, Scenario, Status, Zone
from sensordeploy.model.plan import PlannedSensor

FIELD = Zone("V", x_min=0, y_min=-50, x_max=100, y_max=50)
WALL = "POLYGON ((20 -60, 22 -60, 22 60, 20 60, 20 -60))"


def camera(**fields):
    fields = {"x": 0, "y": 0, "radius": 1e5, "enabled": ("VIDEO",), "assigned": True} | fields
    return PlannedSensor(id="c", capabilities=("AUDIO", "VIDEO"), **fields)


def seen(scenario, sensor, *points):
    return ExactSight(scenario).sees(sensor, list(points)).tolist()


def test_a_wall_casts_the_shadow_that_similar_triangles_give():
    scenario = Scenario([FIELD], obstacles=[{"outline": WALL, "height": 5}], target_height=0)
    assert seen(scenario, camera(height=10), (19, 0), (43.9, 0), (44.1, 0)) == [True, False, True]
    assert seen(scenario, camera(enabled=("AUDIO",)), (30, 0)) == [True]


def test_a_sensor_just_inside_hangs_on_the_wall_and_one_further_in_stands_on_the_roof():
    house = {"outline": "POLYGON ((0 -9, 20 -9, 20 9, 0 9, 0 -9))", "height": 10}
    scenario = Scenario([FIELD], obstacles=[house], target_height=0)
    assert seen(scenario, camera(x=19), (25, 0), (-70, 0)) == [True, False]
    assert seen(scenario, camera(x=10), (69, 0), (71, 0), (-51, 0)) == [False, True, True]


def test_the_saddle_within_one_cell_blocks_a_line_between_its_low_corners():
    ground = {"xMin": -50, "yMin": -50, "xMax": 150, "yMax": 150, "columns": 2, "rows": 2}
    scenario = Scenario([FIELD], elevation=ground | {"heights": "8 0 0 8"}, target_height=3.9)
    assert seen(scenario, camera(height=3.9), (100, 100)) == [False]
    assert seen(scenario, camera(height=4.2), (100, 100)) == [True]


def test_the_horizon_of_a_level_sea_is_where_the_curve_puts_it():
    sea = {"xMin": -1e5, "yMin": -1e5, "xMax": 1e5, "yMax": 1e5, "columns": 1, "rows": 1, "heights": "0"}
    scenario = Scenario([FIELD], elevation=sea, target_height=10)
    assert seen(scenario, camera(height=10), (24_300, 0), (24_500, 0)) == [True, False]


def test_headings_are_from_true_north():
    scenario = Scenario([Zone("V", x_min=9, y_min=70, x_max=13, y_max=71)], crs="EPSG:4326")
    narrow = camera(x=9, y=70, field_of_view=1, heading=0)
    assert seen(scenario, narrow, (9, 70.1), (9.01, 70.1), (8.99, 70.1)) == [True, False, False]


def test_the_share_leaves_out_the_ground_under_obstacles():
    plan = Deployment(status=Status.FEASIBLE, sensors=(camera(),))
    share = ExactSight(Scenario([FIELD], obstacles=[{"outline": WALL}])).covered_share(plan, 20_000)
    assert share == pytest.approx(20 / 98, abs=0.002)
