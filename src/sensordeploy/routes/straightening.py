"""From a way along the network's steps to one with few turns.

A lattice has only 16 directions, so its ways zigzag where a walker would go straight. A bend is cut off
wherever the straight step past it is open and no dearer. Switchbacks on a steep slope stay, since they are
quicker.
"""

import numpy as np

from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.routes.country import Country

_SKIPS = (1, 2, 3, 4, 6, 9, 14, 21, 32)
"""A pass tries the shortcuts over this many steps. Later passes reach further, over fewer points."""
_FEW_POINTS = 24
"""A way of no more points has every shortcut tried."""
_MOST_PASSES = 5
_TURN_SECONDS = 2.0
"""On uneven ground, a turn must save this long to be worth the team's attention."""


def straightened(country: Country, points: Floats, resolution: float) -> Floats:
    """Return the points that are worth keeping of a way. Hazards are looked for every `resolution` metres."""
    turn_cost = 1e-6 if country.is_even else _TURN_SECONDS
    for _ in range(_MOST_PASSES):
        if len(points) <= 2:
            break
        tails, heads = _shortcuts(len(points))
        steps = country.steps(points, tails, heads, resolution=resolution)
        costs = country.cost(steps.there, steps)
        # The way's own steps are known to be open, though a long one may be sampled otherwise here.
        is_own = heads == tails + 1
        costs[is_own] = country.cost(steps.there, steps._replace(is_open=is_own))[is_own]
        kept = _cheapest_chain(tails, heads, costs + turn_cost, len(points))
        was_exhaustive = len(points) <= _FEW_POINTS or len(kept) == len(points)
        points = points[kept]
        if was_exhaustive:
            break
    return points


def _shortcuts(count: int) -> tuple[Ints, Ints]:
    """List pairs of an earlier and a later point, in order of the earlier."""
    skips = np.arange(1, count) if count <= _FEW_POINTS else np.array([*_SKIPS, count - 1])
    tails = np.repeat(np.arange(count), len(skips))
    heads = tails + np.tile(skips, count)
    return tails[heads < count], heads[heads < count]


def _cheapest_chain(tails: Ints, heads: Ints, costs: Floats, count: int) -> list[int]:
    least = [0.0] + [np.inf] * (count - 1)
    previous = [0] * count
    for tail, head, cost in zip(tails.tolist(), heads.tolist(), costs.tolist(), strict=True):
        if least[tail] + cost < least[head]:
            least[head] = least[tail] + cost
            previous[head] = tail
    chain = [count - 1]
    while chain[-1]:
        chain.append(previous[chain[-1]])
    return chain[::-1]
