"""The two usual ways to site alike sensors: greedy choice, and spopt's maximal covering model.

Both choose among the points of a square grid. Each zone also offers one point of its own, so that they can be
held to the rule that every zone gets a sensor. With the map as one zone, that rule asks nothing.
"""

import heapq
import time

import numpy as np
import pulp
import shapely
from scipy.spatial import KDTree, distance_matrix
from spopt.locate import MCLP

from sensordeploy.numerics.arrays import Floats, Ints, Shapes


def greedy(zones: Shapes, radius: float, count: int, spacing: float) -> Floats:
    """Each sensor takes the site that adds most. The last ones may only go to zones that have none yet."""
    sites, zone = _sites(zones, spacing)
    demand = _grid(zones, spacing)[0]
    reach = [np.array(each, dtype=int) for each in KDTree(demand).query_ball_point(sites, radius)]
    blind, empty, chosen = np.ones(len(demand), dtype=bool), set(range(len(zones))), []
    heap = [(-len(each), site) for site, each in enumerate(reach)]
    heapq.heapify(heap)
    while len(chosen) < count:
        _, site = heapq.heappop(heap)
        if count - len(chosen) <= len(empty) and zone[site] not in empty:
            continue
        gain = int(blind[reach[site]].sum())
        if heap and gain < -heap[0][0]:
            heapq.heappush(heap, (-gain, site))
            continue
        chosen.append(site)
        blind[reach[site]] = False
        empty.discard(zone[site])
    return sites[chosen]


def maximal_covering(
    zones: Shapes, radius: float, count: int, spacing: float, seconds: float
) -> Floats | None:
    """CBC, spopt's usual solver, gets what building the model leaves of `seconds`."""
    end = time.monotonic() + seconds
    sites, zone = _sites(zones, spacing)
    demand = _grid(zones, spacing)[0]
    model = MCLP.from_cost_matrix(distance_matrix(demand, sites), np.ones(len(demand)), radius, count)
    for each in range(len(zones)):
        model.problem += pulp.lpSum(model.fac_vars[site] for site in np.flatnonzero(zone == each)) >= 1
    if time.monotonic() >= end:
        return None
    model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=end - time.monotonic()))
    chosen = [site for site, variable in enumerate(model.fac_vars) if (variable.value() or 0) > 0.5]
    found = model.problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return sites[chosen] if found and len(chosen) == count else None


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
