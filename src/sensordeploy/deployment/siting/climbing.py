"""A plan on sample points, improved by searching it together with its neighbours."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.set_cover.bounds import Bounds, bounds_of
from sensordeploy.deployment.set_cover.dedication import allot
from sensordeploy.deployment.set_cover.problem import Choice, SetCoverProblem
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.siting.candidates import CandidateSource
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import NOWHERE, Placements, together
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import Points, SampledZones, even_points, rim_points
from sensordeploy.deployment.siting.sizes import Sizes
from sensordeploy.geometry.visibility.bit_sets import BitSets, joined, united
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_BLIND_TRIES = 32
"""In each round, candidates are put by so many points that no sensor senses."""


class Pool(NamedTuple):
    """Placements, and the sample points that each senses."""

    placements: Placements
    sets: BitSets

    def take(self, which: Ints) -> "Pool":
        """Some of them."""
        return Pool(self.placements[which], self.sets.take(which))


def pooled(*pools: Pool) -> Pool:
    """All of them, in order."""
    return Pool(together([each.placements for each in pools]), joined([each.sets for each in pools]))


class Climber:
    """Holds the first pool, and the plan so far. The goal that it climbs towards may change on the way."""

    choice: Choice
    """Of the last search."""

    def __init__(self, task: SitingProblem, deadline: Deadline) -> None:
        self._task, self.random = task, np.random.default_rng(task.scenario.seed % 2**64)
        self.goal = task.goal
        self.was_hurried = False
        """Whether the clock has cut any step short."""
        building = Deadline(deadline.remaining * PARAMETERS.pool_share)
        sizes = Sizes(task)
        self.ground = SampledZones(task, even_points(task, sizes.samples(), self.random.random()))
        if task.goal.kind != "cheapest" and max(task.goal.zone_targets) >= 1:
            self.ground, _ = self.ground.with_points(rim_points(task))
        self.source = CandidateSource(task, sizes, self.ground, self.random)
        first, *others = self.source.first_pool()
        layers = [self.sensing(first), *(self.sensing(layer) for layer in others if not building.passed)]
        self.was_hurried = len(layers) <= len(others)
        self.pool, self.plan = pooled(*layers), self.sensing(NOWHERE)

    def sensing(self, placements: Placements) -> Pool:
        """Those that sense any sample point, and those that stand."""
        sets = self.ground.sensed(placements)
        useful = (np.diff(sets.starts) > 0) | self._task.stock.stands[placements.mode]
        return Pool(placements[useful], sets._replace(starts=np.append(0, sets.starts[1:][useful])))

    def problem(self, pool: Pool, goal: Goal) -> SetCoverProblem:
        """That of choosing from the pool."""
        return self._task.problem(self.ground.samples, *pool, goal)

    def bounds(self) -> Bounds:
        """On any plan for the goal as it was asked, wherever its sensors are."""
        problem = self.problem(self.pool, self._task.goal)
        return bounds_of(problem, allot(problem))

    def search(self, deadline: Deadline, effort: float = 1.0) -> None:
        """Over the whole first pool."""
        self._choose(pooled(self.plan, self.pool), len(self.plan.placements), deadline, effort)

    def climb(self, scale: float, deadline: Deadline, *, widely: bool) -> None:
        """One round, with steps up to `scale` times the pool's pitch; `widely` takes in that pool too."""
        blind = self.ground.unsensed(self.plan.sets, _BLIND_TRIES, self.random)
        plan, source = self.plan.placements, self.source
        near = self.sensing(
            together([source.neighbours(plan, scale), source.towards(blind), source.turned_to(plan, blind)])
        )
        pool = pooled(self.plan, near, *[self.pool] * widely)
        self._choose(pool, len(self.plan.placements), deadline, PARAMETERS.climb_effort)

    def economise(self, budget: float, deadline: Deadline) -> None:
        """From now on it spends no more than this."""
        self.goal = replace(self.goal, budget=budget)
        self.search(deadline, PARAMETERS.climb_effort)

    def add_samples(self, points: Points) -> None:
        """Only the new points are tested against the pool."""
        self.ground, is_new = self.ground.with_points(points)
        renumbered = np.flatnonzero(~is_new).astype(np.int32)

        def extended(pool: Pool) -> Pool:
            old = pool.sets._replace(words=renumbered[pool.sets.words])
            return Pool(pool.placements, united(old, self.ground.sensed(pool.placements, is_new)))

        self.pool, self.plan = extended(self.pool), extended(self.plan)

    def _choose(self, pool: Pool, kept: int, deadline: Deadline, effort: float) -> None:
        """The search starts from the first `kept` of the pool."""
        seed, start = int(self.random.integers(2**31)), np.arange(kept)
        self.choice = search(self.problem(pool, self.goal), deadline, seed=seed, start=start, effort=effort)
        self.plan = pool.take(self.choice.chosen)
        self.was_hurried |= self.choice.stopped_by is StoppedBy.TIME_LIMIT
