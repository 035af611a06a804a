"""The network of straight steps on which the quickest ways are found.

Its nodes are of two sorts. A lattice, each point joined to 16 neighbours, carries the ways over hills and
round hazards. *Landmarks* lie exactly where a lattice is too coarse: the terminals (starts and stops), the
corners of barriers and the bends of paths. So a door narrower than the lattice stays open, and a road keeps
its speed.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.spatial import Delaunay, KDTree, QhullError

from sensordeploy.numerics.arrays import Flags, Floats, Ints, Shapes
from sensordeploy.numerics.threads import on_every_core, stop_if_called_off
from sensordeploy.routes import kernels
from sensordeploy.routes.country import Country, grown

CLEARANCE = 0.1
"""Routes round a barrier pass this many metres from it, so a gap of twice that or less is closed."""

_DIRECTIONS = ((1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2))
"""The steps from a lattice point, in pitches. Each is also walked backwards."""
_LONGEST_STEP = 2.3
_NEAREST_LATTICE_POINTS = 8
_NEAREST_LANDMARKS = 6
_NEAREST_TO_TERMINAL = 32
_FEW_LANDMARKS = 250
"""Up to this many landmarks are all joined to each other, which makes ways on even ground exact."""
_LEAST_COST = 1e-9
"""A sparse matrix would take a cost of 0 for no step at all."""


class Pairs(NamedTuple):
    """Steps, as the nodes at their two ends."""

    tails: Ints
    heads: Ints


class StepNetwork:
    """The nodes and steps within a window of the country. The first nodes are the terminals, in order."""

    def __init__(self, country: Country, terminals: Floats, window: Floats, most_nodes: int) -> None:
        """`window` holds the left, bottom, right and top of the lattice."""
        self._terminal_count = len(terminals)
        area = float(np.prod(window[2:] - window[:2]))
        finest = country.terrain.cell_size if country.terrain else 0.0
        self.pitch = max(math.sqrt(area / most_nodes), finest)
        """The metres between neighbouring points of the lattice."""

        lines = _lines_to_follow(country, window, self.pitch)
        bends, line = shapely.get_coordinates(lines, return_index=True)
        landmarks = np.vstack([terminals, bends])
        along_lines = np.flatnonzero(line[1:] == line[:-1]) + len(terminals)
        pairs = [Pairs(along_lines, along_lines + 1), *_among_landmarks(landmarks, len(terminals))]

        self.points = landmarks
        near_shapes = np.ones(len(landmarks), dtype=bool)
        if not (country.is_even and len(landmarks) <= _FEW_LANDMARKS):
            lattice, lattice_pairs = _lattice(window, self.pitch, first_node=len(landmarks))
            self.points = np.vstack([landmarks, lattice])
            near_shapes = np.append(near_shapes, self._is_near_shapes(country, lattice))
            pairs += [lattice_pairs, _to_nearest(landmarks, lattice, _NEAREST_LATTICE_POINTS, len(landmarks))]
        self._graph = self._weighed(country, pairs, near_shapes)

    def costs(self, sources: int | None = None) -> Floats:
        """Return the least cost from each terminal, or the first `sources`, to each. It may be infinite."""
        terminals = np.arange(self._terminal_count)

        def from_terminal(source: int) -> Floats:
            least, _ = self._search(source, terminals)
            return least[terminals]

        return np.array(on_every_core(from_terminal, terminals[:sources].tolist()))

    def way(self, source: int, target: int) -> Floats:
        """Return the points of the cheapest way from one terminal to another that it can reach."""
        _, previous = self._search(source, np.array([target]))
        nodes = [target]
        while nodes[-1] != source:
            nodes.append(int(previous[nodes[-1]]))
        return self.points[nodes[::-1]]

    def _search(self, source: int, wanted: Ints) -> tuple[Floats, kernels.Nodes]:
        stop_if_called_off()
        least = np.full(len(self.points), np.inf)
        previous = np.empty(len(self.points), dtype=np.int32)
        graph = self._graph
        kernels.dijkstra(graph.indptr, graph.indices, graph.data, source, wanted, least, previous)
        return least, previous

    def _is_near_shapes(self, country: Country, lattice: Floats) -> Flags:
        """Find the lattice points from which a step could touch a barrier, a paved area or a hazard."""
        is_near = np.zeros(len(lattice), dtype=bool)
        paved = country.paths[shapely.get_dimensions(country.paths) == 2]
        if len(shapes := np.concatenate([country.barriers, paved, country.plain_hazards])):
            tree = shapely.STRtree(shapely.points(lattice))
            is_near[tree.query(shapes, "dwithin", _LONGEST_STEP * self.pitch)[1]] = True
        return is_near

    def _weighed(self, country: Country, pairs: list[Pairs], near_shapes: Flags) -> csr_array:
        """Walk every step both ways, and keep those that are open."""
        is_on_ground = country.holds(self.points)
        tails, heads = (np.concatenate(ends) for ends in zip(*pairs, strict=True))
        is_kept = is_on_ground[tails] & is_on_ground[heads] & (tails != heads)
        tails, heads = tails[is_kept], heads[is_kept]
        steps = country.steps(self.points, tails, heads, resolution=self.pitch, near_shapes=near_shapes)

        tails, heads = tails[steps.is_open].astype(np.int32), heads[steps.is_open].astype(np.int32)
        costs = [country.cost(seconds, steps)[steps.is_open] for seconds in (steps.there, steps.back)]
        del steps
        return _compressed(
            np.concatenate([tails, heads]),
            np.concatenate([heads, tails]),
            np.concatenate(costs, dtype=np.float32).clip(_LEAST_COST),
            len(self.points),
        )


def _compressed(tails: kernels.Nodes, heads: kernels.Nodes, costs: Floats, nodes: int) -> csr_array:
    """Sort steps into compressed rows. SciPy's own conversion would add up those that come twice."""
    order = np.argsort(tails, kind="stable")
    first_edge = np.append(0, np.bincount(tails, minlength=nodes).cumsum()).astype(np.int32)
    return csr_array((costs[order], heads[order], first_edge), shape=(nodes, nodes))


def _lines_to_follow(country: Country, window: Floats, pitch: float) -> Shapes:
    """Return the lines round barriers and hazards and along paths, in pieces that the lattice can join.

    A barrier that reaches out of the window is followed all the way, since a route may have to go round it.
    """
    box = shapely.box(*window)
    barriers = country.barriers[country.barrier_tree.query(box)]
    rounds = shapely.get_parts(shapely.boundary(shapely.union_all(grown(barriers, CLEARANCE))))

    paths = shapely.intersection(country.paths[country.corridor_tree.query(box)], box)
    is_paved_area = shapely.get_dimensions(paths) == 2
    paths[is_paved_area] = shapely.boundary(paths[is_paved_area])
    # Uniting the paths puts a vertex wherever two of them cross.
    paths = shapely.get_parts(shapely.union_all(paths))

    skirts = shapely.get_parts(shapely.boundary(grown(country.plain_hazards, CLEARANCE)))
    lines = np.concatenate([rounds, paths, skirts])
    if country.is_even and shapely.get_num_coordinates(lines).sum() <= _FEW_LANDMARKS:
        return lines
    lattice_length = float(np.prod(window[2:] - window[:2])) / pitch
    piece = 2 * pitch * max(1.0, shapely.length(lines).sum() / lattice_length)
    return np.asarray(shapely.segmentize(lines, piece))


def _among_landmarks(landmarks: Floats, terminal_count: int) -> list[Pairs]:
    if len(landmarks) <= _FEW_LANDMARKS + terminal_count <= 2 * _FEW_LANDMARKS:
        return [Pairs(*np.triu_indices(len(landmarks), 1))]
    return [
        _triangulated(landmarks),
        _to_nearest(landmarks, landmarks, _NEAREST_LANDMARKS + 1, 0),
        _to_nearest(landmarks[:terminal_count], landmarks, _NEAREST_TO_TERMINAL, 0),
    ]


def _triangulated(points: Floats) -> Pairs:
    """Join the points that face each other, however far apart they are."""
    try:
        triangles = Delaunay(points - points.mean(axis=0)).simplices.astype(np.int64)
    except QhullError:  # they all lie on one line
        order = np.lexsort(points.T)
        return Pairs(order[:-1], order[1:])
    tails, heads = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    keys = np.unique(np.minimum(tails, heads) * len(points) + np.maximum(tails, heads))
    return Pairs(*np.divmod(keys, len(points)))


def _to_nearest(landmarks: Floats, others: Floats, count: int, first_node: int) -> Pairs:
    """Join each of the first landmarks to the nearest of some other nodes, numbered from `first_node`."""
    count = min(count, len(others))
    _, nearest = KDTree(others, balanced_tree=False).query(landmarks, count)
    return Pairs(np.repeat(np.arange(len(landmarks)), count), nearest.ravel() + first_node)


def _lattice(window: Floats, pitch: float, first_node: int) -> tuple[Floats, Pairs]:
    columns, rows = np.ceil((window[2:] - window[:2]) / pitch).astype(int)
    row, column = np.indices((rows, columns))
    points = window[:2] + pitch * (np.column_stack([column.ravel(), row.ravel()]) + 0.5)
    node = first_node + row * columns + column
    tails, heads = [], []
    for east, north in _DIRECTIONS:
        stays_inside = (column + east < columns) & (row + north >= 0) & (row + north < rows)
        tails.append(node[stays_inside])
        heads.append(tails[-1] + north * columns + east)
    return points, Pairs(np.concatenate(tails), np.concatenate(heads))
