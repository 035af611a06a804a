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
    ground = SampledZones(problem, even_points(problem, _POINTS, 0.5))
    spots = problem.places.all_points()
    known = [problem.standing()]
    masks = np.zeros_like(ground.samples.points)
    if problem.places.are_points and len(spots.site) * len(problem.movable) <= _MOST_VIEWSHEDS:
        known += [
            problem.placed(np.full(len(spots.site), configuration), spots)
            for configuration in problem.movable.tolist()
        ]
    else:
        masks = _within_radius(problem, ground)
    sets = sensed(problem, ground.targets, ground.samples.zone, together(known), True, any_heading=True)
    np.bitwise_or.at(masks, sets.words, sets.masks)
    areas = np.bitwise_count(masks & ground.samples.points) * ground.samples.area
    return np.bincount(ground.samples.zone, areas, len(problem.priority)).astype(np.float64)


def _within_radius(problem: SitingProblem, ground: SampledZones) -> Words:
    """Return the points to which a suitable new sensor can come near enough, whatever is in the way."""
    stock, targets = problem.stock, ground.targets
    radius = np.zeros(len(problem.priority))
    for configuration in problem.movable.tolist():
        radius = np.maximum(
            radius, stock.radius[configuration] * stock.suits(stock.enabled[configuration], stock.needs)
        )
    gaps = problem.gaps_to_places(shapely.points(targets.x.ravel(), targets.y.ravel())).reshape(-1, WORD)
    is_near = gaps < radius[ground.samples.zone, None]
    return np.asarray(np.bitwise_or.reduce(is_near.astype(np.uint64) << np.arange(WORD, dtype=np.uint64), 1))
