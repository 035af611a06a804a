"""The covering search against brute force, and its promises on problems too large for that."""

import math
import os
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.problem import Candidates, Kinds, SampleWords, SetCoverProblem
from sensordeploy.deployment.set_cover.search import greedy, search
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy
from tests.deployment.set_cover import small_problems as judge

ENDLESS = Deadline(math.inf)


def road(spans, *, count=9, cost=(1.0,), kind=None, lengths=(64,), **options):
    """Zones of up to 64 points along a line. A candidate senses the points from the first of its span up to
    the second, counted through all zones, and stands at the middle."""
    ends = np.cumsum([0, *lengths]).tolist()
    zones = len(lengths)

    def masks(low, high):
        return [
            sum(1 << p - ends[z] for p in range(max(low, ends[z]), min(high, ends[z + 1])))
            for z in range(zones)
        ]

    rows = csr_array(np.array([masks(*span) for span in spans], np.uint64).reshape(-1, zones))
    goal = Goal("area", 0.0, (0.0,) * zones, math.inf, (1,) * zones, combine=False, every_zone=False)
    asked = {name: options.pop(name) for name in list(options) if hasattr(goal, name) or name == "goal_kind"}
    asked["kind"] = asked.pop("goal_kind", "cheapest" if "target" in asked else "area")
    kinds = len(cost)
    return SetCoverProblem(
        SampleWords(np.arange(zones), np.ones(zones), np.array(masks(0, ends[-1]), np.uint64)),
        Kinds(
            np.full(kinds, count),
            np.array(cost),
            np.ones(kinds, int),
            np.full(kinds, 64.0),
            np.zeros(kinds, bool),
        ),
        Candidates(
            rows.indptr.astype(np.int64),
            rows.indices.astype(np.uint32),
            rows.data,
            np.array(kind or [0] * len(spans), int),
            np.array([(sum(span) / 2, 0) for span in spans], float).reshape(-1, 2),
        ),
        replace(goal, **asked),
        **{"priority": np.ones(zones), "needs": np.ones(zones, int), **options},
    )


def long_road(**options):
    starts = np.random.default_rng(0).integers(0, 600, 150).tolist()
    return road([(low, low + 20 + low % 23) for low in starts], lengths=(64,) * 10, **options)


def check_bounds(problem, choice, plans, best):
    rivals = [plan for plan in plans if judge.unserved(problem, plan) == -best[0]]
    if problem.goal.kind == "area":
        rivals = [plan for plan in rivals if judge.score(problem, plan)[1] == best[1]]
    assert choice.bound >= max(judge.covered(problem, plan) @ problem.priority for plan in rivals) - 1e-7
    if problem.goal.kind == "cheapest" and best[1] == 0 and (problem.partial or best[0] == 0):
        assert choice.cost_bound <= -best[2] + 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_a_proved_choice_equals_brute_force(seed):
    problem = judge.random_problem(seed)
    choice, plans = search(problem, ENDLESS, effort=0), list(judge.all_plans(problem))
    best = max(judge.score(problem, plan) for plan in plans)
    assert choice.infeasible == (best[0] < 0 and not problem.partial)
    assert choice.stopped_by is StoppedBy.PROOF
    if not choice.infeasible:
        assert judge.keeps_rules(problem, choice.chosen)
        assert judge.score(problem, choice.chosen) == best
        assert len(choice.unserved) == -best[0]
        check_bounds(problem, choice, plans, best)


def test_annealing_alone_nearly_always_equals_brute_force_and_its_bounds_hold():
    misses = []
    for seed in range(100, 160):
        problem = judge.random_problem(seed, complete=False)
        choice, plans = search(problem, ENDLESS), list(judge.all_plans(problem))
        best = max(judge.score(problem, plan) for plan in plans)
        assert judge.keeps_rules(problem, choice.chosen), seed
        assert choice.covered == pytest.approx(judge.covered(problem, choice.chosen)), seed
        if not choice.infeasible:
            check_bounds(problem, choice, plans, best)
            misses += [seed] * (judge.score(problem, choice.chosen) != best)
    assert len(misses) <= 2


@pytest.mark.parametrize("seed", range(200, 230))
def test_every_new_sensor_adds_something(seed):
    problem = judge.random_problem(seed, complete=False)
    chosen = search(problem, ENDLESS, effort=0).chosen.tolist()
    figures = 2 if problem.goal.kind == "cheapest" else None
    for index, c in enumerate(chosen):
        if not problem.kinds.standing[problem.candidates.kind[c]]:
            without = chosen[:index] + chosen[index + 1 :]
            assert judge.score(problem, without)[:figures] < judge.score(problem, chosen)[:figures]


def test_search_escapes_the_trap_that_greedy_choice_falls_into():
    problem = road([(0, 32), (32, 64), (12, 52)], count=2)
    assert (greedy(problem).covered.sum(), search(problem, ENDLESS).covered.sum()) == (52, 64)


def test_many_cheap_sensors_replace_a_dear_one_only_where_they_cost_less():
    spans, kind = [(0, 64), *((low, low + 16) for low in range(0, 64, 16))], [0, 1, 1, 1, 1]
    assert search(road(spans, kind=kind, cost=(5, 1), target=1), ENDLESS).chosen.tolist() == [1, 2, 3, 4]
    assert search(road(spans, kind=kind, cost=(3, 1), target=1), ENDLESS).chosen.tolist() == [0]


def test_of_the_cheapest_plans_one_with_more_ground_is_taken():
    problem = road([(0, 33), (2, 50)], target=0.5)
    assert search(problem, ENDLESS, start=np.array([0])).chosen.tolist() == [1]


@pytest.mark.parametrize(
    ("options", "limit", "used"),
    [
        ({"count": 2}, "stock", 2),
        ({"budget": 2.5}, "budget", 2),
        ({"count": 2, "budget": 2}, "stock", 2),
        ({"count": 7, "redundancy": (3,)}, "stock", 6),
        ({"spacing": 20}, "spacing", 2),
        ({"lengths": (64, 64)}, "ground", 4),
    ],
)
def test_a_missed_target_names_its_limit_and_wastes_no_sensor(options, limit, used):
    choice = search(road([(low, low + 16) for low in range(0, 64, 16)], target=0.9, **options), ENDLESS)
    assert (choice.held_back_by, len(choice.chosen)) == (limit, used)


def test_the_same_seed_gives_the_same_choice_on_any_number_of_cores(monkeypatch):
    def chosen(cores, seed):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
        choice = search(long_road(target=0.7, count=30, redundancy=(2,) * 10), ENDLESS, seed=seed, effort=0)
        assert choice.stopped_by is StoppedBy.CONVERGENCE
        return choice.chosen.tolist()

    assert chosen(1, 5) == chosen(4, 5)


def test_with_no_time_there_is_still_a_plan_and_none_worse_than_the_start():
    problem = long_road(count=15)
    start = search(problem, ENDLESS)
    assert start.covered.sum() > greedy(problem).covered.sum()
    hurried = search(problem, Deadline(0))
    assert (len(hurried.chosen), hurried.stopped_by) == (15, StoppedBy.TIME_LIMIT)
    assert search(problem, Deadline(0), start=start.chosen).covered.sum() == start.covered.sum()


@pytest.mark.parametrize("count", [1, 5])
def test_ground_beyond_a_met_target_does_not_outweigh_a_small_zones_target(count):
    problem = road([(0, 96), (60, 128)], lengths=(64, 64), count=count, target=0.01, zone_targets=(0.0, 1.0))
    problem = replace(
        problem,
        samples=replace(problem.samples, area=np.array([100.0, 0.1])),
        kinds=replace(problem.kinds, footprint=np.array([7000.0])),
    )
    assert search(problem, ENDLESS).chosen.tolist() == [1]


def test_a_start_over_budget_is_cut_down():
    choice = search(long_road(budget=3), ENDLESS, start=np.arange(9), effort=0)
    assert len(choice.chosen) == 3


def test_greedy_choice_only_adds_to_a_start():
    problem = road([(0, 8), (0, 32), (32, 64)], target=1)
    assert greedy(problem, start=np.array([0])).chosen.tolist() == [0, 1, 2]


@pytest.mark.parametrize("goal_kind", ["area", "cheapest", "fairest"])
def test_no_candidates_give_an_empty_plan(goal_kind):
    choice = search(
        road([], goal_kind=goal_kind, target=1.0 * (goal_kind == "cheapest"), complete=True), ENDLESS
    )
    assert (len(choice.chosen), choice.covered.tolist()) == (0, [0])
