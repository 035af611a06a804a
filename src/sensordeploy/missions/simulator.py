"""Random fields of sensors and missions, as the thesis draws them."""

from dataclasses import dataclass

import numpy as np

from sensordeploy.missions import offers
from sensordeploy.missions.problem import Problem


@dataclass(frozen=True)
class Field:
    """A square with uniform positions, and exponential demands and priorities."""

    side: float = 400.0
    range: float = 30.0
    attenuation: float = 60.0
    mean_demand: float = 2.0
    max_demand: float = 6.0
    mean_priority: float = 1.0

    def problem(self, sensors: int, missions: int, seed: int, run: int = 0) -> Problem:
        """A draw that depends on nothing but the field and these four numbers."""
        random = np.random.default_rng([seed, run, sensors, missions])
        sensor_at = random.uniform(0, self.side, (sensors, 2))
        mission_at = random.uniform(0, self.side, (missions, 2))
        demand = np.minimum(random.exponential(self.mean_demand, missions), self.max_demand)
        priority = random.exponential(self.mean_priority, missions)
        sensor, mission = offers.pairs_in_reach(sensor_at, np.full(sensors, self.range), mission_at)
        utility = offers.utility_at(sensor_at[sensor] - mission_at[mission], self.attenuation)
        return offers.problem_of(
            sensor, mission, utility, demand=demand, priority=priority, sensor_count=sensors
        )
