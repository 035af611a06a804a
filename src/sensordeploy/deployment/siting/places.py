"""Where sensors may be put."""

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

_TRIES, _MOST_TRIES = 12, 300_000
"""On hills, places are picked from so many times as many points, as long as those are no more in all."""
_CHUNK = 4096
"""Points located at a time. Each may lie within the bounds of hundreds of long, slanting zones."""
_MARGIN = 1e-3
"""Metres kept from where no sensor may go, so that converting a place's coordinates cannot put it there."""
_LEVEL = 1e-4
"""Degrees of slope that may come of rounding alone."""
_ENOUGH_PROVEN = 200
_MOST_CUT_OUT = 2000


class Spots(NamedTuple):
    """Permitted places."""

    points: Floats
    site: Ints
    """The part of a site on which each lies, or NO_SITE."""

    def take(self, which: Ints | Flags | slice) -> "Spots":
        """Some of them."""
        return Spots(self.points[which], self.site[which])


class PermittedGround:
    """The sites, or else the open ground in and near the zones.

    Keep-out areas, steep ground and the room round standing sensors are left out. The rest is held as
    *parts*: single points, lines and polygons.
    """

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, landscape: Landscape, reach: float) -> None:
        """No sensor to be put senses further than `reach`."""
        self._landscape, self._spacing, self._on_sites = landscape, scenario.spacing, bool(scenario.sites)
        self._keep_out = shapely.STRtree(zone_map.shapes_of(scenario.keep_out))
        standing = [(each.x, each.y) for each in scenario.sensors if each.x is not None]
        self._standing = shapely.STRtree(
            shapely.points(zone_map.to_metres(np.array(standing, float).reshape(-1, 2)))
        )
        self._max_slope = scenario.max_slope if landscape.terrain else None
        self.is_restricted = bool(
            scenario.sites or scenario.keep_out or scenario.spacing or self._max_slope is not None
        )
        """Whether there may be ground in the zones on which no sensor can be put."""
        if scenario.sites:
            given = zone_map.site_shapes(scenario.sites, scenario.site_width)
        else:
            given = zone_map.open_ground_within(min(scenario.stand_off, reach))
        self.parts, self.owner = _single_parts(without(given, self._largest_keep_out()))
        """`owner` is the site or zone of each part."""
        self.thin_walls = ThinWalls(landscape.obstacles, zone_map.is_thin_wall)
        if scenario.sites and zone_map.is_thin_wall.any():
            self.parts, part = _single_parts(self.thin_walls.moved_off(self.parts))
            self.owner = self.owner[part]
        self.lack = self._narrow_down(scenario, zone_map, reach) if reach else None
        """Why no place is permitted, if none is."""
        self._dimension = shapely.get_dimensions(self.parts)
        self._tree = shapely.STRtree(self.parts)
        shapely.prepare(self.parts)
        self._proven = Spots(np.zeros((0, 2)), np.zeros(0, np.int64))
        """Permitted places on parts that also hold barred ground. They may be too rare to meet again."""
        if reach and not self.lack and (bars := self._bars_within_parts()):
            self._proven = self._sought_evenly()
            if not len(self._proven.site):
                self.lack = f"all the ground that was tried is {' or '.join(bars)}"
        if self.lack and not standing and not scenario.partial:
            raise InputError(f"no place is permitted, since {self.lack}; expected somewhere to put a sensor")

    @property
    def are_points(self) -> bool:
        """Whether there is only a finite number of them."""
        return not self._dimension.any()

    def pitch(self, count: int) -> float:
        """Metres between so many places, spread over the lines and polygons."""
        length = shapely.length(self.parts[self._dimension == 1]).sum()
        return float(max(np.sqrt(shapely.area(self.parts).sum() / count), length / count))

    def all_points(self) -> Spots:
        """The sites that are points."""
        part = np.flatnonzero(self._dimension == 0)
        return self._permitted(Spots(shapely.get_coordinates(self.parts[part]), part))

    def spread(self, count: int, random: np.random.Generator) -> Spots:
        """About so many promising ones: on summits, off corners, along edges and evenly in between."""
        pitch, found = self.pitch(count), [_at_most(self.all_points(), 4 * count, random)]
        if (self._dimension == 1).any():
            found.append(_at_most(self._along(np.flatnonzero(self._dimension == 1), pitch), count, random))
        if len(polygons := np.flatnonzero(self._dimension == 2)):
            corners = self.located(self._landscape.obstacles.corners(2 * CLEARANCE))
            found.append(_at_most(corners, count // 2, random))
            edge_pitch = max(pitch, shapely.length(self.parts[polygons]).sum() / count)
            found.append(_at_most(self._along(polygons, edge_pitch), count // 4, random))
            found.append(self._within(polygons, pitch, count, random))
        if len(self._proven.site) and not self.are_points:
            found.append(_at_most(self._proven, 1 + count // 4, random))
        spots = _joined(found)
        return spots.take(np.sort(np.unique(spots.points, axis=0, return_index=True)[1]))

    def moved(self, spots: Spots, steps: Floats) -> tuple[Spots, Ints]:
        """Those that may take their step, and which they are. One on a line slides along it."""
        points = spots.points + steps
        slides = np.flatnonzero(spots.site != NO_SITE)
        slides = slides[self._dimension[spots.site[slides]] == 1]
        lines = shapely.shortest_line(self.parts[spots.site[slides]], shapely.points(points[slides]))
        points[slides] = shapely.get_coordinates(lines)[::2]
        part = np.concatenate(
            [self._part_at(some) for some in np.array_split(points, 1 + len(points) // _CHUNK)]
        )
        part[slides] = spots.site[slides]
        kept = np.flatnonzero(part >= 0)
        kept = kept[self._allows(points[kept])]
        return self._labelled(points[kept], part[kept]), kept

    def located(self, points: Floats) -> Spots:
        """Those of the points that are permitted."""
        return self.moved(Spots(points, np.full(len(points), NO_SITE)), np.zeros_like(points))[0]

    def _within(self, polygons: Ints, pitch: float, count: int, random: np.random.Generator) -> Spots:
        """Even a small zone or site gets some, as far as `count` allows."""
        counts = np.floor(shapely.area(self.parts[polygons]) / pitch**2 + random.random(len(polygons)))
        largest = np.lexsort((-shapely.area(self.parts[polygons]), self.owner[polygons]))
        largest = random.permutation(largest[np.diff(self.owner[polygons[largest]], prepend=-1) != 0])[
            : 4 * count
        ]
        counts[largest] = np.maximum(counts[largest], PARAMETERS.least_zone_places)
        polygons, counts = polygons[counts > 0], counts[counts > 0].astype(np.int64)
        terrain = self._landscape.terrain
        tries = int(np.clip(_MOST_TRIES // max(count, 1), 2, _TRIES)) if terrain else 1
        points, which = spread(self.parts[polygons], counts * tries, random.random())
        if not terrain:
            return self._permitted(Spots(points, polygons[which]))
        is_level = self._is_level(points)
        points, which = points[is_level], which[is_level]
        centres, best = summits(terrain, points, which, pitch, counts.sum())
        spots = Spots(points[best], polygons[which[best]])
        moved, kept = self.moved(spots, centres[best] - points[best])
        spots.points[kept], spots.site[kept] = moved
        return self._permitted(spots)

    def _along(self, parts: Ints, pitch: float) -> Spots:
        """On lines, or just inside the outer edge of polygons."""
        is_area = self._dimension[parts] == 2
        lines = self.parts[parts]
        lines[is_area] = shapely.get_exterior_ring(shapely.orient_polygons(lines[is_area]))
        points, line = shapely.get_coordinates(shapely.segmentize(lines, pitch), return_index=True)
        if not is_area.any():
            return self._permitted(Spots(points, parts[line]))
        ahead = np.diff(points, axis=0)
        real = (line[1:] == line[:-1]) & ahead.any(axis=1)
        inward = (ahead[real] / np.hypot(*ahead[real].T)[:, None]) @ np.array([[1, 1], [-1, 1]])
        spots = Spots(points[:-1][real] + 2 * CLEARANCE * inward, parts[line[:-1][real]])
        return self._permitted(spots.take(shapely.contains_xy(self.parts[spots.site], spots.points)))

    def _part_at(self, points: Floats) -> Ints:
        """A polygon that holds each point, or -1."""
        point, part = self._tree.query(shapely.points(points))
        found = np.full(len(points), -1)
        while len(point):  # one try for each point at a time, since hundreds of zones may share the ground
            first = np.diff(point, prepend=-1) != 0
            holds = shapely.contains_xy(self.parts[part[first]], points[point[first]])
            found[point[first][holds]] = part[first][holds]
            rest = ~first & (found[point] < 0)
            point, part = point[rest], part[rest]
        return found

    def _permitted(self, spots: Spots) -> Spots:
        return self._labelled(*spots.take(self._allows(spots.points)))

    def _labelled(self, points: Floats, part: Ints) -> Spots:
        return Spots(points, part if self._on_sites else np.full(len(points), NO_SITE))

    def _allows(self, points: Floats) -> Flags:
        allowed = self._is_level(points)
        if len(self._keep_out):
            allowed[self._keep_out.query(shapely.points(points), "dwithin", _MARGIN)[0]] = False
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
        """What may forbid a place even though it lies on a part."""
        bars = ["in a keepOut area"] if len(self._keep_out) > _MOST_CUT_OUT else []
        if self._max_slope is not None:
            bars.append(f"steeper than maxSlope, {self._max_slope:g}°")
        return bars

    def _sought_evenly(self) -> Spots:
        """Look for permitted places evenly, and more closely where few are found."""
        lines, polygons = np.flatnonzero(self._dimension == 1), np.flatnonzero(self._dimension == 2)
        for count in (_CHUNK, _MOST_TRIES):
            pitch, found = self.pitch(count), [self.all_points()]
            if len(lines):
                found.append(self._along(lines, pitch))
            if len(polygons):
                counts = np.ceil(shapely.area(self.parts[polygons]) / pitch**2).astype(np.int64)
                points, which = spread(self.parts[polygons], counts)
                found.append(self._permitted(Spots(points, polygons[which])))
            spots = _joined(found)
            if len(spots.site) >= _ENOUGH_PROVEN:
                break
        return spots

    def _narrow_down(self, scenario: Scenario, zone_map: ZoneMap, reach: float) -> str | None:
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
        """The keep-out areas that are worth cutting out of the parts. Each place is tested against all."""
        areas = self._keep_out.geometries
        return np.asarray(areas[np.sort(np.argsort(-shapely.area(areas), kind="stable")[:_MOST_CUT_OUT])])

    def _keep_within(self, reach: float, zones: Shapes) -> None:
        """Drops the sites, and the far ends of sites, from which no zone can be sensed."""
        near = np.unique(
            shapely.STRtree(zones).query_nearest(self.parts, max(reach, _MARGIN), all_matches=False)[0]
        )
        box = shapely.box(*shapely.total_bounds(zones) + (reach + _MARGIN) * np.array([-1, -1, 1, 1]))
        self.parts, part = _single_parts(shapely.intersection(self.parts[near], box))
        self.owner = self.owner[near[part]]


def _single_parts(shapes: Shapes) -> tuple[Shapes, Ints]:
    parts, owner = shapely.get_parts(shapes, return_index=True)
    real = ~shapely.is_empty(parts)
    return parts[real], owner[real]


def _joined(found: list[Spots]) -> Spots:
    return Spots(*map(np.concatenate, zip(*found, strict=True)))


def _at_most(spots: Spots, count: int, random: np.random.Generator) -> Spots:
    return spots.take(np.sort(random.permutation(len(spots.points))[:count]))
