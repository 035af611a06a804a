"""Proving a plan best, or finding a better one: HiGHS settles the figures of its score one after another."""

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
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_WHOLE = 1000.0
"""A zone's whole ground in the program's rows, so that HiGHS' tolerance of a millionth is a small part."""
_SLACK = 1e-5
"""Allowed in a row that the best plan keeps exactly, which HiGHS might else take for infeasible."""
_CLOSED = 1e-7
"""A plan within this share of a bound has reached it."""
_WIDEST_PRIORITIES = 1e6
"""Where priorities differ by more, HiGHS may overlook the lightest zones, and so proves nothing."""


class Proof:
    """Improves `best`, and tightens the pursuit's bounds."""

    def __init__(
        self,
        pursuit: Strategy,
        tables: Tables,
        patches: PointGroups,
        best: ScoredSelection,
        deadline: Deadline,
    ) -> None:
        self.pursuit, self.tables, self.best, self.deadline = pursuit, tables, best, deadline
        self.problem, self.patches = pursuit.problem, patches
        self.program = SetCoverProgram(self.problem, patches)
        self.timed_out = False
        self._open = False
        """Whether some figure is left unproved, so that later ones cannot be proved either."""

    def run(self) -> StoppedBy:
        """PROOF if `best` is now known to be so, or the problem to be infeasible."""
        self._most_zones_served()
        if self.problem.partial or not self.pursuit.bounds.unserved:
            if self.problem.goal.reports_targets:
                self._least_shortfall(self.pursuit)
            if isinstance(self.pursuit, CheapestStrategy):
                self._least_cost(self.pursuit)
            elif isinstance(self.pursuit, FairestStrategy):
                self._highest_shares(self.pursuit)
            else:
                self._most_ground()
        if self.timed_out:
            return StoppedBy.TIME_LIMIT
        return StoppedBy.CONVERGENCE if self._open else StoppedBy.PROOF

    def _most_zones_served(self) -> None:
        served = self.program.served
        if not len(served):
            return
        if self.best.unserved > self.pursuit.bounds.unserved:
            most = self._settle(lambda plan: len(served) - plan.unserved, (np.ones(len(served)), served))
            fewest = len(served) - math.floor(min(most, len(served)) + 1e-4)
            self.pursuit.bounds = replace(
                self.pursuit.bounds, unserved=max(fewest, self.pursuit.bounds.unserved)
            )
        self.program.at_most(self.best.unserved - len(served), (-np.ones(len(served)), served))

    def _most_ground(self) -> None:
        priority, bounds = self.problem.priority, self.pursuit.bounds
        worth = self.patches.area * priority[self.patches.zone]
        most = self._settle(lambda plan: float(plan.covered @ priority), (worth, self.program.covered))
        if priority.max() > priority.min() * _WIDEST_PRIORITIES:
            self._open = True
        else:
            self.pursuit.bounds = replace(bounds, objective=min(most, bounds.objective))

    def _least_shortfall(self, pursuit: Strategy) -> None:
        """Afterwards the program allows no more shortfall than the best plan has."""
        program, wanted, areas = self.program, pursuit.needed, np.maximum(pursuit.areas, 1e-300)
        by_zone = members(self.patches.zone, len(areas) - 1, self.patches.area)
        shares = vstack([by_zone, csr_array(self.patches.area[None])]).multiply(_WHOLE / areas[:, None])
        missed = program.variables(np.full(len(areas), _WHOLE * bool(pursuit.shortfall(self.best))))
        program.at_most(
            -wanted / areas * _WHOLE, (-shares, program.covered), (-eye_array(len(areas)), missed)
        )
        if pursuit.shortfall(self.best):
            weight = areas / areas[-1]
            self._settle(
                lambda plan: -pursuit.shortfall(plan) / areas[-1] * _WHOLE, (-weight, missed), unit=_WHOLE
            )
            program.at_most(pursuit.shortfall(self.best) / areas[-1] * _WHOLE + _SLACK, (weight, missed))
        if not pursuit.shortfall(self.best):  # a patch larger than what may stay blind must be covered
            spare = np.append(by_zone.sum(axis=1), self.patches.area.sum()) - wanted
            needed = program.covered[self.patches.area > np.minimum(spare[self.patches.zone], spare[-1])]
            if len(needed):
                program.at_most(-1, (-eye_array(len(needed)), needed))

    def _least_cost(self, pursuit: CheapestStrategy) -> None:
        least = -self._settle(lambda plan: -plan.cost, (-self.program.cost, self.program.taken))
        if pursuit.meets_targets(self.best):
            least = (
                rounded_up(self.problem, max(least * (1 - _CLOSED), 0.0)) if self._open else self.best.cost
            )
        else:
            least = 0.0 if self._open else math.inf
        pursuit.bounds = replace(pursuit.bounds, cost=max(least, pursuit.bounds.cost))

    def _highest_shares(self, pursuit: FairestStrategy) -> None:
        """Ogryczak and Śliwiński's form: the sum of the n lowest shares is the greatest n × level − Σ gaps,
        where a zone's gap is how far its share falls below the level."""
        program, areas = self.program, self.problem.areas
        zones = len(areas)
        if zones > PARAMETERS.most_fair_zones:
            self._open = True
            return
        shares = members(self.patches.zone, zones, self.patches.area * _WHOLE / areas[self.patches.zone])
        for lowest in range(1, zones + 1):
            level, gap = program.variables(np.array([_WHOLE])), program.variables(np.full(zones, _WHOLE))
            terms = (np.ones((zones, 1)), level), (-eye_array(zones), gap), (-shares, program.covered)
            program.at_most(_WHOLE * (areas == 0), *terms)

            def total(plan: ScoredSelection, lowest: int = lowest) -> float:
                return float(np.sort(pursuit.shares(plan))[:lowest].sum() * _WHOLE)

            sum_of_lowest = (np.array([lowest]), level), (-np.ones(zones), gap)
            self._settle(total, *sum_of_lowest, unit=_WHOLE * lowest, closed=10.0**-FAIR_DIGITS)
            program.at_most(_SLACK - total(self.best), (np.array([-lowest]), level), (np.ones(zones), gap))

    def _settle(
        self,
        figure: Callable[[ScoredSelection], float],
        *terms: Term,
        unit: float = 0.0,
        closed: float = _CLOSED,
    ) -> float:
        """Maximises the terms, whose sum is a plan's figure. Returns a bound on it.

        The figure is proved if the best plan comes within the share `closed` of the bound, or of `unit`.
        """
        if self._open:
            return math.inf
        answer = self.program.maximise(self.deadline, *terms)
        self.timed_out |= answer.timed_out
        if answer.values is not None:
            counts = answer.values[self.program.taken].round().astype(np.int64)
            chosen = np.repeat(np.arange(len(counts)), counts)
            if self.problem.goal.affords(math.fsum(self.program.cost[chosen])):
                plan = filled(self.pursuit, self.tables, chosen, Deadline(math.inf), by_cost=True)
                self.best = self.pursuit.best_of([self.best, pruned(self.pursuit, self.tables, plan)])
        reached = figure(self.best)
        gap = (answer.bound - reached) / (max(abs(reached), unit) or 1.0)
        self._open = not (answer.proved and abs(gap) <= closed)
        # The best plan keeps every rule, so a bound below it is an error of HiGHS' rounding.
        return math.inf if gap < -closed else answer.bound if self._open else reached
