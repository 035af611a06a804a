"""Solving the capped model: a greedy start, HiGHS on what that leaves in doubt, and a search beside it."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from sensordeploy.missions.capped.greedy import completed, polished
from sensordeploy.missions.capped.incumbent import Incumbent
from sensordeploy.missions.capped.parameters import CAPPED
from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.capped.program import CappedProgram
from sensordeploy.missions.integer_programs import solve_program
from sensordeploy.missions.problem import Solution
from sensordeploy.numerics.deadline import Deadline

_POLL_SECONDS = 0.1


def solve_capped(problem: CappedProblem, algorithm: str, deadline: Deadline, *, seed: int) -> Solution:
    """`ilp` is HiGHS alone."""
    offers = np.flatnonzero(problem.worthwhile())
    model = problem.only(offers)
    chosen = completed(model, model.nothing())
    part = model.part_of_missions(~model.nothing())
    unmet = np.isin(part, part[model.earnings(chosen) < model.ceilings])
    in_doubt = np.flatnonzero(unmet[model.mission])
    bound, proved, timed_out = math.fsum(model.ceilings[~unmet]), True, False
    if len(in_doubt):
        incumbent = Incumbent(model.only(in_doubt), chosen[in_doubt])
        if algorithm == "ilp":
            found = _solve_batches(incumbent, list(range(len(incumbent.batches))), deadline)
        else:
            found = _solve_and_search(incumbent, seed, deadline)
        incumbent.take_batches(found)
        chosen[in_doubt], bound, proved = (
            incumbent.chosen,
            bound + incumbent.bound,
            bool(incumbent.proved.all()),
        )
        timed_out = deadline.passed or not all(each.proved or each.exhausted for each in found.values())
    return Solution(problem.taking(offers[polished(model, chosen)]), bound, proved, timed_out=timed_out)


def _solve_and_search(incumbent: Incumbent, seed: int, deadline: Deadline) -> dict[int, Solution]:
    """HiGHS has a process of its own, so the search can have this one. They meet only at the end."""
    sizes = [len(offers) for offers in incumbent.batches]
    for_highs = [batch for batch, size in enumerate(sizes) if size <= CAPPED.most_offers]
    head_start = Deadline(CAPPED.head_start * deadline.remaining if max(sizes) <= CAPPED.small_offers else 0)
    stop = threading.Event()

    def search() -> None:
        while not head_start.passed:
            if stop.wait(head_start.remaining):
                return
        if not deadline.passed:
            from sensordeploy.missions.capped.search import PriceSearch

            PriceSearch(incumbent, seed, deadline, stop).run()

    with ThreadPoolExecutor(1) as thread:
        searching = thread.submit(search)
        try:
            found = _solve_batches(incumbent, for_highs, deadline)
            while len(for_highs) < len(sizes) and not searching.done():
                wait([searching], _POLL_SECONDS)
        finally:
            stop.set()
    searching.result()
    return found


def _solve_batches(incumbent: Incumbent, batches: list[int], deadline: Deadline) -> dict[int, Solution]:
    """The time is shared by size, and what is left over goes round again to those that ran out of it."""
    found: dict[int, Solution] = {}
    while batches and not deadline.passed:
        waiting = sum(len(incumbent.batches[batch]) for batch in batches)
        for batch in batches:
            if deadline.passed:
                break
            part, left = incumbent.problem.only(incumbent.batches[batch]), deadline.remaining
            seconds = max(left * part.offer_count / waiting, min(CAPPED.least_seconds, left))
            waiting -= part.offer_count
            new = solve_program(CappedProgram(part), Deadline(seconds))
            if (
                batch not in found
                or not new.timed_out
                or part.earned(new.chosen) > part.earned(found[batch].chosen)
            ):
                found[batch] = new
        batches = [batch for batch in batches if batch not in found or found[batch].timed_out]
    return found
