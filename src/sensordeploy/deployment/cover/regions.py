"""The ground that a search works on: exact, or made quicker to measure."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sensordeploy.deployment.cover.overlap import overlap_widely
from sensordeploy.deployment.cover.parameters import GROUND
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.matching import classes
from sensordeploy.geometry.discs.areas import AreaEvaluator, Boundary, Coverage
from sensordeploy.geometry.discs.covered import same_shapes
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes


class _NewRegion(NamedTuple):
    """A region to be, and the zones that it stands for."""

    shape: shapely.Geometry
    zones: list[int]
    layers: list[int]
    """Zones that lie on top of each other, and stand for all the others."""


class SearchRegions:
    """Regions, each of which stands for one zone, for several that are the same, or for alike neighbours."""

    def __init__(self, problem: DiscProblem, zones: Shapes, patches: list[_NewRegion]) -> None:
        self.problem = problem
        self.zones = zones
        """Where each zone's dedicated sensor may stand."""
        self.ranges = zones.copy()
        """Where its other sensors may."""
        self.region_of: Ints = np.full(len(zones), -1)
        """Of each zone. -1 for those that are left out, since the search can change nothing there."""
        for region, patch in enumerate(patches):
            self.ranges[patch.zones], self.region_of[patch.zones] = patch.shape, region
        merged = [zone for patch in patches if patch.zones != patch.layers for zone in patch.zones]
        self.is_merged: Flags = np.isin(np.arange(len(zones)), merged)
        """Whether each zone's region reaches beyond it."""
        self.layers = [patch.layers for patch in patches]
        """For each region, the zones that count each of its square metres."""
        self.first_zone: Ints = np.array([patch.zones[0] for patch in patches], dtype=np.int64)
        shapes = np.array([patch.shape for patch in patches], dtype=object)
        self.regions = Regions(shapes, problem.requirements_of(self.first_zone))
        self.tree = shapely.STRtree(zones)
        shapely.prepare(zones)
        self.extent = min(float(self.regions.areas.sum()), shapely.box(*shapely.total_bounds(shapes)).area)
        """About the area of the ground itself, however many regions lie on it."""
        self.is_layered = self.regions.areas.sum() > 2 * self.extent

    @classmethod
    def exact(cls, problem: DiscProblem, open_zones: Flags) -> "SearchRegions":
        """The open zones as they are."""
        return cls(problem, problem.shapes, _distinct(problem, problem.shapes, open_zones))

    @classmethod
    def rough(cls, problem: DiscProblem, open_zones: Flags) -> "SearchRegions":
        """With fewer vertices, and no borders between alike zones. It holds all of the exact ground."""
        is_area_alone = problem.goal.kind == "area" and not problem.goal.has_targets
        tolerance = GROUND.tolerance if is_area_alone else GROUND.fine_tolerance
        zones = _simplified(problem.shapes, tolerance * float(np.median(problem.radii)))
        patches = _distinct(problem, zones, open_zones)
        alike = classes(_likeness(problem, patch) for patch in patches).values()
        groups = ([patches[each] for each in members] for members in alike)
        return cls(problem, zones, [patch for group in groups for patch in _merged(problem, group)])

    def coverage(self, placement: Placement, sensors: Ints | None = None) -> Coverage:
        """By these sensors, or by all."""
        stacks = placement.stacks(placement.used if sensors is None else sensors)
        return AreaEvaluator(self.regions, stacks.discs).coverage(placement.centres[stacks.leaders])

    def holes(self, placement: Placement, coverage: Coverage) -> Boundary:
        """The boundary of a whole placement's coverage by sensor, but for arcs too short to border a hole."""
        arcs, regions = coverage.boundary(), self.regions
        arcs = arcs._replace(disc=placement.stacks(placement.used).leaders[arcs.disc])
        scale = np.minimum(self.problem.radii[arcs.disc], (regions.areas / regions.perimeters)[arcs.region])
        return Boundary._make(column[arcs.length > GROUND.least_arc * scale] for column in arcs)

    def permitted(self, placement: Placement, sensors: Ints) -> Shapes:
        """The shape that each sensor must keep to."""
        zone = placement.zone[sensors]
        return np.where(placement.dedicated[sensors], self.zones[zone], self.ranges[zone])

    def put_inside(self, placement: Placement, sensors: Ints) -> None:
        """Moves these mobile sensors to where they may stand. A stack follows its dedicated sensor."""
        if not self.problem.requirements.is_simple:
            label, own = placement.stacks(sensors).label, placement.dedicated[sensors]
            ends = np.empty((len(sensors), 2))
            ends[label] = placement.centres[sensors]
            ends[label[own]] = nearest_points(self.permitted(placement, sensors[own]), ends[label[own]])
            placement.centres[sensors] = ends[label]
        placement.centres[sensors] = nearest_points(
            self.permitted(placement, sensors), placement.centres[sensors]
        )


def always_covered(placement: Placement) -> Flags:
    """Zones so small that any sensor dedicated to them covers them, from wherever it may stand."""
    problem = placement.problem
    covered = np.zeros(len(problem.needs), dtype=bool)
    served = placement.zone[placement.dedicated]
    if problem.requirements.is_simple:
        smallest = {
            needs: problem.radii.min(where=problem.capabilities & needs == needs, initial=np.inf)
            for needs in np.unique(problem.needs[served])
        }
        covered[served] = problem.widths[served] <= [smallest[needs] for needs in problem.needs[served]]
        covered[problem.reached] = False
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
    if vertices.sum() > GROUND.few_vertices:
        first = same_shapes(shapes)
        detailed = (vertices > GROUND.simple_outline) & (first == np.arange(len(first)))
        outlines = shapely.simplify(shapes[detailed], tolerance)
        simple[detailed] = shapely.buffer(outlines, tolerance, join_style="mitre", mitre_limit=2)
        return simple[first]
    return simple


def _distinct(problem: DiscProblem, shapes: Shapes, open_zones: Flags) -> list[_NewRegion]:
    """One patch for all the zones that have the same shape and ask the same."""
    zones = np.flatnonzero(open_zones)
    same = classes(
        zip(same_shapes(shapes[zones]).tolist(), problem.requirements.kind[zones].tolist(), strict=True)
    )
    groups = (zones[members].tolist() for members in same.values())
    return [_NewRegion(shapes[group[0]], group, group) for group in groups]


def _likeness(problem: DiscProblem, patch: _NewRegion) -> tuple[float, ...]:
    """The same for patches between which the goal makes no difference."""
    goal, first = problem.goal, patch.zones[0]
    target = max(goal.zone_targets[zone] for zone in patch.zones)
    if goal.kind == "fairest" or 0 < target < 1:
        return (first,)
    return problem.requirements.kind[first], len(patch.zones), problem.priority[patch.zones].sum(), target


def _merged(problem: DiscProblem, patches: list[_NewRegion]) -> list[_NewRegion]:
    """One patch for each piece of connected ground. Overlapping zones stay apart, to count twice."""
    if len(patches) == 1:
        return patches
    shapes = np.array([patch.shape for patch in patches], dtype=object)
    areas = problem.areas[[patch.zones[0] for patch in patches]]
    one, other = shapely.STRtree(shapes).query(shapes)
    _, piece = connected_components(coo_array((np.ones(len(one)), (one, other))), directed=False)
    merged = []
    for members in classes(piece.tolist()).values():
        union = _union(shapes[members], float(areas[members].sum()))
        zones = [zone for each in members for zone in patches[each].zones]
        own = [patches[each] for each in members]
        merged += own if union is None else [_NewRegion(union, zones, own[0].layers)]
    return merged


def _union(shapes: Shapes, area: float) -> shapely.Geometry | None:
    """None if there is nothing to unite, or if it would hold clearly less than `area`."""
    least = (1 - GROUND.most_overlap) * area
    if len(shapes) == 1 or shapely.box(*shapely.total_bounds(shapes)).area < least or overlap_widely(shapes):
        return None
    union = shapely.union_all(shapes)
    return union if union.area >= least else None
