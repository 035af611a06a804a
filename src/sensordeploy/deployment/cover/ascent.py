"""Sliding sensors uphill on the objective, to the nearest local optimum.

The gradient of the covered area is exact, so L-BFGS can climb it. Zones have any shape, so they are no hard
constraint: a sensor that strays from where it may stand pays a penalty, which grows with the square of the
distance. Callers move it back inside afterwards.
"""

from collections import deque
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.cover.lbfgs import climb
from sensordeploy.deployment.cover.objectives import ConcaveObjective
from sensordeploy.deployment.cover.parameters import ASCENT
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.regions import SearchRegions, nearest_points
from sensordeploy.geometry.discs.areas import AreaEvaluator
from sensordeploy.geometry.discs.contacts import Discs
from sensordeploy.geometry.discs.regions import boxes
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline


class Effort(NamedTuple):
    """How far an ascent goes."""

    steps: int
    penalty: float
    least_gain: float = 0
    """The ascent ends when a few steps together gain less than this."""


def straying_penalty(regions: SearchRegions, weights: Floats, placement: Placement) -> float:
    """Return what an ascent with the soft penalty deducts from the objective."""
    sensors = placement.mobile
    centres = placement.centres[sensors]
    squares = ((nearest_points(regions.permitted(placement, sensors), centres) - centres) ** 2).sum(axis=1)
    return ASCENT.soft_penalty * float((local_weights(regions, weights, placement, sensors) * squares).sum())


def ascend(
    regions: SearchRegions,
    objective: ConcaveObjective,
    placement: Placement,
    sensors: Ints,
    effort: Effort,
    deadline: Deadline,
) -> None:
    """Slide the mobile ones of `sensors` uphill, changing `placement`."""
    free = sensors[~regions.problem.stands[sensors]]
    if not len(free) or deadline.passed:
        return
    penalised = _PenalisedObjective(regions, objective, placement, free, effort.penalty)
    recent: deque[float] = deque(maxlen=ASCENT.window + 1)
    path = climb(penalised.evaluate, penalised.start, penalised.curvature, penalised.stride, deadline)
    for points, value in islice(path, effort.steps + 1):
        placement.centres[free] = points[penalised.disc_of]
        recent.append(value)
        if len(recent) == recent.maxlen and value - recent[0] < effort.least_gain:
            break


def local_weights(regions: SearchRegions, weights: Floats, placement: Placement, sensors: Ints) -> Floats:
    """Return the highest weight near each sensor, which is the scale of the forces on it."""
    least = weights.min(where=weights > 0, initial=weights.max() or 1)
    local = np.full(len(sensors), least)
    if len(sensors) * len(weights) > ASCENT.most_lookups:
        return np.asarray(np.maximum(local, weights[regions.region_of[placement.zone[sensors]]]))
    if weights.max() > least:
        squares = boxes(placement.centres[sensors], regions.problem.radii[sensors])
        index, region = regions.geometry.tree.query(squares)
        np.maximum.at(local, index, weights[region])
    return local


class _PenalisedObjective:
    """The objective less the penalties, as a function of the centres of the moving discs."""

    def __init__(
        self,
        regions: SearchRegions,
        objective: ConcaveObjective,
        placement: Placement,
        free: Ints,
        penalty: float,
    ) -> None:
        self._objective = objective
        moving = placement.shared_discs(free)
        still = placement.shared_discs(_neighbours(placement, free))
        discs = Discs._make(map(np.concatenate, zip(moving.discs, still.discs, strict=True)))
        self._evaluator = AreaEvaluator(regions.geometry, discs, ASCENT.slack)
        self._centres = placement.centres[np.concatenate([moving.leaders, still.leaders])]
        self.disc_of = moving.disc_of
        self.start = placement.centres[moving.leaders]
        self.stride = ASCENT.stride * moving.discs.radii[:, None]

        # A shared disc keeps to the zone of its dedicated sensor, if it has one.
        keepers = moving.leaders.copy()
        keepers[moving.disc_of[placement.dedicated[free]]] = free[placement.dedicated[free]]
        self._permitted = regions.permitted(placement, keepers)
        self._elsewhere = np.zeros(len(regions.layers))
        """What the discs that take no part add to each region, where that bears on the slope."""
        weights = objective.weights(self._elsewhere)
        if not objective.is_linear:
            covered = taking_part = self._evaluator.coverage(self._centres).areas
            if discs.sizes.sum() < len(placement.used):
                covered = regions.coverage(placement).areas
            self._elsewhere = covered - taking_part
            weights = objective.weights(covered)
        scale = local_weights(regions, weights, placement, keepers)[:, None]
        self._penalty = penalty * scale
        self.curvature = ASCENT.curvature * scale

    def evaluate(self, points: Floats) -> tuple[float, Floats]:
        self._centres[: len(points)] = points
        coverage = self._evaluator.coverage(self._centres)
        covered = coverage.areas + self._elsewhere
        astray = points - nearest_points(self._permitted, points)
        force = self._penalty * astray
        gradient = coverage.gradient(self._objective.weights(covered))[: len(points)]
        return self._objective.value(covered) - float((force * astray).sum()), gradient - 2 * force


def _neighbours(placement: Placement, free: Ints) -> Ints:
    """Find the sensors that stay still, but that the free ones may come to overlap."""
    others = np.setdiff1d(placement.used, free)
    radii = placement.problem.radii
    if len(others) < ASCENT.few_neighbours:
        return others
    tree = shapely.STRtree(boxes(placement.centres[others], radii[others]))
    _, near = tree.query(boxes(placement.centres[free], ASCENT.neighbourhood * radii[free]))
    return np.asarray(others[np.unique(near)])
