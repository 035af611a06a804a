"""The places where new sensors may stand."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import NO_SITE
from sensordeploy.deployment.siting.summits import summits
from sensordeploy.geometry.difference import without
from sensordeploy.geometry.scanlines import spread
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.obstacles import CLEARANCE
from sensordeploy.geometry.visibility.thin_walls import ThinWalls
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.schema.errors import InputError

_TRIES = 12
"""On hills, each place is picked from this many points."""
_MOST_TRIES = 300_000
"""The most points that are tried in all."""
_CHUNK = 4096
"""The number of points located at a time. Each may lie within the bounds of hundreds of slanting zones."""
_MARGIN = 1e-3
"""The metres kept from barred ground, so that converting a place's coordinates cannot put it there."""
_LEVEL = 1e-4
"""The degrees of slope that may come of rounding alone."""
_ENOUGH_PROVEN = 200
"""The search for permitted places among barred ground ends once it has found this many."""
_MOST_CUT_OUT = 2000
"""The most keep-out areas that are cut out of the parts."""


class Spots(NamedTuple):
    """Permitted places."""

    points: Floats
    site: Ints
    """The index of the part of a site on which each place lies, or NO_SITE."""

    @classmethod
    def off_sites(cls, points: Floats) -> "Spots":
        """Return the points as places that lie on no site."""
        return cls(points, np.full(len(points), NO_SITE))

    def take(self, which: Ints | Flags | slice) -> "Spots":
        return Spots(self.points[which], self.site[which])


class PermittedGround:
    """The sites, or else the open ground in and near the zones.

    Keep-out areas, steep ground, the room round standing sensors and ground where the surface is above every
    new sensor are left out. The rest is held as *parts*: single points, lines and polygons.
    """

    def __init__(
        self,
        scenario: Scenario,
        zone_map: ZoneMap,
        landscape: Landscape,
        reach: float,
        tallest: float | None = None,
    ) -> None:
        """Find the permitted ground. `reach` is the longest radius of a new sensor, or 0 if there is none.

        `tallest` is the greatest height of what is to be placed, if that is not the scenario's new sensors.
        """
        self._landscape = landscape
        self._spacing = scenario.spacing
        self._on_sites = bool(scenario.sites)
        self._max_slope = scenario.max_slope if landscape.terrain else None
        new_heights = (sensor.height for sensor in scenario.sensors if sensor.x is None)
        self._tallest = max(new_heights, default=0.0) if tallest is None else tallest
        self._keep_out = shapely.STRtree(zone_map.shapes_of(scenario.keep_out))
        standing = [(sensor.x, sensor.y) for sensor in scenario.sensors if sensor.x is not None]
        standing_places = zone_map.to_metres(np.array(standing, float).reshape(-1, 2))
        self._standing = shapely.STRtree(shapely.points(standing_places))
        self.thin_walls = ThinWalls(landscape.obstacles, zone_map.is_thin_wall)
        rules = scenario.sites, scenario.keep_out, scenario.spacing, scenario.surface
        self.is_restricted = any(rules) or self._max_slope is not None
        """Whether there may be ground in the zones on which no new sensor can stand."""

        # `owner` holds the index of the site or zone to which each part belongs.
        self.parts, self.owner = self._given_parts(scenario, zone_map, reach)
        self.lack = self._narrow_down(scenario, zone_map, reach) if reach else None
        """Why no place is permitted, if none is."""
        self._dimension = shapely.get_dimensions(self.parts)
        self._lines = np.flatnonzero(self._dimension == 1)
        self._polygons = np.flatnonzero(self._dimension == 2)
        self._tree = shapely.STRtree(self.parts)
        shapely.prepare(self.parts)

        self._proven = Spots.off_sites(np.zeros((0, 2)))
        """Permitted places on parts that also hold barred ground. They may be too rare to meet again."""
        bars = self._bars_within_parts()
        if reach and bars and not self.lack:
            self._proven = self._sought_evenly()
            if not len(self._proven.site):
                self.lack = f"all the ground that was tried is {' or '.join(bars)}"
        if self.lack and not standing and not scenario.partial:
            raise InputError(f"no place is permitted, since {self.lack}; expected somewhere to put a sensor")

    @property
    def are_points(self) -> bool:
        """Whether the permitted places are single points, and so finite in number."""
        return not self._dimension.any()

    def pitch(self, count: int) -> float:
        """Return the metres between neighbours, if `count` places are spread over the lines and polygons."""
        length = shapely.length(self.parts[self._lines]).sum()
        area = shapely.area(self.parts).sum()
        return float(max(np.sqrt(area / count), length / count))

    def all_points(self) -> Spots:
        """Return the permitted sites that are single points."""
        part = np.flatnonzero(self._dimension == 0)
        return self._permitted(Spots(shapely.get_coordinates(self.parts[part]), part))

    def spread(self, count: int, random: np.random.Generator) -> Spots:
        """Draw about `count` promising places: on summits, off corners, along edges and evenly between."""
        pitch = self.pitch(count)
        drawn = [_at_most(self.all_points(), 4 * count, random)]
        if len(self._lines):
            drawn.append(_at_most(self._along(self._lines, pitch), count, random))
        if len(self._polygons):
            corners = self.located(self._landscape.obstacles.corners(2 * CLEARANCE))
            drawn.append(_at_most(corners, count // 2, random))
            edge_pitch = max(pitch, shapely.length(self.parts[self._polygons]).sum() / count)
            drawn.append(_at_most(self._along(self._polygons, edge_pitch), count // 4, random))
            drawn.append(self._within_polygons(pitch, count, random))
        if len(self._proven.site) and not self.are_points:
            drawn.append(_at_most(self._proven, 1 + count // 4, random))
        spots = _joined(drawn)
        _, distinct = np.unique(spots.points, axis=0, return_index=True)
        return spots.take(np.sort(distinct))

    def moved(self, spots: Spots, steps: Floats) -> tuple[Spots, Ints]:
        """Move each spot by its step. Return those that end at a permitted place, and their indices.

        A spot on a line slides along that line.
        """
        points = spots.points + steps
        slides = np.flatnonzero(spots.site != NO_SITE)
        slides = slides[self._dimension[spots.site[slides]] == 1]
        lines = shapely.shortest_line(self.parts[spots.site[slides]], shapely.points(points[slides]))
        points[slides] = shapely.get_coordinates(lines)[::2]
        chunks = np.array_split(points, 1 + len(points) // _CHUNK)
        part = np.concatenate([self._part_at(chunk) for chunk in chunks])
        part[slides] = spots.site[slides]
        kept = np.flatnonzero(part >= 0)
        kept = kept[self._allows(points[kept])]
        return self._labelled(points[kept], part[kept]), kept

    def located(self, points: Floats) -> Spots:
        """Return those of the points that are permitted."""
        spots, _ = self.moved(Spots.off_sites(points), np.zeros_like(points))
        return spots

    def exactly_at(self, points: Floats) -> Spots:
        """Return those of the points that are permitted, counting those on the very edge of a part."""
        point, part = self._tree.query_nearest(shapely.points(points), _MARGIN, all_matches=False)
        return self._permitted(Spots(points[point], part))

    def is_beneath(self, points: Floats, heights: Floats | float) -> Flags:
        """Tell for each new sensor whether the surface would be above it.

        Only a site that is a point or a line may be on a wall. Elsewhere a sensor can stand clear instead.
        """
        surface, terrain = self._landscape.surface, self._landscape.terrain
        if not (surface and terrain):
            return np.zeros(len(points), dtype=bool)
        if self._on_sites and (self._dimension < 2).any():
            return self._landscape.is_beneath_surface(points, heights)
        roofs = self._landscape.obstacles.mounts(points).roofs if self._on_sites else 0.0
        return surface.covers(points, terrain.heights_at(points) + roofs + heights)

    def _given_parts(self, scenario: Scenario, zone_map: ZoneMap, reach: float) -> tuple[Shapes, Ints]:
        """Return the parts of the sites or the open ground, less the keep-out areas, and each one's owner."""
        if scenario.sites:
            given = zone_map.site_shapes(scenario.sites, scenario.site_width)
        else:
            given = zone_map.open_ground_within(min(scenario.stand_off, reach))
        parts, owner = _single_parts(without(given, self._largest_keep_out()))
        if scenario.sites and zone_map.is_thin_wall.any():
            parts, origin = _single_parts(self.thin_walls.moved_off(parts))
            owner = owner[origin]
        return parts, owner

    def _within_polygons(self, pitch: float, count: int, random: np.random.Generator) -> Spots:
        """Draw about `count` places inside the polygons: evenly on flat ground, on summits among hills."""
        counts = self._counts_by_polygon(pitch, count, random)
        polygons = self._polygons[counts > 0]
        counts = counts[counts > 0]
        terrain = self._landscape.terrain
        tries = int(np.clip(_MOST_TRIES // max(count, 1), 2, _TRIES)) if terrain else 1
        points, polygon = spread(self.parts[polygons], counts * tries, random.random())
        if not terrain:
            return self._permitted(Spots(points, polygons[polygon]))

        is_fit = self._is_level(points) & ~self.is_beneath(points, self._tallest)
        points, polygon = points[is_fit], polygon[is_fit]
        centres, best = summits(terrain, points, polygon, pitch, counts.sum())
        spots = Spots(points[best], polygons[polygon[best]])
        moved, kept = self.moved(spots, centres[best] - points[best])
        spots.points[kept] = moved.points
        spots.site[kept] = moved.site
        return self._permitted(spots)

    def _counts_by_polygon(self, pitch: float, count: int, random: np.random.Generator) -> Ints:
        """Share places among the polygons by area. Even a small zone or site gets some, if `count` allows."""
        areas = shapely.area(self.parts[self._polygons])
        owner = self.owner[self._polygons]
        counts = np.floor(areas / pitch**2 + random.random(len(areas))).astype(np.int64)
        order = np.lexsort((-areas, owner))
        largest_of_owner = order[np.diff(owner[order], prepend=-1) != 0]
        favoured = random.permutation(largest_of_owner)[: 4 * count]
        counts[favoured] = np.maximum(counts[favoured], PARAMETERS.least_zone_places)
        return np.asarray(counts)

    def _along(self, parts: Ints, pitch: float) -> Spots:
        """Return places `pitch` apart on those parts: on lines, or just inside the outer edge of polygons."""
        is_area = self._dimension[parts] == 2
        lines = self.parts[parts]
        lines[is_area] = shapely.get_exterior_ring(shapely.orient_polygons(lines[is_area]))
        points, line = shapely.get_coordinates(shapely.segmentize(lines, pitch), return_index=True)
        if not is_area.any():
            return self._permitted(Spots(points, parts[line]))
        ahead = np.diff(points, axis=0)
        is_edge = (line[1:] == line[:-1]) & ahead.any(axis=1)
        forward = ahead[is_edge] / np.hypot(*ahead[is_edge].T)[:, None]
        # The rings run anticlockwise, so a step forward and to the left leads inside.
        inward = forward @ np.array([[1, 1], [-1, 1]])
        spots = Spots(points[:-1][is_edge] + 2 * CLEARANCE * inward, parts[line[:-1][is_edge]])
        return self._permitted(spots.take(shapely.contains_xy(self.parts[spots.site], spots.points)))

    def _part_at(self, points: Floats) -> Ints:
        """Return the index of a polygon that holds each point, or -1 where none does."""
        point, part = self._tree.query(shapely.points(points))
        holder = np.full(len(points), -1)
        # Each point tries one polygon at a time, since hundreds of zones may share the ground.
        while len(point):
            is_tried = np.diff(point, prepend=-1) != 0
            holds = shapely.contains_xy(self.parts[part[is_tried]], points[point[is_tried]])
            holder[point[is_tried][holds]] = part[is_tried][holds]
            is_left = ~is_tried & (holder[point] < 0)
            point, part = point[is_left], part[is_left]
        return holder

    def _permitted(self, spots: Spots) -> Spots:
        return self._labelled(*spots.take(self._allows(spots.points)))

    def _labelled(self, points: Floats, part: Ints) -> Spots:
        return Spots(points, part) if self._on_sites else Spots.off_sites(points)

    def _allows(self, points: Floats) -> Flags:
        allowed = self._is_level(points) & ~self.is_beneath(points, self._tallest)
        if len(self._keep_out):
            kept_out, _ = self._keep_out.query(shapely.points(points), "dwithin", _MARGIN)
            allowed[kept_out] = False
        if self._spacing and len(self._standing):
            _, gaps = self._standing.query_nearest(
                shapely.points(points), return_distance=True, all_matches=False
            )
            allowed &= gaps >= self._spacing
        return allowed

    def _is_level(self, points: Floats) -> Flags:
        terrain = self._landscape.terrain
        if terrain is None or self._max_slope is None:
            return np.ones(len(points), dtype=bool)
        return terrain.slopes(points) <= self._max_slope + _LEVEL

    def _bars_within_parts(self) -> list[str]:
        """Name what may forbid a place even though it lies on a part."""
        bars = ["in a keepOut area"] if len(self._keep_out) > _MOST_CUT_OUT else []
        if self._max_slope is not None:
            bars.append(f"steeper than maxSlope, {self._max_slope:g}°")
        if self._landscape.surface:
            bars.append(f"where the surface is above the highest sensor, at {self._tallest:g} m")
        return bars

    def _sought_evenly(self) -> Spots:
        """Look for permitted places evenly, and more closely where few are found."""
        for count in (_CHUNK, _MOST_TRIES):
            pitch = self.pitch(count)
            permitted = [self.all_points()]
            if len(self._lines):
                permitted.append(self._along(self._lines, pitch))
            if len(self._polygons):
                shapes = self.parts[self._polygons]
                points, polygon = spread(shapes, np.ceil(shapely.area(shapes) / pitch**2).astype(np.int64))
                permitted.append(self._permitted(Spots(points, self._polygons[polygon])))
            spots = _joined(permitted)
            if len(spots.site) >= _ENOUGH_PROVEN:
                break
        return spots

    def _narrow_down(self, scenario: Scenario, zone_map: ZoneMap, reach: float) -> str | None:
        """Drop the parts that are of no use, and say why no place is left, if none is."""
        if not len(self.parts):
            return f"keepOut covers every {'site' if scenario.sites else 'zone'}"
        if scenario.sites:
            self._keep_within(reach, zone_map.shapes)
        if not len(self.parts):
            return "no site lies within a sensor's radius of a zone (check the sites' crs)"
        if self._spacing and len(self._standing):
            barred = shapely.union_all(shapely.buffer(self._standing.geometries, self._spacing))
            shapely.prepare(barred)
            if shapely.contains_properly(barred, self.parts).all():
                return "every place is nearer than the spacing to a sensor that stands"
        return None

    def _largest_keep_out(self) -> Shapes:
        """Return the keep-out areas worth cutting out of the parts. Places are still tested against all."""
        shapes = self._keep_out.geometries
        largest = np.argsort(-shapely.area(shapes), kind="stable")[:_MOST_CUT_OUT]
        return np.asarray(shapes[np.sort(largest)])

    def _keep_within(self, reach: float, zones: Shapes) -> None:
        """Drop the sites, and the far ends of sites, from which no zone can be sensed."""
        near, _ = shapely.STRtree(zones).query_nearest(self.parts, max(reach, _MARGIN), all_matches=False)
        near = np.unique(near)
        bounds = shapely.total_bounds(zones) + (reach + _MARGIN) * np.array([-1, -1, 1, 1])
        self.parts, origin = _single_parts(shapely.intersection(self.parts[near], shapely.box(*bounds)))
        self.owner = self.owner[near[origin]]


def _single_parts(shapes: Shapes) -> tuple[Shapes, Ints]:
    """Return the single points, lines and polygons of the shapes, and the index of the shape of each."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    real = ~shapely.is_empty(parts)
    return parts[real], owner[real]


def _joined(groups: list[Spots]) -> Spots:
    points = np.concatenate([spots.points for spots in groups])
    return Spots(points, np.concatenate([spots.site for spots in groups]))


def _at_most(spots: Spots, count: int, random: np.random.Generator) -> Spots:
    return spots.take(np.sort(random.permutation(len(spots.points))[:count]))
