"""The weighting search: its scores against a recount, its plans against brute force, and when it is used."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from scripts.benchmarks.set_cover_cases import CoveringCase, as_problem
from sensordeploy.deployment.set_cover.bounds import bounds_of
from sensordeploy.deployment.set_cover.dedication import allot
from sensordeploy.deployment.set_cover.point_index import point_index
from sensordeploy.deployment.set_cover.search import greedy, search
from sensordeploy.deployment.set_cover.starts import first_plan
from sensordeploy.deployment.set_cover.strategies import strategy_for
from sensordeploy.deployment.set_cover.tables import tables_of
from sensordeploy.deployment.set_cover.weighting import WeightingRun
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy
from tests.deployment.set_cover import small_problems as judge
from tests.deployment.set_cover.test_search import ENDLESS, long_road


def weighting_run(problem, *, by_point):
    """Return a run that starts from greedy choice, and the plan of that."""
    allotment = allot(problem)
    strategy = strategy_for(problem, bounds_of(problem, allotment))
    tables = tables_of(problem)
    first = first_plan(strategy, tables, np.zeros(0, np.int64), allotment, ENDLESS)
    return WeightingRun(strategy, tables, point_index(problem, by_point=by_point), first, seed=1), first


def any_problem(seed):
    problem = judge.random_problem(seed, complete=False)
    return judge.with_mounts(problem, seed) if seed % 3 == 0 else problem


def lines_of_set():
    """Return the problem of meeting all 1,080 lines of the card game Set with the fewest of its 81 cards.

    The most cards that hold no line are 20 (Pellegrino, 1970), so the answer is 61.
    """
    cards = np.array(list(itertools.product(range(3), repeat=4)))
    first, second = np.triu_indices(len(cards), 1)
    third = -(cards[first] + cards[second]) % 3 @ [27, 9, 3, 1]
    lines = np.column_stack([first, second, third])[third > second]
    covers = np.zeros((len(lines), len(cards)))
    np.put_along_axis(covers, lines, 1, axis=1)
    case = CoveringCase("Set", csr_array(covers), np.ones(len(cards), int), 61)
    return case, replace(as_problem(case), complete=False)


@pytest.mark.parametrize("by_point", [True, False])
def test_every_score_equals_a_recount(by_point):
    for seed in range(40):
        problem = any_problem(seed)
        run, _ = weighting_run(problem, by_point=by_point)
        run.run(300_000, ENDLESS)
        weights, candidates = run.weights, problem.candidates
        rows = csr_array(
            (candidates.masks, candidates.words, candidates.starts), (9, len(problem.samples.zone))
        )
        senses = (rows.toarray()[:, weights.layer["word"], None] >> np.arange(64, dtype=np.uint64)) & 1
        senses = senses * (problem.enabled[:, None, None] & weights.layer["need"][:, None] != 0)
        may_change = weights.option["enabled"] != 0
        for scores, field in ((weights.gain, "short"), (weights.loss, "tight")):
            counts = (
                (weights.layer[field] & weights.layer["weighted"])[:, None] >> np.arange(64, dtype=np.uint64)
            ) & 1
            recount = (senses * counts * weights.weight).sum(axis=(1, 2))
            assert scores[may_change].tolist() == recount[may_change].tolist(), seed


@pytest.mark.parametrize("by_point", [True, False])
def test_weighting_alone_keeps_every_rule_and_mends_most_of_what_greedy_choice_misses(by_point):
    missed_by_greedy = missed = 0
    for seed in range(300, 350):
        problem = any_problem(seed)
        run, first = weighting_run(problem, by_point=by_point)
        plan = run.run(2_000_000, ENDLESS)
        assert judge.keeps_rules(problem, plan.chosen), seed
        assert plan.covered == pytest.approx(judge.covered(problem, plan.chosen)), seed
        assert plan.cost == judge.cost(problem, plan.chosen), seed
        if by_point:
            best = max(judge.score(problem, other) for other in judge.all_plans(problem))
            missed_by_greedy += judge.score(problem, first.chosen) < best
            missed += judge.score(problem, plan.chosen) < best
    assert missed <= missed_by_greedy / 2


@pytest.mark.parametrize("seed", range(2))
def test_the_known_optimum_of_a_hard_problem_is_found(seed):
    case, problem = lines_of_set()
    assert len(greedy(problem).chosen) > case.record
    choice = search(problem, ENDLESS, seed=seed, most_work=2e7)
    assert case.cost_of(choice.chosen) == case.record


def test_a_limited_stock_that_can_cover_everything_does():
    case, problem = lines_of_set()
    problem = replace(
        problem,
        kinds=replace(problem.kinds, count=np.array([case.record])),
        goal=replace(problem.goal, kind="area", target=0.0),
    )
    assert search(problem, ENDLESS, most_work=2e7).covered.tolist() == problem.areas.tolist()


def test_a_search_that_ends_by_its_work_has_converged_and_reports_its_plans():
    plans = []
    choice = search(
        long_road(count=15),
        Deadline(math.inf),
        effort=1e9,
        most_work=5e6,
        on_plan=lambda chosen, _: plans.append(chosen),
    )
    assert choice.stopped_by is StoppedBy.CONVERGENCE
    assert len(plans) == 3
    assert sorted(plans[-1].tolist()) == choice.chosen.tolist()
