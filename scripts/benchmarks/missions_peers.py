"""HiGHS and CP-SAT on the plain models: a 0/1 variable for each offer, a row for each sensor and mission."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array

from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats


def highs(problem: MissionProblem, seconds: float, every_sensor: bool = False) -> Flags:
    """The sum model. With `every_sensor`, none may stay idle."""
    return highs_timed(problem, seconds, every_sensor)[0]


def highs_timed(problem: MissionProblem, seconds: float, every_sensor: bool = False) -> tuple[Flags, float]:
    """The same, and the seconds of the solve alone."""
    sensors, missions = _incidence(problem)
    most = np.append(np.ones(problem.sensor_count), problem.demand)
    least = np.where(every_sensor & (np.arange(len(most)) < problem.sensor_count), 1, -np.inf)
    model = problem.profit, block_array([[sensors], [missions]], format="csr"), least, most
    values, took = _own_process().submit(_maximise, *model, problem.offer_count, seconds).result()
    return values > 0.5, took


def highs_capped(problem: MissionProblem) -> tuple[float, float]:
    """The optimum and the seconds of the capped model, with a variable for the share met of each demand."""
    sensors, missions = _incidence(problem)
    matrix = block_array([[sensors, None], [-missions, diags_array(problem.demand)]], format="csr")
    most = np.append(np.ones(problem.sensor_count), np.zeros(problem.mission_count))
    objective = np.append(np.zeros(problem.offer_count), problem.priority)
    model = objective, matrix, np.full(len(most), -np.inf), most
    values, took = _own_process().submit(_maximise, *model, problem.offer_count, 600).result()
    return float(objective @ values), took


def cp_sat(problem: MissionProblem, seconds: float, every_sensor: bool = False) -> Flags:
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


def _incidence(problem: MissionProblem) -> tuple[csr_array, csr_array]:
    offers = np.arange(problem.offer_count)
    return (
        csr_array((np.ones(len(offers)), (problem.sensor, offers)), (problem.sensor_count, len(offers))),
        csr_array((problem.utility, (problem.mission, offers)), (problem.mission_count, len(offers))),
    )


@cache
def _own_process() -> ProcessPoolExecutor:
    """OR-Tools carries another build of HiGHS, and one process cannot load both."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def _maximise(
    objective: Floats, matrix: csr_array, least: Floats, most: Floats, whole: int, seconds: float
) -> tuple[Floats, float]:
    """By the build that the planner uses, with its default options. The first so many columns are whole."""
    import highspy

    began, count = time.perf_counter(), len(objective)
    solver: Any = highspy.Highs()
    for name, value in ("output_flag", False), ("time_limit", float(seconds)), ("mip_rel_gap", 0.0):
        solver.setOptionValue(name, value)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, np.arange(count), -objective)
    solver.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, dtype=np.uint8))
    solver.addRows(len(most), least, most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    solver.run()
    solution = solver.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else np.zeros(count)
    return values, time.perf_counter() - began
