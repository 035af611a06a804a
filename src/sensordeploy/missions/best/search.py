"""The search: rounds of doubling effort, until the answer is proved or the time is up.

Effort is counted in steps and nodes, never in seconds, so the clock can cut a search but cannot steer it.
"""

import itertools
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from sensordeploy.missions.best.capacity_prices import capacity_prices
from sensordeploy.missions.best.dense import DenseSearch, is_dense
from sensordeploy.missions.best.enumeration import enumerate_optimum, suits_enumeration
from sensordeploy.missions.best.lagrangian import LagrangianSearch
from sensordeploy.missions.best.parameters import ENUMERATION
from sensordeploy.missions.gap_fptas import gap_fptas
from sensordeploy.missions.greedy import GREEDY, filled_up
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.prices.multipliers import Multipliers
from sensordeploy.missions.problem import ChosenOffers, MissionProblem
from sensordeploy.missions.reduction import Reduction
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.errors import InputError


def best(problem: MissionProblem, epsilon: float, seed: int, deadline: Deadline) -> ChosenOffers:
    """Solve the sum model, starting from the answers of the thesis' algorithms."""
    reduction = Reduction(problem)
    offers = reduction.offers
    if not len(offers):
        return ChosenOffers(problem.nothing(), 0.0, proved=True)
    incumbent = Incumbent(reduction.problem)
    notes: tuple[str, ...] = ()
    with suppress(InputError):  # gap-fptas refuses this epsilon, and so has no answer to beat
        approximation = gap_fptas(problem, epsilon, deadline)
        incumbent.merge(approximation.chosen[offers])
        notes = approximation.notes
    for greedy in GREEDY.values():
        incumbent.merge(greedy(problem)[offers])
    _enumerate_small_parts(incumbent, deadline)
    if not incumbent.finished:
        _search(incumbent, np.random.default_rng(seed), deadline)
        incumbent.merge(filled_up(incumbent.problem, incumbent.chosen))
    found = reduction.restored(incumbent.solution())
    return replace(found, notes=() if found.proved else notes, timed_out=found.timed_out or deadline.passed)


def _enumerate_small_parts(incumbent: Incumbent, deadline: Deadline) -> None:
    """Solve the small parts exactly, if there are few. The search by prices takes many in one stride."""
    parts = incumbent.open_parts()
    for offers in parts if len(parts) <= ENUMERATION.most_parts else ():
        part = incumbent.problem.only(offers)
        if suits_enumeration(part) and not deadline.passed:
            prices = capacity_prices(part, deadline)
            found = enumerate_optimum(part, prices.sensor_price, prices.typical_regret, deadline)
            incumbent.take_part(offers, found, complete=True)


def _search(incumbent: Incumbent, random: np.random.Generator, deadline: Deadline) -> None:
    problem = incumbent.problem
    if not is_dense(problem):
        ceiling = problem.second_most_per_sensor(problem.profit)
        multipliers = Multipliers.starting(problem, ceiling / 2, ceiling, ceiling)
        _in_rounds(incumbent, deadline, LagrangianSearch(incumbent, multipliers, random, deadline))
        return
    with closing(DenseSearch(incumbent, random, deadline)) as dense:
        _in_rounds(
            incumbent, deadline, dense, LagrangianSearch(incumbent, dense.multipliers(), random, deadline)
        )


def _in_rounds(incumbent: Incumbent, deadline: Deadline, *searches: DenseSearch | LagrangianSearch) -> None:
    for doublings in itertools.count():
        for search in searches:
            if incumbent.finished or deadline.passed:
                return
            search.run_round(2**doublings)
