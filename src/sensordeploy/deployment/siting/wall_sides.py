"""The side of a thin wall from which a sensor looks, when it stands on that wall."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.ground.footprints import Focus, Viewpoints, draw_footprints, map_bearings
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
    walls = problem.places.thin_walls
    needs_sight = problem.enabled(standing) & problem.stock.sighted != 0
    is_on_wall = needs_sight & walls.touch(shapely.points(standing.place))
    if not is_on_wall.any():
        return standing
    places_by_sensor = [place[None] for place in standing.place]
    for index in np.flatnonzero(is_on_wall).tolist():
        points, facing = walls.sides(standing.place[index])
        if not len(points):
            continue
        if not problem.stock.turns[standing.configuration[index]]:
            points = _chosen_side(problem, standing[index : index + 1], points, facing)[None]
        places_by_sensor[index] = points
    counts = np.array([len(places) for places in places_by_sensor])
    return replace(standing.repeated(counts), place=np.vstack(places_by_sensor))


def _chosen_side(problem: "SitingProblem", sensor: Placements, points: Floats, facing: Floats) -> Floats:
    """Choose among the points on the wall's sides. `facing` holds the unit vector out of each side."""
    stock = problem.stock
    configuration = sensor.configuration[0]
    (bearing,) = map_bearings(problem.zone_map, sensor.place, sensor.heading)
    if not np.isnan(stock.heading[configuration]):
        cosines = facing @ (np.sin(bearing), np.cos(bearing))
        points = points[cosines > cosines.max() - _SAME_WAY]
    if len(points) == 1:
        return np.asarray(points[0])

    count = len(points)
    on_each_side = Viewpoints(
        place=points,
        radius=np.full(count, stock.radius[configuration]),
        height=np.full(count, stock.height[configuration]),
        bearing=np.full(count, bearing),
        field_of_view=np.full(count, stock.field_of_view[configuration]),
        needs_sight=np.ones(count, dtype=bool),
        is_shifted=np.ones(count, dtype=bool),
    )
    footprints = draw_footprints(problem.landscape, on_each_side, Focus(points, on_each_side.radius), _RAYS)
    _, reached = problem.in_reach(sensor)
    zones = problem.zone_map.shapes[reached]
    areas = [shapely.area(shapely.intersection(zones, outline)).sum() for outline in footprints.outlines]
    return np.asarray(points[np.argmax(areas)])
