"""The ground that sensors sense: any shape within their radius, of which the simplest is a disc."""

from dataclasses import dataclass

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_FEW = 2000
"""Up to so many discs are drawn with 128 sides, and more with 32."""


@dataclass(frozen=True)
class Footprints:
    """The footprints of many sensors, in metres."""

    centres: Floats
    """The place where each sensor stands."""
    radii: Floats
    outlines: Shapes
    """Each footprint's polygon, or None where it is the whole disc."""

    def __len__(self) -> int:
        return len(self.radii)

    @property
    def is_disc(self) -> Flags:
        """A flag for each sensor that senses its whole disc."""
        return np.asarray(shapely.is_missing(self.outlines))

    def shapes(self) -> Shapes:
        """Return each footprint as a polygon, even if it is a disc."""
        is_disc = self.is_disc
        centres = shapely.points(self.centres[is_disc])
        sides_a_quarter = 32 if len(self) <= _FEW else 8
        shapes = self.outlines.copy()
        shapes[is_disc] = shapely.buffer(centres, self.radii[is_disc], quad_segs=sides_a_quarter)
        return shapes

    def bounds(self) -> Floats:
        """Return the left, bottom, right and top of each footprint together with its sensor."""
        bounds = np.hstack([self.centres - self.radii[:, None], self.centres + self.radii[:, None]])
        shaped = ~self.is_disc
        own, centres = shapely.bounds(self.outlines[shaped]), self.centres[shaped]
        bounds[shaped] = np.hstack([np.fmin(own[:, :2], centres), np.fmax(own[:, 2:], centres)])
        return bounds

    def sensing(self, points: Floats) -> tuple[Ints, Ints]:
        """Return the pairs of a sensor and a point that it senses, as two arrays of indices."""
        tree = shapely.STRtree(shapely.points(points))
        sensor, point = tree.query(shapely.points(self.centres), "dwithin", self.radii)
        sensed = self.within_outline(sensor, points[point])
        return sensor[sensed], point[sensed]

    def within_outline(self, sensors: Ints, points: Floats) -> Flags:
        """Tell whether each sensor senses its point, which is known to be within its radius."""
        shapely.prepare(self.outlines)
        inside = shapely.intersects_xy(self.outlines[sensors], points[:, 0], points[:, 1])
        return np.asarray(self.is_disc[sensors] | inside)
