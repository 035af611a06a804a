"""Where a walker stands to work at a place that is itself in a wall, on a roof or on the brink of a cliff."""

from typing import Literal, NamedTuple

import numpy as np
import shapely

from sensordeploy.numerics.arrays import Floats
from sensordeploy.routes.country import Country, grown
from sensordeploy.routes.network import CLEARANCE

Hindrance = Literal["no-go", "off the ground", "steep", "cut off"]

WITHIN_REACH = 5.0
"""A team that comes within this many metres of a place on steep ground can work there."""
_TURN = np.exp(2j * np.pi * np.arange(16) / 16)
_ROUND_ABOUT = np.outer((0.1, 0.5, 1, 2, 3, 4, WITHIN_REACH - 0.1), _TURN).view(float).reshape(-1, 2)
"""Offsets from a place, the nearest first."""
_BLOCK_METRES = 100
"""Obstacles this near to a place are taken together, since neighbouring buildings share walls."""


class Approaches(NamedTuple):
    """For each of some places, where a walker stands, or why none can."""

    points: Floats
    hindrances: dict[int, Hindrance]


def approaches(country: Country, places: Floats) -> Approaches:
    """Keep each place where a walker can stand, and otherwise find the nearest spot that serves."""
    points = places.copy()
    hindrances: dict[int, Hindrance] = {}
    no_go_tree = shapely.STRtree(country.no_go)
    for index in np.flatnonzero(~country.can_stand(places)).tolist():
        place = shapely.Point(places[index])
        if len(no_go_tree.query(place, "within")):
            hindrances[index] = "no-go"
        elif not country.holds(places[[index]])[0]:
            hindrances[index] = "off the ground"
        else:
            spots = _outside_barriers(country, place) + np.vstack([(0, 0), _ROUND_ABOUT])
            can_stand = country.can_stand(spots)
            points[index] = spots[can_stand.argmax()]
            if not can_stand.any():
                hindrances[index] = "steep"
    return Approaches(points, hindrances)


def _outside_barriers(country: Country, place: shapely.Point) -> Floats:
    """Return the nearest point that is clear of all barriers. For a camera on a wall, that is on its side."""
    if not len(country.barrier_tree.query(place, "intersects")):
        return np.array([place.x, place.y])
    near = country.barriers[country.barrier_tree.query(place, "dwithin", _BLOCK_METRES)]
    edge = shapely.union_all(grown(near, CLEARANCE)).boundary
    return np.asarray(shapely.get_coordinates(shapely.shortest_line(edge, place))[0])
