"""A replan keeps the question that was asked, and answers it in the goal's own terms."""

import math
from dataclasses import replace

import pytest

from sensordeploy import Planner, Replan, Scenario, Sensor, Site, Zone
from sensordeploy.model.changes import changes

DISC = math.pi * 30**2


@pytest.fixture
def planner(store):
    return Planner(store)


def square(name, west, side, **fields):
    return Zone("A", id=name, x_min=west, y_min=0, x_max=west + side, y_max=side, **fields)


def microphones(count):
    return [Sensor("A", 30, id="mic", count=count)]


def sensor_in(plan, zone):
    return next(sensor.id for sensor in plan.sensors if sensor.zone == zone)


def shares(plan):
    return [zone.covered_area / zone.area for zone in plan.zones]


@pytest.mark.parametrize("layout", ["auto", "cover"])
def test_a_camera_with_a_field_of_view_can_join_a_plan_of_discs(planner, layout):
    zones = [square("yard", 0, 32), square("shed", 200, 32)]
    before = planner.compute_deployment(
        Scenario(zones, [Sensor("A", 16, count=2)], layout=layout, time_limit=1)
    )
    camera = Sensor("A", 60, id="camera", field_of_view=120)
    after = planner.replan_deployment(Replan(sensors=[camera], time_limit=1))
    assert after.layout == "siting"
    assert [sensor.id for sensor in changes(before, after).put] == ["camera"]
    assert changes(before, after).moved == []
    assert after.covered_area > before.covered_area
    assert planner.get_scenario(after.id).every_zone


def test_a_loss_is_recorded_though_no_survivor_reaches_a_zone(planner):
    sensors = [Sensor("A", 200, id="far"), Sensor("A", 5, id="near")]
    planner.compute_deployment(Scenario([square("yard", 0, 20)], sensors, sites=[Site(x=100, y=0)]))
    after = planner.replan_deployment(Replan(lost="far", moves=1))
    assert (after.id, after.covered_area) == (2, 0)
    assert any("no site lies within" in note for note in after.notes)


@pytest.mark.parametrize(
    ("gate", "goal", "gain"),
    [
        ({"priority": 1000}, "area", "takes the coverage weighted by priority from 10.1% to 33.6%"),
        ({"target": 1}, "area", "meets the targets"),
        ({}, "fairest", "raises gate from 0.0% to 100%"),
    ],
)
def test_a_move_that_gives_up_ground_says_what_the_goal_gains(planner, gate, goal, gain):
    """Two microphones are left for the field, and one of them goes to the gate."""
    zones = [square("gate", 0, 4, **gate), square("field", 200, 200)]
    sites = [Site(x=x, y=y) for x, y in [(2, 2), (250, 100), (350, 100)]]
    before = planner.compute_deployment(Scenario(zones, microphones(3), sites=sites, goal=goal))
    after = planner.replan_deployment(Replan(lost=sensor_in(before, "gate"), moves=1))
    assert shares(after) == pytest.approx([1, DISC / 200**2], rel=1e-3)
    assert after.notes[-1] == f"That {gain}, and covers 7.1% of all the ground."


@pytest.mark.parametrize(
    ("layout", "goal", "target"), [("cover", "area", 1), ("siting", "area", 1), ("siting", "fairest", None)]
)
def test_one_gate_is_not_robbed_for_another(planner, layout, goal, target):
    gates = [square("near", 0, 1, target=target), square("far", 80, 1, target=target)]
    zones = [*gates, square("field", 300, 200)]
    places = [(0, 0), (80, 0), (350, 100), (450, 100)]
    sites = [Site(x=x, y=y) for x, y in places] if layout == "siting" else []
    asked = Scenario(zones, microphones(4), sites=sites, goal=goal, every_zone=False, time_limit=2)
    before = planner.compute_deployment(asked)
    after = planner.replan_deployment(Replan(lost=sensor_in(before, "near"), moves=1, time_limit=3))
    assert shares(after)[:2] == pytest.approx([1, 1])


def test_targets_that_are_met_do_not_stop_moves_that_win_ground(planner):
    zones = [square("gate", 0, 4, target=1), square("yard", 200, 40), square("shed", 400, 10)]
    sites = [Site(x=x, y=y) for x, y in [(2, 2), (220, 20), (405, 5)]]
    before = planner.compute_deployment(Scenario(zones, microphones(3), sites=sites, goal="area"))
    held = planner.replan_deployment(Replan(lost=sensor_in(before, "yard"), dry_run=True))
    assert "--moves" in held.notes[-1]
    after = planner.replan_deployment(Replan(lost=sensor_in(before, "yard"), moves=2))
    assert shares(after) == pytest.approx([1, 1, 0])
    assert (after.target_met, after.cost_bound) == (True, None)


def test_the_rules_on_places_are_carried_and_the_labels_are_not(planner):
    rules = {"stand_off": 5, "site_width": 2, "max_slope": 20}
    asked = Scenario([square("yard", 0, 20)], microphones(2), sites=[Site(x=10, y=10)], time_limit=1, **rules)
    first = planner.compute_deployment(asked)
    labelled = replace(asked, if_current=first.id, name="Monday", author="Ada", draft=True)
    draft = planner.compute_deployment(labelled)
    after = planner.replan_deployment(Replan(id=draft.id, lost="mic-1", time_limit=1))
    stored = planner.get_scenario(after.id)
    assert {name: getattr(stored, name) for name in rules} == rules
    assert (stored.if_current, stored.name, stored.author, stored.draft) == (None, None, None, False)
    assert planner.get_current_deployment().id == after.id


def test_advice_that_only_deploy_can_take_says_so(planner):
    gate = Zone("A/V", x_min=0, y_min=0, x_max=10, y_max=10)
    sensors = [Sensor("A/V", 30, id="both"), Sensor("A", 30), Sensor("V", 30)]
    planner.compute_deployment(Scenario([gate], sensors, sites=[Site(x=5, y=5)]))
    after = planner.replan_deployment(Replan(lost="both"))
    assert "A replan keeps the scenario's rules, so give --combine to a new deploy." in after.notes


def test_radii_that_the_grid_rounded_are_kept_with_a_note(planner):
    planner.compute_deployment(Scenario([square("yard", 0, 64)], microphones(2), layout="grid"))
    after = planner.replan_deployment(Replan(lost="mic-1", time_limit=1))
    assert after.sensors[0].radius == 16
    assert "rounded radii are kept" in after.notes[0]
