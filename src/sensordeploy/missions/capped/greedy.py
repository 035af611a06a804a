"""Quick ways to a capped allocation: building one, completing one, and freeing what it can spare."""

import math

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.problem import SLACK
from sensordeploy.numerics.arrays import Flags, Ints


def completed(problem: CappedProblem, chosen: Flags) -> Flags:
    """Let each mission add idle sensors while it gains, starting with the most priority per demand."""
    earned_before = problem.earnings(chosen)
    is_idle = problem.takers(chosen) == 0
    has_idle_offer = np.zeros(problem.mission_count, dtype=bool)
    has_idle_offer[problem.mission[is_idle[problem.sensor]]] = True
    can_gain = has_idle_offer & (earned_before < problem.ceilings)
    order = np.argsort(-problem.priority / problem.demand, kind="stable")

    fuller = chosen.copy()
    for mission in order[can_gain[order]].tolist():
        offers = problem.offers_to(mission)
        spare = problem.strongest_first(offers[is_idle[problem.sensor[offers]]])
        added = _additions(problem, mission, offers[chosen[offers]], spare)
        fuller[added] = True
        is_idle[problem.sensor[added]] = False

    fuller = problem.trimmed(fuller)
    is_no_worse = problem.earnings(fuller) >= earned_before
    return np.where(is_no_worse[problem.mission], fuller, chosen)


def _additions(problem: CappedProblem, mission: int, held: Ints, spare: Ints) -> list[int]:
    """Pick the first spare offers that the budget allows until the demand is met, if they earn anything."""
    weight = float(problem.weight[held].sum())
    full_weight = float(problem.full_weight[mission])
    purse = float(problem.budget[mission] * (1 + SLACK) - problem.cost[held].sum())
    added: list[int] = []
    for offer in spare.tolist():
        if weight > full_weight * (1 + SLACK):
            break
        is_nearly_full = weight >= full_weight * (1 - SLACK)
        if is_nearly_full and problem.needed([*held, *added], problem.demand[mission]):
            break
        if problem.cost[offer] <= purse:
            added.append(offer)
            weight += problem.weight[offer]
            purse -= problem.cost[offer]
    return added if weight >= problem.least_weight[mission] else []


def without_surplus(problem: CappedProblem, chosen: Flags) -> Flags:
    """Free the sensors that a mission can spare, and all those of a mission that earns nothing."""
    kept = chosen & (problem.earnings(chosen) > 0)[problem.mission]
    most = problem.demand.clip(max=1 if problem.independent else math.inf)
    for mission in np.flatnonzero(problem.received(kept) >= most * (1 - SLACK)).tolist():
        offers = problem.strongest_first(problem.held_by(mission, kept))
        kept[offers[problem.needed(offers, most[mission]) or len(offers) :]] = False
    return kept


def polished(problem: CappedProblem, chosen: Flags) -> Flags:
    """Put the sensors that an allocation can spare to use, wherever they add something."""
    return without_surplus(problem, completed(problem, without_surplus(problem, chosen)))
