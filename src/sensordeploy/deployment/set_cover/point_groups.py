"""Sample points that the same candidates sense, merged, so that a program needs one variable for them all."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import WORD_BITS, SetCoverProblem, Words
from sensordeploy.deployment.set_cover.tables import reachable_points
from sensordeploy.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PointGroups:
    """The points within reach, in groups that lie in one zone and are sensed by the same candidates."""

    zone: Ints
    area: Floats
    sensed_by: csr_array
    """The candidates (columns) that sense each group (row)."""


def point_groups(problem: SetCoverProblem) -> PointGroups | None:
    """Merge the points into groups. Return None where the problem is too large for HiGHS to be of use."""
    candidates = problem.candidates
    if len(candidates) > PARAMETERS.most_candidates:
        return None
    masks = candidates.masks & reachable_points(problem)[candidates.words]
    incidences = np.bitwise_count(masks).sum(dtype=np.int64)
    if not 0 < incidences <= PARAMETERS.most_incidences:
        return None
    groups = _merged(problem, points_by_candidates(problem, masks))
    return groups if groups.sensed_by.nnz <= PARAMETERS.most_coefficients else None


def points_by_candidates(problem: SetCoverProblem, masks: Words) -> csr_array:
    """Unpack the masks into a matrix with a row for each bit of each word."""
    candidates = problem.candidates
    entries_by_bit = [np.flatnonzero(masks & np.uint64(1 << bit)) for bit in range(WORD_BITS)]
    entry = np.concatenate(entries_by_bit)
    bit = np.repeat(np.arange(WORD_BITS), [len(entries) for entries in entries_by_bit])
    point = candidates.words[entry].astype(np.int64) * WORD_BITS + bit
    candidate = np.repeat(np.arange(len(candidates)), np.diff(candidates.starts))[entry]
    shape = WORD_BITS * len(problem.samples.zone), len(candidates)
    return csr_array((np.ones(len(entry), np.int64), (point, candidate)), shape=shape)


def _merged(problem: SetCoverProblem, sensed_by: csr_array) -> PointGroups:
    points = np.flatnonzero(np.diff(sensed_by.indptr))
    word = points // WORD_BITS
    zone = problem.samples.zone[word]
    # Sums of random 64-bit labels tell sets apart, but for one chance in 10^19 for each pair.
    labels = np.random.default_rng(0).integers(-(2**63), 2**63, len(problem.candidates))
    signature = (sensed_by @ labels)[points] + zone
    _, first, group = np.unique(signature, return_index=True, return_inverse=True)
    area = np.bincount(group, problem.samples.area[word]).astype(np.float64)
    return PointGroups(zone[first], area, sensed_by[points[first]])
