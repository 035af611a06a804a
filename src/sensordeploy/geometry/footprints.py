"""The ground that sensors sense: any shape within their radius, of which the simplest is a disc."""

from dataclasses import dataclass

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes

_FEW = 2000
"""Up to so many discs are drawn with 128 sides, and more with 32."""
_QUARTER_SIDES = 90
"""The sides in a quarter of the circle to which a footprint is cut."""


@dataclass(frozen=True)
class Footprints:
    """The footprints of many sensors, in metres."""

    centres: Floats
    """The place where each sensor stands."""
    radii: Floats
    outlines: Shapes
    """Each footprint's polygon, or None where it is the whole disc."""
    resolution: Floats | None = None
    """Each camera's pixels a radian, or infinity for a sensor without pixels. None stands for no pixels."""

    def __len__(self) -> int:
        return len(self.radii)

    @property
    def is_disc(self) -> Flags:
        """A flag for each sensor that senses its whole disc."""
        return np.asarray(shapely.is_missing(self.outlines))

    def take(self, which: Ints | Flags) -> "Footprints":
        """Return the footprints of some of the sensors."""
        resolution = None if self.resolution is None else self.resolution[which]
        return Footprints(self.centres[which], self.radii[which], self.outlines[which], resolution)

    def showing(self, detail: float | None) -> "Footprints":
        """Return the parts of the footprints that are shown with at least `detail` pixels a metre."""
        if not detail or self.resolution is None:
            return self
        radii = np.minimum(self.radii, self.resolution / detail)
        is_cut = (radii < self.radii) & ~self.is_disc
        discs = shapely.buffer(shapely.points(self.centres[is_cut]), radii[is_cut], quad_segs=_QUARTER_SIDES)
        outlines = self.outlines.copy()
        outlines[is_cut] = [_areas_of(shape) for shape in shapely.intersection(outlines[is_cut], discs)]
        return Footprints(self.centres, radii, outlines, self.resolution)

    def shows(self, sensors: Ints, points: Floats, details: Floats) -> Flags:
        """Tell whether each sensor is near enough to its point to show it in its detail. 0 asks for none."""
        if self.resolution is None:
            return np.ones(len(sensors), dtype=bool)
        distances = np.hypot(*(points - self.centres[sensors]).T)
        return np.asarray(distances * details <= self.resolution[sensors])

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
        reach = self.radii[:, None]
        bounds = np.hstack([self.centres - reach, self.centres + reach])
        shaped = ~self.is_disc
        centres = self.centres[shaped]
        outline_bounds = shapely.bounds(self.outlines[shaped])
        # An empty outline has NaN for bounds, which `fmin` and `fmax` ignore.
        south_west = np.fmin(outline_bounds[:, :2], centres)
        north_east = np.fmax(outline_bounds[:, 2:], centres)
        bounds[shaped] = np.hstack([south_west, north_east])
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


def _areas_of(shape: shapely.Geometry) -> shapely.Geometry:
    """Drop the lines and points that are left where two shapes merely touch."""
    if isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
        return shape
    parts = shapely.get_parts(shape)
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
