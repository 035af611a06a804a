"""The mission benchmark's part on the capped model."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scripts.benchmarks.missions_measures import TEN_TIMES, Figure, in_fresh_process, timed
from scripts.benchmarks.missions_peers import highs_capped
from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.simulator import RandomField
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.status import Status


def capped_proofs(seeds: range) -> Iterator[Figure]:
    """Our time includes finding the offers, starting HiGHS' process and checking the answer."""
    agreed, ours, theirs = [], 0.0, 0.0
    for seed in seeds:
        tasking = replace(RandomField().tasking(1000, 100, seed), model="capped", time_limit=600)
        found, our_time = timed(assign, tasking)
        optimum, their_time = highs_capped(formulate(tasking))
        agreed.append(found.status is Status.OPTIMAL and math.isclose(found.profit, optimum, rel_tol=1e-6))
        ours, theirs = ours + our_time, theirs + their_time
    what = "`capped`, 1,000 × 100"
    yield Figure(f"{what}: HiGHS' optima proved", f"{sum(agreed)} of {len(agreed)}", "all", all(agreed))
    ratio = f"{ours:.1f} s / {theirs:.1f} s = {ours / theirs:.2f}"
    yield Figure(f"{what}: time, against HiGHS'", ratio, "at most 1.5", ours <= 1.5 * theirs)


def capped_large(seed: int) -> Iterator[Figure]:
    """The plain model, and the same field with every option at once."""
    plain = replace(TEN_TIMES.tasking(10_000, 1000, seed), model="capped", time_limit=10)
    for name, tasking in ("plain", plain), ("all options", with_options(plain, seed)):
        profit, bound, memory = in_fresh_process(tasking)
        what, gap = f"`capped`, 10,000 × 1,000, {name}", 100 * (1 - profit / bound)
        yield Figure(f"{what}: gap to its bound in 10 s", f"{gap:.2f}%", "at most 1%", gap <= 1)
        yield memory.figure(what)


def with_options(tasking: Tasking, seed: int) -> Tasking:
    """Chances are fused, demands 0.5…0.99, thresholds 0, 0.5 or 1, costs 1…3 and budgets 4…12."""
    random = np.random.default_rng(seed)
    missions = tuple(
        replace(
            each,
            demand=random.uniform(0.5, 0.99),
            threshold=random.choice((0, 0.5, 1)),
            budget=random.uniform(4, 12),
        )
        for each in tasking.missions
    )
    sensors = tuple(replace(each, cost=random.uniform(1, 3)) for each in tasking.sensors)
    return replace(tasking, missions=missions, sensors=sensors, fusion="independent")
