import math
from dataclasses import replace

import pytest

from sensordeploy import Client, InputError, Planner, Replan, Scenario, Sensor, Status, Zone, deploy
from sensordeploy.deployment.replanning.disc_moves import DiscMoves
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import changes
from sensordeploy.model.goal import goal_of
from tests.scenarios import box

DISC = math.pi * 10**2
TWO_FIELDS = Scenario(
    [
        Zone("A", id="key", x_min=0, y_min=0, x_max=14, y_max=14, priority=10),
        Zone("A", id="rest", x_min=100, y_min=0, x_max=300, y_max=100),
    ],
    [Sensor("A", 10, id="mic", count=4), Sensor("A", 10, id="mast", x=200, y=50)],
    every_zone=False,
    time_limit=1,
)
"""One microphone covers all of the key zone, and the others have room for their whole discs."""


@pytest.fixture
def planner(store):
    return Planner(store)


def in_zone(plan, zone):
    return next(sensor.id for sensor in plan.sensors if sensor.zone == zone and not sensor.standing)


def test_with_no_moves_the_others_stay_and_the_loss_is_told(planner):
    before = planner.compute_deployment(TWO_FIELDS)
    lost = in_zone(before, "key")
    after = planner.replan_deployment(Replan(lost=lost))
    assert after.sensors == tuple(sensor for sensor in before.sensors if sensor.id != lost)
    assert (after.id, after.based_on, after.cost) == (2, 1, 3)
    assert after.covered_area == pytest.approx(4 * DISC)
    assert f"Without {lost}, coverage falls from 7.2% to 6.2%." in after.notes
    assert "--moves" in after.notes[-1]


def test_one_move_takes_a_sensor_to_the_ground_that_matters(planner):
    before = planner.compute_deployment(TWO_FIELDS)
    after = planner.replan_deployment(Replan(lost=[in_zone(before, "key")], moves=1, time_limit=2))
    (move,) = changes(before, after).moved
    assert (move.before.zone, move.after.zone) == ("rest", "key")
    assert after.objective == pytest.approx(10 * 14**2 + 3 * DISC)
    assert any(note.startswith(f"Move {move.after.id} ") for note in after.notes)
    assert after.objective <= after.bound


def test_moves_that_gain_nothing_are_not_ordered(planner):
    before = planner.compute_deployment(TWO_FIELDS)
    after = planner.replan_deployment(Replan(lost=[in_zone(before, "rest")], moves=3, time_limit=2))
    assert changes(before, after).moved == []
    assert "Leave every sensor as it is." in after.notes


def test_a_replan_can_be_replanned_and_what_always_stood_never_moves(planner):
    plan = planner.compute_deployment(TWO_FIELDS)
    for _ in range(3):
        plan = planner.replan_deployment(Replan(lost=in_zone(plan, "key"), moves=9, time_limit=2))
    assert [(each.zone, each.standing) for each in plan.sensors] == [("key", None), ("rest", True)]
    assert (plan.sensors[1].x, plan.sensors[1].y, plan.based_on) == (200, 50, 3)
    assert [each.x for each in planner.get_scenario(plan.id).sensors] == [None, 200]


def test_a_grid_plan_is_mended_with_its_spares_and_with_new_sensors(planner):
    before = planner.compute_deployment(EXAMPLES["easy"]())
    after = planner.replan_deployment(Replan(lost="2", sensors=[Sensor("V", 20, count=2)], time_limit=1))
    assert after.sensors[0] == before.sensors[0]
    assert [each.id for each in changes(before, after).put] == ["1", "new1-1", "new1-2"]
    assert sum(note.startswith("Put ") for note in after.notes) == 3
    assert after.notes[-2 if "--moves" in after.notes[-1] else -1].startswith("That wins back")


def test_losing_a_zones_only_sensor_still_gives_a_plan(planner):
    planner.compute_deployment(Scenario([box("A"), box("V", 64)], [Sensor("A", 32), Sensor("V", 32)]))
    after = planner.replan_deployment(Replan(lost=["0", "1"], moves=1, dry_run=True))
    assert (after.has_plan, after.id, after.covered_area, after.sensors) == (True, None, 0, ())
    assert len(planner.list_deployments()) == 1


def test_the_goal_and_the_budget_are_kept(planner):
    asked = replace(TWO_FIELDS, sensors=[Sensor("A", 10, id="mic", count=9, cost=2)], budget=6)
    before = planner.compute_deployment(asked)
    after = planner.replan_deployment(Replan(lost=in_zone(before, "key"), time_limit=2))
    assert (before.cost, after.cost, after.budget, len(changes(before, after).put)) == (6, 6, 6, 1)

    before = planner.compute_deployment(replace(asked, budget=None, target=0.04))
    after = planner.replan_deployment(Replan(lost=in_zone(before, "rest"), moves=2, time_limit=2))
    assert (after.goal, after.target_met, after.cost, changes(before, after).moved) == (
        "cheapest",
        True,
        6,
        [],
    )
    assert after.cost_bound <= after.cost


def test_the_ground_is_kept_and_a_camera_goes_to_the_lost_ones_site(planner):
    yard = Zone("V", x_min=0, y_min=0, x_max=60, y_max=20)
    wall = {"outline": "POLYGON ((39 0, 41 0, 41 20, 39 20, 39 0))"}
    sites = [{"id": "west", "x": 20, "y": 10}, {"id": "east", "x": 50, "y": 10}]
    cameras = [Sensor("V", 50, id="camera", count=2)]
    before = planner.compute_deployment(Scenario([yard], cameras, obstacles=[wall], sites=sites))
    west, east = sorted(before.sensors, key=lambda sensor: sensor.x)
    held = planner.replan_deployment(Replan(lost=west.id, dry_run=True))
    assert (held.sensors[0].site, held.covered_area) == ("east", pytest.approx(19 * 20, rel=0.01))
    moved = planner.replan_deployment(Replan(lost=west.id, moves=1))
    assert (moved.sensors[0].site, moved.covered_area) == ("west", pytest.approx(39 * 20, rel=0.01))
    assert f"Move {east.id} 30 m, from site east (50, 10) to site west (20, 10)." in moved.notes


def test_bad_requests_are_told_alike_on_both_fronts(planner, service):
    for front in (planner, Client(service.url)):
        assert front.replan_deployment(Replan()).status is Status.NONE
        front.compute_deployment(EXAMPLES["base"]())
        with pytest.raises(InputError, match='unknown sensor "camra-1"; did you mean "camera-1"'):
            front.replan_deployment(Replan(lost="camra-1"))
        with pytest.raises(InputError, match='"mic-2" is used twice'):
            front.replan_deployment(Replan(sensors=[Sensor("A", 5, id="mic-2")]))
        with pytest.raises(InputError, match="no such deployment"):
            front.replan_deployment(Replan(id=7))


def test_the_one_move_goes_to_the_neighbour_that_gains_by_sliding():
    strip = Zone("A", x_min=0, y_min=0, x_max=100, y_max=2)
    places = {"a": 10, "b": 30, "c": 35, "d": 70, "e": 90}
    plan = deploy(Scenario([strip], [Sensor("A", 10, id=name, x=x, y=1) for name, x in places.items()]))
    moves = DiscMoves(plan, ZoneMap([strip], None), goal_of(Scenario([strip]), "cover"), {"a", "c", "d", "e"})
    assert moves.is_quick(3)
    assert moves.best(3) == ["c"]
