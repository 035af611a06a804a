"""The rule that each zone gets a sensor of its own, as matchings."""

from typing import NamedTuple

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from sensordeploy.deployment.set_cover.problem import SetCoverProblem

from sensordeploy.numerics.arrays import Ints

_COST_STEPS = 2**40
"""The flow solver takes whole costs: the dearest kind's is this."""


class Allotment(NamedTuple):
    """A kind for as many zones as the stock can serve, at the least cost, whatever the spacing."""

    zones: Ints
    kinds: Ints
    cost: float


def match_homes(problem: SetCoverProblem, chosen: Ints) -> Ints:
    """For each chosen candidate the zone whose own sensor it is, or -1, serving as many as can be."""
    homes = problem.candidates.homes
    if not problem.goal.every_zone or homes is None or not len(chosen):
        return np.full(len(chosen), -1)
    return np.array(maximum_bipartite_matching(csr_array(homes[chosen]), perm_type="column"), np.int64)


def allot(problem: SetCoverProblem) -> Allotment:
    """Allot to each zone a kind of which some candidate serves it."""
    return _allot(problem, problem.candidates.homes, problem.candidates.kind)


def allot_anywhere(problem: SetCoverProblem) -> Allotment:
    """Allot to each zone a kind that might serve it, whether or not by one of these candidates."""
    return _allot(problem, problem.servable, np.arange(len(problem.kinds.count)))


def _allot(problem: SetCoverProblem, homes: csr_array | None, row_kind: Ints) -> Allotment:
    """Find a maximum flow of least cost, from zones to the kinds of the rows that can serve them."""
    zones, count = len(problem.priority), problem.kinds.count
    if not problem.goal.every_zone or homes is None or not homes.nnz:
        return Allotment(np.zeros(0, np.int64), np.zeros(0, np.int64), 0.0)
    pairs = np.repeat(row_kind.astype(np.int64), np.diff(homes.indptr)) * zones + homes.indices
    kind, zone = np.divmod(np.unique(pairs), zones)
    cost = problem.costs[kind]
    network = SimpleMinCostFlow()
    steps = (cost / (cost.max() or 1.0) * _COST_STEPS).astype(np.int64)
    arcs = network.add_arcs_with_capacity_and_unit_cost(zone, zones + kind, np.ones_like(zone), steps)
    network.set_nodes_supplies(np.arange(zones + len(count)), np.append(np.ones(zones, np.int64), -count))
    network.solve_max_flow_with_min_cost()
    taken = network.flows(arcs) > 0
    return Allotment(zone[taken], kind[taken], float(cost[taken].sum()))


def own_sensors(problem: SetCoverProblem, allotment: Allotment) -> Ints:
    """For each zone the allotted kind's widest candidate, as far as budget and spacing allow."""
    candidates, standing = problem.candidates, problem.kinds.standing
    by_zone = csr_array(candidates.homes).tocsc()
    width = np.diff(candidates.starts)
    chosen: list[int] = []
    spent = 0.0
    crowded = np.zeros(len(candidates), bool)
    for place in np.argsort(problem.costs[allotment.kinds], kind="stable"):
        zone, kind = allotment.zones[place], allotment.kinds[place]
        options = by_zone.indices[by_zone.indptr[zone] : by_zone.indptr[zone + 1]]
        options = options[(candidates.kind[options] == kind) & (standing[kind] | ~crowded[options])]
        if len(options) and problem.goal.affords(spent + problem.costs[kind]):
            chosen.append(options[np.argmax(width[options])])
            spent += problem.costs[kind]
            if problem.spacing and not standing[kind]:
                crowded |= (
                    np.hypot(*(candidates.position - candidates.position[chosen[-1]]).T) < problem.spacing
                )
    return np.array(chosen, np.int64)
