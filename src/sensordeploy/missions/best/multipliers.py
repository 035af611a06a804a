"""Prices on sensors: a Lagrangian relaxation of "one mission per sensor", solved by subgradient steps."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sensordeploy.missions.best.parameters import DIVE, LAGRANGIAN
from sensordeploy.missions.problem import Problem
from sensordeploy.numerics.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Multipliers:
    """A price for each sensor, and what the steps so far have shown."""

    problem: Problem
    price: Floats
    scale: Floats
    """Steps and biases are shares of this."""
    ceiling: Floats
    """At this price at most one mission wants the sensor, so none need be higher."""
    subgradient: Floats
    """By how many missions each sensor has lately been over-subscribed."""
    frequency: Floats
    """How often each offer has lately been chosen, from 0 to 1."""

    @classmethod
    def starting(cls, problem: Problem, price: Floats, scale: Floats, ceiling: Floats) -> "Multipliers":
        """Before any step."""
        return cls(
            problem, price, scale, ceiling, np.zeros(problem.sensor_count), np.zeros(problem.offer_count)
        )

    @property
    def gain(self) -> Floats:
        """What each offer earns after its sensor is paid for."""
        return self.problem.profit - self.price[self.problem.sensor]

    def after(self, wanted: Flags, step: float) -> "Multipliers":
        """Sensors that several missions want get dearer, and those that none wants get cheaper."""
        excess = np.minimum(self.problem.takers(wanted) - 1, LAGRANGIAN.most_oversubscription)
        subgradient = (self.subgradient + excess) / 2
        price = np.clip(self.price + step * self.scale * subgradient, 0, self.ceiling)
        return replace(self, price=price, subgradient=subgradient, frequency=(self.frequency + wanted) / 2)


def step_lengths() -> Iterator[float]:
    """Ever shorter, but with no finite sum."""
    return (LAGRANGIAN.first_step / (1 + step / LAGRANGIAN.steps_to_halve) for step in itertools.count())


def dive(
    multipliers: Multipliers,
    choose: Callable[[Floats], Flags],
    incumbent: Flags,
    bias: float,
    random: np.random.Generator,
    steps: int = DIVE.steps,
) -> Iterator[tuple[Flags, Multipliers]]:
    """Biases missions ever more to what they chose last, until few want the same sensor.

    `choose` gives the missions' best bundles at a price for each offer. Each step's are yielded.
    """
    problem = multipliers.problem
    scale = multipliers.scale[problem.sensor]
    step = bias * 2 ** random.uniform(-DIVE.step_octaves, 0)
    noise = bias * DIVE.noise * random.standard_normal(problem.offer_count)
    guided = random.random(problem.mission_count) < random.random() * DIVE.most_guided
    noise += bias * guided[problem.mission] * (2 * incumbent - 1)
    for strength in np.linspace(0, bias, steps + 1)[1:]:
        bonus = scale * (strength * (2 * multipliers.frequency - 1) + noise)
        wanted = choose(multipliers.price[problem.sensor] - bonus)
        multipliers = multipliers.after(wanted, step)
        yield wanted, multipliers


def better_bias(bias: float, dive_at: Callable[[float], float]) -> float:
    """Dives with less bias and with more. Problems differ in which suits, so the bias follows the winner."""
    gentle, hard = dive_at(bias / DIVE.bias_factor), dive_at(bias * DIVE.bias_factor)
    bias = bias * DIVE.bias_factor if hard > gentle else bias / DIVE.bias_factor
    return min(max(bias, DIVE.least_bias), DIVE.most_bias)
