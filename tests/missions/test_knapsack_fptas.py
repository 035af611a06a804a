import csv
import itertools

import numpy as np
import pytest

from sensordeploy.missions.knapsack_fptas import knapsack
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.errors import InputError


@pytest.mark.parametrize("epsilon", [1, 0.3, 0.01])
def test_it_is_within_epsilon_of_brute_force(epsilon):
    subsets = np.array(list(itertools.product((0, 1), repeat=12)))
    for seed in range(100):
        random = np.random.default_rng(seed)
        weight = random.exponential(1, 12)
        profit = weight + random.normal(0, 0.3, 12)
        capacity = random.uniform(0.5, 6)
        taken = knapsack(profit, weight, capacity, epsilon, Deadline(60))
        assert len(set(taken)) == len(taken)
        assert weight[taken].sum() <= capacity
        assert profit[taken].sum() * (1 + epsilon) >= (subsets @ profit)[subsets @ weight <= capacity].max()


@pytest.mark.parametrize("epsilon", [0.5, 0.05, 0.001])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_it_is_within_epsilon_of_published_optima(outside_data, epsilon, unit):
    rows = list(csv.DictReader((outside_data / "knapsack" / "optima.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        count, capacity, *numbers = map(int, (outside_data / "knapsack" / row["file"]).read_text().split())
        profit, weight = np.reshape(numbers[: 2 * count], (-1, 2)).T.astype(float)
        taken = knapsack(profit * unit, weight, capacity, epsilon, Deadline(60))
        assert weight[taken].sum() <= capacity
        assert int(row["optimum"]) / (1 + epsilon) <= profit[taken].sum() <= int(row["optimum"])


def test_an_epsilon_whose_table_would_fill_the_memory_is_refused():
    weight = np.random.default_rng(0).uniform(1, 2, 200)
    with pytest.raises(InputError, match="choose a larger epsilon"):
        knapsack(weight + 0.5, weight, 100, 1e-6, Deadline(60))
