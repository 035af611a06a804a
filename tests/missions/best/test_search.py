import csv
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy.files.orlib import read_orlib
from sensordeploy.missions.algorithms import solve_sum
from sensordeploy.missions.best.search import best
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.ilp import ilp
from sensordeploy.missions.simulator import RandomField
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import GREEDY_ALGORITHMS
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status
from tests.missions.oracle import Glances, offering


def tight_problem(seed):
    random = np.random.default_rng(seed)
    weight, profit = random.integers(5, 26, (20, 4)), random.integers(15, 26, (20, 4))
    return formulate(offering((weight.sum(axis=0) // 5).tolist(), weight.tolist(), profits=profit.tolist()))


@pytest.mark.parametrize(
    "problem", [tight_problem(0), tight_problem(1), RandomField(side=120).problem(50, 12, 0)]
)
def test_wherever_it_is_cut_the_bound_holds_and_only_an_optimum_is_called_proved(problem):
    exact = ilp(problem, Deadline(60))
    assert exact.proved
    most = problem.earned(exact.chosen)
    found = [best(problem, 0.01, 0, Glances(count)) for count in (0, 5, 30, 100, 300, 1000, 10**9)]
    for each in found:
        assert problem.earned(each.chosen) - 1e-9 <= most <= each.bound + 1e-9
        assert not each.proved or problem.earned(each.chosen) == pytest.approx(most)
    assert (found[0].proved, found[-1].proved) == (False, True)


@pytest.mark.parametrize("seed", range(3))
def test_with_no_time_at_all_it_is_no_worse_than_the_thesis_algorithms(seed):
    problem = RandomField().problem(500, 50, seed)
    earned = problem.earned(best(problem, 0.01, 0, Glances(0)).chosen)
    for name in ("gap-fptas", *GREEDY_ALGORITHMS):
        assert earned >= problem.earned(solve_sum(problem, name, Deadline(60), epsilon=0.01, seed=0).chosen)


def test_a_short_search_of_a_large_field_comes_near_its_bound():
    problem = RandomField().problem(1000, 100, 7)
    found = best(problem, 0.01, 0, Glances(2000))
    assert problem.earned(found.chosen) >= 0.995 * found.bound


def test_the_seed_alone_decides_the_search():
    problem = RandomField().problem(1000, 100, 1)
    first, again, other = (best(problem, 0.01, seed, Glances(1200)).chosen.tolist() for seed in (5, 5, 6))
    assert first == again != other


def test_an_epsilon_that_gap_fptas_refuses_does_not_stop_it():
    utilities = np.random.default_rng(0).uniform(1, 2, (200, 1))
    tasking = offering(
        [100], utilities.tolist(), profits=(utilities + 0.5).tolist(), epsilon=1e-6, time_limit=0.01
    )
    assert assign(tasking).profit > 100


@pytest.mark.parametrize("name", ["gap1-0", "gap5-1", "gap9-2", "gap11-1"])
def test_it_proves_published_optima(outside_data, name):
    optima = dict(csv.reader((outside_data / "gap" / "optima.csv").read_text().splitlines()))
    [tasking] = read_orlib(outside_data / "gap" / name)
    allocation = assign(replace(tasking, time_limit=120))
    assert (allocation.status, allocation.profit) == (Status.OPTIMAL, int(optima[name]))
