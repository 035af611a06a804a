"""How the search pursues each goal.

A goal ranks plans by several figures in turn, and a move can only weigh one sum. A strategy bridges the two:
it names the linear objectives whose maximum is likely to rank high, and lets the goal judge the plans that
come of them. A poor objective can therefore waste time, but never make a plan worse.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial, reduce

import numpy as np

from sensordeploy.deployment.set_cover.bounds import Bounds
from sensordeploy.deployment.set_cover.objective import LinearObjective, ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats

Attempt = Callable[[ScoredSelection, float], LinearObjective]
"""A function that gives the objective to pursue, from the best plan so far and the heat of the annealing."""

_SAME = 1e-12
"""Figures that differ by less than this share differ only by rounding."""


class Strategy(ABC):
    """The way in which a search pursues one goal.

    The arrays `areas`, `wanted`, `targets` and `needed` hold square metres for each zone, and last for all
    zones together.
    """

    def __init__(self, problem: SetCoverProblem, bounds: Bounds) -> None:
        self.problem = problem
        self.bounds = bounds
        self.areas = _with_total(problem.areas)
        self.wanted = self.areas
        """The ground beyond which no sensor is worth keeping."""
        self.targets = self.areas * np.append(problem.goal.zone_targets, problem.goal.target)
        self.needed = np.minimum(self.targets, _with_total(bounds.reachable)) * (1 - TOLERANCE / 2)
        """The targets, as far as these candidates can reach them."""

    def shortfall(self, plan: ScoredSelection) -> float:
        """Return the square metres that are needed, but not covered."""
        return float(np.maximum(self.needed - _with_total(plan.covered), 0).sum())

    def meets_targets(self, plan: ScoredSelection) -> bool:
        """Tell whether the targets are met as asked, and not only as far as they are within reach."""
        return not self.problem.goal.shortfall(plan.covered.tolist(), self.problem.areas.tolist())

    def rank(self, plan: ScoredSelection) -> Floats:
        """Return the zones served, and then `Goal.rank` of the plan, as figures of which more is better.

        The shortfall leaves out the ground beyond reach, which all plans miss.
        """
        problem = self.problem
        _, *after_targets = problem.goal.rank(
            plan.covered.tolist(), problem.areas.tolist(), problem.priority.tolist(), plan.cost
        )
        return np.array([-plan.unserved, -self.shortfall(plan), *after_targets])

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
            stops_when_met=True,
            excused=self.bounds.unserved,
        )

    @abstractmethod
    def opening(self) -> LinearObjective:
        """Return the objective that stands for the goal itself."""

    @abstractmethod
    def attempts(self, best: ScoredSelection) -> list[tuple[Attempt, float]]:
        """Return what a round of annealing tries in turn, each with its share of the work."""

    def beyond(self, best: ScoredSelection) -> LinearObjective:
        """Return an objective such that a plan which meets it, or sets a record for it, beats the best."""
        return self.reaching() if self.shortfall(best) else self._beyond_targets(best)

    @abstractmethod
    def _beyond_targets(self, best: ScoredSelection) -> LinearObjective:
        """Return the objective for `beyond`, given that the best plan covers all that is needed."""

    @property
    def wanted_zones(self) -> Flags:
        """Whether any ground of each zone is worth a sensor."""
        return np.asarray((self.wanted[:-1] > 0) | (self.wanted[-1] > 0))

    @property
    def required_zones(self) -> Flags:
        """Whether the targets need all the ground of each zone that is within reach."""
        is_whole = self.needed >= _with_total(self.bounds.reachable) * (1 - TOLERANCE)
        return np.asarray(is_whole[:-1] | is_whole[-1])

    def share_given_up(self, best: ScoredSelection) -> float:
        """Return the share of the wanted ground within reach that a better plan may leave blind."""
        reachable = self.bounds.reachable[self.wanted_zones].sum()
        kept = max(best.covered[self.wanted_zones].sum(), self.needed[:-1].sum(), self.needed[-1])
        return float(1 - kept / reachable) if reachable else 1.0

    @abstractmethod
    def reaches_bound(self, plan: ScoredSelection) -> bool:
        """Tell whether the bounds show that no plan does better for the goal."""

    def is_best(self, plan: ScoredSelection) -> bool:
        """Tell whether there is nothing left to search for."""
        return plan.unserved <= self.bounds.unserved and self.reaches_bound(plan)

    def beats(self, plan: ScoredSelection, other: ScoredSelection, margin: float = _SAME) -> bool:
        """Tell whether the plan ranks higher, in the first figure that differs by more than this share."""
        ours = self.rank(plan)
        theirs = self.rank(other)
        size = np.maximum(np.abs(ours), np.abs(theirs))
        differing = np.flatnonzero(np.abs(ours - theirs) > margin * size)
        return len(differing) > 0 and bool(ours[differing[0]] > theirs[differing[0]])

    def best_of(self, plans: Iterable[ScoredSelection]) -> ScoredSelection:
        """Return the best of the plans, and of equals the first."""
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
    """The strategy for `area`: reach the targets, and then cover the most priority-weighted ground."""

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

    def _beyond_targets(self, best: ScoredSelection) -> LinearObjective:
        return self._guarded(best, 0.0)

    def _leaning(self, _best: ScoredSelection, _heat: float) -> LinearObjective:
        """Make each target worth as much as all the ground, so that moves may cross plans that miss it."""
        worth = self.problem.areas @ self.problem.priority
        urgency = np.divide(worth, self.needed, out=np.zeros_like(self.needed), where=self.needed > 0)
        return replace(self.opening(), wanted=self.needed, urgency=urgency)

    def _guarded(self, best: ScoredSelection, _heat: float) -> LinearObjective:
        """Weigh the targets so heavily that no other ground makes up for a loss on one."""
        urgency = np.sign(self.needed) * PARAMETERS.target_protection * self.problem.priority.max()
        return replace(self.opening(), wanted=self._kept(best), urgency=urgency)


class CheapestStrategy(Strategy):
    """The strategy for `cheapest`: reach the targets on a budget just below the best plan's cost."""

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
        """Return the objective of covering more ground for what the best plan costs."""
        return replace(self._cheaper(best, heat), budget=best.cost, stops_when_met=False)

    def _beyond_targets(self, best: ScoredSelection) -> LinearObjective:
        return self._onward(best, 0.0)

    def _is_short(self, plan: ScoredSelection) -> bool:
        return self.shortfall(plan) > 0 or plan.unserved > self.bounds.unserved

    def _onward(self, best: ScoredSelection, heat: float) -> LinearObjective:
        return self.opening() if self._is_short(best) else self._cheaper(best, heat)

    def _cheaper(self, best: ScoredSelection, _heat: float) -> LinearObjective:
        return self._towards(self._kept(best), best.cost * (1 - 3 * TOLERANCE), best.unserved)

    def _towards(self, wanted: Floats, budget: float, excused: int) -> LinearObjective:
        zone_counts = (wanted[:-1] > 0) | (wanted[-1] > 0)
        if np.count_nonzero(wanted) == 1:  # one figure to raise, so the plain count of ground will do
            slope = np.where(zone_counts, 1.0, 0.0)
            urgency = np.zeros_like(wanted)
        else:
            slope = np.where(zone_counts, self._surplus_worth, 0.0)
            urgency = np.sign(wanted)
        return LinearObjective(slope, wanted, urgency, budget, stops_when_met=True, excused=excused)

    @cached_property
    def _surplus_worth(self) -> float:
        """The worth of ground beyond the targets. A whole view of it cannot outweigh a small target."""
        widest_view = min(self.problem.kinds.footprint.max(initial=0), self.areas[-1])
        smallest_target = self.needed.min(where=self.needed > 0, initial=np.inf)
        return float(
            PARAMETERS.surplus * (smallest_target / widest_view if smallest_target < widest_view else 1)
        )


class FairestStrategy(Strategy):
    """The strategy for `fairest`: reach the targets, and then raise the zones' shares, worst first.

    Levelling evens the shares out; then one level at a time is raised.
    """

    def opening(self) -> LinearObjective:
        slope = np.zeros_like(self.problem.areas)
        urgency = np.append(np.ones_like(slope), 0.0)
        return LinearObjective(slope, self.areas, urgency, self.problem.goal.budget, levelling=True)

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

    def _beyond_targets(self, best: ScoredSelection) -> LinearObjective:
        return self._raised(0, best, PARAMETERS.coldest)

    def _levels(self, plan: ScoredSelection) -> Floats:
        """Return the distinct shares of the zones that could have more, in ascending order."""
        return np.unique(self.shares(plan)[plan.covered < self.bounds.reachable * (1 - _SAME)])

    def _raised(self, rank: int, best: ScoredSelection, heat: float) -> LinearObjective:
        """Return the objective of raising the level with this rank, by a step that shrinks with the heat.

        Zones below the level keep their shares, and all others must pass it.
        """
        areas = self.problem.areas
        shares = self.shares(best)
        levels = self._levels(best)
        level = levels[min(rank, len(levels) - 1)] if len(levels) else 0.0
        step = max(heat * shares.mean(), TOLERANCE)
        is_below = shares < level
        raised = np.minimum((level + step) * areas, self.bounds.reachable)
        wanted = np.append(np.where(is_below, best.covered, raised) * (1 - _SAME), 0.0)
        per_share = np.divide(1, areas, out=np.zeros_like(areas), where=areas > 0)
        urgency = np.append(per_share * np.where(is_below, PARAMETERS.protection, 1), 0.0)
        kept = self._kept(best)
        is_target = kept > wanted
        return LinearObjective(
            per_share * step,
            np.where(is_target, kept, wanted),
            np.where(is_target, PARAMETERS.target_protection * per_share.max(), urgency),
            self.problem.goal.budget,
            stops_when_met=True,
            excused=best.unserved,
        )


def strategy_for(problem: SetCoverProblem, bounds: Bounds) -> Strategy:
    """Return the strategy for the problem's goal."""
    strategies: dict[str, Callable[[SetCoverProblem, Bounds], Strategy]]
    strategies = {"area": AreaStrategy, "cheapest": CheapestStrategy, "fairest": FairestStrategy}
    return strategies[problem.goal.kind](problem, bounds)


def _with_total(areas: Floats) -> Floats:
    return np.append(areas, areas.sum())
