"""The placements that a search chooses among: a first pool, and then the neighbours of those chosen."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.siting.headings import Aimer, vantage_points
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import NOWHERE, Placements, together
from sensordeploy.deployment.siting.places import Spots
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones
from sensordeploy.deployment.siting.sizes import Sizes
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

    def __init__(
        self, task: SitingProblem, sizes: Sizes, ground: SampledZones, random: np.random.Generator
    ) -> None:
        work = sizes.work(ground)
        self._aimer = Aimer(task, ground.points.points)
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
        standing = self._every_way(standing, _STANDING_HEADINGS, len(standing))
        if not len(self._task.movable):
            return [standing]
        spots = self._task.places.spread(self._spots, self._random)
        pool = together([self._of_mode(mode, spots) for mode in self._task.movable.tolist()])
        pool = together([pool, self._at_vantage_points()])
        layers = min(PARAMETERS.pool_layers, 1 + len(pool) // _LEAST_LAYER)
        parts = [pool[layer::layers] for layer in range(layers)]
        parts = [self._every_way(part, self._headings[part.mode], len(pool)) for part in parts]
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
        widest_turn = np.minimum(360 / self._headings[near.mode], stock.field_of_view[near.mode])
        turn = scale * self._shares(len(near)) * random.choice([-1, 1], len(near)) * widest_turn
        turned = self._aimer.headed(near, near.heading + turn)
        aimed, _ = self._aimer.at_small_zones(moved, PARAMETERS.least_zones_aimed_at)
        return together([turned, aimed, self._exchanged(plan)])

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

    def turned_to(self, plan: Placements, points: Floats) -> Placements:
        """Return the plan's sensors that turn, each aimed at those of the points that it is nearest to."""
        turning = plan[self._task.stock.turns[plan.mode]]
        if not len(turning) or not len(points):
            return NOWHERE
        count = min(_TURNS_PER_STEP, len(turning))
        nearest = np.ravel(KDTree(turning.place).query(points, count)[1])
        return self._aimer.at_points(turning[nearest], np.repeat(points, count, axis=0))

    def _at_vantage_points(self) -> Placements:
        """Return placements at the permitted places from which a small zone fits in one view."""
        task, found = self._task, []
        parts = shapely.get_parts(task.zone_map.shapes)
        for mode in task.movable[task.stock.turns[task.movable]][:_SPARE_KINDS].tolist():
            spots = task.places.located(vantage_points(task, parts, mode, PARAMETERS.vantage_points)[0])
            found.append(task.placed(np.full(len(spots.site), mode), spots))
        placements = together(found)
        return placements[:: 1 + len(placements) // self._spots]

    def _every_way(self, placements: Placements, least: Ints | int, places: int) -> Placements:
        """Give each placement at least so many even headings, and aim it at the small zones in its reach.

        `places` is the number of placements among which the spare ones are shared.
        """
        stock = self._task.stock
        spare = PARAMETERS.spare_placements // max(places, 1)
        wanted = np.ceil(PARAMETERS.headings_per_view * 360 / stock.field_of_view[placements.mode])
        counts = np.where(stock.turns[placements.mode], np.maximum(least, np.minimum(wanted, spare)), 1)
        counts = counts.astype(np.int64)
        aimed, source = self._aimer.at_small_zones(placements, max(spare, PARAMETERS.least_zones_aimed_at))
        source = np.append(np.repeat(np.arange(len(counts)), counts), source)
        # Those at one place stay in a row, so that they share a viewshed.
        return together([self._turned(placements, counts), aimed])[source.argsort(kind="stable")]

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
        """Each in so many headings, evenly round from a random one.

        Where the views would leave gaps between them, each is turned to the ground that is nearest ahead.
        """
        stock = self._task.stock
        first, which = self._random.random(len(counts)), np.repeat(np.arange(len(counts)), counts)
        turn = (first[which] + spans(0 * counts, counts)) * 360 / counts[which]
        turned = self._aimer.headed(placements[which], placements.heading[which] + turn)
        has_gaps = stock.turns[turned.mode] & (counts[which] * stock.field_of_view[turned.mode] < 360)
        turned.heading[has_gaps] = self._aimer.at_ground_ahead(turned[has_gaps], self._random).heading
        return turned


def every_placement(task: SitingProblem) -> Placements | None:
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
