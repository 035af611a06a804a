"""Sample points of the ground: a quick, rough view of where the holes are and which sensors matter least."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.lattice import lattice, widened
from sensordeploy.deployment.cover.parameters import REGIONS
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.geometry.discs.areas import Coverage
from sensordeploy.numerics.arrays import Flags, Floats, Ints

# Askew, so that rows of points do not run along the edges that people draw.
_ANGLE = 0.3
_SHIFT = np.array([0.37, 0.41])
_ISLAND_SHARE = 1 / 9
"""The most that the extra point of an island stands for, as a share of a lattice cell."""
_DISCS_AT_ONCE = 2000
"""SciPy answers in Python lists, which take far more memory than arrays."""


class SamplePoints(NamedTuple):
    """Points of the ground."""

    points: Floats
    region: Ints
    area: Floats
    """The square metres that each point stands for."""
    lack: Ints
    """How many more sensors each point needs, for each requirement of its region."""


class Survey(NamedTuple):
    """What a placement leaves blind."""

    blind: SamplePoints
    covered: Floats
    """The square metres covered in each region."""


class Sampler:
    """A fixed set of sample points over the regions of a search."""

    def __init__(self, regions: SearchRegions) -> None:
        self.regions = regions
        geometry = regions.geometry
        radii = regions.problem.radii
        small_radius = float(np.quantile(radii, REGIONS.small_sensor))
        small = min(small_radius, np.sqrt(geometry.areas.sum()) / 4)
        most_each = REGIONS.samples_per_sensor * len(radii) + REGIONS.fewest_samples
        pitch = widened(geometry, REGIONS.sample_pitch * small, most_each, REGIONS.most_samples)
        # Regions on the same ground would share their few points, so each is shifted by irrational steps.
        steps = np.arange(len(pitch)) if regions.is_layered else np.zeros(len(pitch))
        shift = _SHIFT * (1 + np.outer(steps, np.sqrt([2, 3]))) % 1
        points, region = lattice(geometry, pitch, _ANGLE, shift)
        # Every island has a point, however small it is.
        island_points = shapely.get_coordinates(shapely.point_on_surface(geometry.parts))
        most_island_area = _ISLAND_SHARE * pitch[geometry.part_region] ** 2
        island_area = np.minimum(shapely.area(geometry.parts), most_island_area)
        points = np.concatenate([points, island_points])
        area = np.concatenate([pitch[region] ** 2, island_area])
        region = np.concatenate([region, geometry.part_region])
        # Together the points of a region stand for just its area.
        correction = geometry.areas / np.bincount(region, area)
        area *= correction[region]
        self.samples = SamplePoints(points, region, area, geometry.requirements.counts[region])
        self._tree = KDTree(points)

    def survey(self, placement: Placement, coverage: Coverage | None = None) -> Survey:
        """Find the blind sample points.

        Given the exact `coverage`, holes too small to hold a sample point are found too, by their arcs.
        """
        geometry = self.regions.geometry
        samples = self.samples
        lack = np.maximum(self._lack(placement), 0)
        is_blind = lack.any(axis=1)
        blind = SamplePoints._make(column[is_blind] for column in samples._replace(lack=lack))
        if coverage is None:
            blind_areas = np.bincount(blind.region, blind.area, len(geometry.areas))
            return Survey(blind, geometry.areas - blind_areas)
        arcs = self.regions.holes(placement, coverage)
        capabilities = placement.problem.capabilities[arcs.disc]
        lack = geometry.requirements.supplied(capabilities, arcs.region).astype(np.int64)
        rims = SamplePoints(arcs.points, arcs.region, REGIONS.hole_area * arcs.length**2, lack)
        blind_and_rims = SamplePoints._make(map(np.concatenate, zip(blind, rims, strict=True)))
        return Survey(blind_and_rims, coverage.areas)

    def losses(self, placement: Placement, weights: Floats) -> Floats:
        """Return for each sensor the weighted area that would be blind without it."""
        lack = self._lack(placement)
        losses = np.zeros(len(placement.zone))
        worth = self.samples.area * weights[self.samples.region] * (lack <= 0).all(axis=1)
        for sensor, sample, supplied in self._pairs(placement):
            is_needed = (supplied & (lack[sample] == 0)).any(axis=1)
            losses += np.bincount(sensor, worth[sample] * is_needed, len(losses))
        return losses

    def _lack(self, placement: Placement) -> Ints:
        lack = self.samples.lack.copy()
        for _, sample, supplied in self._pairs(placement):
            for column in range(lack.shape[1]):
                lack[:, column] -= np.bincount(sample[supplied[:, column]], minlength=len(lack))
        return lack

    def _pairs(self, placement: Placement) -> Iterator[tuple[Ints, Ints, Flags]]:
        """Yield sensors, sample points in their discs and what they supply there, a batch at a time."""
        used = placement.used
        geometry = self.regions.geometry
        radii = placement.problem.radii
        disc_areas = np.pi * radii[used] ** 2
        discs_per_point = np.minimum(disc_areas / self.regions.extent, 1).sum()
        expected_pairs = discs_per_point * len(self.samples.area)
        batch_count = 1 + int(expected_pairs / REGIONS.pairs_at_once)
        for batch in np.array_split(used, batch_count):
            disc, sample = within(self._tree, placement.centres[batch], radii[batch])
            enabled = placement.problem.capabilities[batch][disc]
            supplied = geometry.requirements.supplied(enabled, self.samples.region[sample])
            yield batch[disc], sample, supplied


def within(tree: KDTree, centres: Floats, radii: Floats | float) -> tuple[Ints, Ints]:
    """Return the pairs of a disc and a point of the tree that lies in it, disc by disc."""
    radii = np.broadcast_to(radii, len(centres))
    counts = [np.zeros(0, np.int64)]
    points = [np.zeros(0, np.int64)]
    for first in range(0, len(centres), _DISCS_AT_ONCE):
        batch = slice(first, first + _DISCS_AT_ONCE)
        inside = tree.query_ball_point(centres[batch], radii[batch], return_sorted=False)
        counts.append(np.fromiter(map(len, inside), np.int64, len(inside)))
        points.append(np.fromiter(chain.from_iterable(inside), np.int64, counts[-1].sum()))
    return np.repeat(np.arange(len(centres)), np.concatenate(counts)), np.concatenate(points)
