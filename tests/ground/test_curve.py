from itertools import pairwise

import pytest

from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.ground.curve import curve
from tests.drawn_plans import plan, planned, sensor
from tests.scenarios import box, covered_by_shapely, placed


def strips(share, *spans, **options):
    """Sensors that each see a span of a strip of 100 by 10 m."""
    sensors = [
        sensor(name, left, 5, radius=100, sees=(left, 0, right, 10), **more)
        for name, left, right, more in spans
    ]
    return curve(plan([planned(box("V", width=100, height=10), share)], sensors, **options))


def test_what_stands_comes_first_and_then_the_most_ground_for_the_cost():
    spans = [
        ("dear", 50, 100, {"cost": 10}),
        ("small", 40, 50, {}),
        ("mast", 0, 20, {"standing": True}),
        ("large", 10, 40, {}),
        ("free", 0, 21, {"cost": 0}),
    ]
    names, costs, areas = zip(*strips(1, *spans), strict=True)
    assert (names, costs) == ((None, "free", "large", "small", "dear"), (0, 0, 1, 2, 12))
    assert areas == pytest.approx((200, 210, 400, 500, 1000), abs=2)


def test_under_redundancy_ground_is_completed_before_more_is_begun():
    spans = [("a", 0, 60, {}), ("b", 60, 100, {}), ("c", 60, 95, {}), ("d", 0, 30, {})]
    names, _, areas = zip(*strips(0.65, *spans, redundancy=2), strict=True)
    assert names == (None, "b", "c", "a", "d")
    assert areas == pytest.approx((0, 0, 350, 350, 650), abs=2)


def test_each_step_is_what_shapely_measures():
    zones = [box("A", width=128), box("V", x=200, width=64, height=32)]
    deployment = deploy(
        Scenario(zones, [Sensor("A", 32, count=3), Sensor("V", 16, count=2), Sensor("A", 16)])
    )
    by_id, steps = {each.id: each for each in placed(deployment)}, curve(deployment)

    assert sorted(step.sensor for step in steps[1:]) == sorted(by_id)
    for count, step in enumerate(steps[1:], 1):
        so_far = [by_id[each.sensor] for each in steps[1 : count + 1]]
        assert step.covered_area == pytest.approx(sum(covered_by_shapely(zones, so_far)), rel=0.005)
    gains = [after.covered_area - before.covered_area for before, after in pairwise(steps)]
    assert gains == sorted(gains, reverse=True)
    assert steps[-1].covered_area == deployment.covered_area


def test_a_plan_without_sensors_is_one_step():
    assert strips(0) == [(None, 0, 0)]
