"""What the steps of one search share."""

from dataclasses import dataclass

import numpy as np

from sensordeploy.deployment.cover.objectives import ConcaveObjective, Hold, TargetsHeld
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.deployment.cover.sampling import Sampler
from sensordeploy.deployment.cover.timer import Timer


@dataclass(frozen=True)
class Context:
    """The setting of one search. A goal may run many searches, which differ in objective and budget."""

    sampler: Sampler
    objective: ConcaveObjective
    budget: float
    base: Placement
    """The sensors that every plan has: those that stand, and those dedicated to a zone."""
    random: np.random.Generator
    timer: Timer
    hold: Hold | None = None
    """How targets are kept while the goal `area` or `fairest` is pursued."""

    def holding(self, objective: ConcaveObjective, regions: SearchRegions) -> ConcaveObjective:
        """Add the targets that are to be kept, if any, to a goal's objective on these regions."""
        return TargetsHeld(regions, objective, self.hold) if self.hold else objective

    @property
    def regions(self) -> SearchRegions:
        """The regions that the search measures."""
        return self.sampler.regions

    @property
    def problem(self) -> DiscProblem:
        """The problem that the search solves."""
        return self.base.problem
