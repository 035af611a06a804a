"""Sample points of the ground: a quick, rough view of where the holes are and which sensors matter least."""

from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.gauge import Arcs
from sensordeploy.deployment.cover.ground import Ground
from sensordeploy.deployment.cover.lattice import lattice, widened
from sensordeploy.deployment.cover.task import Formation
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import includes

_PITCH = 0.25
"""Of a small sensor's radius: about 60 points to its disc."""
_MOST = 120_000


class Specks(NamedTuple):
    points: Floats
    region: Ints
    area: Floats
    """The ground that each stands for."""


class Survey(NamedTuple):
    blind: Specks
    loss: Floats
    """For each sensor, the worth of what it alone covers."""


class Dust:
    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        regions, radii = ground.regions, ground.task.radii
        small = min(float(np.quantile(radii, 0.2)), np.sqrt(regions.areas.sum()) / 4)
        pitch = widened(regions, _PITCH * small, 200 * len(radii) + 2000, _MOST)
        points, region = lattice(regions, pitch, 0.3, np.array([0.37, 0.41]))
        # Every island has a speck, however small it is.
        points = np.concatenate([points, shapely.get_coordinates(shapely.point_on_surface(regions.parts))])
        area = np.concatenate(
            [pitch[region] ** 2, np.minimum(shapely.area(regions.parts), pitch[regions.part_region] ** 2 / 9)]
        )
        region = np.concatenate([region, regions.part_region])
        area *= (regions.areas / np.bincount(region, area))[region]
        self.specks = Specks(points, region, area)
        self._tree = KDTree(points)

    def survey(self, formation: Formation, bare: Arcs | None = None) -> Survey:
        """Holes too small to hold a speck are found by their `bare` arcs."""
        task, regions = self.ground.task, self.ground.regions
        points, region, area = self.specks
        count, keeper = np.zeros(len(area), dtype=np.int64), np.zeros(len(area), dtype=np.int64)
        for batch in self._batches(formation):
            disc, speck = within(self._tree, formation.centres[batch], task.radii[batch])
            serves = includes(task.needs[formation.zone[batch]][disc], regions.needs[region[speck]])
            count += np.bincount(speck[serves], minlength=len(area))
            keeper[speck[serves]] = batch[disc[serves]]
        alone = count == 1
        loss = np.bincount(keeper[alone], (area * regions.priority[region])[alone], len(task.radii))
        blind = Specks(points[count == 0], region[count == 0], area[count == 0])
        if bare is not None:
            rim = Specks(np.column_stack([bare.x, bare.y]), bare.region, bare.length**2 / 50)
            blind = Specks._make(map(np.concatenate, zip(blind, rim, strict=True)))
        return Survey(blind, loss.astype(float))

    def _batches(self, formation: Formation) -> list[Ints]:
        """So that many large discs on the same ground do not take all memory at once."""
        used = formation.used
        ground = self.ground.regions.areas.sum()
        layers = np.minimum(np.pi * self.ground.task.radii[used] ** 2 / ground, 1).sum()
        return np.array_split(used, 1 + int(layers * len(self.specks.area) / 2e6))


def within(tree: KDTree, centres: Floats, radii: Floats | float) -> tuple[Ints, Ints]:
    """Pairs of a disc and a point of the tree that lies in it, disc by disc."""
    found = tree.query_ball_point(centres, radii, return_sorted=False)
    counts = np.fromiter(map(len, found), np.int64, len(found))
    return np.repeat(np.arange(len(found)), counts), np.fromiter(
        chain.from_iterable(found), np.int64, counts.sum()
    )
