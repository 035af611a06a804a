"""The bounds by counting hold against every purchase that can be made."""

import math
from itertools import product

import numpy as np
import pytest

from sensordeploy.deployment.bounds import Knapsack, rounded_up_cost


@pytest.mark.parametrize("seed", range(40))
def test_no_purchase_beats_the_bounds(seed):
    random = np.random.default_rng(seed)
    supply = random.choice([0.0, 1, 2.5, 7], 3)
    cost = random.choice([0.0, 0.1, 0.3, 1, 2.5], 3)
    stock = random.integers(1, 4, 3)
    knapsack = Knapsack(supply, cost, stock.astype(float))
    for counts in product(*(range(most + 1) for most in stock)):
        bought = np.array(counts)
        assert knapsack.most_supply(bought @ cost) >= bought @ supply - 1e-9
        least = knapsack.least_cost(bought @ supply, bought @ (supply > 0))
        assert rounded_up_cost(least, cost) <= bought @ cost + 1e-9


def test_the_bounds_are_exact_for_one_kind():
    knapsack = Knapsack(np.array([10.0]), np.array([3.0]), np.array([5.0]))
    assert knapsack.most_supply(8) == 20
    assert knapsack.most_supply(math.inf) == 50
    assert knapsack.least_cost(21, 1) == 9
    assert knapsack.least_cost(51, 1) == math.inf


@pytest.mark.parametrize(
    ("costs", "expected"), [([4, 6], 8), ([0, 2.5], 7.5), ([math.pi], 2 * math.pi), ([1, math.pi], 6.1)]
)
def test_a_bound_rises_to_a_cost_that_a_plan_can_have(costs, expected):
    assert rounded_up_cost(6.1, np.array(costs, dtype=float)) == pytest.approx(expected)
