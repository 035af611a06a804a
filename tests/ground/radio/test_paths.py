"""Path loss, against published values, against plain physics, and against the checker's own working."""

import math
from dataclasses import replace

import numpy as np
import pytest

from scripts.benchmarks.radio import validation_errors
from sensordeploy import Base, Obstacle, Radio, Scenario, Sensor, deploy, read_scenario
from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.checker.link_losses import link_losses
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.ground.zone_map import zone_map_of
from tests.landscapes import box, hills, raster, square, town

RADIO = Radio(frequency=2400, link_budget=300, margin=0)
FREE_KILOMETRE = 92.4 + 20 * math.log10(2.4)


def paths_of(scenario):
    zone_map = zone_map_of(scenario)
    return RadioPaths(scenario, zone_map, landscape_of(scenario, zone_map))


def loss_across(height, **ground):
    """Return the loss over a kilometre, between antennas of that height."""
    paths = paths_of(Scenario([square(1000)], radio=RADIO, bases=[Base(x=0, y=500, height=height)], **ground))
    return paths.losses(paths.bases, paths.antennas(np.array([[1000.0, 500]]), height))[0]


def test_the_published_losses_are_reproduced(outside_data):
    assert max(map(abs, validation_errors(outside_data))) < 0.01


def test_high_masts_have_free_space_and_low_ones_lose_more():
    assert loss_across(30) == pytest.approx(FREE_KILOMETRE)
    assert loss_across(1) > FREE_KILOMETRE + 10


def test_a_thin_wall_is_a_knife_edge():
    nu = 10 * math.sqrt(2 / (0.2998 / 2.4) * (1 / 333.3 + 1 / 666.7))
    edge = 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1)
    wall = Obstacle("LINESTRING (333.3 0, 333.3 1000)", height=40)
    expected = FREE_KILOMETRE + edge + (1 - math.exp(-edge / 6)) * 10.02
    assert loss_across(30, obstacles=[wall]) == pytest.approx(expected, abs=0.05)
    assert loss_across(30, obstacles=[replace(wall, height=None)]) == math.inf


def test_a_row_of_trees_in_the_surface_is_clutter():
    tops = np.zeros((100, 100))
    tops[:, 33:35] = 40
    ground = {"elevation": raster(np.zeros((4, 4)), 1000), "surface": raster(tops, 1000)}
    hedge = Obstacle(box(335, 0, 345, 1000), height=40)
    assert loss_across(30, **ground) == pytest.approx(loss_across(30, obstacles=[hedge]), abs=0.1)


@pytest.fixture(scope="module")
def crowded():
    """Return standing sensors all over a hilly town with trees."""
    random = np.random.default_rng(0)
    heights = hills(40, 40, 15)
    sensors = [
        Sensor("AUDIO", 20, x=x, y=y, height=h)
        for x, y, h in random.uniform(0, (2000, 2000, 30), (60, 3)).tolist()
    ]
    return Scenario(
        [square(2000, "AUDIO")],
        sensors,
        elevation=raster(heights, 2000),
        surface=raster(heights + 12 * (random.random(heights.shape) < 0.03), 2000),
        obstacles=town(2000, 40, heights=(6, 15)),
        radio=RADIO,
        bases=[Base(x=1000, y=1000, height=20)],
    )


def test_the_checker_finds_the_same_losses_by_its_own_route(crowded):
    plan = deploy(crowded)
    assert len(plan.links) > 40
    checked = list(link_losses(Case(crowded, zone_map_of(crowded), plan)))
    assert checked == pytest.approx([link.loss for link in plan.links], abs=0.01)


def test_a_glance_never_changes_whether_a_link_holds(crowded):
    paths = paths_of(replace(crowded, radio=replace(RADIO, link_budget=118)))
    antennas = paths.antennas(np.array([(sensor.x, sensor.y) for sensor in crowded.sensors]), 8.0)
    losses = paths.loss_table(antennas, antennas)
    assert 0.1 < np.mean(losses <= 118) < 0.9
    assert np.array_equal(losses, losses.T)
    assert np.array_equal(paths.link_table(antennas, antennas), losses <= 118)


def test_flags_and_tables_give_the_radio(tmp_path):
    (tmp_path / "bases.csv").write_text("name,x,y,height\nhut,5,6,12\n")
    (tmp_path / "relays.csv").write_text("id,qty,price,x,y\nnew,3,300,,\nold,1,,9,9\n")
    (tmp_path / "radio.json").write_text('{"radio": {"frequency": 868, "linkBudget": 137, "hops": 4}}')
    lists = {"bases": tmp_path / "bases.csv", "relays": tmp_path / "relays.csv"}
    scenario = read_scenario(
        tmp_path / "radio.json", example="base", hops="2", margin=10, repeats=True, **lists
    )
    assert scenario.radio == Radio(frequency=868, link_budget=137, margin=10, hops=2)
    assert list(scenario.bases) == [Base(id="hut", x=5, y=6, height=12)]
    assert [(relay.count, relay.cost, relay.x) for relay in scenario.relays] == [(3, 300, None), (1, 1, 9)]
    assert all(sensor.repeats for sensor in scenario.sensors)
