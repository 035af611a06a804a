"""From a tasking to a checked allocation."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.plan import Deployment
from sensordeploy.missions import decimals
from sensordeploy.missions.algorithms import solve_sum
from sensordeploy.missions.allocation import Allocation, Assignment, MissionOutcome
from sensordeploy.missions.checker import check
from sensordeploy.missions.notes import remarks
from sensordeploy.missions.posing import pose, sensor_ids
from sensordeploy.missions.problem import Problem, Solution
from sensordeploy.missions.smd import shares, solve_smd
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import counted

_NOTHING_DEPLOYED = "No deployment is stored. Deploy first, or list sensors or offers."


def assign(tasking: Tasking, deployment: Deployment | None = None) -> Allocation:
    """Shares out the tasking's sensors or, where it has none of its own, those that the deployment placed."""
    deadline = Deadline(tasking.time_limit)
    if tasking.uses_deployment and not (deployment and deployment.has_plan):
        return Allocation(Status.NONE, tasking.model, tasking.algorithm, notes=(_NOTHING_DEPLOYED,))
    tasking_map = TaskingMap(tasking, deployment)
    tasking, deployment = tasking_map.tasking, tasking_map.deployment
    source: tuple[str, ...] = ()
    if deployment:
        name = "the plan" if deployment.id is None else f"deployment {deployment.id}"
        source = (f"The missions share the {counted(len(tasking.sensors), 'sensor')} that {name} placed.",)
    problem = pose(tasking, tasking_map)
    if tasking.model == "smd":
        solution = solve_smd(problem, deadline)
    else:
        solution = solve_sum(problem, tasking.algorithm, deadline, epsilon=tasking.epsilon, seed=tasking.seed)
    allocation = _allocation(tasking, problem, solution)
    check(tasking_map, allocation)
    return replace(allocation, notes=(*source, *allocation.notes))


def _allocation(tasking: Tasking, problem: Problem, solution: Solution) -> Allocation:
    assignments = tuple(_assignments(tasking, problem, solution))
    serving = {each.sensor for each in assignments}
    profit = math.fsum(each.profit for each in assignments)
    if tasking.model == "smd":  # the shares' rounding would make 3 read 2.9999999999999996
        profit = math.fsum(problem.priority[np.unique(problem.mission[solution.chosen])])
    return Allocation(
        status=Status.OPTIMAL if solution.proved else Status.FEASIBLE,
        model=tasking.model,
        algorithm=tasking.algorithm,
        profit=profit,
        bound=_bound(solution, profit),
        assignments=assignments,
        missions=tuple(_outcomes(tasking, assignments)),
        idle=tuple(name for name in sensor_ids(tasking) if name not in serving),
        notes=(*solution.notes, *remarks(tasking, problem)),
    )


def _bound(solution: Solution, profit: float) -> float | None:
    """A bound that only rounding keeps from the profit becomes it. The checker finds any greater fault."""
    if solution.bound is None:
        return None
    met = (solution.proved or solution.bound < profit) and math.isclose(solution.bound, profit, rel_tol=1e-5)
    return profit if met else solution.bound


def _assignments(tasking: Tasking, problem: Problem, solution: Solution) -> Iterator[Assignment]:
    """In the order of the sensors."""
    sensors, chosen = sensor_ids(tasking), solution.chosen
    profits = shares(problem, chosen) if tasking.model == "smd" else problem.profit[chosen]
    columns = problem.sensor[chosen], problem.mission[chosen], problem.utility[chosen], profits
    for sensor, mission, utility, profit in sorted(zip(*(each.tolist() for each in columns), strict=True)):
        yield Assignment(sensors[sensor], str(tasking.missions[mission].id), utility, profit)


def _outcomes(tasking: Tasking, assignments: tuple[Assignment, ...]) -> Iterator[MissionOutcome]:
    received: dict[str, list[float]] = {str(mission.id): [] for mission in tasking.missions}
    for each in assignments:
        received[each.mission].append(each.utility)
    for (name, utilities), mission in zip(received.items(), tasking.missions, strict=True):
        yield MissionOutcome(name, mission.demand, float(decimals.total(utilities)))
