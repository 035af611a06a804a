"""Sample points that the same candidates sense, merged, so that a program needs one variable for them all."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.deployment.set_cover.tables import reachable_points

from sensordeploy.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PointGroups:
    """The ground within reach. Each patch lies in one zone."""

    zone: Ints
    area: Floats
    sensed_by: csr_array
    """Patches by candidates."""


def point_groups(problem: SetCoverProblem) -> PointGroups | None:
    """None where the problem is too large for HiGHS to be of use."""
    candidates, samples = problem.candidates, problem.samples
    if len(candidates) > PARAMETERS.most_candidates:
        return None
    masks = candidates.masks & reachable_points(problem)[candidates.words]
    if not 0 < np.bitwise_count(masks).sum(dtype=np.int64) <= PARAMETERS.most_incidences:
        return None
    entry, bit = _set_bits(masks)
    owner = np.repeat(np.arange(len(candidates)), np.diff(candidates.starts))[entry]
    pairs = np.ones(len(entry), np.int64), (candidates.words[entry].astype(np.int64) * 64 + bit, owner)
    sensed_by = csr_array(pairs, shape=(64 * len(samples.zone), len(candidates)))
    points = np.flatnonzero(np.diff(sensed_by.indptr))
    zone = samples.zone[points // 64]
    # Sums of random 64-bit labels tell sets apart, but for one chance in 10^19 for each pair.
    labels = np.random.default_rng(0).integers(-(2**63), 2**63, len(candidates))
    _, first, patch = np.unique((sensed_by @ labels)[points] + zone, return_index=True, return_inverse=True)
    patches = PointGroups(
        zone[first],
        np.bincount(patch, samples.area[points // 64]).astype(np.float64),
        sensed_by[points[first]],
    )
    return patches if patches.sensed_by.nnz <= PARAMETERS.most_coefficients else None


def _set_bits(masks: np.ndarray) -> tuple[Ints, Ints]:
    """The place of each set bit: its mask, and its position there."""
    holders = [np.flatnonzero(masks & np.uint64(1 << bit)) for bit in range(64)]
    return np.concatenate(holders), np.repeat(np.arange(64), [len(each) for each in holders])
