"""The faces into which the candidates' footprints cut the zones.

Every point of a face is sensed by the same candidates. So one sample point for each face, weighted by its
area, states a finite choice exactly, and what is proved of those points holds for the ground.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from sensordeploy.deployment.set_cover.problem import SampleWords
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.scanlines import Overlay
from sensordeploy.geometry.visibility.bit_sets import BitSets
from sensordeploy.ground.measure import ZonePieces
from sensordeploy.numerics.arrays import Floats, Ints, spans

_SLIVER = 1e-10
"""A face of less than this share of the smallest zone comes of rounding."""


class _ZoneFaces(NamedTuple):
    """Faces of zones: the zone and area of each, and a matrix of candidates by the faces they hold."""

    zone: Ints
    area: Floats
    sensed: csr_array


def face_samples(
    problem: SitingProblem, cut_zones: list[ZonePieces], enabled: Ints
) -> tuple[SampleWords, BitSets] | None:
    """Return a word of one point for each face of each zone, and the faces that each candidate senses.

    The result is None where those are too many.
    """
    layers = []
    for zones, pieces in cut_zones:
        layer = _layer(problem, zones, pieces, enabled)
        if layer is None:
            return None
        layers.append(layer)
    zone = np.concatenate([layer.zone for layer in layers])
    area = np.concatenate([layer.area for layer in layers])
    by_zone = zone.argsort(kind="stable")
    sensed = csr_array(hstack([layer.sensed for layer in layers], format="csr")[:, by_zone])
    sensed.sort_indices()
    samples = SampleWords(zone[by_zone], area[by_zone], np.ones(len(zone), np.uint64))
    sets = BitSets(
        sensed.indptr.astype(np.int64), sensed.indices.astype(np.int32), np.ones(sensed.nnz, np.uint64)
    )
    suits = problem.stock.suits(enabled[sets.owners()], problem.stock.needs[samples.zone[sets.words]])
    sets.masks[~suits] = 0
    return samples, sets.without_empty_words()


def _layer(problem: SitingProblem, zones: Ints, pieces: Overlay, enabled: Ints) -> _ZoneFaces | None:
    """Find the faces of zones that ask for the same detail, or return None where they are too many."""
    zone_areas = problem.zone_map.areas[zones]
    examples, areas = _faces(pieces, len(enabled), _SLIVER * zone_areas.min())

    # Each shape's cuts come in pairs, and it holds the faces whose example lies between such a pair.
    cuts = np.argsort(pieces.shape, kind="stable")
    firsts, ends = np.searchsorted(examples, cuts).reshape(-1, 2).T
    counts = ends - firsts
    if counts.sum() > PARAMETERS.most_exact_entries:
        return None
    shape = np.repeat(pieces.shape[cuts[::2]], counts)
    face = spans(firsts, counts)

    # The zones come first among the shapes, and each pair of a zone and a face makes a word.
    words = int(np.searchsorted(shape, pieces.zones))
    zone, word_face = shape[:words], face[:words]
    candidate, candidate_face = shape[words:] - pieces.zones, face[words:]
    words_per_face = np.bincount(word_face, minlength=len(areas))
    if words_per_face[candidate_face].sum() > PARAMETERS.most_exact_entries:
        return None
    faces_held = _incidence(candidate, candidate_face, len(enabled), len(areas))
    sensed = faces_held @ _incidence(word_face, np.arange(words), len(areas), words)
    to_true_area = zone_areas[zone] / np.bincount(zone, areas[word_face])[zone]
    return _ZoneFaces(zones[zone], areas[word_face] * to_true_area, sensed)


def _faces(pieces: Overlay, footprints: int, least_area: float) -> tuple[Ints, Floats]:
    """Return one piece of each face as its example, in ascending order, and the faces' areas.

    Each shape has a random key, and a piece is known by the exclusive or of the keys of all that hold it.
    """
    shape_keys = np.random.default_rng(0).integers(2**63, size=pieces.zones + footprints)
    piece_keys = np.bitwise_xor.accumulate(shape_keys[pieces.shape])
    is_zone = np.arange(len(shape_keys)) < pieces.zones
    is_in_zone = pieces.depths(is_zone.astype(np.int64)) > 0
    counted = np.flatnonzero(is_in_zone & (pieces.areas > 0))
    _, first, face = np.unique(piece_keys[counted], return_index=True, return_inverse=True)
    areas = np.bincount(face, pieces.areas[counted]).astype(float)
    order = first.argsort()
    order = order[areas[order] > least_area]
    return counted[first[order]], areas[order]


def _incidence(rows: Ints, columns: Ints, height: int, width: int) -> csr_array:
    return csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(height, width))
