"""The candidates that a search chooses among, each with the sample points that it senses."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.set_cover.bounds import Bounds, bounds_of
from sensordeploy.deployment.set_cover.dedication import allot
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.deployment.siting.candidates import CandidateSource
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements, together
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import Points, SampledZones, even_points, rim_points
from sensordeploy.deployment.siting.sizes import Sizes
from sensordeploy.geometry.visibility.bit_sets import BitSets, joined, united
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Flags, Ints
from sensordeploy.numerics.deadline import Deadline

_BLIND_TRIES = 32
"""The number of blind sample points near which candidates are drawn in one round."""


Permits = Callable[[Placements], Flags]
"""A further rule on candidates, which flags those that may be chosen."""


def permitted(placements: Placements, permits: Permits | None) -> Placements:
    """Return the placements that keep the rule, if there is one."""
    return placements[permits(placements)] if permits and len(placements) else placements


class SampledPlacements(NamedTuple):
    """Placements, and the sample points that each senses."""

    placements: Placements
    sets: BitSets

    def take(self, indices: Ints) -> "SampledPlacements":
        return SampledPlacements(self.placements[indices], self.sets.take(indices))


def pooled(*parts: SampledPlacements) -> SampledPlacements:
    """Join the parts, in their order."""
    placements = together([part.placements for part in parts])
    return SampledPlacements(placements, joined([part.sets for part in parts]))


class CandidatePool:
    """Sample points on the zones, and candidates spread over all the permitted ground."""

    def __init__(
        self,
        problem: SitingProblem,
        deadline: Deadline,
        permits: Permits | None = None,
        seconds: float | None = None,
    ) -> None:
        """Build a pool that suits a search of those `seconds`, by default the whole time limit."""
        self._problem = problem
        self.permits = permits
        self.random = np.random.default_rng(problem.scenario.seed % 2**64)
        """The one source of chance for the pool and for all that searches it."""
        building = Deadline(deadline.remaining * PARAMETERS.pool_share)
        sizes = Sizes(problem, seconds or problem.scenario.time_limit)
        self._zones = SampledZones(problem, even_points(problem, sizes.samples(), self.random.random()))
        if problem.goal.kind != "cheapest" and max(problem.goal.zone_targets) >= 1:
            self._zones, _ = self._zones.with_points(rim_points(problem))
        self.source = CandidateSource(problem, sizes, self._zones, self.random)

        layers = self.source.first_pool()
        built = [self.sampled(layers[0])]
        built += [self.sampled(layer) for layer in layers[1:] if not building.passed]
        self.candidates = pooled(*built)
        """The first pool. Candidates that are drawn near a plan later on do not join it."""
        self.was_hurried = len(built) < len(layers)
        """Whether the clock kept some layer of candidates out."""
        self.is_full = not sizes.were_cut
        """Whether more seconds would give no more sample points or candidates."""

    def sampled(self, placements: Placements) -> SampledPlacements:
        """Find the sample points that each permitted placement senses. Drop new sensors that sense none."""
        placements = permitted(placements, self.permits)
        sets = self._zones.sensed(placements)
        is_kept = (np.diff(sets.starts) > 0) | self._problem.stock.stands[placements.configuration]
        starts = np.append(0, sets.starts[1:][is_kept])
        return SampledPlacements(placements[is_kept], sets._replace(starts=starts))

    def near(self, plan: SampledPlacements, scale: float) -> SampledPlacements:
        """Draw candidates a step from the plan's sensors, and candidates for the points that it leaves blind.

        `scale` is the longest step, as a share of the distance between the places of the first pool.
        """
        blind_points = self._zones.unsensed(plan.sets, _BLIND_TRIES, self.random)
        neighbours = self.source.neighbours(plan.placements, scale)
        added = self.source.towards(blind_points)
        turned = self.source.turned_to(plan.placements, blind_points)
        return self.sampled(together([neighbours, added, turned]))

    def set_cover_problem(self, candidates: SampledPlacements, goal: Goal) -> SetCoverProblem:
        """Build the set-cover problem of choosing among those candidates."""
        samples = self._zones.samples
        return self._problem.set_cover_problem(samples, candidates.placements, candidates.sets, goal)

    def bounds(self) -> Bounds:
        """Return bounds on any plan for the goal as it was asked, wherever its sensors are."""
        set_cover = self.set_cover_problem(self.candidates, self._problem.goal)
        return bounds_of(set_cover, allot(set_cover))

    def add_samples(self, points: Points, plan: SampledPlacements) -> SampledPlacements:
        """Add sample points, and return the plan as it senses them all. Only the new points are tested."""
        self._zones, is_new = self._zones.with_points(points)
        renumbered = np.flatnonzero(~is_new).astype(np.int32)

        def extended(known: SampledPlacements) -> SampledPlacements:
            old_sets = known.sets._replace(words=renumbered[known.sets.words])
            new_sets = self._zones.sensed(known.placements, is_new)
            return SampledPlacements(known.placements, united(old_sets, new_sets))

        self.candidates = extended(self.candidates)
        return extended(plan)
