"""Measures the mission algorithms beside HiGHS and CP-SAT. Exits with 1 if a target is missed."""

import argparse
import csv
import itertools
import multiprocessing
import resource
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, TypeVar

import numpy as np

from scripts.benchmarks.report import Report, peak_megabytes
from sensordeploy.files.orlib import read_orlib
from sensordeploy.missions.greedy import ordered_greedy
from sensordeploy.missions.ilp import lp_bound
from sensordeploy.missions.posing import pose
from sensordeploy.missions.problem import Problem
from sensordeploy.missions.simulator import Field
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Mission, Offer, Tasking
from sensordeploy.numerics.arrays import Flags
from sensordeploy.schema.status import Status

T = TypeVar("T")

TEN_TIMES = Field(side=400 * 10**0.5)
"""Holds ten times the sensors and missions at the thesis' density."""
GAP_SIZES = ((5, 15), (5, 30), (8, 24), (8, 48), (10, 30), (10, 60))


class Figure(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool = True


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def highs(problem: Problem, seconds: float) -> Flags:
    """The plain model: a 0/1 variable for each offer, a row for each sensor and for each mission."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    offers = np.arange(problem.offer_count)
    shape = problem.mission_count, problem.offer_count
    rules = [
        LinearConstraint(csr_array((np.ones(len(offers)), (problem.sensor, offers))), ub=1),
        LinearConstraint(csr_array((problem.utility, (problem.mission, offers)), shape), ub=problem.demand),
    ]
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    result = milp(-problem.profit, constraints=rules, integrality=1, bounds=Bounds(0, 1), options=options)
    return problem.nothing() if result.x is None else result.x > 0.5


def cp_sat(problem: Problem, seconds: float) -> Flags:
    """The same model, with utilities in whole millionths, on as many workers as CP-SAT chooses."""
    from ortools.sat.python import cp_model

    from sensordeploy.numerics.cp_sat import search

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    taken = np.array([model.new_bool_var("") for _ in range(problem.offer_count)], dtype=object)
    for sensor in range(problem.sensor_count):
        model.add_at_most_one(taken[problem.sensor == sensor].tolist())
    for mission, demand in enumerate(problem.demand):
        its = problem.offers_to(mission)
        utility = np.ceil(problem.utility[its] * 1e6).astype(int).tolist()
        model.add(cp_model.LinearExpr.weighted_sum(taken[its].tolist(), utility) <= int(demand * 1e6))
    model.maximize(cp_model.LinearExpr.weighted_sum(taken.tolist(), problem.profit.tolist()))
    solver.parameters.max_time_in_seconds = seconds
    if search(solver, model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return problem.nothing()
    return np.array([solver.boolean_value(each) for each in taken])


def published_gaps(folder: Path) -> Iterator[tuple[Tasking, float | None]]:
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        yield read_orlib(folder / row["file"])[0], float(row["optimum"])


def drawn_gaps(seed: int) -> Iterator[tuple[Tasking, float | None]]:
    """Drawn as OR-Library's are: profits 15…25, weights 5…25, and capacities of 80% of an even share."""
    random = np.random.default_rng(seed)
    for size in GAP_SIZES * 4:
        profit, weight = random.integers(15, 26, size), random.integers(5, 26, size)
        missions = [Mission(demand=int(0.8 * row.sum() / len(weight))) for row in weight]
        offers = [Offer(str(i), str(j), weight[j, i], profit[j, i]) for j, i in np.ndindex(size)]
        yield Tasking(tuple(missions), offers=tuple(offers)), None


def optima(name: str, cases: Iterator[tuple[Tasking, float | None]]) -> Iterator[Figure]:
    """Where no optimum is published, it is the one that HiGHS proves."""
    reached, proved, ours, theirs = [], [], 0.0, 0.0
    for tasking, optimum in cases:
        problem = pose(tasking)
        found, our_time = timed(assign, replace(tasking, time_limit=3))
        exact, their_time = timed(highs, problem, 600)
        reached.append(found.profit == (optimum or problem.earned(exact)))
        proved.append(found.status is Status.OPTIMAL)
        ours, theirs = ours + our_time, theirs + their_time
    yield Figure(f"{name}: optima reached in 3 s", f"{sum(reached)} of {len(reached)}", "all", all(reached))
    yield Figure(f"{name}: optima proved in 3 s", f"{sum(proved)} of {len(proved)}")
    yield Figure(
        f"{name}: time, against HiGHS' to its proofs", f"{ours:.1f} s / {theirs:.1f} s = {ours / theirs:.2f}"
    )


def thesis_size(seeds: range) -> Iterator[Figure]:
    rows, gaps = [], []
    for seed in seeds:
        tasking = Field().tasking(1000, 100, seed)
        problem, found = pose(tasking), assign(replace(tasking, time_limit=2))
        rows.append([found.profit, *(problem.earned(peer(problem, 10)) for peer in (highs, cp_sat))])
        gaps.append(100 * (1 - found.profit / found.bound))
    ours, *peers = np.transpose(rows)
    yield Figure("1,000 × 100: mean profit of `best` in 2 s", f"{ours.mean():.3f}")
    for name, theirs in zip(("HiGHS", "CP-SAT"), peers, strict=True):
        ratio, wins = ours.mean() / theirs.mean(), f"ahead on {(ours > theirs).sum()} of {len(ours)}"
        yield Figure(
            f"1,000 × 100: ratio to {name} in 10 s", f"{ratio:.4f}, {wins}", "at least 1", ratio >= 1
        )
    measured = f"mean {fmean(gaps):.2f}%, worst {max(gaps):.2f}%"
    yield Figure("1,000 × 100: gap to its own bound", measured, "at most 0.5%", max(gaps) <= 0.5)


def best_alone(seed: int) -> tuple[float, float]:
    """Its profit, and the peak megabytes of the process."""
    profit = assign(replace(TEN_TIMES.tasking(10_000, 1000, seed), time_limit=10)).profit
    return profit, peak_megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def ten_times(seed: int) -> Iterator[Figure]:
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        profit, megabytes = fresh.apply(best_alone, (seed,))
    tasking = TEN_TIMES.tasking(10_000, 1000, seed)
    bound = lp_bound(pose(tasking))
    ours, theirs = 100 * profit / bound, 100 * assign(replace(tasking, algorithm="gap-fptas")).profit / bound
    measured = f"{ours:.2f}% − {theirs:.2f}% = {ours - theirs:.2f} points"
    yield Figure(
        "10,000 × 1,000: `best` in 10 s less `gap-fptas`, of the LP bound",
        measured,
        "at least 1",
        ours - theirs >= 1,
    )
    yield Figure(
        "10,000 × 1,000: peak memory of `best`", f"{megabytes:.0f} MB", "under 1 GB", megabytes < 1000
    )


def greedy_growth(seed: int) -> Iterator[Figure]:
    taskings = [
        replace(tasking, algorithm="ordered-greedy")
        for tasking in (Field().tasking(1000, 100, seed), TEN_TIMES.tasking(10_000, 1000, seed))
    ]
    for what, work, inputs in (
        ("alone", ordered_greedy, [*map(pose, taskings)]),
        ("with offers and check", assign, taskings),
    ):
        small, large = np.min([[timed(work, each)[1] for each in inputs] for _ in range(15)], axis=0)
        measured = f"{1000 * large:.1f} ms / {1000 * small:.2f} ms = {large / small:.1f}"
        yield Figure(
            f"`ordered-greedy` {what}: time at ten times the size",
            measured,
            "at most 15",
            large <= 15 * small,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with OR-Library problems and optima.csv in gap/")
    parser.add_argument("--seed", type=int, default=0, help="the first seed of the drawn problems")
    options = parser.parse_args()
    if options.data and not (options.data / "gap" / "optima.csv").is_file():
        parser.error(f"{options.data} holds no gap/optima.csv")
    # The memory is measured first: a child's peak starts from what its parent holds.
    parts = [
        ten_times(options.seed),
        greedy_growth(options.seed),
        thesis_size(range(options.seed, options.seed + 10)),
        optima("Drawn GAP", drawn_gaps(options.seed)),
    ]
    if options.data:
        parts.append(optima("OR-Library", published_gaps(options.data / "gap")))
    report = Report()
    report.table("Measure", "Result")
    for figure in itertools.chain(*parts):
        report.row(figure.what, figure.measured)
        if figure.target:
            report.target(*figure)
    report.finish()


if __name__ == "__main__":
    main()
