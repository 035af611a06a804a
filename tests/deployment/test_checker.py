"""The checker must catch each kind of broken plan."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import Elevation, Obstacle, Scenario, Sensor, SensorDeployError, Status, Zone, deploy
from sensordeploy.deployment.checker import check, sight
from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.checker.scanlines import measure
from sensordeploy.deployment.checker.sight_lines import SightLines
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.geometry.visibility.outlines import Detail, Sector, seen_outline
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment, PlannedSensor, PlannedZone
from tests.scenarios import box

GRID = Scenario([box("A", id="a"), box("V", 64, id="v")], [Sensor("A", 16, count=2), Sensor("V", 32)])
COVER = Scenario([box("A", id="a")], [Sensor("A", 99, x=1, y=1)])


def refusal(scenario, plan):
    with pytest.raises(SensorDeployError, match="failed its check") as caught:
        check(scenario, ZoneMap(scenario.zones, None, scenario.obstacles), plan)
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


def test_overlapping_squares_are_caught_in_a_crowded_zone_too():
    scenario = Scenario([box("A")], [Sensor("A", 4, count=40)])
    plan = deploy(scenario)
    first, *others = plan.sensors
    moved = replace(first, x=others[-1].x + 1, y=others[-1].y)
    assert "squares overlap" in refusal(scenario, replace(plan, sensors=(moved, *others)))


@pytest.mark.parametrize("scenario", [GRID, Scenario([box("A")], [Sensor("A", 20, x=5, y=5)])])
@pytest.mark.parametrize("factor", [0.998, 1.002])
def test_a_forged_covered_area_is_caught(scenario, factor):
    plan = deploy(scenario)
    zones = tuple(replace(zone, covered_area=zone.covered_area * factor) for zone in plan.zones)
    forged = replace(plan, zones=zones, covered_area=plan.covered_area * factor)
    if plan.layout == "cover":
        forged = replace(forged, objective=forged.covered_area, bound=forged.covered_area)
    assert "m² covered, not" in refusal(scenario, forged)
    assert "not the sum" in refusal(scenario, replace(plan, covered_area=plan.covered_area * factor))


def test_optimal_with_a_distant_bound_is_caught():
    plan = deploy(GRID)
    assert "short of its bound" in refusal(GRID, replace(plan, bound=1.01 * plan.bound))


SQUARE = "POLYGON ((10 10, 20 10, 20 20, 10 20, 10 10))"
SITED = Scenario([box("V", id="v")], [Sensor("V", 20, id="c"), Sensor("A", 1, id="mic", x=15, y=18)])


def sited(footprint=SQUARE, site=None, **claims):
    """A plan for SITED, made by hand: the camera senses 100 m²."""
    zone = PlannedZone(("VIDEO",), id="v", x_min=0, y_min=0, x_max=64, y_max=64, area=4096, covered_area=100)
    posted = {"assigned": True, "zone": "v", "x": 15, "y": 15, "enabled": ("VIDEO",), "site": site}
    sensors = (
        PlannedSensor(id="c", capabilities=("VIDEO",), radius=20, footprint=footprint, **posted),
        PlannedSensor(id="mic", capabilities=("AUDIO",), radius=1, x=15, y=18),
    )
    figures = {"status": Status.FEASIBLE, "objective": 100, "bound": 200, "covered_area": 100, "cost": 1}
    return Deployment(layout="siting", zones=(zone,), sensors=sensors, **figures | claims)


@pytest.mark.parametrize(
    ("options", "plan", "fault"),
    [
        ({"obstacles": [{"outline": SQUARE}]}, sited(), "inside an obstacle"),
        ({"keep_out": [{"outline": SQUARE}]}, sited(), "keep-out area"),
        ({"sites": [{"x": 15, "y": 16}]}, sited(site="0"), "not on its site"),
        ({"sites": [{"x": 15, "y": 15}]}, sited(), "not on its site"),
        ({"spacing": 3.1}, sited(), "nearer to another"),
        ({"budget": 0.5}, sited(), "more than the budget"),
        ({"redundancy": 2}, sited(), "has 0 m² covered"),
        ({}, sited(cost=0), "its cost is"),
        ({}, sited("POLYGON ((10 10, 60 10, 60 12, 10 12, 10 10))"), "beyond its radius"),
        ({}, sited("POLYGON ((10 10, 20 10, 20 20, 10 10))"), "m² covered, not 100"),
        ({"target": 0.5}, sited(target_met=True, cost_bound=1), "targets are missed"),
        ({"target": 0.01}, sited(target_met=True, cost_bound=2), "costBound lies above"),
        ({"target": 0.01}, sited(target_met=True, cost_bound=0.5, status=Status.OPTIMAL), "called OPTIMAL"),
    ],
)
def test_the_rules_of_siting_and_of_goals_are_checked(options, plan, fault):
    assert fault in refusal(replace(SITED, **options), plan)


def test_a_true_plan_passes():
    scenario = replace(SITED, spacing=3, budget=1, sites=[{"id": "pole", "x": 15, "y": 15}])
    assert check(scenario, ZoneMap(scenario.zones, None), sited(site="pole")) is None


@pytest.mark.parametrize("combine", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_measure_agrees_with_shapely_within_its_stated_error(seed, combine):
    draw = np.random.default_rng(seed)
    ring = shapely.Point(50, 50).buffer(45).difference(shapely.box(40, 40, 55, 70))
    scenario = Scenario([Zone("A/V", id="z", outline=ring)], combine=combine)
    sensors, senses = [], {"AUDIO": [], "VIDEO": [], "both": []}
    for number, (x, y, radius) in enumerate(draw.uniform((0, 0, 5), (100, 100, 30), (12, 3))):
        enabled = [("AUDIO",), ("VIDEO",), ("AUDIO", "VIDEO")][number % 3]
        shape = shapely.Point(x, y).buffer(radius, 256)
        shape = shape.difference(shapely.Point(x + 2, y).buffer(2)) if number % 2 else shape
        posted = {"x": x, "y": y, "enabled": enabled, "footprint": shape.wkt if number % 2 else None}
        sensors.append(PlannedSensor(id="", capabilities=enabled, radius=radius, assigned=True, **posted))
        for name in (*enabled, "both") if len(enabled) == 2 else enabled:
            senses[name].append(shape)
    wanted = ("AUDIO", "VIDEO") if combine else ("both",)
    true = shapely.intersection_all([ring, *(shapely.union_all(senses[name]) for name in wanted)]).area
    plan = Deployment(status=Status.FEASIBLE, zones=scenario.zones, sensors=tuple(sensors))
    (measured,), (error,) = measure(Case(scenario, ZoneMap(scenario.zones, None), plan), np.array([0]))
    assert abs(measured - true) < error < 0.002 * ring.area


# A footprint that reaches through a wall or a ridge must be dropped, and no true one.

FIELD = Zone("V", x_min=-100, y_min=-100, x_max=100, y_max=100)
CAMERA = Sensor("V", 100, id="camera", x=0, y=0)
OPEN = Scenario([FIELD], [CAMERA], layout="siting", time_limit=1)
WALL = "LINESTRING (30 -150, 30 150)"


def hills(heights, **edges):
    edges = edges or {"x_min": -120, "y_min": -120, "x_max": 120, "y_max": 120}
    return Elevation(**edges, rows=len(heights), columns=len(heights[0]), heights=heights)


def ridge(top, **edges):
    return hills([[top if column in (14, 15) else 0 for column in range(24)]] * 24, **edges)


def zone_map_of(scenario):
    return ZoneMap(scenario.zones, scenario.crs, scenario.obstacles)


def faults(scenario, plan):
    case = Case(scenario, zone_map_of(scenario), plan)
    return [fault for rule in sight.RULES for fault in rule(case)]


@pytest.fixture(scope="module")
def whole_disc():
    return deploy(OPEN)


@pytest.mark.parametrize(
    "ground",
    [
        {"obstacles": [Obstacle(WALL)]},
        {"obstacles": [Obstacle(WALL, height=3)]},
        {"obstacles": [Obstacle(shapely.box(-20, 15, 20, 30).wkt, height=9)]},
        {"elevation": ridge(15)},
    ],
)
def test_a_disc_through_a_wall_or_a_ridge_is_dropped_and_the_true_plan_is_not(whole_disc, ground):
    scenario = replace(OPEN, **ground)
    with pytest.raises(SensorDeployError, match="sensor camera holds ground that it cannot see"):
        check(scenario, zone_map_of(scenario), whole_disc)
    assert faults(scenario, deploy(scenario)) == []


def test_a_sector_is_false_only_if_it_faces_the_wall():
    scenario = replace(OPEN, obstacles=[Obstacle(WALL)])
    for heading, count in (90, 1), (270, 0):
        sensors = [replace(CAMERA, field_of_view=90, heading=heading)]
        plan = deploy(replace(OPEN, sensors=sensors))
        assert len(faults(replace(scenario, sensors=sensors), plan)) == count


def test_a_ridge_is_found_on_a_map_in_degrees():
    zone = Zone("V", x_min=9.999, y_min=51.999, x_max=10.001, y_max=52.001)
    level = replace(OPEN, zones=[zone], sensors=[replace(CAMERA, x=10, y=52)], crs="EPSG:4326")
    hilly = replace(level, elevation=ridge(15, x_min=9.998, y_min=51.998, x_max=10.002, y_max=52.002))
    assert len(faults(hilly, deploy(level))) == 1
    assert faults(hilly, deploy(hilly)) == []


@pytest.mark.parametrize(
    "change",
    [
        {"obstacles": [Obstacle(WALL, height=1)], "target_height": 2},
        {"obstacles": [Obstacle(WALL, height=3)], "sensors": [replace(CAMERA, height=60)]},
        {"obstacles": [Obstacle(WALL)], "line_of_sight": ["RADAR"]},
        {"obstacles": [Obstacle(shapely.box(-5, -5, 5, 5).wkt, height=9)]},
        {"elevation": ridge(np.nan)},
    ],
    ids=["low wall", "high mast", "needs no sight", "on a roof", "unknown ground"],
)
def test_what_does_not_plainly_block_is_let_through(whole_disc, change):
    assert faults(replace(OPEN, **change), whole_disc) == []


@pytest.mark.parametrize("seed", range(24))
def test_the_coarsest_true_footprints_pass_on_jagged_ground_and_among_posts(whole_disc, seed):
    dice = np.random.default_rng(seed)
    cells = dice.choice([8, 30, 120])
    corners = dice.uniform(-100, 100, (dice.choice([0, 20, 500]), 2))
    posts = shapely.box(*corners.T, *(corners + dice.uniform(0.2, 4, corners.shape)).T)
    scenario = replace(
        OPEN,
        elevation=hills(dice.uniform(0, dice.choice([0.5, 3, 30]), (cells, cells))),
        obstacles=[Obstacle(post.wkt, height=dice.uniform(1, 9)) for post in posts],
        sensors=[replace(CAMERA, height=dice.choice([2, 10, 40]))],
    )
    landscape = landscape_of(scenario, zone_map_of(scenario))
    place = np.zeros(2)
    eyes = landscape.eyes(place[None], scenario.sensors[0].height)
    detail = Detail(PARAMETERS.least_footprint_rays, place, 150)
    outline = seen_outline(landscape, Sector(place, 100), eyes.points[0], eyes.enclosing[0], detail)
    sensor = replace(whole_disc.sensors[0], footprint=None if outline is None else outline.wkt)
    assert faults(scenario, replace(whole_disc, sensors=(sensor,))) == []


def test_a_large_plan_takes_no_more_lines_than_a_small_one(whole_disc, monkeypatch):
    tried = []
    are_hidden = SightLines.are_hidden
    monkeypatch.setattr(SightLines, "are_hidden", lambda *given: tried.append(1) or are_hidden(*given))

    def tries(count):
        tried.clear()
        sensors = [replace(CAMERA, id=str(number)) for number in range(count)]
        scenario = replace(OPEN, sensors=sensors, elevation=ridge(0))
        assert faults(scenario, replace(whole_disc, sensors=whole_disc.sensors * count)) == []
        return len(tried)

    assert 0 < tries(10) == tries(500)
