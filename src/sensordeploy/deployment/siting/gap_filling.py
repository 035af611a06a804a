"""Spare sensors put on the slivers that a measured plan leaves blind, and that no sample point fell in."""

from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.set_cover.search import greedy
from sensordeploy.deployment.siting.climbing import Climber
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import Measured, blind_spots, measure
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import together
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.sample_targets import of_blind_ground
from sensordeploy.deployment.siting.samples import SampledZones
from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, joined
from sensordeploy.numerics.arrays import Floats

_TRIES = 256
"""Candidates are put by so many of the blind spots."""


def spare_costs(task: SitingProblem, measured: Measured) -> Floats:
    """The cost of each kind of which a sensor is left that some zone could use."""
    kinds = task.stock.kinds
    left = kinds.count - np.bincount(task.stock.kind[measured.plan.mode], minlength=len(kinds.count))
    return np.asarray(kinds.cost[np.intersect1d(task.stock.kind[task.movable], np.flatnonzero(left))])


def has_spare(task: SitingProblem, measured: Measured) -> bool:
    """Whether some sensor is left, and the money to put it."""
    costs = spare_costs(task, measured)
    return len(costs) > 0 and task.goal.affords(task.cost(measured.plan) + costs.min())


def with_one_freed(task: SitingProblem, cache: FootprintCache, measured: Measured) -> Measured:
    """Return the plan without a new sensor that no target needs, or as it is if there is none."""
    plan, outlines = measured.plan, measured.footprints.outlines
    sensor, zone = task.in_reach(plan)
    senses = shapely.is_missing(outlines[sensor]) | shapely.intersects(
        outlines[sensor], task.zone_map.shapes[zone]
    )
    has_target = (np.array(task.goal.zone_targets)[zone] > 0) | (task.goal.target > 0)
    is_free = ~task.stock.stands[plan.mode] & (measured.home < 0)
    is_free[sensor[senses & has_target]] = False
    if not is_free.any():
        return measured
    free = np.flatnonzero(is_free)
    smallest = free[task.stock.kinds.footprint[task.stock.kind[plan.mode[free]]].argmin()]
    kept = np.delete(np.arange(len(plan)), smallest)
    return measure(task, cache, plan[kept], measured.home[kept])


def patched(task: SitingProblem, cache: FootprintCache, climber: Climber, measured: Measured) -> Measured:
    """The plan with sensors added and none moved, so that no ground is lost."""
    points = blind_spots(task, measured, task.zone_map.areas > 0, PARAMETERS.patch_samples)
    if not len(points.zone):
        return measured
    ground = SampledZones(task, points)
    spots = climber.random.permutation(points.points)[:_TRIES]
    pool = climber.pool.placements
    pool = pool[~task.stock.stands[pool.mode]] if task.scenario.sites else pool[:0]
    tried = together([climber.source.towards(spots), pool])
    sets = joined([_from_footprints(task, ground, measured), ground.sensed(tried)])
    placements, kept = together([measured.plan, tried]), np.arange(len(measured.plan))
    goal = replace(of_blind_ground(task.goal, task.zone_map.areas, measured.covered), every_zone=False)
    added = np.setdiff1d(
        greedy(task.problem(ground.samples, placements, sets, goal), start=kept).chosen, kept
    )
    if not len(added):
        return measured
    home = np.append(measured.home, np.full(len(added), -1))
    return measure(task, cache, placements[np.append(kept, added)], home)


def _from_footprints(task: SitingProblem, ground: SampledZones, measured: Measured) -> BitSets:
    """What the plan's own sensors sense there, which counts towards redundancy."""
    targets = ground.targets
    sensor, point = measured.footprints.sensing(np.column_stack([targets.x.ravel(), targets.y.ravel()]))
    masks = np.zeros((len(measured.plan), len(targets.x)), np.uint64)
    np.bitwise_or.at(masks, (sensor, point // WORD), np.uint64(1) << (point % WORD).astype(np.uint64))
    masks &= targets.present * task.stock.suits(
        measured.enabled[:, None], task.stock.needs[ground.samples.zone]
    )
    sensor, word = np.nonzero(masks)
    return BitSets(
        np.searchsorted(sensor, np.arange(len(masks) + 1)), word.astype(np.int32), masks[sensor, word]
    )
