"""Mounts, which are paid for once however many sensors share them."""

from dataclasses import replace

import numpy as np
import pytest

from sensordeploy.deployment.set_cover.search import greedy, search
from sensordeploy.schema.status import StoppedBy
from tests.deployment.set_cover import small_problems as judge
from tests.deployment.set_cover.test_search import ENDLESS, check_bounds, road


def mounted(problem, mount, mount_cost):
    candidates = replace(problem.candidates, mount=np.array(mount))
    return replace(problem, candidates=candidates, mount_cost=np.array(mount_cost, float))


@pytest.mark.parametrize("seed", range(40))
def test_a_proved_choice_with_mounts_equals_brute_force(seed):
    problem = judge.with_mounts(judge.random_problem(seed), seed)
    choice = search(problem, ENDLESS, effort=0)
    plans = list(judge.all_plans(problem))
    best = max(judge.score(problem, plan) for plan in plans)
    assert choice.stopped_by is StoppedBy.PROOF
    assert choice.infeasible == (best[0] < 0 and not problem.partial)
    if not choice.infeasible:
        assert judge.keeps_rules(problem, choice.chosen)
        assert judge.score(problem, choice.chosen) == best
        assert problem.cost_of(choice.chosen) == judge.cost(problem, choice.chosen)
        check_bounds(problem, choice, plans, best)


def test_local_search_with_mounts_keeps_the_rules_and_nearly_always_equals_brute_force():
    misses = []
    for seed in range(100, 140):
        problem = judge.with_mounts(judge.random_problem(seed, complete=False), seed)
        choice = search(problem, ENDLESS)
        plans = list(judge.all_plans(problem))
        best = max(judge.score(problem, plan) for plan in plans)
        assert judge.keeps_rules(problem, choice.chosen), seed
        assert judge.keeps_rules(problem, greedy(problem).chosen), seed
        if not choice.infeasible:
            check_bounds(problem, choice, plans, best)
            if judge.score(problem, choice.chosen) != best:
                misses.append(seed)
    assert len(misses) <= 1, misses


@pytest.mark.parametrize(("mount_cost", "expected"), [(0.5, [0, 1]), (3, [2, 3, 4])])
def test_sensors_share_a_mount_only_where_that_is_cheaper(mount_cost, expected):
    problem = road([(0, 32), (32, 64), (0, 22), (22, 44), (44, 64)], target=1)
    problem = mounted(problem, [0, 1, 2, 2, 2], [mount_cost] * 3)
    assert search(problem, ENDLESS).chosen.tolist() == expected


def test_greedy_choice_fills_a_mount_that_is_paid_for():
    problem = mounted(road([(0, 30), (30, 48), (30, 64)], budget=12), [0, 0, 1], [10, 10])
    assert greedy(problem, start=np.array([0])).chosen.tolist() == [0, 1]


def test_a_budget_too_small_for_another_mount_is_named():
    problem = mounted(road([(0, 32), (32, 64)], target=1, budget=15), [0, 1], [10, 10])
    assert search(problem, ENDLESS).held_back_by == "budget"
