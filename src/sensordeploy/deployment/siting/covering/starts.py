"""Plans to start from, by greedy choice."""

import numpy as np

from sensordeploy.deployment.siting.covering.goals import Pursuit
from sensordeploy.deployment.siting.covering.homes import Allotment, own_sensors
from sensordeploy.deployment.siting.covering.objective import Plan
from sensordeploy.deployment.siting.covering.records import Tables
from sensordeploy.deployment.siting.covering.selection import Selection
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.compiled import on_every_core
from sensordeploy.numerics.deadline import Deadline


def first_plan(
    pursuit: Pursuit, tables: Tables, start: Ints, allotment: Allotment, deadline: Deadline
) -> Plan:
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


def filled(pursuit: Pursuit, tables: Tables, chosen: Ints, deadline: Deadline, *, by_cost: bool) -> Plan:
    """What the budget allows of these candidates, and what greedy choice adds to them."""
    selection = Selection(pursuit.problem, tables, chosen)
    for objective in pursuit.openings():
        selection.pursue(objective)
        selection.economise()
        selection.turn_standing(deadline)
        selection.fill(np.arange(len(tables.candidate)), deadline, by_cost=by_cost)
    return selection.plan()


def pruned(pursuit: Pursuit, tables: Tables, plan: Plan) -> Plan:
    """The plan without the sensors that add nothing."""
    selection = Selection(pursuit.problem, tables, plan.chosen)
    selection.pursue(pursuit.opening())
    selection.prune(pursuit.wanted)
    return selection.plan()
