import itertools
import math

import numpy as np
import pytest

from sensordeploy.missions.best.bundles import KnapsackLimits, best_bundles
from sensordeploy.missions.best.forcing import most_gain_with
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.greedy import sensor_greedy
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.numerics.deadline import Deadline
from tests.missions.oracle import FAMILIES, offering, small_tasking

EXACT, NEVER = KnapsackLimits(tolerance=0, states=10**6), Deadline(math.inf)


def priced_problems(family):
    """Each with prices, and its offers' gains at those."""
    for seed in range(40):
        problem = formulate(small_tasking(family, seed))
        problem = problem.only(np.flatnonzero(problem.worthwhile()))
        price = problem.most_per_sensor(problem.profit) * np.random.default_rng(seed).random()
        if problem.offer_count:
            yield problem, price, problem.profit - price[problem.sensor]


def allocations(problem):
    choices = [[None, *np.flatnonzero(problem.sensor == each)] for each in range(problem.sensor_count)]
    for choice in itertools.product(*choices):
        chosen = problem.taking([offer for offer in choice if offer is not None])
        if np.all(problem.per_mission(problem.utility, chosen) <= problem.room):
            yield chosen


@pytest.mark.parametrize("family", FAMILIES)
def test_it_is_the_gain_of_the_best_bundle_that_holds_the_offer(family):
    for problem, _, gain in priced_problems(family):
        most = np.full(problem.offer_count, -np.inf)
        for chosen in allocations(problem):
            np.maximum(most, problem.per_mission(gain, chosen)[problem.mission], out=most, where=chosen)
        assert most_gain_with(problem, gain, EXACT, NEVER) == pytest.approx(most)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_better_allocation_holds_an_offer_that_is_ruled_out(family):
    ruled_out = better = 0
    for problem, price, gain in priced_problems(family):
        incumbent = Incumbent(problem)
        incumbent.merge(sensor_greedy(problem))
        free = best_bundles(problem, gain, EXACT, NEVER).bound
        hopeful = incumbent.could_improve(price, free, most_gain_with(problem, gain, EXACT, NEVER))
        ruled_out += np.count_nonzero(~hopeful)
        for chosen in allocations(problem):
            if problem.earned(chosen) > problem.earned(incumbent.chosen):
                better += 1
                assert hopeful[chosen].all()
    assert min(ruled_out, better) > 0


def test_too_many_knapsacks_are_not_tried():
    problem = formulate(offering([5], [[1]] * 20))
    assert np.isinf(most_gain_with(problem, problem.profit, KnapsackLimits(0, states=100), NEVER)).all()
