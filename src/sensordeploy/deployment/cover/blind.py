"""The blind ground, as sample points, while sensors are put on it one by one."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.objectives import ConcaveObjective
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.deployment.cover.sampling import Survey, within
from sensordeploy.numerics.arrays import Floats, Ints


class BlindGround:
    """A sensor is credited with the ground that it covers.

    Where a point needs several, each is credited with its part of what it would cost to complete that point.
    So a second sensor gains more than the first, and goes where the first has gone.
    """

    def __init__(self, regions: SearchRegions, objective: ConcaveObjective, survey: Survey) -> None:
        self._problem = regions.problem
        self._objective = objective
        self.requirements = regions.geometry.requirements
        self.points, self.region = survey.blind.points, survey.blind.region
        self.area = survey.blind.area.copy()
        """Zero once covered."""
        self._lack = survey.blind.lack.copy()
        self._covered = survey.covered.copy()
        self.weights = objective.weights(survey.covered)
        """Of each region, before any sensor was put."""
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
        counts = [(prices[order][capabilities & each == each].cumsum() <= money).sum() for each in distinct]
        at_hand = np.array(counts)[index].reshape(self.requirements.masks.shape)
        self.area[(self._lack > at_hand[self.region]).any(axis=1)] = 0

    def served(self, centres: Floats, radii: Floats | float, enabled: Ints) -> tuple[Ints, Ints]:
        """Pairs of a disc and a sample point in it to which it is of use, disc by disc."""
        disc, sample = within(self.tree, centres, radii)
        suits = self.requirements.suits(enabled[disc], self.region[sample])
        return disc[suits], sample[suits]

    def credit(self, samples: Ints, enabled: Ints | int, radius: float) -> Floats:
        """Square metres for each sample point. None counts for more than the disc itself."""
        area = np.minimum(self.area[samples], np.pi * radius**2)
        if self.requirements.is_simple:
            return area
        region, lack = self.region[samples], self._lack[samples]
        price = self._prices[region]
        own = (price * (self.requirements.supplied(enabled, region) & (lack > 0))).sum(axis=1)
        return np.asarray(
            np.divide(area * own, (price * lack).sum(axis=1), out=np.zeros(len(area)), where=own > 0)
        )

    def gain(self, samples: Ints, credit: Floats) -> float:
        """What that credit would add to the objective."""
        if self._objective.is_linear:
            return float((credit * self.weights[self.region[samples]]).sum())
        after = self._covered + np.bincount(self.region[samples], credit, len(self._covered))
        return float((self._objective.terms(after) - self._terms).sum())

    def cover(self, samples: Ints, enabled: Ints | int, radius: float) -> None:
        """Takes note of sensors over these sample points."""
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
        """Of each sample point, now."""
        return np.asarray(self.area * self._objective.weights(self._covered)[self.region])

    @cached_property
    def _terms(self) -> Floats:
        return self._objective.terms(self._covered)

    @cached_property
    def _prices(self) -> Floats:
        """For each region and set of capabilities, the least that a square metre of disc with them costs."""
        problem, masks = self._problem, self.requirements.masks
        prices = problem.effort / problem.radii**2
        distinct, index = np.unique(masks, return_inverse=True)
        least = [
            prices.min(where=problem.capabilities & each == each, initial=prices.max()) for each in distinct
        ]
        return np.array(least)[index].reshape(masks.shape)
