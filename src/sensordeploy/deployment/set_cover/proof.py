"""Proving a plan best, or finding a better one.

A goal ranks plans by several figures in turn. HiGHS maximises the first, a rule then holds it at the value
reached, and so on to the last. The plan is proved best only if every figure meets its bound.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from sensordeploy.deployment.set_cover.bounds import rounded_up
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_groups import PointGroups
from sensordeploy.deployment.set_cover.program import SetCoverProgram, Term, members
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.starts import filled, pruned
from sensordeploy.deployment.set_cover.strategies import CheapestStrategy, FairestStrategy, Strategy
from sensordeploy.model.goal import FAIR_DIGITS
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_WHOLE = 1000.0
"""The number that stands for a whole zone in the program, large beside HiGHS' tolerance of a millionth."""
_SLACK = 1e-5
"""The room in a row that the best plan keeps exactly, which HiGHS might else take for infeasible."""
_CLOSED = 1e-7
"""A plan within this share of a bound has reached it."""
_WIDEST_PRIORITIES = 1e6
"""Where priorities differ by more, HiGHS may overlook the lightest zones, and so proves nothing."""


class Proof:
    """An attempt at a proof. It improves `best` and tightens the strategy's bounds on the way."""

    def __init__(
        self,
        strategy: Strategy,
        tables: Tables,
        groups: PointGroups,
        best: ScoredSelection,
        deadline: Deadline,
    ) -> None:
        self.strategy = strategy
        self.problem = strategy.problem
        self.tables = tables
        self.groups = groups
        self.best = best
        self.deadline = deadline
        self.program = SetCoverProgram(self.problem, groups)
        self.timed_out = False
        self._open = False
        """Whether some figure is left unproved, so that later ones cannot be proved either."""

    def run(self) -> StoppedBy:
        """Settle each figure. Return PROOF if `best` is now known to be best, or the problem to be
        infeasible.
        """
        self._most_zones_served()
        if self.problem.partial or not self.strategy.bounds.unserved:
            if self.problem.goal.reports_targets:
                self._least_shortfall()
            if isinstance(self.strategy, CheapestStrategy):
                self._least_cost(self.strategy)
            elif isinstance(self.strategy, FairestStrategy):
                self._highest_shares(self.strategy)
            else:
                self._most_ground()
        if self.timed_out:
            return StoppedBy.TIME_LIMIT
        return StoppedBy.CONVERGENCE if self._open else StoppedBy.PROOF

    def _most_zones_served(self) -> None:
        served = self.program.served
        if not len(served):
            return
        if self.best.unserved > self.strategy.bounds.unserved:
            most = self._settle(lambda plan: len(served) - plan.unserved, (np.ones(len(served)), served))
            fewest = len(served) - math.floor(min(most, len(served)) + 1e-4)
            self.strategy.bounds = replace(
                self.strategy.bounds, unserved=max(fewest, self.strategy.bounds.unserved)
            )
        self.program.at_most(self.best.unserved - len(served), (-np.ones(len(served)), served))

    def _most_ground(self) -> None:
        priority = self.problem.priority
        bounds = self.strategy.bounds
        worth = self.groups.area * priority[self.groups.zone]
        most = self._settle(lambda plan: float(plan.covered @ priority), (worth, self.program.covered))
        if priority.max() > priority.min() * _WIDEST_PRIORITIES:
            self._open = True
        else:
            self.strategy.bounds = replace(bounds, objective=min(most, bounds.objective))

    def _least_shortfall(self) -> None:
        """Settle the shortfall, and from then on allow no more of it than the best plan has."""
        program = self.program
        strategy = self.strategy
        areas = np.maximum(strategy.areas, np.finfo(float).tiny)
        by_zone = members(self.groups.zone, len(areas) - 1, self.groups.area)
        in_all = csr_array(self.groups.area[None])
        shares = vstack([by_zone, in_all]).multiply(_WHOLE / areas[:, None])
        is_short = strategy.shortfall(self.best) > 0
        missed = program.variables(np.full(len(areas), _WHOLE if is_short else 0.0))
        needed_shares = strategy.needed / areas * _WHOLE
        program.at_most(-needed_shares, (-shares, program.covered), (-eye_array(len(areas)), missed))

        def missed_share(plan: ScoredSelection) -> float:
            return float(strategy.shortfall(plan) / areas[-1] * _WHOLE)

        if is_short:
            weight = areas / areas[-1]
            self._settle(lambda plan: -missed_share(plan), (-weight, missed), unit=_WHOLE)
            program.at_most(missed_share(self.best) + _SLACK, (weight, missed))
        if not strategy.shortfall(self.best):
            self._large_groups_are_covered(np.append(by_zone.sum(axis=1), self.groups.area.sum()))

    def _large_groups_are_covered(self, reachable: Floats) -> None:
        """Require each point group that is larger than the ground which the targets let stay blind."""
        spare = reachable - self.strategy.needed
        is_large = self.groups.area > np.minimum(spare[self.groups.zone], spare[-1])
        required = self.program.covered[is_large]
        if len(required):
            self.program.at_most(-1, (-eye_array(len(required)), required))

    def _least_cost(self, strategy: CheapestStrategy) -> None:
        bound = -self._settle(lambda plan: -plan.cost, (-self.program.cost, self.program.bought))
        if not strategy.meets_targets(self.best):
            least = 0.0 if self._open else math.inf
        elif self._open:
            least = rounded_up(self.problem, max(bound * (1 - _CLOSED), 0.0))
        else:
            least = self.best.cost
        strategy.bounds = replace(strategy.bounds, cost=max(least, strategy.bounds.cost))

    def _highest_shares(self, strategy: FairestStrategy) -> None:
        """Settle the lowest share, then the sum of the two lowest, and so on.

        In Ogryczak and Śliwiński's form, the sum of the n lowest shares is the greatest n × level − Σ gaps,
        where a zone's gap is how far its share falls below the level.
        """
        program = self.program
        areas = self.problem.areas
        zones = len(areas)
        if zones > PARAMETERS.most_fair_zones:
            self._open = True
            return
        shares = members(self.groups.zone, zones, self.groups.area * _WHOLE / areas[self.groups.zone])
        for lowest in range(1, zones + 1):
            level = program.variables(np.array([_WHOLE]))
            gap = program.variables(np.full(zones, _WHOLE))
            terms = (np.ones((zones, 1)), level), (-eye_array(zones), gap), (-shares, program.covered)
            program.at_most(_WHOLE * (areas == 0), *terms)

            def total(plan: ScoredSelection, lowest: int = lowest) -> float:
                return float(np.sort(strategy.shares(plan))[:lowest].sum() * _WHOLE)

            sum_of_lowest = (np.array([lowest]), level), (-np.ones(zones), gap)
            self._settle(total, *sum_of_lowest, unit=_WHOLE * lowest, closed=10.0**-FAIR_DIGITS)
            program.at_most(_SLACK - total(self.best), (np.array([-lowest]), level), (np.ones(zones), gap))

    def _plan_of(self, chosen: Ints) -> ScoredSelection:
        """Turn HiGHS' answer into a plan, with spare sensors put to use and needless ones left out."""
        plan = filled(self.strategy, self.tables, chosen, Deadline(math.inf), by_cost=True)
        return pruned(self.strategy, self.tables, plan)

    def _settle(
        self,
        figure: Callable[[ScoredSelection], float],
        *terms: Term,
        unit: float = 0.0,
        closed: float = _CLOSED,
    ) -> float:
        """Maximise the terms, whose sum is a plan's figure, and return a bound on that figure.

        The figure is proved if the best plan comes within the share `closed` of the bound, or of `unit`.
        """
        if self._open:
            return math.inf
        answer = self.program.maximise(self.deadline, *terms)
        self.timed_out |= answer.timed_out
        if answer.values is not None:
            counts = answer.values[self.program.taken].round().astype(np.int64)
            chosen = np.repeat(np.arange(len(counts)), counts)
            if self.problem.goal.affords(self.problem.cost_of(chosen)):
                self.best = self.strategy.best_of([self.best, self._plan_of(chosen)])
        reached = figure(self.best)
        gap = (answer.bound - reached) / (max(abs(reached), unit) or 1.0)
        self._open = not (answer.proved and abs(gap) <= closed)
        if gap < -closed:  # the best plan keeps every rule, so a bound below it is an error of rounding
            return math.inf
        return answer.bound if self._open else reached
