"""The compiled steps of the weighting search, which `weighting.py` explains.

The names `t`, `s` and `c` are those of `kernels.py`, and `w` is the search's own state. A point is counted
once for each of its layers, and is given by the layer's row and its bit there.
"""

import math
from typing import Any

import numpy as np

from sensordeploy.deployment.set_cover import kernels
from sensordeploy.deployment.set_cover.compiling import called, exported, inner
from sensordeploy.deployment.set_cover.kernels import count_bits, random_below
from sensordeploy.deployment.set_cover.problem import ALL_NEEDS, WORD_BITS
from sensordeploy.deployment.set_cover.records import State, Tables, Weights
from sensordeploy.numerics.arrays import Floats

_ONE = np.uint64(1)
_NONE = np.uint64(0)
_CHOICE_WORK = 2
_ROW_WORK = 4
_STEP_WORK = 200
"""The work of comparing one candidate, of a digit of a layer's counts, and of a step. Rescoring one is 1."""
_PROTECTED = 1e100
"""The loss of a sensor that is taken out only if no other will do."""


@inner
def _block(w: Weights, row: int, bit: np.uint64) -> int:
    """Return the block of the index that lists the candidates which may sense the point."""
    word = w.layer[row].word
    return int(word * WORD_BITS + np.int64(count_bits(bit - _ONE)) if w.by_point else word)


@inner
def _senses(w: Weights, entry: int, row: int, bit: np.uint64) -> bool:
    """Tell whether the candidate in this entry of the point's block senses it, for the layer's need."""
    is_able = w.option[w.candidates[entry]].enabled & w.layer[row].need != 0
    return bool(is_able & (w.by_point or w.masks[entry] & bit != 0))


@inner
def _lowest(points: np.uint64) -> np.uint64:
    return points & ~(points - _ONE)


@called
def _spread(w: Weights, scores: Floats, row: int, bit: np.uint64, weight: float) -> None:
    """Add the weight to the score of every candidate that senses the point."""
    block = _block(w, row, bit)
    first = np.uint64(w.starts[block])
    end = np.uint64(w.starts[block + 1])
    if w.by_point and w.layer[row].need == ALL_NEEDS:
        for entry in range(first, end):
            scores[w.candidates[entry]] += weight
    else:
        for entry in range(first, end):
            scores[w.candidates[entry]] += weight * _senses(w, entry, row, bit)
    w.search[0].work += np.int64(end - first)


@called
def _rescore(w: Weights, depth: Any, row: int) -> None:
    """Bring the scores up to date with the numbers of sensors that now sense the layer's points."""
    layer = w.layer[row]
    enough = spare = ~_NONE
    for digit in range(depth.shape[1]):
        bits = depth[row, digit]
        enough = enough & bits if layer.redundancy >> digit & 1 else enough | bits
        spare = spare & bits if (layer.redundancy + 1) >> digit & 1 else spare | bits
    short = ~enough
    tight = ~spare
    changed = ((short ^ layer.short) | (tight ^ layer.tight)) & layer.weighted
    while changed:
        bit = _lowest(changed)
        changed ^= bit
        weight = w.weight[row, count_bits(bit - _ONE)]
        if (short ^ layer.short) & bit:
            _spread(w, w.gain, row, bit, weight if short & bit else -weight)
        if (tight ^ layer.tight) & bit:
            _spread(w, w.loss, row, bit, weight if tight & bit else -weight)
    layer.short = short
    layer.tight = tight
    w.search[0].work += _ROW_WORK * depth.shape[1]


@called
def _raise(w: Weights, row: int, points: np.uint64) -> None:
    """Make these blind points heavier."""
    layer = w.layer[row]
    layer.weighted |= points
    while points:
        bit = _lowest(points)
        points ^= bit
        column = count_bits(bit - _ONE)
        w.weight[row, column] += layer.step
        if w.weight[row, column] >= layer.ceiling:
            layer.capped |= bit
        _spread(w, w.gain, row, bit, layer.step)
        _spread(w, w.loss, row, bit, layer.step)


@inner
def _raise_blind(s: State, w: Weights) -> tuple[np.int64, np.uint64]:
    """Raise the weights of the blind points that matter, and return one of them at random; or row -1.

    While some zones have less than is wanted of them, only their points matter.
    """
    all_matter = True
    for zone in s.zone:
        all_matter &= zone.covered >= zone.wanted
    all_matter |= s.zone[-1].covered < s.zone[-1].wanted
    drawn_row = np.int64(-1)
    seen = np.int64(0)
    for row in range(len(w.layer)):
        layer = w.layer[row]
        blind = layer.short & layer.counted
        if blind and (all_matter or s.zone[layer.zone].covered < s.zone[layer.zone].wanted):
            points = np.int64(count_bits(blind))
            seen += points
            if random_below(s, seen) < points:
                drawn_row = np.int64(row)
            _raise(w, row, blind & layer.weighted & ~layer.capped)
    w.search[0].work += len(w.layer) + len(s.zone)
    if drawn_row < 0:
        return drawn_row, _NONE
    layer = w.layer[drawn_row]
    blind = layer.short & layer.counted
    for _ in range(random_below(s, np.int64(count_bits(blind)))):
        blind &= blind - _ONE
    bit = _lowest(blind)
    _raise(w, drawn_row, bit & ~layer.weighted)
    return drawn_row, bit


@inner
def _strongest(t: Tables, s: State, w: Weights, row: int, bit: np.uint64) -> int:
    """Return the candidate that senses the point and gains most for its price, or -1.

    Of equals it takes the one that was left alone longest. It ignores those that have just come or gone.
    """
    search = w.search[0]
    block = _block(w, row, bit)
    recent = search.step - 1 - random_below(s, search.tabu)
    best = np.int64(-1)
    best_merit = 0.0
    best_changed = 0
    for entry in range(w.starts[block], w.starts[block + 1]):
        c = np.int64(w.candidates[entry])
        option = w.option[c]
        if w.gain[c] < best_merit * option.least_price or option.changed > recent:
            continue
        if not _senses(w, np.uint64(entry), row, bit) or option.full_price > s.tallies[0].budget:
            continue
        merit = w.gain[c] / option.least_price
        if t.candidate[c].mount >= 0 and search.by_cost:
            merit = w.gain[c] / max(kernels.price(t, s, c), option.least_price)
        if merit > best_merit or (merit == best_merit and option.changed < best_changed):
            best = c
            best_merit = merit
            best_changed = option.changed
    search.work += _CHOICE_WORK * (w.starts[block + 1] - w.starts[block])
    return int(best)


@inner
def _slot_to_free(t: Tables, s: State, w: Weights, newest: int, room: float) -> int:
    """Return the slot of a sensor that must go, or -1 if the plan keeps every rule and has `room` to spend.

    A sensor too near to the newest goes first. Then goes the weakest of the newest's kind if the stock is
    overdrawn, and then the weakest for its cost. A zone's only dedicated sensor goes last of all, and one
    that has just come last but one.
    """
    tally = s.tallies[0]
    search = w.search[0]
    overdrawn = -1
    if newest >= 0:
        new = t.candidate[newest]
        if t.spacing and not t.kind[new.kind].standing:
            twins = 0
            for slot in range(tally.fixed, tally.size):
                sensor = s.sensor[slot]
                if (sensor.x - new.x) ** 2 + (sensor.y - new.y) ** 2 < t.spacing**2:
                    twins += sensor.candidate == newest
                    if sensor.candidate != newest or twins > 1:
                        return slot
        if s.used[new.kind] > t.kind[new.kind].count:
            overdrawn = new.kind
    if overdrawn < 0 and tally.spent + room <= tally.budget:
        return -1

    best = -1
    best_merit = math.inf
    best_changed = 0
    for slot in range(tally.fixed, tally.size):
        sensor = s.sensor[slot]
        option = w.option[sensor.candidate]
        if w.loss[sensor.candidate] > best_merit * option.full_price and overdrawn < 0:
            continue
        candidate = t.candidate[sensor.candidate]
        saving = t.kind[candidate.kind].cost
        if candidate.mount >= 0:
            saving += s.mount[candidate.mount].cost / s.mount[candidate.mount].sensors
        if overdrawn >= 0:
            saving = np.float64(candidate.kind == overdrawn)
        if not saving:
            continue
        merit = w.loss[sensor.candidate] / saving
        if sensor.dedicated_zone >= 0 and s.zone[sensor.dedicated_zone].served == 1:
            merit = 2 * _PROTECTED
        elif option.changed > search.step - search.kept:
            merit = _PROTECTED
        if merit < best_merit or (merit == best_merit and option.changed < best_changed):
            best = slot
            best_merit = merit
            best_changed = option.changed
    search.work += _CHOICE_WORK * tally.size
    return best


@inner
def _sets_record(s: State, w: Weights) -> bool:
    """Tell whether the objective's value is the highest so far, and if so note it."""
    value = -s.tallies[0].serving_worth * s.tallies[0].unserved
    for zone in s.zone:
        value += zone.slope * zone.covered + zone.urgency * min(zone.covered, zone.wanted)
    if value <= w.search[0].record:
        return False
    w.search[0].record = value + abs(value) * 1e-13
    return True


@exported
def take_steps(t: Tables, s: State, w: Weights, work: int) -> bool:
    """Take steps until the tally of work is reached. Return True on stopping early at a promising plan.

    The plan keeps stock and spacing whenever this returns, and the budget if any plan can.
    """
    search = w.search[0]
    tally = s.tallies[0]
    for row in range(len(w.layer)):
        _rescore(w, s.depth, row)
    newest = np.int64(-1)
    drawn_row = np.int64(-1)
    drawn_bit = _NONE
    # Each turn of the loop changes one sensor at most, so that the scores are updated in one place.
    while True:
        slot = _slot_to_free(t, s, w, newest, search.room if drawn_row >= 0 else 0.0)
        if slot >= 0:
            c = kernels.take_out(t, s, slot)
        elif drawn_row >= 0:
            c = newest = _strongest(t, s, w, drawn_row, drawn_bit)
            drawn_row = np.int64(-1)
            if c < 0:
                continue
            kernels.add(t, s, c, np.int64(-1))
        else:
            tally.work += search.work + _STEP_WORK
            search.work = 0
            is_promising = _sets_record(s, w) or (tally.stops_when_met and kernels.is_met(s))
            if is_promising or tally.work >= work:
                return bool(is_promising)
            search.step += 1
            drawn_row, drawn_bit = _raise_blind(s, w)
            continue
        w.option[c].changed = search.step
        for entry in range(t.candidate[c].start, t.candidate[c].end):
            word = t.word[t.words[entry]]
            for row in range(word.layer, word.layer + word.layers):
                _rescore(w, s.depth, np.int64(row))
