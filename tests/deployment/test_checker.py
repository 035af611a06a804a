"""The checker must catch each kind of broken plan."""

from dataclasses import replace

import pytest

from sensordeploy import Scenario, Sensor, SensorDeployError, deploy
from sensordeploy.deployment.checker import check
from sensordeploy.deployment.zone_map import ZoneMap
from tests.scenarios import box

GRID = Scenario([box("A", id="a"), box("V", 64, id="v")], [Sensor("A", 16, count=2), Sensor("V", 32)])
COVER = Scenario([box("A", id="a")], [Sensor("A", 99, x=1, y=1)])


def refusal(scenario, plan):
    with pytest.raises(SensorDeployError, match="failed its check") as caught:
        check(scenario, ZoneMap(scenario.zones, None), plan)
    return str(caught.value)


@pytest.mark.parametrize(
    ("scenario", "sensor", "change", "fault"),
    [
        (GRID, 0, {"x": 40}, "squares overlap"),
        (GRID, 0, {"x": 15}, "outside its zone"),
        (GRID, 0, {"radius": 32}, "another radius"),
        (GRID, 0, {"id": "stranger"}, "not those at hand"),
        (GRID, 0, {"enabled": ("AUDIO", "VIDEO")}, "just what its zone needs"),
        (GRID, 0, {"zone": "v", "enabled": ("VIDEO",)}, "what it does not have"),
        (GRID, 0, {"assigned": False}, "its objective is"),
        (GRID, 2, {"assigned": False}, "zone v has no sensor"),
        (COVER, 0, {"x": 2}, "moved from where it stands"),
        (replace(COVER, sensors=[Sensor("A", 99)]), 0, {"x": -1}, "outside its zone"),
    ],
)
def test_a_misplaced_sensor_is_caught(scenario, sensor, change, fault):
    plan = deploy(scenario)
    sensors = list(plan.sensors)
    sensors[sensor] = replace(sensors[sensor], **change)
    assert fault in refusal(scenario, replace(plan, sensors=tuple(sensors)))


def test_a_bound_below_the_objective_is_caught():
    assert "bound lies below" in refusal(GRID, replace(deploy(GRID), bound=1))
