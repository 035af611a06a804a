"""Obstacles as the walls that block sight, and where a sensor inside one is mounted."""

from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.edges import cut_at_crossings, edges_of
from sensordeploy.geometry.visibility.terrain import CURVATURE, Terrain
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

OPAQUE = 1e30
"""The height of an obstacle that nothing sees over."""
ON_WALL = 2.0
"""A sensor up to so many metres inside an obstacle is on its wall, and one further in is on its roof."""
CLEARANCE = 0.01
"""A sensor on a wall looks from so many metres in front of it."""
_TOUCHING = 1e-3
_RUN = 32
"""Walls are indexed in runs of at most so many along one ring."""
_SHORTEST_PIECE = 10.0
"""On hills a wall's top follows the ground in straight pieces of one cell, or of so many metres."""


class Walls(NamedTuple):
    """Straight pieces of outline, each with its obstacle on the left."""

    ends: Floats
    """Each wall's x and y at the start, and then at the end."""
    heights: Floats
    """Each wall's height above the ground."""
    ground: Floats
    """The ground's height at the start and at the end."""
    runs: Ints
    """The index at which each run of neighbouring walls starts, and at which the last one ends."""
    curvature: float


class Mounts(NamedTuple):
    """The points from which sensors look."""

    eyes: Floats
    roofs: Floats
    """The height of the roof under each eye, or 0."""
    enclosing: Ints
    """The number of obstacles under each eye."""


class Obstacles:
    """Polygons that rise from the ground, each by its height."""

    def __init__(self, shapes: Shapes, heights: Floats, terrain: Terrain | None) -> None:
        self.shapes, self._heights = shapes, np.minimum(heights, OPAQUE)
        self._tree = shapely.STRtree(shapes)
        shapely.prepare(shapes)
        self.walls = _walls(shapes, self._heights, self._meet_others(), terrain)
        corners = self.walls.ends.reshape(-1, 2)
        low, high = (pick.reduceat(corners, 2 * self.walls.runs[:-1]) for pick in (np.minimum, np.maximum))
        self._runs = shapely.STRtree(shapely.box(*low.T, *high.T))
        self._extent = float(np.ptp(corners, axis=0).prod()) if len(corners) else 1.0

    def __len__(self) -> int:
        return len(self.shapes)

    def runs_near(self, points: Floats, radius: float) -> tuple[Ints, Ints]:
        """List the runs of walls near each point. Return where each list starts, and the lists."""
        point, run = self._runs.query(shapely.box(*(points - radius).T, *(points + radius).T))
        return np.searchsorted(point, np.arange(len(points) + 1)), np.ascontiguousarray(run)

    def walls_within(self, radius: float) -> float:
        """Estimate how many walls lie within the radius of a place among the obstacles."""
        return len(self.walls.ends) * min(1.0, np.pi * radius**2 / self._extent)

    def touching(self, points: Floats, distance: float) -> tuple[Ints, Ints]:
        """Return the pairs of a point and an obstacle that lies within the distance."""
        point, obstacle = self._tree.query(shapely.box(*(points - distance).T, *(points + distance).T))
        near = shapely.dwithin(self.shapes[obstacle], shapely.points(points[point]), distance)
        return point[near], obstacle[near]

    def near(self, shape: shapely.Geometry, distance: float) -> Shapes:
        """Return the obstacles that come within the distance of a shape."""
        return np.asarray(self.shapes[self._tree.query(shape, "dwithin", distance)])

    def mounts(self, places: Floats) -> Mounts:
        """Mount each sensor that lies in an obstacle on its wall or its roof.

        A wall that two obstacles share is no wall to hang on, so depth is measured in their union.
        """
        eyes, roofs = places.copy(), np.zeros(len(places))
        point, obstacle = self.touching(places, _TOUCHING)
        np.maximum.at(roofs, point, self._heights[obstacle])
        inside = np.unique(point)
        spots, blocks = shapely.points(places[inside]), self._blocks(places[inside])
        on_wall = shapely.dwithin(shapely.boundary(blocks), spots, ON_WALL)
        fronts = shapely.boundary(shapely.buffer(blocks[on_wall], CLEARANCE, join_style="mitre"))
        eyes[inside[on_wall]] = shapely.get_coordinates(shapely.shortest_line(spots[on_wall], fronts))[1::2]
        roofs[inside[on_wall]] = 0
        point, _ = self.touching(eyes[inside], 0)
        return Mounts(eyes, roofs, np.bincount(inside[point], minlength=len(places)))

    def corners(self, distance: float) -> Floats:
        """Return points at that distance off the corners that jut out, from where two faces are in view."""
        ends, _, ring = edges_of(self.shapes)
        along = ends[:, 2:] - ends[:, :2]
        along /= np.hypot(*along.T)[:, None]
        last = np.diff(ring, append=-1) != 0
        onward = along[np.where(last, np.searchsorted(ring, ring), np.arange(len(ring)) + 1)]
        juts = along[:, 0] * onward[:, 1] - along[:, 1] * onward[:, 0] > 0.1
        outward = (along - onward)[juts]
        return np.asarray(ends[juts, 2:] + distance * outward / np.hypot(*outward.T)[:, None])

    def _meet_others(self) -> Flags:
        """Tell for each obstacle whether its bounds meet those of another."""
        return np.bincount(self._tree.query(self.shapes)[0], minlength=len(self)) > 1

    def _blocks(self, places: Floats) -> Shapes:
        """Join the obstacles close round each place into one shape."""
        point, obstacle = self.touching(places, 2 * ON_WALL)
        starts = np.searchsorted(point, np.arange(len(places) + 1))
        blocks: Shapes = self.shapes[obstacle[starts[:-1]]]
        for index in np.flatnonzero(np.diff(starts) > 1):
            blocks[index] = shapely.union_all(self.shapes[obstacle[starts[index] : starts[index + 1]]])
        return blocks


def _walls(shapes: Shapes, heights: Floats, meet_others: Flags, terrain: Terrain | None) -> Walls:
    """Cut obstacles into walls, also where two cross, since footprints are drawn through walls' ends."""
    if terrain:
        low, shapes = heights < OPAQUE, shapes.copy()
        shapes[low] = shapely.segmentize(shapes[low], max(terrain.cell_size, _SHORTEST_PIECE))
    edges = edges_of(shapes)
    ends, obstacle, ring = cut_at_crossings(edges, meet_others[edges.shape])
    ground = terrain.heights_at(ends.reshape(-1, 2)) if terrain else np.zeros(2 * len(ends))
    runs = np.flatnonzero((np.arange(len(ring)) - np.searchsorted(ring, ring)) % _RUN == 0)
    curvature = CURVATURE if terrain else 0.0
    return Walls(ends, heights[obstacle], ground.reshape(-1, 2), np.append(runs, len(ends)), curvature)
