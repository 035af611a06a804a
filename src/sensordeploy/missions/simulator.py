"""Random fields of sensors and missions, as the thesis draws them."""

from dataclasses import dataclass

import numpy as np

from sensordeploy.missions.formulation import formulate
from sensordeploy.missions.problem import MissionProblem
from sensordeploy.missions.tasking import DeployedSensor, Mission, Tasking


@dataclass(frozen=True)
class RandomField:
    """A square with uniform positions, and exponential demands and priorities."""

    side: float = 400.0
    range: float = 30.0
    attenuation: float = 60.0
    mean_demand: float = 2.0
    max_demand: float = 6.0
    mean_priority: float = 1.0

    def tasking(self, sensors: int, missions: int, seed: int, run: int = 0) -> Tasking:
        """Draw a field. The draw depends on nothing but the field's settings and these four numbers."""
        random = np.random.default_rng([seed, run, sensors, missions])
        sensor_at = random.uniform(0, self.side, (sensors, 2))
        mission_at = random.uniform(0, self.side, (missions, 2))
        demand = np.minimum(random.exponential(self.mean_demand, missions), self.max_demand)
        priority = random.exponential(self.mean_priority, missions)
        drawn = np.column_stack((mission_at, demand, priority)).tolist()
        return Tasking(
            missions=tuple(Mission(x=x, y=y, demand=d, priority=p) for x, y, d, p in drawn),
            sensors=tuple(DeployedSensor(x=x, y=y) for x, y in sensor_at.tolist()),
            range=self.range,
            attenuation=self.attenuation,
        )

    def problem(self, sensors: int, missions: int, seed: int, run: int = 0) -> MissionProblem:
        """Draw a field as `tasking` does, in the form that the algorithms take."""
        return formulate(self.tasking(sensors, missions, seed, run))
