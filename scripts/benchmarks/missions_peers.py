"""HiGHS and CP-SAT on the plain models: a 0/1 variable for each offer, a row for each sensor and mission."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack

from sensordeploy.missions.problem import Problem
from sensordeploy.numerics.arrays import Flags


def highs(problem: Problem, seconds: float, every_sensor: bool = False) -> Flags:
    """The sum model. With `every_sensor`, none may stay idle."""
    sensors, missions = _incidence(problem)
    rules = [
        LinearConstraint(sensors, 1 if every_sensor else -np.inf, 1),
        LinearConstraint(missions, ub=problem.demand),
    ]
    result = _milp(-problem.profit, rules, 1, seconds)
    return problem.nothing() if result.x is None else result.x > 0.5


def highs_capped(problem: Problem) -> float:
    """The optimum of the capped model, with a variable for the share of each mission's demand that is met."""
    sensors, missions = _incidence(problem)
    no_shares = csr_array((problem.sensor_count, problem.mission_count))
    rules = [
        LinearConstraint(hstack([sensors, no_shares]), ub=1),
        LinearConstraint(hstack([-missions, eye_array(problem.mission_count) * problem.demand]), ub=0),
    ]
    cost = np.append(np.zeros(problem.offer_count), -problem.priority)
    return float(-_milp(cost, rules, np.arange(len(cost)) < problem.offer_count, 600).fun)


def cp_sat(problem: Problem, seconds: float, every_sensor: bool = False) -> Flags:
    """As `highs`, on as many workers as CP-SAT chooses. Utilities that are not whole become millionths."""
    from ortools.sat.python import cp_model

    from sensordeploy.numerics.cp_sat import search

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    taken = np.array([model.new_bool_var("") for _ in range(problem.offer_count)], dtype=object)
    one_mission = model.add_exactly_one if every_sensor else model.add_at_most_one
    for sensor in range(problem.sensor_count):
        one_mission(taken[problem.sensor == sensor].tolist())
    unit = 1e6 if (problem.utility % 1).any() else 1
    for mission, demand in enumerate(problem.demand):
        its = problem.offers_to(mission)
        utility = np.ceil(problem.utility[its] * unit).astype(int).tolist()
        model.add(cp_model.LinearExpr.weighted_sum(taken[its].tolist(), utility) <= int(demand * unit))
    profit = problem.profit if (problem.profit % 1).any() else problem.profit.astype(int)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken.tolist(), profit.tolist()))
    solver.parameters.max_time_in_seconds = seconds
    if search(solver, model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return problem.nothing()
    return np.array([solver.boolean_value(each) for each in taken])


def _incidence(problem: Problem) -> tuple[csr_array, csr_array]:
    offers = np.arange(problem.offer_count)
    return (
        csr_array((np.ones(len(offers)), (problem.sensor, offers)), (problem.sensor_count, len(offers))),
        csr_array((problem.utility, (problem.mission, offers)), (problem.mission_count, len(offers))),
    )


def _milp(cost: Any, rules: list[LinearConstraint], whole: Any, seconds: float) -> Any:
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    with _silence():
        return milp(cost, constraints=rules, integrality=whole, bounds=Bounds(0, 1), options=options)


@contextmanager
def _silence() -> Iterator[None]:
    """HiGHS' debugging lines would land in the report's table."""
    saved = os.dup(1)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
