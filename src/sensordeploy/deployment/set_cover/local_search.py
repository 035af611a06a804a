"""The local search: rounds of growing length, in which annealing and weighting start from the best plan.

The two methods fail in different places. Annealing weighs ground by its area, so it packs sensors well over
broad ground, but it neglects the last slivers. Weighting cares for every point, so it wins where points are
scattered or nearly all must be covered, but it cannot tell which ground is best given up. A round has two
runs. Both anneal, unless weighting has a chance, and then one of them weights.

A round is measured in counted work and has the same runs on any number of cores, so it repeats exactly. Only
a last round that takes the rest of the time does not.
"""

import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from sensordeploy.deployment.set_cover.annealing import Chain, Length, annealed, pass_work
from sensordeploy.deployment.set_cover.objective import ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.point_index import PointIndex, point_index, scattered_incidences
from sensordeploy.deployment.set_cover.records import Tables
from sensordeploy.deployment.set_cover.strategies import Strategy
from sensordeploy.deployment.set_cover.weighting import WeightingRun
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.compiled import cores, on_every_core
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

Result = TypeVar("Result")
Run = Callable[[], ScoredSelection]

_RUNS = 2
_PATIENT_SECONDS = 0.1
"""How long the search waits before it runs beside a proof. Small proofs are over by then."""


class SearchSettings(NamedTuple):
    """The arguments of `search` that steer the local search."""

    seed: int
    effort: float
    most_work: float
    on_plan: Callable[[Ints, Floats], None]


class LocalSearch:
    """The local search of one problem."""

    def __init__(self, strategy: Strategy, tables: Tables, settings: SearchSettings) -> None:
        self._strategy = strategy
        self._tables = tables
        self._settings = settings
        self._seeds = np.random.default_rng([settings.seed % 2**64, len(tables.candidate)])
        self._incidences = scattered_incidences(strategy.problem)
        self._rounds = 0
        self._work = PARAMETERS.first_round
        """The length of the latest round."""

    def improve(
        self, best: ScoredSelection, deadline: Deadline, *, thoroughly: bool
    ) -> tuple[ScoredSelection, StoppedBy]:
        """Search until rounds bring no progress. If time or work runs short, a last round takes the rest."""
        strategy = self._strategy
        work = PARAMETERS.first_round
        work_left = self._settings.most_work
        idle_rounds = 0
        seconds_per_work = 0.0
        while not strategy.is_best(best):
            if idle_rounds >= PARAMETERS.patience or not len(self._tables.candidate) or work_left < 1:
                break
            if deadline.passed:
                return best, StoppedBy.TIME_LIMIT
            if work * (1 + PARAMETERS.growth) > work_left:
                work = int(work_left)
            work_left -= work
            seconds_left = deadline.remaining
            is_last = seconds_per_work * min(work * PARAMETERS.growth, work + work_left) >= seconds_left
            if is_last:
                runs = self._runs(best, Length(None, deadline), cores())
            else:
                runs = self._runs(best, Length(work, deadline), _RUNS)
            self._work = max(self._work, work)
            before = best
            best = strategy.best_of(on_every_core(_call, runs))
            self._settings.on_plan(best.chosen, best.covered)
            if is_last or deadline.passed:
                return best, StoppedBy.TIME_LIMIT

            has_progressed = strategy.beats(best, before, PARAMETERS.progress)
            is_telling = work >= self._telling_work(best, thoroughly=thoroughly)
            idle_rounds = idle_rounds + 1 if is_telling and not has_progressed else 0
            seconds_per_work = (seconds_left - deadline.remaining) / work
            work *= PARAMETERS.growth
        return best, StoppedBy.CONVERGENCE

    def beside(
        self, other_work: Callable[[], Result], best: ScoredSelection, deadline: Deadline
    ) -> tuple[Result, ScoredSelection]:
        """Do other work on one core, and go on searching on the others for as long as it takes."""
        meanwhile = _Meanwhile(deadline.remaining)
        results: list[Result] = []

        def work() -> ScoredSelection:
            try:
                results.append(other_work())
            finally:
                meanwhile.is_over.set()
            return best

        both: list[Run] = [work, partial(self._search_meanwhile, best, meanwhile)]
        _, found = on_every_core(_call, both)
        return results[0], found

    def _search_meanwhile(self, best: ScoredSelection, meanwhile: "_Meanwhile") -> ScoredSelection:
        meanwhile.is_over.wait(_PATIENT_SECONDS)
        while not meanwhile.passed and not self._strategy.is_best(best):
            runs = self._runs(best, Length(self._work, meanwhile), max(cores() - 1, 1))
            best = self._strategy.best_of(on_every_core(_call, runs))
            self._work *= PARAMETERS.growth
        return best

    def _runs(self, best: ScoredSelection, length: Length, count: int) -> list[Run]:
        """Return so many runs from the best plan. The likelier method comes first, in case there is one."""
        strategy = self._strategy
        heats = PARAMETERS.hottest
        wants_nearly_all = strategy.share_given_up(best) <= PARAMETERS.nearly_all
        index_fits = len(self._tables.words) <= PARAMETERS.most_indexed_words
        may_weight = self._incidences > 0 or (wants_nearly_all and index_fits)
        weights_first = wants_nearly_all and self._incidences > 0
        self._rounds += 1
        runs: list[Run] = []
        for number, seed in enumerate(self._seeds.integers(2**62, size=count).tolist()):
            if may_weight and (number % 2 == 0) == weights_first:
                pace = PARAMETERS.weighting_pace if wants_nearly_all else 1
                work = None if length.work is None else length.work * pace
                runs.append(partial(self._weighted, self._index, best, Length(work, length.deadline), seed))
            else:
                turn = number // 2 + self._rounds if may_weight else number
                chain = Chain(seed, heats[turn % len(heats)])
                runs.append(partial(annealed, strategy, self._tables, best, length, chain))
        return runs

    def _weighted(
        self, index: PointIndex, best: ScoredSelection, length: Length, seed: int
    ) -> ScoredSelection:

        return WeightingRun(self._strategy, self._tables, index, best, seed).run(length.work, length.deadline)

    @cached_property
    def _index(self) -> PointIndex:
        return point_index(self._strategy.problem, by_point=self._incidences > 0)

    def _telling_work(self, best: ScoredSelection, *, thoroughly: bool) -> float:
        """Return the length from which a round without progress suggests that there is no more to be had.

        Among scattered points, better plans lie far apart, and the further the more sensors a plan has.
        """
        work = float(PARAMETERS.least_passes * pass_work(self._tables))
        if thoroughly:
            work = max(work, PARAMETERS.scattered_passes * self._incidences * len(best.chosen) ** 3)
        return self._settings.effort * work


def _call(run: Run) -> ScoredSelection:
    return run()


class _Meanwhile(Deadline):
    """A deadline that also passes once some other work is over."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.is_over = threading.Event()

    @property
    def passed(self) -> bool:
        return super().passed or self.is_over.is_set()
