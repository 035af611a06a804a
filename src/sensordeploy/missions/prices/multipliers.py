"""The prices on sensors (Lagrange multipliers), and the subgradient step that moves them."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sensordeploy.missions.prices.parameters import STEPS
from sensordeploy.missions.problem import MissionProblem
from sensordeploy.numerics.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Multipliers:
    """A price for each sensor, and what the steps so far have shown."""

    problem: MissionProblem
    price: Floats
    scale: Floats
    """Steps and biases are shares of this."""
    ceiling: Floats
    """At this price at most one mission wants the sensor, so none need be higher."""
    subgradient: Floats
    """The number of missions by which each sensor has lately been over-subscribed."""
    frequency: Floats
    """How often each offer has lately been chosen, from 0 to 1."""

    @classmethod
    def starting(
        cls, problem: MissionProblem, price: Floats, scale: Floats, ceiling: Floats
    ) -> "Multipliers":
        """Make the multipliers as they are before any step."""
        return cls(
            problem, price, scale, ceiling, np.zeros(problem.sensor_count), np.zeros(problem.offer_count)
        )

    @property
    def gain(self) -> Floats:
        """What each offer earns after its sensor is paid for."""
        return self.problem.profit - self.price[self.problem.sensor]

    def after(self, wanted: Flags, step: float) -> "Multipliers":
        """Take a step: sensors that several missions want get dearer, and unwanted ones get cheaper."""
        excess = np.minimum(self.problem.takers(wanted) - 1, STEPS.most_oversubscription)
        subgradient = (self.subgradient + excess) / 2
        price = np.clip(self.price + step * self.scale * subgradient, 0, self.ceiling)
        frequency = (self.frequency + wanted) / 2
        return replace(self, price=price, subgradient=subgradient, frequency=frequency)


def step_lengths() -> Iterator[float]:
    """Yield lengths that shrink towards 0 but have no finite sum, as the subgradient method needs."""
    return (STEPS.first_length / (1 + step / STEPS.steps_to_halve) for step in itertools.count())
