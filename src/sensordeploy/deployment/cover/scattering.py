"""Placing sensors at random on blind ground that suits them: far quicker than greedy choice, and rougher."""

import numpy as np

from sensordeploy.deployment.cover.blind import BlindGround
from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.parameters import GREEDY
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.numerics.arrays import Floats, Ints


def scatter(context: Context, placement: Placement, blind: BlindGround, sensors: Ints) -> None:
    """Place sensors in rounds, each on what the last left blind. Dedicated sensors stay where they are."""
    problem = context.problem
    for batch in np.array_split(sensors, GREEDY.scatter_rounds):
        worth = blind.worth()
        if not worth.any() or blind.is_done:
            return
        is_dedicated = placement.dedicated[batch]
        free = _within_means(context, placement, blind, batch[~is_dedicated])
        free, sample = _drawn_points(context, blind, worth, free)
        placement.centres[free] = blind.points[sample]
        placement.zone[free] = context.regions.first_zone[blind.region[sample]]

        placed = np.concatenate([free, batch[is_dedicated]])
        radii = problem.radii[placed]
        enabled = problem.capabilities[placed]
        disc, sample = blind.served(placement.centres[placed], radii, enabled)
        blind.cover(sample, enabled[disc], radii.max(initial=0))


def _drawn_points(context: Context, blind: BlindGround, worth: Floats, sensors: Ints) -> tuple[Ints, Ints]:
    """Draw a few blind points for each sensor. Return the sensors that suit one of theirs, and that point."""
    requirements = blind.requirements
    shape = len(sensors), GREEDY.scatter_draws
    drawn = context.random.choice(len(worth), shape, p=worth / worth.sum())
    region = blind.region[drawn]
    suits = requirements.suits(context.problem.capabilities[sensors, None], region)
    # Ground of many needs suits few sensors, so those that can serve it do.
    need_counts = np.bitwise_count(requirements.needs[region])
    choice = np.where(suits, 1 + need_counts, 0).argmax(axis=1)
    chosen = drawn[np.arange(len(sensors)), choice]
    suits_any = suits.any(axis=1)
    return sensors[suits_any], chosen[suits_any]


def _within_means(context: Context, placement: Placement, blind: BlindGround, sensors: Ints) -> Ints:
    """Keep the sensors that the budget allows and, under targets, that half the blind ground can take."""
    costs = context.problem.costs[sensors] * (placement.zone[sensors] == UNUSED)
    fits = costs.cumsum() <= context.budget - placement.cost
    if context.objective.has_targets:
        discs = np.pi * context.problem.radii[sensors] ** 2
        fits &= discs.cumsum() - discs < blind.area.sum() / 2
    return np.asarray(sensors[fits])
