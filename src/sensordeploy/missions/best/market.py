"""Prices on sensors: a Lagrangian relaxation of "one mission per sensor", solved by subgradient steps."""

from dataclasses import dataclass, replace

import numpy as np

from sensordeploy.missions.problem import Problem
from sensordeploy.numerics.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Market:
    problem: Problem
    scale: Floats
    """Each sensor's second-best profit. At that price at most one mission wants it, so none is higher."""
    price: Floats
    pressure: Floats
    """By how many each sensor has lately been over-subscribed."""
    favour: Floats
    """How often each offer has lately been chosen, from 0 to 1."""

    @classmethod
    def opening(cls, problem: Problem) -> "Market":
        best = problem.one_per_sensor(~problem.nothing(), problem.profit)
        scale = problem.most_per_sensor(np.where(best, 0, problem.profit))
        return cls(problem, scale, scale / 2, np.zeros(problem.sensor_count), np.zeros(problem.offer_count))

    @property
    def gain(self) -> Floats:
        """What each offer earns after its sensor is paid for."""
        return self.problem.profit - self.price[self.problem.sensor]

    def after(self, wanted: Flags, step: float) -> "Market":
        """Sensors that several missions want get dearer, and those that none wants get cheaper."""
        pressure = (self.pressure + np.minimum(self.problem.takers(wanted) - 1, 3)) / 2
        price = np.clip(self.price + step * self.scale * pressure, 0, self.scale)
        return replace(self, price=price, pressure=pressure, favour=(self.favour + wanted) / 2)
