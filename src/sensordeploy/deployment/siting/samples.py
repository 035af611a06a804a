"""The zones' ground as sample points, and which of them each candidate senses."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.set_cover.problem import SampleWords
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.viewsheds import sensed
from sensordeploy.geometry.scanlines import spread
from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_RIM_INSET = 1e-4
"""Rim points lie inside their zone by this share of its thickness."""
_RIM_SHARE = 0.01
"""The share of a zone for which its rim points stand."""


class Points(NamedTuple):
    """Sample points. Those of one group lie in one zone, follow each other, and stand for equal areas."""

    points: Floats
    group: Ints
    zone: Ints
    """Of each group, ascending."""
    area: Floats
    """Of each group: the square metres for which all its points stand."""


def even_points(problem: SitingProblem, count: int, phase: float) -> Points:
    """About so many. Each zone gets them by its area, and more where its priority or the goal asks."""
    areas = problem.zone_map.areas
    weights = areas * np.sqrt(problem.priority) if problem.goal.kind == "area" else areas
    shares = weights / weights.sum()
    if problem.goal.kind == "fairest" or any(problem.goal.zone_targets):
        shares = (shares + 1 / len(areas)) / 2
    counts = np.maximum(np.ceil(shares * count), PARAMETERS.least_zone_samples).astype(np.int64)
    return Points(*spread(problem.zone_map.shapes, counts, phase), np.arange(len(areas)), areas)


def rim_points(problem: SitingProblem) -> Points:
    """Return points just inside the outline of each zone that must be covered whole.

    A search for the most ground elsewhere would else cut off the corners in which no sample point lies.
    """
    zone = np.flatnonzero(np.array(problem.goal.zone_targets) >= 1)
    shapes, areas = problem.zone_map.shapes[zone], problem.zone_map.areas[zone]
    lengths = shapely.length(shapes)
    inset = shapely.buffer(shapes, -_RIM_INSET * areas / lengths, join_style="mitre")
    points, owner = shapely.get_coordinates(shapely.segmentize(inset, lengths / WORD), return_index=True)
    kept, group = np.unique(owner, return_inverse=True)
    return Points(points, group, zone[kept], _RIM_SHARE * areas[kept])


class SampledZones:
    """Sample points in words of 64."""

    def __init__(self, problem: SitingProblem, points: Points) -> None:
        self._problem, self.points = problem, points
        counts = np.bincount(points.group, minlength=len(points.zone))
        words = -(-counts // WORD)
        group = self._group = np.repeat(np.arange(len(counts)), words)
        rank = np.arange(len(group)) - (words.cumsum() - words)[group]
        held = np.minimum(counts[group] - WORD * rank, WORD)
        firsts = held.cumsum() - held
        packed = points.points[(firsts[:, None] + np.minimum(np.arange(WORD), held[:, None] - 1)).ravel()]
        present = np.uint64(2**WORD - 1) >> (WORD - held).astype(np.uint64)
        self.samples = SampleWords(points.zone[group], points.area[group] / counts[group], present)
        self.targets = problem.landscape.targets(packed, present)

    def with_points(self, more: Points) -> tuple["SampledZones", Flags]:
        """And which of its words are new. The new points take their area from the others of their zones."""
        old, areas = self.points, self._problem.zone_map.areas
        added = np.minimum(more.area, areas[more.zone] / 2)
        left = 1 - np.bincount(more.zone, added, len(areas)) / areas
        zone, area = np.append(old.zone, more.zone), np.append(old.area * left[old.zone], added)
        order = zone.argsort(kind="stable")
        group = order.argsort()[np.append(old.group, len(old.zone) + more.group)]
        points = np.vstack([old.points, more.points])[group.argsort(kind="stable")]
        ground = SampledZones(self._problem, Points(points, np.sort(group), zone[order], area[order]))
        return ground, order[ground._group] >= len(old.zone)

    def unsensed(self, sets: BitSets, count: int, random: np.random.Generator) -> Floats:
        """Up to so many points that are in none of the sets, each from another word."""
        masks = self.samples.points.copy()
        np.bitwise_and.at(masks, sets.words, ~sets.masks)
        words = np.sort(random.permutation(np.flatnonzero(masks))[:count])
        bits = masks[words, None] >> np.arange(WORD, dtype=np.uint64) & np.uint64(1)
        bit = (bits * (1 + random.random(bits.shape))).argmax(axis=1)
        return np.column_stack([self.targets.x[words, bit], self.targets.y[words, bit]])

    def sensed(self, placements: Placements, words: Flags | bool = True) -> BitSets:
        """The points in those words that each senses. Placements in a row at one place share a viewshed."""
        return sensed(self._problem, self.targets, self.samples.zone, placements, words)
