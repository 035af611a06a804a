"""Detail, vertical views and shared mounts, against trigonometry and against brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import Obstacle, Scenario, Sensor, Site, Status, Tasking, Zone, assign
from sensordeploy.deployment.checker import check
from sensordeploy.deployment.solve import deploy
from sensordeploy.ground.curve import curve
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.schema.errors import SensorDeployError
from tests.deployment.siting.test_evident_answers import planned, scenario_of, small_searches  # noqa: F401
from tests.landscapes import box, hills, raster, square

FIELD = square(200, x=-100, y=-100)
MAST = Sensor("V", 90, x=0, y=0, height=11.5, vertical_view=20, tilt=20)
"""Its eye is 10 m above the targets, and it looks from 10° to 30° below level."""


def ring_area(drop, top, bottom):
    return math.pi * drop**2 * (math.tan(math.radians(top)) ** -2 - math.tan(math.radians(bottom)) ** -2)


@pytest.mark.parametrize("sight", ["VIDEO", "NONE"])
@pytest.mark.parametrize("view", [360, 70])
def test_a_tilted_camera_sees_a_ring(view, sight):
    plan = planned([FIELD], [replace(MAST, field_of_view=view, heading=10)], line_of_sight=sight)
    assert plan.covered_area == pytest.approx(ring_area(10, 10, 30) * view / 360, rel=1e-3)


def test_on_a_roof_the_ring_lies_further_out():
    tower = Obstacle(box(-3, -3, 3, 3), height=5)
    plan = planned([FIELD], [MAST], obstacles=[tower])
    assert plan.covered_area == pytest.approx(ring_area(15, 10, 30), rel=1e-3)


def test_the_chosen_tilt_keeps_the_far_ground_in_view():
    plan = planned([FIELD], [replace(MAST, tilt=None)])
    rim = math.degrees(math.atan2(10, 90))
    assert plan.sensors[0].tilt == pytest.approx(rim + 10, abs=0.7)
    assert plan.covered_area == pytest.approx(ring_area(10, rim, rim + 20), rel=5e-3)
    assert plan.status is Status.FEASIBLE


def test_a_camera_looks_up_a_slope():
    slope = raster(np.tile(np.arange(20) * 5.0, (20, 1)), 200)
    camera = Sensor("V", 150, x=25, y=100, field_of_view=40, heading=90, vertical_view=10)
    plan = planned([square(20, x=120, y=90)], [camera], elevation=slope)
    assert plan.covered_area == pytest.approx(400)
    assert plan.sensors[0].tilt == pytest.approx(-26.3, abs=5)
    assert plan.sensors[0].ground_height == 10


def test_a_vertical_view_only_takes_away_from_what_is_seen_on_hills():
    ground = {"elevation": raster(hills(30, 30, 6), 300)}
    camera = replace(MAST, x=150, y=150, radius=140, tilt=8, vertical_view=8)
    limited, free = (
        shapely.from_wkt(planned([square(300)], [each], **ground).sensors[0].footprint)
        for each in (camera, replace(camera, vertical_view=None))
    )
    assert 0.1 * free.area < limited.area < 0.9 * free.area
    assert limited.difference(free).area < 0.01 * limited.area


def test_two_cameras_on_one_mast_share_the_near_and_the_far():
    plan = planned([FIELD], [replace(MAST, tilt=None, count=2)])
    assert plan.covered_area > 0.995 * ring_area(10, 6.35, 46.3)


def test_no_mission_is_offered_a_camera_for_its_dead_ground():
    missions = [{"id": str(x), "x": x, "y": 0, "demand": 1} for x in (8, 30, 70)]
    allocation = assign(Tasking(missions, range=100), planned([FIELD], [replace(MAST, count=3)]))
    assert {each.mission for each in allocation.assignments} == {"30"}


def test_every_measure_agrees_on_a_gate_within_a_yard():
    camera = Sensor("V", pixels=3000, field_of_view=90, heading=45, x=0, y=0)
    scenario = scenario_of([square(100), square(30, detail="recognise")], [camera])
    plan = deploy(scenario)
    quarters = [math.pi / 4 * (3000 / (detail * math.pi / 2)) ** 2 for detail in (25, 125)]
    assert [zone.covered_area for zone in plan.zones] == pytest.approx(quarters, rel=1e-3)
    assert shapely.from_wkt(plan.sensors[0].footprint).area == pytest.approx(quarters[0], rel=1e-3)
    assert plan.sensors[0].zone == "1"
    blind = shapely.area(PlanMap(plan).blind())
    assert blind == pytest.approx([10_000 - quarters[0], 900 - quarters[1]], rel=1e-3)

    flattered = (plan.zones[0], replace(plan.zones[1], covered_area=900))
    total = plan.zones[0].covered_area + 900
    claim = replace(plan, zones=flattered, covered_area=total, objective=total, bound=total)
    with pytest.raises(SensorDeployError, match="zone 1 has"):
        check(scenario, ZoneMap(scenario.zones, None), claim)


@pytest.mark.parametrize("goal", ["area", "cheapest", "fairest"])
def test_a_camera_comes_close_enough_to_identify(goal):
    gate = Zone("V", outline=box(60, 0, 63, 2), detail="identify", target=1)
    plan = planned([square(80), gate], [Sensor("V", pixels=2688, field_of_view=90)], goal=goal)
    place = shapely.Point(plan.sensors[0].x, plan.sensors[0].y)
    assert plan.target_met
    assert shapely.hausdorff_distance(place, shapely.box(60, 0, 63, 2)) <= 6.85


def test_a_camera_without_pixels_counts_by_its_radius():
    plan = planned([square(10, detail="identify")], [Sensor("V", 50, id="old", x=0, y=0)])
    assert plan.covered_area == 100
    assert any("No pixels are given for old" in note for note in plan.notes)


def test_cameras_share_a_pole_on_free_ground():
    cameras = Sensor("V", 60, field_of_view=100, cost=3, count=30)
    scenario = scenario_of([square(160)], [cameras], target=0.97, mount_cost=40)
    plan = deploy(scenario)
    used = [sensor for sensor in plan.sensors if sensor.assigned]
    assert len({(sensor.x, sensor.y) for sensor in used}) == 4
    assert plan.cost == 4 * 40 + 3 * len(used)
    assert curve(plan, scenario)[-1].cost == curve(plan)[-1].cost == plan.cost


@pytest.mark.parametrize("place", [(20, 20), (0, 0)])
def test_a_standing_sensors_pole_is_free(place):
    standing = Sensor("A", 5, x=place[0], y=place[1])
    plan = planned([square(40)], [standing, Sensor("V", 60, cost=2)], target=1, mount_cost=50)
    assert (plan.sensors[1].x, plan.sensors[1].y, plan.cost) == (*place, 2)


def test_the_budget_must_pay_for_the_mount():
    plan = planned([square(90)], [Sensor("V", 10, cost=2, count=5)], budget=25, mount_cost=10)
    assert plan.cost == 24


def few_sites(seed):
    random = np.random.default_rng(seed)
    details = [None, "observe", 100]
    zones = [square(25, "V", *random.uniform(0, 20, 2), detail=detail) for detail in details]
    headings = random.uniform(0, 360, 2)
    sensors = [Sensor("V", pixels=3000, field_of_view=170, heading=each, cost=3) for each in headings]
    sensors.append(Sensor("V", 24, pixels=5000, cost=5))
    costs = [None, 0, 9, None]
    sites = [Site(x=random.uniform(5, 40), y=random.uniform(5, 40), mount_cost=cost) for cost in costs]
    return Scenario(zones, sensors, sites=sites, mount_cost=4, time_limit=600)


def every_plan(scenario):
    """Yield the cost and the covered area of every plan, from polygons that owe nothing to the planner."""

    def view(sensor, site, zone):
        angle = math.radians(sensor.field_of_view)
        reach = min(sensor.radius, sensor.pixels / angle / (zone.detail or 1e-9))
        bearings = math.radians(sensor.heading or 0) + np.linspace(-angle / 2, angle / 2, 240)
        rim = np.column_stack([site.x + reach * np.sin(bearings), site.y + reach * np.cos(bearings)])
        sector = shapely.Polygon(rim[:-1] if sensor.field_of_view == 360 else [(site.x, site.y), *rim])
        return sector.intersection(shapely.box(zone.x_min, zone.y_min, zone.x_max, zone.y_max))

    pairs = itertools.product(scenario.sensors, scenario.sites)
    views = {pair: [view(*pair, zone) for zone in scenario.zones] for pair in pairs}
    for sites in itertools.product([None, *scenario.sites], repeat=len(scenario.sensors)):
        used = [(sensor, site) for sensor, site in zip(scenario.sensors, sites, strict=True) if site]
        mounts = [
            scenario.mount_cost if each.mount_cost is None else each.mount_cost for each in {*sites} - {None}
        ]
        area = sum(shapely.union_all(seen).area for seen in zip(*map(views.get, used), strict=True))
        yield sum(mounts) + sum(sensor.cost for sensor, _ in used), area


@pytest.mark.parametrize("seed", range(4))
def test_over_few_sites_plans_equal_brute_force(seed):
    scenario = few_sites(seed)
    plans = list(every_plan(scenario))

    most = deploy(replace(scenario, budget=14))
    assert most.status is Status.OPTIMAL
    assert most.covered_area == pytest.approx(max(area for cost, area in plans if cost <= 14), rel=1e-3)

    wanted = 0.85 * max(area for _, area in plans)
    cheapest = deploy(replace(scenario, target=wanted / most.zone_area))
    assert cheapest.status is Status.OPTIMAL
    assert cheapest.cost == cheapest.cost_bound == min(cost for cost, area in plans if area >= wanted)
