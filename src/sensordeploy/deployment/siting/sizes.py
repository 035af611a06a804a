"""How many sample points and candidates a scenario gets."""

import numpy as np
from scipy.spatial.distance import cdist

from sensordeploy.deployment.siting.footprints import affordable_detail
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones, even_points
from sensordeploy.numerics.arrays import Floats, Ints

_PILOT_POINTS = 4096
_PILOT_PLACES = 32


class Sizes:
    """The sizes of a pool that takes some seconds to build and search.

    A pilot sample sets them, as a disc holds less of a road than of a plain.
    """

    def __init__(self, problem: SitingProblem, seconds: float) -> None:
        self._stock = problem.stock
        self._seconds = seconds

        self._detail = affordable_detail(problem, int(problem.stock.kinds.count.sum()), seconds)
        self.were_cut = self._detail < 1
        """Whether any size that was asked for would have been larger, given more seconds."""
        points = even_points(problem, _PILOT_POINTS, 0.5).points
        stride = -(-len(points) // _PILOT_PLACES)
        self._pilot_places = points[::stride]
        points_in_reach = self._mean_within_radius(cdist(self._pilot_places, points))
        disc_shares = np.pi * self._stock.radius**2 / problem.ground_area
        self._shares = np.minimum(disc_shares, points_in_reach / len(points))
        """The share of the zones' area that lies within each configuration's radius."""

    def samples(self) -> int:
        """Return enough sample points for a typical sensor, as far as the seconds allow."""
        stock = self._stock
        if not len(self._shares):
            return 1
        typical_share = np.exp(np.average(np.log(self._shares), weights=stock.kinds.count[stock.kind]))
        wanted = max(PARAMETERS.samples_per_disc / typical_share, PARAMETERS.least_samples)
        wanted = min(wanted, PARAMETERS.most_samples)
        allowed = min(wanted, PARAMETERS.samples_per_second * self._seconds)
        self.were_cut |= bool(allowed < wanted)
        return int(max(allowed * self._detail, _PILOT_POINTS))

    def headings(self) -> Ints:
        """Return how many headings the first pool tries at each place, for each configuration."""
        wanted = np.ceil(PARAMETERS.headings_per_view * 360 / self._stock.field_of_view)
        allowed = np.minimum(wanted, PARAMETERS.most_headings)
        return np.where(self._stock.turns, allowed, 1).astype(np.int64)

    def work(self, zones: SampledZones) -> Floats:
        """Return how many words are tested to find what is sensed from one place, for each configuration."""
        left, bottom, right, top = zones.targets.bounds
        x, y = self._pilot_places.T[:, :, None]
        across = np.maximum(left - x, x - right).clip(0)
        along = np.maximum(bottom - y, y - top).clip(0)
        return PARAMETERS.viewshed_work + self._mean_within_radius(np.hypot(across, along))

    def places(self, work: Floats) -> Ints:
        """Return at how many places the first pool tries each configuration: none for a standing sensor."""
        stock = self._stock
        wanted = np.maximum(PARAMETERS.places_per_disc / self._shares, PARAMETERS.least_places)
        wanted[stock.stands] = 0
        # Cutting a sector out of a viewshed takes about half the work of finding that part of it.
        sector_work = np.where(stock.turns, self.headings() * stock.field_of_view / 720, 0)
        wanted_work = wanted @ (work * (1 + sector_work))
        allowed_work = np.clip(
            PARAMETERS.work_per_second * self._seconds, PARAMETERS.least_work, PARAMETERS.most_work
        )
        may_grow = allowed_work < PARAMETERS.most_work
        allowed_work *= self._detail**2
        self.were_cut |= bool(may_grow and allowed_work < wanted_work)
        affordable = np.ceil(wanted * min(1, allowed_work / max(wanted_work, 1)))
        fewest = np.where(stock.stands, 0, PARAMETERS.least_sensor_places * stock.kinds.count[stock.kind])
        return np.asarray(np.maximum(affordable, fewest), np.int64)

    def _mean_within_radius(self, distances: Floats) -> Floats:
        """Return how many of a pilot place's distances are within each radius, on average over the places."""
        within = np.searchsorted(np.sort(distances, axis=None), self._stock.radius)
        return np.asarray(within / len(self._pilot_places))
