"""A pinned sensor stays, is paid for, and counts in the budget and the bound on cost."""

from dataclasses import replace

import pytest

from sensordeploy import Scenario, Sensor, Site, Zone, deploy, write
from sensordeploy.files.scenarios import read_sensors

FIELD = Zone("AUDIO", x_min=0, y_min=0, x_max=200, y_max=200)
PIN = Sensor("AUDIO", 20, id="pin", x=25, y=25, cost=30, pinned=True)
COVER = Scenario([FIELD], [PIN, Sensor("AUDIO", 20, count=5, cost=10)], time_limit=0.2)
SITING = replace(COVER, sites=[Site(x=x, y=100) for x in range(20, 200, 40)])
LAYOUTS = pytest.mark.parametrize("scenario", [COVER, SITING], ids=["cover", "siting"])


def assigned(plan):
    return sum(sensor.assigned for sensor in plan.sensors)


@LAYOUTS
def test_it_takes_its_share_of_the_budget(scenario):
    plan = deploy(replace(scenario, budget=50))
    pin = plan.sensors[0]
    assert (pin.x, pin.y, pin.assigned, pin.pinned, pin.standing) == (25, 25, True, True, None)
    assert (plan.cost, assigned(plan)) == (50, 3)


@LAYOUTS
def test_it_counts_in_the_bound_on_cost(scenario):
    plan = deploy(replace(scenario, target=0.06))
    assert (plan.cost, plan.cost_bound, plan.target_met) == (40, 40, True)


@LAYOUTS
def test_it_stays_though_it_is_over_the_budget_and_of_no_use(scenario):
    plan = deploy(
        replace(scenario, sensors=[replace(PIN, x=900), scenario.sensors[1]], budget=20, partial=True)
    )
    assert (plan.cost, assigned(plan), plan.covered_area) == (30, 1, 0)
    assert "The pinned sensors cost 30, which is over the budget of 20." in plan.notes
    assert not any("standing" in note for note in plan.notes)


def test_its_mount_is_paid_once():
    plan = deploy(replace(SITING, mount_cost=5, budget=64))
    assert (plan.cost, assigned(plan)) == (50, 2)


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".json"])
def test_it_is_still_paid_for_when_the_plan_is_read_back(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    write(deploy(replace(COVER, budget=40)), path)
    placed = [sensor for sensor in read_sensors([path], None) if sensor.x is not None]
    assert deploy(replace(COVER, sensors=placed)).cost == 30
