"""From which side of a thin wall a sensor looks that stands on it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.geometry.visibility.outlines import Detail, Sector, seen_outline
from sensordeploy.ground.landscape import true_bearings
from sensordeploy.numerics.arrays import Floats

if TYPE_CHECKING:
    from sensordeploy.deployment.siting.problem import SitingProblem

_RAYS = 90
_SAME_WAY = 0.01
"""A heading faces two sides alike if its cosines with them differ by less than this."""


def off_thin_walls(problem: "SitingProblem", standing: Placements) -> Placements:
    """Move each sensor that needs sight and stands on a thin wall to a face of that wall.

    It goes to the side that its heading faces, or else to the side that senses more. One whose heading is
    still to be chosen is listed on every side, since the heading will decide.
    """
    walls, stock = problem.places.thin_walls, problem.stock
    is_on_wall = walls.touch(shapely.points(standing.place)) & (
        problem.enabled(standing) & stock.sighted != 0
    )
    if not is_on_wall.any():
        return standing
    places = [place[None] for place in standing.place]
    for each in np.flatnonzero(is_on_wall).tolist():
        points, facing = walls.sides(standing.place[each])
        if len(points) and stock.turns[standing.configuration[each]]:
            places[each] = points
        elif len(points):
            places[each] = _chosen_side(problem, standing[each : each + 1], points, facing)[None]
    repeated = standing[np.repeat(np.arange(len(standing)), [len(each) for each in places])]
    return replace(repeated, place=np.vstack(places))


def _chosen_side(problem: "SitingProblem", sensor: Placements, points: Floats, facing: Floats) -> Floats:
    stock, configuration = problem.stock, sensor.configuration[0]
    bearing = float(np.radians(sensor.heading - true_bearings(problem.zone_map, sensor.place))[0])
    if not np.isnan(stock.heading[configuration]):
        cosines = facing @ (np.sin(bearing), np.cos(bearing))
        points = points[cosines > cosines.max() - _SAME_WAY]
    if len(points) == 1:
        return np.asarray(points[0])

    radius, angle = stock.radius[configuration], np.radians(stock.field_of_view[configuration])
    zones = problem.zone_map.shapes[problem.in_reach(sensor)[1]]
    eyes, areas = problem.landscape.eyes(points, stock.height[configuration]), []
    for point, eye, enclosing in zip(points, eyes.points, eyes.enclosing, strict=True):
        sector = Sector(point, radius, bearing, angle)
        seen = seen_outline(problem.landscape, sector, eye, enclosing, Detail(_RAYS, point, radius))
        sensed = shapely.intersection(zones, sector.polygon(_RAYS) if seen is None else seen)
        areas.append(shapely.area(sensed).sum())
    return np.asarray(points[np.argmax(areas)])
