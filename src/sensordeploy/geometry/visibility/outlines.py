"""The outline of the ground that one sensor senses."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.outline import repaired
from sensordeploy.geometry.visibility.contours import polygons_of
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.obstacles import OPAQUE
from sensordeploy.geometry.visibility.rays import UPRIGHT, Rays, Tops, crossings, stretches
from sensordeploy.geometry.visibility.terrain import PlacedRaster
from sensordeploy.numerics.arrays import Floats, Ints, spans

_LEVEL = np.zeros((2, 2), np.float32)
_NO_SURFACE = np.zeros((0, 0), np.float32)
_BESIDE = 1e-8
"""A ray passes so many radians to either side of each corner, which makes shadows exact."""
_CORNERS_PER_RAY = 8
"""Only the nearest corners get rays of their own: so many for each evenly spread ray."""
_DISTANCE_STEPS = 65_000
"""Walls are ordered by distance in so many steps, since numpy sorts 16 bits in linear time."""
_MOST_TURNS = 256
_HILL_TOLERANCE = 0.1
"""On hills an outline is simplified by this share of the gap between two rays at the rim."""
_LEVEL_TOLERANCE = 1e-7
"""On level ground, by this share of the radius: enough to make a straight wall one edge."""


class Sector(NamedTuple):
    """The ground that a sensor would sense with nothing in the way."""

    centre: Floats
    radius: float
    bearing: float = 0.0
    """The direction of the sector's middle, in radians clockwise from +y."""
    angle: float = math.tau
    lowest: float = -UPRIGHT
    highest: float = UPRIGHT
    """The slopes, as rise over distance, between which the sensor looks."""
    can_be_blocked: bool = True

    @property
    def has_vertical_limit(self) -> bool:
        return self.lowest > -UPRIGHT or self.highest < UPRIGHT

    def angles(self, rays: int) -> Floats:
        """Spread angles from edge to edge, anticlockwise from +x, about `rays` to the turn."""
        count = max(2, math.ceil(rays * self.angle / math.tau))
        first = math.pi / 2 - self.bearing - self.angle / 2
        return np.linspace(first, first + self.angle, count + 1)

    def polygon(self, rays: int) -> shapely.Geometry:
        """Return the sector as a polygon whose corners lie on the rim."""
        rim = self.centre + self.radius * _directions(self.angles(rays))
        return shapely.Polygon(rim[:-1] if self.angle >= math.tau else np.vstack([self.centre, rim]))


class Detail(NamedTuple):
    """The fineness with which an outline is drawn."""

    rays: int
    """The number of rays to the turn."""
    centre: Floats
    radius: float
    """The circle that holds the ground which matters. Where it looks small, it gets as many rays again."""

    def angles(self, eye: Floats) -> Floats:
        """Return the angles of the further rays towards the circle, anticlockwise from +x."""
        east, north = self.centre - eye[:2]
        if (distance := math.hypot(east, north)) < 2 * self.radius:
            return np.zeros(0)
        return math.atan2(north, east) + math.asin(self.radius / distance) * np.linspace(
            -1, 1, self.rays // 2
        )


def seen_outline(
    landscape: Landscape, sector: Sector, eye: Floats, enclosing: int, detail: Detail
) -> shapely.Geometry | None:
    """Return the part of the sector that the eye sees, or None if that is all of it."""
    if eye[2] >= OPAQUE:
        return shapely.Polygon()
    if not (shift := math.dist(eye[:2], sector.centre)):
        return _from_apex(landscape, sector, eye, enclosing, detail)
    disc = sector._replace(centre=eye[:2], radius=sector.radius + shift, bearing=0.0, angle=math.tau)
    all_round = _from_apex(landscape, disc, eye, enclosing, detail)
    if all_round is None:
        return None
    parts = shapely.get_parts(shapely.intersection(all_round, sector.polygon(detail.rays)))
    return shapely.multipolygons(parts[shapely.area(parts) > 0])


def _from_apex(
    landscape: Landscape, sector: Sector, eye: Floats, enclosing: int, detail: Detail
) -> shapely.Geometry | None:
    ends, heights = _walls_round(landscape, eye, sector.radius)
    if not sector.can_be_blocked:
        ends, heights, enclosing = ends[:0], heights[:0], 0
    even = sector.angles(detail.rays)
    # Angles are taken from the sector's first edge, so that they rise across it.
    corners = (np.arctan2(ends[:, 1::2], ends[:, ::2]) - even[0]) % math.tau
    beside = np.unique(corners[: _CORNERS_PER_RAY * detail.rays])[:, None] + (-_BESIDE, _BESIDE)
    angles = _merged(even - even[0], np.append(beside, (detail.angles(eye) - even[0]) % math.tau))
    directions = _directions(angles + even[0])
    walls = crossings(directions, ends, heights, *_rays_crossing(angles, ends, corners))
    share = _HILL_TOLERANCE * math.tau / detail.rays if landscape.terrain else _LEVEL_TOLERANCE
    tolerance = share * min(sector.radius, 2 * detail.radius)
    rays = _rays(landscape, directions, eye, enclosing, sector, tolerance)
    ground = landscape.terrain.heights if landscape.terrain else _LEVEL
    tops = Tops(_NO_SURFACE, rays.cell, rays.pace)
    if surface := landscape.surface:
        tops = Tops(surface.heights, *_on_raster(surface, eye, directions, sector.radius))
    starts, turns = stretches(ground, tops, rays, walls, _MOST_TURNS)
    if len(turns) == 2 * len(angles) and (turns.reshape(-1, 2) == (0, sector.radius)).all():
        return None
    if sector.angle < math.tau:  # a blind ray along each edge closes the outline
        directions = _directions(np.concatenate([[-_BESIDE], angles, [sector.angle + _BESIDE]]) + even[0])
        starts = np.concatenate([[0], starts, starts[-1:]])
    outline = shapely.transform(polygons_of(directions, starts, turns), lambda points: points + eye[:2])
    outline = shapely.simplify(outline, tolerance, preserve_topology=False)
    return outline if outline.is_valid else repaired(outline)


def _walls_round(landscape: Landscape, eye: Floats, radius: float) -> tuple[Floats, Floats]:
    """Return the ends, measured from the eye, and the heights of the walls round it, nearest first."""
    walls = landscape.obstacles.walls
    _, runs = landscape.obstacles.runs_near(eye[None, :2], radius)
    near = spans(walls.runs[runs], walls.runs[runs + 1] - walls.runs[runs])
    ends = walls.ends.take(near, axis=0) - np.tile(eye[:2], 2)
    areas = _areas(ends)
    matters = np.flatnonzero((areas < 0) | ((areas > 0) & (walls.heights[near] < OPAQUE)))
    distances = np.sqrt((ends[:, 0] + ends[:, 2]) ** 2 + (ends[:, 1] + ends[:, 3]) ** 2)[matters]
    steps = distances * (_DISTANCE_STEPS / distances.max(initial=1))
    matters = matters[steps.astype(np.uint16).argsort(kind="stable")]
    return ends.take(matters, axis=0), walls.heights[near[matters]]


def _merged(even: Floats, more: Floats) -> Floats:
    last = even[-1] if even[-1] < math.tau - _BESIDE else even[-1] - _BESIDE
    angles = np.unique(np.concatenate([even[:-1], [last], more]))
    return np.asarray(angles[(angles >= 0) & (angles <= last)])


def _rays_crossing(angles: Floats, ends: Floats, corners: Floats) -> tuple[Ints, Ints]:
    """Find the first ray that crosses each wall, and how many do. Walls that meet share no ray."""
    first, last = np.where(_areas(ends)[:, None] > 0, corners, corners[:, ::-1]).T
    firsts = np.searchsorted(angles, first)
    counts = np.searchsorted(angles, last) - firsts + len(angles) * (last < first)
    # A wall seen edge on may have its ends swapped by rounding.
    return firsts, counts * ((last - first) % math.tau < 1.5 * math.pi)


def _rays(
    landscape: Landscape, directions: Floats, eye: Floats, enclosing: int, sector: Sector, shortest: float
) -> Rays:
    length = sector.radius
    cell, pace, step = np.zeros(2), np.zeros_like(directions), length
    if terrain := landscape.terrain:
        cell, pace = _on_raster(terrain, eye, directions, length)
        step = min(terrain.cell_size / 8, length / 64)
    if landscape.surface:
        step = min(step, landscape.surface.cell_size / 4)
    return Rays(
        directions,
        cell,
        pace,
        height=float(eye[2]),
        enclosing=int(enclosing),
        length=float(length),
        step=float(step),
        target_height=float(landscape.target_height),
        curvature=float(landscape.obstacles.walls.curvature),
        shortest=float(shortest),
        lowest=float(sector.lowest),
        highest=float(sector.highest),
        can_be_blocked=bool(sector.can_be_blocked),
    )


def _on_raster(raster: PlacedRaster, eye: Floats, directions: Floats, length: float) -> tuple[Floats, Floats]:
    """Return the eye's column and row, and the columns and rows for each metre of each ray."""
    reach = min(length, raster.cell_size * max(raster.heights.shape))
    cells = raster.cells(eye[:2] + reach * np.vstack([[0, 0], directions]))
    return cells[0], (cells[1:] - cells[0]) / reach


def _areas(ends: Floats) -> Floats:
    """Return twice the area between the eye and each wall. It is positive if the wall faces away."""
    return ends[:, 0] * ends[:, 3] - ends[:, 1] * ends[:, 2]


def _directions(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])
