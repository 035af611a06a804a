"""Quick ways to a capped allocation: building one, completing one, and freeing what it can spare."""

import math

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.problem import SLACK
from sensordeploy.numerics.arrays import Flags, Ints


def completed(problem: CappedProblem, chosen: Flags) -> Flags:
    """Missions by falling priority per demand; each adds idle sensors, strongest first, while it gains."""
    before, fuller = problem.earnings(chosen), chosen.copy()
    free = problem.takers(chosen) == 0
    wanting = np.zeros(problem.mission_count, dtype=bool)
    wanting[problem.mission[free[problem.sensor]]] = True
    order = np.argsort(-problem.priority / problem.demand, kind="stable")
    for mission in order[(wanting & (before < problem.ceilings))[order]].tolist():
        offers = problem.offers_to(mission)
        spare = problem.strongest_first(offers[free[problem.sensor[offers]]])
        added = _additions(problem, mission, offers[chosen[offers]], spare)
        fuller[added], free[problem.sensor[added]] = True, False
    fuller = problem.trimmed(fuller)
    return np.where((problem.earnings(fuller) >= before)[problem.mission], fuller, chosen)


def _additions(problem: CappedProblem, mission: int, held: Ints, spare: Ints) -> list[int]:
    """The first spare offers that the budget allows, until the demand is met. None if they earn nothing."""
    weight, full = float(problem.weight[held].sum()), float(problem.full_weight[mission])
    purse = float(problem.budget[mission] * (1 + SLACK) - problem.cost[held].sum())
    added: list[int] = []
    for offer in spare.tolist():
        nearly_full = weight >= full * (1 - SLACK)
        if weight > full * (1 + SLACK) or (
            nearly_full and problem.needed([*held, *added], problem.demand[mission])
        ):
            break
        if problem.cost[offer] <= purse:
            added.append(offer)
            weight, purse = weight + problem.weight[offer], purse - problem.cost[offer]
    return added if weight >= problem.least_weight[mission] else []


def without_surplus(problem: CappedProblem, chosen: Flags) -> Flags:
    """Frees the sensors that a mission can spare, and all those of a mission that earns nothing."""
    kept = chosen & (problem.earnings(chosen) > 0)[problem.mission]
    most = problem.demand.clip(max=1 if problem.independent else math.inf)
    for mission in np.flatnonzero(problem.received(kept) >= most * (1 - SLACK)).tolist():
        offers = problem.strongest_first(problem.held_by(mission, kept))
        kept[offers[problem.needed(offers, most[mission]) or len(offers) :]] = False
    return kept


def polished(problem: CappedProblem, chosen: Flags) -> Flags:
    """The sensors that an allocation can spare, put to use where they add something."""
    return without_surplus(problem, completed(problem, without_surplus(problem, chosen)))
