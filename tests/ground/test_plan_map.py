import pytest
import shapely

from sensordeploy import Scenario
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.features import Obstacle
from tests.drawn_plans import plan, sensor
from tests.scenarios import box


def strip(name, left, right, has="VIDEO"):
    return sensor(name, left, 5, radius=100, has=has, sees=(left, 0, right, 10))


@pytest.mark.parametrize(
    ("zone", "options", "blind", "unsensed"),
    [
        (box("V", width=100, height=10), {}, 300, 300),
        (box("V", width=100, height=10), {"redundancy": 2}, 800, 300),
        (box("V", width=100, height=10, redundancy=1), {"redundancy": 2}, 300, 300),
        (box("A/V", width=100, height=10), {}, 1000, 1000),
        (box("A/V", width=100, height=10), {"combine": True}, 900, 100),
        (box("A/V", width=100, height=10), {"combine": True, "redundancy": 2}, 1000, 100),
    ],
)
def test_blind_ground_follows_redundancy_and_combine(zone, options, blind, unsensed):
    sensors = [strip("a", 0, 50), strip("b", 30, 70), strip("mic", 60, 90, "AUDIO")]
    ground = PlanMap(plan([zone], sensors, **options))
    assert (ground.blind()[0].area, ground.unsensed()[0].area) == (blind, unsensed)
    assert ground.needs_several == (blind != unsensed)


def test_ground_under_an_obstacle_is_not_blind():
    zone = box("V", width=100, height=10)
    scenario = Scenario([zone], obstacles=[Obstacle(shapely.box(80, 0, 100, 10))])
    assert PlanMap(plan([zone], [strip("a", 0, 50)]), scenario).blind()[0].area == 300


def test_the_extent_holds_a_sensor_far_outside_the_zones():
    ground = PlanMap(plan([box("V", width=10)], [sensor("mast", 500, 5, radius=600, sees=(0, 0, 10, 10))]))
    assert ground.extent() == (0, 0, 500, 10)
