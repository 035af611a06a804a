"""Measures the mission algorithms beside HiGHS and CP-SAT. Exits with 1 if a target is missed."""

import argparse
import csv
import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np

from scripts.benchmarks.missions_capped import capped_large, capped_proofs
from scripts.benchmarks.missions_dense import dense
from scripts.benchmarks.missions_measures import TEN_TIMES, Figure, in_fresh_process, timed
from scripts.benchmarks.missions_peers import cp_sat, highs, highs_timed
from scripts.benchmarks.report import Report
from sensordeploy.files.orlib import read_orlib
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.greedy import ordered_greedy
from sensordeploy.missions.ilp import lp_bound
from sensordeploy.missions.simulator import RandomField
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Mission, Offer, Tasking
from sensordeploy.schema.status import Status

PARTS = ("large", "capped-large", "capped", "fields", "small", "dense")
GAP_SIZES = ((5, 15), (5, 30), (8, 24), (8, 48), (10, 30), (10, 60))


def published_gaps(folder: Path) -> Iterator[tuple[Tasking, float | None]]:
    """Each with its optimum."""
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
        problem = formulate(tasking)
        found, our_time = timed(assign, replace(tasking, time_limit=3))
        exact, their_time = highs_timed(problem, 600)
        reached.append(found.profit == (optimum or problem.earned(exact)))
        proved.append(found.status is Status.OPTIMAL)
        ours, theirs = ours + our_time, theirs + their_time
    yield Figure(f"{name}: optima reached in 3 s", f"{sum(reached)} of {len(reached)}", "all", all(reached))
    yield Figure(f"{name}: optima proved in 3 s", f"{sum(proved)} of {len(proved)}")
    yield Figure(
        f"{name}: time, against HiGHS' to its proofs",
        f"{ours:.1f} s / {theirs:.1f} s = {ours / theirs:.2f}",
        "at most 1",
        ours <= theirs,
    )


def thesis_size(seeds: range) -> Iterator[Figure]:
    """`best` in 2 s beside its peers in 10 s."""
    rows, gaps = [], []
    for seed in seeds:
        tasking = RandomField().tasking(1000, 100, seed)
        problem, found = formulate(tasking), assign(replace(tasking, time_limit=2))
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


def ten_times(seed: int) -> Iterator[Figure]:
    """`best` beside `gap-fptas` on a large field."""
    tasking = TEN_TIMES.tasking(10_000, 1000, seed)
    profit, _, memory = in_fresh_process(tasking)
    bound = lp_bound(formulate(tasking))
    ours, theirs = 100 * profit / bound, 100 * assign(replace(tasking, algorithm="gap-fptas")).profit / bound
    measured = f"{ours:.2f}% − {theirs:.2f}% = {ours - theirs:.2f} points"
    yield Figure(
        "10,000 × 1,000: `best` in 10 s less `gap-fptas`, of the LP bound",
        measured,
        "at least 1",
        ours - theirs >= 1,
    )
    yield memory.figure("10,000 × 1,000, `best`")


def greedy_growth(seed: int) -> Iterator[Figure]:
    """Whether time grows in step with size."""
    taskings = [
        replace(tasking, algorithm="ordered-greedy")
        for tasking in (RandomField().tasking(1000, 100, seed), TEN_TIMES.tasking(10_000, 1000, seed))
    ]
    for what, work, inputs in (
        ("alone", ordered_greedy, [*map(formulate, taskings)]),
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
    """Runs the parts that are asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with OR-Library problems in gap/ and gap-dense/")
    parser.add_argument("--seed", type=int, default=0, help="the first seed of the drawn problems")
    parser.add_argument("--only", action="append", choices=PARTS, help="a part to run; repeatable")
    parser.add_argument("--fields", type=int, default=10, help="how many fields of 1,000 × 100")
    parser.add_argument("--problem", action="append", help="a dense problem, such as d20100; repeatable")
    options = parser.parse_args()
    for index in "gap/optima.csv", "gap-dense/best-known.csv":
        if options.data and not (options.data / index).is_file():
            parser.error(f"{options.data} holds no {index}")
    seed, data = options.seed, options.data
    # The memory is measured first: a child's peak starts from what its parent holds.
    parts = {
        "large": itertools.chain(ten_times(seed), greedy_growth(seed)),
        "capped-large": capped_large(seed),
        "capped": capped_proofs(range(seed, seed + options.fields)),
        "fields": thesis_size(range(seed, seed + options.fields)),
        "small": itertools.chain(
            optima("Drawn GAP", drawn_gaps(seed)),
            optima("OR-Library", published_gaps(data / "gap")) if data else (),
        ),
        "dense": dense(data / "gap-dense", options.problem) if data else (),
    }
    report = Report()
    report.table("Measure", "Result")
    for name in options.only or PARTS:
        for figure in parts[name]:
            report.row(figure.what, figure.measured)
            if figure.target:
                report.target(*figure)
    report.finish()


if __name__ == "__main__":
    main()
