"""Whole plans. Each has passed the checker, and the searches are small enough to converge."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from scripts.benchmarks.exact_sight import ExactSight
from sensordeploy import KeepOut, Obstacle, Scenario, Sensor, Site, Status, Zone
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.solve import deploy
from sensordeploy.numerics import compiled
from tests.landscapes import box, hills, raster, square, town

BLOCK = [Obstacle(box(40, 40, 60, 60))]
SMALL = {
    "most_samples": 4200,
    "places_per_disc": 20,
    "least_places": 150,
    "neighbours": 8,
    "patience": 4,
    "least_gain": 2e-3,
}


@pytest.fixture(autouse=True)
def small_searches(monkeypatch):
    for name, value in SMALL.items():
        monkeypatch.setitem(vars(PARAMETERS), name, value)


def planned(zones, sensors, **more):
    return deploy(Scenario(zones, sensors, **{"layout": "siting", "time_limit": 600, **more}))


def share(plan):
    return plan.covered_area / plan.zone_area


def used(plan):
    return [sensor for sensor in plan.sensors if sensor.assigned]


def test_a_plan_for_a_town_on_hills_sees_what_it_claims_and_more_than_discs_do():
    sensors = [Sensor("VIDEO", 300, count=3, height=5), Sensor("VIDEO", 400, count=2, field_of_view=90)]
    ground = {"elevation": raster(hills(30, 30, 10), 1000), "obstacles": town(1000, 20, (4, None))}
    scenario = Scenario([square(1000)], sensors, time_limit=600, **ground)
    plan, judge = deploy(scenario), ExactSight(scenario)
    assert (plan.layout, plan.stopped_by) == ("siting", "convergence")
    assert share(plan) == pytest.approx(judge.covered_share(plan, 10_000), abs=0.01)
    assert share(plan) > judge.covered_share(planned([square(1000)], sensors), 10_000) + 0.1


def test_the_answer_is_the_same_on_any_number_of_cores_and_follows_the_seed(monkeypatch):
    def plan(cores, seed):
        monkeypatch.setattr(compiled, "cores", lambda: cores)
        return planned([square(100)], [Sensor("VIDEO", 40, count=2)], obstacles=BLOCK, seed=seed)

    first = plan(1, 0)
    assert first.stopped_by == "convergence"
    assert plan(3, 0) == first
    assert plan(3, 1).sensors != first.sensors


def test_the_tower_goes_on_the_summit():
    cone = 50 - np.hypot(*(np.indices((21, 21)) - np.array([[[6]], [[13]]])))
    plan = planned([square(210)], [Sensor("VIDEO", 400, height=0.1)], elevation=raster(8 * cone, 210))
    assert math.dist((plan.sensors[0].x, plan.sensors[0].y), (135, 145)) < 5


def test_two_cameras_see_all_round_a_block_and_the_rest_stay_in_store():
    plan = planned([square(100)], [Sensor("VIDEO", 200, count=9)], obstacles=BLOCK, goal="cheapest")
    assert (plan.cost, plan.target_met, plan.covered_area) == (2, True, 9600)


def test_a_standing_camera_is_turned_towards_its_zone():
    camera = Sensor("VIDEO", 200, x=-100, y=5, field_of_view=10)
    plan = planned([square(10)], [camera])
    assert (plan.status, share(plan)) == (Status.OPTIMAL, 1)
    assert plan.sensors[0].heading == pytest.approx(90, abs=2.2)


def test_a_given_heading_is_kept_and_the_place_chosen_for_it():
    plan = planned([square(100)], [Sensor("VIDEO", 200, field_of_view=90, heading=225)])
    assert plan.sensors[0].heading == 225
    assert share(plan) > 0.95


@pytest.mark.parametrize("most_exact", [600, 0], ids=["on faces", "on samples"])
def test_standing_sensors_alone_are_measured(monkeypatch, most_exact):
    monkeypatch.setitem(vars(PARAMETERS), "most_exact_candidates", most_exact)
    sensors = [
        Sensor("VIDEO", 10, x=x, y=10, id=name)
        for name, x in (("in", 20), ("twin", 20), ("edge", 100), ("far", 200))
    ]
    plan = planned([square(100)], sensors, obstacles=BLOCK)
    assert (plan.status, plan.stopped_by, plan.bound) == (Status.OPTIMAL, "proof", plan.objective)
    assert plan.covered_area == pytest.approx(150 * math.pi, rel=1e-4)
    assert [each.assigned for each in plan.sensors] == [True, True, True, False]
    assert plan.notes == ("1 standing sensor left unused, reaching no zone of suitable needs: far.",)


@pytest.mark.parametrize(
    ("priority", "enabled", "covered"), [(1, ("AUDIO",), [0, 400]), (9, ("AUDIO", "VIDEO"), [100, 0])]
)
def test_sound_passes_a_wall_only_with_the_camera_off(priority, enabled, covered):
    zones = [square(10, priority=priority), square(20, "AUDIO", x=30)]
    wall = Obstacle("LINESTRING (20 -99, 20 99)")
    plan = planned(zones, [Sensor("A/V", 60)], obstacles=[wall], sites=[Site(x=5, y=5)])
    assert plan.sensors[0].enabled == enabled
    assert [zone.covered_area for zone in plan.zones] == covered


def test_line_of_sight_names_the_capabilities_that_walls_block():
    wall, sensors = [Obstacle(box(50, -99, 51, 199))], [Sensor("AUDIO", 200, x=0, y=50)]
    assert share(planned([square(100, "AUDIO")], sensors, obstacles=wall)) == 1
    deaf = planned([square(100, "AUDIO")], sensors, obstacles=wall, line_of_sight="AUDIO")
    assert deaf.covered_area == pytest.approx(5000, rel=1e-4)


def test_sensors_slide_along_a_line_and_keep_their_distance():
    sites = [Site(id="fence", outline="LINESTRING (-500 -5, 500 -5)")]
    sensors = [Sensor("VIDEO", 25, count=2), Sensor("VIDEO", 1, x=0, y=0)]
    plan = planned([square(100)], sensors, sites=sites, spacing=30, keep_out=[KeepOut(box(70, -9, 85, 0))])
    left, right = sorted(each.x for each in plan.sensors[:2])
    assert [(each.site, each.y) for each in plan.sensors[:2]] == [("fence", -5)] * 2
    assert math.hypot(left, 5) >= 30
    assert right == pytest.approx(70, abs=1)


def test_a_target_along_a_thin_road_holds_on_the_fresh_measure():
    road = Zone("VIDEO", outline="LINESTRING (0 0, 2000 0)", width=1)
    plan = planned([road], [Sensor("VIDEO", 100, count=30)], target=0.88)
    assert (plan.target_met, plan.cost) == (True, 9)
    assert plan.cost_bound <= 9


def test_all_means_all_though_samples_miss_slivers():
    plan = planned([square(100)], [Sensor("VIDEO", 34, count=30)], goal="cheapest")
    discs = shapely.buffer(shapely.points([(each.x, each.y) for each in used(plan)]), 34, quad_segs=500)
    assert plan.target_met
    assert (shapely.box(0, 0, 100, 100) - shapely.union_all(discs)).area < 0.002
    assert plan.cost <= 6, "five can do it"


@pytest.mark.parametrize(
    ("count", "more", "cause"),
    [
        (2, {}, "stock"),
        (30, {"budget": 2}, "budget"),
        (99, {"sites": [Site(outline="LINESTRING (0 0, 100 0)")]}, "Unreachable"),
    ],
)
def test_a_missed_target_says_what_held_it_back(count, more, cause):
    plan = planned([square(100)], [Sensor("VIDEO", 30, count=count)], target=0.9, **more)
    assert (plan.status, plan.target_met) == (Status.FEASIBLE, False)
    assert cause in plan.notes[-1]
    assert plan.cost < 20


def test_redundancy_and_combined_needs_agree_with_the_judge():
    sensors = [Sensor("VIDEO", 60, count=3), Sensor("AUDIO", 60, count=2)]
    scenario = Scenario(
        [square(100, "A/V")], sensors, obstacles=BLOCK, combine=True, redundancy=2, time_limit=600
    )
    plan = deploy(scenario)
    assert share(plan) > 0.6
    assert share(plan) == pytest.approx(ExactSight(scenario).covered_share(plan, 10_000), abs=0.005)
    apart = deploy(replace(scenario, combine=False))
    assert apart.covered_area == 0
    assert "--combine" in apart.notes[0]


def test_fairest_and_every_zone_serve_the_small_zone_that_area_passes_over():
    zones, sensors = [square(100), square(2, x=500)], [Sensor("VIDEO", 20, count=2)]
    assert planned(zones, sensors).zones[1].covered_area == 0
    assert planned(zones, sensors, goal="fairest").zones[1].covered_area == 4
    assert planned(zones, sensors, every_zone=True).zones[1].covered_area == 4
    short = planned(zones, [Sensor("VIDEO", 20)], every_zone=True)
    assert short.status is Status.INFEASIBLE
    assert "--partial" in short.notes[0]


def test_a_light_zone_is_served_beside_a_heavy_one():
    zones = [square(10, priority=1e12), square(10, x=500, priority=1e-3)]
    assert share(planned(zones, [Sensor("VIDEO", 20, count=2)])) == 1


def test_over_point_sites_the_plan_is_the_best_and_is_proved():
    places = np.random.default_rng(3).uniform(0, 100, (8, 2)).tolist()
    ground = {"obstacles": town(100, 12), "elevation": raster(hills(10, 10, 1), 100)}
    network = planned([square(100)], [Sensor("VIDEO", 45, x=x, y=y) for x, y in places], **ground)
    seen = shapely.intersection(
        shapely.from_wkt([each.footprint for each in network.sensors]), shapely.box(0, 0, 100, 100)
    )
    best = max(shapely.union_all(three).area for three in itertools.combinations(seen, 3))
    plan = planned(
        [square(100)], [Sensor("VIDEO", 45, count=3)], sites=[Site(x=x, y=y) for x, y in places], **ground
    )
    assert (plan.status, plan.bound) == (Status.OPTIMAL, plan.objective)
    assert plan.covered_area == pytest.approx(best, rel=1e-3)


def test_with_no_time_at_all_a_plan_still_comes_back_and_says_why():
    plan = planned([square(100)], [Sensor("VIDEO", 30, count=3)], obstacles=BLOCK, time_limit=1e-6)
    assert (len(used(plan)), plan.stopped_by) == (3, "timeLimit")


def test_with_no_time_at_all_each_of_a_few_sites_is_still_tried():
    sites = [Site(x=x, y=y) for x in (0, 100) for y in (0, 100)]
    cameras = Sensor("VIDEO", 40, count=4, field_of_view=90)
    assert len(used(planned([square(100)], [cameras], sites=sites, spacing=10, time_limit=1e-6))) == 4


def test_a_stock_in_which_no_two_sensors_are_alike_is_spread_out(monkeypatch):
    monkeypatch.setitem(vars(PARAMETERS), "least_work", 1)
    sensors = [Sensor("VIDEO", 20 + each / 100) for each in range(100)]
    plan = planned([square(1000)], sensors, time_limit=1e-6)
    assert plan.covered_area > 50 * math.pi * 20**2
