"""The targets that a search is given on its sample points, where those that were asked would mislead it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.ground.measure import WHOLE_SHARE
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.numerics.arrays import Floats

_OVERSHOOT = 1.25
"""A target on the samples is raised by this many times what the measured plan missed."""
_SPARE = 1.05
"""Gap filling asks for this many times what is missing, since its own sample points err too."""


_LEAST_RAISE = 1e-6
_LEAST_TARGET = 1e-9


def calibrated(goal: Goal, areas: Floats, sampled: Floats, measured: Floats) -> Goal:
    """Shift the targets by as much as the samples misjudged a plan. A target of none or of all stays."""

    def shift(targets: Floats) -> Floats:
        missing = targets - _shares(measured, areas)
        correction = np.where(missing > 0, _OVERSHOOT * missing + _LEAST_RAISE, missing)
        shifted = (_shares(sampled, areas) + correction).clip(_LEAST_TARGET, 1)
        return np.where((targets > 0) & (targets < 1), shifted, targets)

    return _changed(goal, shift)


def allowing_slivers(goal: Goal) -> Goal:
    """Ask no more than measuring does, which counts a zone as whole when it lacks only slivers."""
    enough = WHOLE_SHARE + 2 * TOLERANCE
    if goal.target >= 1 and not any(goal.zone_targets):
        return replace(goal, target=0.0, zone_targets=(enough,) * len(goal.zone_targets))
    return _changed(goal, lambda targets: np.minimum(targets, enough))


def within_reach(goal: Goal, areas: Floats, reached: Floats) -> Goal:
    """Lower each target that is out of reach to nearly what was reached, so that slivers cost no sensors."""
    shares = _shares(reached, areas)
    enough = shares * PARAMETERS.enough_of_reach
    return _changed(goal, lambda targets: np.where(targets > shares, enough, targets))


def of_blind_ground(goal: Goal, areas: Floats, covered: Floats) -> Goal:
    """Restate what the targets still lack as shares of the ground that is still blind."""
    shares = _shares(covered, areas)
    blind_shares = np.maximum(1 - shares, 1e-300)
    return _changed(goal, lambda targets: (_SPARE * (targets - shares) / blind_shares).clip(0, 1))


def _shares(covered: Floats, areas: Floats) -> Floats:
    """Return the covered share of each zone, and last that of all the zones together."""
    return np.append(covered / areas, covered.sum() / areas.sum())


def _changed(goal: Goal, change: Callable[[Floats], Floats]) -> Goal:
    """Apply the change to the targets, which it gets in the order of `_shares`."""
    *zone_targets, target = change(np.append(goal.zone_targets, goal.target)).tolist()
    return replace(goal, target=target, zone_targets=tuple(zone_targets))
