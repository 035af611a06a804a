"""Every algorithm against brute force."""

from dataclasses import replace

import pytest

from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.ilp import lp_bound
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import ALGORITHMS, GREEDY_ALGORITHMS
from sensordeploy.schema.status import Status
from tests.missions.oracle import FAMILIES, offering, optimum, served, small_tasking, worth


@pytest.mark.parametrize("family", FAMILIES)
def test_answers_are_feasible_and_keep_their_promises(family):
    for seed in range(30):
        tasking = small_tasking(family, seed, epsilon=0.5)
        most = optimum(tasking)
        found = {name: assign(replace(tasking, algorithm=name)) for name in ALGORITHMS}
        for allocation in found.values():
            assert worth(tasking, allocation.assignments) == pytest.approx(allocation.profit), seed
        for exact in found["best"], found["ilp"]:
            assert (exact.status, exact.profit, exact.bound) == (
                Status.OPTIMAL,
                *[pytest.approx(most)] * 2,
            ), seed
        for name in ("gap-fptas", *GREEDY_ALGORITHMS):
            assert (found[name].status, found[name].bound) == (Status.FEASIBLE, None)
        assert found["gap-fptas"].profit >= most / 2.5, seed
        assert lp_bound(formulate(tasking)) >= most - 1e-9, seed


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_decimals_that_add_up_to_the_demand_fit(algorithm):
    allocation = assign(offering([0.3], [[0.1], [0.2]], algorithm=algorithm))
    assert allocation.missions[0].utility == 0.3


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("second", [0.5000000000000001, 0.5000000001, 0.5000001])
def test_no_rounding_lets_a_demand_be_exceeded(algorithm, second):
    assert len(assign(offering([1], [[0.5], [second]], algorithm=algorithm)).assignments) == 1


@pytest.mark.parametrize("algorithm", ["best", "ilp"])
def test_a_bundle_a_hair_too_large_does_not_hide_the_optimum(algorithm):
    tasking = offering(
        [1], [[0.5], [0.5000000000000001], [0.4]], profits=[[10], [9], [3]], algorithm=algorithm
    )
    allocation = assign(tasking)
    assert (allocation.status, served(allocation)) == (Status.OPTIMAL, {0: 0, 2: 0})


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("utility", "priority"), [(1e-12, 1e-12), (1e12, 1e-12), (1e-12, 1e12), (1e12, 1e12)]
)
def test_the_units_do_not_change_the_answer(algorithm, utility, priority):
    def solved(utility, priority):
        utilities = [[each * utility for each in row] for row in ([6.1, 3], [5, 4.2], [4.4, 2.1], [1, 1.3])]
        demands, priorities = [10 * utility, 6 * utility], [3 * priority, 2 * priority]
        return served(assign(offering(demands, utilities, priorities, algorithm=algorithm)))

    assert solved(utility, priority) == solved(1, 1)


def test_the_lp_bound_counts_a_part_of_an_offer_above_the_demand():
    assert lp_bound(formulate(offering([1], [[4]], priorities=[3]))) == pytest.approx(3)


def test_ilp_out_of_time_says_so_and_keeps_a_valid_bound():
    allocation = assign(offering([1], [[0.6], [0.7]], algorithm="ilp", time_limit=1e-9))
    assert (allocation.status, allocation.profit) == (Status.FEASIBLE, 0)
    assert allocation.bound >= 0.7
    assert "time limit" in allocation.notes[0]
