"""Ways to draw one and the same ground, none of which may change the answer."""

from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from shapely import affinity

from sensordeploy import Elevation, KeepOut, Obstacle, Site, Zone

WALL_THICKNESS = 0.1
_TO_DEGREES = pyproj.Transformer.from_crs("+proj=aeqd +lat_0=52 +lon_0=10 +ellps=WGS84", 4326, always_xy=True)


@dataclass(frozen=True)
class Drawing:
    """Turns shapes in plain metres into the parts of a scenario."""

    turn: float = 0
    """Degrees anticlockwise about the origin."""
    shift: tuple[float, float] = (0, 0)
    in_degrees: bool = False
    solid_walls: bool = False
    """Whether the walls are one thin polygon, and not a line each."""

    @property
    def crs(self):
        return "EPSG:4326" if self.in_degrees else None

    def drawn(self, shape):
        moved = affinity.translate(affinity.rotate(shape, self.turn, origin=(0, 0)), *self.shift)
        if self.in_degrees:
            return shapely.transform(moved, _TO_DEGREES.transform, interleaved=False)
        return moved

    def outline(self, shape):
        return shapely.to_wkt(self.drawn(shape), rounding_precision=-1)

    def place(self, x, y):
        point = self.drawn(shapely.Point(x, y))
        return {"x": point.x, "y": point.y}

    def heading(self, degrees):
        return (degrees - self.turn) % 360

    def zone(self, name, shape, needs="VIDEO", **fields):
        """Return a zone, which only the plain drawing gives as a rectangle."""
        if self == Drawing() and shape.area and shape.equals(shape.envelope):
            corners = dict(zip(("x_min", "y_min", "x_max", "y_max"), shape.bounds, strict=True))
            return Zone(needs, id=name, **corners, **fields)
        return Zone(needs, id=name, outline=self.outline(shape), **fields)

    def walls(self, *paths):
        """Return the obstacles for walls that run along these lists of corners."""
        lines = [shapely.LineString(path[at : at + 2]) for path in paths for at in range(len(path) - 1)]
        if not self.solid_walls:
            return [self.building(line) for line in lines]
        solid = shapely.union_all(shapely.buffer(lines, WALL_THICKNESS / 2, cap_style="square"))
        return [self.building(solid)]

    def building(self, shape, height=None):
        return Obstacle(self.outline(shape), height=height)

    def site(self, shape):
        return Site(outline=self.outline(shape))

    def keep_out(self, shape):
        return KeepOut(self.outline(shape))

    def elevation(self, height_at, reach, cells=200):
        """Return a raster of `height_at(x, y)`, as far as `reach` metres from the origin."""
        west, south, east, north = self.drawn(shapely.Point(0, 0).buffer(reach)).bounds
        steps = (np.arange(cells) + 0.5) / cells
        x, y = np.meshgrid(west + steps * (east - west), north - steps * (north - south))
        if self.in_degrees:
            x, y = _TO_DEGREES.transform(x, y, direction="INVERSE")
        plain = (x + 1j * y - complex(*self.shift)) * np.exp(-1j * np.radians(self.turn))
        heights = height_at(plain.real, plain.imag)
        return Elevation(
            x_min=west, y_min=south, x_max=east, y_max=north, columns=cells, rows=cells, heights=heights
        )


DRAWINGS = {
    "plain": Drawing(),
    "turned": Drawing(turn=31),
    "shifted": Drawing(shift=(512_345.6, 5_761_234.5), solid_walls=True),
    "degrees": Drawing(turn=-70, in_degrees=True),
}
