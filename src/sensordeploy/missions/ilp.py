"""The SUM model as an integer program, with one 0/1 variable for each offer, and its linear relaxation."""

import math
from dataclasses import replace

import numpy as np

from sensordeploy.missions.integer_programs import (
    ROW_BITS,
    not_together,
    one_mission_per_sensor,
    solve_program,
    within_limits,
)
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.missions.reduction import Reduction
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import Rows, maximise
from sensordeploy.schema.errors import SensorDeployError


def ilp(
    problem: MissionProblem, deadline: Deadline, nodes: int | None = None, start: Flags | None = None
) -> ChosenOffers:
    """Return the best allocation that HiGHS finds by the deadline, or within this many nodes of its tree."""
    reduction = Reduction(problem)
    model = reduction.problem
    if not model.offer_count:
        return ChosenOffers(problem.nothing(), 0.0, proved=True)
    found = solve_program(
        _SumProgram(model), deadline, nodes, None if start is None else start[reduction.offers]
    )
    bound = min(found.bound or math.inf, float(model.most_per_sensor(model.profit).sum()))
    notes = () if found.chosen.any() else ("The integer program found no allocation within the time limit.",)
    return reduction.restored(replace(found, bound=bound, notes=notes))


def lp_bound(problem: MissionProblem) -> float:
    """Return the most that sensors could earn if they could be divided, even offers above their demand."""
    model = problem.only(np.flatnonzero(problem.profit > 0))
    if not model.offer_count:
        return 0.0
    exponent = ROW_BITS - np.frexp(model.demand)[1]
    utility = np.ldexp(model.utility, exponent[model.mission])
    demands = Rows(model.mission, np.arange(model.offer_count), utility, np.ldexp(model.demand, exponent))
    answer = maximise(model.profit, [one_mission_per_sensor(model), demands], Deadline(math.inf), whole=False)
    if not answer.proved:
        raise SensorDeployError("HiGHS could not solve the linear relaxation")
    return answer.bound


class _SumProgram:
    def __init__(self, problem: MissionProblem) -> None:
        self.problem = problem
        self.objective = problem.profit
        self.whole = problem.everything()
        offers = np.arange(problem.offer_count)
        demands_not_exceeded = within_limits(problem.mission, offers, problem.utility, problem.demand)
        self.rules = [one_mission_per_sensor(problem), demands_not_exceeded]

    def read(self, values: Floats) -> tuple[Flags, list[Rows]]:
        problem, chosen = self.problem, values > 0.5
        return problem.trimmed(chosen), [
            not_together(bundle, problem.utility[bundle], problem.demand[problem.mission[bundle[0]]])
            for bundle in problem.overfull(chosen)
        ]

    def earnings(self, chosen: Flags) -> Floats:
        return self.objective * chosen
