"""Headings that point at the ground, and places from which a small zone fits in one view.

Headings spread evenly round the compass do well on wide ground. A gate far away falls between them, or is cut
by the edge of every one, so sensors are also turned to face the ground itself.
"""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.angles import wrapped
from sensordeploy.numerics.arrays import Floats, Ints, Shapes

_FINE_VIEW = 5.0
"""A view of fewer degrees has its heading set to a thousandth of a degree, and any other to a tenth."""
_WIDEST_PART = 1.5
"""Sensors are turned to a part of a zone if it is no wider than this many views."""
_MOST_MARKS = 20_000
"""The most points of the zones that are kept for sensors to face."""
_ROOM_TO_SPARE = 1.05
"""A vantage point is this many times as far away as one from which the zone only just fits."""


class HeadingChooser:
    """The ways of turning placements. Each leaves alone those whose heading is not to be chosen."""

    def __init__(self, problem: SitingProblem, points: Floats) -> None:
        """Prepare to face the zones, over which `points` are spread."""
        self._problem = problem
        stride = 1 + len(points) // _MOST_MARKS
        self._marks = KDTree(points[::stride])
        parts, self._zone_of_part = shapely.get_parts(problem.zone_map.shapes, return_index=True)
        self._corners = _corners(parts)
        self._centres = KDTree(self._corners.mean(axis=1))

    def headed(self, placements: Placements, heading: Floats) -> Placements:
        """Give the placements these headings, rounded as finely as anyone mounts such a camera."""
        stock = self._problem.stock
        heading = heading % 360
        is_fine = stock.field_of_view[placements.configuration] < _FINE_VIEW
        rounded = np.where(is_fine, heading.round(3), heading.round(1)) % 360
        heading = np.where(stock.turns[placements.configuration], rounded, placements.heading)
        return replace(placements, heading=heading)

    def at_points(self, placements: Placements, points: Floats) -> Placements:
        """Turn each placement to face its own point."""
        north = self._problem.zone_map.true_bearings(placements.place)
        return self.headed(placements, _bearings(points - placements.place) + north)

    def at_ground_ahead(self, placements: Placements, random: np.random.Generator) -> Placements:
        """Turn each placement to the ground that is nearest to some point in the far half of its view."""
        distance = self._problem.stock.radius[placements.configuration] * random.uniform(
            0.5, 1, len(placements)
        )
        ahead = placements.place + distance[:, None] * directions(placements.heading)
        _, nearest = self._marks.query(ahead)
        return self.at_points(placements, self._marks.data[nearest])

    def at_small_zones(self, placements: Placements, most: int) -> tuple[Placements, Ints]:
        """Turn each placement to the middle of each of the `most` nearest zones that about fit in its view.

        The second result is the index of the placement from which each turned one was made.
        """
        stock = self._problem.stock
        turning = np.flatnonzero(stock.turns[placements.configuration])
        most = min(most, self._centres.n)
        _, nearest = self._centres.query(placements.place[turning], most)
        zone = self._zone_of_part[np.ravel(nearest)]
        origin = np.repeat(turning, most)
        configuration = placements.configuration[origin]

        to_corners = self._corners[np.ravel(nearest)] - placements.place[origin, None]
        to_centre = to_corners.mean(axis=1)
        centre_bearing = _bearings(to_centre)
        degrees_aside = wrapped(_bearings(to_corners) - centre_bearing[:, None])
        left = degrees_aside.min(axis=1)
        right = degrees_aside.max(axis=1)
        fits = right - left < np.minimum(_WIDEST_PART * stock.field_of_view[configuration], 180)
        extent = np.linalg.norm(to_corners - to_centre[:, None], axis=2).max(axis=1)
        is_in_reach = np.hypot(*to_centre.T) - extent < stock.reach(configuration, zone)

        kept = fits & is_in_reach
        middle = centre_bearing + (left + right) / 2
        copies = placements[origin[kept]]
        return self.at_points(copies, copies.place + directions(middle[kept])), origin[kept]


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
