"""The compiled inner loop of the annealing: shifts and ejection chains of two sensors."""

from typing import NamedTuple

import numpy as np

from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import inlined, kernel

_THRESHOLD_BITS = 10
THRESHOLDS = -np.log((np.arange(2**_THRESHOLD_BITS) + 0.5) / 2**_THRESHOLD_BITS)
"""Quantiles of the exponential distribution. To accept losses up to a random one is Metropolis' rule."""


class Choices(NamedTuple):
    """The offers among which sensors move, in order of sensor."""

    first: Ints
    """The index at which each sensor's offers begin, and at last the number of offers."""
    sensor: Ints
    mission: Ints
    utility: Floats
    profit: Floats


class Walk(NamedTuple):
    """What the moves change."""

    held: Ints
    """Each sensor's choice."""
    best: Ints
    """Each sensor's choice in the most profitable allocation so far that overfills no mission."""
    record: Floats
    """The profit of that allocation, as an array of one entry."""
    excess: Floats
    """Each mission's utility beyond its demand; negative while there is room."""
    penalty: Floats
    """What each mission charges for a unit of excess."""


class Stage(NamedTuple):
    """The settings of one stretch of a run."""

    moves: int
    value: Floats
    """What each choice is worth to the search."""
    thresholds: Floats
    """The losses that may be accepted, of which each move draws one."""
    period: int
    """The penalties are adjusted once in this many moves."""
    rise: float
    """The factor on the penalty of a mission that is overfull."""
    fall: float
    """The factor on the penalty of any other mission."""
    least_penalty: float


@kernel
def walk_on(choices: Choices, walk: Walk, stage: Stage, seed: int) -> None:
    """Make the stage's moves.

    In each, a random sensor shifts to another mission. If that alone loses too much, it also ejects one of
    that mission's sensors, which goes wherever it does best.
    """
    first, sensor, mission, utility, profit = choices
    held, best, record, excess, penalty = walk
    value, thresholds = stage.value, stage.thresholds
    members, start, end, slot = _member_lists(mission, held, len(excess))
    earned, overfull, random = 0.0, 0, np.uint64(seed)
    for each in held:
        earned += profit[each]
    for load in excess:
        overfull += load > 0
    for move in range(stage.moves):
        if move % stage.period == 0:
            _adapt_penalties(penalty, excess, stage.rise, stage.fall, stage.least_penalty)
        random = _next(random)
        new = _below(random, len(sensor))
        old = held[sensor[new]]
        if new == old:
            continue
        source, target = mission[old], mission[new]
        allowed = thresholds[random >> np.uint64(64 - _THRESHOLD_BITS)]
        relieved, swollen = excess[source] - utility[old], excess[target] + utility[new]
        shift = value[old] - value[new] + penalty[source] * _growth(excess[source], relieved)
        loss, onward = shift + penalty[target] * _growth(excess[target], swollen), -1
        if loss >= allowed and end[target] > start[target]:
            random = _next(random)
            ejected = members[start[target] + _below(random, end[target] - start[target])]
            left = held[ejected]
            chain = shift + value[left] + penalty[target] * _growth(excess[target], swollen - utility[left])
            for other in range(first[ejected], first[ejected + 1]):
                load = relieved if mission[other] == source else excess[mission[other]]
                total = chain - value[other] + penalty[mission[other]] * _growth(load, load + utility[other])
                if total < loss and other != left:
                    loss, onward = total, other
        if loss >= allowed:
            continue
        for taken in (new, onward):
            if taken >= 0:
                mover = sensor[taken]
                given_up, held[mover] = held[mover], taken
                earned += profit[taken] - profit[given_up]
                overfull += _load(excess, mission[given_up], -utility[given_up])
                overfull += _load(excess, mission[taken], utility[taken])
                _relist(members, end, slot, mover, mission[given_up], mission[taken])
        if overfull == 0 and earned > record[0]:
            record[0] = earned
            for each in range(len(held)):
                best[each] = held[each]


@inlined
def _next(random: np.uint64) -> np.uint64:
    """Return the next random number, by Marsaglia's xorshift."""
    random ^= random << np.uint64(13)
    random ^= random >> np.uint64(7)
    return random ^ (random << np.uint64(17))


@inlined
def _below(random: np.uint64, count: int) -> np.int64:
    return np.int64((random & np.uint64(0xFFFFFFFF)) * np.uint64(count) >> np.uint64(32))


@inlined
def _growth(before: float, after: float) -> float:
    """Return how much the charged part of an excess grows, which is the part above 0."""
    return max(after, 0.0) - max(before, 0.0)


@kernel
def _adapt_penalties(penalty: Floats, excess: Floats, rise: float, fall: float, least: float) -> None:
    for mission in range(len(penalty)):
        penalty[mission] = min(max(penalty[mission] * (rise if excess[mission] > 0 else fall), least), 1e100)


@kernel
def _load(excess: Floats, mission: int, utility: float) -> int:
    """Add utility to a mission, and return the change in the number of overfull missions."""
    was_overfull = excess[mission] > 0
    excess[mission] += utility
    return int(excess[mission] > 0) - int(was_overfull)


@kernel
def _member_lists(mission: Ints, held: Ints, missions: int) -> tuple[Ints, Ints, Ints, Ints]:
    """List each mission's sensors as `members[start[j] : end[j]]`, with space for all that may come."""
    start, end = np.zeros(missions + 1, np.int64), np.zeros(missions, np.int64)
    members, slot = np.zeros(len(mission), np.int64), np.zeros(len(held), np.int64)
    for each in mission:
        start[each + 1] += 1
    for each in range(missions):
        start[each + 1] += start[each]
        end[each] = start[each]
    for sensor in range(len(held)):
        slot[sensor] = end[mission[held[sensor]]]
        members[slot[sensor]] = sensor
        end[mission[held[sensor]]] += 1
    return members, start, end, slot


@kernel
def _relist(members: Ints, end: Ints, slot: Ints, sensor: int, source: int, target: int) -> None:
    end[source] -= 1
    last = members[end[source]]
    members[slot[sensor]], slot[last] = last, slot[sensor]
    members[end[target]], slot[sensor] = sensor, end[target]
    end[target] += 1
