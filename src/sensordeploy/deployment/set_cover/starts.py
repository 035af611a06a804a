"""Plans to start from, by greedy choice."""

import numpy as np
from sensordeploy.deployment.set_cover.dedication import Allotment, own_sensors
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Strategy

from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.compiled import on_every_core
from sensordeploy.numerics.deadline import Deadline


def first_plan(
    pursuit: Strategy, tables: Tables, start: Ints, allotment: Allotment, deadline: Deadline
) -> ScoredSelection:
    """The better of choosing by gain and by gain for the cost, where those can differ."""
    problem = pursuit.problem
    costs = problem.costs[~problem.kinds.standing]
    costs_matter = len(set(costs.tolist())) > 1 and (
        problem.goal.kind == "cheapest" or problem.goal.budget < np.inf
    )
    ways = [False, True] if costs_matter else [False]
    plans = on_every_core(lambda by_cost: filled(pursuit, tables, start, deadline, by_cost=by_cost), ways)
    if min(plan.unserved for plan in plans) > pursuit.bounds.unserved:
        plans.append(filled(pursuit, tables, own_sensors(problem, allotment), deadline, by_cost=costs_matter))
    return pursuit.best_of(pruned(pursuit, tables, plan) for plan in plans)


def filled(
    pursuit: Strategy, tables: Tables, chosen: Ints, deadline: Deadline, *, by_cost: bool
) -> ScoredSelection:
    """What the budget allows of these candidates, and what greedy choice adds to them."""
    selection = Selection(pursuit.problem, tables, chosen)
    for objective in pursuit.openings():
        selection.pursue(objective)
        selection.economise()
        selection.turn_standing(deadline)
        selection.fill(np.arange(len(tables.candidate)), deadline, by_cost=by_cost)
    return selection.plan()


def pruned(pursuit: Strategy, tables: Tables, plan: ScoredSelection) -> ScoredSelection:
    """The plan without the sensors that add nothing."""
    selection = Selection(pursuit.problem, tables, plan.chosen)
    selection.pursue(pursuit.opening())
    selection.prune(pursuit.wanted)
    return selection.plan()
