"""Where each sensor stands, while a plan is being searched for."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.solution import Post
from sensordeploy.geometry.discs.contacts import Discs
from sensordeploy.geometry.discs.covered import covered_areas, group_by_disc
from sensordeploy.numerics.arrays import Flags, Floats, Ints

UNUSED = -1


class SharedDiscs(NamedTuple):
    """Some sensors, grouped by the disc that they share.

    Where ground needs several sensors, it is often best that they stand together. Moving one of them alone
    would only lose ground, so they move as one. Elsewhere each sensor has a disc to itself.
    """

    discs: Discs
    leaders: Ints
    """One sensor of each disc."""
    disc_of: Ints
    """The index of each sensor's disc."""


@dataclass
class Placement:
    """The zone and centre of every sensor of the stock.

    Under `every_zone` one sensor is `dedicated` to each zone, and must stay in it.
    """

    problem: DiscProblem
    zone: Ints
    """UNUSED, or a zone that the sensor suits. Only a dedicated sensor is bound to that very zone."""
    centres: Floats
    dedicated: Flags

    @classmethod
    def empty(cls, problem: DiscProblem) -> "Placement":
        """Make a placement with no sensor in use."""
        count = len(problem.radii)
        return cls(problem, np.full(count, UNUSED), problem.positions.copy(), np.zeros(count, dtype=bool))

    @classmethod
    def from_posts(cls, problem: DiscProblem, posts: dict[int, Post]) -> "Placement":
        """Make a placement from another layout's plan."""
        placement = cls.empty(problem)
        for sensor, post in posts.items():
            placement.zone[sensor], placement.centres[sensor] = post.zone, (post.x, post.y)
        sensor_of = {post.zone: sensor for sensor, post in posts.items()}
        placement.dedicated[list(sensor_of.values())] = problem.goal.every_zone
        return placement

    @property
    def used(self) -> Ints:
        """The sensors that have a zone."""
        return np.flatnonzero(self.zone != UNUSED)

    @property
    def mobile(self) -> Ints:
        """The sensors in use that may be moved."""
        return np.flatnonzero((self.zone != UNUSED) & ~self.problem.stands)

    @property
    def optional(self) -> Ints:
        """The mobile sensors that may also be taken away."""
        return np.flatnonzero((self.zone != UNUSED) & ~self.problem.stands & ~self.dedicated)

    @property
    def spare(self) -> Ints:
        """The sensors that could still be placed."""
        return np.flatnonzero((self.zone == UNUSED) & ~self.problem.stands)

    @property
    def cost(self) -> float:
        """The cost of the sensors in use."""
        return math.fsum(self.problem.costs[self.zone != UNUSED].tolist())

    def copy(self) -> "Placement":
        """Return a copy that shares only the problem with this placement."""
        return Placement(self.problem, self.zone.copy(), self.centres.copy(), self.dedicated.copy())

    def shared_discs(self, sensors: Ints) -> SharedDiscs:
        """Group these sensors, which are in use, by the disc that they share."""
        radii = self.problem.radii[sensors]
        enabled = self.problem.capabilities[sensors]
        if self.problem.requirements.is_simple:
            return SharedDiscs(Discs.single(radii, enabled), sensors, np.arange(len(sensors)))
        discs, first, disc_of = group_by_disc(self.centres[sensors], radii, enabled)
        return SharedDiscs(discs, sensors[first], disc_of)

    def measured(self) -> Floats:
        """Return the exact square metres covered in each zone. Mobile sensors must be in their zones."""
        problem = self.problem
        used = self.used
        mobile = self.mobile
        is_open = np.ones(len(problem.areas), dtype=bool)
        if (
            problem.requirements.is_simple
        ):  # a zone no wider than the radius of a sensor in it lies in its disc
            covers_its_zone = problem.widths[self.zone[mobile]] <= problem.radii[mobile]
            is_open[self.zone[mobile[covers_its_zone]]] = False
        zones = np.flatnonzero(is_open)
        covered = problem.areas.copy()
        discs = self.centres[used], problem.radii[used], problem.capabilities[used]
        covered[zones] = covered_areas(problem.shapes[zones], problem.requirements_of(zones), *discs)
        return covered
