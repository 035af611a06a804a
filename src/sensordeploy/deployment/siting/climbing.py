"""The search of a pool of candidates, judged on its sample points alone.

Each search is one of set cover that starts from the plan so far, and has that plan's sensors among its
candidates. So it does no worse for the same goal, and repeating it with fresh candidates a step away from
those sensors climbs to positions that no pool of a practical size would hold.
"""

from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.set_cover.problem import Choice
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.pool import CandidatePool, SampledPlacements, pooled
from sensordeploy.deployment.siting.reporting import report
from sensordeploy.deployment.siting.samples import Points
from sensordeploy.deployment.siting.whole_mounts import WholeMounts
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


class Allowance(NamedTuple):
    """What ends one search, unless it converges first."""

    work: float
    """The most steps of set cover."""
    deadline: Deadline


class Climber:
    """A plan on sample points, and the searches that improve it. Each search may have another goal."""

    choice: Choice
    """The result of the latest search."""

    def __init__(self, pool: CandidatePool, start: Placements) -> None:
        self._pool = pool
        self.plan = pool.sampled(start)
        self._mounts = WholeMounts(pool)
        self._was_hurried = False

    @property
    def was_hurried(self) -> bool:
        """Whether the clock has cut any search short."""
        return self._was_hurried or self._mounts.was_hurried

    def search(self, goal: Goal, allowance: Allowance, effort: float = 1.0) -> None:
        """Search the whole first pool."""
        if self._mounts.are_useful and not len(self.plan.placements):
            self.plan = self._mounts.first_plan(goal, Deadline(allowance.deadline.remaining / 2))
        self._choose([self._pool.candidates], goal, allowance, effort)

    def climb(self, goal: Goal, scale: float, allowance: Allowance, *, widely: bool) -> None:
        """Search candidates up to `scale` pitches from the plan's sensors, and if `widely` the first pool."""
        if self._mounts.are_useful:
            self.plan = self._mounts.shifted(
                self.plan, goal, scale, Deadline(allowance.deadline.remaining / 2)
            )
        candidates = [self._pool.near(self.plan, scale)]
        if widely:
            candidates.append(self._pool.candidates)
        self._choose(candidates, goal, allowance, PARAMETERS.climb_effort)

    def add_samples(self, points: Points) -> None:
        """Judge the plan and the pool on these points too, from the next search on."""
        self.plan = self._pool.add_samples(points, self.plan)

    def _choose(
        self, others: list[SampledPlacements], goal: Goal, allowance: Allowance, effort: float
    ) -> None:
        candidates = pooled(self.plan, *others)
        start = np.arange(len(self.plan.placements))
        seed = int(self._pool.random.integers(2**31))
        set_cover = self._pool.set_cover_problem(candidates, goal)

        def on_plan(chosen: Ints, covered: Floats) -> None:
            report(self._pool.source.problem, covered, set_cover.cost_of(chosen), is_measured=False)

        self.choice = search(
            set_cover,
            allowance.deadline,
            seed=seed,
            start=start,
            effort=effort,
            most_work=allowance.work,
            on_plan=on_plan,
        )
        self.plan = candidates.take(self.choice.chosen)
        self._was_hurried |= self.choice.stopped_by is StoppedBy.TIME_LIMIT
