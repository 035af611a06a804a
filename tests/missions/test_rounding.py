"""Numbers of very different size, and numbers that are nearly equal, against brute force."""

import random
from dataclasses import replace

import pytest

from sensordeploy import Status, assign
from tests.missions.oracle import offering, optimum, served, small_tasking, worth

EXACT = [
    {"model": model, "algorithm": name} for model in ("sum", "smd", "capped") for name in ("best", "ilp")
]


@pytest.mark.parametrize("way", EXACT)
@pytest.mark.parametrize("heavy", [1e9, 1e12, 1e15])
def test_light_missions_are_served_beside_a_heavy_one(way, heavy):
    utilities = [[1, 1, 1, 1], [None, 1, 1, None], [None, 1, None, None], [None, None, None, 0.5]]
    allocation = assign(offering([1, 1, 1, 1], utilities, priorities=[heavy, 2, 1, 0.5], **way))
    assert served(allocation).items() >= {0: 0, 1: 2, 2: 1}.items()
    assert (allocation.status, allocation.stopped_by) == (Status.OPTIMAL, "proof")


@pytest.mark.parametrize("way", EXACT)
def test_at_any_spread_of_priorities_optimal_means_optimal(way):
    proved = 0
    for seed in range(25):
        tasking, draw = small_tasking("tenths", seed, **way), random.Random(seed)
        missions = [replace(each, priority=draw.choice((1e-6, 1, 3, 1e6, 1e14))) for each in tasking.missions]
        tasking = replace(tasking, missions=missions, time_limit=60)
        allocation, most = assign(tasking), optimum(tasking)
        assert allocation.bound >= most * (1 - 1e-15), seed
        assert allocation.stopped_by != "timeLimit", seed
        if allocation.status is Status.OPTIMAL:
            proved += 1
            # Profits in the sum model are floats, in which equal sums of tenths differ in the last digit.
            noise = 1e-15 * most if way["model"] == "sum" else 0
            assert worth(tasking, allocation.assignments) >= most - noise, seed
    assert proved >= 20


@pytest.mark.parametrize("algorithm", ["best", "ilp"])
def test_nearly_equal_utilities_do_not_hide_the_optimum(algorithm):
    for seed in range(40):
        draw = random.Random(seed)
        hair = draw.choice((1e-6, 1e-7, 1e-8))
        utilities = [[draw.choice((0.25, 0.5, 0.5, 1)) + hair * draw.randint(-3, 3)] for _ in range(6)]
        tasking = offering([1.5 + hair * draw.randint(-3, 3)], utilities, algorithm=algorithm)
        assert assign(tasking).bound == pytest.approx(optimum(tasking), rel=1e-9), seed


@pytest.mark.parametrize("algorithm", ["best", "ilp"])
@pytest.mark.parametrize("constant", [1e3, 1e9, 1e14])
def test_a_constant_in_the_profits_drowns_no_difference(algorithm, constant):
    for seed in range(8):
        tasking = small_tasking("whole", seed, algorithm=algorithm)
        offers = [replace(each, profit=constant + each.profit / 2) for each in tasking.offers]
        tasking = replace(tasking, offers=offers)
        allocation = assign(tasking)
        assert (allocation.status, allocation.profit) == (Status.OPTIMAL, optimum(tasking)), seed
