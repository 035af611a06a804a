"""The placements that a search chooses among: a first pool, and then the neighbours of those chosen."""

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements, together
from sensordeploy.deployment.siting.places import Spots
from sensordeploy.deployment.siting.sizes import Sizes
from sensordeploy.deployment.siting.task import Task
from sensordeploy.numerics.arrays import Floats, Ints, spans

_STANDING_HEADINGS = 36
_LEAST_LAYER = 500
"""A pool of fewer places is built whole, however late it is."""
_STEP_RANGE = 8
"""In one round, the longest step is so many times the shortest."""
_TURNS_PER_STEP = 3
"""Headings tried at each neighbouring place."""
_SPARE_KINDS = 8
"""At most so many modes are tried on blind ground in one round."""


class CandidateSource:
    """Draws placements at random, from the scenario's seed."""

    def __init__(self, task: Task, sizes: Sizes, work: Floats, random: np.random.Generator) -> None:
        self._task, self._random, self._work = task, random, work
        self._places, self._headings = sizes.places(work), sizes.headings()
        sensors = task.stock.kinds.count[~task.stock.kinds.standing].sum()
        self._spots = int(max(self._places.max(initial=1), PARAMETERS.least_sensor_places * sensors))
        """All modes draw on so many places, which must make room for the whole stock."""
        self.pitch = task.places.pitch(self._spots)
        """Metres between the places of the first pool."""

    def first_pool(self) -> list[Placements]:
        """In layers, each spread over all the ground. The first also holds the sensors that stand."""
        standing = self._task.standing()
        standing = self._turned(
            standing, np.where(self._task.stock.turns[standing.mode], _STANDING_HEADINGS, 1)
        )
        if not len(self._task.movable):
            return [standing]
        spots = self._task.places.spread(self._spots, self._random)
        pool = together([self._of_mode(mode, spots) for mode in self._task.movable.tolist()])
        layers = min(PARAMETERS.pool_layers, 1 + len(pool) // _LEAST_LAYER)
        parts = [pool[layer::layers] for layer in range(layers)]
        parts = [self._turned(part, self._headings[part.mode]) for part in parts]
        return [together([standing, parts[0]]), *parts[1:]]

    def neighbours(self, plan: Placements, scale: float) -> Placements:
        """Placements a step or a turn away. `scale` is the longest step, as a share of the pitch."""
        stock, random = self._task.stock, self._random
        allowed = PARAMETERS.round_work / max(float(self._work[plan.mode].sum()), 1)
        count = int(np.clip(allowed, 2, PARAMETERS.neighbours))
        movers = plan[np.repeat(np.flatnonzero(~stock.stands[plan.mode]), count if self.pitch else 0)]
        steps = self._steps(movers.place, scale * np.minimum(self.pitch, stock.radius[movers.mode]))
        spots, kept = self._task.places.moved(Spots(movers.place, movers.site), steps)
        moved = Placements(movers.mode[kept], *spots, movers.heading[kept])
        tries = (
            np.where(stock.turns[plan.mode], count, 0),
            np.where(stock.turns[moved.mode], _TURNS_PER_STEP, 1),
        )
        near = together([plan, moved])[np.repeat(np.arange(len(plan) + len(moved)), np.concatenate(tries))]
        turn = (
            scale
            * self._shares(len(near))
            * random.choice([-360, 360], len(near))
            / self._headings[near.mode]
        )
        return together([self._headed(near, turn), self._exchanged(plan)])

    def towards(self, points: Floats) -> Placements:
        """Placements that may sense those points: on them, and within reach of them."""
        stock, random, found = self._task.stock, self._random, []
        for mode in random.permutation(self._task.movable)[:_SPARE_KINDS].tolist():
            away = (
                stock.radius[mode] * random.random((len(points), 1)) ** 3 * _directions(random, len(points))
            )
            spots = self._task.places.located(np.vstack([points, points + away]))
            found.append(self._task.placed(np.full(len(spots.site), mode), spots))
        placements = together(found)
        return self._turned(placements, -(-self._headings[placements.mode] // 2))

    def _of_mode(self, mode: int, spots: Spots) -> Placements:
        """At its share of the spots, taken at equal steps."""
        wanted, there = int(self._places[mode]), len(spots.site)
        count = min(there, max(wanted, there * wanted // self._spots))
        taken = ((np.arange(count) + self._random.random()) * there / max(count, 1)).astype(np.int64)
        return self._task.placed(np.full(count, mode), spots.take(taken))

    def _exchanged(self, plan: Placements) -> Placements:
        """Where modes differ, another one at the place of each sensor that was put."""
        stock, movable = self._task.stock, self._task.movable
        put = plan[~stock.stands[plan.mode] & (len(movable) > 1)]
        mode = self._random.choice(movable, len(put))
        heading = np.where(stock.turns[mode], put.heading, np.nan_to_num(stock.heading[mode]))
        return Placements(mode, put.place, put.site, heading)

    def _steps(self, places: Floats, longest: Floats) -> Floats:
        """On hills, half of the long ones end at the centre of a cell."""
        lengths = longest * self._shares(len(places))
        steps = lengths[:, None] * _directions(self._random, len(places))
        if terrain := self._task.landscape.terrain:
            snaps = (lengths > terrain.cell_size / 2) & (self._random.random(len(places)) < 0.5)
            steps[snaps] = terrain.nearest_centres(places[snaps] + steps[snaps]) - places[snaps]
        return steps

    def _shares(self, count: int) -> Floats:
        return float(_STEP_RANGE) ** -self._random.random(count)

    def _turned(self, placements: Placements, counts: Ints) -> Placements:
        """Each in so many headings, evenly round from a random one."""
        first, which = self._random.random(len(counts)), np.repeat(np.arange(len(counts)), counts)
        return self._headed(
            placements[which], (first[which] + spans(0 * counts, counts)) * 360 / counts[which]
        )

    def _headed(self, placements: Placements, turn: Floats) -> Placements:
        """Headings are whole tenths of a degree, which is as finely as anyone mounts a camera."""
        turned = ((placements.heading + turn) % 360).round(1) % 360
        heading = np.where(self._task.stock.turns[placements.mode], turned, placements.heading)
        return Placements(placements.mode, placements.place, placements.site, heading)


def every_placement(task: Task) -> Placements | None:
    """All there are, where they are finite in number and few enough to be posed exactly."""
    standing, stock = task.standing(), task.stock
    if stock.turns[standing.mode].any() or stock.turns[task.movable].any():
        return None
    if len(task.movable) and not task.places.are_points:
        return None
    spots = task.places.all_points()
    if len(standing) + len(task.movable) * len(spots.site) > PARAMETERS.most_exact_candidates:
        return None
    put = together([task.placed(np.full(len(spots.site), mode), spots) for mode in task.movable.tolist()])
    return together([standing, put[task.enabled(put) != 0]])


def _directions(random: np.random.Generator, count: int) -> Floats:
    angles = random.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
