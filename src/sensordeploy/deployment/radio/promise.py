"""A quick guess at what more ground is worth, by which a search picks the forwarders to try."""

import numpy as np

from sensordeploy.deployment.set_cover.problem import SetCoverProblem, Words
from sensordeploy.numerics.arrays import Floats, Ints

_URGENT = 100.0
"""Ground that a missed target needs counts this many times as much as any other."""
_LEVELLING = 10.0
"""Under `fairest`, a zone's worth falls by a factor of e for each tenth by which it leads the worst."""


def gains(cover: SetCoverProblem, chosen: Ints, tried: SetCoverProblem) -> Floats:
    """Return the worth of the ground that each candidate of `tried` senses, and the chosen leave blind."""
    blind = _blind_points(cover, chosen)
    worth = cover.samples.area * _worth_by_zone(cover, cover.area_of(blind))[cover.samples.zone]
    candidates = tried.candidates
    entries = np.bitwise_count(candidates.masks & blind[candidates.words]) * worth[candidates.words]
    owners = np.repeat(np.arange(len(candidates)), np.diff(candidates.starts))
    return np.bincount(owners, entries, len(candidates)).astype(float)


def _blind_points(cover: SetCoverProblem, chosen: Ints) -> Words:
    """Return the sample points that have fewer sensors than their redundancy, for any of their needs."""
    samples, candidates = cover.samples, cover.candidates
    redundancy = np.array(cover.goal.redundancy)[samples.zone]
    blind = np.zeros_like(samples.points)
    for need in cover.layers:
        at_least = np.zeros((redundancy.max() + 1, len(blind)), np.uint64)
        at_least[0] = samples.points
        for candidate in chosen[cover.enabled[chosen] & need != 0].tolist():
            entries = slice(candidates.starts[candidate], candidates.starts[candidate + 1])
            words = candidates.words[entries]
            at_least[1:, words] |= at_least[:-1, words] & candidates.masks[entries]
        lacking = samples.points & ~at_least[redundancy, np.arange(len(blind))]
        blind |= np.where(cover.needs[samples.zone] & need, lacking, np.uint64(0))
    return blind


def _worth_by_zone(cover: SetCoverProblem, blind: Floats) -> Floats:
    """Return what a square metre more of each zone is worth, given the blind area of each."""
    goal = cover.goal
    areas = np.maximum(cover.areas, np.finfo(float).tiny)
    shares = 1 - blind / areas
    if goal.kind == "fairest":
        worth = np.exp(-_LEVELLING * (shares - shares.min())) / areas
    elif goal.kind == "area":
        worth = cover.priority.astype(float)
    else:
        worth = np.where(np.maximum(goal.zone_targets, goal.target) > 0, 1.0, 1 / _URGENT)
    worth = worth / worth.max()
    is_short = shares < np.array(goal.zone_targets)
    is_empty = goal.every_zone & (shares <= 0)
    return np.asarray(worth + _URGENT * (is_short + is_empty * areas.max() / areas))
