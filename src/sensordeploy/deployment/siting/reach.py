"""What sensors could sense from any permitted place, whichever way they turn.

These answers owe nothing to the candidates that a search happened to draw, so proofs and causes can rest on
them. They err only towards saying that ground is within reach.
"""

import numpy as np
import shapely

from sensordeploy.deployment.set_cover.problem import Words
from sensordeploy.deployment.siting.placements import together
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.samples import SampledZones, even_points
from sensordeploy.deployment.siting.viewsheds import sensed
from sensordeploy.geometry.visibility.bit_sets import WORD
from sensordeploy.numerics.arrays import Floats

_POINTS = 4096
_MOST_VIEWSHEDS = 5000


def reachable_ground(problem: SitingProblem) -> Floats:
    """Estimate the square metres of each zone that some sensor could sense."""
    zones = SampledZones(problem, even_points(problem, _POINTS, 0.5))
    samples = zones.samples
    spots = problem.places.all_points()
    placements = [problem.standing()]
    if problem.places.are_points and len(spots.site) * len(problem.movable) <= _MOST_VIEWSHEDS:
        placements += [problem.placed(configuration, spots) for configuration in problem.movable.tolist()]
        masks = np.zeros_like(samples.points)
    else:
        masks = _within_radius(problem, zones)
    sets = sensed(problem, zones.targets, samples.zone, together(placements), words=True, any_way=True)
    np.bitwise_or.at(masks, sets.words, sets.masks)
    areas = np.bitwise_count(masks & samples.points) * samples.area
    return np.bincount(samples.zone, areas, len(problem.priority)).astype(np.float64)


def _within_radius(problem: SitingProblem, zones: SampledZones) -> Words:
    """Return the points to which a suitable new sensor can come near enough, whatever is in the way."""
    stock = problem.stock
    longest_radius = np.zeros(len(problem.priority))
    for configuration in problem.movable.tolist():
        radius = np.where(stock.suited_zones(configuration), stock.reach(configuration), 0)
        longest_radius = np.maximum(longest_radius, radius)
    points = shapely.points(zones.targets.x.ravel(), zones.targets.y.ravel())
    gaps = problem.gaps_to_places(points).reshape(-1, WORD)
    is_near = gaps < longest_radius[zones.samples.zone, None]
    bits = is_near.astype(np.uint64) << np.arange(WORD, dtype=np.uint64)
    return np.asarray(np.bitwise_or.reduce(bits, axis=1))
