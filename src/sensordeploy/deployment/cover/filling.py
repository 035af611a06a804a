"""Greedy placing: each sensor in turn goes where it covers the most blind specks."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.dust import Specks, within
from sensordeploy.deployment.cover.ground import Ground
from sensordeploy.deployment.cover.lattice import lattice, widened
from sensordeploy.deployment.cover.task import Formation
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import includes

_SITES_PER_SENSOR = 30
_FEWEST_SITES = 600
_ROUNDS = 32
_DRAWS = 100


class Pattern(NamedTuple):
    """A hexagonal lattice, which is how alike discs best cover open ground."""

    pitch: float
    """In radii."""
    angle: float
    shift: Floats


class Filling:
    """Changes `formation` in place. `noise` is how far a choice may stray from the best."""

    def __init__(
        self,
        ground: Ground,
        formation: Formation,
        blind: Specks,
        random: np.random.Generator,
        noise: float = 0,
    ) -> None:
        self._ground = ground
        self._task = ground.task
        self._formation = formation
        self._random = random
        self._noise = noise
        self._blind = blind
        self._area = blind.area.copy()
        """Zero once covered."""
        self._needs = ground.regions.needs[blind.region]
        self._priority = ground.regions.priority[blind.region]
        self._tree = KDTree(blind.points)

    def switch_on(self, sensor: int) -> None:
        """A standing sensor, for the zone that gains most, if any gains."""
        task = self._task
        _, near = within(self._tree, task.sites[[sensor]], task.radii[sensor])
        seen = {zone: near[includes(task.needs[zone], self._needs[near])] for zone in task.stands_in[sensor]}
        gains = {zone: (self._area[specks] * self._priority[specks]).sum() for zone, specks in seen.items()}
        best = max(gains, key=gains.__getitem__, default=None)
        if best is not None and gains[best] > 0:
            self._formation.zone[sensor] = best
            self._area[seen[best]] = 0

    def place(self, sensors: Ints, only: int | None = None, pattern: Pattern | None = None) -> Ints:
        """Sensors of the same capabilities and about the same radius. Returns those that found nothing to do.

        With `only`, they must enable just those needs.
        """
        radius = float(self._task.radii[sensors].mean())
        if pattern:
            regions = self._ground.regions
            pitch = widened(regions, pattern.pitch * radius, 4 * len(self._task.radii), 50_000)
            points, region = lattice(regions, pitch, pattern.angle, pattern.shift)
            sensors = self._take(sensors, *self._suitable(points, region, sensors[0], only), radius, pattern)
        if len(sensors):
            blind = self._area > 0
            sites = self._suitable(self._blind.points[blind], self._blind.region[blind], sensors[0], only)
            sensors = self._take(sensors, *self._thinned(*sites, radius, len(sensors)), radius, None)
        return sensors

    def place_all(self, sensors: Ints) -> None:
        """Any mix of sensors, none of them an anchor."""
        groups = batches(self._ground, sensors)
        if len(groups) > most_batches(self._blind):
            self.sprinkle(np.concatenate(groups))
        else:
            for batch in groups:
                self.place(batch)

    def sprinkle(self, sensors: Ints) -> None:
        """Any mix of sensors, on blind ground that suits them: far quicker than `place`, and rougher.

        Anchors stay where they are.
        """
        task, formation = self._task, self._formation
        for some in np.array_split(sensors, _ROUNDS):
            worth = self._area * self._priority
            if not worth.any():
                return
            free = some[~formation.anchored[some]]
            drawn = self._random.choice(len(worth), (len(free), _DRAWS), p=worth / worth.sum())
            suits = includes(task.capabilities[free, None], self._needs[drawn])
            # Ground of many needs suits few sensors, so those that can serve it do.
            choice = (suits * (1 + np.bitwise_count(self._needs[drawn]))).argmax(axis=1)
            speck, free = drawn[np.arange(len(free)), choice][suits.any(axis=1)], free[suits.any(axis=1)]
            formation.centres[free] = self._blind.points[speck]
            formation.zone[free] = self._ground.sample_zone[self._blind.region[speck]]

            placed = np.concatenate([free, some[formation.anchored[some]]])
            disc, speck = within(self._tree, formation.centres[placed], task.radii[placed])
            self._area[speck[includes(task.needs[formation.zone[placed[disc]]], self._needs[speck])]] = 0

    def _suitable(self, points: Floats, region: Ints, sensor: int, only: int | None) -> tuple[Floats, Ints]:
        needs = self._ground.regions.needs[region]
        fit = includes(self._task.capabilities[sensor], needs) if only is None else needs == only
        return points[fit], region[fit]

    def _thinned(self, points: Floats, region: Ints, radius: float, count: int) -> tuple[Floats, Ints]:
        """One site to a cell of half a radius, and no more than is worth weighing."""
        order = self._random.permutation(len(region))
        cell = np.floor(points[order] / (radius / 2))
        kind = self._ground.regions.needs[region[order]]
        kept = order[np.unique(cell[:, 0] + 1j * (cell[:, 1] + kind % 1009 / 1009), return_index=True)[1]]
        luck = self._random.exponential(size=len(kept)) / self._ground.regions.priority[region[kept]] ** 2
        kept = kept[luck.argsort()[: max(_FEWEST_SITES, _SITES_PER_SENSOR * count)]]
        return points[kept], region[kept]

    def _take(
        self, sensors: Ints, points: Floats, region: Ints, radius: float, pattern: Pattern | None
    ) -> Ints:
        chosen = np.fromiter(self._best_sites(points, region, radius, len(sensors), pattern), np.int64)
        placed = sensors[: len(chosen)]
        self._formation.centres[placed] = points[chosen]
        zone = self._ground.sample_zone[region[chosen]]
        self._formation.zone[placed] = np.where(
            self._formation.anchored[placed], self._formation.zone[placed], zone
        )
        return sensors[len(chosen) :]

    def _best_sites(
        self, points: Floats, region: Ints, radius: float, count: int, pattern: Pattern | None
    ) -> Iterator[int]:
        """Lazily: a site's gain only falls, so one that still leads when weighed again is the best."""
        regions, disc = self._ground.regions, np.pi * radius**2
        site, speck = within(self._tree, points, radius)
        serves = includes(regions.needs[region[site]], self._needs[speck])
        site, speck = site[serves], speck[serves]
        worth = np.minimum(self._area, disc) * self._priority
        first = np.searchsorted(site, np.arange(len(points) + 1)).tolist()
        gain = np.bincount(site, worth[speck], len(points))
        bias = np.exp(self._noise * self._random.standard_normal(len(points)))
        least = np.zeros(len(points))
        if pattern and len(points):
            # Whole discs only, and from one side, so that they stay together and leave the rest in one piece.
            sweep = points @ (np.cos(pattern.angle), np.sin(pattern.angle))
            bias += 0.3 * (sweep - sweep.min()) / (np.ptp(sweep) + radius)
            least = 0.4 * disc * regions.priority[region]
            least[least < 0.4 * np.sort(gain)[-count:][0]] = np.inf
        open_sites = np.flatnonzero(gain > least)
        heap = list(zip((-gain * bias)[open_sites].tolist(), open_sites.tolist(), strict=True))
        heapq.heapify(heap)
        while heap and count:
            _, best = heapq.heappop(heap)
            specks = speck[first[best] : first[best + 1]]
            now = worth[specks].sum()
            if now <= least[best]:
                continue
            if heap and now * bias[best] < -0.98 * heap[0][0]:
                heapq.heappush(heap, (float(-now * bias[best]), best))
                continue
            worth[specks] = self._area[specks] = 0
            count -= 1
            yield best


def most_batches(blind: Specks) -> float:
    """Placing a batch goes over all specks. More batches than this take seconds, and are better sprinkled."""
    return 1e7 / (len(blind.area) + 30_000)


def batches(ground: Ground, sensors: Ints, *, specialists_first: bool = True) -> list[Ints]:
    """Sensors that `place` can take together, large ones first.

    Specialists go before those with many capabilities, which are then left for what only they can do.
    """
    task = ground.task
    size = np.floor(-np.log(task.radii[sensors]) / np.log(1.2))
    breadth = np.bitwise_count(task.capabilities[sensors])
    keys = np.array(
        [task.capabilities[sensors], *((size, breadth) if specialists_first else (breadth, size))]
    )
    order = np.lexsort((-task.radii[sensors], *keys))
    groups = np.split(sensors[order], np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1)
    return [group for group in groups if len(group)]
