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
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.measure import CoverageRule
from sensordeploy.ground.mounts import MountPrices, UsedMounts, has_mount_costs
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import TOLERANCE, Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_CUTS = 200_000
_MOST_LONE_ZONES = 500
_SLIVER = 1e-9
"""Zones that share less than this share of their ground merely touch."""


class SitingProblem:
    """A scenario's stock, landscape and permitted places, in metres on the zone map."""

    def __init__(
        self, scenario: Scenario, zone_map: ZoneMap, goal: Goal, landscape: Landscape | None = None
    ) -> None:
        self.scenario = scenario
        self.zone_map = zone_map
        self.goal = goal
        self.priority = np.array([zone.priority for zone in scenario.zones])
        self.zone_tree = shapely.STRtree(zone_map.shapes)
        shapely.prepare(zone_map.shapes)
        self.stock = Stock(scenario)
        self.coverage_rule = CoverageRule(self.stock.needs, goal.redundancy, goal.combine, self.stock.details)
        self.movable = np.flatnonzero(~self.stock.stands)
        """The configurations of the new sensors."""
        self._longest_radius = self.stock.radius[self.movable].max(initial=0)
        self.landscape = landscape or landscape_of(scenario, zone_map)
        self.places = PermittedGround(scenario, zone_map, self.landscape, self._longest_radius)
        self.ground_area, self.overlap = _area_and_overlap(zone_map)
        positions = [(sensor.x, sensor.y) for sensor in scenario.sensors if sensor.x is not None]
        self.given_places = zone_map.to_metres(np.array(positions, float).reshape(-1, 2))
        """The places of the sensors that have one. A mount there costs the search nothing."""
        self.has_mount_costs = has_mount_costs(scenario)

    def standing(self) -> Placements:
        """Return the standing sensors, in each configuration that reaches a zone that it suits."""
        stock = self.stock
        configuration = np.flatnonzero(stock.stands)
        sensors = [stock.sensors[kind] for kind in stock.kind[configuration].tolist()]
        positions = np.reshape([(sensor.x, sensor.y) for sensor in sensors], (-1, 2))
        placements = self.placed(configuration, Spots.off_sites(self.zone_map.to_metres(positions)))
        enabled = self.enabled(placements)
        # Two configurations come to the same where no zone in reach needs sight.
        _, distinct = np.unique(
            np.column_stack([stock.kind[configuration], enabled]), axis=0, return_index=True
        )
        useful = distinct[enabled[distinct] != 0]
        return off_thin_walls(self, placements[useful])

    def placed(self, configuration: Ints | int, spots: Spots) -> Placements:
        """Place a sensor at each spot, at its given heading or 0. One configuration may stand for all."""
        configurations = np.full(len(spots.site), configuration, dtype=np.int64)
        headings = np.nan_to_num(self.stock.heading[configurations])
        return Placements(configurations, spots.points, spots.site, headings, self.stock.tilt[configurations])

    def in_reach(self, placements: Placements) -> tuple[Ints, Ints]:
        """Return the pairs of a sensor and a zone that it suits, and that comes within its reach."""
        stock = self.stock
        radii = stock.radius[placements.configuration]
        x, y = placements.place.T
        sensor, zone = self.zone_tree.query(shapely.box(x - radii, y - radii, x + radii, y + radii))
        suits = stock.suits(stock.enabled[placements.configuration[sensor]], stock.needs[zone])
        sensor, zone = sensor[suits], zone[suits]
        points = shapely.points(placements.place)
        reaches = stock.reach(placements.configuration[sensor], zone)
        is_near = shapely.dwithin(self.zone_map.shapes[zone], points[sensor], reaches)
        return sensor[is_near], zone[is_near]

    def enabled(self, placements: Placements) -> Ints:
        """Return what each sensor enables: as much of its configuration as the zones in its reach need."""
        sensor, zone = self.in_reach(placements)
        needed = np.zeros(len(placements), dtype=np.int64)
        np.bitwise_or.at(needed, sensor, self.stock.needs[zone])
        return np.asarray(needed & self.stock.enabled[placements.configuration])

    def set_cover_problem(
        self, samples: SampleWords, placements: Placements, sets: BitSets, goal: Goal
    ) -> SetCoverProblem:
        """Build the problem of choosing among the placements, each of which senses its set of the samples."""
        dedicable = None
        if goal.every_zone:
            # A sensor can be dedicated to any zone of which it senses something.
            entries = np.ones(len(sets.words), dtype=bool), samples.zone[sets.words], sets.starts.copy()
            dedicable = csr_array(entries, shape=(len(placements), len(self.priority)))
            dedicable.sum_duplicates()
        kind = self.stock.kind[placements.configuration]
        enabled = self.stock.enabled[placements.configuration]
        words = sets.words.view(np.uint32)
        mount, mount_cost = self.mounts(placements) if self.has_mount_costs else (None, np.zeros(0))
        return SetCoverProblem(
            samples,
            self._kinds_that_fit,
            Candidates(sets.starts, words, sets.masks, kind, placements.place, enabled, dedicable, mount),
            goal,
            priority=self.priority,
            needs=self.stock.needs,
            spacing=self.scenario.spacing,
            partial=self.scenario.partial,
            overlap=self.overlap,
            servable=self.servable if goal.every_zone else None,
            mount_cost=mount_cost,
        )

    def mounts(self, placements: Placements) -> UsedMounts:
        """Return the placements' mounts. A standing sensor has the mount -1, which is none."""
        is_new = ~self.stock.stands[placements.configuration]
        site = placements.site[is_new]
        owners = np.append(self.places.owner, NO_SITE)[site]
        used = self._mount_prices.mounts(placements.place[is_new], owners)
        mount = np.full(len(placements), -1)
        mount[is_new] = used.mount
        return UsedMounts(mount, used.cost)

    def cost(self, plan: Placements) -> float:
        """Return the cost of the plan's new sensors, and of their mounts."""
        sensors = float(self.stock.kinds.cost[self.stock.kind[plan.configuration]].sum())
        return sensors + float(self.mounts(plan).cost.sum()) if self.has_mount_costs else sensors

    def rank(self, plan: Placements, covered: Floats) -> tuple[float, ...]:
        """Return the goal's key for a plan that covers those square metres of each zone."""
        areas = self.zone_map.areas.tolist()
        return self.goal.rank(covered.tolist(), areas, self.priority.tolist(), self.cost(plan))

    def shortfall(self, covered: Floats) -> float:
        """Return the square metres by which the targets are missed, as they were asked."""
        return self.goal.shortfall(covered.tolist(), self.zone_map.areas.tolist())

    def raised_cost_bound(self, on_sensors: float) -> float:
        """Raise a bound on the cost of the sensors by that of one mount, or to that of the lone zones."""
        one_mount = float(self._least_mount_costs().min()) if on_sensors else 0.0
        return max(on_sensors + one_mount, self.cost_of_lone_zones())

    def least_further_mount(self, plan: Placements) -> float:
        """Return the least that the mount of one more sensor costs: nothing, if it can share one."""
        can_share = not self.scenario.spacing and (~self.stock.stands[plan.configuration]).any()
        return 0.0 if can_share else float(self._least_mount_costs().min())

    def cost_of_lone_zones(self) -> float:
        """Return a bound on the cost of the targets, from zones that are too far apart to share a sensor."""
        stock = self.stock
        goal = self.goal
        areas = self.zone_map.areas
        may_stay_blind = areas.sum() * (1 - goal.target * (1 - TOLERANCE))
        needs_new_sensor = (np.array(goal.zone_targets) > 0) | (areas > may_stay_blind)
        _, reached_by_standing = self.in_reach(self.standing())
        needs_new_sensor[reached_by_standing] = False

        costs = stock.kinds.cost[stock.kind[self.movable]]
        mount_costs = self._least_mount_costs()
        total = 0.0
        for zone in np.argsort(areas, kind="stable")[:_MOST_LONE_ZONES].tolist():
            suits = stock.suits(stock.enabled[self.movable], stock.needs[zone])
            if needs_new_sensor[zone] and suits.any():
                total += goal.redundancy[zone] * float(costs[suits].min()) + float(mount_costs[zone])
                may_share = self.zone_tree.query(
                    self.zone_map.shapes[zone], "dwithin", 2 * self._longest_radius
                )
                needs_new_sensor[may_share] = False
        return total

    def _least_mount_costs(self) -> Floats:
        """Return, for each zone, the least that a mount costs from which a new sensor might sense it."""
        if not self.has_mount_costs:
            return np.zeros(len(self.priority))
        return self._mount_prices.least_near(self.zone_map.shapes, self._longest_radius)

    @cached_property
    def _mount_prices(self) -> MountPrices:
        return MountPrices(self.scenario, self.zone_map, self.given_places)

    def gaps_to_places(self, shapes: Shapes) -> Floats:
        """Return the distance from each shape to the nearest place where a new sensor may stand."""
        gaps = np.full(len(shapes), np.inf)
        tree = shapely.STRtree(self.places.parts)
        # Touching is much quicker to find than a distance, and most shapes touch a place.
        gaps[tree.query(shapes, "intersects")[0]] = 0.0
        apart = np.flatnonzero(gaps)
        (found, _), distances = tree.query_nearest(shapes[apart], return_distance=True, all_matches=False)
        gaps[apart[found]] = distances
        return gaps

    @cached_property
    def _kinds_that_fit(self) -> Kinds:
        """The stock, with one of each kind where no two places are as far apart as the spacing."""
        kinds = self.stock.kinds
        parts = self.places.parts
        if not self.scenario.spacing or not len(parts):
            return kinds
        left, bottom, right, top = shapely.total_bounds(parts)
        only_one_fits = np.hypot(right - left, top - bottom) < self.scenario.spacing
        return replace(kinds, count=np.minimum(kinds.count, 1)) if only_one_fits else kinds

    @cached_property
    def servable(self) -> csr_array:
        """A matrix of kinds by zones, true where the kind suits the zone and can come within reach of it."""
        stock = self.stock
        standing = self.standing()
        sensor, zone = self.in_reach(standing)
        kinds = [stock.kind[standing.configuration[sensor]]]
        zones = [zone]
        gaps = self.gaps_to_places(self.zone_map.shapes)
        for configuration in self.movable.tolist():
            served = np.flatnonzero(stock.suited_zones(configuration) & (gaps <= stock.reach(configuration)))
            zones.append(served)
            kinds.append(np.full(len(served), stock.kind[configuration]))
        rows = np.concatenate(kinds)
        columns = np.concatenate(zones)
        shape = len(stock.kinds.count), len(self.priority)
        return csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=shape)


def _area_and_overlap(zone_map: ZoneMap) -> tuple[float, int]:
    """Return the square metres that lie in any zone, and the most zones in which any ground lies."""
    if len(zone_map.shapes) == 1:
        return float(zone_map.areas[0]), 1
    no_footprints = Footprints(np.zeros((0, 2)), np.zeros(0), np.zeros(0, object))
    pieces = overlay(zone_map.shapes, no_footprints, _CUTS)
    area_by_depth = np.bincount(pieces.sign.cumsum().clip(0), pieces.areas)
    depths = np.flatnonzero(area_by_depth > _SLIVER * zone_map.areas.min())
    return float(area_by_depth[1:].sum()), int(depths.max(initial=1))
