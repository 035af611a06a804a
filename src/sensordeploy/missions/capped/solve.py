"""Solving the capped model: a greedy start, HiGHS on what that leaves in doubt, and a search beside it."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from sensordeploy.missions.capped.greedy import completed, polished
from sensordeploy.missions.capped.parameters import CAPPED
from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.capped.program import CappedProgram
from sensordeploy.missions.incumbent import Incumbent
from sensordeploy.missions.integer_programs import solve_program
from sensordeploy.missions.problem import ChosenOffers
from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.deadline import Deadline

_POLL_SECONDS = 0.1


def solve_capped(problem: CappedProblem, algorithm: str, deadline: Deadline, *, seed: int) -> ChosenOffers:
    """Solve by `best`, or by `ilp`, which is HiGHS without the search.

    A part in which greedy choice gives every mission all that it could earn needs neither.
    """
    offers = np.flatnonzero(problem.worthwhile())
    model = problem.only(offers)
    chosen = completed(model, model.nothing())

    part = model.part_of_missions(model.everything())
    is_in_doubt = np.isin(part, part[model.earnings(chosen) < model.ceilings])
    offers_in_doubt = np.flatnonzero(is_in_doubt[model.mission])
    rest = ChosenOffers(chosen[offers_in_doubt], bound=0.0, proved=True)
    if len(offers_in_doubt):
        rest = _improved(model.only(offers_in_doubt), rest.chosen, algorithm, seed, deadline)
    chosen[offers_in_doubt] = rest.chosen

    bound = math.fsum(model.ceilings[~is_in_doubt]) + (rest.bound or 0.0)
    return replace(rest, chosen=problem.taking(offers[polished(model, chosen)]), bound=bound)


def _improved(
    problem: CappedProblem, start: Flags, algorithm: str, seed: int, deadline: Deadline
) -> ChosenOffers:
    batches = _batches(problem)
    incumbent = Incumbent(problem, batches)
    incumbent.overwrite(np.arange(problem.offer_count), start)
    if algorithm == "ilp":
        found = _solve_batches(problem, dict(enumerate(batches)), deadline)
    else:
        found = _solve_and_search(problem, incumbent, seed, deadline)

    # A solution that HiGHS has finished stands, so the answer does not depend on how far the search came.
    from_highs = incumbent.chosen.copy()
    is_finished = problem.nothing()
    for batch, solution in found.items():
        from_highs[batches[batch]] = solution.chosen
        is_finished[batches[batch]] = solution.proved or solution.exhausted
        incumbent.take_bound(batches[batch], solution)
    incumbent.overwrite(np.flatnonzero(is_finished), from_highs[is_finished])
    incumbent.merge(from_highs)

    was_cut_short = any(not (each.proved or each.exhausted) for each in found.values())
    return replace(incumbent.solution(), timed_out=deadline.passed or was_cut_short)


def _batches(problem: CappedProblem) -> list[Ints]:
    """Join the small parts into batches, since starting HiGHS takes longer than solving a tiny part."""
    batches: list[Ints] = []
    for part in problem.parts():
        if batches and len(batches[-1]) + len(part) <= CAPPED.batch_offers:
            batches[-1] = np.union1d(batches[-1], part)
        else:
            batches.append(part)
    return batches


def _solve_and_search(
    problem: CappedProblem, incumbent: Incumbent, seed: int, deadline: Deadline
) -> dict[int, ChosenOffers]:
    """Run the search here while HiGHS runs in its own process, and return what HiGHS found."""
    batches = incumbent.parts
    for_highs = {batch: offers for batch, offers in enumerate(batches) if len(offers) <= CAPPED.most_offers}
    looks_easy = max(map(len, batches)) <= CAPPED.small_offers
    head_start = Deadline(CAPPED.head_start * deadline.remaining if looks_easy else 0)
    stop = threading.Event()

    def search() -> None:
        while not head_start.passed:
            if stop.wait(head_start.remaining):
                return
        if not deadline.passed:
            from sensordeploy.missions.capped.search import CappedSearch  # which loads numba

            CappedSearch(problem, incumbent, seed, deadline, stop).run()

    with ThreadPoolExecutor(1) as thread:
        searching = thread.submit(search)
        try:
            found = _solve_batches(problem, for_highs, deadline)
            while len(for_highs) < len(batches) and not searching.done():
                wait([searching], _POLL_SECONDS)
        finally:
            stop.set()
    searching.result()
    return found


def _solve_batches(
    problem: CappedProblem, batches: dict[int, Ints], deadline: Deadline
) -> dict[int, ChosenOffers]:
    """Give each batch to HiGHS. Time is shared by size, and what is left goes to those that ran out of it."""
    found: dict[int, ChosenOffers] = {}
    while batches and not deadline.passed:
        offers_waiting = sum(map(len, batches.values()))
        for batch, offers in batches.items():
            if deadline.passed:
                break
            part = problem.only(offers)
            fair_share = deadline.remaining * len(offers) / offers_waiting
            seconds = max(fair_share, min(CAPPED.least_seconds, deadline.remaining))
            offers_waiting -= len(offers)
            new = solve_program(CappedProgram(part), Deadline(seconds))
            old = found.get(batch)
            if old is None or not new.timed_out or part.earned(new.chosen) > part.earned(old.chosen):
                found[batch] = new
        batches = {
            batch: offers for batch, offers in batches.items() if batch not in found or found[batch].timed_out
        }
    return found
