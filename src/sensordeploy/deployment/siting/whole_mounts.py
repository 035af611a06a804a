"""Searches in which a mount, with all the sensors on it, is one candidate.

Set cover moves one sensor at a time. The first sensor to leave a shared mount must pay for another, so such
moves seldom shift a mount, or do away with one. Here the sensors at one place are a *bundle*, which senses
all that they do, and is taken or left whole.
"""

import math
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.set_cover.problem import Kinds
from sensordeploy.deployment.set_cover.search import search
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.pool import CandidatePool, SampledPlacements, pooled
from sensordeploy.geometry.visibility.bit_sets import BitSets
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_MOST_RINGS = 2000
_MOST_WORK = 2e8
"""The counted steps of a search at full effort."""
_EFFORT = 0.2
"""The effort of choosing among rings, as a share of that of a full search."""


class WholeMounts:
    """The two searches of whole mounts: one for a first plan, and one that shifts the mounts of a plan."""

    def __init__(self, pool: CandidatePool) -> None:
        self._problem = pool.source.problem
        self._pool = pool
        self.was_hurried = False
        """Whether the clock has cut any search short."""

    @property
    def are_useful(self) -> bool:
        """Whether sensors may share mounts, and gain by it."""
        problem = self._problem
        return problem.has_mount_costs and len(problem.movable) > 0 and not problem.scenario.spacing

    def first_plan(self, goal: Goal, deadline: Deadline) -> SampledPlacements:
        """Choose among rings, each of as many alike sensors at one place as it takes to look all round."""
        stock = self._problem.stock
        pool = self._pool
        stands = stock.stands[pool.candidates.placements.configuration]
        standing = pool.candidates.take(np.flatnonzero(stands))
        rings = pool.sampled(pool.source.rings(pool.candidates.placements[~stands], _MOST_RINGS))
        if not len(rings.placements):
            return rings
        members = pooled(standing, rings)
        placements = members.placements
        # Each way in which a standing sensor may look stays a candidate of its own.
        way = np.append(1 + np.arange(len(standing.placements)), np.zeros(len(rings.placements)))
        _, leader, bundle = _groups(np.column_stack([way, placements.configuration, placements.place]))

        mount, mount_costs = self._problem.mounts(placements[leader])
        descriptions = stock.kind[placements.configuration[leader]], np.bincount(bundle)
        sorts, _, sort = _groups(np.column_stack([*descriptions, np.append(mount_costs, 0)[mount]]))
        kind, size = sorts[:, :2].T.astype(np.int64)
        kinds = Kinds(
            count=stock.kinds.count[kind] // size,
            cost=stock.kinds.cost[kind] * size + sorts[:, 2],
            capabilities=stock.kinds.capabilities[kind],
            footprint=stock.kinds.footprint[kind] * size,
            standing=stock.kinds.standing[kind],
        )
        chosen = self._chosen(members, bundle, kinds, sort, goal, deadline)
        return self._within_stock(members.take(chosen))

    def shifted(
        self, plan: SampledPlacements, goal: Goal, scale: float, deadline: Deadline
    ) -> SampledPlacements:
        """Return the plan with each mount where it is, or up to `scale` pitches away and no dearer."""
        problem = self._problem
        pool = self._pool
        # A bundle senses a point only once, and serves only one zone.
        if goal.combine or goal.every_zone or max(goal.redundancy) > 1 or not len(plan.placements):
            return plan
        _, _, own_mount = _groups(plan.placements.place)
        moved, origin = pool.source.with_mounts_stepped(plan.placements, own_mount, scale)
        origins = dict(zip(map(tuple, moved.place.tolist()), own_mount[origin].tolist(), strict=True))
        members = pooled(plan, pool.sampled(moved))
        new_places = members.placements.place[len(own_mount) :].tolist()
        mount = np.array([*own_mount, *(origins[tuple(place)] for place in new_places)])
        has_moved = np.arange(len(mount)) >= len(own_mount)
        _, leader, bundle = _groups(np.column_stack([has_moved, mount, members.placements.place]))

        # The first bundles are the plan's own, in the order of their mounts.
        mount_count = own_mount.max() + 1
        priced, mount_costs = problem.mounts(members.placements[leader])
        costs = np.append(mount_costs, 0)[priced]
        sizes = np.bincount(bundle)
        is_alike = (costs <= costs[mount[leader]]) & (sizes == sizes[mount[leader]])
        kept = np.flatnonzero(is_alike[bundle])
        if len(kept) == len(own_mount):
            return plan
        members = members.take(kept)
        _, leader, bundle = _groups(bundle[kept, None])
        kinds = Kinds(
            count=np.ones(mount_count, np.int64),
            cost=np.zeros(mount_count),
            capabilities=np.full(mount_count, np.bitwise_or.reduce(problem.stock.needs)),
            footprint=np.full(mount_count, problem.ground_area),
            standing=np.ones(mount_count, dtype=bool),
        )
        goal = replace(goal, budget=math.inf)
        chosen = self._chosen(
            members, bundle, kinds, mount[kept][leader], goal, deadline, np.arange(mount_count)
        )
        return members.take(chosen)

    def _chosen(
        self,
        members: SampledPlacements,
        bundle: Ints,
        kinds: Kinds,
        kind: Ints,
        goal: Goal,
        deadline: Deadline,
        start: Ints | None = None,
    ) -> Ints:
        """Search among the bundles, which are of those kinds, and return the members of the chosen ones."""
        _, leader = np.unique(bundle, return_index=True)
        bundles = SampledPlacements(members.placements[leader], _united(members.sets, bundle))
        singly = self._pool.set_cover_problem(bundles, replace(goal, every_zone=False))
        candidates = replace(singly.candidates, kind=kind, mount=None)
        whole = replace(singly, kinds=kinds, candidates=candidates, mount_cost=np.zeros(0))
        effort = _EFFORT if start is None else PARAMETERS.climb_effort
        seed = int(self._pool.random.integers(2**31))
        choice = search(whole, deadline, seed=seed, start=start, effort=effort, most_work=_MOST_WORK * effort)
        self.was_hurried |= choice.stopped_by is StoppedBy.TIME_LIMIT
        return np.flatnonzero(np.isin(bundle, choice.chosen))

    def _within_stock(self, plan: SampledPlacements) -> SampledPlacements:
        """Drop the sensors that are too many, since rings of different sizes draw on the same stock."""
        stock = self._problem.stock
        kind = stock.kind[plan.placements.configuration]
        order = kind.argsort(kind="stable")
        earlier_of_kind = np.arange(len(kind)) - np.searchsorted(kind[order], kind[order])
        return plan.take(order[earlier_of_kind < stock.kinds.count[kind[order]]])


def _groups(rows: Floats | Ints) -> tuple[Floats, Ints, Ints]:
    """Return the distinct rows in ascending order, the index of the first of each, and each row's group."""
    distinct, first, group = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return distinct.astype(float), first, group


def _united(sets: BitSets, bundle: Ints) -> BitSets:
    """Return the union of the sets of each bundle."""
    word_count = int(sets.words.max(initial=0)) + 1
    keys = bundle[sets.owners()] * word_count + sets.words
    order = keys.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    owner, words = np.divmod(keys[order[firsts]], word_count)
    starts = np.searchsorted(owner, np.arange(bundle.max() + 2))
    return BitSets(starts, words.astype(np.int32), np.bitwise_or.reduceat(sets.masks[order], firsts))
