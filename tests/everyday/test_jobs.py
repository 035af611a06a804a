"""Each everyday job gets the answer that anyone can see, under each goal and however it is drawn."""

from dataclasses import replace

import pytest
from shapely import Point, box

from sensordeploy import Planner, Replan, Scenario, Sensor, deploy
from sensordeploy.model.changes import changes
from sensordeploy.model.scenario import GOALS
from tests.everyday.drawing import DRAWINGS
from tests.everyday.jobs import JOBS, cameras, gates, gates_from_a_tower, ring

AMPLE_TIME = 6
"""Seconds. Every job ends long before, by proof or convergence. More only makes the samples finer."""


def pairings(job_number):
    """Yield each drawing's name with a goal, so that a job meets all goals, and each job in another order."""
    for turn, name in enumerate(DRAWINGS, job_number):
        yield name, GOALS[turn % len(GOALS)]


AIMED_JOBS = [gates, gates_from_a_tower]
"""Their headings are open, so no search can prove that fewer cameras would not do."""
ON_POSTS = [
    (job, name, goal)
    for number, job in enumerate(JOBS)
    for name, goal in pairings(number)
    if goal != "cheapest" or job not in AIMED_JOBS
]
ANYWHERE = [
    (job, *next((name, goal) for name, goal in pairings(number) if goal != "cheapest" and name != "plain"))
    for number, job in enumerate(JOBS)
    if job(DRAWINGS["plain"]).posts
]
"""Under `cheapest`, a search over free places would go on looking for a plan with one sensor fewer."""


def assert_all_is_sensed(plan, cost):
    assert plan.covered_area == pytest.approx(plan.zone_area, rel=1e-9)
    assert plan.cost == cost
    assert plan.target_met is not False
    assert plan.stopped_by in ("proof", "convergence")


def check_job(planner, scenario, goal, fewest):
    """The fewest sensors sense all the ground, and one spare mends the loss of one."""
    budget = None if goal == "cheapest" else fewest
    plan = planner.compute_deployment(replace(scenario, goal=goal, budget=budget, time_limit=AMPLE_TIME))
    assert_all_is_sensed(plan, fewest)

    lost = next(sensor.id for sensor in plan.sensors if sensor.assigned)
    mended = planner.replan_deployment(Replan(lost=lost, time_limit=AMPLE_TIME))
    assert_all_is_sensed(mended, fewest)
    orders = changes(plan, mended)
    assert (len(orders.put), orders.moved) == (1, [])


@pytest.mark.parametrize(("draw_job", "drawn", "goal"), ON_POSTS)
def test_on_given_posts(store, draw_job, drawn, goal):
    drawing = DRAWINGS[drawn]
    job = draw_job(drawing)
    sites = [drawing.site(Point(post)) for post in job.posts] or job.scenario.sites
    check_job(
        Planner(store), replace(job.scenario, sites=sites, site_width=None, stand_off=0), goal, job.fewest
    )


@pytest.mark.parametrize(("draw_job", "drawn", "goal"), ANYWHERE)
def test_with_a_free_choice_of_places(store, draw_job, drawn, goal):
    job = draw_job(DRAWINGS[drawn])
    check_job(Planner(store), job.scenario, goal, job.fewest)


@pytest.mark.parametrize("draw_job", AIMED_JOBS)
def test_one_gate_that_must_be_seen_takes_one_camera(draw_job):
    scenario = draw_job(DRAWINGS["turned"]).scenario
    zones = [replace(scenario.zones[0], target=1), *scenario.zones[1:]]
    plan = deploy(replace(scenario, zones=zones, goal="cheapest", time_limit=AMPLE_TIME))
    assert (plan.cost, plan.target_met, plan.stopped_by) == (1, True, "proof")


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("drawn", ["plain", "degrees"])
def test_a_gate_with_a_target_comes_before_the_larger_yard(drawn, goal):
    drawing = DRAWINGS[drawn]
    zones = [drawing.zone("yard", box(0, 0, 40, 40)), drawing.zone("gate", Point(150, 0), width=6, target=1)]
    sites = [drawing.site(Point(20, 20)), drawing.site(Point(150, 10))]
    plan = deploy(Scenario(zones, cameras(30), sites=sites, crs=drawing.crs, goal=goal, budget=1))
    assert [zone.covered_area / zone.area for zone in plan.zones] == pytest.approx([0, 1])
    assert plan.target_met


@pytest.mark.parametrize("drawn", DRAWINGS)
@pytest.mark.parametrize(("heading", "share"), [(None, 1), (0, 1), (180, 0)])
def test_a_camera_that_hangs_on_a_wall_looks_from_the_side_it_faces(store, drawn, heading, share):
    drawing = DRAWINGS[drawn]
    room = box(0, 0, 10, 8)
    view = {} if heading is None else {"field_of_view": 200, "heading": drawing.heading(heading)}
    camera = Sensor("VIDEO", 30, **drawing.place(5, 0), **view)
    walls = drawing.walls(ring(room))
    planner = Planner(store)
    scenario = Scenario([drawing.zone("room", room)], [camera], obstacles=walls, crs=drawing.crs)
    for plan in planner.compute_deployment(scenario), planner.replan_deployment(Replan()):
        assert plan.covered_area / plan.zone_area == pytest.approx(share, abs=1e-6)
