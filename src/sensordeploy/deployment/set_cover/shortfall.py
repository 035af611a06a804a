"""What held a plan back from its targets, found by lifting one limit after another."""

from dataclasses import replace

import numpy as np
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Strategy
from sensordeploy.deployment.set_cover.tables import reachable_points

from sensordeploy.deployment.solution import Limit
from sensordeploy.numerics.deadline import Deadline


def held_back_by(pursuit: Strategy, tables: Tables, plan: ScoredSelection) -> Limit:
    """Ground is named where it is the greater part of what is missed. It speaks only of these candidates."""
    problem = pursuit.problem
    reachable = problem.area_of(reachable_points(problem))
    beyond_reach = problem.goal.shortfall(reachable.tolist(), problem.areas.tolist())
    if beyond_reach >= _missed(pursuit, plan) / 2:
        return "ground" if _stock_suits(pursuit, plan) else "stock"
    more = int((tables.word["redundancy"] * tables.word["layers"]).max())
    if problem.goal.budget < np.inf and _would_help(pursuit, tables, plan, more):
        return "budget"
    kind = tables.kind.copy()
    kind["count"] += more * ~kind["standing"]
    if not problem.spacing or _would_help(pursuit, tables._replace(kind=kind), plan, more):
        return "stock"
    return "spacing"


def _stock_suits(pursuit: Strategy, plan: ScoredSelection) -> bool:
    """Whether sensors that can be put meet the needs of some zone that has too little."""
    problem = pursuit.problem
    short = plan.covered < pursuit.targets[:-1]
    short = short if short.any() else plan.covered < problem.areas
    capabilities = problem.kinds.capabilities[~problem.kinds.standing]
    if problem.goal.combine:
        capabilities = np.bitwise_or.reduce(capabilities, keepdims=True)
    return any((capabilities & needs == needs).any() for needs in np.unique(problem.needs[short]))


def _would_help(pursuit: Strategy, tables: Tables, plan: ScoredSelection, more: int) -> bool:
    """Whether the stock in these tables, and money for `more` sensors of each kind, lessen the shortfall."""
    problem = pursuit.problem
    budget = plan.cost + more * problem.costs.sum()
    selection = Selection(problem, tables, plan.chosen)
    # The targets count as they were asked: what the pursuit needs is already cut down to the budget's reach.
    wanted = pursuit.targets
    selection.pursue(replace(pursuit.reaching(), wanted=wanted, urgency=np.sign(wanted), budget=budget))
    selection.fill(np.arange(len(tables.candidate)), Deadline(0), by_cost=False)
    return _missed(pursuit, selection.plan()) < _missed(pursuit, plan)


def _missed(pursuit: Strategy, plan: ScoredSelection) -> float:
    problem = pursuit.problem
    return problem.goal.shortfall(plan.covered.tolist(), problem.areas.tolist())
