"""The covering search from end to end: bounds, greedy choice, annealing, and a proof where one can be had."""

import math

import numpy as np
from sensordeploy.deployment.set_cover.annealing import improve, widened
from sensordeploy.deployment.set_cover.bounds import bounds_of
from sensordeploy.deployment.set_cover.dedication import allot, match_homes
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_groups import point_groups
from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.proof import Proof
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.shortfall import held_back_by
from sensordeploy.deployment.set_cover.starts import filled, first_plan, pruned
from sensordeploy.deployment.set_cover.strategies import CheapestStrategy, Strategy, pursuit_of
from sensordeploy.deployment.set_cover.tables import tables_of

from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


def search(
    problem: SetCoverProblem,
    deadline: Deadline,
    *,
    seed: int = 0,
    start: Ints | None = None,
    effort: float = 1.0,
) -> Choice:
    """The best choice found by the deadline, and at least as good as `start`, as far as the budget allows.

    The start must keep stock and spacing. `effort` scales the work after which a search that finds nothing
    better has converged.
    """
    pursuit, tables, best = _opened(problem, start, deadline)
    stopped_by = StoppedBy.PROOF
    if not _is_settled(pursuit, best):
        best, stopped_by = _improved(pursuit, tables, best, deadline, seed, effort)
    if isinstance(pursuit, CheapestStrategy) and pursuit.meets_targets(best):
        best = widened(pursuit, tables, best)
    return _choice(pursuit, tables, best, stopped_by)


def greedy(problem: SetCoverProblem, *, start: Ints | None = None) -> Choice:
    """Greedy choice alone: the best candidate, again and again. Given a start, it only adds to that."""
    endless = Deadline(math.inf)
    if start is None:
        return _choice(*_opened(problem, None, endless), StoppedBy.CONVERGENCE)
    pursuit, tables = pursuit_of(problem, bounds_of(problem, allot(problem))), tables_of(problem)
    plan = filled(pursuit, tables, np.array(start, np.int64), endless, by_cost=True)
    return _choice(pursuit, tables, plan, StoppedBy.CONVERGENCE)


def _opened(
    problem: SetCoverProblem, start: Ints | None, deadline: Deadline
) -> tuple[Strategy, Tables, ScoredSelection]:
    tables, allotment = tables_of(problem), allot(problem)
    pursuit = pursuit_of(problem, bounds_of(problem, allotment))
    chosen = np.array(() if start is None else start, np.int64)
    return pursuit, tables, first_plan(pursuit, tables, chosen, allotment, deadline)


def _improved(
    pursuit: Strategy, tables: Tables, best: ScoredSelection, deadline: Deadline, seed: int, effort: float
) -> tuple[ScoredSelection, StoppedBy]:
    problem = pursuit.problem
    patches = point_groups(problem) if problem.complete and not deadline.passed else None
    annealing = Deadline(deadline.remaining * (1 - PARAMETERS.proof_share)) if patches else deadline
    best, stopped_by = improve(pursuit, tables, best, annealing, seed, effort)
    best = pruned(pursuit, tables, best)
    if patches and not _is_settled(pursuit, best):
        proof = Proof(pursuit, tables, patches, best, deadline)
        verdict, best = proof.run(), proof.best
        stopped_by = stopped_by if verdict is StoppedBy.CONVERGENCE else verdict
    return best, stopped_by


def _is_infeasible(pursuit: Strategy) -> bool:
    return pursuit.bounds.unserved > 0 and not pursuit.problem.partial


def _is_settled(pursuit: Strategy, plan: ScoredSelection) -> bool:
    return _is_infeasible(pursuit) or pursuit.is_best(plan)


def _choice(pursuit: Strategy, tables: Tables, plan: ScoredSelection, stopped_by: StoppedBy) -> Choice:
    problem, bounds = pursuit.problem, pursuit.bounds
    chosen = np.sort(plan.chosen)
    home = match_homes(problem, chosen)
    limit = None
    if not pursuit.meets_targets(plan):
        limit = held_back_by(pursuit, tables, plan)
    return Choice(
        chosen=chosen,
        home=home,
        covered=plan.covered,
        stopped_by=StoppedBy.PROOF if _is_settled(pursuit, plan) else stopped_by,
        bound=max(bounds.objective, float(plan.covered @ problem.priority)),
        cost_bound=bounds.cost if isinstance(pursuit, CheapestStrategy) and bounds.cost < math.inf else None,
        held_back_by=limit,
        unserved=tuple(np.setdiff1d(np.arange(len(plan.covered) * problem.goal.every_zone), home).tolist()),
        infeasible=_is_infeasible(pursuit),
    )
