"""Simulated annealing, in rounds of growing length, on every core."""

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

from sensordeploy.numerics.compiled import cores, on_every_core
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy


@dataclass(frozen=True)
class Length:
    """How long to cool: for so much work, or where that is None until the deadline."""

    work: int | None
    deadline: Deadline

    def part(self, share: float, left: float) -> "Length":
        """That share of the whole, of which the share `left` is still to come."""
        if self.work is None:
            return Length(None, Deadline(self.deadline.remaining * share / left))
        return Length(int(self.work * share), self.deadline)


class Chain(NamedTuple):
    """One of a round's independent runs."""

    seed: int
    hottest: float


def improve(
    pursuit: Strategy, tables: Tables, best: ScoredSelection, deadline: Deadline, seed: int, effort: float
) -> tuple[ScoredSelection, StoppedBy]:
    """Rounds are measured in work, and so repeat exactly. When time runs short, a last one takes the rest."""
    seeds = np.random.default_rng([seed % 2**64, len(tables.candidate)])
    heats = PARAMETERS.hottest
    work, idle, pace = PARAMETERS.first_round, 0, 0.0
    serious = effort * PARAMETERS.least_passes * _pass_work(tables)
    while not pursuit.is_best(best):
        if idle >= PARAMETERS.patience or not len(tables.candidate):
            return best, StoppedBy.CONVERGENCE
        before, left = best, deadline.remaining
        last = pace * work * PARAMETERS.growth >= left
        run = partial(_round, pursuit, tables, best, Length(None if last else work, deadline))
        chains = map(
            Chain, seeds.integers(2**62, size=cores() if last else len(heats)).tolist(), cycle(heats)
        )
        best = pursuit.best_of(on_every_core(run, chains))
        if last or deadline.passed:
            return best, StoppedBy.TIME_LIMIT
        idle = 0 if work < serious or pursuit.beats(best, before, PARAMETERS.progress) else idle + 1
        work, pace = work * PARAMETERS.growth, (left - deadline.remaining) / work
    return best, StoppedBy.CONVERGENCE


def widened(pursuit: CheapestStrategy, tables: Tables, best: ScoredSelection) -> ScoredSelection:
    """More ground at the same cost, by a short descent. A plan that only just meets its target is fragile."""
    work = min(PARAMETERS.stride, PARAMETERS.least_passes * _pass_work(tables))
    cooling = _Cooling(pursuit, tables, best, pursuit.wider, Chain(0, PARAMETERS.coldest))
    return cooling.descend(work)


def _pass_work(tables: Tables) -> int:
    """That of weighing every candidate once."""
    return len(tables.words) + DRAW_WORK * len(tables.candidate)


def _round(
    pursuit: Strategy, tables: Tables, best: ScoredSelection, length: Length, chain: Chain
) -> ScoredSelection:
    left = 1.0
    for attempt, share in pursuit.attempts(best):
        if not length.deadline.passed and not pursuit.is_best(best):
            chain = chain._replace(seed=chain.seed + 1)
            best = _Cooling(pursuit, tables, best, attempt, chain).run(length.part(share, left))
        left -= share
    return best


class _Cooling:
    """One run from hot to cold, which starts at the best plan."""

    def __init__(
        self, pursuit: Strategy, tables: Tables, best: ScoredSelection, attempt: Attempt, chain: Chain
    ) -> None:
        self.pursuit, self.best, self.attempt = pursuit, best, attempt
        self.selection = Selection(pursuit.problem, tables, best.chosen, chain.seed)
        self.hottest = chain.hottest

    def run(self, length: Length) -> ScoredSelection:
        """The best plan met on the way."""
        selection, seconds = self.selection, length.deadline.remaining
        if not self._aim(self.hottest):
            return self.best
        moves, begun = self._moves(), selection.work
        stride = min(PARAMETERS.stride, (length.work or int(seconds * 1e8)) // PARAMETERS.stages + 1)
        while not length.deadline.passed and not self.pursuit.is_best(self.best):
            spent = 1 - length.deadline.remaining / seconds
            progress = (selection.work - begun) / length.work if length.work else spent
            if progress >= 1:
                break
            heat = _heat(self.hottest, progress)
            if not self._aim(heat):
                break
            met = selection.anneal(moves._replace(heat=heat), stride)
            self._note(pruned=met)
        self._note(pruned=True)
        return self.best

    def descend(self, work: int) -> ScoredSelection:
        """With no heat at all."""
        if work and self._aim(0.0):
            self.selection.anneal(self._moves(), work)
            self._note(pruned=True)
        return self.best

    def _aim(self, heat: float) -> bool:
        self.selection.pursue(self.attempt(self.best, heat))
        return self.selection.economise()

    def _note(self, *, pruned: bool) -> None:
        if pruned:
            self.selection.prune(self.pursuit.wanted)
        plan = self.selection.plan()
        if self.pursuit.beats(plan, self.best):
            self.best = plan

    def _moves(self) -> MoveSettings:
        selection, kinds = self.selection, self.pursuit.problem.kinds
        losses = selection.losses(selection.chosen[selection.tally["fixed"] :])
        losses = losses[losses > 0]
        typical = float(np.median(losses)) if len(losses) and not selection.tally["levelling"] else np.inf
        if np.count_nonzero(~kinds.standing) > 1 or selection.is_layered:
            rebuilds, removed = PARAMETERS.rebuilds_when_mixed, PARAMETERS.most_removed_when_mixed
        else:
            rebuilds, removed = PARAMETERS.rebuilds, PARAMETERS.most_removed
        return MoveSettings(0.0, typical, PARAMETERS.tries, rebuilds, removed, selection.is_layered)


def _heat(hottest: float, progress: float) -> float:
    """Falls geometrically, and is 0 for the last stage."""
    cooling = progress / (1 - 1 / PARAMETERS.stages)
    return float(hottest * (PARAMETERS.coldest / hottest) ** cooling * (cooling < 1))
