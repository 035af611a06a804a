"""A scenario as arrays."""

import math
from functools import cached_property

import numpy as np
import shapely

from sensordeploy.deployment.cover.overlap import overlap_widely
from sensordeploy.geometry.discs.covered import covered_areas
from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.geometry.discs.requirements import Requirements
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import includes, masks

GRAZING = 1 - 1e-9
"""A zone further off than this share of a disc's radius is at most touched by it."""
_NEARLY_FREE = 1e-6
"""What a free sensor counts for, as a share of the cheapest sensor that costs anything."""


class DiscProblem:
    """A scenario as arrays. Zones are indexed as in the scenario, and sensors as in the stock."""

    def __init__(
        self, scenario: Scenario, zone_map: ZoneMap, goal: Goal, bundles: Ints | None = None
    ) -> None:
        """Each row of `bundles`, which names alike sensors of the stock, counts as one sensor."""
        names = sorted({name for zone in scenario.zones for name in zone.needs})
        self.goal = goal
        self.names = names
        """The capabilities that zones need, in the order of their bits."""
        self.shapes = zone_map.shapes
        self.areas = zone_map.areas
        self.needs = masks(names, (zone.needs for zone in scenario.zones))
        self.redundancy: Ints = np.array(goal.redundancy, dtype=np.int64)
        self.requirements = self.requirements_of(np.arange(len(self.needs)))
        self.priority: Floats = np.array([zone.priority for zone in scenario.zones])
        bounds = shapely.bounds(self.shapes)
        left, bottom, right, top = bounds.T
        self.widths: Floats = np.hypot(right - left, top - bottom)
        """The diagonal of each zone's bounding box. No two of its points are further apart."""
        self.margin = 0.02 if scenario.crs else 1e-6
        """The metres from a border within which rounding may decide on which side a point lies."""

        sensors = stock(scenario)
        costs = [sensor.cost if sensor.x is None else 0 for sensor in sensors]
        self.costs: Floats = np.array(costs, dtype=float)
        """The cost of placing each sensor. A standing sensor is free."""
        if bundles is not None:
            sensors = [sensors[sensor] for sensor in bundles[:, 0]]
            self.costs = self.costs[bundles].sum(axis=1)
        self.capabilities = masks(names, (sensor.capabilities for sensor in sensors))
        self.radii: Floats = np.array([sensor.radius for sensor in sensors], dtype=float)
        self.stands: Flags = np.array([sensor.x is not None for sensor in sensors], dtype=bool)
        self.positions: Floats = np.zeros((len(sensors), 2))
        """The position of each standing sensor, in metres, and zeros for the others."""
        given = [(sensor.x, sensor.y) for sensor in sensors if sensor.x is not None]
        self.positions[self.stands] = zone_map.to_metres(np.array(given, dtype=float).reshape(-1, 2))
        self.reaching, self.reached, self.is_inside = self._standing_reach()
        """Pairs of a standing sensor and a zone that it reaches and suits; by sensor, inside first."""

    @cached_property
    def is_priced(self) -> bool:
        """Whether cost bears on the choice of sensors."""
        return self.goal.kind == "cheapest" or not self.goal.affords(math.fsum(self.costs))

    @cached_property
    def has_kinds_to_buy(self) -> bool:
        """Whether cost matters, and there is more than one kind of sensor to buy."""
        kinds = np.column_stack([self.capabilities, self.radii, self.costs])[~self.stands]
        return self.is_priced and bool((kinds != kinds[:1]).any())

    @cached_property
    def effort(self) -> Floats:
        """What each sensor counts for when they are compared: its cost where that matters, but never 0."""
        if not self.is_priced:
            return np.ones(len(self.costs))
        return np.asarray(
            np.maximum(self.costs, _NEARLY_FREE * self.costs.min(where=self.costs > 0, initial=1))
        )

    def requirements_of(self, zones: Ints) -> Requirements:
        """Return the requirements of regions that stand for these zones."""
        return Requirements(self.needs[zones], self.redundancy[zones], combine=self.goal.combine)

    def suits(self, sensor: Ints | int, zone: Ints | int) -> Flags:
        """Tell whether each sensor may serve its zone."""
        return self.requirements.suits(self.capabilities[sensor], zone)

    def reaches(self, sensor: Ints, zone: Ints) -> Flags:
        """Tell whether each standing sensor could serve its zone."""
        count = len(self.needs)
        return np.isin(sensor * count + zone, self.reaching * count + self.reached)

    @cached_property
    def sensor_counts(self) -> Ints:
        """The number of sensors that could meet each requirement of each zone."""
        wanted = self.requirements.masks
        mobile = self.capabilities[~self.stands]
        distinct, index = np.unique(wanted, return_inverse=True)
        counts_by_mask = np.array([includes(mobile, mask).sum() for mask in distinct])
        counts = counts_by_mask[index].reshape(wanted.shape)
        standing = self.requirements.supplied(self.capabilities[self.reaching], self.reached)
        np.add.at(counts, self.reached, standing)
        return counts

    @property
    def sensed(self) -> Flags:
        """The zones each of whose needs some sensor could bring there."""
        return np.asarray((self.sensor_counts > 0).all(axis=1))

    @property
    def coverable(self) -> Flags:
        """The zones for which there are sensors enough to cover any point at all."""
        return np.asarray((self.sensor_counts >= self.requirements.counts).all(axis=1))

    @cached_property
    def standing_coverage(self) -> Floats:
        """The most that the standing sensors alone could cover of each zone."""
        sensors = np.unique(self.reaching)
        discs = self.positions[sensors], self.radii[sensors], self.capabilities[sensors]
        return covered_areas(self.shapes, self.requirements, *discs)

    @cached_property
    def shared_area(self) -> float:
        """The most by which the zones' areas, since they overlap, exceed that of their union."""
        if overlap_widely(self.shapes):
            return float(self.areas.sum() - self.areas.max())
        return max(0.0, float(self.areas.sum() - shapely.disjoint_subset_union_all(self.shapes).area))

    def _standing_reach(self) -> tuple[Ints, Ints, Flags]:
        """Pair each standing sensor with the zones that it reaches and suits, and tell if it is inside."""
        standing = np.flatnonzero(self.stands)
        positions = self.positions[standing]
        shapely.prepare(self.shapes)
        squares = boxes(positions, self.radii[standing])
        index, zone = shapely.STRtree(self.shapes).query(squares)
        suits = self.suits(standing[index], zone)
        index = index[suits]
        zone = zone[suits]
        sensor = standing[index]

        inside = shapely.intersects_xy(self.shapes[zone], *positions[index].T)
        outside = ~inside
        points = shapely.points(positions)[index[outside]]
        reach = GRAZING * self.radii[sensor[outside]]
        reaches = inside.copy()
        reaches[outside] = shapely.dwithin(self.shapes[zone[outside]], points, reach)

        kept = np.flatnonzero(reaches)
        order = kept[np.lexsort((zone[kept], outside[kept], sensor[kept]))]
        return sensor[order], zone[order], inside[order]
