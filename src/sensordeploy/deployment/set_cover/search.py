"""The search from end to end: bounds, greedy choice, local search, and a proof where one can be had."""

import math
from collections.abc import Callable

import numpy as np

from sensordeploy.deployment.set_cover.annealing import widened
from sensordeploy.deployment.set_cover.bounds import bounds_of
from sensordeploy.deployment.set_cover.dedication import Allotment, allot, dedicate
from sensordeploy.deployment.set_cover.local_search import LocalSearch, SearchSettings
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_groups import point_groups
from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.proof import Proof
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.shortfall import held_back_by
from sensordeploy.deployment.set_cover.starts import filled, first_plan, pruned
from sensordeploy.deployment.set_cover.strategies import CheapestStrategy, Strategy, strategy_for
from sensordeploy.deployment.set_cover.tables import tables_of
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_NOTHING = np.zeros(0, np.int64)


def search(
    problem: SetCoverProblem,
    deadline: Deadline,
    *,
    seed: int = 0,
    start: Ints | None = None,
    effort: float = 1.0,
    most_work: float = math.inf,
    on_plan: Callable[[Ints, Floats], None] | None = None,
) -> Choice:
    """Return the best choice that is found by the deadline.

    It is at least as good as `start`, as far as the budget allows. The start must keep stock and spacing.
    `effort` scales the work after which a search that finds nothing better has converged. `most_work` limits
    the counted steps of the local search on each core; a search that ends by it repeats exactly, and so has
    converged too. `on_plan` is given the best candidates so far and what they cover of each zone, after
    greedy choice and after each round.
    """
    tables, allotment, strategy = _prepared(problem)
    kept = _NOTHING if start is None else np.array(start, np.int64)
    best = first_plan(strategy, tables, kept, allotment, deadline)
    settings = SearchSettings(seed, effort, most_work, on_plan or (lambda *_: None))
    settings.on_plan(best.chosen, best.covered)
    stopped_by = StoppedBy.PROOF
    if not _is_settled(strategy, best):
        best, stopped_by = _improved(strategy, tables, best, deadline, settings)
    if isinstance(strategy, CheapestStrategy) and strategy.meets_targets(best):
        best = widened(strategy, tables, best)
    return _choice(strategy, tables, best, stopped_by)


def greedy(problem: SetCoverProblem, *, start: Ints | None = None) -> Choice:
    """Choose by greedy choice alone. Given a start, only add to that."""
    endless = Deadline(math.inf)
    tables, allotment, strategy = _prepared(problem)
    if start is None:
        plan = first_plan(strategy, tables, _NOTHING, allotment, endless)
    else:
        plan = filled(strategy, tables, np.array(start, np.int64), endless, by_cost=True)
    return _choice(strategy, tables, plan, StoppedBy.CONVERGENCE)


def _prepared(problem: SetCoverProblem) -> tuple[Tables, Allotment, Strategy]:

    allotment = allot(problem)
    return tables_of(problem), allotment, strategy_for(problem, bounds_of(problem, allotment))


def _improved(
    strategy: Strategy, tables: Tables, best: ScoredSelection, deadline: Deadline, settings: SearchSettings
) -> tuple[ScoredSelection, StoppedBy]:
    """Search locally. Where a proof may be had, search briefly first, and then beside the proof."""
    problem = strategy.problem
    local_search = LocalSearch(strategy, tables, settings)
    groups = point_groups(problem) if problem.complete and not deadline.passed else None
    before_proof = Deadline(deadline.remaining * (1 - PARAMETERS.proof_share)) if groups else deadline
    best, stopped_by = local_search.improve(best, before_proof, thoroughly=groups is None)
    best = pruned(strategy, tables, best)
    if groups is None or _is_settled(strategy, best):
        return best, stopped_by

    proof = Proof(strategy, tables, groups, best, deadline)
    proof_stopped_by, found_meanwhile = local_search.beside(proof.run, best, deadline)
    if proof_stopped_by is StoppedBy.TIME_LIMIT:
        return strategy.best_of([proof.best, found_meanwhile]), StoppedBy.TIME_LIMIT
    # What was found meanwhile depends on the machine's speed, so an answer that can repeat ignores it.
    return proof.best, StoppedBy.PROOF if proof_stopped_by is StoppedBy.PROOF else stopped_by


def _is_infeasible(strategy: Strategy) -> bool:
    return strategy.bounds.unserved > 0 and not strategy.problem.partial


def _is_settled(strategy: Strategy, plan: ScoredSelection) -> bool:
    return _is_infeasible(strategy) or strategy.is_best(plan)


def _choice(strategy: Strategy, tables: Tables, plan: ScoredSelection, stopped_by: StoppedBy) -> Choice:
    problem = strategy.problem
    bounds = strategy.bounds
    chosen = np.sort(plan.chosen)
    dedicated_zone = dedicate(problem, chosen)
    to_serve = np.arange(len(problem.priority) if problem.goal.every_zone else 0)
    has_cost_bound = isinstance(strategy, CheapestStrategy) and bounds.cost < math.inf
    return Choice(
        chosen=chosen,
        dedicated_zone=dedicated_zone,
        covered=plan.covered,
        stopped_by=StoppedBy.PROOF if _is_settled(strategy, plan) else stopped_by,
        bound=max(bounds.objective, float(plan.covered @ problem.priority)),
        cost_bound=bounds.cost if has_cost_bound else None,
        held_back_by=None if strategy.meets_targets(plan) else held_back_by(strategy, tables, plan),
        unserved=tuple(np.setdiff1d(to_serve, dedicated_zone).tolist()),
        infeasible=_is_infeasible(strategy),
    )
