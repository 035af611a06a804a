"""The set-cover search on the standard problems, beside HiGHS and CP-SAT with the same cores and time.

python -m scripts.benchmarks.set_cover --data DIR [--solver NAME] [--problem PATTERN] [--seconds S]
"""

import argparse
import math
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

from scripts.benchmarks.report import Report
from scripts.benchmarks.set_cover_cases import CoveringCase, as_problem, read_cases
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.threads import cores

MOST_EXCESS = 0.015
Answer = tuple[np.ndarray, float]
"""The chosen columns, and the seconds that it took to choose them."""


def by_our_search(case: CoveringCase, seconds: float, seed: int) -> Answer:
    """Run the whole search, as for given sites: greedy choice, local search and a try at a proof."""
    from sensordeploy.deployment.set_cover.search import search

    problem = as_problem(case)
    search(replace(problem, complete=False), Deadline(math.inf), most_work=1e6)  # loads the kernels
    began = time.perf_counter()
    choice = search(problem, Deadline(seconds), seed=seed)
    return choice.chosen, time.perf_counter() - began


def by_highs(case: CoveringCase, seconds: float, seed: int) -> Answer:
    import highspy

    rows, columns = case.covers.shape
    highs = highspy.Highs()
    options = {"output_flag": False, "time_limit": seconds, "threads": cores(), "random_seed": seed}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    every_column = np.arange(columns, dtype=np.int32)
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    highs.changeColsCost(columns, every_column, case.costs.astype(float))
    highs.changeColsIntegrality(columns, every_column, np.ones(columns, np.uint8))
    matrix = case.covers
    highs.addRows(
        rows,
        np.ones(rows),
        np.full(rows, np.inf),
        matrix.nnz,
        matrix.indptr[:-1],
        matrix.indices,
        matrix.data,
    )
    began = time.perf_counter()
    highs.run()
    return np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5), time.perf_counter() - began


def by_cp_sat(case: CoveringCase, seconds: float, seed: int) -> Answer:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in case.costs]
    for columns in np.split(case.covers.indices, case.covers.indptr[1:-1]):
        model.add_bool_or([taken[column] for column in columns])
    model.minimize(cp_model.LinearExpr.weighted_sum(taken, case.costs.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores()
    solver.parameters.random_seed = seed
    began = time.perf_counter()
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = [solver.value(column) for column in taken] if is_found else []
    return np.flatnonzero(values), time.perf_counter() - began


SOLVERS: dict[str, Callable[[CoveringCase, float, int], Answer]] = {
    "ours": by_our_search,
    "HiGHS": by_highs,
    "CP-SAT": by_cp_sat,
}


def _apart(solver: str, case: CoveringCase, seconds: float, seed: int) -> Answer:
    """Solve in a fresh process, since highspy and OR-Tools cannot be loaded into the same one."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(SOLVERS[solver], case, seconds, seed).result()


def main() -> None:
    """Solve the problems that are asked for, and check each answer against the file."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder with set-cover/")
    parser.add_argument("--solver", choices=SOLVERS, action="append")
    parser.add_argument("--problem", default="*", help="a pattern of names, such as 'scpa1*' or '*unit'")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    cases = [case for case in read_cases(options.data / "set-cover") if fnmatch(case.name, options.problem)]
    if not cases:
        parser.error(f"no problem in best-known.csv is called {options.problem}")

    report = Report()
    excesses: dict[str, list[float]] = {solver: [] for solver in options.solver or SOLVERS}
    report.table("Problem, costs", "Record", *excesses)
    for case in cases:
        cells = []
        for solver, excess in excesses.items():
            columns, seconds = _apart(solver, case, options.seconds, options.seed)
            cost = case.cost_of(columns)
            excess.append(cost / case.record - 1)
            cells.append(f"{cost:g} in {seconds:.1f} s" if cost < math.inf else "no cover")
        report.row(case.name, case.record, *cells)
    means = {solver: statistics.fmean(excess) for solver, excess in excesses.items()}
    report.row("Mean above the record", "", *(f"{mean:.2%}" for mean in means.values()))
    if "ours" in means:
        ours = means["ours"]
        report.target(
            "Mean above the record", f"{ours:.2%}", f"at most {MOST_EXCESS:.1%}", ours <= MOST_EXCESS
        )
    report.finish()


if __name__ == "__main__":
    main()
