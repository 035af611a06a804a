"""The checker must drop a footprint that reaches through a wall or a ridge, and no true one."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import Elevation, Obstacle, Scenario, Sensor, SensorDeployError, Zone, deploy
from sensordeploy.deployment.checker import check, sight
from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.checker.sight_lines import SightLines
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.geometry.visibility.outlines import Detail, Sector, seen_outline
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.zone_map import ZoneMap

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
