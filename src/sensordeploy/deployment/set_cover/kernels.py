"""The compiled core: how many sensors sense each point, what a candidate would gain, and annealing's moves.

Throughout, `t` is the problem's tables, `s` the state of one selection, and `c` the index of a candidate.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numba.extending import intrinsic

from sensordeploy.deployment.set_cover.compiling import called, exported, inner
from sensordeploy.deployment.set_cover.records import MoveSettings, State, Tables
from sensordeploy.numerics.arrays import Floats, Ints

_ALL = ~np.uint64(0)
_NONE = np.uint64(0)
# Numba compiles a subroutine afresh for each plain number that it is given, but not for a NumPy one.
_IN = np.int64(1)
_OUT = np.int64(-1)

DRAW_WORK, _HEAP_WORK = 16, 64
"""The work of drawing a candidate and of a step on the heap, where that of weighing one word is 1."""
TINY_COST = 1e-30
"""Added to a cost before dividing by it, so that free candidates come first, in the order of their gains."""
LEVELLING_SHARE = 0.01
LEVELLING_POWER = 6
"""While levelling, a zone's urgency falls with this power of its covered share, once past the share above."""


@intrinsic  # type: ignore[untyped-decorator]
def count_bits(_context: Any, word: Any) -> Any:
    """Count the bits that are set, in one instruction."""
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@inner
def random_below(s: State, below: int) -> int:
    """Draw a whole number from 0 up to `below`, by Knuth's linear congruence."""
    tally = s.tallies[0]
    tally.random = tally.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64((tally.random >> np.uint64(32)) * np.uint64(below) >> np.uint64(32))  # type: ignore[return-value]


@inner
def _urgent(zone: Any, more: float) -> float:
    """Return what so many more square metres are worth for bringing the zone nearer to what is wanted."""
    return float(zone.urgency * max(0.0, min(more, zone.wanted - zone.covered)))


@partial(inner, fastmath=True)
def _linear_gain(t: Tables, s: State, c: int) -> float:
    worth = 0.0
    for entry in range(t.candidate[c].start, t.candidate[c].end):
        word = t.words[entry]
        worth += s.weight[word] * np.int32(count_bits(t.masks[entry] & s.blind[word]))
    return worth


@called
def _general_gain(t: Tables, s: State, c: int) -> float:
    worth = in_zone = in_all = 0.0
    zone = 0
    for entry in range(t.candidate[c].start, t.candidate[c].end):
        index = t.words[entry]
        sensed = t.masks[entry] & s.blind[index]
        word = t.word[index]
        if word.zone != zone:
            worth += _urgent(s.zone[zone], in_zone)
            zone, in_zone = word.zone, 0.0
        completed = sensed
        if sensed and word.redundancy * word.layers > 1:
            steps = np.int64(0)
            for row in range(word.layer, word.layer + word.layers):
                layer = s.layer[row]
                if t.layer_need[row] & t.candidate[c].enabled:
                    # Later sensors earn twice what the first does, so that they gather where one is.
                    steps += np.int64(
                        count_bits(sensed & layer.short) + count_bits(sensed & layer.short & ~layer.empty)
                    )
                    completed &= ~layer.far
                else:
                    completed &= ~layer.short
            pending = s.zone[zone].urgency + s.zone[-1].urgency
            share = s.tallies[0].guidance * steps / ((2 * word.redundancy - 1) * word.layers)
            worth += share * (s.weight[index] + pending * word.area)
        points = np.int32(count_bits(completed))
        worth += s.weight[index] * points
        in_zone += word.area * points
        in_all += word.area * points
    return float(worth + _urgent(s.zone[zone], in_zone) + _urgent(s.zone[-1], in_all))


@inner
def _gain(t: Tables, s: State, c: int) -> float:
    """Return the worth of the ground that the candidate would add."""
    s.tallies[0].work += np.int64(t.candidate[c].end - t.candidate[c].start)
    return float(_linear_gain(t, s, c) if s.tallies[0].linear else _general_gain(t, s, c))


@inner
def _neediest_zone(t: Tables, s: State, c: int) -> int:
    """Return the zone with the fewest dedicated sensors among those that the candidate can serve, or -1."""
    best = -1
    for entry in range(t.candidate[c].first_dedicable, t.candidate[c].end_dedicable):
        if best < 0 or s.zone[t.dedicable[entry]].served < s.zone[best].served:
            best = t.dedicable[entry]
    return best


@inner
def _serving_gain(t: Tables, s: State, c: int) -> float:
    """Return the worth of the zone to which the candidate would give its first dedicated sensor."""
    dedicated_zone = _neediest_zone(t, s, c) if s.tallies[0].unserved else -1
    return (
        float(s.tallies[0].serving_worth)
        if dedicated_zone >= 0 and not s.zone[dedicated_zone].served
        else 0.0
    )


@inner
def price(t: Tables, s: State, c: int) -> float:
    """Return what the candidate would add to the cost: its sensor, and its mount unless that is in use."""
    candidate = t.candidate[c]
    price = float(t.kind[candidate.kind].cost)
    if candidate.mount >= 0 and not s.mount[candidate.mount].sensors:
        price += s.mount[candidate.mount].cost
    return price


@inner
def _at_hand(t: Tables, s: State, c: int) -> bool:
    """Tell whether stock and budget allow the candidate."""
    kind = t.candidate[c].kind
    tally = s.tallies[0]
    return bool(s.used[kind] < t.kind[kind].count and tally.spent + price(t, s, c) <= tally.budget)


@inner
def _spaced(t: Tables, s: State, c: int) -> bool:
    candidate = t.candidate[c]
    if t.spacing and not t.kind[candidate.kind].standing:
        for slot in range(s.tallies[0].fixed, s.tallies[0].size):
            if (s.sensor[slot].x - candidate.x) ** 2 + (s.sensor[slot].y - candidate.y) ** 2 < t.spacing**2:
                s.tallies[0].work += slot
                return False
    return True


@inner
def _recount(s: State, row: int, mask: np.uint64, borrow: np.uint64, redundancy: int) -> None:
    """Count the points of the mask once more, or once less where `borrow` is all ones."""
    enough, nearly, some = _ALL, _ALL, _NONE
    for digit in range(s.depth.shape[1]):
        bits = s.depth[row, digit] ^ mask
        s.depth[row, digit] = bits
        mask &= ~bits ^ borrow
        enough = enough & bits if redundancy >> digit & 1 else enough | bits
        nearly = nearly & bits if (redundancy - 1) >> digit & 1 else nearly | bits
        some |= bits
    layer = s.layer[row]
    layer.short, layer.far, layer.empty = ~enough, ~nearly, ~some


@called
def _shift(t: Tables, s: State, c: int, step: int) -> None:
    """Count the candidate in, with a step of 1, or out, with -1."""
    candidate = t.candidate[c]
    for entry in range(candidate.start, candidate.end):
        index = t.words[entry]
        word = t.word[index]
        blind = _NONE
        for row in range(word.layer, word.layer + word.layers):
            if t.layer_need[row] & candidate.enabled:
                _recount(s, row, t.masks[entry], _ALL if step < 0 else _NONE, word.redundancy)
            blind |= s.layer[row].short & word.points
        change = step * word.area * np.int32(count_bits(blind ^ s.blind[index]))
        s.blind[index] = blind
        s.zone[word.zone].covered += change
        s.zone[-1].covered += change
        if s.tallies[0].levelling:
            zone = s.zone[word.zone]
            zone.urgency = (1 + zone.covered / (LEVELLING_SHARE * zone.wanted)) ** -LEVELLING_POWER
    s.used[candidate.kind] += step
    if step > 0:
        s.tallies[0].spent += price(t, s, c)
    if candidate.mount >= 0:
        s.mount[candidate.mount].sensors += step
    if step < 0:
        s.tallies[0].spent -= price(t, s, c)
    s.tallies[0].work += np.int64(candidate.end - candidate.start) * s.depth.shape[1]


@inner
def _serve(s: State, dedicated_zone: int, step: int) -> None:
    if dedicated_zone >= 0:
        s.tallies[0].unserved -= s.zone[dedicated_zone].served == 0
        s.zone[dedicated_zone].served += step
        s.tallies[0].unserved += s.zone[dedicated_zone].served == 0


@called
def add(t: Tables, s: State, c: int, dedicated_zone: int) -> None:
    """Add a sensor that is dedicated to this zone, or where that is -1 to the zone that needs it most."""
    candidate, sensor = t.candidate[c], s.sensor[s.tallies[0].size]
    s.tallies[0].size += 1
    sensor.candidate, sensor.dedicated_zone = (
        c,
        dedicated_zone if dedicated_zone >= 0 else _neediest_zone(t, s, c),
    )
    sensor.x, sensor.y = math.inf if t.kind[candidate.kind].standing else candidate.x, candidate.y
    _serve(s, np.int64(sensor.dedicated_zone), _IN)
    _shift(t, s, c, _IN)


@inner
def _hand_over(t: Tables, s: State, zone: int) -> None:
    """Give the zone a dedicated sensor that another zone can spare, if there is one."""
    s.tallies[0].work += s.tallies[0].size
    for sensor in s.sensor[: s.tallies[0].size]:
        if sensor.dedicated_zone >= 0 and s.zone[sensor.dedicated_zone].served > 1:
            for entry in range(
                t.candidate[sensor.candidate].first_dedicable, t.candidate[sensor.candidate].end_dedicable
            ):
                if t.dedicable[entry] == zone:
                    _serve(s, np.int64(sensor.dedicated_zone), _OUT)
                    _serve(s, np.int64(zone), _IN)
                    sensor.dedicated_zone = zone
                    return


@called
def take_out(t: Tables, s: State, slot: int) -> int:
    """Take out the sensor in this slot, and return its candidate. The last sensor takes the slot."""
    c = np.int64(s.sensor[slot].candidate)
    dedicated_zone = s.sensor[slot].dedicated_zone
    s.tallies[0].size -= 1
    s.sensor[slot] = s.sensor[s.tallies[0].size]
    _serve(s, np.int64(dedicated_zone), _OUT)
    if t.shared_dedications and dedicated_zone >= 0 and not s.zone[dedicated_zone].served:
        _hand_over(t, s, dedicated_zone)
    _shift(t, s, c, _OUT)
    return int(c)


@called
def _remove(t: Tables, s: State, slot: int) -> float:
    """Take out a sensor, and return the worth of the ground that is lost."""
    return float(_gain(t, s, take_out(t, s, slot)))


@inner
def is_met(s: State) -> bool:
    if s.tallies[0].unserved > s.tallies[0].excused:
        return False
    for zone in s.zone[::-1]:  # noqa: SIM110
        if zone.covered < zone.wanted:
            return False
    return True


@exported
def add_all(t: Tables, s: State, candidates: Ints, zones: Ints) -> None:
    """Add these sensors, each dedicated to the zone that is given for it."""
    for index in range(len(candidates)):
        add(t, s, candidates[index], zones[index])


@exported
def remove_all(t: Tables, s: State, candidates: Ints, losses: Floats, trial: bool, spare_only: bool) -> None:
    """Take these sensors out in turn, and note each loss.

    In a `trial` each is put back. With `spare_only`, those are put back without which something wanted is
    missed.
    """
    for each, c in enumerate(candidates):
        slot = s.tallies[0].size - 1
        while s.sensor[slot].candidate != c:
            slot -= 1
        dedicated_zone = np.int64(s.sensor[slot].dedicated_zone)
        losses[each] = _remove(t, s, slot) + _serving_gain(t, s, c)
        if trial or (spare_only and not is_met(s)):
            add(t, s, c, dedicated_zone)


@inner
def _per_cost(t: Tables, s: State, c: int, gain: float, by_cost: bool) -> float:
    return gain / (price(t, s, c) + TINY_COST) if by_cost else gain


@called
def _best_near(
    t: Tables, s: State, anchor: int, tries: int, floor: float, by_cost: bool
) -> tuple[int, float]:
    """Return the best allowed candidate of some drawn round the anchor, and its gain above `floor`; or -1.

    Each is drawn along a curve, from a span as likely to be short as long. Round a standing sensor, only its
    own candidates are drawn.
    """
    own = t.candidate[anchor].kind
    turning = t.kind[own].standing and not s.used[own]
    count = t.curves.shape[1]
    scales = math.frexp((t.kind[own].options if turning else count) / 4)[1]
    best, best_gain, best_merit = -1, 0.0, -math.inf
    for _ in range(tries):
        curve = 0 if turning else random_below(s, len(t.curves))
        span = 4 << random_below(s, max(scales, 0) + 1)
        index = t.ranks[anchor, curve] + random_below(s, 2 * span + 1) - span
        c: Any = np.int64(t.curves[curve, index]) if 0 <= index < count else anchor
        if c == anchor or (turning and t.candidate[c].kind != own) or not _at_hand(t, s, c):
            continue
        gain = _serving_gain(t, s, c)
        most = gain + t.candidate[c].ceiling * s.tallies[0].steepest
        if most > floor and _per_cost(t, s, c, most, by_cost) > best_merit:
            gain += _gain(t, s, c)
            if gain > floor and _per_cost(t, s, c, gain, by_cost) > best_merit and _spaced(t, s, c):
                best, best_gain, best_merit = c, gain, _per_cost(t, s, c, gain, by_cost)
    s.tallies[0].work += DRAW_WORK * tries
    return best, best_gain


@inner
def _sink(merits: Floats, heap: Ints, size: int, merit: float, c: int) -> None:
    """Put the candidate at the top of the heap, and let it sink as far as its merit demands."""
    index, child = 0, 1
    while child < size:
        child += child + 1 < size and merits[child + 1] > merits[child]
        if merits[child] <= merit:
            break
        merits[index], heap[index] = merits[child], heap[child]
        index, child = child, 2 * child + 1
    merits[index], heap[index] = merit, c


@called
def _follower(t: Tables, s: State, last: int, tries: int, by_cost: bool) -> tuple[int, float]:
    """Return the better of the last candidate and its best neighbour, with its gain; or -1."""
    allowed = _at_hand(t, s, last) and _spaced(t, s, last)
    again = _gain(t, s, last) + _serving_gain(t, s, last) if allowed else 0.0
    c, gain = _best_near(t, s, last, tries, again, by_cost)
    return (last, again) if c < 0 and again > 0 else (c, gain)


@exported
def add_greedily(
    t: Tables, s: State, merits: Floats, heap: Ints, by_cost: bool, care: float, tries: int, work: int
) -> int:
    """Add by Minoux's lazy greedy choice until the tally of work is reached. Return the heap's new size.

    A candidate is taken once its fresh merit is `care` times the best stale one. Where points need several
    sensors merits can also rise, so `tries` neighbours of the last sensor compete too.
    """
    size, tally = len(heap), s.tallies[0]
    while size and tally.work < work and not (tally.stops_when_met and is_met(s)):
        c = heap[0]
        tally.work += _HEAP_WORK
        gain = _gain(t, s, c) + _serving_gain(t, s, c) if _at_hand(t, s, c) else 0.0
        merit = _per_cost(t, s, c, gain, by_cost)
        _sink(merits, heap, size, merit, c)
        if gain > 0 and merit < care * merits[0]:
            continue
        if gain > 0 and _spaced(t, s, c):
            while c >= 0 and not (tally.stops_when_met and is_met(s)):
                add(t, s, c, np.int64(-1))
                c, gain = _follower(t, s, c, tries, by_cost) if tries else (np.int64(-1), 0.0)
                c = c if c >= 0 and _per_cost(t, s, c, gain, by_cost) > merit else -1
        elif heap[0] == c:
            size -= 1
            _sink(merits, heap, size, merits[size], heap[size])
    return size


@inner
def _tolerated(s: State, moves: MoveSettings, loss: float) -> float:
    """Draw the worsening that this move may bring, by Metropolis' rule."""
    chance = (random_below(s, np.int64(1 << 30)) + 1) / (1 << 30)
    return -math.log(chance) * moves.heat * min(loss, moves.typical_loss)


@inner
def _any_slot(s: State) -> int:
    return int(s.tallies[0].fixed + random_below(s, s.tallies[0].size - s.tallies[0].fixed))


@inner
def _swap(t: Tables, s: State, moves: MoveSettings) -> bool:
    """Move one sensor, or turn it, or put another kind in its place."""
    slot = _any_slot(s)
    old, dedicated_zone = np.int64(s.sensor[slot].candidate), np.int64(s.sensor[slot].dedicated_zone)
    loss = _remove(t, s, slot)
    floor = loss + _serving_gain(t, s, old) - _tolerated(s, moves, loss)
    new, _ = _best_near(t, s, old, moves.tries, floor, np.bool_(False))
    add(t, s, old if new < 0 else new, dedicated_zone if new < 0 else -1)
    return bool(new >= 0)


@inner
def _slot_near(t: Tables, s: State, c: Any, kind: int) -> int:
    """Return the slot of the nearest of some sensors drawn at random: at times one, at times very many.

    A sensor of this kind, unless the kind is -1, goes before any other.
    """
    best, least = 0, math.inf
    for _ in range(1 << random_below(s, math.frexp(s.tallies[0].size - s.tallies[0].fixed + 0.0)[1] + 2)):
        slot = _any_slot(s)
        distance = (s.sensor[slot].x - c.x) ** 2 + (s.sensor[slot].y - c.y) ** 2
        if kind >= 0 and t.candidate[s.sensor[slot].candidate].kind != kind:
            distance = math.inf
        if distance <= least:
            best, least = slot, distance
    return best


@inner
def _rebuild(t: Tables, s: State, moves: MoveSettings) -> bool:
    """Take out a few sensors, or none, and add what stock and budget then allow.

    A gathering brings sensors of one kind to one place, since a single one gains little under redundancy.
    """
    tally = s.tallies[0]
    tally.work += tally.size
    anchor, unserved, removed, loss = random_below(s, len(t.candidate)), tally.unserved, 0, 0.0
    gathers = moves.gathers and random_below(s, np.int64(2)) == 0
    source = random_below(s, len(t.candidate)) if gathers else anchor
    for _ in range(min(random_below(s, moves.most_removed + 1), tally.size - tally.fixed)):
        slot = _slot_near(t, s, t.candidate[source], t.candidate[anchor].kind if gathers else -1)
        if s.sensor[slot].x < math.inf:
            s.removed[removed] = s.sensor[slot]
            removed += 1
            loss += _remove(t, s, slot)
    kept, by_cost = tally.size, random_below(s, np.int64(2)) == 0
    change = -loss - tally.serving_worth * (tally.unserved - unserved)
    for _ in range(moves.most_removed + 1):
        index = random_below(s, removed + 1)
        if gathers and (tally.size == kept or random_below(s, np.int64(4))):
            c, gain = _follower(t, s, anchor, moves.tries, by_cost)
            anchor = anchor if c < 0 else c
        else:
            near = np.int64(s.removed[index].candidate) if index < removed else anchor
            c, gain = _best_near(t, s, near, moves.tries, 0.0, by_cost)
        if c >= 0:
            add(t, s, c, np.int64(-1))
            change += gain
    if tally.unserved <= unserved and change + _tolerated(s, moves, loss) >= 0:
        return True
    while tally.size > kept:
        _remove(t, s, tally.size - 1)
    for index in range(removed):
        add(t, s, np.int64(s.removed[index].candidate), np.int64(s.removed[index].dedicated_zone))
    return False


@exported
def anneal(t: Tables, s: State, moves: MoveSettings, work: int) -> None:
    """Make moves at one temperature, until the tally of work is reached or all that is wanted is covered."""
    tally = s.tallies[0]
    while tally.work < work:
        if tally.size > tally.fixed and random_below(s, np.int64(1 << 20)) >= moves.rebuilds * (1 << 20):
            changed = _swap(t, s, moves)
        else:
            changed = _rebuild(t, s, moves)
        if changed and tally.stops_when_met and is_met(s):
            return
