"""The regions that a search measures: the zones as they are, or made quicker to measure."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sensordeploy.deployment.cover.overlap import overlap_widely
from sensordeploy.deployment.cover.parameters import REGIONS
from sensordeploy.deployment.cover.placement import Placement
from sensordeploy.deployment.cover.problem import DiscProblem
from sensordeploy.deployment.matching import classes
from sensordeploy.geometry.discs.areas import AreaEvaluator, Boundary, Coverage
from sensordeploy.geometry.discs.covered import same_shapes
from sensordeploy.geometry.discs.regions import Regions
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.numerics.masks import includes


class _NewRegion(NamedTuple):
    """A region to be, and the zones that it stands for."""

    shape: shapely.Geometry
    zones: list[int]
    layers: list[int]
    """The zones that lie on top of each other here. Each square metre counts once for each."""


class SearchRegions:
    """Regions, each of which stands for one zone, for several that are the same, or for alike neighbours."""

    def __init__(self, problem: DiscProblem, zones: Shapes, new_regions: list[_NewRegion]) -> None:
        self.problem = problem
        self.zones = zones
        """Where each zone's dedicated sensor may stand."""
        self.ranges = zones.copy()
        """Where each zone's other sensors may stand."""
        self.region_of: Ints = np.full(len(zones), -1)
        """The region of each zone, or -1 where the search can change nothing."""
        for region, new_region in enumerate(new_regions):
            self.ranges[new_region.zones], self.region_of[new_region.zones] = new_region.shape, region
        merged = [
            zone
            for new_region in new_regions
            if new_region.zones != new_region.layers
            for zone in new_region.zones
        ]
        self.is_merged: Flags = np.isin(np.arange(len(zones)), merged)
        """Whether each zone's region reaches beyond it."""
        self.layers = [new_region.layers for new_region in new_regions]
        """The zones that count each square metre of each region."""
        self.first_zone: Ints = np.array([new_region.zones[0] for new_region in new_regions], dtype=np.int64)
        shapes = np.array([new_region.shape for new_region in new_regions], dtype=object)
        self.geometry = Regions(shapes, problem.requirements_of(self.first_zone))
        self.tree = shapely.STRtree(zones)
        shapely.prepare(zones)
        self.extent = min(float(self.geometry.areas.sum()), shapely.box(*shapely.total_bounds(shapes)).area)
        """About the area of the ground itself, however many regions lie on it."""
        self.is_layered = self.geometry.areas.sum() > 2 * self.extent

    @classmethod
    def exact(cls, problem: DiscProblem, open_zones: Flags) -> "SearchRegions":
        """Make regions of the open zones as they are."""
        return cls(problem, problem.shapes, _distinct(problem, problem.shapes, open_zones))

    @classmethod
    def rough(cls, problem: DiscProblem, open_zones: Flags) -> "SearchRegions":
        """Make regions that hold all the open zones, with fewer vertices and no needless borders."""
        is_area_alone = problem.goal.kind == "area" and not problem.goal.has_targets
        tolerance = REGIONS.tolerance if is_area_alone else REGIONS.fine_tolerance
        zones = _simplified(problem.shapes, tolerance * float(np.median(problem.radii)))
        new_regions = _distinct(problem, zones, open_zones)
        alike = classes(_likeness(problem, new_region) for new_region in new_regions).values()
        groups = ([new_regions[index] for index in members] for members in alike)
        return cls(problem, zones, [new_region for group in groups for new_region in _merged(problem, group)])

    def coverage(self, placement: Placement, sensors: Ints | None = None) -> Coverage:
        """Measure what these sensors cover, by default all that are in use."""
        shared_discs = placement.shared_discs(placement.used if sensors is None else sensors)
        return AreaEvaluator(self.geometry, shared_discs.discs).coverage(
            placement.centres[shared_discs.leaders]
        )

    def holes(self, placement: Placement, coverage: Coverage) -> Boundary:
        """Return the arcs that border a placement's holes, each with its sensor in place of its disc."""
        arcs = coverage.boundary()
        geometry = self.geometry
        arcs = arcs._replace(disc=placement.shared_discs(placement.used).leaders[arcs.disc])
        scale = np.minimum(self.problem.radii[arcs.disc], (geometry.areas / geometry.perimeters)[arcs.region])
        return Boundary._make(column[arcs.length > REGIONS.least_arc * scale] for column in arcs)

    def permitted(self, placement: Placement, sensors: Ints) -> Shapes:
        """Return the shape that each sensor must keep to."""
        zone = placement.zone[sensors]
        return np.where(placement.dedicated[sensors], self.zones[zone], self.ranges[zone])

    def move_inside(self, placement: Placement, sensors: Ints) -> None:
        """Move these mobile sensors to where they may stand. A shared disc follows its dedicated one."""
        if not self.problem.requirements.is_simple:
            disc_of = placement.shared_discs(sensors).disc_of
            is_dedicated = placement.dedicated[sensors]
            ends = np.empty((len(sensors), 2))
            ends[disc_of] = placement.centres[sensors]
            ends[disc_of[is_dedicated]] = nearest_points(
                self.permitted(placement, sensors[is_dedicated]), ends[disc_of[is_dedicated]]
            )
            placement.centres[sensors] = ends[disc_of]
        placement.centres[sensors] = nearest_points(
            self.permitted(placement, sensors), placement.centres[sensors]
        )


def always_covered(placement: Placement) -> Flags:
    """Flag the zones so small that any sensor dedicated to them covers them, wherever it stands."""
    problem = placement.problem
    covered = np.zeros(len(problem.needs), dtype=bool)
    served = placement.zone[placement.dedicated]
    if problem.requirements.is_simple:
        smallest = {
            needs: problem.radii.min(where=includes(problem.capabilities, needs), initial=np.inf)
            for needs in np.unique(problem.needs[served])
        }
        covered[served] = problem.widths[served] <= [smallest[needs] for needs in problem.needs[served]]
        covered[problem.reached] = False
    return covered


def nearest_points(shapes: Shapes, points: Floats) -> Floats:
    """Return the point of each shape that is nearest to the corresponding one of `points`."""
    nearest = points.copy()
    outside = np.flatnonzero(~shapely.intersects_xy(shapes, points[:, 0], points[:, 1]))
    if len(outside):
        lines = shapely.shortest_line(shapes[outside], shapely.points(points[outside]))
        nearest[outside] = shapely.get_coordinates(lines)[::2]
    return nearest


def _simplified(shapes: Shapes, tolerance: float) -> Shapes:
    vertices = shapely.get_num_coordinates(shapes)
    simple = shapes.copy()
    if vertices.sum() > REGIONS.few_vertices:
        first = same_shapes(shapes)
        detailed = (vertices > REGIONS.simple_outline) & (first == np.arange(len(first)))
        outlines = shapely.simplify(shapes[detailed], tolerance)
        simple[detailed] = shapely.buffer(outlines, tolerance, join_style="mitre", mitre_limit=2)
        return simple[first]
    return simple


def _distinct(problem: DiscProblem, shapes: Shapes, open_zones: Flags) -> list[_NewRegion]:
    """Make one region for all the zones that have the same shape and ask the same."""
    zones = np.flatnonzero(open_zones)
    same = classes(
        zip(same_shapes(shapes[zones]).tolist(), problem.requirements.kind[zones].tolist(), strict=True)
    )
    groups = (zones[members].tolist() for members in same.values())
    return [_NewRegion(shapes[group[0]], group, group) for group in groups]


def _likeness(problem: DiscProblem, new_region: _NewRegion) -> tuple[float, ...]:
    """Return a key that is equal for regions between which the goal makes no difference."""
    goal = problem.goal
    first = new_region.zones[0]
    target = max(goal.zone_targets[zone] for zone in new_region.zones)
    if goal.kind == "fairest" or 0 < target < 1:
        return (first,)
    return (
        problem.requirements.kind[first],
        len(new_region.zones),
        problem.priority[new_region.zones].sum(),
        target,
    )


def _merged(problem: DiscProblem, new_regions: list[_NewRegion]) -> list[_NewRegion]:
    """Make one region of each connected group. Overlapping zones stay apart, so as to count twice."""
    if len(new_regions) == 1:
        return new_regions
    shapes = np.array([new_region.shape for new_region in new_regions], dtype=object)
    areas = problem.areas[[new_region.zones[0] for new_region in new_regions]]
    one, other = shapely.STRtree(shapes).query(shapes)
    _, piece = connected_components(coo_array((np.ones(len(one)), (one, other))), directed=False)
    merged = []
    for members in classes(piece.tolist()).values():
        union = _union(shapes[members], float(areas[members].sum()))
        zones = [zone for index in members for zone in new_regions[index].zones]
        parts = [new_regions[index] for index in members]
        merged += parts if union is None else [_NewRegion(union, zones, parts[0].layers)]
    return merged


def _union(shapes: Shapes, area: float) -> shapely.Geometry | None:
    """Unite the shapes, or return None if there is only one or the union is clearly less than `area`."""
    least = (1 - REGIONS.most_overlap) * area
    if len(shapes) == 1 or shapely.box(*shapely.total_bounds(shapes)).area < least or overlap_widely(shapes):
        return None
    union = shapely.union_all(shapes)
    return union if union.area >= least else None
