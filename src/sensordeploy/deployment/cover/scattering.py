"""Placing sensors at random on blind ground that suits them: far quicker than greedy choice, and rougher."""

import numpy as np

from sensordeploy.deployment.cover.blind import BlindGround
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.parameters import GREEDY
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.numerics.arrays import Ints


def scatter(context: Context, placement: Placement, blind: BlindGround, sensors: Ints) -> None:
    """Place sensors in rounds, each on what the last left blind. Dedicated sensors stay where they are."""
    problem = context.problem
    requirements = blind.requirements
    for batch in np.array_split(sensors, GREEDY.scatter_rounds):
        worth = blind.worth()
        if not worth.any() or blind.is_done:
            return
        free = _within_means(context, placement, blind, batch[~placement.dedicated[batch]])
        drawn = context.random.choice(len(worth), (len(free), GREEDY.scatter_draws), p=worth / worth.sum())
        suits = requirements.suits(problem.capabilities[free, None], blind.region[drawn])
        # Ground of many needs suits few sensors, so those that can serve it do.
        choice = (suits * (1 + np.bitwise_count(requirements.needs[blind.region[drawn]]))).argmax(axis=1)
        sample = drawn[np.arange(len(free)), choice][suits.any(axis=1)]
        free = free[suits.any(axis=1)]
        placement.centres[free] = blind.points[sample]
        placement.zone[free] = context.regions.first_zone[blind.region[sample]]

        placed = np.concatenate([free, batch[placement.dedicated[batch]]])
        enabled = problem.capabilities[placed]
        disc, sample = blind.served(placement.centres[placed], problem.radii[placed], enabled)
        blind.cover(sample, enabled[disc], problem.radii[placed].max(initial=0))


def _within_means(context: Context, placement: Placement, blind: BlindGround, sensors: Ints) -> Ints:
    """Keep the sensors that the budget allows and, under targets, that half the blind ground can take."""
    costs = context.problem.costs[sensors] * (placement.zone[sensors] == UNUSED)
    fits = costs.cumsum() <= context.budget - placement.cost
    if context.objective.has_targets:
        discs = np.pi * context.problem.radii[sensors] ** 2
        fits &= discs.cumsum() - discs < blind.area.sum() / 2
    return np.asarray(sensors[fits])
