"""Annealing and enumeration, against HiGHS."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy.missions.best import annealing, enumeration
from sensordeploy.missions.best.capacity_prices import capacity_prices
from sensordeploy.missions.best.search import best
from sensordeploy.missions.ilp import ilp, lp_bound
from sensordeploy.missions.offers import problem_of
from sensordeploy.numerics import compiled
from sensordeploy.numerics.deadline import Deadline
from tests.missions.oracle import Glances


def costly(missions, sensors, seed=0, constant=1200.0, tightness=0.8):
    """Chu and Beasley's type D, where lighter offers cost more. A profit is the constant less the cost."""
    random = np.random.default_rng(seed)
    weight = random.integers(1, 101, (missions, sensors)).astype(float)
    cost = 111 - weight + random.integers(-10, 11, weight.shape)
    demand = np.maximum(np.floor(tightness * weight.sum(axis=1) / missions), 100)
    mission, sensor = np.divmod(np.arange(weight.size), sensors)
    profit = constant - cost.ravel()
    return problem_of(
        sensor, mission, weight.ravel(), demand=demand, priority=demand, sensor_count=sensors, profit=profit
    )


def annealed(problem):
    prices = capacity_prices(problem, Deadline(600))
    return annealing.Annealing(prices, np.random.default_rng(0), lambda: False).allocations()


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(annealing, "ANNEALING", replace(annealing.ANNEALING, moves=(2_000_000, 2_000_000)))


@pytest.mark.parametrize("tightness", [0.8, 0.1])
def test_capacity_prices_come_near_the_linear_relaxation(tightness):
    problem = costly(8, 120, tightness=tightness)
    assert 1 - 1e-9 <= capacity_prices(problem, Deadline(600)).bound / lp_bound(problem) < 1.001


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize("constant", [1200.0, 1e10])
def test_annealing_assigns_every_sensor_at_near_the_least_cost_whatever_the_constant(constant):
    problem = costly(8, 120, constant=constant)
    chosen = max(annealed(problem), key=problem.earned)
    assert (problem.takers(chosen) == 1).all()
    assert (problem.per_mission(problem.utility, chosen) <= problem.demand).all()
    least_cost = 120 * 1200 - lp_bound(costly(8, 120))
    assert 120 * constant - problem.earned(chosen) <= 1.01 * least_cost


@pytest.mark.usefixtures("short_runs")
def test_annealing_leaves_sensors_idle_where_not_all_fit():
    problem = costly(8, 120, tightness=0.1)
    chosen = max(annealed(problem), key=problem.earned)
    assert chosen.sum() < 120
    assert problem.earned(chosen) >= 0.95 * lp_bound(problem)


@pytest.mark.usefixtures("short_runs")
def test_the_runs_are_the_same_on_any_number_of_cores(monkeypatch):
    found = []
    for count in 1, 3:
        monkeypatch.setattr(compiled, "cores", lambda count=count: count)
        found.append(np.array(annealed(costly(8, 120))))
    assert np.array_equal(*found)
    assert len(np.unique(found[0], axis=0)) > 1


@pytest.mark.usefixtures("short_runs")
def test_best_anneals_a_dense_problem():
    problem = costly(8, 210)
    found, relaxed = best(problem, 1, 0, Glances(1500)), lp_bound(problem)
    assert relaxed - 0.01 * (210 * 1200 - relaxed) <= problem.earned(found.chosen) <= found.bound


@pytest.mark.parametrize("seed", range(6))
def test_enumeration_finds_the_optimum_and_given_up_keeps_a_bound(seed, monkeypatch):
    problem = costly(3, 14, seed, constant=125.0, tightness=0.7)
    most, prices = problem.earned(ilp(problem, Deadline(600)).chosen), capacity_prices(problem, Deadline(600))
    arguments = problem, prices.sensor_price, prices.typical_regret, Deadline(600)
    found = enumeration.enumerate_optimum(*arguments)
    assert (found.proved, problem.earned(found.chosen), found.bound) == (True, most, most)
    monkeypatch.setattr(enumeration, "ENUMERATION", replace(enumeration.ENUMERATION, work=0))
    given_up = enumeration.enumerate_optimum(*arguments)
    assert (given_up.proved, given_up.bound >= most) == (False, True)


def test_small_problems_and_the_thesis_algorithms_compile_nothing():
    program = """
import sys
from sensordeploy import assign
from tests.missions.oracle import FAMILIES, capped_tasking, offering, small_tasking
for family in FAMILIES:
    for seed in range(4):
        assign(small_tasking(family, seed, time_limit=600))
        assign(capped_tasking(family, seed, time_limit=600))
ranks = [[1 + (7 * i + 3 * j) % 11 for j in range(9)] for i in range(200)]
for name in "gap-fptas", "ratio-greedy":
    assign(offering([50] * 9, ranks, profits=ranks[::-1], algorithm=name))
sys.exit("numba" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
