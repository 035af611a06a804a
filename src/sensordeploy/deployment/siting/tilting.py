"""The tilts that are tried for a sensor with a vertical view.

A new placement has no tilt, and gets the one that shows it the most ground when its viewshed is found. That
may not be the ground which the plan lacks, so tilts are also varied, and aimed at blind points. Each function
leaves alone the placements whose tilt is not to be chosen.
"""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.numerics.arrays import Floats

_FINE_VIEW = 5.0
"""A view of fewer degrees has its tilt set to a thousandth of a degree, and any other to a tenth."""
_INNER_VIEW = 0.9
"""A point that is aimed at comes within this share of the view, so that its surroundings are seen too."""
_STEP_RANGE = 32
"""The ratio of the largest change of tilt in one round to the smallest."""


def rounded_tilts(tilts: Floats, views: Floats) -> Floats:
    """Round tilts as finely as anyone mounts such a camera. Adding 0 clears the sign of a zero."""
    rounded = np.where(views < _FINE_VIEW, tilts.round(3), tilts.round(1))
    return np.asarray(rounded.clip(-90, 90) + 0.0)


def tilted_at(problem: SitingProblem, placements: Placements, points: Floats) -> Placements:
    """Tilt each placement as little as brings its own point into view, from looking out to its radius."""
    stock = problem.stock
    landscape = problem.landscape
    configuration = placements.configuration
    if not stock.tilts[configuration].any():
        return placements
    eyes = landscape.eyes(placements.place, stock.height[configuration]).points
    ground = landscape.terrain.heights_at(points) if landscape.terrain else 0.0
    drops = eyes[:, 2] - ground - landscape.target_height
    dips = np.degrees(np.arctan2(drops, np.hypot(*(points - eyes[:, :2]).T)))
    half_view = _INNER_VIEW * stock.vertical_view[configuration] / 2
    to_rim = np.degrees(np.arctan2(drops, stock.radius[configuration])) + np.copysign(half_view, drops)
    return _tilted(problem, placements, to_rim.clip(dips - half_view, dips + half_view))


def tilted_a_little(
    problem: SitingProblem, placements: Placements, scale: float, random: np.random.Generator
) -> Placements:
    """Leave a third of the tilts, change a third by up to `scale` half views, and choose the rest afresh."""
    if not problem.stock.tilts[placements.configuration].any():
        return placements
    count = len(placements)
    half_view = problem.stock.vertical_view[placements.configuration] / 2
    steps = scale * half_view * float(_STEP_RANGE) ** -random.random(count)
    factors = random.choice([0, 0, -1, 1, np.nan, np.nan], count)
    return _tilted(problem, placements, placements.tilt + factors * steps)


def _tilted(problem: SitingProblem, placements: Placements, tilts: Floats) -> Placements:
    stock = problem.stock
    rounded = rounded_tilts(tilts, stock.vertical_view[placements.configuration])
    return replace(placements, tilt=np.where(stock.tilts[placements.configuration], rounded, placements.tilt))
