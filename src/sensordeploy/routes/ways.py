"""The quickest ways between the terminals: the teams' starts and the places of their errands."""

import itertools
from collections.abc import Iterable

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.threads import on_every_core
from sensordeploy.routes.country import LEVEL_PACE, OFF_PATH_SPEED, Country
from sensordeploy.routes.network import StepNetwork
from sensordeploy.routes.straightening import straightened

Leg = tuple[int, int]
"""The terminals at which a way starts and ends."""

_NODES_A_SECOND = 3e6
"""The nodes that all searches together may visit, for each second of the time limit."""
_LEAST_NODES = 5_000
_MOST_NODES = 400_000
_MOST_NODES_ON_THE_FLAT = 60_000
_MARGIN = 0.3
"""The lattice reaches beyond the terminals by this share of their extent, and by some cells of the raster."""
_MARGIN_CELLS = 20
_LEAST_MARGIN = 10.0


class Ways:
    """The cost of the way from each terminal to each, and those ways themselves when they are asked for."""

    def __init__(self, country: Country, terminals: Floats, start_count: int, time_limit: float) -> None:
        """The first `start_count` terminals are starts. The time limit sets how fine the lattice is."""
        self._country = country
        self._terminals = terminals
        self._network: StepNetwork | None = None
        if country.is_even and not len(country.barriers):
            self.costs: Floats = cdist(terminals, terminals) * LEVEL_PACE / OFF_PATH_SPEED
            return
        most = _MOST_NODES if country.terrain else _MOST_NODES_ON_THE_FLAT
        nodes = int(np.clip(_NODES_A_SECOND * time_limit / len(terminals), _LEAST_NODES, most))
        near = _window_round(country, terminals)
        whole = _whole_window(country, near)
        self._search(near, nodes)
        is_reached = np.isfinite(self.costs[:start_count]).any(axis=0)
        if not is_reached.all() and not np.allclose(near, whole):
            self._search_wider(whole, nodes, start_count)

    def traced(self, legs: Iterable[Leg]) -> dict[Leg, Floats]:
        """Return the points of each leg, from its start to its end."""
        distinct = list(dict.fromkeys(legs))
        network = self._network
        if network is None:
            return {leg: self._terminals[list(leg)] for leg in distinct}
        ways = on_every_core(lambda leg: network.way(*leg), distinct)
        # Shapely's prepared shapes cannot be shared among threads, so this part stays on one.
        straight = (straightened(self._country, way, network.pitch / 2) for way in ways)
        return dict(zip(distinct, straight, strict=True))

    def _search(self, window: Floats, nodes: int) -> None:
        self._network = StepNetwork(self._country, self._terminals, window, nodes)
        self.costs = self._network.costs()

    def _search_wider(self, window: Floats, nodes: int, start_count: int) -> None:
        """Look for a long way round. The wider lattice is coarser, so it is kept only if it reaches more."""
        wider = StepNetwork(self._country, self._terminals, window, nodes)
        reached = np.isfinite(self.costs[:start_count]).any(axis=0).sum()
        if np.isfinite(wider.costs(start_count)).any(axis=0).sum() > reached:
            self._network = wider
            self.costs = wider.costs()


def _window_round(country: Country, terminals: Floats) -> Floats:
    """Return the bounds in which the quickest ways are likely to lie."""
    low, high = terminals.min(axis=0), terminals.max(axis=0)
    cell_size = country.terrain.cell_size if country.terrain else 0.0
    margin = max(_MARGIN * float((high - low).max()), _MARGIN_CELLS * cell_size, _LEAST_MARGIN)
    window = np.concatenate([low - margin, high + margin])

    # It may pay to go round a hazard, however far that reaches.
    hazards = shapely.get_parts(country.hazard)
    in_the_way = hazards[shapely.intersects(hazards, shapely.box(*low, *high))]
    if len(in_the_way):
        window = _joined(window, shapely.total_bounds(in_the_way) + margin / 2 * np.array([-1, -1, 1, 1]))
    if country.terrain:
        whole = _whole_window(country, window)
        return np.concatenate([np.maximum(window[:2], whole[:2]), np.minimum(window[2:], whole[2:])])
    return window


def _whole_window(country: Country, near: Floats) -> Floats:
    """Return the bounds of the elevation, or on a flat map those that also hold every barrier."""
    if country.terrain is None:
        if not len(country.barriers):
            return near
        return _joined(
            near, shapely.total_bounds(country.barriers) + _LEAST_MARGIN * np.array([-1, -1, 1, 1])
        )
    rows, columns = country.terrain.voids.shape
    corner_cells = np.array(list(itertools.product((-0.5, columns - 0.5), (-0.5, rows - 0.5))))
    offsets = corner_cells - country.terrain.cells(country.middle[None])
    corners = country.middle + np.linalg.solve(country.to_cells, offsets.T).T
    return np.concatenate([corners.min(axis=0), corners.max(axis=0)])


def _joined(bounds: Floats, other: Floats) -> Floats:
    return np.concatenate([np.minimum(bounds[:2], other[:2]), np.maximum(bounds[2:], other[2:])])
