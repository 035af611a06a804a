"""Discs that overlap in too many pairs to list are measured as exactly as any others."""

import tracemalloc

import numpy as np
import pytest
import shapely

from sensordeploy import Scenario, Sensor, deploy
from sensordeploy.geometry.discs import neighbours
from sensordeploy.geometry.discs.covered import covered_areas
from sensordeploy.geometry.discs.requirements import Requirements
from sensordeploy.ground import plan_map
from sensordeploy.ground.curve import curve
from tests.scenarios import box

SHAPES = np.array([shapely.box(-600, 0, 1000, 1000), shapely.box(500, 500, 1600, 1600)])


@pytest.mark.parametrize(("redundancy", "combine"), [(2, False), (1, True), (4, True)])
def test_a_crowd_covers_what_its_listed_pairs_do(monkeypatch, redundancy, combine):
    random = np.random.default_rng(redundancy)
    discs = random.uniform(0, 1000, (400, 2)), random.uniform(20, 400, 400), random.integers(1, 4, 400)
    requirements = Requirements(np.array([3, 1]), redundancy, combine=combine)
    listed = covered_areas(SHAPES, requirements, *discs)
    monkeypatch.setattr(neighbours, "_TOO_MANY_PAIRS", 0)
    monkeypatch.setattr(neighbours, "_PAIRS_AT_ONCE", 5000)
    assert covered_areas(SHAPES, requirements, *discs) == pytest.approx(listed, rel=1e-10)
    assert (listed < shapely.area(SHAPES)).all()


def test_thousands_of_overlapping_discs_take_little_memory():
    centres = np.random.default_rng(0).uniform(0, 1000, (3000, 2))
    requirements = Requirements(np.array([1, 1]), 2)
    tracemalloc.start()
    covered_areas(SHAPES, requirements, centres, np.full(3000, 400.0), np.ones(3000, np.int64))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 300e6


def test_the_curve_is_the_same_with_standing_sensors_taken_in_batches(monkeypatch):
    standing = [Sensor("A", 15, x=x, y=y) for x, y in np.random.default_rng(0).uniform(0, 50, (30, 2))]
    sensors = [*standing, Sensor("A", 20, count=4)]
    plan = deploy(Scenario([box("A", width=100)], sensors, redundancy=2, time_limit=0.1))
    at_once = [step.covered_area for step in curve(plan)]
    monkeypatch.setattr(plan_map, "_PAIRS_AT_ONCE", 50_000)
    assert [step.covered_area for step in curve(plan)] == pytest.approx(at_once)
