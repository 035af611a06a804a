"""Ways out of a local optimum. Each changes a copy of the formation, and says where."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.dust import Survey
from sensordeploy.deployment.cover.filling import Filling
from sensordeploy.deployment.cover.ground import Ground
from sensordeploy.deployment.cover.task import UNUSED, Formation
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import includes

_NEARBY = 20
"""So many sensors round each change may move to make room."""


class Change(NamedTuple):
    formation: Formation
    loosened: Ints


class Moves:
    def __init__(
        self, ground: Ground, formation: Formation, survey: Survey, random: np.random.Generator
    ) -> None:
        self._ground = ground
        self._task = ground.task
        self._before = formation
        self._survey = survey
        self._random = random
        self._mobile = formation.used[~ground.task.stands[formation.used]]

    def reinforce(self) -> Change | None:
        """Unused sensors go to the holes."""
        task, formation = self._task, self._before.copy()
        spare = np.flatnonzero(formation.zone == UNUSED)
        if not len(spare):
            return None
        filling = Filling(self._ground, formation, self._survey.blind, self._random)
        for sensor in spare[task.stands[spare]].tolist():
            filling.switch_on(sensor)
        filling.place_all(spare[~task.stands[spare]])
        added = spare[formation.zone[spare] != UNUSED]
        return self._change(formation, added, formation.centres[added])

    def relocate(self, count: int) -> Change | None:
        """Sensors that do little go to large holes."""
        task, formation = self._task, self._before.copy()
        free = (
            self._mobile if self._random.random() < 0.2 else self._mobile[~formation.anchored[self._mobile]]
        )
        share = self._survey.loss[free] / task.radii[free] ** 2
        noise = 0.2 if count > 1 else self._random.choice([0.1, 0.3, 2])
        chosen = free[(share * np.exp(noise * self._random.standard_normal(len(free)))).argsort()[:count]]
        filling = Filling(self._ground, formation, self._survey.blind, self._random, noise=0.3)
        for sensor in chosen[formation.anchored[chosen]]:
            filling.place(np.array([sensor]), task.needs[formation.zone[sensor]])
        filling.place_all(chosen[~formation.anchored[chosen]])
        moved = chosen[(formation.centres[chosen] != self._before.centres[chosen]).any(axis=1)]
        return self._change(
            formation, moved, np.concatenate([formation.centres[moved], self._before.centres[moved]])
        )

    def shake(self) -> Change | None:
        """The sensors round a hole are jolted."""
        formation, blind = self._before.copy(), self._survey.blind
        if not len(blind.area) or not len(self._mobile):
            return None
        worth = blind.area * self._ground.regions.priority[blind.region]
        hole = blind.points[self._random.choice(len(worth), p=worth / worth.sum())]
        jolted = self._mobile[np.hypot(*(formation.centres[self._mobile] - hole).T).argsort()[:12]]
        reach = np.minimum(self._task.radii[jolted], self._task.widths[formation.zone[jolted]])[:, None]
        formation.centres[jolted] += (
            self._random.uniform(0.2, 0.7) * reach * self._random.standard_normal((len(jolted), 2))
        )
        return self._change(formation, jolted, hole[None])

    def swap(self) -> Change | None:
        """Two sensors of different kinds trade places. One of them may be unused."""
        task, formation = self._task, self._before.copy()
        if not len(self._mobile):
            return None
        one = self._random.choice(self._mobile)
        fits_theirs = (formation.zone == UNUSED) | includes(
            task.capabilities[one], task.needs[formation.zone]
        )
        fits_ours = includes(task.capabilities, task.needs[formation.zone[one]]) & ~task.stands
        differs = (task.radii != task.radii[one]) | (task.capabilities != task.capabilities[one])
        partners = np.flatnonzero(fits_theirs & fits_ours & differs)
        if not len(partners):
            return None
        pair = np.array([one, self._random.choice(partners)])
        for column in (formation.zone, formation.centres, formation.anchored):
            column[pair] = column[pair[::-1]]
        pair = pair[formation.zone[pair] != UNUSED]
        return self._change(formation, pair, formation.centres[pair])

    def _change(self, formation: Formation, changed: Ints, places: Floats) -> Change | None:
        if not len(changed):
            return None
        used = formation.used
        _, nearby = KDTree(formation.centres[used]).query(places, min(_NEARBY, len(used)))
        return Change(formation, np.union1d(changed, used[nearby]))
