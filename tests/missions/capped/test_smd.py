import pytest

from sensordeploy.missions.solve import assign
from sensordeploy.schema.status import Status
from tests.missions.oracle import FAMILIES, offering, optimum, served, small_tasking, worth


def test_two_sensors_separate_the_models():
    shared, pooled = (assign(offering([1, 1], [[0.9, 0.9]] * 2, model=model)) for model in ("sum", "smd"))
    assert (sorted(each.utility for each in shared.missions), shared.profit) == ([0.9, 0.9], 1.8)
    assert (sorted(each.utility for each in pooled.missions), pooled.profit) == ([0, 1.8], 1)


@pytest.mark.parametrize("family", FAMILIES)
def test_it_matches_brute_force_and_holds_no_sensor_that_it_can_spare(family):
    for seed in range(30):
        tasking = small_tasking(family, seed, model="smd")
        allocation = assign(tasking)
        assert allocation.status is Status.OPTIMAL
        assert allocation.profit == pytest.approx(worth(tasking, allocation.assignments))
        assert allocation.profit == pytest.approx(optimum(tasking)), seed
        for spared in allocation.assignments:
            assert (
                worth(tasking, [each for each in allocation.assignments if each != spared])
                < allocation.profit
            )


def test_a_demand_missed_by_a_hair_is_not_met():
    utilities = [[0.5, None], [0.4999999999999999, None], [0.6, 1]]
    allocation = assign(offering([1, 1], utilities, priorities=[2, 3], model="smd"))
    assert (allocation.status, allocation.profit, served(allocation)) == (Status.OPTIMAL, 3, {2: 1})


def test_decimals_that_add_up_to_the_demand_meet_it():
    assert assign(offering([0.8], [[0.1], [0.7]], model="smd")).profit == 1


def test_out_of_time_it_gives_the_greedy_answer_and_a_valid_bound():
    tasking = offering([1, 2], [[1, 1], [None, 1]], priorities=[2, 3], model="smd", time_limit=1e-9)
    allocation = assign(tasking)
    assert (allocation.status, allocation.profit, allocation.bound) == (Status.FEASIBLE, 2, 5)


def test_offers_within_a_billionth_of_the_demand_do_not_hide_the_optimum():
    utilities = [[1e12 + 3, 1e12 + 1], [0, 1e9], [1e9, 1e9 + 1], [1e6 + 1, 1e9 + 2], [1e6, 1e12 + 1]]
    tasking = offering([2e9 + 2, 1e9 + 3], utilities, priorities=[1e9 + 2, 1e9 + 1], model="smd")
    assert assign(tasking).profit == 2e9 + 3
