"""The search for a backbone. Each is judged by the plan that greedy choice makes within its reach.

A backbone grows by whole chains, so that a relay which only leads on to another is no obstacle. The next
chain is the one that promises most for its price: a forwarder's *promise* is the blind ground of the
candidates that it would newly link. Once growth ends, a few forwarders at a time are taken out and others
grown in their stead, with the promises blurred. A promise only says what to try, and the goal judges.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist, pdist

from sensordeploy.deployment.radio.forwarders import Chains, Forwarders
from sensordeploy.deployment.radio.parameters import PARAMETERS
from sensordeploy.deployment.radio.promise import gains
from sensordeploy.deployment.radio.stations import StationPool
from sensordeploy.deployment.set_cover.search import greedy
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.deadline import Deadline

_MOST_TRIED = 30
"""The most chains that are tried in turn, until one keeps the stock, the budget and the spacing."""
_LEAST_PRICE = 0.25
"""The price, in relays, of a repeating sensor that would be well worth its place anyway."""
_GROWTH = 8
"""Between two judgements a backbone grows by a chain, and by one more for every this many forwarders."""
_STEPWISE_SHARE = 0.7
"""The share of the time that is left within which growth goes step by step."""
_NONE = np.zeros(0, np.int64)


class LinkedPlan(NamedTuple):
    """A plan on sample points, in which every sensor reaches a base."""

    backbone: Ints
    """The forwarders that it needs, without the fixed ones."""
    chosen: Ints
    """All its candidates, those of the backbone among them."""
    covered: Floats
    unserved: tuple[int, ...]
    """The zones that have no dedicated sensor under `every_zone`."""
    rank: tuple[float, ...]


class BackboneSearch:
    """The best linked plan so far, and the steps that seek a better one."""

    def __init__(
        self,
        pool: StationPool,
        forwarders: Forwarders,
        paths: RadioPaths,
        probes: Ints,
        random: np.random.Generator,
    ) -> None:
        self._pool = pool
        self._cover = pool.cover
        self._forwarders = forwarders
        self._random = random
        self._fixed = np.flatnonzero(forwarders.is_fixed)
        self._kind = pool.cover.candidates.kind[forwarders.candidates]
        self._position = pool.cover.candidates.position[forwarders.candidates]

        self._probes = probes
        self._probe_links = paths.rough_links(forwarders.antennas, pool.antennas[probes]).astype(np.float32)
        self._probe_weights = np.where(pool.is_fixed[probes], PARAMETERS.standing_weight, 1.0)
        self._tried = pool.cover_among(np.append(probes, forwarders.candidates))
        self._judged: dict[bytes, LinkedPlan] = {}
        self.best = self._plan_with(_NONE)
        self.was_hurried = False
        """Whether the clock cut the search short."""

    def grow(self, backbone: Ints, deadline: Deadline) -> None:
        """Judge the backbone, and add chains to it for as long as they help."""
        stepwise = Deadline(_STEPWISE_SHARE * deadline.remaining)
        plan = self.judge(backbone)
        best_rank = plan.rank
        idle = 0
        while idle < PARAMETERS.growth_patience:
            if self._is_past(stepwise):
                self._grow_at_once(backbone, plan)
                return
            grown = self._extended(backbone, plan.chosen, 1 + self._stride(backbone), noise=0.0)
            if len(grown) == len(backbone):
                return
            backbone = grown
            plan = self.judge(backbone)
            idle = 0 if plan.rank > best_rank else idle + 1
            best_rank = max(best_rank, plan.rank)

    def exchange(self, deadline: Deadline, patience: int) -> None:
        """Replace a few forwarders of the best plan at a time, until that has long brought nothing."""
        random = self._random
        idle = 0
        while idle < patience and not self._is_past(deadline):
            before = self.best
            removed = min(int(random.choice([0, 1, 1, 1, 1, 2, 2, 3])), len(before.backbone))
            kept = self._without_some(before.backbone, removed)
            chains = max(removed + int(random.choice([-1, 0, 0, 0, 1])), int(not removed))
            noise = float(random.choice(PARAMETERS.noises))
            self.judge(self._extended(kept, before.chosen, chains, noise))
            idle = idle + 1 if self.best is before else 0

    def judge(self, backbone: Ints) -> LinkedPlan:
        """Return the plan that the backbone allows, and keep it if it is the best."""
        plan = self._plan_with(backbone)
        if plan.rank > self.best.rank:
            self.best = plan
        return plan

    def plan_of(self, chosen: Ints) -> LinkedPlan:
        """Return the plan of those candidates, without any that reach no base."""
        forwarders = self._forwarders
        backbone = self._reached(np.flatnonzero(np.isin(forwarders.candidates, chosen)))
        sensors = chosen[chosen < len(self._pool.placements)]
        sensors = sensors[forwarders.in_reach(backbone)[sensors]]
        start = np.append(sensors, np.setdiff1d(forwarders.candidates[backbone], sensors))
        return self._completed(backbone, start, np.unique(start))

    def _grow_at_once(self, backbone: Ints, plan: LinkedPlan) -> None:
        """Add all the chains that promise anything, since time is short.

        Relays that compete with no sensor for money or room can only help, so they need no judgement.
        """
        grown = self._extended(backbone, plan.chosen, len(self._forwarders), noise=0.0)
        cover = self._cover
        added = self._forwarders.candidates[np.setdiff1d(grown, plan.backbone)]
        are_relays = (cover.kinds.capabilities[cover.candidates.kind[added]] == 0).all()
        is_free = cover.goal.kind != "cheapest" and cover.goal.budget == np.inf and not cover.spacing
        if are_relays and is_free and plan.rank >= self.best.rank:
            self.best = plan._replace(backbone=grown, chosen=np.append(plan.chosen, added))
        else:
            self.judge(grown)

    # Judging a backbone

    def _plan_with(self, backbone: Ints) -> LinkedPlan:
        backbone = self._reached(backbone)
        key = backbone.tobytes()
        if key not in self._judged:
            start = self._forwarders.candidates[np.setdiff1d(backbone, self._fixed)]
            allowed = np.union1d(np.flatnonzero(self._forwarders.in_reach(backbone)), start)
            self._judged[key] = self._completed(backbone, start, allowed)
        return self._judged[key]

    def _reached(self, backbone: Ints) -> Ints:
        """Return the forwarders, of these and the fixed ones, that lead to a base."""
        return self._forwarders.reached(np.union1d(backbone, self._fixed))

    def _completed(self, backbone: Ints, start: Ints, allowed: Ints) -> LinkedPlan:
        """Add allowed candidates to the start by greedy choice, and drop the forwarders that serve none."""
        cover = self._cover
        choice = greedy(self._pool.cover_among(allowed), start=np.searchsorted(allowed, start))
        chosen = allowed[choice.chosen]
        sensors = chosen[chosen < len(self._pool.placements)]
        needed = self._needed(backbone, sensors)
        chosen = np.append(sensors, np.setdiff1d(self._forwarders.candidates[needed], sensors))
        cost = cover.cost_of(chosen)
        rank = cover.goal.rank(choice.covered.tolist(), cover.areas.tolist(), cover.priority.tolist(), cost)
        return LinkedPlan(needed, chosen, choice.covered, choice.unserved, (-len(choice.unserved), *rank))

    def _needed(self, backbone: Ints, sensors: Ints) -> Ints:
        """Leave out one new forwarder after another, relays first, while the sensors all reach a base."""
        forwarders = self._forwarders
        served = forwarders.served_by(backbone)[:, sensors[~forwarders.direct[sensors]]]
        senses = forwarders.candidates[backbone] < len(self._pool.placements)
        order = np.lexsort((served.sum(axis=1), -self._cover.costs[self._kind[backbone]], senses))
        is_kept = np.ones(len(backbone), dtype=bool)
        for index in order[~forwarders.is_fixed[backbone[order]]].tolist():
            is_left = is_kept.copy()
            is_left[index] = False
            if served[is_left].any(axis=0).all():
                is_left = np.isin(backbone, forwarders.reached(backbone[is_left]))
                if served[is_left].any(axis=0).all():
                    is_kept = is_left
        return np.setdiff1d(backbone[is_kept], self._fixed)

    # Choosing what to try

    def _stride(self, backbone: Ints) -> int:
        """Return how many further chains to add before the next judgement."""
        if self._cover.goal.kind == "cheapest":
            return len(backbone) // _GROWTH
        only_repeats = self._forwarders.candidates >= len(self._pool.placements)
        counts = self._cover.kinds.count[np.unique(self._kind[only_repeats])]
        largest_stock = int(counts.max(initial=0))
        return max(len(backbone), largest_stock // 2) // _GROWTH

    def _without_some(self, backbone: Ints, count: int) -> Ints:
        """Take out that many forwarders, which tend to be neighbours."""
        if not count:
            return backbone
        gaps = cdist(self._position[[self._random.choice(backbone)]], self._position[backbone])[0]
        return np.asarray(backbone[np.argsort(gaps * self._random.random(len(gaps)))[count:]])

    def _extended(self, backbone: Ints, chosen: Ints, chains: int, noise: float) -> Ints:
        """Add up to that many chains to the backbone, for the ground that it leaves blind.

        That is what the chosen candidates leave blind, and what only those sense that the backbone cuts off.
        """
        forwarders = self._forwarders
        in_reach = forwarders.in_reach(self._reached(backbone))
        sensors = chosen[chosen < len(in_reach)]
        worth = gains(self._cover, sensors[in_reach[sensors]], self._tried)
        worth /= worth.max(initial=0) or 1.0
        probe_worth, own_worth = np.split(worth, [len(self._probes)])
        # The square favours the few good places that a plan would take, over many poor ones.
        weights = (probe_worth**2 * self._probe_weights * ~in_reach[self._probes]).astype(np.float32)
        blur = np.exp(noise * self._random.standard_normal((2, len(forwarders))))
        prices = self._prices(own_worth) * blur[0] ** 0.5

        for _ in range(chains):
            chain = self._best_chain(backbone, (self._probe_links @ weights) * blur[1], prices)
            if chain is None:
                break
            backbone = np.setdiff1d(np.union1d(backbone, chain), self._fixed)
            weights[self._probe_links[self._reached(backbone)].any(axis=0)] = 0
        return backbone

    def _prices(self, own_worth: Floats) -> Floats:
        """Return about how many relays each forwarder is worth. A sensor partly earns its own keep."""
        goal = self._cover.goal
        prices = np.maximum(1 - own_worth, _LEAST_PRICE)
        costs = self._cover.costs[self._kind]
        if costs.any() and (goal.kind == "cheapest" or goal.budget < np.inf):
            prices *= _LEAST_PRICE + costs / costs.mean()
        return prices

    def _best_chain(self, backbone: Ints, promise: Floats, prices: Floats) -> Ints | None:
        """Return the chain that promises most for its price and can be had, if any promises anything."""
        prices = np.where(self._can_join(backbone), prices, np.inf)
        prices[backbone] = prices[self._fixed] = 0
        chains = Chains(self._forwarders, prices)
        scores = np.divide(promise, chains.cost, out=np.zeros(len(prices)), where=chains.cost > 0)
        for end in np.argsort(-scores, kind="stable")[:_MOST_TRIED].tolist():
            if scores[end] <= 0:
                break
            chain = chains.to(end)
            grown = np.setdiff1d(np.union1d(backbone, chain), self._fixed)
            if self._is_allowed(grown) and end in self._reached(grown):
                return chain
        return None

    def _can_join(self, backbone: Ints) -> Flags:
        """Flag the forwarders of which the stock has one more, and that keep the backbone's spacing."""
        counts = self._cover.kinds.count
        can_join = (np.bincount(self._kind[backbone], minlength=len(counts)) < counts)[self._kind]
        if self._cover.spacing and len(backbone):
            can_join &= cdist(self._position, self._position[backbone]).min(axis=1) >= self._cover.spacing
        return np.asarray(can_join)

    def _is_allowed(self, backbone: Ints) -> bool:
        """Tell whether the backbone keeps the stock, the budget and the spacing."""
        cover = self._cover
        used = np.bincount(self._kind[backbone], minlength=len(cover.kinds.count))
        return (
            bool((used <= cover.kinds.count).all())
            and cover.goal.affords(cover.cost_of(self._forwarders.candidates[backbone]))
            and bool((pdist(self._position[backbone]) >= cover.spacing).all())
        )

    def _is_past(self, deadline: Deadline) -> bool:
        has_passed = deadline.passed
        self.was_hurried |= has_passed
        return has_passed
