"""First plans, by greedy choice: take the candidate that gains most, again and again."""

import numpy as np

from sensordeploy.deployment.set_cover.dedication import Allotment, dedicated_sensors
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Strategy
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.compiled import on_every_core
from sensordeploy.numerics.deadline import Deadline


def first_plan(
    strategy: Strategy, tables: Tables, start: Ints, allotment: Allotment, deadline: Deadline
) -> ScoredSelection:
    """Return the better of choosing by gain and by gain for the cost, where those can differ.

    If both leave a zone unserved that could be served, a third plan begins with the allotted sensors.
    """
    problem = strategy.problem
    costs_differ = len(np.unique(problem.costs[~problem.kinds.standing])) > 1 or problem.has_mount_costs
    money_counts = problem.goal.kind == "cheapest" or problem.goal.budget < np.inf
    costs_matter = costs_differ and money_counts
    ways = [False, True] if costs_matter else [False]
    plans = on_every_core(lambda by_cost: filled(strategy, tables, start, deadline, by_cost=by_cost), ways)
    if min(plan.unserved for plan in plans) > strategy.bounds.unserved:
        dedicated = dedicated_sensors(problem, allotment)
        plans.append(filled(strategy, tables, dedicated, deadline, by_cost=costs_matter))
    return strategy.best_of(pruned(strategy, tables, plan) for plan in plans)


def filled(
    strategy: Strategy, tables: Tables, chosen: Ints, deadline: Deadline, *, by_cost: bool
) -> ScoredSelection:
    """Keep what the budget allows of the chosen candidates, and add to them by greedy choice."""
    selection = Selection(strategy.problem, tables, chosen)
    for objective in strategy.openings():
        selection.pursue(objective)
        selection.economise()
        selection.turn_standing(deadline)
        selection.fill(np.arange(len(tables.candidate)), deadline, by_cost=by_cost)
    return selection.plan()


def pruned(strategy: Strategy, tables: Tables, plan: ScoredSelection) -> ScoredSelection:
    """Return the plan without the sensors that add nothing."""
    selection = Selection(strategy.problem, tables, plan.chosen)
    selection.pursue(strategy.opening())
    selection.prune(strategy.wanted)
    return selection.plan()
