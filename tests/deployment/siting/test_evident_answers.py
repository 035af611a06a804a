"""Small jobs whose answers anyone can see: targets under every goal, narrow views, and stated causes."""

import math
import re
from dataclasses import replace

import pytest
import shapely

from sensordeploy import KeepOut, Obstacle, Scenario, Sensor, Site, Status, Zone
from sensordeploy.deployment.set_cover import parameters as covering
from sensordeploy.deployment.siting.candidates import CandidateSource
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.solve import deploy
from tests.deployment.siting.test_solve import SMALL
from tests.landscapes import box, square

MAST = [Site(x=0, y=0)]


@pytest.fixture(autouse=True)
def small_searches(monkeypatch):
    for name, value in SMALL.items():
        monkeypatch.setitem(vars(PARAMETERS), name, value)
    monkeypatch.setitem(vars(covering.PARAMETERS), "least_passes", 5)
    monkeypatch.setitem(vars(covering.PARAMETERS), "first_round", 100_000)


def scenario_of(zones, sensors, **more):
    return Scenario(zones, sensors, **{"layout": "siting", "time_limit": 600, **more})


def planned(zones, sensors, **more):
    return deploy(scenario_of(zones, sensors, **more))


def gates(count, distance=400):
    """Discs 4 m wide, at uneven bearings from the origin."""
    places = [(distance * math.sin(1.7 * each), distance * math.cos(1.7 * each)) for each in range(count)]
    return [Zone("V", outline=f"POINT ({x} {y})", width=4) for x, y in places]


def shares(plan):
    return [zone.covered_area / zone.area for zone in plan.zones]


@pytest.mark.parametrize(("goal", "priority"), [("area", 0.01), ("area", 50), ("fairest", 1)])
def test_a_door_that_must_be_seen_comes_before_the_yard(goal, priority):
    yard = Zone("V", outline=box(0, 0, 90, 70), priority=priority)
    door = Zone("V", outline=box(90, 30, 94, 34), priority=0.01, target=1)
    plan = planned([yard, door], [Sensor("V", 30, count=2, field_of_view=90)], goal=goal)
    assert (plan.target_met, plan.cost_bound, shares(plan)[1]) == (True, None, 1)
    assert plan.zones[0].covered_area > 0.85 * 2 * math.pi * 30**2 / 4


@pytest.mark.parametrize("goal", ["area", "fairest"])
def test_a_target_is_proved_to_cost_ground_over_point_sites(goal):
    zones = [
        square(100),
        Zone("V", outline=box(500, 0, 510, 10), target=1),
        Zone("V", outline=box(0, 0, 9, 9)),
    ]
    sites = [Site(x=20, y=20), Site(x=505, y=5)]
    plan = planned(zones, [Sensor("V", 40)], sites=sites, goal=goal)
    assert (plan.status, plan.target_met, shares(plan)) == (Status.OPTIMAL, True, [0, 1, 0])


@pytest.mark.parametrize("goal", ["area", "fairest"])
def test_a_missed_target_names_its_cause_under_every_goal(goal):
    plan = planned([square(100)], [Sensor("V", 20, count=9)], goal=goal, target=0.9, budget=2)
    assert (plan.status, plan.target_met) == (Status.FEASIBLE, False)
    assert "budget of 2" in plan.notes[-1]


@pytest.mark.parametrize("place", [(3, 2), (11.3, 7.7), (23, 1)])
@pytest.mark.parametrize("stands", [True, False])
def test_a_room_seen_from_one_place_meets_a_target_of_all(place, stands):
    x, y = place
    camera, sites = (Sensor("V", 50, x=x, y=y), []) if stands else (Sensor("V", 50), [Site(x=x, y=y)])
    walls = [Obstacle("LINESTRING (0 0, 24 0, 24 15, 0 15, 0 0)")]
    room = Zone("V", outline=box(0, 0, 24, 15))
    plan = planned([room], [camera], sites=sites, obstacles=walls, goal="cheapest")
    assert (plan.status, plan.target_met, plan.cost_bound) == (Status.OPTIMAL, True, plan.cost)


@pytest.mark.parametrize("view", [0.6, 3, 12])
def test_narrow_cameras_on_a_mast_each_find_a_gate(view):
    sensors = [Sensor("V", 500, count=4, field_of_view=view), Sensor("V", 500, field_of_view=25, cost=9)]
    plan = planned(gates(4), sensors, sites=MAST, goal="cheapest", every_zone=True)
    assert (plan.status, plan.cost, shares(plan)) == (Status.OPTIMAL, 4, [1] * 4)


@pytest.mark.parametrize("crs", [None, "EPSG:32632"])
def test_a_standing_camera_turns_to_its_only_gate(crs):
    x, y = 300_000, 6_000_000
    gate = Zone("V", outline=f"POINT ({x - 310} {y + 170})", width=4)
    assert shares(planned([gate], [Sensor("V", 500, field_of_view=1, x=x, y=y)], crs=crs)) == [1]


def test_nothing_is_proved_or_blamed_on_the_ground_because_the_pool_is_poor(monkeypatch):
    monkeypatch.setattr(CandidateSource, "_every_way", lambda _, placements, *__: placements)
    monkeypatch.setattr(CandidateSource, "turned_to", lambda _, plan, __: plan)
    scenario = scenario_of(gates(3), [Sensor("V", 500, count=3, field_of_view=2)], sites=MAST)
    assert deploy(replace(scenario, every_zone=True)).status is Status.UNKNOWN
    assert "Unreachable" not in deploy(replace(scenario, goal="cheapest")).notes[-1]


def test_a_gate_beyond_the_radius_is_proved_out_of_reach():
    scenario = scenario_of(
        [*gates(2), *gates(1, 900)], [Sensor("V", 500, count=3, field_of_view=2)], sites=MAST
    )
    assert deploy(replace(scenario, every_zone=True)).status is Status.INFEASIBLE
    assert "Unreachable" in deploy(replace(scenario, goal="cheapest")).notes[-1]


@pytest.mark.parametrize("spacing", [70, 120])
def test_a_spacing_that_leaves_no_place_is_named(spacing):
    plan = planned([square(80)], [Sensor("V", 15, count=30)], target=0.8, spacing=spacing)
    assert f"spacing of {spacing} m" in plan.notes[-1]
    assert (plan.stopped_by == "proof") == (spacing == 120)


def test_the_stand_off_that_is_advised_lets_one_camera_see_each_gate():
    scenario = scenario_of(gates(3), [Sensor("V", 30, count=4, field_of_view=50)], goal="cheapest")
    notes = " ".join(deploy(scenario).notes)
    assert "stock" not in notes
    plan = deploy(replace(scenario, stand_off=int(re.search(r"--stand-off (\d+)", notes)[1])))
    assert (plan.status, plan.cost, plan.notes) == (Status.OPTIMAL, 3, ())


@pytest.mark.parametrize("goal", ["area", "fairest"])
def test_no_more_posts_are_used_than_see_everything(goal):
    sites = [Site(x=x, y=10) for x in (30, 15, 45)]
    plan = planned([Zone("V", outline=box(0, 0, 60, 20))], [Sensor("V", 19, count=5)], sites=sites, goal=goal)
    assert (plan.status, plan.cost, shares(plan)) == (Status.OPTIMAL, 2, [1])


@pytest.mark.parametrize(
    "hindrance",
    [
        {"sites": [Site(x=0, y=400)]},
        {"obstacles": [Obstacle("LINESTRING (-2.3 397.7, 2.3 397.7, 2.3 402.3, -2.3 402.3, -2.3 397.7)")]},
        {"keep_out": [KeepOut((shapely.box(-50, 350, 50, 450) - shapely.box(-2, 398, 2, 402)).wkt)]},
    ],
)
def test_no_stand_off_is_advised_where_it_cannot_help(hindrance):
    plan = planned(gates(1), [Sensor("V", 30, field_of_view=30)], goal="cheapest", **hindrance)
    assert plan.target_met is False
    assert "--stand-off" not in " ".join(plan.notes)
