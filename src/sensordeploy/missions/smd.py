"""The SMD model: a mission earns its priority only when its demand is met."""

import math
from dataclasses import replace

import numpy as np

from sensordeploy.missions import decimals
from sensordeploy.missions.ilp import one_mission_per_sensor
from sensordeploy.missions.problem import Problem, Solution
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.numerics.highs import Rows, maximise

# What a small part gets however many others wait: less would go on starting HiGHS.
_LEAST_SECONDS = 0.2
_SHARES = 2**17


def solve_smd(problem: Problem, deadline: Deadline) -> Solution:
    """Starts from a greedy allocation, then solves each unconnected part that it leaves in doubt."""
    useful = problem.utility > 0
    offers = np.flatnonzero(useful & _met(problem, useful)[problem.mission])
    model = problem.only(offers)
    chosen = _greedy(model)
    unmet = ~_met(model, chosen)
    bound = model.priority.copy()  # only the sum over a part's missions has a meaning
    parts = [part for part in model.parts() if unmet[model.mission[part]].any()]
    while parts and not deadline.passed:
        parts = _solve_parts(model, parts, chosen, bound, deadline)
    return Solution(problem.taking(offers[_without_surplus(model, chosen)]), math.fsum(bound), not parts)


def shares(problem: Problem, chosen: Flags) -> Floats:
    """For each chosen offer, its part of its mission's priority, by utility."""
    mission = problem.mission[chosen]
    received = problem.per_mission(problem.utility, chosen)
    return problem.priority[mission] * (problem.utility[chosen] / received[mission])


def _solve_parts(
    problem: Problem, parts: list[Ints], chosen: Flags, bound: Floats, deadline: Deadline
) -> list[Ints]:
    """Improves `chosen` and `bound`, sharing the time among the parts by size. Returns those not proved."""
    unproved = []
    waiting = sum(map(len, parts))
    for offers in parts:
        if deadline.passed:
            unproved.append(offers)
            continue
        seconds = max(deadline.remaining * len(offers) / waiting, min(_LEAST_SECONDS, deadline.remaining))
        waiting -= len(offers)
        part, missions = problem.only(offers), np.unique(problem.mission[offers])
        found = _integer_program(part, Deadline(seconds))
        if found.proved or _earned(part, found.chosen) > _earned(part, chosen[offers]):
            chosen[offers] = found.chosen
        if found.bound is not None and found.bound < bound[missions].sum():
            bound[missions] = 0
            bound[missions[0]] = found.bound
        if not found.proved:
            unproved.append(offers)
    return unproved


def _integer_program(problem: Problem, deadline: Deadline) -> Solution:
    """One 0/1 variable for each offer, followed by one for each mission: whether it is met."""
    objective = np.append(np.zeros(problem.offer_count), problem.priority)
    rules = [one_mission_per_sensor(problem), _demands_met(problem)]
    found = Solution(problem.nothing())
    while (answer := maximise(objective, rules, deadline)).values is not None:
        chosen, claimed = np.split(answer.values > 0.5, [problem.offer_count])
        # The rounded shares let a demand be just missed. Such bundles are forbidden, and it solves again.
        short = np.flatnonzero(claimed & ~_met(problem, chosen)).tolist()
        better = max(chosen, found.chosen, key=lambda each: _earned(problem, each))
        found = Solution(better, answer.bound)
        if not short or not answer.proved:
            return replace(found, proved=answer.proved)
        rules += [_one_more_than(problem, mission, chosen) for mission in short]
    return found


def _demands_met(problem: Problem) -> Rows:
    """met[j] ≤ Σ share × x, where no offer counts for more than the whole demand.

    Shares are rounded up to whole numbers, since HiGHS can lose the optimum among sums that differ by about
    its tolerance. That forbids no bundle that meets its demand.
    """
    missions = np.arange(problem.mission_count)
    share = np.minimum(problem.utility / problem.demand[problem.mission], 1)
    return Rows(
        row=np.append(problem.mission, missions),
        column=np.arange(problem.offer_count + problem.mission_count),
        coefficient=np.append(-np.ceil(share * _SHARES), np.full(problem.mission_count, _SHARES)),
        limit=np.zeros(problem.mission_count),
    )


def _one_more_than(problem: Problem, mission: int, chosen: Flags) -> Rows:
    offers = problem.offers_to(mission)
    others = offers[~chosen[offers]]
    return Rows.single(
        np.append(others, problem.offer_count + mission), np.append(-np.ones(len(others)), 1), 0
    )


def _greedy(problem: Problem) -> Flags:
    """Missions by falling priority per demand; each takes the fewest free sensors that meet it, or none."""
    chosen, free = problem.nothing(), np.ones(problem.sensor_count, dtype=bool)
    for mission in np.argsort(-problem.priority / problem.demand, kind="stable"):
        offers = problem.offers_to(mission)
        taken = _fewest(problem, offers[free[problem.sensor[offers]]], mission)
        chosen[taken] = True
        free[problem.sensor[taken]] = False
    return chosen


def _without_surplus(problem: Problem, chosen: Flags) -> Flags:
    """Frees the sensors that a met mission can spare, and all those of a mission that is not met."""
    kept = problem.nothing()
    for mission in np.unique(problem.mission[chosen]):
        offers = problem.offers_to(mission)
        kept[_fewest(problem, offers[chosen[offers]], mission)] = True
    return kept


def _fewest(problem: Problem, offers: Ints, mission: int) -> Ints:
    """The strongest of these offers, as many as meet the mission's demand. None if all of them do not."""
    offers = offers[np.argsort(-problem.utility[offers], kind="stable")]
    return offers[: decimals.needed(problem.utility[offers].tolist(), problem.demand[mission])]


def _met(problem: Problem, chosen: Flags) -> Flags:
    """Which missions receive their whole demand, to the last digit."""
    received = problem.per_mission(problem.utility, chosen) / problem.demand
    met = received > 1
    for mission in np.flatnonzero(np.abs(received - 1) < 1e-9).tolist():
        offers = problem.offers_to(mission)
        met[mission] = len(_fewest(problem, offers[chosen[offers]], mission)) > 0
    return met


def _earned(problem: Problem, chosen: Flags) -> float:
    return float(problem.priority[_met(problem, chosen)].sum())
