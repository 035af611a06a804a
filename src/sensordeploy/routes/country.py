"""The country that teams walk through, and what a straight step across it takes.

Barriers are tested as shapes, so none is too thin to count. Slopes are read from the elevation's own cells.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.landscape import terrain_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.route_request import RouteRequest, parsed_outline
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes, spans
from sensordeploy.routes import kernels
from sensordeploy.routes.hazards import hazard_ground

OFF_PATH_SPEED = 0.6
"""The share of a path's speed that a walker keeps elsewhere."""
PATH_HALF_WIDTH = 0.5
"""A walker within this many metres of a path's line is on the path."""
_GRAZING = 0.02
"""Steps keep this many metres from a barrier, so that rounding their coordinates cannot put them inside."""
LEVEL_PACE = math.exp(kernels.SLOWING * abs(kernels.EASIEST_GRADIENT)) / kernels.TOP_SPEED
"""The seconds that a metre of level path takes."""
_STEPS_AT_ONCE = 200_000
_MOST_HAZARD_SAMPLES = 200
_PLAIN_VERTICES = 500


class Steps(NamedTuple):
    """What some straight steps take. Each array has an entry for each step."""

    there: Floats
    """The seconds from the step's start to its end."""
    back: Floats
    ascent: Floats
    """The metres climbed on the way there."""
    hazard_share: Floats
    """The share of the step's length that lies in a hazard."""
    is_open: Flags
    """Whether the step keeps clear of barriers, and off the paths also of steep ground."""


class Country:
    """A plan's ground with a request's paths, no-go areas and hazards, all in metres on the zone map."""

    def __init__(self, request: RouteRequest, scenario: Scenario, zone_map: ZoneMap) -> None:
        self.terrain = terrain_of(scenario, zone_map)
        self.middle: Floats = shapely.total_bounds(zone_map.outlines).reshape(2, 2).mean(axis=0)
        self.hazard_weight = request.hazard_weight
        self.paths = _on_map([parsed_outline(path).shape for path in request.paths], zone_map)
        self.no_go = _on_map([parsed_outline(area).shape for area in request.no_go], zone_map)
        self.barriers = grown(np.concatenate([self.no_go, zone_map.obstacles]), _GRAZING)
        """The no-go areas and then the obstacles, as polygons."""
        self.barrier_tree = shapely.STRtree(self.barriers)
        self.hazard = hazard_ground(request, scenario, zone_map)
        hazard_parts = shapely.get_parts(self.hazard)
        self.plain_hazards = hazard_parts[shapely.get_num_coordinates(hazard_parts) <= _PLAIN_VERTICES]
        """The hazards whose outlines are simple enough to follow. Ragged ones are left to the lattice."""
        self.corridors = shapely.buffer(self.paths, PATH_HALF_WIDTH, quad_segs=2)
        self.corridor_tree = shapely.STRtree(self.corridors)
        for shapes in self.barriers, self.corridors, self.hazard:
            shapely.prepare(shapes)
        if self.terrain:
            self.to_cells = self.terrain.jacobians(self.middle[None])[0]
            """The matrix that takes a step in metres to one in columns and rows, in the middle of the map."""
            self._is_steep = _steep_patches(self.terrain, self.to_cells, request.max_slope)

    @property
    def is_even(self) -> bool:
        """Whether every metre of open ground takes the same time, so that only barriers bend a route."""
        return self.terrain is None and not len(self.paths) and self.hazard.is_empty

    def holds(self, points: Floats) -> Flags:
        """Tell which points lie on the elevation. Without one, all do."""
        if self.terrain is None:
            return np.ones(len(points), dtype=bool)
        cells = self.terrain.cells(points)
        edge = np.array(self.terrain.voids.shape[::-1]) - 0.5
        return np.asarray(((cells >= -0.501) & (cells <= edge + 0.001)).all(axis=1))

    def can_stand(self, points: Floats) -> Flags:
        """Tell which points a walker may be at."""
        same = np.arange(len(points))
        return self.holds(points) & self.steps(points, same, same, resolution=math.inf).is_open

    def cost(self, seconds: Floats, steps: Steps) -> Floats:
        """Weigh the steps' seconds by their hazards. A step that is not open costs infinity."""
        return np.where(steps.is_open, seconds * (1 + (self.hazard_weight - 1) * steps.hazard_share), np.inf)

    def steps(
        self,
        points: Floats,
        tails: Ints,
        heads: Ints,
        *,
        resolution: float,
        near_shapes: Flags | None = None,
        samples_per_cell: float = 3,
    ) -> Steps:
        """Walk from the points `tails` to the points `heads`.

        Hazards are looked for every `resolution` metres. If `near_shapes` is given, only steps from those
        points are tested against barriers and paths, which spares most of a lattice.
        """
        cells = self.terrain.cells(points) if self.terrain else points
        batches = []
        for first in range(0, max(len(tails), 1), _STEPS_AT_ONCE):
            tail, head = tails[first : first + _STEPS_AT_ONCE], heads[first : first + _STEPS_AT_ONCE]
            starts, ends = points[tail], points[head]
            lengths = np.hypot(*(ends - starts).T)
            walked = self._over_terrain(cells[tail], cells[head], lengths, samples_per_cell)
            tested = np.arange(len(tail)) if near_shapes is None else np.flatnonzero(near_shapes[tail])
            is_barred, is_on_path, touches_hazard = self._against_shapes(starts, ends, tested)
            speed = np.where(is_on_path, 1, OFF_PATH_SPEED)
            batches.append(
                Steps(
                    there=walked[:, kernels.THERE] / speed,
                    back=walked[:, kernels.BACK] / speed,
                    ascent=walked[:, kernels.ASCENT].copy(),
                    hazard_share=self._hazard_share(starts, ends, lengths / resolution, touches_hazard),
                    is_open=~is_barred & (is_on_path | (walked[:, kernels.IS_STEEP] == 0)),
                )
            )
        return Steps(*map(np.concatenate, zip(*batches, strict=True)))

    def _over_terrain(self, starts: Floats, ends: Floats, lengths: Floats, samples_per_cell: float) -> Floats:
        walked = np.zeros((len(lengths), 4))
        if self.terrain:
            steps = np.column_stack([starts, ends, lengths])
            kernels.walk_steps(self.terrain.heights, self._is_steep, steps, float(samples_per_cell), walked)
        else:
            walked[:, kernels.THERE] = walked[:, kernels.BACK] = lengths * LEVEL_PACE
        return walked

    def _against_shapes(self, starts: Floats, ends: Floats, tested: Ints) -> tuple[Flags, Flags, Flags]:
        """Tell which steps touch a barrier, which lie wholly on one path, and which touch a hazard."""
        is_barred = np.zeros(len(starts), dtype=bool)
        is_on_path = np.zeros(len(starts), dtype=bool)
        touches_hazard = np.zeros(len(starts), dtype=bool)
        if not len(tested) or not (len(self.barriers) or len(self.paths) or self.hazard):
            return is_barred, is_on_path, touches_hazard
        lines = shapely.linestrings(np.stack([starts[tested], ends[tested]], axis=1))
        is_point = (starts[tested] == ends[tested]).all(axis=1)
        lines[is_point] = shapely.points(starts[tested[is_point]])

        line, barrier = self.barrier_tree.query(lines)
        is_barred[tested[line[shapely.intersects(self.barriers[barrier], lines[line])]]] = True

        line, corridor = self.corridor_tree.query(lines)
        for end in starts, ends:  # testing the ends first is far quicker, and rules out most
            is_inside = shapely.intersects_xy(self.corridors[corridor], end[tested[line]])
            line, corridor = line[is_inside], corridor[is_inside]
        is_on_path[tested[line[shapely.covers(self.corridors[corridor], lines[line])]]] = True

        touches_hazard[tested] = shapely.intersects(self.hazard, lines)
        return is_barred, is_on_path, touches_hazard

    def _hazard_share(self, starts: Floats, ends: Floats, samples: Floats, touches: Flags) -> Floats:
        """Sample the steps. One that is known to touch a hazard has at least half a sample in it."""
        share = np.zeros(len(starts))
        if self.hazard.is_empty:
            return share
        low, high = np.reshape(self.hazard.bounds, (2, 2))
        is_near = (np.maximum(starts, ends) >= low) & (np.minimum(starts, ends) <= high)
        near = np.flatnonzero(is_near.all(axis=1))
        counts = np.ceil(samples[near]).clip(1, _MOST_HAZARD_SAMPLES).astype(np.int64)
        step = np.repeat(near, counts)
        fraction = (spans(np.zeros_like(counts), counts) + 0.5) / np.repeat(counts, counts)
        spots = starts[step] + fraction[:, None] * (ends[step] - starts[step])
        hits = np.bincount(step, shapely.contains_xy(self.hazard, spots), len(starts))
        share[near] = np.maximum(hits[near], touches[near] / 2) / counts
        return share


def grown(shapes: Shapes, metres: float) -> Shapes:
    """Grow shapes by a margin, keeping their corners sharp so that they gain few vertices."""
    return np.asarray(shapely.buffer(shapes, metres, cap_style="square", join_style="mitre", mitre_limit=2))


def _on_map(shapes: list[shapely.Geometry], zone_map: ZoneMap) -> Shapes:
    return zone_map.projected(np.array(shapes, dtype=object))


def _steep_patches(terrain: Terrain, to_cells: Floats, max_slope: float) -> Flags:
    """Flag each patch between four cell centres that is too steep anywhere. That shows at its corners."""
    across = np.abs(np.diff(terrain.heights, axis=1))
    down = np.abs(np.diff(terrain.heights, axis=0))
    column_metres, row_metres = 1 / np.hypot(*to_cells.T)
    rise_across = np.maximum(across[:-1], across[1:]) / column_metres
    rise_down = np.maximum(down[:, :-1], down[:, 1:]) / row_metres
    return np.asarray(np.hypot(rise_across, rise_down) > math.tan(math.radians(max_slope)) + 1e-6)
