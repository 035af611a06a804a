"""Simulated annealing for dense problems. Missions may be overfull on the way, at penalties that adapt.

Everything is measured in regrets, so adding a constant to a sensor's profits changes no move.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sensordeploy.missions.best.capacity_prices import CapacityPrices
from sensordeploy.missions.best.moves import THRESHOLDS, Choices, Stage, Walk, walk_on
from sensordeploy.missions.best.parameters import ANNEALING
from sensordeploy.missions.problem import totals
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core


class Run(NamedTuple):
    """How one run differs from the others."""

    heat: float
    """A factor on the temperatures."""
    breadth: float
    stiffness: float
    """A factor on the price of empty room, and on the steps of the penalties."""
    moves: int
    seed: int


class Annealing:
    """Independent runs, whose settings drift towards those of the best one."""

    def __init__(
        self, prices: CapacityPrices, random: np.random.Generator, stopped: Callable[[], bool]
    ) -> None:
        self._prices, self._random, self._stopped = prices, random, stopped
        self._problem = problem = prices.problem
        # To stay idle is one more offer of each sensor, to one more mission that is never full.
        sensors = np.arange(problem.sensor_count)
        self._sensor = np.append(problem.sensor, sensors)
        self._mission = np.append(problem.mission, np.full_like(sensors, problem.mission_count))
        self._utility = np.append(problem.utility, np.zeros(len(sensors)))
        self._profit = np.append(problem.profit, np.zeros(len(sensors))) - prices.sensor_price[self._sensor]
        self._price, self._room = np.append(prices.price, 0), np.append(problem.room, 1)
        regret = np.append(prices.regret, prices.sensor_price)
        self._by_regret = np.lexsort((random.random(len(regret)), regret))
        self._first_choice = self._by_regret[np.unique(self._sensor[self._by_regret], return_index=True)[1]]
        self._leader, self._record = Run(1, ANNEALING.breadth, 1, 0, 0), -np.inf
        self._effort = 1

    def allocations(self) -> list[Flags]:
        """Run a round with twice the last one's effort, and return each run's best allocation.

        The result is the same on any number of cores.
        """
        effort, self._effort = self._effort, 2 * self._effort
        full = int(np.clip(ANNEALING.moves_per_sensor * self._problem.sensor_count, *ANNEALING.moves))
        moves = full * min(effort, ANNEALING.full_effort) // ANNEALING.full_effort
        count = min(ANNEALING.runs * max(1, effort // ANNEALING.full_effort), ANNEALING.most_runs)
        factors = np.exp(ANNEALING.variation * self._random.standard_normal((count, 3)))
        settings = np.array(self._leader[:3]) * factors
        seeds = self._random.integers(2**62, size=count).tolist()
        runs = [
            Run(heat, breadth, stiffness, moves, seed)
            for (heat, breadth, stiffness), seed in zip(settings.tolist(), seeds, strict=True)
        ]
        found = on_every_core(self._anneal, runs)
        for run, chosen in zip(runs, found, strict=True):
            if (earned := self._problem.earned(chosen)) > self._record:
                self._leader, self._record = run, earned
        return found

    def _anneal(self, run: Run) -> Flags:
        if self._stopped():
            return self._problem.nothing()
        taken = self._first_choice.copy()
        offers = self._open_offers(run.breadth)
        movers, first, sensor = np.unique(self._sensor[offers], return_index=True, return_inverse=True)
        mission, utility = self._mission[offers], self._utility[offers]
        choices = Choices(np.append(first, len(offers)), sensor, mission, utility, self._profit[offers])
        held = np.flatnonzero(offers == taken[self._sensor[offers]])
        penalty = self._price * ANNEALING.price_share[0]
        walk = Walk(held, held.copy(), np.array([-np.inf]), self._excess(taken), penalty)
        random = np.random.default_rng(run.seed)
        for progress in np.linspace(0, 1, ANNEALING.stages if len(offers) else 0):
            if self._stopped():
                break
            walk_on(choices, walk, self._stage(run, choices, progress), int(random.integers(1, 2**62)))
        taken[movers] = offers[walk.best if np.isfinite(walk.record[0]) else walk.held]
        return self._problem.trimmed(self._problem.taking(taken[taken < self._problem.offer_count]))

    def _open_offers(self, breadth: float) -> Ints:
        """Return the offers of least regret, by sensor, leaving out the sensors that then have no choice."""
        offers = np.union1d(self._by_regret[: int(breadth * self._problem.sensor_count)], self._first_choice)
        offers = offers[np.bincount(self._sensor[offers])[self._sensor[offers]] > 1]
        return offers[np.argsort(self._sensor[offers], kind="stable")]

    def _excess(self, taken: Ints) -> Floats:
        return np.asarray(totals(self._mission[taken], self._utility[taken], len(self._room)) - self._room)

    def _stage(self, run: Run, choices: Choices, progress: float) -> Stage:
        temperature = run.heat * self._prices.typical_regret * _between(*ANNEALING.temperature, progress)
        price_share = min(run.stiffness * float(np.interp(progress, (0, 1), ANNEALING.price_share)), 1)
        step = run.stiffness * ANNEALING.penalty_step
        return Stage(
            moves=run.moves // ANNEALING.stages,
            value=choices.profit - (1 - price_share) * self._price[choices.mission] * choices.utility,
            thresholds=temperature * THRESHOLDS,
            period=run.moves // ANNEALING.penalty_steps,
            rise=1 + step,
            fall=1 - step * _between(*ANNEALING.overfull_odds, progress),
            least_penalty=ANNEALING.least_penalty * temperature / float(choices.utility.mean() or 1),
        )


def _between(start: float, end: float, progress: float) -> float:
    """Interpolate on a logarithmic scale."""
    return float(start * (end / start) ** progress)
