import itertools

import numpy as np
import pytest

from sensordeploy.missions.best.bundles import KnapsackLimits, best_bundles
from sensordeploy.missions.offers import problem_of
from sensordeploy.numerics.deadline import Deadline

SENSORS, MISSIONS = 12, 40


def knapsacks(seed):
    """Gains nearly in proportion to utilities, which is the hard case, and each mission's optimum."""
    random = np.random.default_rng(seed)
    utility = random.exponential(1, (MISSIONS, SENSORS)) * (random.random((MISSIONS, SENSORS)) > 0.05)
    gain, demand = utility + random.normal(0, 0.1, utility.shape), random.uniform(0.1, 10, MISSIONS)
    subsets = np.array(list(itertools.product((0, 1), repeat=SENSORS)))
    optima = np.where(subsets @ utility.T <= demand, subsets @ gain.T, 0).max(axis=0)
    mission, sensor = np.divmod(np.arange(utility.size), SENSORS)
    problem = problem_of(
        sensor, mission, utility.ravel(), demand=demand, priority=demand, sensor_count=SENSORS
    )
    return problem, gain.ravel(), optima


@pytest.mark.parametrize("seed", range(3))
def test_without_limits_every_knapsack_is_exact(seed):
    problem, gain, optima = knapsacks(seed)
    bundles = best_bundles(problem, gain, KnapsackLimits(0, 10**6), Deadline(60))
    assert problem.per_mission(gain, bundles.chosen) == pytest.approx(optima)
    assert bundles.bound == pytest.approx(optima)


@pytest.mark.parametrize(
    ("limits", "seconds"),
    [(KnapsackLimits(0.2, 10**6), 60), (KnapsackLimits(0, 20), 60), (KnapsackLimits(0, 10**6), 0)],
)
def test_with_limits_the_bundles_still_fit_and_the_bounds_still_hold(limits, seconds):
    problem, gain, optima = knapsacks(0)
    bundles = best_bundles(problem, gain, limits, Deadline(seconds))
    assert (problem.per_mission(gain, bundles.chosen) < optima - 1e-9).any()
    assert (problem.per_mission(problem.utility, bundles.chosen) <= problem.demand).all()
    assert (bundles.bound >= optima - 1e-9).all()
