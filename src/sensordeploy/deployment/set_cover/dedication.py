"""The rule `every_zone`: each zone gets a sensor that is dedicated to it.

A sensor is dedicated to one zone at most, so the rule is a matching: of sensors to zones once a plan is
chosen, and of kinds to zones, as a flow, before that.
"""

from typing import NamedTuple

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.numerics.arrays import Ints

_COST_STEPS = 2**40
"""The whole number that stands for the dearest kind's cost, since the flow solver takes no fractions."""


class Allotment(NamedTuple):
    """A kind for as many zones as the stock can serve, at the least cost, whatever the spacing."""

    zones: Ints
    kinds: Ints
    cost: float


def dedicate(problem: SetCoverProblem, chosen: Ints) -> Ints:
    """Return the zone to which each chosen candidate is dedicated, or -1, so that the most are served."""
    dedicable = problem.candidates.dedicable
    if not problem.goal.every_zone or dedicable is None or not len(chosen):
        return np.full(len(chosen), -1)
    zones = maximum_bipartite_matching(csr_array(dedicable[chosen]), perm_type="column")
    return np.array(zones, np.int64)


def allot(problem: SetCoverProblem) -> Allotment:
    """Allot to each zone a kind of which some candidate serves it."""
    return _allot(problem, problem.candidates.dedicable, problem.candidates.kind)


def allot_anywhere(problem: SetCoverProblem) -> Allotment:
    """Allot to each zone a kind that might serve it, whether or not by one of these candidates."""
    return _allot(problem, problem.servable, np.arange(len(problem.kinds.count)))


def _allot(problem: SetCoverProblem, dedicable: csr_array | None, row_kind: Ints) -> Allotment:
    """Find a maximum flow of least cost, from zones to the kinds of the rows that can serve them."""
    if not problem.goal.every_zone or dedicable is None or not dedicable.nnz:
        return Allotment(np.zeros(0, np.int64), np.zeros(0, np.int64), 0.0)
    zones = len(problem.priority)
    entry_kind = np.repeat(row_kind.astype(np.int64), np.diff(dedicable.indptr))
    distinct_pairs = np.unique(entry_kind * zones + dedicable.indices)
    kind, zone = np.divmod(distinct_pairs, zones)
    cost = problem.costs[kind]
    whole_cost = (cost / (cost.max() or 1.0) * _COST_STEPS).astype(np.int64)

    network = SimpleMinCostFlow()  # its nodes are the zones, and then the kinds
    arcs = network.add_arcs_with_capacity_and_unit_cost(zone, zones + kind, np.ones_like(zone), whole_cost)
    supplies = np.append(np.ones(zones, np.int64), -problem.kinds.count)
    network.set_nodes_supplies(np.arange(len(supplies)), supplies)
    network.solve_max_flow_with_min_cost()
    taken = network.flows(arcs) > 0
    return Allotment(zone[taken], kind[taken], float(cost[taken].sum()))


def dedicated_sensors(problem: SetCoverProblem, allotment: Allotment) -> Ints:
    """Choose a candidate of the allotted kind for each zone, as far as budget and spacing allow.

    It is the widest of those whose mount costs least.
    """
    candidates = problem.candidates
    by_zone = csr_array(candidates.dedicable).tocsc()
    width = np.diff(candidates.starts)
    chosen: list[int] = []
    spent = 0.0
    unpaid = np.append(problem.mount_cost, 0.0)  # the last entry is for candidates without a mount
    crowded = np.zeros(len(candidates), bool)
    cheapest_first = np.argsort(problem.costs[allotment.kinds], kind="stable")
    for zone, kind in zip(allotment.zones[cheapest_first], allotment.kinds[cheapest_first], strict=True):
        stands = problem.kinds.standing[kind]
        options = by_zone.indices[by_zone.indptr[zone] : by_zone.indptr[zone + 1]]
        options = options[(candidates.kind[options] == kind) & (stands | ~crowded[options])]
        if not len(options):
            continue
        mount_costs = unpaid[problem.mounts[options]]
        cost = problem.costs[kind] + mount_costs.min()
        if not problem.goal.affords(spent + cost):
            continue
        options = options[mount_costs == mount_costs.min()]
        widest = options[np.argmax(width[options])]
        chosen.append(widest)
        spent += cost
        unpaid[problem.mounts[widest]] = 0
        if problem.spacing and not stands:
            offsets = candidates.position - candidates.position[widest]
            crowded |= np.hypot(*offsets.T) < problem.spacing
    return np.array(chosen, np.int64)
