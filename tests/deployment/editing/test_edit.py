"""An edit changes just what is asked, and its figures are those of a fresh measuring."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import (
    ConflictError,
    Edit,
    Elevation,
    InputError,
    KeepOut,
    Obstacle,
    Planner,
    Replan,
    Scenario,
    Sensor,
    Site,
    Status,
    Zone,
    deploy,
)
from sensordeploy.deployment.editing import solve

YARD = Zone("VIDEO", id="yard", x_min=0, y_min=0, x_max=128, y_max=128)
WALL = Obstacle("LINESTRING (64 0, 64 90)")
HILL = Elevation(
    x_min=0,
    y_min=0,
    x_max=128,
    y_max=128,
    columns=8,
    rows=8,
    heights=20 * np.outer(np.hanning(8), np.hanning(8)),
)
POLES = [Site(id=f"pole{index}", x=x, y=y) for index, (x, y) in enumerate([(30, 30), (100, 30), (30, 100)])]
GRID = Scenario([YARD], [Sensor("VIDEO", 16, id="cam", count=3, cost=10)], layout="grid")
COVER = Scenario([YARD], [Sensor("VIDEO", 20, id="cam", count=3, cost=10)], budget=20, time_limit=0.2)
SITING = replace(COVER, sites=POLES, obstacles=[WALL], elevation=HILL)
CAMERAS = replace(
    SITING, sensors=[Sensor("VIDEO", 40, id="cam", count=3, cost=10, field_of_view=90, heading=45)]
)


@pytest.fixture
def planner(store):
    return Planner(store)


def said(plan):
    return " ".join(plan.notes)


def afresh(scenario, plan):
    """Measure the plan's positions by `deploy`, as standing sensors."""
    (kind,) = scenario.sensors
    sensors = [
        replace(kind, id=each.id, count=1, x=each.x, y=each.y, heading=each.heading, tilt=each.tilt)
        for each in plan.sensors
        if each.assigned
    ]
    return deploy(replace(scenario, sensors=sensors, layout="auto"))


@pytest.mark.parametrize("scenario", [GRID, COVER, SITING, CAMERAS], ids=["grid", "cover", "hill", "cameras"])
def test_only_the_edited_sensor_changes_and_the_plan_is_measured_truly(planner, scenario):
    before = planner.compute_deployment(scenario)
    after = planner.edit_deployment(edits=[Edit(sensor="cam-1", x=55, y=12, heading=30)])
    moved = after.sensors[0]
    assert (moved.x, moved.y, moved.pinned, moved.standing, moved.kind) == (55, 12, True, None, "cam")
    assert after.sensors[1:] == before.sensors[1:]
    assert (after.based_on, after.cost, after.status) == (before.id, before.cost, Status.FEASIBLE)
    assert after.covered_area == pytest.approx(
        afresh(scenario, after).covered_area, abs=1e-3 * after.zone_area
    )
    assert abs(after.covered_area - before.covered_area) > 1e-3 * after.zone_area
    assert planner.get_current_deployment() == after


def test_a_disc_in_the_corner_covers_a_quarter(planner):
    planner.compute_deployment(COVER)
    after = planner.edit_deployment(edits=[Edit(sensor="cam-1", x=0, y=0), Edit(sensor="cam-2", remove=True)])
    assert after.covered_area == pytest.approx(math.pi * 20**2 / 4)
    assert (after.sensors[1].x, after.sensors[1].assigned, after.cost) == (None, False, 10)


def test_a_tilt_and_a_zones_detail_count(planner):
    camera = Sensor("VIDEO", 60, id="cam", x=5, y=64, height=10, field_of_view=60, heading=90, pixels=1920)
    scenario = Scenario([replace(YARD, detail=50)], [replace(camera, vertical_view=30, tilt=15)])
    before = planner.compute_deployment(scenario)
    after = planner.edit_deployment(edits=[Edit(sensor="cam", tilt=45)])
    assert after.covered_area == pytest.approx(afresh(scenario, after).covered_area, rel=1e-3)
    assert 0 < after.covered_area < before.covered_area / 2
    assert "Tilt cam from 15° to 45°" in said(after)


@pytest.mark.parametrize(
    ("scenario", "place", "note"),
    [
        (COVER, (500, 500), "cam-1 is outside its zone"),
        (SITING, (10, 110), "cam-1 is not on its site"),
        (SITING, (900, 900), "sensing nothing of the zones from there: cam-1"),
        (replace(SITING, keep_out=[KeepOut("POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))")]), (5, 5), "keep-out"),
        (replace(SITING, sites=POLES[:2], spacing=50), (65, 30), "nearer to another than the spacing"),
        (replace(SITING, max_slope=15), (40, 64), "steeper than maxSlope"),
        (GRID, (1, 1), "cam-1 has its square on the grid partly outside"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_kept_with_a_note(planner, scenario, place, note):
    before = planner.compute_deployment(scenario)
    after = planner.edit_deployment(edits=[Edit(sensor="cam-1", x=place[0], y=place[1])])
    moved = after.sensors[0]
    assert ((moved.x, moved.y), moved.assigned, after.cost) == (place, True, before.cost)
    assert note in said(after)


def test_a_spare_is_put_in_place_even_beyond_the_budget(planner):
    planner.compute_deployment(SITING)
    after = planner.edit_deployment(edits=[Edit(sensor="cam-3", x=30, y=100)])
    assert (after.cost, after.sensors[2].site) == (30, "pole2")
    assert "costs 30, which is over the budget of 20" in said(after)
    assert "Kept as asked" not in said(after)


def test_a_spare_camera_is_given_a_heading_that_it_keeps(planner):
    camera = Sensor("VIDEO", 40, id="cam", field_of_view=90)
    planner.compute_deployment(Scenario([YARD], [camera], budget=0, time_limit=0.2))
    after = planner.edit_deployment(edits=[Edit(sensor="cam", x=0, y=0)])
    assert after.sensors[0].heading == pytest.approx(45, abs=10)
    assert planner.get_scenario(after.id).sensors[0].heading == after.sensors[0].heading


def test_a_camera_is_switched_off_where_the_microphone_serves_more(planner):
    gate = Zone("VIDEO", id="gate", x_min=50, y_min=40, x_max=52, y_max=42)
    unit = Sensor("A/V", 30, id="unit", x=10, y=120)
    planner.compute_deployment(Scenario([replace(YARD, needs="AUDIO"), gate], [unit], obstacles=[WALL]))
    assert planner.edit_deployment(edits=[Edit(sensor="unit", x=62, y=40)]).sensors[0].enabled == ("AUDIO",)
    assert "VIDEO" in planner.edit_deployment(edits=[Edit(sensor="unit", x=30, y=40)]).sensors[0].enabled


def test_a_standing_sensor_is_owned_wherever_it_goes(planner):
    old = Sensor("VIDEO", 20, id="old", x=30, y=30, cost=500, field_of_view=90, heading=0)
    planner.compute_deployment(Scenario([YARD], [old], mount_cost=7))
    turned = planner.edit_deployment(edits=[Edit(sensor="old", heading=90)])
    assert (turned.sensors[0].standing, turned.cost) == (True, 0)
    moved = planner.edit_deployment(edits=[Edit(sensor="old", x=60, y=60)])
    assert (moved.sensors[0].standing, moved.sensors[0].pinned, moved.cost) == (None, True, 7)
    assert "owned already and so free of cost: old" in said(moved)


def test_a_missed_target_is_reported(planner):
    assert planner.compute_deployment(replace(COVER, target=0.1)).target_met
    after = planner.edit_deployment(edits=[Edit(sensor="cam-1", remove=True)])
    assert after.target_met is False
    assert "The target is missed" in said(after)


def test_edits_chain_on_drafts_and_leave_the_current_plan(planner):
    first = planner.compute_deployment(COVER)
    one = planner.edit_deployment(edits=[Edit(sensor="cam-1", x=30, y=30)], draft=True)
    two = planner.edit_deployment(one.id, [Edit(sensor="cam-2", x=90, y=90)], draft=True)
    tried = planner.edit_deployment(two.id, [Edit(sensor="cam-2", remove=True)], dry_run=True)
    assert [sensor.pinned for sensor in two.sensors] == [True, True, None]
    assert (two.based_on, tried.based_on, tried.id) == (one.id, two.id, None)
    assert planner.get_current_deployment().id == first.id


def test_a_replan_leaves_a_pinned_sensor_and_pays_for_it(planner):
    planner.compute_deployment(replace(SITING, mount_cost=5, budget=30))
    planner.edit_deployment(edits=[Edit(sensor="cam-1", x=1, y=1)])
    after = planner.replan_deployment(Replan(moves=3, time_limit=0.3))
    assert (after.sensors[0].x, after.sensors[0].pinned, after.cost) == (1, True, 30)


def test_an_edit_that_is_overtaken_is_made_again_on_the_newer_plan(planner, store, monkeypatch):
    planner.compute_deployment(COVER)
    edit = solve.edit

    def overtaken(*arguments):
        monkeypatch.setattr(solve, "edit", edit)
        if not Planner(store).get_current_deployment().based_on:
            Planner(store).edit_deployment(edits=[Edit(sensor="cam-2", remove=True)])
        return edit(*arguments)

    monkeypatch.setattr(solve, "edit", overtaken)
    after = planner.edit_deployment(edits=[Edit(sensor="cam-1", x=30, y=30)])
    assert (after.based_on, after.sensors[0].x, after.sensors[1].assigned) == (2, 30, False)
    with pytest.raises(ConflictError):
        planner.edit_deployment(edits=[Edit(sensor="cam-1", remove=True)], if_current=1)


def test_plans_on_other_ground_are_not_measured_on_the_kept_one(planner):
    walled = planner.compute_deployment(replace(SITING, elevation=None))
    plain = planner.compute_deployment(replace(SITING, elevation=None, obstacles=[replace(WALL, height=0.1)]))
    edits = [Edit(sensor="cam-1", x=63, y=40), Edit(sensor="cam-2", remove=True)]
    areas = [planner.edit_deployment(plan.id, edits).covered_area for plan in (walled, plain, walled)]
    assert areas[0] == areas[2] < 0.6 * areas[1]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (Edit(sensor="camm-1", remove=True), 'unknown sensor "camm-1"; did you mean "cam-1"'),
        (Edit(sensor="cam-3", heading=10), '"cam-3" is a spare'),
    ],
)
def test_a_wrong_edit_stores_nothing(planner, edit, message):
    planner.compute_deployment(COVER)
    with pytest.raises(InputError, match=message):
        planner.edit_deployment(edits=[edit])
    assert len(planner.list_deployments()) == 1


def test_a_scenario_takes_the_ground_of_a_stored_plan(planner):
    first = planner.compute_deployment(SITING)
    fence = Obstacle("LINESTRING (0 64, 20 64)")
    borrower = replace(SITING, elevation=None, obstacles=[fence, WALL], ground_of=first.id)
    stored = planner.get_scenario(planner.compute_deployment(borrower).id)
    assert (stored.elevation, stored.obstacles, stored.ground_of) == (HILL, (WALL, fence), None)
    with pytest.raises(InputError, match="groundOf is 9, and there is no such deployment"):
        planner.compute_deployment(replace(borrower, ground_of=9))
    with pytest.raises(InputError, match="expected the same crs"):
        planner.compute_deployment(replace(borrower, crs="EPSG:32619"))
    with pytest.raises(InputError, match="use a Planner"):
        deploy(borrower)
