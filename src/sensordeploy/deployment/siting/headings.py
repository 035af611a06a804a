"""Headings that point at the ground, and places from which a small zone fits in one view.

Headings spread evenly round the compass do well on wide ground. A gate far away falls between them, or is cut
by the edge of every one, so sensors are also facing at the ground itself.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.ground.landscape import true_bearings
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_FINE_VIEW = 5.0
"""A view of fewer degrees is facing to a thousandth of a degree, and any other to a tenth."""
_WIDEST_PART = 1.5
"""A part of a zone is facing at if it is no wider than so many views."""
_MOST_MARKS = 20_000
_ROOM_TO_SPARE = 1.05
"""A vantage point is so many times as far away as one from which the zone only just fits."""


class HeadingChooser:
    """Turns the placements whose heading is to be chosen."""

    def __init__(self, problem: SitingProblem, ground: Floats) -> None:
        """`ground` holds points spread over the zones."""
        self._problem = problem
        self._marks = KDTree(ground[:: 1 + len(ground) // _MOST_MARKS])
        self._corners = _corners(shapely.get_parts(problem.zone_map.shapes))
        self._centres = KDTree(self._corners.mean(axis=1))

    def headed(self, placements: Placements, heading: Floats) -> Placements:
        """Give the placements these headings, rounded as finely as anyone mounts such a camera."""
        stock, heading = self._problem.stock, heading % 360
        is_fine = stock.field_of_view[placements.configuration] < _FINE_VIEW
        rounded = np.where(is_fine, heading.round(3), heading.round(1)) % 360
        heading = np.where(stock.turns[placements.configuration], rounded, placements.heading)
        return Placements(placements.configuration, placements.place, placements.site, heading)

    def at_points(self, placements: Placements, points: Floats) -> Placements:
        """Aim each placement at its own point."""
        north = true_bearings(self._problem.zone_map, placements.place)
        return self.headed(placements, _bearings(points - placements.place) + north)

    def at_ground_ahead(self, placements: Placements, random: np.random.Generator) -> Placements:
        """Aim each placement at the ground that is nearest to some point in the far half of its view."""
        distance = self._problem.stock.radius[placements.configuration] * random.uniform(
            0.5, 1, len(placements)
        )
        ahead = placements.place + distance[:, None] * directions(placements.heading)
        return self.at_points(placements, self._marks.data[self._marks.query(ahead)[1]])

    def at_small_zones(self, placements: Placements, most: int) -> tuple[Placements, Ints]:
        """Aim each placement at the middle of each of the `most` nearest zones that about fit in its view.

        The second result is the placement from which each facing one was made.
        """
        stock = self._problem.stock
        turning = np.flatnonzero(stock.turns[placements.configuration])
        most = min(most, self._centres.n)
        part = np.ravel(self._centres.query(placements.place[turning], most)[1])
        source = np.repeat(turning, most)
        configuration = placements.configuration[source]
        offsets = self._corners[part] - placements.place[source, None]
        centre = offsets.mean(axis=1)
        aside = (_bearings(offsets) - _bearings(centre)[:, None] + 180) % 360 - 180
        left, right = aside.min(axis=1), aside.max(axis=1)
        fits = right - left < np.minimum(_WIDEST_PART * stock.field_of_view[configuration], 180)
        gap = np.hypot(*centre.T) - np.linalg.norm(offsets - centre[:, None], axis=2).max(axis=1)
        kept = fits & (gap < stock.radius[configuration])
        facing = placements[source[kept]]
        middle = (_bearings(centre) + (left + right) / 2)[kept]
        return self.at_points(facing, facing.place + directions(middle)), source[kept]


def vantage_points(
    problem: SitingProblem, shapes: Shapes, configuration: int, count: int
) -> tuple[Floats, Ints]:
    """Return `count` points round each shape that one view can hold, and the shape of each point.

    They lie as near as they can while the circle round the shape fits in the view.
    """
    half_view = np.radians(problem.stock.field_of_view[configuration]) / 2
    corners = _corners(shapes)
    centres = corners.mean(axis=1)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    extent = np.zeros(len(shapes))
    np.maximum.at(extent, owner, np.hypot(*(points - centres[owner]).T))
    distance = _ROOM_TO_SPARE * extent / np.sin(min(half_view, np.pi / 2))
    shape = np.repeat(np.flatnonzero(distance + extent < problem.stock.radius[configuration]), count)
    around = directions(np.arange(len(shape)) * 360 / count)
    return centres[shape] + distance[shape, None] * around, shape


def directions(bearings: Floats) -> Floats:
    """Return the unit vector of each bearing, which is in degrees clockwise from +y."""
    return np.column_stack([np.sin(np.radians(bearings)), np.cos(np.radians(bearings))])


def _bearings(offsets: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(offsets[..., 0], offsets[..., 1])))


def _corners(shapes: Shapes) -> Floats:
    """Return the four corners of the smallest rectangle round each shape."""
    points, owner = shapely.get_coordinates(shapely.oriented_envelope(shapes), return_index=True)
    counts = np.bincount(owner, minlength=len(shapes))
    firsts = counts.cumsum() - counts
    return np.asarray(points[firsts[:, None] + np.arange(4) % counts[:, None]])
