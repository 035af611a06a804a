"""What the steps of one search share."""

from dataclasses import dataclass

import numpy as np

from sensordeploy.deployment.cover.ground import Ground
from sensordeploy.deployment.cover.objectives import Hold, Objective, TargetsHeld
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import Problem
from sensordeploy.deployment.cover.sampling import Sampler
from sensordeploy.deployment.cover.timer import Timer


@dataclass(frozen=True)
class Context:
    """The goals `cheapest` and `fairest` run many searches, which differ in objective and budget."""

    sampler: Sampler
    objective: Objective
    budget: float
    base: Placement
    """The sensors that every plan has: those that stand, and those dedicated to a zone."""
    random: np.random.Generator
    timer: Timer
    hold: Hold | None = None
    """How targets are kept while the goal `area` or `fairest` is pursued."""

    def holding(self, objective: Objective, ground: Ground) -> Objective:
        """Add the targets that are to be kept, if any, to a goal's objective on that ground."""
        return TargetsHeld(ground, objective, self.hold) if self.hold else objective

    @property
    def ground(self) -> Ground:
        """On which it searches."""
        return self.sampler.ground

    @property
    def problem(self) -> Problem:
        """That it solves."""
        return self.base.problem
