"""Simulated annealing, in rounds of growing length, on every core.

A move may make the plan worse by an amount that shrinks as the round cools, which lets the search leave a
plan that no single move improves. Each round starts from the best plan so far, and is measured in counted
work, so it repeats exactly on any machine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.set_cover.kernels import DRAW_WORK
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.records import MoveSettings, Tables
from sensordeploy.deployment.set_cover.selection import Selection
from sensordeploy.deployment.set_cover.strategies import Attempt, CheapestStrategy, Strategy
from sensordeploy.numerics.arrays import Ints
from sensordeploy.numerics.compiled import cores, on_every_core
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


@dataclass(frozen=True)
class Length:
    """The length of a cooling: so much work, or where that is None all the time to the deadline."""

    work: int | None
    deadline: Deadline

    def part(self, share: float, left: float) -> "Length":
        """Return this share of the whole length, of which the share `left` is still to come."""
        if self.work is None:
            return Length(None, Deadline(self.deadline.remaining * share / left))
        return Length(int(self.work * share), self.deadline)


class SearchSettings(NamedTuple):
    """The arguments of `search` that steer the local search."""

    seed: int
    effort: float
    most_work: float
    on_plan: Callable[[Ints], None]


class Chain(NamedTuple):
    """One of a round's independent runs."""

    seed: int
    hottest: float


def improve(
    strategy: Strategy, tables: Tables, best: ScoredSelection, deadline: Deadline, settings: SearchSettings
) -> tuple[ScoredSelection, StoppedBy]:
    """Anneal until rounds bring no progress. When time or work runs short, a last round takes the rest."""
    seeds = np.random.default_rng([settings.seed % 2**64, len(tables.candidate)])
    heats = PARAMETERS.hottest
    work, idle, pace = PARAMETERS.first_round, 0, 0.0
    work_left = settings.most_work
    serious = settings.effort * PARAMETERS.least_passes * _pass_work(tables)
    while not strategy.is_best(best):
        if idle >= PARAMETERS.patience or not len(tables.candidate) or work_left < 1:
            return best, StoppedBy.CONVERGENCE
        before, left = best, deadline.remaining
        if work * (1 + PARAMETERS.growth) > work_left:
            work = int(work_left)
        work_left -= work
        last = pace * min(work * PARAMETERS.growth, work + work_left) >= left
        run = partial(_round, strategy, tables, best, Length(None if last else work, deadline))
        chains = map(
            Chain, seeds.integers(2**62, size=cores() if last else len(heats)).tolist(), cycle(heats)
        )
        best = strategy.best_of(on_every_core(run, chains))
        settings.on_plan(best.chosen)
        if last or deadline.passed:
            return best, StoppedBy.TIME_LIMIT
        idle = 0 if work < serious or strategy.beats(best, before, PARAMETERS.progress) else idle + 1
        work, pace = work * PARAMETERS.growth, (left - deadline.remaining) / work
    return best, StoppedBy.CONVERGENCE


def widened(strategy: CheapestStrategy, tables: Tables, best: ScoredSelection) -> ScoredSelection:
    """Cover more ground at the same cost by a short descent, since a target only just met is fragile."""
    work = min(PARAMETERS.stride, PARAMETERS.least_passes * _pass_work(tables))
    cooling = _Cooling(strategy, tables, best, strategy.wider, Chain(0, PARAMETERS.coldest))
    return cooling.descend(work)


def _pass_work(tables: Tables) -> int:
    """Return the work of weighing every candidate once."""
    return len(tables.words) + DRAW_WORK * len(tables.candidate)


def _round(
    strategy: Strategy, tables: Tables, best: ScoredSelection, length: Length, chain: Chain
) -> ScoredSelection:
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
        stride = min(PARAMETERS.stride, (length.work or int(seconds * 1e8)) // PARAMETERS.stages + 1)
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
