"""The placements that a search chooses among: a first pool, and then the neighbours of those chosen."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.siting.headings import HeadingChooser, vantage_points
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
_MOST_CONFIGURATIONS = 8
"""At most so many configurations are tried on blind ground in one round."""


class CandidateSource:
    """Draws placements at random, from the scenario's seed."""

    def __init__(
        self, problem: SitingProblem, sizes: Sizes, ground: SampledZones, random: np.random.Generator
    ) -> None:
        work = sizes.work(ground)
        self._heading_chooser = HeadingChooser(problem, ground.points.points)
        self._problem, self._random, self._work = problem, random, work
        self._places, self._headings = sizes.places(work), sizes.headings()
        sensors = problem.stock.kinds.count[~problem.stock.kinds.standing].sum()
        self._spots = int(max(self._places.max(initial=1), PARAMETERS.least_sensor_places * sensors))
        """All configurations draw on so many places, which must make room for the whole stock."""
        self.pitch = problem.places.pitch(self._spots)
        """Metres between the places of the first pool."""

    def first_pool(self) -> list[Placements]:
        """In layers, each spread over all the ground. The first also holds the sensors that stand."""
        standing = self._problem.standing()
        standing = self._every_way(standing, _STANDING_HEADINGS, len(standing))
        if not len(self._problem.movable):
            return [standing]
        spots = self._problem.places.spread(self._spots, self._random)
        pool = together(
            [self._of_configuration(configuration, spots) for configuration in self._problem.movable.tolist()]
        )
        pool = together([pool, self._at_vantage_points()])
        layers = min(PARAMETERS.pool_layers, 1 + len(pool) // _LEAST_LAYER)
        parts = [pool[layer::layers] for layer in range(layers)]
        parts = [self._every_way(part, self._headings[part.configuration], len(pool)) for part in parts]
        return [together([standing, parts[0]]), *parts[1:]]

    def neighbours(self, plan: Placements, scale: float) -> Placements:
        """Placements a step or a turn away. `scale` is the longest step, as a share of the pitch."""
        stock, random = self._problem.stock, self._random
        allowed = PARAMETERS.round_work / max(float(self._work[plan.configuration].sum()), 1)
        count = int(np.clip(allowed, 2, PARAMETERS.neighbours))
        movers = plan[
            np.repeat(np.flatnonzero(~stock.stands[plan.configuration]), count if self.pitch else 0)
        ]
        steps = self._steps(movers.place, scale * np.minimum(self.pitch, stock.radius[movers.configuration]))
        spots, kept = self._problem.places.moved(Spots(movers.place, movers.site), steps)
        moved = Placements(movers.configuration[kept], *spots, movers.heading[kept])
        tries = (
            np.where(stock.turns[plan.configuration], count, 0),
            np.where(stock.turns[moved.configuration], _TURNS_PER_STEP, 1),
        )
        near = together([plan, moved])[np.repeat(np.arange(len(plan) + len(moved)), np.concatenate(tries))]
        widest_turn = np.minimum(
            360 / self._headings[near.configuration], stock.field_of_view[near.configuration]
        )
        turn = scale * self._shares(len(near)) * random.choice([-1, 1], len(near)) * widest_turn
        turned = self._heading_chooser.headed(near, near.heading + turn)
        facing, _ = self._heading_chooser.at_small_zones(moved, PARAMETERS.least_zones_faced)
        return together([turned, facing, self._exchanged(plan)])

    def towards(self, points: Floats) -> Placements:
        """Placements that may sense those points: on them, and within reach of them."""
        stock, random, found = self._problem.stock, self._random, []
        for configuration in random.permutation(self._problem.movable)[:_MOST_CONFIGURATIONS].tolist():
            away = (
                stock.radius[configuration]
                * random.random((len(points), 1)) ** 3
                * _directions(random, len(points))
            )
            spots = self._problem.places.located(np.vstack([points, points + away]))
            found.append(self._problem.placed(np.full(len(spots.site), configuration), spots))
        placements = together(found)
        return self._turned(placements, -(-self._headings[placements.configuration] // 2))

    def turned_to(self, plan: Placements, points: Floats) -> Placements:
        """Return the plan's sensors that turn, each facing at those of the points that it is nearest to."""
        turning = plan[self._problem.stock.turns[plan.configuration]]
        if not len(turning) or not len(points):
            return NOWHERE
        count = min(_TURNS_PER_STEP, len(turning))
        nearest = np.ravel(KDTree(turning.place).query(points, count)[1])
        return self._heading_chooser.at_points(turning[nearest], np.repeat(points, count, axis=0))

    def _at_vantage_points(self) -> Placements:
        """Return placements at the permitted places from which a small zone fits in one view."""
        problem, found = self._problem, []
        parts = shapely.get_parts(problem.zone_map.shapes)
        for configuration in problem.movable[problem.stock.turns[problem.movable]][
            :_MOST_CONFIGURATIONS
        ].tolist():
            spots = problem.places.located(
                vantage_points(problem, parts, configuration, PARAMETERS.vantage_points)[0]
            )
            found.append(problem.placed(np.full(len(spots.site), configuration), spots))
        placements = together(found)
        return placements[:: 1 + len(placements) // self._spots]

    def _every_way(self, placements: Placements, least: Ints | int, places: int) -> Placements:
        """Give each placement at least so many even headings, and aim it at the small zones in its reach.

        `places` is the number of placements among which the spare ones are shared.
        """
        stock = self._problem.stock
        spare = PARAMETERS.spare_placements // max(places, 1)
        wanted = np.ceil(PARAMETERS.headings_per_view * 360 / stock.field_of_view[placements.configuration])
        counts = np.where(
            stock.turns[placements.configuration], np.maximum(least, np.minimum(wanted, spare)), 1
        )
        counts = counts.astype(np.int64)
        facing, source = self._heading_chooser.at_small_zones(
            placements, max(spare, PARAMETERS.least_zones_faced)
        )
        source = np.append(np.repeat(np.arange(len(counts)), counts), source)
        # Those at one place stay in a row, so that they share a viewshed.
        return together([self._turned(placements, counts), facing])[source.argsort(kind="stable")]

    def _of_configuration(self, configuration: int, spots: Spots) -> Placements:
        """At its share of the spots, taken at equal steps."""
        wanted, there = int(self._places[configuration]), len(spots.site)
        count = min(there, max(wanted, there * wanted // self._spots))
        taken = ((np.arange(count) + self._random.random()) * there / max(count, 1)).astype(np.int64)
        return self._problem.placed(np.full(count, configuration), spots.take(taken))

    def _exchanged(self, plan: Placements) -> Placements:
        """Where configurations differ, another one at the place of each sensor that was put."""
        stock, movable = self._problem.stock, self._problem.movable
        put = plan[~stock.stands[plan.configuration] & (len(movable) > 1)]
        configuration = self._random.choice(movable, len(put))
        heading = np.where(
            stock.turns[configuration], put.heading, np.nan_to_num(stock.heading[configuration])
        )
        return Placements(configuration, put.place, put.site, heading)

    def _steps(self, places: Floats, longest: Floats) -> Floats:
        """On hills, half of the long ones end at the centre of a cell."""
        lengths = longest * self._shares(len(places))
        steps = lengths[:, None] * _directions(self._random, len(places))
        if terrain := self._problem.landscape.terrain:
            snaps = (lengths > terrain.cell_size / 2) & (self._random.random(len(places)) < 0.5)
            steps[snaps] = terrain.nearest_centres(places[snaps] + steps[snaps]) - places[snaps]
        return steps

    def _shares(self, count: int) -> Floats:
        return float(_STEP_RANGE) ** -self._random.random(count)

    def _turned(self, placements: Placements, counts: Ints) -> Placements:
        """Each in so many headings, evenly round from a random one.

        Where the views would leave gaps between them, each is turned to the ground that is nearest ahead.
        """
        stock = self._problem.stock
        first, which = self._random.random(len(counts)), np.repeat(np.arange(len(counts)), counts)
        turn = (first[which] + spans(0 * counts, counts)) * 360 / counts[which]
        turned = self._heading_chooser.headed(placements[which], placements.heading[which] + turn)
        has_gaps = stock.turns[turned.configuration] & (
            counts[which] * stock.field_of_view[turned.configuration] < 360
        )
        turned.heading[has_gaps] = self._heading_chooser.at_ground_ahead(
            turned[has_gaps], self._random
        ).heading
        return turned


def every_placement(problem: SitingProblem) -> Placements | None:
    """All there are, where they are finite in number and few enough to be posed exactly."""
    standing, stock = problem.standing(), problem.stock
    if stock.turns[standing.configuration].any() or stock.turns[problem.movable].any():
        return None
    if len(problem.movable) and not problem.places.are_points:
        return None
    spots = problem.places.all_points()
    if len(standing) + len(problem.movable) * len(spots.site) > PARAMETERS.most_exact_candidates:
        return None
    put = together(
        [
            problem.placed(np.full(len(spots.site), configuration), spots)
            for configuration in problem.movable.tolist()
        ]
    )
    return together([standing, put[problem.enabled(put) != 0]])


def _directions(random: np.random.Generator, count: int) -> Floats:
    angles = random.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
