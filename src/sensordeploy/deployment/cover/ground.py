"""The ground that a search works on: exact, or made quicker to measure."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sensordeploy.deployment.cover.gauge import Arcs, Gauge
from sensordeploy.deployment.cover.regions import Regions
from sensordeploy.deployment.cover.task import Formation, Task
from sensordeploy.deployment.matching import classes
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.numerics.masks import includes

HAIR = 1e-6
_FEW_VERTICES = 500
_TOLERANCE = 0.01
"""Of a typical radius."""


class Ground:
    def __init__(self, task: Task, zones: Shapes, groups: list[Ints], patches: Shapes) -> None:
        """Each patch is the ground of a group of alike zones."""
        self.task = task
        self.zones = zones
        """Where each zone's anchor may stand."""
        self.ranges = zones.copy()
        """Where its other sensors may roam."""
        for group, patch in zip(groups, patches, strict=True):
            self.ranges[group] = patch
        self.sample_zone: Ints = np.array([group[0] for group in groups], dtype=np.int64)
        """One zone of each region."""
        self.regions = Regions(patches, task.needs[self.sample_zone], task.priority[self.sample_zone])
        self.tree = shapely.STRtree(zones)
        shapely.prepare(zones)

    @classmethod
    def exact(cls, task: Task, open_zones: Flags) -> "Ground":
        return cls(task, task.shapes, list(np.flatnonzero(open_zones)[:, None]), task.shapes[open_zones])

    @classmethod
    def rough(cls, task: Task, open_zones: Flags) -> "Ground":
        """With fewer vertices, and no borders between alike zones. It holds all of the exact ground."""
        zones = _simplified(task.shapes, _TOLERANCE * float(np.median(task.radii)))
        chosen = np.flatnonzero(open_zones)
        alike = classes(zip(task.needs[chosen].tolist(), task.priority[chosen].tolist(), strict=True))
        merged = [each for members in alike.values() for each in _merged(task, zones, chosen[members])]
        return cls(
            task,
            zones,
            [group for group, _ in merged],
            np.array([patch for _, patch in merged], dtype=object),
        )

    def gauge(self, formation: Formation, sensors: Ints, slack: float = 0) -> Gauge:
        return Gauge(self.regions, self.task.radii[sensors], self.task.needs[formation.zone[sensors]], slack)

    def read(self, formation: Formation) -> tuple[float, Arcs]:
        """The covered worth, and the bare arcs by sensor, except those too short to border any real hole."""
        used, regions = formation.used, self.regions
        reading = self.gauge(formation, used).read(formation.centres[used])
        arcs = reading.arcs._replace(disc=used[reading.arcs.disc])
        scale = np.minimum(self.task.radii[arcs.disc], (regions.areas / regions.perimeters)[arcs.region])
        return reading.value, Arcs._make(column[arcs.length > HAIR * scale] for column in arcs)

    def tethers(self, formation: Formation, sensors: Ints) -> Shapes:
        """The shape that each sensor must keep to."""
        zone = formation.zone[sensors]
        return np.where(formation.anchored[sensors], self.zones[zone], self.ranges[zone])


def always_covered(task: Task, served: Ints) -> Flags:
    """Zones so small that any sensor of their own covers them from anywhere inside."""
    smallest = {
        needs: task.radii.min(where=includes(task.capabilities, needs), initial=np.inf)
        for needs in np.unique(task.needs[served])
    }
    covered = np.zeros(len(task.needs), dtype=bool)
    covered[served] = task.widths[served] <= [smallest[needs] for needs in task.needs[served]]
    return covered


def nearest_points(shapes: Shapes, points: Floats) -> Floats:
    """The point of each shape that is nearest to its point."""
    nearest = points.copy()
    outside = np.flatnonzero(~shapely.intersects_xy(shapes, points[:, 0], points[:, 1]))
    if len(outside):
        lines = shapely.shortest_line(shapes[outside], shapely.points(points[outside]))
        nearest[outside] = shapely.get_coordinates(lines)[::2]
    return nearest


def _simplified(shapes: Shapes, tolerance: float) -> Shapes:
    vertices = shapely.get_num_coordinates(shapes)
    simple = shapes.copy()
    if vertices.sum() > _FEW_VERTICES:
        detailed = vertices > 8
        outlines = shapely.simplify(shapes[detailed], tolerance)
        simple[detailed] = shapely.buffer(outlines, tolerance, join_style="mitre", mitre_limit=2)
    return simple


def _merged(task: Task, zones: Shapes, group: Ints) -> list[tuple[Ints, shapely.Geometry]]:
    """One patch for each piece of connected ground. Overlapping zones stay apart, to count twice."""
    if len(group) == 1:
        return [(group, zones[group[0]])]
    one, other = shapely.STRtree(zones[group]).query(zones[group], "intersects")
    _, piece = connected_components(coo_array((np.ones(len(one)), (one, other))), directed=False)
    patches = []
    for members in classes(piece.tolist()).values():
        own = group[members]
        union = zones[own[0]] if len(own) == 1 else shapely.union_all(zones[own])
        if union.area >= 0.99 * task.areas[own].sum():
            patches.append((own, union))
        else:
            patches += [(each, zones[each[0]]) for each in own[:, None]]
    return patches
