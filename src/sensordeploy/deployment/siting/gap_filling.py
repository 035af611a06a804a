"""Gap filling adds spare sensors on slivers that a measured plan leaves blind between its sample points."""

from dataclasses import replace

import numpy as np
import shapely

from sensordeploy.deployment.set_cover.search import greedy
from sensordeploy.deployment.siting.footprints import FootprintCache
from sensordeploy.deployment.siting.measure import NO_ZONE, Measured, blind_spots, measure
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements, together
from sensordeploy.deployment.siting.pool import CandidatePool, permitted
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.sample_targets import of_blind_ground
from sensordeploy.deployment.siting.samples import SampledZones
from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, joined
from sensordeploy.numerics.arrays import Floats

_TRIES = 256
"""The number of blind points near which candidates are drawn."""


def spare_costs(problem: SitingProblem, measured: Measured) -> Floats:
    """Return the least cost in place of each kind of which a sensor is left that some zone could use."""
    stock = problem.stock
    used = np.bincount(stock.kind[measured.plan.configuration], minlength=len(stock.kinds.count))
    kinds_left = np.flatnonzero(stock.kinds.count - used)
    costs = stock.kinds.cost[np.intersect1d(stock.kind[problem.movable], kinds_left)]
    return np.asarray(costs + problem.least_further_mount(measured.plan))


def has_spare(problem: SitingProblem, measured: Measured) -> bool:
    """Say whether some sensor is left, and the money to add it."""
    costs = spare_costs(problem, measured)
    return len(costs) > 0 and problem.goal.affords(problem.cost(measured.plan) + costs.min())


class GapFiller:
    """The two steps of gap filling: adding sensors to a measured plan, and freeing one to be added again."""

    def __init__(self, problem: SitingProblem, cache: FootprintCache, pool: CandidatePool) -> None:
        self._problem = problem
        self._cache = cache
        self._pool = pool

    def filled(self, measured: Measured) -> Measured:
        """Return the plan with sensors added on its blind ground, or the very same plan if none helps.

        No sensor is moved, so no ground is lost.
        """
        problem = self._problem
        areas = problem.zone_map.areas
        points = blind_spots(problem, measured, areas > 0, PARAMETERS.gap_samples)
        if not len(points.zone):
            return measured
        gaps = SampledZones(problem, points)
        candidates = self._candidates_for(points.points, measured.plan)
        placements = together([measured.plan, candidates])
        sets = joined([self._sensed_by_footprints(gaps, measured), gaps.sensed(candidates)])
        goal = replace(of_blind_ground(problem.goal, areas, measured.covered), every_zone=False)

        kept = np.arange(len(measured.plan))
        choice = greedy(problem.set_cover_problem(gaps.samples, placements, sets, goal), start=kept)
        added = np.setdiff1d(choice.chosen, kept)
        if not len(added):
            return measured
        dedicated_zone = np.append(measured.dedicated_zone, np.full(len(added), NO_ZONE))
        return measure(problem, self._cache, placements[np.append(kept, added)], dedicated_zone)

    def with_one_freed(self, measured: Measured) -> Measured | None:
        """Return the plan without its smallest new sensor that no target needs, or None if it has none."""
        problem = self._problem
        stock = problem.stock
        plan = measured.plan
        sensor, zone = problem.in_reach(plan)
        outlines = measured.footprints.outlines[sensor]
        senses = shapely.is_missing(outlines) | shapely.intersects(outlines, problem.zone_map.shapes[zone])
        has_target = (np.array(problem.goal.zone_targets)[zone] > 0) | (problem.goal.target > 0)

        is_free = ~stock.stands[plan.configuration] & (measured.dedicated_zone == NO_ZONE)
        is_free[sensor[senses & has_target]] = False
        free = np.flatnonzero(is_free)
        if not len(free):
            return None
        footprint_areas = stock.kinds.footprint[stock.kind[plan.configuration[free]]]
        kept = np.delete(np.arange(len(plan)), free[footprint_areas.argmin()])
        return measure(problem, self._cache, plan[kept], measured.dedicated_zone[kept])

    def _candidates_for(self, blind_points: Floats, plan: Placements) -> Placements:
        """Draw candidates near the points. Sites are seldom there, so with sites the pool is tried too."""
        pool = self._pool
        tried = pool.random.permutation(blind_points)[:_TRIES]
        nearby = together([pool.source.towards(tried), pool.source.at_mounts_of(plan, tried)])
        nearby = permitted(nearby, pool.permits)
        if not self._problem.scenario.sites:
            return nearby
        on_sites = pool.candidates.placements
        return together([nearby, on_sites[~self._problem.stock.stands[on_sites.configuration]]])

    def _sensed_by_footprints(self, gaps: SampledZones, measured: Measured) -> BitSets:
        """Return the blind points that each sensor of the plan senses, which count towards redundancy."""
        stock = self._problem.stock
        targets = gaps.targets
        points = np.column_stack([targets.x.ravel(), targets.y.ravel()])
        sensor, point = measured.footprints.sensing(points)
        details = stock.details[gaps.samples.zone[point // WORD]]
        is_shown = measured.footprints.shows(sensor, points[point], details)
        sensor, point = sensor[is_shown], point[is_shown]
        masks = np.zeros((len(measured.plan), len(targets.x)), np.uint64)
        bits = np.uint64(1) << (point % WORD).astype(np.uint64)
        np.bitwise_or.at(masks, (sensor, point // WORD), bits)
        masks &= targets.present
        masks[~stock.suits(measured.enabled[:, None], stock.needs[gaps.samples.zone])] = 0

        sensor, word = np.nonzero(masks)
        starts = np.searchsorted(sensor, np.arange(len(masks) + 1))
        return BitSets(starts, word.astype(np.int32), masks[sensor, word])
