"""The two usual ways to site alike sensors: greedy choice, and spopt's covering models.

Both choose among the points of a square grid. Each zone also offers one point of its own, so that they can be
held to the rule that every zone gets a sensor. With the map as one zone, that rule asks nothing.
"""

import heapq
import sys
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree, distance_matrix

from sensordeploy.numerics.arrays import Floats, Ints, Shapes

# PuLP loads highspy if it can, whose library clashes with that of OR-Tools. Its solver here is CBC.
sys.modules.setdefault("highspy", None)  # type: ignore[arg-type]

import pulp  # noqa: E402
from spopt.locate import LSCP, MCLP  # noqa: E402


def greedy(zones: Shapes, radius: float, count: int, spacing: float) -> Floats:
    """Each sensor takes the site that adds most. The last ones may only go to zones that have none yet."""
    return np.array([site for site, _ in islice(_greedy_choices(zones, radius, count, spacing), count)])


def greedy_until(zones: Shapes, radius: float, target: float, spacing: float) -> Floats:
    """As many sensors as cover that share of the grid's points."""
    chosen = []
    for site, share in _greedy_choices(zones, radius, sys.maxsize, spacing):
        chosen.append(site)
        if share >= target:
            break
    return np.array(chosen)


def _greedy_choices(
    zones: Shapes, radius: float, count: int, spacing: float
) -> Iterator[tuple[Floats, float]]:
    """Each next site, and the share of the grid's points that is then covered."""
    sites, zone = _sites(zones, spacing)
    demand = _grid(zones, spacing)[0]
    reach = [np.array(each, dtype=int) for each in KDTree(demand).query_ball_point(sites, radius)]
    blind, empty = np.ones(len(demand), dtype=bool), set(range(len(zones)))
    heap = [(-len(each), site) for site, each in enumerate(reach)]
    heapq.heapify(heap)
    while heap:
        _, site = heapq.heappop(heap)
        if count <= len(empty) and zone[site] not in empty:
            continue
        gain = int(blind[reach[site]].sum())
        if heap and gain < -heap[0][0]:
            heapq.heappush(heap, (-gain, site))
            continue
        count -= 1
        blind[reach[site]] = False
        empty.discard(zone[site])
        yield sites[site], 1 - blind.mean()


def maximal_covering(
    zones: Shapes, radius: float, count: int, spacing: float, seconds: float
) -> Floats | None:
    """The most of the grid's points for so many sensors."""
    end = time.monotonic() + seconds
    sites, zone = _sites(zones, spacing)
    demand = _grid(zones, spacing)[0]
    model = MCLP.from_cost_matrix(distance_matrix(demand, sites), np.ones(len(demand)), radius, count)
    for each in range(len(zones)):
        model.problem += pulp.lpSum(model.fac_vars[site] for site in np.flatnonzero(zone == each)) >= 1
    chosen = _solved(model, end)
    return sites[chosen] if len(chosen) == count else None


def set_covering(
    zones: Shapes, radius: float, spacing: float, demand_spacing: float, seconds: float
) -> Floats | None:
    """The fewest sensors for all points of a second grid. The coarser that is, the more ground they miss."""
    end = time.monotonic() + seconds
    sites = _sites(zones, spacing)[0]
    chosen = _solved(
        LSCP.from_cost_matrix(distance_matrix(_grid(zones, demand_spacing)[0], sites), radius), end
    )
    return sites[chosen] if chosen else None


def _solved(model: Any, end: float) -> list[int]:
    """The chosen sites, if any. CBC, spopt's usual solver, gets the time that building the model has left."""
    if time.monotonic() >= end:
        return []
    model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=end - time.monotonic()))
    found = model.problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return [site for site, variable in enumerate(model.fac_vars) if found and (variable.value() or 0) > 0.5]


def _grid(zones: Shapes, spacing: float) -> tuple[Floats, Ints]:
    left, bottom, right, top = shapely.total_bounds(zones)
    points = (
        np.mgrid[left + spacing / 2 : right : spacing, bottom + spacing / 2 : top : spacing].reshape(2, -1).T
    )
    zone, point = shapely.STRtree(shapely.points(points)).query(zones, "contains")
    return points[point], zone


def _sites(zones: Shapes, spacing: float) -> tuple[Floats, Ints]:
    points, zone = _grid(zones, spacing)
    own = shapely.get_coordinates(shapely.point_on_surface(zones))
    return np.concatenate([points, own]), np.concatenate([zone, np.arange(len(zones))])
