"""A placement with its score, and sliding one to the nearest local optimum."""

from functools import cached_property

from sensordeploy.deployment.cover.ascent import Effort, ascend, local_weights, straying_penalty
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.membership import reassign
from sensordeploy.deployment.cover.parameters import ASCENT
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.sampling import Survey
from sensordeploy.numerics.arrays import Floats, Ints


class ScoredPlacement:
    """A placement, measured. It is not changed afterwards."""

    def __init__(self, context: Context, placement: Placement) -> None:
        self._context = context
        self.placement = placement
        self._coverage = context.regions.coverage(placement)
        self.covered = self._coverage.areas
        self.weights = context.objective.weights(self.covered)
        self.score = context.objective.value(self.covered)
        penalty = (
            straying_penalty(context.regions, self.weights, placement) if context.objective.is_linear else 0
        )
        self.score -= penalty
        self.headroom = context.objective.headroom(self.covered) + penalty
        self.worth = float((self.weights * self.covered).sum())
        """The worth of what is covered, at the present weights."""
        self.is_reached = context.objective.is_reached(
            self.covered - penalty / self.weights.sum() if penalty else self.covered
        )
        self.size = max(1, len(placement.shared_discs(placement.mobile).leaders))
        """The number of discs that can move, but at least 1."""

    @cached_property
    def survey(self) -> Survey:
        """The ground that this placement leaves blind."""
        return self._context.sampler.survey(self.placement, self._coverage)

    @cached_property
    def losses(self) -> Floats:
        """An estimate of what the score would lose without each sensor."""
        weights = self._context.objective.losses(self.covered)
        return self._context.sampler.losses(self.placement, weights)


def slide(context: Context, placement: Placement, sensors: Ints, steps: int, near: ScoredPlacement) -> None:
    """Slide these sensors uphill in two legs, before each of which zones may change their dedicated sensor.

    `near` is much like this placement, and sets the scale of a gain that is worth the time. Only weighted
    area can be traded against straying; any other objective ends with every sensor inside.
    """
    regions = context.regions
    objective = context.objective
    free = sensors[~context.problem.stands[sensors]]
    discs = (context.problem.radii[free] ** 2 * local_weights(regions, near.weights, placement, free)).sum()
    stake = min(discs, near.headroom * len(free) / max(1, len(placement.mobile)))
    penalty = ASCENT.soft_penalty if objective.is_linear else ASCENT.firm_penalty
    for leg in (steps // 3, steps):
        if len(free) and not context.timer.passed:
            reassign(regions, placement, sensors)
            effort = Effort(leg, penalty, ASCENT.least_progress * stake)
            ascend(regions, objective, placement, free, effort, context.timer)
    if not objective.is_linear and len(free):
        reassign(regions, placement, sensors)
        regions.move_inside(placement, free)


def settled(
    context: Context, placement: Placement, near: ScoredPlacement, steps: int = ASCENT.settling_steps
) -> ScoredPlacement:
    """Slide all the sensors of `placement`, which is changed, and score the result."""
    slide(context, placement, placement.used, steps, near)
    return ScoredPlacement(context, placement)
