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
from sensordeploy.numerics.arrays import Flags, Floats, Ints, spans

_RIM_INSET = 1e-4
"""Rim points lie inside their zone by this share of its thickness."""
_RIM_SHARE = 0.01
"""The share of a zone for which its rim points stand."""


class Points(NamedTuple):
    """Sample points. Those of one group lie in one zone, follow each other, and stand for equal areas."""

    points: Floats
    group: Ints
    """The index of each point's group."""
    zone: Ints
    """The zone of each group, in ascending order."""
    area: Floats
    """The square metres for which all the points of each group stand."""


def even_points(problem: SitingProblem, count: int, phase: float) -> Points:
    """Spread about `count` points over the zones, by area, and more where a priority or the goal asks."""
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
    """Sample points on the zones, packed in words of 64. The points of one word are of one group."""

    def __init__(self, problem: SitingProblem, points: Points) -> None:
        self._problem = problem
        self.points = points
        point_counts = np.bincount(points.group, minlength=len(points.zone))
        word_counts = (point_counts + WORD - 1) // WORD
        group = np.repeat(np.arange(len(point_counts)), word_counts)
        self._group_of_word = group

        index_in_group = spans(np.zeros_like(word_counts), word_counts)
        held = np.minimum(point_counts[group] - WORD * index_in_group, WORD)
        first_point = held.cumsum() - held
        # A word that is not full repeats its last point, and leaves those bits out of use.
        offsets = np.minimum(np.arange(WORD), held[:, None] - 1)
        packed = points.points[(first_point[:, None] + offsets).ravel()]
        in_use = np.uint64(2**WORD - 1) >> (WORD - held).astype(np.uint64)
        self.samples = SampleWords(points.zone[group], points.area[group] / point_counts[group], in_use)
        self.targets = problem.landscape.targets(packed, in_use)

    def with_points(self, more: Points) -> tuple["SampledZones", Flags]:
        """Return the samples with more points, and which of their words are new.

        The new points take their area from the other points of their zones, but at most half of it.
        """
        old = self.points
        zone_areas = self._problem.zone_map.areas
        added_area = np.minimum(more.area, zone_areas[more.zone] / 2)
        share_left = 1 - np.bincount(more.zone, added_area, len(zone_areas)) / zone_areas
        zone = np.append(old.zone, more.zone)
        area = np.append(old.area * share_left[old.zone], added_area)

        by_zone = zone.argsort(kind="stable")
        renumbered = by_zone.argsort()
        group = renumbered[np.append(old.group, len(old.zone) + more.group)]
        points = np.vstack([old.points, more.points])[group.argsort(kind="stable")]
        extended = SampledZones(self._problem, Points(points, np.sort(group), zone[by_zone], area[by_zone]))
        is_new_group = by_zone >= len(old.zone)
        return extended, is_new_group[extended._group_of_word]

    def unsensed(self, sets: BitSets, count: int, random: np.random.Generator) -> Floats:
        """Draw up to `count` points that are in none of the sets, each from another word."""
        masks = self.samples.points.copy()
        np.bitwise_and.at(masks, sets.words, ~sets.masks)
        words = np.sort(random.permutation(np.flatnonzero(masks))[:count])
        bits = masks[words, None] >> np.arange(WORD, dtype=np.uint64) & np.uint64(1)
        # A random weight on each bit that is set makes the largest a random one of them.
        weights = bits * (1 + random.random(bits.shape))
        bit = weights.argmax(axis=1)
        return np.column_stack([self.targets.x[words, bit], self.targets.y[words, bit]])

    def sensed(self, placements: Placements, words: Flags | bool = True) -> BitSets:
        """Return the points in those words that each placement senses. Any open tilt is filled in."""
        worth = self.samples.area * self._problem.priority[self.samples.zone]
        return sensed(self._problem, self.targets, self.samples.zone, placements, words, worth=worth)
