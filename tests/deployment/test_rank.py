"""Which of two plans a goal prefers."""

import math

import pytest

from sensordeploy.model.goal import Goal

KINDS = ["area", "cheapest", "fairest"]


def ranker(kind, zone_targets, areas):
    goal = Goal(kind, 0.0, zone_targets, math.inf, (1,) * len(areas), combine=False, every_zone=False)
    return lambda *covered: goal.rank(covered, areas, [1.0] * len(areas), 1.0)


@pytest.mark.parametrize("kind", KINDS)
def test_noise_in_the_shortfall_does_not_outrank_ground(kind):
    rank = ranker(kind, (1.0, 0.0), [900.0, 600.0])
    for step in range(200):
        targeted = 850 + step * 0.003
        assert rank(targeted, 313) > rank(targeted + 0.008, 300)
        assert rank(targeted + 0.008, 300) < rank(targeted, 313)


@pytest.mark.parametrize("kind", KINDS)
def test_a_real_gain_towards_a_target_outranks_any_ground(kind):
    rank = ranker(kind, (1.0, 0.0), [900.0, 600.0])
    assert rank(851, 0) > rank(850, 600)
    assert rank(900, 0) > rank(899.999, 600)


@pytest.mark.parametrize("kind", KINDS)
def test_a_gate_is_not_lost_in_the_noise_of_a_field(kind):
    rank = ranker(kind, (1.0, 1.0, 0.0), [20.0, 1e7, 600.0])
    assert rank(15, 9e6, 0) > rank(10, 9e6, 600)
    assert rank(20, 9e6, 0) > rank(10, 9e6, 600)
