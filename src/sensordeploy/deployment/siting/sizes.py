"""How many sample points and candidates a scenario gets."""

import numpy as np
from scipy.spatial.distance import cdist

from sensordeploy.deployment.siting.footprints import affordable_detail
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones, even_points
from sensordeploy.numerics.arrays import Floats, Ints

_PILOT_POINTS, _PILOT_PLACES = 4096, 32


class Sizes:
    """Estimated from a pilot sample, since a disc holds far less of a road than of a plain."""

    def __init__(self, problem: SitingProblem) -> None:
        self._problem = problem
        self._detail = affordable_detail(problem, int(problem.stock.kinds.count.sum()))
        points, radii = even_points(problem, _PILOT_POINTS, 0.5).points, problem.stock.radius
        self._pilot = points[:: -(-len(points) // _PILOT_PLACES)]
        within = np.searchsorted(np.sort(cdist(self._pilot, points), axis=None), radii) / len(self._pilot)
        self._shares = np.minimum(np.pi * radii**2 / problem.ground_area, within / len(points))
        """For each configuration, the share of the ground that lies within its radius."""

    def samples(self) -> int:
        """Enough for a typical sensor, as far as the time limit allows."""
        stock, seconds = self._problem.stock, self._problem.scenario.time_limit
        if not len(self._shares):
            return 1
        typical = np.exp(np.average(np.log(self._shares), weights=stock.kinds.count[stock.kind]))
        wanted = max(PARAMETERS.samples_per_disc / typical, PARAMETERS.least_samples)
        allowed = min(wanted, PARAMETERS.samples_per_second * seconds, PARAMETERS.most_samples)
        return int(max(allowed * self._detail, _PILOT_POINTS))

    def headings(self) -> Ints:
        """For each configuration, how many the first pool tries at each place."""
        stock = self._problem.stock
        wanted = np.ceil(PARAMETERS.headings_per_view * 360 / stock.field_of_view)
        return np.where(stock.turns, np.minimum(wanted, PARAMETERS.most_headings), 1).astype(np.int64)

    def work(self, ground: SampledZones) -> Floats:
        """For each configuration, the words that it takes to find what is sensed from one place."""
        left, bottom, right, top = ground.targets.bounds
        x, y = self._pilot.T[:, :, None]
        gaps = np.hypot(np.maximum(left - x, x - right).clip(0), np.maximum(bottom - y, y - top).clip(0))
        words = np.searchsorted(np.sort(gaps, axis=None), self._problem.stock.radius) / len(self._pilot)
        return np.asarray(PARAMETERS.viewshed_work + words)

    def places(self, work: Floats) -> Ints:
        """For each configuration, at how many places the first pool tries it. 0 for sensors that stand."""
        stock, seconds = self._problem.stock, self._problem.scenario.time_limit
        wanted = (
            np.maximum(PARAMETERS.places_per_disc / self._shares, PARAMETERS.least_places) * ~stock.stands
        )
        each = work * (1 + stock.turns * self.headings() * stock.field_of_view / 720)
        allowed = np.clip(PARAMETERS.work_per_second * seconds, PARAMETERS.least_work, PARAMETERS.most_work)
        allowed *= self._detail**2
        fewest = PARAMETERS.least_sensor_places * stock.kinds.count[stock.kind] * ~stock.stands
        return np.asarray(
            np.maximum(np.ceil(wanted * min(1, allowed / max(wanted @ each, 1))), fewest), np.int64
        )
