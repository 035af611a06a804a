"""The placements that a search chooses among: a first pool, and then the neighbours of those chosen."""

from dataclasses import replace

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
from sensordeploy.deployment.siting.tilting import tilted_a_little, tilted_at
from sensordeploy.numerics.arrays import Floats, Ints, spans

_STANDING_HEADINGS = 36
"""The fewest headings that are tried for a standing sensor that turns."""
_LEAST_LAYER = 500
"""A pool of fewer places than this is built whole, however late it is."""
_STEP_RANGE = 8
"""The ratio of the longest step in one round to the shortest."""
_TURNS_PER_STEP = 3
"""The number of headings that are tried at each neighbouring place."""
_MOST_CONFIGURATIONS = 8
"""The most configurations that are tried at vantage points, or on blind ground in one round."""
_LARGEST_RING = 8
_RING_TURN = 2.0
"""The usual degrees by which a mount turns, with a step of one pitch."""
_NEAREST_SHARERS = 4
"""The number of further sensors that are tried at each mount in use, in one round."""


class CandidateSource:
    """A source of placements, drawn at random from the scenario's seed."""

    def __init__(
        self, problem: SitingProblem, sizes: Sizes, zones: SampledZones, random: np.random.Generator
    ) -> None:
        self.problem = problem
        self._stock = problem.stock
        self._random = random
        self._chooser = HeadingChooser(problem, zones.points.points)
        self._work = sizes.work(zones)
        self._place_counts = sizes.places(self._work)
        self._heading_counts = sizes.headings()
        kinds = problem.stock.kinds
        room_for_stock = PARAMETERS.least_sensor_places * kinds.count[~kinds.standing].sum()
        self._spot_count = int(max(self._place_counts.max(initial=1), room_for_stock))
        """The number of places on which all configurations draw."""
        self.pitch = problem.places.pitch(self._spot_count)
        """The distance between neighbouring places of the first pool, in metres."""

    def first_pool(self) -> list[Placements]:
        """Return layers of candidates, each spread over all the ground. The first has the standing ones."""
        problem = self.problem
        standing = problem.standing()
        standing = self._every_way(standing, _STANDING_HEADINGS, len(standing))
        if not len(problem.movable):
            return [standing]
        spots = problem.places.spread(self._spot_count, self._random)
        spread = [self._at_share_of(spots, configuration) for configuration in problem.movable.tolist()]
        pool = together([*spread, self._at_vantage_points()])
        at_given_places = self._at_given_places()

        layer_count = min(PARAMETERS.pool_layers, 1 + len(pool) // _LEAST_LAYER)
        layers = []
        for first in range(layer_count):
            layer = pool[first::layer_count]
            layers.append(self._every_way(layer, self._heading_counts[layer.configuration], len(pool)))
        return [together([standing, layers[0], at_given_places]), *layers[1:]]

    def neighbours(self, plan: Placements, scale: float) -> Placements:
        """Return placements a step or a turn from the plan's. `scale` is the longest step, in pitches."""
        turns = self._stock.turns
        count = self._neighbour_count(plan)
        moved = self._stepped(plan, count, scale)

        can_be_aimed = turns | self._stock.tilts
        turned_in_place = plan.repeated(np.where(can_be_aimed[plan.configuration], count, 0))
        turned_after_step = moved.repeated(np.where(turns[moved.configuration], _TURNS_PER_STEP, 1))
        turned = self._turned_a_little(together([turned_in_place, turned_after_step]), scale)
        facing, _ = self._chooser.at_small_zones(moved, PARAMETERS.least_zones_faced)
        tilted = tilted_a_little(self.problem, together([turned, facing]), scale, self._random)
        return together([tilted, self._exchanged(plan), self._at_nearby_mounts(plan)])

    def towards(self, points: Floats) -> Placements:
        """Return placements that may sense those points: on them, and within reach of them."""
        problem = self.problem
        random = self._random
        parts = []
        for configuration in random.permutation(problem.movable)[:_MOST_CONFIGURATIONS].tolist():
            # The cube favours places close to the point, from which less is in the way.
            distances = self._stock.radius[configuration] * random.random((len(points), 1)) ** 3
            nearby = points + distances * _random_directions(random, len(points))
            places = np.vstack([points, nearby])
            spots, kept = problem.places.moved(Spots.off_sites(places), np.zeros_like(places))
            parts.append(tilted_at(problem, problem.placed(configuration, spots), points[kept % len(points)]))
        placements = together(parts)
        half_of_headings = (self._heading_counts[placements.configuration] + 1) // 2
        return self._turned_evenly(placements, half_of_headings)

    def turned_to(self, plan: Placements, points: Floats) -> Placements:
        """Return, for each point, the plan's nearest sensors aimed at it, and others on their mounts."""
        turning = plan[(self._stock.turns | self._stock.tilts)[plan.configuration]]
        if not len(turning) or not len(points):
            return self.at_mounts_of(plan, points)
        count = min(_TURNS_PER_STEP, len(turning))
        _, nearest = KDTree(turning.place).query(points, count)
        turned = self._aimed_at(turning[np.ravel(nearest)], np.repeat(points, count, axis=0))
        return together([turned, self.at_mounts_of(plan, points)])

    def at_mounts_of(self, plan: Placements, points: Floats) -> Placements:
        """Return, for each point, further sensors that face it from the plan's nearest mounts."""
        problem = self.problem
        new = plan[~self._stock.stands[plan.configuration]]
        if not problem.has_mount_costs or not len(new) or not len(points):
            return NOWHERE
        _, first = np.unique(new.place, axis=0, return_index=True)
        count = min(_NEAREST_SHARERS, len(first))
        _, nearest = KDTree(new.place[first]).query(points, count)
        hosts = new[first[np.ravel(nearest)]]
        configurations = self._random.permutation(problem.movable)[:_MOST_CONFIGURATIONS].tolist()
        guests = [problem.placed(each, Spots(hosts.place, hosts.site)) for each in configurations]
        return together([self._aimed_at(each, np.repeat(points, count, axis=0)) for each in guests])

    def rings(self, placements: Placements, most: int) -> Placements:
        """Return sensors that look all round together, at up to `most` of the placements' places."""
        stock = self._stock
        rows = np.column_stack([placements.configuration, placements.place])
        _, distinct = np.unique(rows, axis=0, return_index=True)
        centres = placements[np.sort(self._random.permutation(distinct)[:most])]
        configuration = centres.configuration
        all_round = np.where(stock.turns, np.ceil(360 / stock.field_of_view), 1)
        counts = np.minimum(all_round, stock.kinds.count[stock.kind]).clip(max=_LARGEST_RING)
        return self._turned_evenly(centres, counts[configuration].astype(np.int64))

    def with_mounts_stepped(self, plan: Placements, mount: Ints, scale: float) -> tuple[Placements, Ints]:
        """Try steps that all the sensors of a mount take together. Return them, and the sensor of each."""
        is_fixed = np.isin(mount, mount[self._stock.stands[plan.configuration]])
        count = self._neighbour_count(plan) if self.pitch else 0
        origin = np.repeat(np.flatnonzero(~is_fixed), count)
        movers = plan[origin]
        steps = self._steps(
            movers.place, scale * np.minimum(self.pitch, self._stock.radius[movers.configuration])
        )
        turns = self._random.normal(0, _RING_TURN * scale, len(origin))
        attempt = mount[origin] * count + np.arange(len(origin)) % max(count, 1)
        _, first, group = np.unique(attempt, return_index=True, return_inverse=True)
        turned = self._chooser.headed(movers, movers.heading + turns[first[group]])
        spots, kept = self.problem.places.moved(Spots(movers.place, movers.site), steps[first[group]])
        return replace(turned[kept], place=spots.points, site=spots.site), origin[kept]

    def _neighbour_count(self, plan: Placements) -> int:
        plan_work = float(self._work[plan.configuration].sum())
        return int(np.clip(PARAMETERS.round_work / max(plan_work, 1), 2, PARAMETERS.neighbours))

    def _aimed_at(self, placements: Placements, points: Floats) -> Placements:
        return tilted_at(self.problem, self._chooser.at_points(placements, points), points)

    def _at_given_places(self) -> Placements:
        """Return every configuration at the permitted places of standing sensors, whose mounts are free."""
        problem = self.problem
        if not problem.has_mount_costs or not len(problem.given_places):
            return NOWHERE
        spots = problem.places.exactly_at(np.unique(problem.given_places, axis=0))
        placements = together([problem.placed(each, spots) for each in problem.movable.tolist()])
        return self._every_way(placements, self._heading_counts[placements.configuration], len(placements))

    def _at_nearby_mounts(self, plan: Placements) -> Placements:
        """Return further sensors at the plan's mounts: at each, those of the plan that are nearest."""
        new = plan[~self._stock.stands[plan.configuration]]
        if not self.problem.has_mount_costs or not len(new):
            return NOWHERE
        _, first = np.unique(new.place, axis=0, return_index=True)
        count = min(_NEAREST_SHARERS, len(new))
        _, nearest = KDTree(new.place).query(new.place[first], count)
        hosts = new[np.repeat(first, count)]
        configuration = new.configuration[np.ravel(nearest)]
        is_varied = self._random.random(len(hosts)) < 0.5
        configuration[is_varied] = self._random.choice(self.problem.movable, is_varied.sum())
        guests = self.problem.placed(configuration, Spots(hosts.place, hosts.site))
        return self._turned_evenly(guests, self._heading_counts[configuration])

    def _at_vantage_points(self) -> Placements:
        """Return placements at the permitted places from which a small zone fits in one view."""
        problem = self.problem
        polygons = shapely.get_parts(problem.zone_map.shapes)
        turning = problem.movable[self._stock.turns[problem.movable]]
        parts = []
        for configuration in turning[:_MOST_CONFIGURATIONS].tolist():
            points, _ = vantage_points(problem, polygons, configuration, PARAMETERS.vantage_points)
            parts.append(problem.placed(configuration, problem.places.located(points)))
        placements = together(parts)
        stride = 1 + len(placements) // self._spot_count
        return placements[::stride]

    def _every_way(self, placements: Placements, least: Ints | int, places: int) -> Placements:
        """Give each placement at least `least` even headings, and turn it to the small zones in its reach.

        `places` is the number of placements among which the spare ones are shared.
        """
        configuration = placements.configuration
        spare = PARAMETERS.spare_placements // max(places, 1)
        wanted = np.ceil(PARAMETERS.headings_per_view * 360 / self._stock.field_of_view[configuration])
        allowed = np.maximum(least, np.minimum(wanted, spare))
        counts = np.where(self._stock.turns[configuration], allowed, 1).astype(np.int64)
        turned = self._turned_evenly(placements, counts)
        facing, origin = self._chooser.at_small_zones(placements, max(spare, PARAMETERS.least_zones_faced))
        # Placements at one place stay in a row, so that they share a viewshed.
        origin = np.append(np.repeat(np.arange(len(counts)), counts), origin)
        return together([turned, facing])[origin.argsort(kind="stable")]

    def _at_share_of(self, spots: Spots, configuration: int) -> Placements:
        """Place the configuration at its share of the spots, taken at equal steps."""
        wanted = int(self._place_counts[configuration])
        available = len(spots.site)
        count = min(available, max(wanted, available * wanted // self._spot_count))
        taken = (np.arange(count) + self._random.random()) * available / max(count, 1)
        return self.problem.placed(configuration, spots.take(taken.astype(np.int64)))

    def _exchanged(self, plan: Placements) -> Placements:
        """Return a random configuration at the place of each new sensor, if there are several to choose."""
        stock = self._stock
        movable = self.problem.movable
        if len(movable) <= 1:
            return NOWHERE
        new = plan[~stock.stands[plan.configuration]]
        configuration = self._random.choice(movable, len(new))
        given_heading = np.nan_to_num(stock.heading[configuration])
        heading = np.where(stock.turns[configuration], new.heading, given_heading)
        return Placements(configuration, new.place, new.site, heading, stock.tilt[configuration])

    def _stepped(self, plan: Placements, count: int, scale: float) -> Placements:
        """Try `count` random steps from each new sensor, and return those that end at a permitted place."""
        new = plan[~self._stock.stands[plan.configuration]]
        movers = new.repeated(count if self.pitch else 0)
        longest = scale * np.minimum(self.pitch, self._stock.radius[movers.configuration])
        steps = self._steps(movers.place, longest)
        spots, kept = self.problem.places.moved(Spots(movers.place, movers.site), steps)
        return replace(movers[kept], place=spots.points, site=spots.site)

    def _steps(self, places: Floats, longest: Floats) -> Floats:
        """Draw a step from each place. On hills, half of the long steps end at the centre of a cell."""
        lengths = longest * self._step_shares(len(places))
        steps = lengths[:, None] * _random_directions(self._random, len(places))
        if terrain := self.problem.landscape.terrain:
            is_long = lengths > terrain.cell_size / 2
            snaps = is_long & (self._random.random(len(places)) < 0.5)
            steps[snaps] = terrain.nearest_centres(places[snaps] + steps[snaps]) - places[snaps]
        return steps

    def _step_shares(self, count: int) -> Floats:
        """Draw shares of the longest step, evenly on a logarithmic scale."""
        return float(_STEP_RANGE) ** -self._random.random(count)

    def _turned_a_little(self, placements: Placements, scale: float) -> Placements:
        """Turn each placement either way, by up to `scale` times the angle between the pool's headings."""
        configuration = placements.configuration
        widest = np.minimum(
            360 / self._heading_counts[configuration], self._stock.field_of_view[configuration]
        )
        shares = self._step_shares(len(placements))
        signs = self._random.choice([-1, 1], len(placements))
        return self._chooser.headed(placements, placements.heading + scale * shares * signs * widest)

    def _turned_evenly(self, placements: Placements, counts: Ints) -> Placements:
        """Give each placement its count of headings, evenly round the compass from a random one.

        Where the views would leave gaps between them, each is turned to the ground that is nearest ahead.
        """
        stock = self._stock
        phase = np.repeat(self._random.random(len(counts)), counts)
        step = spans(np.zeros_like(counts), counts)
        steps = np.repeat(counts, counts)
        copies = placements.repeated(counts)
        turned = self._chooser.headed(copies, copies.heading + (phase + step) * 360 / steps)

        degrees_seen = steps * stock.field_of_view[turned.configuration]
        has_gaps = stock.turns[turned.configuration] & (degrees_seen < 360)
        turned.heading[has_gaps] = self._chooser.at_ground_ahead(turned[has_gaps], self._random).heading
        return turned


def every_placement(problem: SitingProblem) -> Placements | None:
    """Return all the placements that there are, or None unless they are few enough to be solved exactly."""
    standing = problem.standing()
    movable = problem.movable
    can_be_aimed = problem.stock.turns | problem.stock.tilts
    if can_be_aimed[standing.configuration].any() or can_be_aimed[movable].any():
        return None
    if len(movable) and not problem.places.are_points:
        return None
    spots = problem.places.all_points()
    if len(standing) + len(movable) * len(spots.site) > PARAMETERS.most_exact_candidates:
        return None
    new = together([problem.placed(configuration, spots) for configuration in movable.tolist()])
    new = new[~problem.places.is_beneath(new.place, problem.stock.height[new.configuration])]
    return together([standing, new[problem.enabled(new) != 0]])


def _random_directions(random: np.random.Generator, count: int) -> Floats:
    angles = random.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
