"""Each goal as an order of plans, and as the objectives whose pursuit leads to a better plan."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial, reduce

import numpy as np
from sensordeploy.deployment.set_cover.bounds import Bounds
from sensordeploy.deployment.set_cover.objective import LinearObjective, ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import SetCoverProblem

from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Floats

Attempt = Callable[[ScoredSelection, float], LinearObjective]
"""What to pursue, given the best plan so far and the heat of the annealing."""

_SAME = 1e-12
"""Figures that differ by less than this share differ only by rounding."""


class Strategy(ABC):
    """How a goal is searched for."""

    def __init__(self, problem: SetCoverProblem, bounds: Bounds) -> None:
        self.problem, self.bounds = problem, bounds
        self.areas = _with_total(problem.areas)
        self.wanted = self.areas
        """No sensor is kept for ground beyond this, in each zone and in all."""
        self.targets = self.areas * np.append(problem.goal.zone_targets, problem.goal.target)
        self.needed = np.minimum(self.targets, _with_total(bounds.reachable)) * (1 - TOLERANCE / 2)
        """The targets, as far as these candidates can reach them."""

    def shortfall(self, plan: ScoredSelection) -> float:
        """The square metres that are needed, but not covered."""
        return float(np.maximum(self.needed - _with_total(plan.covered), 0).sum())

    def meets_targets(self, plan: ScoredSelection) -> bool:
        """Whether they are met as asked, and not only as far as they are within reach."""
        return not self.problem.goal.shortfall(plan.covered.tolist(), self.problem.areas.tolist())

    def score(self, plan: ScoredSelection) -> Floats:
        """Return the goal's rank of the plan. Ground out of reach is left out, as all plans miss it."""
        problem = self.problem
        _, *later = problem.goal.rank(
            plan.covered.tolist(), problem.areas.tolist(), problem.priority.tolist(), plan.cost
        )
        return np.array([-self.shortfall(plan), *later])

    def openings(self) -> list[LinearObjective]:
        """Return what greedy choice pursues in turn: any targets, and then the goal itself."""
        return [self.reaching(), self.opening()] if self.needed.any() else [self.opening()]

    def reaching(self) -> LinearObjective:
        """Return the objective of reaching the targets, and nothing else."""
        return LinearObjective(
            np.zeros_like(self.problem.areas),
            self.needed,
            np.sign(self.needed),
            self.problem.goal.budget,
            aims=True,
            excused=self.bounds.unserved,
        )

    @abstractmethod
    def opening(self) -> LinearObjective:
        """Return the objective that stands for the goal itself."""

    @abstractmethod
    def attempts(self, best: ScoredSelection) -> list[tuple[Attempt, float]]:
        """What a round of annealing tries in turn, each with its share of the work."""

    @abstractmethod
    def reaches_bound(self, plan: ScoredSelection) -> bool:
        """Whether the bounds show that no plan does better for the goal."""

    def is_best(self, plan: ScoredSelection) -> bool:
        """Whether there is nothing left to search for."""
        return plan.unserved <= self.bounds.unserved and self.reaches_bound(plan)

    def beats(self, plan: ScoredSelection, other: ScoredSelection, margin: float = _SAME) -> bool:
        """Whether the plan is better, in the first figure that differs by more than this share."""
        ours, theirs = (np.append(-each.unserved, self.score(each)) for each in (plan, other))
        differs = np.abs(ours - theirs) > margin * np.maximum(np.abs(ours), np.abs(theirs))
        return bool((ours > theirs)[differs][:1].any())

    def best_of(self, plans: Iterable[ScoredSelection]) -> ScoredSelection:
        """The first of the best."""
        return reduce(lambda best, plan: plan if self.beats(plan, best) else best, plans)

    def _kept(self, best: ScoredSelection) -> Floats:
        """Return as much of what is needed as the best plan covers."""
        return np.asarray(np.minimum(self.needed, _with_total(best.covered) * (1 - _SAME)))

    def _after_targets(
        self, best: ScoredSelection, attempts: list[tuple[Attempt, float]]
    ) -> list[tuple[Attempt, float]]:
        """Give half of the work to the targets, for as long as any is missed."""
        if not self.shortfall(best):
            return attempts
        return [(lambda *_: self.reaching(), 0.5), *((attempt, share / 2) for attempt, share in attempts)]

    def _covers_all(self, plan: ScoredSelection) -> bool:
        return bool((plan.covered >= self.bounds.coverable * (1 - _SAME)).all())


class AreaStrategy(Strategy):
    """The targets, and then the most priority-weighted ground."""

    def opening(self) -> LinearObjective:
        nothing = np.zeros_like(self.areas)
        return LinearObjective(np.ones_like(self.problem.areas), nothing, nothing, self.problem.goal.budget)

    def attempts(self, best: ScoredSelection) -> list[tuple[Attempt, float]]:
        if not self.needed.any():
            return [(lambda *_: self.opening(), 1.0)]
        attempts: list[tuple[Attempt, float]]
        attempts = [(lambda *_: self.opening(), 0.2), (self._leaning, 0.3), (self._guarded, 0.5)]
        return self._after_targets(best, attempts)

    def reaches_bound(self, plan: ScoredSelection) -> bool:
        is_most = plan.covered @ self.problem.priority >= self.bounds.objective * (1 - _SAME)
        return self._covers_all(plan) or (bool(is_most) and self.meets_targets(plan))

    def _leaning(self, _best: ScoredSelection, _heat: float) -> LinearObjective:
        """Each target is worth as much as all the ground, so that moves may cross plans that miss it."""
        worth = self.problem.areas @ self.problem.priority
        urgency = np.divide(worth, self.needed, out=np.zeros_like(self.needed), where=self.needed > 0)
        return replace(self.opening(), wanted=self.needed, urgency=urgency)

    def _guarded(self, best: ScoredSelection, _heat: float) -> LinearObjective:
        """No ground makes up for any loss on a target."""
        urgency = np.sign(self.needed) * PARAMETERS.target_protection * self.problem.priority.max()
        return replace(self.opening(), wanted=self._kept(best), urgency=urgency)


class CheapestStrategy(Strategy):
    """The least shortfall, then the least cost: the budget is kept just below the best plan's cost."""

    def __init__(self, problem: SetCoverProblem, bounds: Bounds) -> None:
        super().__init__(problem, bounds)
        self.wanted = self.needed

    def openings(self) -> list[LinearObjective]:
        return [self.opening()]

    def opening(self) -> LinearObjective:
        return self._towards(self.wanted, self.problem.goal.budget, self.bounds.unserved)

    def attempts(self, best: ScoredSelection) -> list[tuple[Attempt, float]]:
        if self._is_short(best) and (np.count_nonzero(self.wanted) > 1 or best.unserved):
            return [(self._onward, 0.6), (self._cheaper, 0.4)]
        return [(self._onward, 1.0)]

    def reaches_bound(self, plan: ScoredSelection) -> bool:
        least = self.bounds.cost if self.meets_targets(plan) else 0.0
        return not self.shortfall(plan) and plan.cost <= least * (1 + TOLERANCE)

    def wider(self, best: ScoredSelection, heat: float) -> LinearObjective:
        """More ground for what the best plan costs."""
        return replace(self._cheaper(best, heat), budget=best.cost, aims=False)

    def _is_short(self, plan: ScoredSelection) -> bool:
        return self.shortfall(plan) > 0 or plan.unserved > self.bounds.unserved

    def _onward(self, best: ScoredSelection, heat: float) -> LinearObjective:
        return self.opening() if self._is_short(best) else self._cheaper(best, heat)

    def _cheaper(self, best: ScoredSelection, _heat: float) -> LinearObjective:
        return self._towards(self._kept(best), best.cost * (1 - 3 * TOLERANCE), best.unserved)

    def _towards(self, wanted: Floats, budget: float, excused: int) -> LinearObjective:
        counts = (wanted[:-1] > 0) | (wanted[-1] > 0)
        if np.count_nonzero(wanted) == 1:  # one figure to raise, so the plain count of ground will do
            return LinearObjective(counts * 1.0, wanted, 0 * wanted, budget, aims=True, excused=excused)
        return LinearObjective(
            counts * PARAMETERS.surplus, wanted, np.sign(wanted), budget, aims=True, excused=excused
        )


class FairestStrategy(Strategy):
    """The targets, and then the zones' shares, worst first.

    Levelling evens the shares out; then one level at a time is raised.
    """

    def opening(self) -> LinearObjective:
        urgency = np.append(np.ones_like(self.problem.areas), 0.0)
        return LinearObjective(
            0 * urgency[:-1], self.areas, urgency, self.problem.goal.budget, levelling=True
        )

    def attempts(self, best: ScoredSelection) -> list[tuple[Attempt, float]]:
        last = max(len(self._levels(best)) - 1, 0)
        ranks = np.unique(np.geomspace(1, last + 1, PARAMETERS.levels).round().astype(int) - 1)
        later = [(partial(self._raised, rank), 0.3 / (len(ranks) - 1)) for rank in ranks[1:].tolist()]
        worst = (partial(self._raised, 0), 0.4 if later else 0.7)
        return self._after_targets(best, [(lambda *_: self.opening(), 0.3), worst, *later])

    def reaches_bound(self, plan: ScoredSelection) -> bool:
        return self._covers_all(plan)

    def shares(self, plan: ScoredSelection) -> Floats:
        """Return the share of each zone that the plan covers."""
        areas = self.problem.areas
        return np.divide(plan.covered, areas, out=np.ones_like(areas), where=areas > 0)

    def _levels(self, plan: ScoredSelection) -> Floats:
        """The distinct shares of the zones that could have more."""
        return np.unique(self.shares(plan)[plan.covered < self.bounds.reachable * (1 - _SAME)])

    def _raised(self, rank: int, best: ScoredSelection, heat: float) -> LinearObjective:
        """Zones below that level keep their shares, and all others must pass it, by less as it cools."""
        shares, areas = self.shares(best), self.problem.areas
        level = np.append(0.0, self._levels(best))[: rank + 2][-1]
        step = max(heat * shares.mean(), TOLERANCE)
        raised = np.minimum((level + step) * areas, self.bounds.reachable)
        wanted = np.where(shares < level, best.covered, raised) * (1 - _SAME)
        per_share = np.divide(1, areas, out=np.zeros_like(areas), where=areas > 0)
        urgency = per_share * np.where(shares < level, PARAMETERS.protection, 1)
        wanted, urgency, kept = np.append(wanted, 0.0), np.append(urgency, 0.0), self._kept(best)
        is_target = kept > wanted
        return LinearObjective(
            per_share * step,
            np.where(is_target, kept, wanted),
            np.where(is_target, PARAMETERS.target_protection * per_share.max(), urgency),
            self.problem.goal.budget,
            aims=True,
            excused=best.unserved,
        )


def pursuit_of(problem: SetCoverProblem, bounds: Bounds) -> Strategy:
    """That of the problem's goal."""
    pursuits: dict[str, Callable[[SetCoverProblem, Bounds], Strategy]]
    pursuits = {"area": AreaStrategy, "cheapest": CheapestStrategy, "fairest": FairestStrategy}
    return pursuits[problem.goal.kind](problem, bounds)


def _with_total(areas: Floats) -> Floats:
    return np.append(areas, areas.sum())
