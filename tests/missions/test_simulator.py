import math

import pytest

from sensordeploy.missions.simulator import RandomField


def test_a_field_has_the_thesis_distributions():
    problem = RandomField().problem(200, 20_000, seed=0)
    assert problem.demand.max() == 6
    assert problem.demand.mean() == pytest.approx(2 * (1 - math.exp(-3)), rel=0.03)
    assert problem.priority.mean() == pytest.approx(1, rel=0.03)
    assert problem.utility.min() == pytest.approx(1 / 16, rel=0.01)
    # The chance that two points of a unit square are within r is πr² − 8r³/3 + r⁴/2.
    assert problem.offer_count / (200 * 20_000) == pytest.approx(0.01656, rel=0.05)


def test_the_seed_and_the_run_decide_the_draw():
    draws = [RandomField().problem(50, 5, *key).demand.tolist() for key in ((0, 0), (0, 0), (0, 1), (1, 0))]
    assert draws[0] == draws[1]
    assert len(set(map(tuple, draws))) == 3
