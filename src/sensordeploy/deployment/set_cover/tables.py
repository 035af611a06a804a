"""A problem, laid out for the kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sensordeploy.deployment.set_cover.problem import SetCoverProblem, Words

from sensordeploy.deployment.set_cover import records
from sensordeploy.numerics.arrays import Floats, Ints, spans
from sensordeploy.numerics.compiled import kernel, on_every_core

_CURVE_ANGLES = (0.0, 0.5, 1.05)
"""Radians by which each curve is turned. Neighbours that one curve parts, another keeps together."""


def tables_of(problem: SetCoverProblem) -> records.Tables:
    """Only the candidates' entries are shared with the problem, and not copied."""
    candidates = problem.candidates
    word, layer_need = _words(problem)
    homes = candidates.homes if problem.goal.every_zone else None
    home_starts = np.zeros(len(candidates) + 1, np.int64) if homes is None else homes.indptr
    curves = np.array(on_every_core(lambda angle: _curve(problem, angle), _CURVE_ANGLES), np.int32)
    ranks = np.empty((len(candidates), len(curves)), np.int32)
    for place, curve in enumerate(curves):
        ranks[curve, place] = np.arange(len(candidates))
    return records.Tables(
        word=word,
        layer_need=layer_need,
        kind=_kinds(problem),
        candidate=_candidates(problem, home_starts),
        words=np.ascontiguousarray(candidates.words, np.uint32),
        masks=np.ascontiguousarray(candidates.masks, np.uint64),
        homes=np.array(() if homes is None else homes.indices, np.int32),
        curves=curves,
        ranks=ranks,
        spacing=float(problem.spacing),
        shared_homes=bool(np.diff(home_starts).max(initial=0) > 1),
    )


def sensed(problem: SetCoverProblem, weight: Floats) -> Floats:
    """For each candidate, the weight of the points that it senses, given that of a point of each word."""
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
    """Those that, for each of their needs, some candidate senses."""
    candidates, needs = problem.candidates, problem.needs[problem.samples.zone]
    points = problem.samples.points.copy()
    for need in {need for each in np.unique(problem.needs).tolist() for need in problem.layers_of(each)}:
        union = np.where(needs & need, np.uint64(0), points)
        rows = np.flatnonzero(problem.enabled & need)
        _unite_rows(candidates.starts, candidates.words, candidates.masks, rows, union)
        points &= union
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
    """What a point of each word is worth, at most."""
    return problem.samples.area * zone_worth(problem)[problem.samples.zone]


def _words(problem: SetCoverProblem) -> tuple[NDArray[Any], Ints]:
    """With them, each layer's need."""
    needs = [problem.layers_of(each) for each in problem.needs.tolist()]
    layers = np.array([len(each) for each in needs])
    zone = problem.samples.zone
    word = np.zeros(len(zone), records.WORD)
    word["points"], word["area"], word["zone"] = problem.samples.points, problem.samples.area, zone
    word["redundancy"] = np.array(problem.goal.redundancy)[zone]
    word["layers"], word["layer"] = layers[zone], np.cumsum(layers[zone]) - layers[zone]
    return word, np.concatenate(needs).astype(np.int64)[
        spans((np.cumsum(layers) - layers)[zone], layers[zone])
    ]


def _kinds(problem: SetCoverProblem) -> NDArray[Any]:
    kinds = problem.kinds
    kind = np.zeros(len(kinds.count), records.KIND)
    kind["count"], kind["cost"], kind["standing"] = kinds.count, problem.costs, kinds.standing
    kind["options"] = np.bincount(problem.candidates.kind, minlength=len(kind))
    return kind


def _candidates(problem: SetCoverProblem, home_starts: Ints) -> NDArray[Any]:
    given = problem.candidates
    candidate = np.zeros(len(given), records.CANDIDATE)
    candidate["start"], candidate["end"] = given.starts[:-1], given.starts[1:]
    candidate["first_home"], candidate["last_home"] = home_starts[:-1], home_starts[1:]
    candidate["x"], candidate["y"] = given.position.reshape(-1, 2).T
    candidate["kind"], candidate["ceiling"] = given.kind, sensed(problem, importance(problem))
    candidate["enabled"] = problem.enabled
    return candidate


def _curve(problem: SetCoverProblem, angle: float) -> Ints:
    """The candidates along Morton's Z-shaped curve. The one that is not turned goes kind by kind."""
    candidates = problem.candidates
    if not len(candidates):
        return np.zeros(0, np.int64)
    turned = (candidates.position[:, 0] + 1j * candidates.position[:, 1]) * np.exp(1j * angle)
    axes = np.array([turned.real - turned.real.min(), turned.imag - turned.imag.min()])
    cells = (axes / (axes.max() or 1.0) * (2**24 - 1)).astype(np.int64)
    for shift in (16, 8, 4, 2, 1):  # spreads the bits out, with a 0 between each two
        cells = (cells | cells << shift) & (2**64 - 1) // (2**shift + 1)
    return np.argsort(cells[0] | cells[1] << 1 | (0 if angle else candidates.kind << 48), kind="stable")
