"""A scenario as the siting layout sees it."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array

from sensordeploy.deployment.set_cover.problem import Candidates, Kinds, SampleWords, SetCoverProblem
from sensordeploy.deployment.siting.placements import NO_SITE, Placements
from sensordeploy.deployment.siting.places import PermittedGround, Spots
from sensordeploy.deployment.siting.stock import Stock
from sensordeploy.deployment.siting.wall_sides import off_thin_walls
from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.scanlines import overlay
from sensordeploy.geometry.visibility.bit_sets import BitSets
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.measure import CoverageRule
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_CUTS = 200_000
_MOST_LONE_ZONES = 500
_SLIVER = 1e-9
"""Zones that share less than this share of their ground merely touch."""


class SitingProblem:
    """Everything is in metres on the zone map."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, goal: Goal) -> None:
        self.scenario, self.zone_map, self.goal = scenario, zone_map, goal
        self.priority = np.array([zone.priority for zone in scenario.zones])
        self.zone_tree = shapely.STRtree(zone_map.shapes)
        shapely.prepare(zone_map.shapes)
        self.stock = Stock(scenario)
        self.coverage_rule = CoverageRule(self.stock.needs, goal.redundancy, goal.combine)
        self.movable = np.flatnonzero(~self.stock.stands)
        """The configurations of the sensors that are to be put."""
        self.landscape = landscape_of(scenario, zone_map)
        self.places = PermittedGround(
            scenario, zone_map, self.landscape, self.stock.radius[self.movable].max(initial=0)
        )
        self.ground_area, self.overlap = _ground_and_overlap(zone_map)
        """Square metres that lie in any zone, and the most zones in which any ground lies."""

    def standing(self) -> Placements:
        """Return the standing sensors, in each configuration that reaches a zone that it suits."""
        configuration = np.flatnonzero(self.stock.stands)
        sensors = [self.stock.sensors[kind] for kind in self.stock.kind[configuration].tolist()]
        places = self.zone_map.to_metres(np.reshape([(each.x, each.y) for each in sensors], (-1, 2)))
        placements = self.placed(configuration, Spots(places, np.full(len(configuration), NO_SITE)))
        enabled = self.enabled(placements)
        # Two configurations come to the same where no zone in reach needs sight.
        _, distinct = np.unique(
            np.column_stack([self.stock.kind[configuration], enabled]), axis=0, return_index=True
        )
        return off_thin_walls(self, placements[distinct[enabled[distinct] != 0]])

    def placed(self, configuration: Ints, spots: Spots) -> Placements:
        """One configuration at each spot, at its given heading or 0."""
        return Placements(configuration, *spots, np.nan_to_num(self.stock.heading[configuration]))

    def in_reach(self, placements: Placements) -> tuple[Ints, Ints]:
        """Pairs of a sensor and a zone that it suits, and that comes within its radius."""
        radii, places = self.stock.radius[placements.configuration], placements.place
        sensor, zone = self.zone_tree.query(shapely.box(*(places.T - radii), *(places.T + radii)))
        suits = self.stock.suits(self.stock.enabled[placements.configuration[sensor]], self.stock.needs[zone])
        sensor, zone = sensor[suits], zone[suits]
        near = shapely.dwithin(self.zone_map.shapes[zone], shapely.points(places)[sensor], radii[sensor])
        return sensor[near], zone[near]

    def enabled(self, placements: Placements) -> Ints:
        """What each switches on: as much of its configuration as the zones in its reach need."""
        sensor, zone = self.in_reach(placements)
        needed = np.zeros(len(placements), dtype=np.int64)
        np.bitwise_or.at(needed, sensor, self.stock.needs[zone])
        return np.asarray(needed & self.stock.enabled[placements.configuration])

    def set_cover_problem(
        self, samples: SampleWords, placements: Placements, sets: BitSets, goal: Goal
    ) -> SetCoverProblem:
        """Which of the placements to take, each sensing its set of the samples."""
        homes = None
        if goal.every_zone:  # a sensor can be the own one of any zone of which it senses something
            pairs = np.ones(len(sets.words), dtype=bool), samples.zone[sets.words], sets.starts.copy()
            homes = csr_array(pairs, shape=(len(placements), len(self.priority)))
            homes.sum_duplicates()
        kind, enabled = (
            self.stock.kind[placements.configuration],
            self.stock.enabled[placements.configuration],
        )
        words = sets.words.view(np.uint32)
        candidates = Candidates(sets.starts, words, sets.masks, kind, placements.place, enabled, homes)
        return SetCoverProblem(
            samples,
            self._kinds_that_fit,
            candidates,
            goal,
            priority=self.priority,
            needs=self.stock.needs,
            spacing=self.scenario.spacing,
            partial=self.scenario.partial,
            overlap=self.overlap,
            servable=self.servable if goal.every_zone else None,
        )

    problem = set_cover_problem

    def cost(self, plan: Placements) -> float:
        """Of the sensors that it puts."""
        return float(self.stock.kinds.cost[self.stock.kind[plan.configuration]].sum())

    def rank(self, plan: Placements, covered: Floats) -> tuple[float, ...]:
        """Return the goal's key for a plan that covers so much of each zone."""
        areas = self.zone_map.areas.tolist()
        return self.goal.rank(covered.tolist(), areas, self.priority.tolist(), self.cost(plan))

    def shortfall(self, covered: Floats) -> float:
        """Return the square metres by which the targets are missed, as they were asked."""
        return self.goal.shortfall(covered.tolist(), self.zone_map.areas.tolist())

    def cost_of_lone_zones(self) -> float:
        """Return a bound on the cost of the targets, from zones that are too far apart to share a sensor."""
        stock, goal, areas = self.stock, self.goal, self.zone_map.areas
        may_stay_blind = areas.sum() * (1 - goal.target * (1 - TOLERANCE))
        is_open = (np.array(goal.zone_targets) > 0) | (areas > may_stay_blind)
        is_open[self.in_reach(self.standing())[1]] = False
        costs, apart = (
            stock.kinds.cost[stock.kind[self.movable]],
            2 * stock.radius[self.movable].max(initial=0),
        )
        total = 0.0
        for zone in np.argsort(areas, kind="stable")[:_MOST_LONE_ZONES].tolist():
            suits = stock.suits(stock.enabled[self.movable], stock.needs[zone])
            if is_open[zone] and suits.any():
                total += goal.redundancy[zone] * float(costs[suits].min())
                is_open[self.zone_tree.query(self.zone_map.shapes[zone], "dwithin", apart)] = False
        return total

    def gaps_to_places(self, shapes: Shapes) -> Floats:
        """Return the distance from each shape to the nearest place where a sensor may be put."""
        gaps = np.full(len(shapes), np.inf)
        tree = shapely.STRtree(self.places.parts)
        (shape, _), distances = tree.query_nearest(shapes, return_distance=True, all_matches=False)
        gaps[shape] = distances
        return gaps

    @cached_property
    def _kinds_that_fit(self) -> Kinds:
        """The stock, with one of each kind where no two places are as far apart as the spacing."""
        kinds, parts = self.stock.kinds, self.places.parts
        if not self.scenario.spacing or not len(parts):
            return kinds
        left, bottom, right, top = shapely.total_bounds(parts)
        only_one_fits = np.hypot(right - left, top - bottom) < self.scenario.spacing
        return replace(kinds, count=np.minimum(kinds.count, 1)) if only_one_fits else kinds

    @cached_property
    def servable(self) -> csr_array:
        """Kinds by zones: whether the kind suits the zone, and can be within its radius of it."""
        stock, standing = self.stock, self.standing()
        sensor, zone = self.in_reach(standing)
        kinds, zones = [stock.kind[standing.configuration[sensor]]], [zone]
        gaps = self.gaps_to_places(self.zone_map.shapes)
        for configuration in self.movable.tolist():
            is_served = stock.suits(stock.enabled[configuration], stock.needs) & (
                gaps <= stock.radius[configuration]
            )
            zones.append(np.flatnonzero(is_served))
            kinds.append(np.full(is_served.sum(), stock.kind[configuration]))
        pairs = np.concatenate(kinds), np.concatenate(zones)
        shape = len(stock.kinds.count), len(self.priority)
        return csr_array((np.ones(len(pairs[0]), dtype=bool), pairs), shape=shape)


def _ground_and_overlap(zone_map: ZoneMap) -> tuple[float, int]:
    if len(zone_map.shapes) == 1:
        return float(zone_map.areas[0]), 1
    pieces = overlay(zone_map.shapes, Footprints(np.zeros((0, 2)), np.zeros(0), np.zeros(0, object)), _CUTS)
    areas = np.bincount(pieces.sign.cumsum().clip(0), pieces.areas)
    return float(areas[1:].sum()), int(np.flatnonzero(areas > _SLIVER * zone_map.areas.min()).max(initial=1))
