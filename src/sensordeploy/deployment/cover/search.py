"""Iterated local search: change a formation, slide it uphill, and keep it unless it is clearly worse.

Only stopping depends on the clock, so a search that ends by itself repeats itself.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

import numpy as np

from sensordeploy.deployment.cover.anchors import reanchor
from sensordeploy.deployment.cover.ascent import ascend, score
from sensordeploy.deployment.cover.dust import Dust, Survey
from sensordeploy.deployment.cover.moves import Change, Moves
from sensordeploy.deployment.cover.starts import new_start
from sensordeploy.deployment.cover.task import UNUSED, Formation
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.deadline import Deadline

TOLERANCE = 1e-9
"""Within this share of the bound, a plan is optimal."""


class Trial:
    """A formation, measured."""

    def __init__(self, dust: Dust, formation: Formation) -> None:
        self._dust = dust
        self.formation = formation
        self.score, self._arcs = score(dust.ground, formation)

    @cached_property
    def survey(self) -> Survey:
        return self._dust.survey(self.formation, self._arcs)


class Search:
    def __init__(self, dust: Dust, anchors: Formation, goal: float, seed: int, deadline: Deadline) -> None:
        """No formation scores above `goal`."""
        self._dust = dust
        self._ground = dust.ground
        self._anchors = anchors
        self._goal = goal
        self._random = np.random.default_rng(seed)
        self._deadline = deadline
        # The first start gets a moment even when time is up: without it each zone has a single sensor.
        first = new_start(dust, anchors, self._random, Deadline(deadline.remaining + 0.5), regular=True)
        self.best = Trial(dust, first)
        self._size = len(first.used)
        self._batch = 1 + self._size / 50
        """How many sensors to relocate at once. It grows with success."""

    def run(self, more_starts: Iterable[Formation]) -> None:
        if self._deadline.passed:
            return
        own = (self._start(regular=attempt % 3 > 0) for attempt in range(min(12, 2000 // self._size)))
        for formation in chain([self.best.formation.copy()], more_starts, own):
            self._keep_if_best(self._settled(formation))
            if self._is_done():
                break
        current, idle, patience = self.best, 0, 10 + 2 * self._size
        while not self._is_done() and idle < 6 * patience:
            if idle % patience == patience - 1:
                current = self._settled(self._start(regular=self._random.random() < 0.5))
            else:
                trial = self._step(current)
                # A small loss is often the way to a gain.
                allowance = min(0.015 * abs(current.score), 0.2 * (self._goal - current.score)) / self._size
                if trial.score > current.score - allowance * self._random.exponential():
                    current = trial
            idle = 0 if self._gains(current, self.best) else idle + 1
            self._keep_if_best(current)
        self._economise()

    def _is_done(self) -> bool:
        return self._reaches_goal(self.best) or self._deadline.passed

    def _keep_if_best(self, trial: Trial) -> None:
        if trial.score > self.best.score:
            self.best = trial

    def _step(self, current: Trial) -> Trial:
        moves = Moves(self._ground, current.formation, current.survey, self._random)
        if (change := moves.reinforce()) and (trial := self._tried(change, current)).score > current.score:
            return trial
        draw = self._random.random()
        if (draw < 0.5 or self._batch >= 2) and (change := moves.relocate(int(self._batch))):
            trial = self._tried(change, current)
            self._batch = max(1, self._batch * (1.2 if trial.score > current.score else 0.6))
            return trial
        change = (moves.swap() if draw < 0.7 else None) or moves.shake()
        return self._tried(change, current) if change else current

    def _tried(self, change: Change, current: Trial) -> Trial:
        self._slide(*change, steps=40)
        trial = Trial(self._dust, change.formation)
        return self._settled(trial.formation, 15) if self._gains(trial, current) else trial

    def _settled(self, formation: Formation, steps: int = 80) -> Trial:
        self._slide(formation, formation.used, steps)
        return Trial(self._dust, formation)

    def _slide(self, formation: Formation, sensors: Ints, steps: int) -> None:
        """In two legs, since sensors that have moved may relieve each other as anchors."""
        task = self._ground.task
        discs = (task.radii[sensors] ** 2 * task.priority[formation.zone[sensors]]).sum()
        gap = self._goal - self.best.score
        enough = min(discs, gap * len(sensors) / len(formation.used)) * 1e-3
        for leg in (steps // 3, steps):
            reanchor(self._ground, formation, sensors)
            ascend(self._ground, formation, sensors, self._deadline, steps=leg, enough=enough)

    def _economise(self) -> None:
        """Once nothing is blind, tries to do with fewer sensors."""
        task, count, failures = self._ground.task, len(self.best.formation.used) // 8, 0
        while self._reaches_goal(self.best) and failures < 3 and not self._deadline.passed:
            formation = self.best.formation.copy()
            free = formation.used[~(formation.anchored | task.stands)[formation.used]]
            if not len(free):
                return
            loss = self.best.survey.loss[free] * self._random.uniform(0.7, 1, len(free))
            formation.zone[free[loss.argsort()[: max(1, count)]]] = UNUSED
            if self._reaches_goal(trial := self._settled(formation)):
                self.best = trial
            else:
                count, failures = count // 2, failures + (count <= 1)

    def _start(self, *, regular: bool) -> Formation:
        return new_start(self._dust, self._anchors, self._random, self._deadline, regular=regular)

    def _reaches_goal(self, trial: Trial) -> bool:
        return trial.score >= self._goal * (1 - TOLERANCE / 10)

    def _gains(self, trial: Trial, over: Trial) -> bool:
        """By enough to matter: a hundredth of a sensor's share of what is covered, or of what is not."""
        stake = min(self._goal - over.score, abs(over.score))
        return trial.score - over.score > 0.01 * stake / len(over.formation.used)
