"""Turning a placement on the rough regions into a plan on the zones' exact outlines."""

from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.cover.ascent import Effort, ascend
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.membership import reassign, step_inside
from sensordeploy.deployment.cover.objectives import ConcaveObjective
from sensordeploy.deployment.cover.parameters import ASCENT, TIME
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.pruning import prune
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.deployment.cover.reporting import report
from sensordeploy.deployment.cover.timer import Timer
from sensordeploy.numerics.arrays import Floats


class FinishedPlacement(NamedTuple):
    """A placement with every sensor in its zone, and the square metres that it covers of each."""

    placement: Placement
    covered: Floats

    @classmethod
    def of(cls, placement: Placement) -> "FinishedPlacement":
        """Measure a placement whose sensors stand in their zones."""
        covered = placement.measured()
        report(placement, covered, is_measured=True)
        return cls(placement, covered)

    @property
    def shortfall(self) -> float:
        """The square metres by which the plan misses its targets."""
        problem = self.placement.problem
        return problem.goal.shortfall(self.covered.tolist(), problem.areas.tolist())

    def rank(self) -> tuple[float, ...]:
        """Return the goal's key, by which the better of two plans is the greater."""
        problem = self.placement.problem
        return problem.goal.rank(
            self.covered.tolist(), problem.areas.tolist(), problem.priority.tolist(), self.placement.cost
        )


class Finisher:
    """Takes the last steps of a search, on the exact outlines of the zones that it worked on."""

    def __init__(self, context: Context, timer: Timer) -> None:
        self.regions = SearchRegions.exact(context.problem, context.regions.region_of >= 0)
        self.timer = timer
        """The deadline for finishing, which leaves only the time to measure and check the plan."""
        self._sampler = context.sampler

    def inside(self, placement: Placement) -> Placement:
        """Return a copy with every sensor in its zone."""
        placement = placement.copy()
        reassign(self.regions, placement, placement.used)
        step_inside(placement)
        return placement

    def polished(self, placement: Placement, objective: ConcaveObjective) -> Placement:
        """Return a copy with every sensor in its zone, after a last ascent on the exact regions."""
        if self.timer.passed:
            return self.inside(placement)
        placement = placement.copy()
        reassign(self.regions, placement, placement.used)
        effort = Effort(ASCENT.polishing_steps, ASCENT.hard_penalty)
        ascend(self.regions, objective, placement, placement.used, effort, self.timer.part(TIME.polishing))
        return self.inside(placement)

    def pruned(self, placement: Placement) -> FinishedPlacement:
        """Remove from `placement` the sensors that add nothing, and measure it."""
        losses = np.zeros(len(placement.zone))
        timer = self.timer.shifted(TIME.finishing_grace)
        if timer.passed:
            return FinishedPlacement.of(placement)
        if len(placement.mobile) > ASCENT.few_neighbours:
            losses = self._sampler.losses(placement, np.ones(len(self._sampler.regions.layers)))
        prune(self.regions, placement, losses, timer)
        return FinishedPlacement.of(placement)
