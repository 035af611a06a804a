"""The footprints of sensors at given positions: the ground that each senses, drawn from the landscape."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.footprints import Footprints
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.outlines import Detail, Sector, seen_outline
from sensordeploy.geometry.visibility.tilts import slope_limits
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

SHAPE_RAYS = 360
"""The number of rays in a full turn that is enough for an outline made only of arcs and walls."""


@dataclass(frozen=True, eq=False)
class Viewpoints:
    """Sensors at given positions, in metres on the zone map. Each array has an entry for each sensor."""

    place: Floats
    radius: Floats
    height: Floats
    bearing: Floats
    """The direction in which each sensor looks, in radians clockwise from the map's +y."""
    field_of_view: Floats
    """The angle of each view, in degrees."""
    needs_sight: Flags
    """Whether the terrain and obstacles block each sensor."""
    is_shifted: Flags
    """Whether each sensor was shifted off a thin wall. Its footprint is then no disc round its position."""
    vertical_view: Floats | float = math.nan
    """The angle of each view from top to bottom, in degrees, or NaN where there is no limit."""
    tilt: Floats | float = math.nan
    """The degrees below level at which each sensor looks."""
    resolution: Floats | None = None
    """The pixels a radian of each sensor, as in `Footprints`."""


class Focus(NamedTuple):
    """For each sensor, the circle in which its footprint is drawn in the most detail."""

    centres: Floats
    radii: Floats


def map_bearings(zone_map: ZoneMap, places: Floats, headings: Floats) -> Floats:
    """Convert headings, in degrees clockwise from true north, to radians clockwise from the map's +y."""
    return np.asarray(np.radians(headings - zone_map.true_bearings(places)))


def focus_on_zones(zone_map: ZoneMap, sensor: Ints, zone: Ints) -> Focus:
    """Return the circle round the zones that each sensor reaches.

    `sensor` and `zone` hold pairs, in ascending order of the sensor. Every sensor must be in some pair.
    """
    bounds = shapely.bounds(zone_map.shapes)[zone]
    starts = np.flatnonzero(np.diff(sensor, prepend=-1))
    low = np.minimum.reduceat(bounds[:, :2], starts)
    high = np.maximum.reduceat(bounds[:, 2:], starts)
    return Focus((low + high) / 2, np.hypot(*(high - low).T) / 2)


def draw_footprints(landscape: Landscape, sensors: Viewpoints, focus: Focus, rays: int) -> Footprints:
    """Draw the footprint of each sensor, with `rays` rays in a full turn."""
    angles = np.radians(sensors.field_of_view)
    eyes = landscape.eyes(sensors.place, sensors.height)
    lowest, highest = slope_limits(np.broadcast_to(sensors.tilt, len(angles)), sensors.vertical_view)

    def outline(index: int) -> shapely.Geometry | None:
        sector = Sector(
            sensors.place[index],
            sensors.radius[index],
            sensors.bearing[index],
            angles[index],
            lowest[index],
            highest[index],
            can_be_blocked=bool(sensors.needs_sight[index]) and not landscape.is_open,
        )
        if sector.can_be_blocked or sector.has_vertical_limit:
            detail = Detail(rays, focus.centres[index], focus.radii[index])
            seen = seen_outline(landscape, sector, eyes.points[index], eyes.enclosing[index], detail)
            if seen is not None:
                return seen
        is_disc = sector.angle >= math.tau and not sensors.is_shifted[index]
        return None if is_disc else sector.polygon(min(rays, SHAPE_RAYS))

    outlines = on_every_core(outline, range(len(sensors.place)))
    return Footprints(sensors.place, sensors.radius, np.array(outlines, dtype=object), sensors.resolution)
