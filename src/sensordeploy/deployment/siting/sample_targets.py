"""The targets that a search is given on its sample points, where those that were asked would mislead it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.ground.measure import WHOLE_SHARE
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.numerics.arrays import Floats

_OVERSHOOT = 1.25
"""A target on the samples is raised by so many times what the measured plan missed."""
_SPARE = 1.05
"""A patch aims at so much of what is missing, since its own sample points err too."""


def calibrated(goal: Goal, areas: Floats, sampled: Floats, measured: Floats) -> Goal:
    """Shifted by as much as the samples misjudged a plan. A target of none or of all stays as it is."""

    def shift(targets: Floats) -> Floats:
        missing = targets - _shares(measured, areas)
        shifted = _shares(sampled, areas) + np.where(missing > 0, _OVERSHOOT * missing + 1e-6, missing)
        return np.where((targets > 0) & (targets < 1), shifted.clip(1e-9, 1), targets)

    return _changed(goal, shift)


def allowing_slivers(goal: Goal) -> Goal:
    """Ask no more than measuring does, which counts a zone as whole when it lacks only slivers."""
    enough = WHOLE_SHARE + 2 * TOLERANCE
    if goal.target >= 1 and not any(goal.zone_targets):
        return replace(goal, target=0.0, zone_targets=(enough,) * len(goal.zone_targets))
    return _changed(goal, lambda targets: np.minimum(targets, enough))


def within_reach(goal: Goal, areas: Floats, reached: Floats) -> Goal:
    """A target that is out of reach is no reason to spend sensors on the last slivers within it."""
    shares = _shares(reached, areas)
    return _changed(
        goal, lambda targets: np.where(targets > shares, shares * PARAMETERS.enough_of_reach, targets)
    )


def of_blind_ground(goal: Goal, areas: Floats, covered: Floats) -> Goal:
    """What is still missing, as shares of the ground that is still blind."""
    shares = _shares(covered, areas)
    return _changed(
        goal, lambda targets: (_SPARE * (targets - shares) / np.maximum(1 - shares, 1e-300)).clip(0, 1)
    )


def _shares(covered: Floats, areas: Floats) -> Floats:
    """Of each zone, and last of all ground."""
    return np.append(covered / areas, covered.sum() / areas.sum())


def _changed(goal: Goal, change: Callable[[Floats], Floats]) -> Goal:
    *zone_targets, target = change(np.append(goal.zone_targets, goal.target)).tolist()
    return replace(goal, target=target, zone_targets=tuple(zone_targets))
