"""The blind ground, as sample points, kept up to date while new sensors are placed one by one."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.objectives import ConcaveObjective
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.deployment.cover.sampling import Survey, within
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import includes


class BlindGround:
    """The sample points that are still blind, and what a new sensor would gain by covering them.

    A sensor is credited with the ground that it covers. Where a point needs several, each is credited with
    its part of what it would cost to complete that point. So a second sensor gains more than the first, and
    goes where the first has gone.
    """

    def __init__(self, regions: SearchRegions, objective: ConcaveObjective, survey: Survey) -> None:
        self._problem = regions.problem
        self._objective = objective
        self.requirements = regions.geometry.requirements
        self.points = survey.blind.points
        self.region = survey.blind.region
        self.area = survey.blind.area.copy()
        """The square metres that each point stands for, and zero once it is covered."""
        self._lack = survey.blind.lack.copy()
        self._covered = survey.covered.copy()
        self.weights = objective.weights(survey.covered)
        """The weight of each region before any new sensor was placed."""
        self.tree = KDTree(self.points)

    @property
    def is_done(self) -> bool:
        """Whether the targets are met, as far as sample points can tell."""
        return self._objective.has_targets and self._objective.is_reached(self._covered)

    def give_up_beyond(self, sensors: Ints, prices: Floats, money: float) -> None:
        """Ignore the points that need more sensors than these, or than the money buys of them.

        Otherwise a last sensor would go to untouched ground for a part of the credit, and cover nothing.
        """
        if self.requirements.is_simple:
            return
        order = prices.argsort()
        capabilities = self._problem.capabilities[sensors[order]]
        distinct, index = np.unique(self.requirements.masks, return_inverse=True)
        counts = [(prices[order][includes(capabilities, mask)].cumsum() <= money).sum() for mask in distinct]
        at_hand = np.array(counts)[index].reshape(self.requirements.masks.shape)
        self.area[(self._lack > at_hand[self.region]).any(axis=1)] = 0

    def served(self, centres: Floats, radii: Floats | float, enabled: Ints) -> tuple[Ints, Ints]:
        """Return the pairs of a disc and a sample point in it that the disc suits, disc by disc."""
        disc, sample = within(self.tree, centres, radii)
        suits = self.requirements.suits(enabled[disc], self.region[sample])
        return disc[suits], sample[suits]

    def credit(self, samples: Ints, enabled: Ints | int, radius: float) -> Floats:
        """Return the square metres that a sensor earns at each sample point, at most its disc's area."""
        area = np.minimum(self.area[samples], np.pi * radius**2)
        if self.requirements.is_simple:
            return area
        region = self.region[samples]
        lack = self._lack[samples]
        price = self._prices[region]
        is_brought = self.requirements.supplied(enabled, region) & (lack > 0)
        brought = (price * is_brought).sum(axis=1)
        lacking = (price * lack).sum(axis=1)
        return np.asarray(np.divide(area * brought, lacking, out=np.zeros(len(area)), where=brought > 0))

    def gain(self, samples: Ints, credit: Floats) -> float:
        """Return what this credit at these sample points would add to the objective."""
        if self._objective.is_linear:
            return float((credit * self.weights[self.region[samples]]).sum())
        after = self._covered + np.bincount(self.region[samples], credit, len(self._covered))
        return float((self._objective.terms(after) - self._terms).sum())

    def cover(self, samples: Ints, enabled: Ints | int, radius: float) -> None:
        """Record that new sensors lie over these sample points."""
        if not self.requirements.is_simple:
            np.subtract.at(self._lack, samples, self.requirements.supplied(enabled, self.region[samples]))
            self._lack[samples] = np.maximum(self._lack[samples], 0)
            samples = samples[~self._lack[samples].any(axis=1)]
        if not self._objective.is_linear:
            samples = np.unique(samples)
            area = np.minimum(self.area[samples], np.pi * radius**2)
            self._covered += np.bincount(self.region[samples], area, len(self._covered))
            self.__dict__.pop("_terms", None)
        self.area[samples] = 0

    def worth(self) -> Floats:
        """Return the weighted blind area of each sample point, at the present weights."""
        return np.asarray(self.area * self._objective.weights(self._covered)[self.region])

    @cached_property
    def _terms(self) -> Floats:
        return self._objective.terms(self._covered)

    @cached_property
    def _prices(self) -> Floats:
        """The least cost of a square metre of disc, for each region and each of its requirements."""
        problem = self._problem
        masks = self.requirements.masks
        prices = problem.effort / problem.radii**2
        distinct, index = np.unique(masks, return_inverse=True)
        least = [
            prices.min(where=includes(problem.capabilities, mask), initial=prices.max()) for mask in distinct
        ]
        return np.array(least)[index].reshape(masks.shape)
