"""A finite choice, posed exactly: on the faces into which the candidates' footprints cut the zones."""

import numpy as np
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.problem import SampleWords
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.scanlines import Overlay
from sensordeploy.geometry.visibility.bit_sets import BitSets
from sensordeploy.numerics.arrays import Floats, Ints, spans

_SLIVER = 1e-10
"""A face of less than this share of the smallest zone comes of rounding."""


def face_samples(
    problem: SitingProblem, pieces: Overlay, enabled: Ints
) -> tuple[SampleWords, BitSets] | None:
    """A word of one point for each face of each zone, and the faces that each candidate senses.

    None where those are too many.
    """
    zones = pieces.zones
    examples, areas = _faces(pieces, len(enabled), _SLIVER * problem.zone_map.areas.min())
    cuts = np.argsort(pieces.shape, kind="stable")
    firsts, lasts = np.searchsorted(examples, cuts).reshape(-1, 2).T
    if (lasts - firsts).sum() > PARAMETERS.most_exact_entries:
        return None
    shape, face = np.repeat(pieces.shape[cuts[::2]], lasts - firsts), spans(firsts, lasts - firsts)
    words = int(np.searchsorted(shape, zones))
    zone, word_face = shape[:words], face[:words]
    if np.bincount(word_face, minlength=len(areas))[face[words:]].sum() > PARAMETERS.most_exact_entries:
        return None
    holds = _incidence(shape[words:] - zones, face[words:], len(enabled), len(areas))
    sensed = holds @ _incidence(word_face, np.arange(words), len(areas), words)
    sensed.sort_indices()
    sets = BitSets(
        sensed.indptr.astype(np.int64), sensed.indices.astype(np.int32), np.ones(sensed.nnz, np.uint64)
    )
    sets.masks[~problem.stock.suits(enabled[sets.owners()], problem.stock.needs[zone[sets.words]])] = 0
    scale = problem.zone_map.areas[zone] / np.bincount(zone, areas[word_face])[zone]
    return SampleWords(zone, areas[word_face] * scale, np.ones(words, np.uint64)), sets.without_empty_words()


def _faces(pieces: Overlay, footprints: int, least: float) -> tuple[Ints, Floats]:
    """A piece of each face, in ascending order, and the faces' areas.

    Each shape has a random key, and a piece is known by the exclusive or of the keys of all that hold it.
    """
    keys = np.random.default_rng(0).integers(2**63, size=pieces.zones + footprints)
    in_zone = pieces.depths((np.arange(len(keys)) < pieces.zones).astype(np.int64)) > 0
    real = np.flatnonzero(in_zone & (pieces.areas > 0))
    _, first, face = np.unique(
        np.bitwise_xor.accumulate(keys[pieces.shape])[real], return_index=True, return_inverse=True
    )
    areas = np.bincount(face, pieces.areas[real]).astype(float)
    order = first.argsort()
    order = order[areas[order] > least]
    return real[first[order]], areas[order]


def _incidence(rows: Ints, columns: Ints, height: int, width: int) -> csr_array:
    return csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(height, width))
