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
        problem = prices.problem
        self._problem = problem
        self._prices = prices
        self._random = random
        self._stopped = stopped

        # To stay idle is one more offer of each sensor, to one more mission that is never full.
        sensors = np.arange(problem.sensor_count)
        idle_mission = np.full_like(sensors, problem.mission_count)
        zeros = np.zeros(len(sensors))
        self._sensor = np.append(problem.sensor, sensors)
        self._mission = np.append(problem.mission, idle_mission)
        self._utility = np.append(problem.utility, zeros)
        self._profit = np.append(problem.profit, zeros) - prices.sensor_price[self._sensor]
        self._price = np.append(prices.price, 0)
        self._room = np.append(problem.room, 1)

        regret = np.append(prices.regret, prices.sensor_price)
        tie_breaker = random.random(len(regret))
        self._by_regret = np.lexsort((tie_breaker, regret))
        _, first_of_sensor = np.unique(self._sensor[self._by_regret], return_index=True)
        self._first_choice = self._by_regret[first_of_sensor]

        self._leader = Run(heat=1, breadth=ANNEALING.breadth, stiffness=1, moves=0, seed=0)
        """The run that has earned most so far."""
        self._record = -np.inf
        self._effort = 1

    def allocations(self) -> list[Flags]:
        """Run a round with twice the last one's effort, and return each run's best allocation.

        The result is the same on any number of cores.
        """
        runs = self._runs(self._effort)
        self._effort *= 2
        allocations = on_every_core(self._anneal, runs)
        for run, chosen in zip(runs, allocations, strict=True):
            earned = self._problem.earned(chosen)
            if earned > self._record:
                self._leader = run
                self._record = earned
        return allocations

    def _runs(self, effort: int) -> list[Run]:
        """Draw runs near the leader. Effort makes them longer, and once they are of full length, more."""
        wanted_moves = ANNEALING.moves_per_sensor * self._problem.sensor_count
        full_moves = int(np.clip(wanted_moves, *ANNEALING.moves))
        moves = full_moves * min(effort, ANNEALING.full_effort) // ANNEALING.full_effort
        times_full = max(1, effort // ANNEALING.full_effort)
        count = min(ANNEALING.runs * times_full, ANNEALING.most_runs)

        leader = self._leader
        factors = np.exp(ANNEALING.variation * self._random.standard_normal((count, 3)))
        settings = np.array([leader.heat, leader.breadth, leader.stiffness]) * factors
        seeds = self._random.integers(2**62, size=count).tolist()
        return [
            Run(heat, breadth, stiffness, moves, seed)
            for (heat, breadth, stiffness), seed in zip(settings.tolist(), seeds, strict=True)
        ]

    def _anneal(self, run: Run) -> Flags:
        """Walk from each sensor's first choice through the stages of cooling, and return the best met."""
        problem = self._problem
        if self._stopped():
            return problem.nothing()
        taken = self._first_choice.copy()
        offers = self._open_offers(run.breadth)
        owners = self._sensor[offers]
        movers, first_offer, mover = np.unique(owners, return_index=True, return_inverse=True)
        starts = np.append(first_offer, len(offers))
        choices = Choices(starts, mover, self._mission[offers], self._utility[offers], self._profit[offers])

        held = np.flatnonzero(offers == taken[owners])
        no_record = np.array([-np.inf])
        penalty = self._price * ANNEALING.price_share[0]
        walk = Walk(held, held.copy(), no_record, self._excess(taken), penalty)
        random = np.random.default_rng(run.seed)
        stage_count = ANNEALING.stages if len(offers) else 0
        for progress in np.linspace(0, 1, stage_count):
            if self._stopped():
                break
            stage = self._stage(run, choices, progress)
            seed = int(random.integers(1, 2**62))
            walk_on(choices, walk, stage, seed)

        has_record = np.isfinite(walk.record[0])
        taken[movers] = offers[walk.best if has_record else walk.held]
        is_idle = taken >= problem.offer_count
        return problem.trimmed(problem.taking(taken[~is_idle]))

    def _open_offers(self, breadth: float) -> Ints:
        """Return the offers of least regret, by sensor, leaving out the sensors that then have no choice."""
        count = int(breadth * self._problem.sensor_count)
        offers = np.union1d(self._by_regret[:count], self._first_choice)
        sensor = self._sensor[offers]
        has_choice = np.bincount(sensor) > 1
        offers = offers[has_choice[sensor]]
        return offers[np.argsort(self._sensor[offers], kind="stable")]

    def _excess(self, taken: Ints) -> Floats:
        loads = totals(self._mission[taken], self._utility[taken], len(self._room))
        return np.asarray(loads - self._room)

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
