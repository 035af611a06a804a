"""A set-cover problem, laid out for the kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensordeploy.deployment.set_cover import records
from sensordeploy.deployment.set_cover.problem import SetCoverProblem, Words
from sensordeploy.numerics.arrays import Floats, Ints, spans
from sensordeploy.numerics.compiled import kernel, on_every_core

_CURVE_ANGLES = (0.0, 0.5, 1.05)
"""The radians by which each curve is turned. Neighbours that one curve parts, another keeps together."""


_CELL_BITS = 24
"""The binary digits to which a curve resolves each coordinate."""


def tables_of(problem: SetCoverProblem) -> records.Tables:
    """Lay the problem out in records. The candidates' entries, which are most of it, are not copied."""
    candidates = problem.candidates
    word, layer_need = _words(problem)
    dedicable = candidates.dedicable if problem.goal.every_zone else None
    dedicable_starts = np.zeros(len(candidates) + 1, np.int64) if dedicable is None else dedicable.indptr
    curves = np.array(on_every_core(lambda angle: _curve(problem, angle), _CURVE_ANGLES), np.int32)
    ranks = np.empty((len(candidates), len(curves)), np.int32)
    for index, curve in enumerate(curves):
        ranks[curve, index] = np.arange(len(candidates))
    return records.Tables(
        word=word,
        layer_need=layer_need,
        kind=_kinds(problem),
        candidate=_candidates(problem, dedicable_starts),
        words=np.ascontiguousarray(candidates.words, np.uint32),
        masks=np.ascontiguousarray(candidates.masks, np.uint64),
        dedicable=np.array(() if dedicable is None else dedicable.indices, np.int32),
        curves=curves,
        ranks=ranks,
        spacing=float(problem.spacing),
        shared_dedications=bool(np.diff(dedicable_starts).max(initial=0) > 1),
    )


def sensed(problem: SetCoverProblem, weight: Floats) -> Floats:
    """Return the weight of the points that each candidate senses, given a point's weight in each word."""
    candidates = problem.candidates
    sums = np.zeros(len(candidates))
    _sum_rows(candidates.starts, candidates.words, np.bitwise_count(candidates.masks), weight, sums)
    return sums


@kernel
def _sum_rows(starts: Ints, words: NDArray[Any], points: NDArray[Any], weight: Floats, sums: Floats) -> None:
    for row in range(len(sums)):
        for entry in range(starts[row], starts[row + 1]):
            sums[row] += weight[words[entry]] * points[entry]


def reachable_points(problem: SetCoverProblem) -> Words:
    """Return the points for each of whose needs there is a candidate that senses them."""
    candidates = problem.candidates
    needs = problem.needs[problem.samples.zone]
    points = problem.samples.points.copy()
    for need in problem.layers:
        is_met = np.where(needs & need, np.uint64(0), points)
        able = np.flatnonzero(problem.enabled & need)
        _unite_rows(candidates.starts, candidates.words, candidates.masks, able, is_met)
        points &= is_met
    return points


@kernel
def _unite_rows(starts: Ints, words: NDArray[Any], masks: Words, rows: Ints, union: Words) -> None:
    for row in rows:
        for entry in range(starts[row], starts[row + 1]):
            union[words[entry]] |= masks[entry]


def zone_worth(problem: SetCoverProblem) -> Floats:
    """Return what a square metre of each zone is worth. Priorities count only under the goal `area`."""
    return problem.priority if problem.goal.kind == "area" else np.ones(len(problem.priority))


def importance(problem: SetCoverProblem) -> Floats:
    """Return the most that a point of each word is worth."""
    return problem.samples.area * zone_worth(problem)[problem.samples.zone]


def _words(problem: SetCoverProblem) -> tuple[NDArray[Any], Ints]:
    """Return the words' records, and the need that each of their layers counts."""
    zone = problem.samples.zone
    needs_by_zone = [problem.layers_of(needs) for needs in problem.needs.tolist()]
    layers_by_zone = np.array([len(needs) for needs in needs_by_zone])
    layers = layers_by_zone[zone]
    word = np.zeros(len(zone), records.WORD)
    word["points"] = problem.samples.points
    word["area"] = problem.samples.area
    word["zone"] = zone
    word["redundancy"] = np.array(problem.goal.redundancy)[zone]
    word["layers"] = layers
    word["layer"] = np.cumsum(layers) - layers
    first_need = np.cumsum(layers_by_zone) - layers_by_zone
    all_needs = np.concatenate(needs_by_zone).astype(np.int64)
    return word, all_needs[spans(first_need[zone], layers)]


def _kinds(problem: SetCoverProblem) -> NDArray[Any]:
    kind = np.zeros(len(problem.kinds.count), records.KIND)
    kind["count"] = problem.kinds.count
    kind["cost"] = problem.costs
    kind["standing"] = problem.kinds.standing
    kind["options"] = np.bincount(problem.candidates.kind, minlength=len(kind))
    return kind


def _candidates(problem: SetCoverProblem, dedicable_starts: Ints) -> NDArray[Any]:
    given = problem.candidates
    candidate = np.zeros(len(given), records.CANDIDATE)
    candidate["start"] = given.starts[:-1]
    candidate["end"] = given.starts[1:]
    candidate["first_dedicable"] = dedicable_starts[:-1]
    candidate["end_dedicable"] = dedicable_starts[1:]
    candidate["x"], candidate["y"] = given.position.reshape(-1, 2).T
    candidate["kind"] = given.kind
    candidate["mount"] = problem.mounts
    candidate["ceiling"] = sensed(problem, importance(problem))
    candidate["enabled"] = problem.enabled
    return candidate


def _curve(problem: SetCoverProblem, angle: float) -> Ints:
    """Order the candidates along Morton's Z-shaped curve. The curve that is not turned goes kind by kind."""
    candidates = problem.candidates
    if not len(candidates):
        return np.zeros(0, np.int64)
    turned = (candidates.position[:, 0] + 1j * candidates.position[:, 1]) * np.exp(1j * angle)
    axes = np.array([turned.real - turned.real.min(), turned.imag - turned.imag.min()])
    cells = (axes / (axes.max() or 1.0) * (2**_CELL_BITS - 1)).astype(np.int64)
    for shift in (16, 8, 4, 2, 1):  # spreads the bits out, with a 0 between each two
        alternating_runs = (2**64 - 1) // (2**shift + 1)
        cells = (cells | cells << shift) & alternating_runs
    key = cells[0] | cells[1] << 1
    if not angle:
        key |= candidates.kind << 2 * _CELL_BITS
    return np.argsort(key, kind="stable")
