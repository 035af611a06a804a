"""Targets come before the goal, and nothing that could help them is left idle."""

import math

import pytest

from sensordeploy import Scenario, Sensor, Zone, deploy
from sensordeploy.deployment.cover.timer import Timer
from tests.scenarios import box, placed

pytestmark = pytest.mark.usefixtures("impatient")


def plan_for(zones, sensors, **options):
    asked = {"layout": "cover", "time_limit": 600, "every_zone": False} | options
    return deploy(Scenario(zones, sensors, **asked))


def yard_and_gate(gate_at):
    yard = Zone("V", x_min=0, y_min=0, x_max=120, y_max=80)
    return [yard, Zone("V", x_min=gate_at, y_min=30, x_max=gate_at + 4, y_max=34, target=1)]


@pytest.mark.parametrize("goal", ["area", "fairest"])
def test_a_far_gate_gets_its_sensor_and_the_yard_the_rest(goal):
    plan = plan_for(yard_and_gate(300), [Sensor("V", 15, count=9, cost=10)], goal=goal, budget=30)
    assert plan.target_met
    assert [zone.covered_area for zone in plan.zones] == pytest.approx([2 * math.pi * 15**2, 16])


def test_the_gates_sensor_also_covers_all_it_can_of_the_yard():
    plan = plan_for(yard_and_gate(120), [Sensor("V", 20)], goal="area")
    assert plan.target_met
    assert plan.zones[0].covered_area > 0.93 * math.pi * 20**2


def test_a_target_outranks_priority():
    zones = [box("A", width=100, priority=50), box("A", 500, width=50, target=0.2)]
    plan = plan_for(zones, [Sensor("A", 10, count=3)], goal="area")
    assert plan.target_met
    assert plan.zones[0].covered_area == pytest.approx(math.pi * 100)


@pytest.mark.parametrize("goal", ["area", "fairest"])
@pytest.mark.parametrize(
    ("count", "budget", "cause"), [(2, None, "The stock held"), (99, 2, "The budget of 2 held")]
)
def test_a_missed_target_names_its_cause_and_is_not_optimal(goal, count, budget, cause):
    asked = {"goal": goal, "target": 0.5, "budget": budget, "time_limit": 0.2}
    plan = plan_for([box("A", width=100)], [Sensor("A", 10, count=count)], **asked)
    assert (plan.status, plan.target_met) == ("FEASIBLE", False)
    assert cause in " ".join(plan.notes)


def test_an_empty_stock_is_what_holds_a_target_back():
    assert "The stock held" in " ".join(plan_for([box("A")], [], goal="fairest", target=0.5).notes)


def test_auto_leaves_the_grid_for_a_target_that_the_grid_would_miss():
    zones, sensors = [box("A", width=64, target=0.85)], [Sensor("A", 16, count=8)]
    grid = plan_for(zones, sensors, goal="area", layout="grid")
    assert (grid.status, grid.target_met) == ("FEASIBLE", False)
    assert "does not aim at targets" in " ".join(grid.notes)
    plan = plan_for(zones, sensors, goal="area", layout="auto")
    assert (plan.layout, plan.target_met) == ("cover", True)


@pytest.mark.parametrize("place", [{}, {"x": 30, "y": 15}])
def test_a_sensor_switches_on_what_each_zone_in_its_reach_needs(place):
    zones = [box("A", width=30), box("V", 30, width=30), box("I", 900, width=1)]
    plan = plan_for(zones, [Sensor("A/V/I", 70, **place)])
    assert plan.covered_area == 1800
    assert set(plan.sensors[0].enabled) == {"AUDIO", "VIDEO"}


def test_an_odd_sensor_completes_ground_that_another_already_senses():
    sensors = [Sensor("A", 30), Sensor("A", 10, count=2, cost=0)]
    plan = plan_for([box("A", width=300)], sensors, redundancy=2, target=0.9)
    assert len(placed(plan)) == 3
    assert plan.covered_area == pytest.approx(2 * math.pi * 100, rel=1e-3)


def test_money_is_not_left_over_because_one_kind_cannot_complete_any_ground():
    sensors = [Sensor("A/V", 15, count=2, cost=3), Sensor("V", 80, count=5)]
    plan = plan_for([box("A/V", width=80)], sensors, combine=True, target=0.9, budget=6)
    assert plan.covered_area == pytest.approx(2 * math.pi * 15**2)


def test_a_proved_plan_is_not_said_to_have_run_out_of_time(monkeypatch):
    def always_passed(timer):
        timer._root.has_cut = True
        return True

    monkeypatch.setattr(Timer, "passed", property(always_passed))
    plan = plan_for([box("A", width=100)], [Sensor("A", 10)], every_zone=True)
    assert (plan.status, plan.stopped_by) == ("OPTIMAL", "proof")
