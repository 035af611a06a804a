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
from sensordeploy.numerics.masks import includes


def held_back_by(strategy: Strategy, tables: Tables, plan: ScoredSelection) -> Limit:
    """Name the limit that keeps the plan from its targets, as far as these candidates show.

    The ground is named if at least half of what is missed is beyond every candidate. Otherwise the budget and
    then the stock are raised a little, to see whether that helps.
    """
    problem = strategy.problem
    reachable = problem.area_of(reachable_points(problem))
    beyond_reach = problem.goal.shortfall(reachable.tolist(), problem.areas.tolist())
    if beyond_reach >= _missed(strategy, plan) / 2:
        return "ground" if _stock_suits(strategy, plan) else "stock"
    # Covering one more point may take a sensor for each requirement and each level of redundancy.
    more = int((tables.word["redundancy"] * tables.word["layers"]).max())
    if problem.goal.budget < np.inf and _would_help(strategy, tables, plan, more):
        return "budget"
    kind = tables.kind.copy()
    kind["count"] += more * ~kind["standing"]
    if not problem.spacing or _would_help(strategy, tables._replace(kind=kind), plan, more):
        return "stock"
    return "spacing"


def _stock_suits(strategy: Strategy, plan: ScoredSelection) -> bool:
    """Tell whether the new sensors meet the needs of some zone that has too little."""
    problem = strategy.problem
    short = plan.covered < strategy.targets[:-1]
    short = short if short.any() else plan.covered < problem.areas
    capabilities = problem.kinds.capabilities[~problem.kinds.standing]
    if problem.goal.combine:
        capabilities = np.bitwise_or.reduce(capabilities, keepdims=True)
    return any(includes(capabilities, needs).any() for needs in np.unique(problem.needs[short]))


def _would_help(strategy: Strategy, tables: Tables, plan: ScoredSelection, more: int) -> bool:
    """Tell whether the stock in these tables, with money for `more` of each kind, lessens the shortfall."""
    problem = strategy.problem
    budget = plan.cost + more * (problem.costs.sum() + problem.mount_cost.max(initial=0))
    selection = Selection(problem, tables, plan.chosen)
    # The targets count as they were asked: what the strategy needs is cut down to the budget's reach.
    wanted = strategy.targets
    selection.pursue(replace(strategy.reaching(), wanted=wanted, urgency=np.sign(wanted), budget=budget))
    selection.fill(np.arange(len(tables.candidate)), Deadline(0), by_cost=False)
    return _missed(strategy, selection.plan()) < _missed(strategy, plan)


def _missed(strategy: Strategy, plan: ScoredSelection) -> float:
    problem = strategy.problem
    return problem.goal.shortfall(plan.covered.tolist(), problem.areas.tolist())
