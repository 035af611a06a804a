"""The ground on which a walker is in a hazard."""

import numpy as np
import shapely

from sensordeploy.ground.footprints import SHAPE_RAYS, Focus, Viewpoints, draw_footprints
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.route_request import Hazard, RouteRequest, parsed_outline
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Shapes

WALKER_HEIGHT = 1.8
"""A walker is seen wherever a point this many metres above the ground is."""
_RAYS_ON_HILLS = 720


def hazard_ground(request: RouteRequest, scenario: Scenario, zone_map: ZoneMap) -> shapely.Geometry:
    """Unite the hazards' outlines with all that their observers see, in metres on the zone map."""
    outlines = [parsed_outline(hazard).shape for hazard in request.hazards if hazard.outline]
    areas = zone_map.projected(np.array(outlines, dtype=object))
    observers = [hazard for hazard in request.hazards if not hazard.outline]
    seen = _seen_by(observers, scenario, zone_map) if observers else areas[:0]
    return shapely.union_all([*areas, *seen])


def _seen_by(observers: list[Hazard], scenario: Scenario, zone_map: ZoneMap) -> Shapes:
    landscape = landscape_of(scenario, zone_map)._replace(target_height=WALKER_HEIGHT)
    places = zone_map.to_metres(np.array([(hazard.x, hazard.y) for hazard in observers], dtype=float))
    radii = np.array([hazard.radius for hazard in observers], dtype=float)
    viewpoints = Viewpoints(
        place=places,
        radius=radii,
        height=np.array([hazard.height for hazard in observers]),
        bearing=np.zeros(len(observers)),
        field_of_view=np.full(len(observers), 360.0),
        needs_sight=np.ones(len(observers), dtype=bool),
        is_shifted=np.zeros(len(observers), dtype=bool),
    )
    rays = _RAYS_ON_HILLS if landscape.terrain else SHAPE_RAYS
    return np.asarray(
        shapely.make_valid(draw_footprints(landscape, viewpoints, Focus(places, radii), rays).shapes())
    )
