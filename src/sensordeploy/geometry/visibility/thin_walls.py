"""The sides of thin walls, such as those given as lines.

A place in such a wall is as near to one face as to the other, so it does not tell where a sensor looks from.
"""

import numpy as np
import shapely

from sensordeploy.geometry.edges import edges_of
from sensordeploy.geometry.visibility.obstacles import CLEARANCE, Obstacles
from sensordeploy.numerics.arrays import Flags, Floats, Shapes

_AS_NEAR = 0.07
"""A face that is at most so many metres further off than the nearest counts as just as near."""
_ROUNDING = 1e-4
_DEEPEST_CORNER = 1.0
"""Where walls meet at a sharp angle, the open ground between them begins up to so many metres away."""


class ThinWalls:
    """The obstacles that are walls and fences, as opposed to buildings."""

    def __init__(self, obstacles: Obstacles, is_thin: Flags) -> None:
        self._obstacles = obstacles
        self._tree = shapely.STRtree(obstacles.shapes[is_thin])

    def touch(self, shapes: Shapes, distance: float = 0.0) -> Flags:
        """Tell for each shape whether a thin wall comes within the distance of it."""
        touches = np.zeros(len(shapes), dtype=bool)
        touches[self._tree.query(shapes, "dwithin", distance)[0]] = True
        return touches

    def sides(self, place: Floats) -> tuple[Floats, Floats]:
        """Return the points on a wall's faces on each side of a place in it, and the way that each faces.

        A straight wall has two sides, and a junction has one in each room. Deep in a building there is none.
        """
        ends = edges_of(np.array([self._blocked_near(shapely.Point(place))])).ends
        starts, along = ends[:, :2], ends[:, 2:] - ends[:, :2]
        lengths = np.hypot(*along.T)
        outward = along[:, ::-1] * (1, -1) / lengths[:, None]
        depths = ((starts - place) * outward).sum(axis=1)
        shares = ((place - starts) * along).sum(axis=1) / lengths**2
        nearest = np.where(shares[:, None] >= 1, ends[:, 2:], starts + shares.clip(0)[:, None] * along)
        gaps = np.hypot(*(nearest - place).T)
        faces = (depths > -_ROUNDING) & (depths < _as_near_as(gaps.min())) & (gaps < _DEEPEST_CORNER)

        points, point, counts = np.unique(nearest[faces], axis=0, return_inverse=True, return_counts=True)
        facing = np.zeros_like(points)
        np.add.at(facing, point, outward[faces])
        is_abreast = np.bincount(point, (shares[faces] >= 0) & (shares[faces] <= 1), len(points)) > 0
        is_side = is_abreast | (counts > 1)  # a corner is the nearest point of both its faces
        return points[is_side], facing[is_side] / np.hypot(*facing[is_side].T)[:, None]

    def moved_off(self, shapes: Shapes) -> Shapes:
        """Replace whatever lies on a thin wall by the same on the wall's faces, on every side.

        The shapes are single points, lines and polygons. Each result may be a collection.
        """
        moved = shapes.copy()
        for index in np.flatnonzero(self.touch(shapes)):
            moved[index] = self._moved_off(shapes[index])
        return moved

    def _moved_off(self, shape: shapely.Geometry) -> shapely.Geometry:
        if isinstance(shape, shapely.Point):
            points, _ = self.sides(shapely.get_coordinates(shape)[0])
            return shapely.multipoints(points) if len(points) else shape
        walls = shapely.union_all(self._tree.geometries[self._tree.query(shape, "intersects")])
        clear = shapely.difference(shape, walls)
        on_walls = shapely.intersection(shape, walls)
        if shape.area and not clear.is_empty:
            return clear
        fronts = self._blocked_near(shape).boundary
        corners = shapely.get_coordinates(shapely.segmentize(on_walls, max(on_walls.length / 8, CLEARANCE)))
        depth = np.median(shapely.distance(fronts, shapely.points(corners)))
        faces = shapely.intersection(
            fronts, shapely.buffer(on_walls, min(_as_near_as(depth), _DEEPEST_CORNER))
        )
        pieces = shapely.get_parts([clear, faces])
        lines = pieces[shapely.length(pieces) > 0]
        return shapely.line_merge(shapely.multilinestrings(lines)) if len(lines) else shape

    def _blocked_near(self, shape: shapely.Geometry) -> shapely.Geometry:
        """Join all the obstacles near a shape into one."""
        return shapely.union_all(self._obstacles.near(shape, _DEEPEST_CORNER))


def _as_near_as(nearest: float) -> float:
    """Return the distance within which a face vies with the nearest. What is on a face has its side."""
    return nearest + (_AS_NEAR if nearest > _ROUNDING else _ROUNDING)
