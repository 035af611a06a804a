"""Simulated annealing.

A move may make the plan worse by an amount that shrinks as the run cools, which lets the search leave a plan
that no single move improves. Candidates for a move are drawn near the sensor that it takes out, so a move
costs the same however large the problem is.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.set_cover.kernels import DRAW_WORK
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.records import MoveSettings, Tables
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Attempt, CheapestStrategy, Strategy
from sensordeploy.numerics.deadline import Deadline

_LEAST_WORK_PER_SECOND = 1e8


@dataclass(frozen=True)
class Length:
    """The length of a run: so much work, or where that is None all the time to the deadline."""

    work: int | None
    deadline: Deadline

    def part(self, share: float, left: float) -> "Length":
        """Return this share of the whole length, of which the share `left` is still to come."""
        if self.work is None:
            return Length(None, Deadline(self.deadline.remaining * share / left))
        return Length(int(self.work * share), self.deadline)


class Chain(NamedTuple):
    """One of a round's independent runs."""

    seed: int
    hottest: float


def widened(strategy: CheapestStrategy, tables: Tables, best: ScoredSelection) -> ScoredSelection:
    """Cover more ground at the same cost by a short descent, since a target only just met is fragile."""
    work = min(PARAMETERS.stride, PARAMETERS.least_passes * pass_work(tables))
    cooling = _Cooling(strategy, tables, best, strategy.wider, Chain(0, PARAMETERS.coldest))
    return cooling.descend(work)


def pass_work(tables: Tables) -> int:
    """Return the work of weighing every candidate once."""
    return len(tables.words) + DRAW_WORK * len(tables.candidate)


def annealed(
    strategy: Strategy, tables: Tables, best: ScoredSelection, length: Length, chain: Chain
) -> ScoredSelection:
    """Cool once for each of the strategy's attempts, and return the best plan met."""
    left = 1.0
    for attempt, share in strategy.attempts(best):
        if not length.deadline.passed and not strategy.is_best(best):
            chain = chain._replace(seed=chain.seed + 1)
            best = _Cooling(strategy, tables, best, attempt, chain).run(length.part(share, left))
        left -= share
    return best


class _Cooling:
    """One run from hot to cold, which starts at the best plan."""

    def __init__(
        self, strategy: Strategy, tables: Tables, best: ScoredSelection, attempt: Attempt, chain: Chain
    ) -> None:
        self.strategy, self.best, self.attempt = strategy, best, attempt
        self.selection = Selection(strategy.problem, tables, best.chosen, chain.seed)
        self.hottest = chain.hottest

    def run(self, length: Length) -> ScoredSelection:
        """Cool, and return the best plan met on the way."""
        selection, seconds = self.selection, length.deadline.remaining
        if not self._pursue(self.hottest):
            return self.best
        moves, begun = self._moves(), selection.work
        expected_work = length.work or seconds * _LEAST_WORK_PER_SECOND
        stride = int(min(PARAMETERS.stride, expected_work / PARAMETERS.stages + 1))
        while not length.deadline.passed and not self.strategy.is_best(self.best):
            spent = 1 - length.deadline.remaining / seconds
            progress = (selection.work - begun) / length.work if length.work else spent
            if progress >= 1:
                break
            heat = _heat(self.hottest, progress)
            if not self._pursue(heat):
                break
            met = selection.anneal(moves._replace(heat=heat), stride)
            self._note(pruned=met)
        self._note(pruned=True)
        return self.best

    def descend(self, work: int) -> ScoredSelection:
        """Make only moves that lose nothing, and return the best plan."""
        if work and self._pursue(0.0):
            self.selection.anneal(self._moves(), work)
            self._note(pruned=True)
        return self.best

    def _pursue(self, heat: float) -> bool:
        self.selection.pursue(self.attempt(self.best, heat))
        return self.selection.economise()

    def _note(self, *, pruned: bool) -> None:
        if pruned:
            self.selection.prune(self.strategy.wanted)
        plan = self.selection.plan()
        if self.strategy.beats(plan, self.best):
            self.best = plan

    def _moves(self) -> MoveSettings:
        selection, kinds = self.selection, self.strategy.problem.kinds
        losses = selection.losses(selection.chosen[selection.tally["fixed"] :])
        losses = losses[losses > 0]
        typical = float(np.median(losses)) if len(losses) and not selection.tally["levelling"] else np.inf
        if np.count_nonzero(~kinds.standing) > 1 or selection.gathers:
            rebuilds, removed = PARAMETERS.rebuilds_when_mixed, PARAMETERS.most_removed_when_mixed
        else:
            rebuilds, removed = PARAMETERS.rebuilds, PARAMETERS.most_removed
        return MoveSettings(0.0, typical, PARAMETERS.tries, rebuilds, removed, selection.gathers)


def _heat(hottest: float, progress: float) -> float:
    """Return a heat that falls geometrically with the progress, and is 0 for the last stage."""
    cooling = progress / (1 - 1 / PARAMETERS.stages)
    return float(hottest * (PARAMETERS.coldest / hottest) ** cooling * (cooling < 1))
