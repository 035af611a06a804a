"""First placements, for the search to improve."""

import math

import numpy as np

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.greedy import GreedyPlacer
from sensordeploy.deployment.cover.lattice import (
    CLOSED_PITCH,
    OPEN_PITCH,
    ROW_SPACING,
    Pattern,
    pitch_covering,
)
from sensordeploy.deployment.cover.membership import reassign, trade_zones
from sensordeploy.deployment.cover.parameters import GREEDY
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline


def new_start(context: Context, deadline: Deadline, *, regular: bool) -> Placement:
    """Place the sensors greedily. A `regular` start first lays out what it can on a lattice."""
    base = context.base
    random = context.random
    placement = base.copy()
    roaming = _roaming(base)
    placement.zone[roaming] = UNUSED
    survey = context.sampler.survey(placement)
    placement.zone[roaming] = base.zone[roaming]

    greedy = GreedyPlacer(context, placement, survey, GREEDY.start_noise)
    pattern = new_pattern(context) if regular and not context.regions.is_layered else None
    sensors = np.concatenate([roaming, base.spare])
    greedy.place(sensors, deadline, pattern, specialists_first=regular or random.random() < 0.5)
    has_moved = (placement.centres[roaming] != base.centres[roaming]).any(axis=1)
    trade_zones(context.regions, placement, roaming[has_moved], roaming[~has_moved])
    reassign(context.regions, placement, placement.used)
    context.regions.move_inside(placement, placement.mobile)
    return placement


def _roaming(base: Placement) -> Ints:
    """Find the dedicated sensors of large zones, which are placed with the rest and keep only their needs."""
    problem = base.problem
    dedicated = base.mobile
    radii = problem.radii[dedicated]
    zones = base.zone[dedicated]
    discs = np.maximum(problem.areas[zones] / (np.pi * radii**2), problem.widths[zones] / (2 * radii))
    return dedicated[discs > GREEDY.small_zone]


def new_pattern(context: Context) -> Pattern:
    """Draw a lattice as tight as the sensors allow, and no tighter than the target needs."""
    problem = context.problem
    geometry = context.regions.geometry
    random = context.random
    area = geometry.wanted_area * context.regions.extent / geometry.areas.sum()
    sensors = np.concatenate([context.base.used, _affordable(context)])
    pitch = OPEN_PITCH
    if len(sensors):
        area_at_unit_pitch = ROW_SPACING * (problem.radii[sensors] ** 2).sum()
        pitch = math.sqrt(area / area_at_unit_pitch)
    pitch *= random.uniform(1 - GREEDY.pitch_noise, 1 + GREEDY.pitch_noise)
    if context.objective.has_targets:  # much of the blind ground will lie along the borders
        highest_target = max(problem.goal.target, *problem.goal.zone_targets)
        halfway_to_all = (1 + highest_target) / 2
        pitch = max(pitch, pitch_covering(halfway_to_all))
    pitch = float(np.clip(pitch, CLOSED_PITCH, OPEN_PITCH))
    is_upright = random.random() < GREEDY.upright_lattices
    angle = random.choice([0, math.pi / 2]) if is_upright else random.uniform(0, 2 * math.pi)
    return Pattern(pitch, float(angle), shift=random.random(2))


def _affordable(context: Context) -> Ints:
    """Choose the spare sensors with the most disc for the money, as far as the budget goes."""
    problem = context.problem
    spare = context.base.spare
    spare = spare[(problem.costs[spare] / problem.radii[spare] ** 2).argsort(kind="stable")]
    return spare[problem.costs[spare].cumsum() <= context.budget - context.base.cost]
