"""Where sensors may be put: `standOff`, `siteWidth` and `maxSlope`."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import (
    Elevation,
    InputError,
    KeepOut,
    Obstacle,
    Scenario,
    Sensor,
    SensorDeployError,
    Site,
    Zone,
)
from sensordeploy.deployment.checker import check
from sensordeploy.deployment.siting import places
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.zone_map import ZoneMap
from tests.deployment.siting.test_solve import planned, share, small_searches, used  # noqa: F401
from tests.landscapes import box, square

GATE = Zone("VIDEO", outline="POINT (0 0)", width=8)


def ramp(level_until):
    """Ground of 200 m by 200 m that is level in the west, and then rises eastwards at 45°."""
    row = (np.arange(5, 200, 10) - level_until).clip(0)
    return Elevation(x_min=0, y_min=0, x_max=200, y_max=200, columns=20, rows=20, heights=[row] * 20)


def test_a_camera_stands_back_to_see_a_whole_gate_but_not_inside_a_building():
    camera, house = Sensor("VIDEO", 40, field_of_view=50), Obstacle(box(-30, 5, 30, 30))
    plan = planned([GATE], [camera], stand_off=15, obstacles=[house])
    (sensor,) = used(plan)
    assert share(plan) == pytest.approx(1)
    assert 4 < math.hypot(sensor.x, sensor.y) <= 19
    assert sensor.y <= 5


@pytest.mark.parametrize("site", [Site(x=-30, y=0), Site(outline="LINESTRING (-30 -50, -30 50)")])
def test_a_wide_site_permits_the_ground_within_half_its_width(site):
    plan = planned([GATE], [Sensor("VIDEO", 16)], sites=[site], site_width=40)
    assert share(plan) == pytest.approx(1)
    assert -12.1 <= used(plan)[0].x <= -10


def test_no_sensor_is_put_on_steep_ground():
    plan = planned([square(200)], [Sensor("VIDEO", 60, count=3)], elevation=ramp(45), max_slope=20)
    assert used(plan)
    assert all(sensor.x <= 45 for sensor in used(plan))


def test_ground_that_is_steep_everywhere_is_refused():
    hillside = Zone("VIDEO", outline=box(100, 50, 150, 100))
    with pytest.raises(InputError, match=r"no place is permitted.*steeper than maxSlope, 20°"):
        planned([hillside], [Sensor("VIDEO", 60)], elevation=ramp(45), max_slope=20)


def test_keep_out_areas_hold_also_where_they_are_too_many_to_cut_out(monkeypatch):
    monkeypatch.setattr(places, "_MOST_CUT_OUT", 2)
    strips = [KeepOut(box(x, -1, x + 10, 101)) for x in range(0, 100, 10)]
    plan = planned([square(100)], [Sensor("VIDEO", 60)], keep_out=strips[:-1])
    assert used(plan)[0].x > 90
    with pytest.raises(InputError, match=r"no place is permitted.*keepOut"):
        planned([square(100)], [Sensor("VIDEO", 60)], keep_out=strips)


def test_a_partial_plan_with_no_permitted_place_covers_nothing_and_says_why():
    plan = planned([GATE], [Sensor("VIDEO", 10)], sites=[Site(x=500, y=0)], partial=True)
    assert plan.covered_area == 0
    assert any("No sensor was put, since no site" in note for note in plan.notes)


@pytest.mark.parametrize(
    ("loose", "strict", "fault"),
    [
        ({"sites": [Site(x=150, y=100)]}, {"max_slope": 44}, "steeper than maxSlope"),
        ({"sites": [Site(x=-30, y=100)]}, {"sites": (), "stand_off": 29}, "outside the zones"),
        ({"sites": [Site(x=50, y=50)]}, {"sites": [Site(x=50, y=70)], "site_width": 39}, "not on its site"),
    ],
)
def test_the_checker_holds_a_plan_to_each_rule(loose, strict, fault):
    scenario = Scenario([square(200)], [Sensor("VIDEO", 60)], elevation=ramp(45), **loose)
    with pytest.raises(SensorDeployError, match=fault):
        check(replace(scenario, **strict), ZoneMap(scenario.zones, None), deploy(scenario))


@pytest.mark.parametrize("layout", ["grid", "cover"])
@pytest.mark.parametrize("rule", [{"stand_off": 5}, {"site_width": 5}, {"max_slope": 0}])
def test_other_layouts_refuse_the_rules(layout, rule):
    with pytest.raises(InputError, match="cannot honour"):
        planned([square(64)], [Sensor("VIDEO", 16)], layout=layout, **rule)


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ({"stand_off": 5, "sites": [Site(x=0, y=0)]}, "standOff"),
        ({"site_width": 5}, "siteWidth"),
        ({"site_width": 5, "sites": [Site(outline=box(0, 0, 2, 2))]}, "siteWidth"),
        ({"max_slope": 10}, "maxSlope"),
    ],
)
def test_a_rule_that_can_have_no_effect_gets_a_note(rules, name):
    plan = planned([GATE], [Sensor("VIDEO", 16)], **rules)
    assert any(note.startswith(f"{name} has no effect") for note in plan.notes)
