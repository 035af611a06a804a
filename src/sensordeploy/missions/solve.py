"""From a tasking to a checked allocation."""

import math
from collections.abc import Iterator
from dataclasses import replace

from sensordeploy.missions import decimals
from sensordeploy.missions.algorithms import solve_sum
from sensordeploy.missions.allocation import Allocation, Assignment, MissionOutcome
from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.capped.solve import solve_capped
from sensordeploy.missions.checker import check
from sensordeploy.missions.formulation import formulate, sensor_ids
from sensordeploy.missions.notes import remarks
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy

_NOTHING_DEPLOYED = "No deployment is stored. Deploy first, or list sensors or offers."
_ROUNDING = 1e-6
"""The share by which HiGHS' figures may be off, at worst."""


def assign(tasking: Tasking, deployment: Deployment | None = None) -> Allocation:
    """Share sensors among competing missions.

    Args:
        tasking: The missions, the model and the algorithm, with the sensors or their offers.
        deployment: A plan whose sensors are shared out, if the tasking lists neither sensors nor offers.

    Returns:
        A checked allocation. Its status is NONE if there are no sensors and no plan to take them from.

    Raises:
        InputError: The tasking is too large, or its coordinates do not go with the deployment's.

    Example:
        >>> from sensordeploy import DeployedSensor, Mission, Tasking
        >>> rescue = Mission(id="rescue", x=0, y=0, demand=1)
        >>> assign(Tasking([rescue], [DeployedSensor(id="mic", x=0, y=0)])).assignments[0].sensor
        'mic'
    """
    deadline = Deadline(tasking.time_limit)
    if tasking.uses_deployment and not (deployment and deployment.has_plan):
        return Allocation(Status.NONE, str(tasking.model), tasking.algorithm, notes=(_NOTHING_DEPLOYED,))
    tasking_map = TaskingMap(tasking, deployment)
    tasking = tasking_map.tasking
    problem = formulate(tasking, tasking_map)
    if isinstance(problem, CappedProblem):
        solution = solve_capped(problem, tasking.algorithm, deadline, seed=tasking.seed)
    else:
        solution = solve_sum(problem, tasking.algorithm, deadline, epsilon=tasking.epsilon, seed=tasking.seed)
    allocation = _allocation(tasking, problem, solution)
    check(tasking_map, allocation)
    return replace(allocation, notes=(*solution.notes, *remarks(tasking_map, problem, solution)))


def _allocation(tasking: Tasking, problem: MissionProblem, solution: ChosenOffers) -> Allocation:
    assignments = tuple(_assignments(tasking, problem, solution))
    serving = {each.sensor for each in assignments}
    chosen = solution.chosen
    # Added up from the sensors' shares, a profit of 3 would read 2.9999999999999996.
    earnings = problem.earnings(chosen) if isinstance(problem, CappedProblem) else problem.profit[chosen]
    profit = math.fsum(earnings)
    ending = StoppedBy.PROOF if solution.proved else StoppedBy.CONVERGENCE
    return Allocation(
        status=Status.OPTIMAL if solution.proved else Status.FEASIBLE,
        model=str(tasking.model),
        algorithm=tasking.algorithm,
        profit=profit,
        bound=_bound(solution, profit),
        assignments=assignments,
        missions=tuple(_outcomes(tasking, assignments)),
        idle=tuple(name for name in sensor_ids(tasking) if name not in serving),
        stopped_by=(StoppedBy.TIME_LIMIT if solution.timed_out else ending).value,
        fusion=None if tasking.fusion == "sum" else tasking.fusion,
        rounds=solution.rounds,
        messages=solution.messages,
    )


def _bound(solution: ChosenOffers, profit: float) -> float | None:
    """Return the bound, or the profit if only rounding parts the two. The checker finds any greater fault."""
    if solution.bound is None:
        return None
    met = (solution.proved or solution.bound < profit) and math.isclose(
        solution.bound, profit, rel_tol=_ROUNDING
    )
    return profit if met else solution.bound


def _assignments(tasking: Tasking, problem: MissionProblem, solution: ChosenOffers) -> Iterator[Assignment]:
    """Yield the assignments in the order of the sensors."""
    sensors, chosen = sensor_ids(tasking), solution.chosen
    profits = problem.shares(chosen) if isinstance(problem, CappedProblem) else problem.profit[chosen]
    columns = problem.sensor[chosen], problem.mission[chosen], problem.utility[chosen], profits
    for sensor, mission, utility, profit in sorted(zip(*(each.tolist() for each in columns), strict=True)):
        yield Assignment(sensors[sensor], str(tasking.missions[mission].id), utility, profit)


def _outcomes(tasking: Tasking, assignments: tuple[Assignment, ...]) -> Iterator[MissionOutcome]:
    received: dict[str, list[Assignment]] = {str(mission.id): [] for mission in tasking.missions}
    for each in assignments:
        received[each.mission].append(each)
    costs = {sensor.id: sensor.cost for sensor in tasking.sensors}
    for (name, own), mission in zip(received.items(), tasking.missions, strict=True):
        utility = decimals.fused((each.utility for each in own), independent=tasking.fusion == "independent")
        spent = (costs.get(each.sensor, 1) for each in own)
        yield MissionOutcome(
            name,
            mission.demand,
            float(utility),
            threshold=mission.threshold or None,
            budget=mission.budget,
            cost=None if mission.budget is None else float(decimals.total(spent)),
        )
