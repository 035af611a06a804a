"""The way back from sample points to the candidates that sense them.

Where candidates sense scattered points, the index lists them point by point. Where they sense whole stretches
of ground, that would be many times the size of the problem, so it lists them word by word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_groups import points_by_candidates
from sensordeploy.deployment.set_cover.problem import SetCoverProblem, Words
from sensordeploy.deployment.set_cover.tables import reachable_points
from sensordeploy.numerics.arrays import Ints


class PointIndex(NamedTuple):
    """The candidates that sense anything in each block, which is one point or a whole word."""

    by_point: bool
    starts: Ints
    """Block b has the entries from starts[b] to starts[b + 1] of `candidates` and `masks`."""
    candidates: NDArray[np.uint32]
    masks: Words
    """The points of the word that each entry's candidate senses. An index by point needs none."""
    reachable: Words
    """The points of each word that can be covered."""


def scattered_incidences(problem: SetCoverProblem) -> int:
    """Count the pairs of a point and a candidate that senses it, or return 0 if they are not scattered.

    They are scattered if they are few, both in each word and in all.
    """
    masks = problem.candidates.masks
    if len(masks) > PARAMETERS.most_incidences:
        return 0
    incidences = int(np.bitwise_count(masks).sum(dtype=np.int64))
    most = min(PARAMETERS.scattered * len(masks), PARAMETERS.most_incidences)
    return incidences if incidences <= most else 0


def point_index(problem: SetCoverProblem, *, by_point: bool) -> PointIndex:
    """Turn the candidates' lists of points into the blocks' lists of candidates."""
    candidates = problem.candidates
    if by_point:
        by_block = points_by_candidates(problem, candidates.masks)
        masks = np.zeros(0, np.uint64)
    else:
        entries = candidates.masks, candidates.words.astype(np.int32), candidates.starts.astype(np.int32)
        by_block = csr_array(entries, shape=(len(candidates), len(problem.samples.zone))).tocsc()
        masks = by_block.data.astype(np.uint64, copy=False)
    starts = by_block.indptr.astype(np.int64)
    return PointIndex(by_point, starts, by_block.indices.astype(np.uint32), masks, reachable_points(problem))
