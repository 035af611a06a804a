"""The rules of sight: a footprint reaches through nothing, and stays within the camera's vertical view.

A footprint is drawn from a fan of rays, so between two rays it may honestly hold a little hidden ground. The
rule therefore tries *spots*: discs that are wider than two gaps of the coarsest fan. A spot that lies wholly
in the footprint, and wholly behind the ground or one obstacle, cannot have come from such a fan.

Only a few spots of the largest footprints are tried, so that a large plan takes no more lines than a small.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.checker.sight_lines import SightLines, ground_at, tops_round
from sensordeploy.model.sight import needs_sight
from sensordeploy.numerics.arrays import Flags, Floats, Ints

_MOST_SENSORS = 6
_MOST_CONSIDERED = 24
"""The sensors to try are sought among this many, since some are mounted on obstacles."""
_MOUNTED_METRES = 0.3
"""A sensor this near an obstacle may look from its wall or roof, not from its place, and is not tried."""
_BURIED_METRES = 0.1
_SPIRAL_POINTS = 192
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_MOST_SPOTS = 48
_SPOT_PER_DISTANCE = 0.15
"""A spot's radius, as a share of its distance from the sensor."""
_SMALLEST_SPOT = 0.03
"""The least radius of a spot, as a share of the sensor's. Smaller shadows may be smoothed away."""
_RIM_POINTS = 8
_FALSE_SPOTS = 3
"""A footprint is false if it holds this many hidden spots."""


def _footprints_are_in_sight(case: Case) -> Iterator[str]:
    scenario = case.scenario
    has_view = any(sensor.vertical_view for sensor in scenario.sensors)
    if case.plan.layout != "siting" or not (scenario.elevation or scenario.obstacles or has_view):
        return
    for sensor, lines in _sensors_to_try(case):
        hidden = _hidden_spots(case, sensor, lines)
        if len(hidden) >= _FALSE_SPOTS:
            x, y = case.zone_map.from_metres(hidden[:1])[0]
            name = case.assigned[sensor].id
            yield f"the footprint of sensor {name} holds ground that it cannot see, as at ({x:.8g}, {y:.8g})"


def _above_the_surface(case: Case) -> Iterator[str]:
    """Refuse a new sensor that has the surface above it on every side, unless it may be on an obstacle."""
    if not (case.scenario.surface and case.assigned):
        return

    is_buried = case.is_new & (_depths_under_surface(case).min(axis=1) > _BURIED_METRES)
    for sensor in np.flatnonzero(is_buried).tolist():
        place = shapely.Point(case.footprints.centres[sensor])
        if not shapely.dwithin(case.zone_map.obstacles, place, _MOUNTED_METRES).any():
            yield f"{case.name_of(sensor)} is beneath the surface"


def _depths_under_surface(case: Case) -> Floats:
    """Return the metres by which the surface is above each sensor, at the four centres round it."""
    scenario, places = case.scenario, case.footprints.centres
    if not (scenario.surface and len(places)):
        return np.zeros((len(places), 4))
    heights = np.array([sensor.height for sensor in case.given], dtype=float)
    eyes = ground_at(scenario.elevation, case.zone_map, places) + heights
    return np.asarray(tops_round(scenario.surface, case.zone_map, places) - eyes[:, None])


def _sensors_to_try(case: Case) -> list[tuple[int, SightLines]]:
    """Choose the sensors that need sight and claim the most ground, and give each its lines of sight."""
    footprints, obstacles = case.footprints, case.zone_map.obstacles
    bounds = shapely.bounds(obstacles)
    is_covered = _depths_under_surface(case) > 0
    is_by_wall = np.asarray(is_covered.any(axis=1) & ~is_covered.all(axis=1))
    chosen: list[tuple[int, SightLines]] = []
    for sensor in _sighted_by_area(case)[:_MOST_CONSIDERED].tolist():
        place = footprints.centres[sensor]
        close = obstacles[_bounds_within(bounds, place, _MOUNTED_METRES)]
        if is_by_wall[sensor] or shapely.dwithin(close, shapely.Point(place), _MOUNTED_METRES).any():
            continue
        nearby = _bounds_within(bounds, place, footprints.radii[sensor])
        height = case.given[sensor].height
        chosen.append((sensor, SightLines(case.scenario, case.zone_map, place, height, nearby)))
        if len(chosen) == _MOST_SENSORS:
            break
    return chosen


def _sighted_by_area(case: Case) -> Ints:
    """Return the indices of the sensors that need a line of sight, the largest footprint first."""
    enabled = [sensor.enabled or () for sensor in case.assigned]
    sighted = {name for name in set().union(*enabled) if needs_sight(case.scenario, name)}
    sensors = np.flatnonzero([not sighted.isdisjoint(names) for names in enabled])
    footprints = case.footprints
    areas = np.where(footprints.is_disc, math.pi * footprints.radii**2, shapely.area(footprints.outlines))
    return sensors[np.argsort(-areas[sensors], kind="stable")]


def _bounds_within(bounds: Floats, place: Floats, metres: float) -> Ints:
    """Return the indices of the boxes that come within the metres of a place, along both axes."""
    return np.flatnonzero(((bounds[:, :2] <= place + metres) & (bounds[:, 2:] >= place - metres)).all(axis=1))


def _hidden_spots(case: Case, sensor: int, lines: SightLines) -> Floats:
    """Return the centres of the spots that a sensor's footprint holds, although it cannot see them."""
    place = case.footprints.centres[sensor]
    radius = case.footprints.radii[sensor]
    outline = case.footprints.outlines[sensor]

    centres = place + radius / (1 + _SPOT_PER_DISTANCE) * _spiral()
    if outline is not None:
        centres = centres[shapely.contains_xy(outline, centres)]
    if len(centres) > _MOST_SPOTS:
        # Every n-th seed would lie along one arm of the spiral, so the choice is by lot.
        centres = np.random.default_rng(0).permutation(centres)[:_MOST_SPOTS]
    centres = centres[_are_unseen(case, sensor, lines, centres[:, None])]
    if len(centres) < _FALSE_SPOTS:  # as in nearly every true footprint
        return np.empty((0, 2))

    distances = np.hypot(*(centres - place).T)
    spot_radii = np.maximum(_SPOT_PER_DISTANCE * distances, _SMALLEST_SPOT * radius)
    round_about = _unit_vectors(math.tau * np.arange(_RIM_POINTS) / _RIM_POINTS)
    rims = centres[:, None] + spot_radii[:, None, None] * round_about
    is_false = _are_unseen(case, sensor, lines, rims)
    if outline is not None:
        is_false &= shapely.contains(outline, shapely.polygons(rims))
    return np.asarray(centres[is_false])


def _are_unseen(case: Case, sensor: int, lines: SightLines, groups: Floats) -> Flags:
    """Tell for each group of points whether it is hidden, or outside the sensor's vertical view."""
    is_unseen = lines.are_hidden(groups)
    if vertical_view := case.given[sensor].vertical_view:
        is_unseen |= lines.are_out_of_view(groups, case.assigned[sensor].tilt or 0.0, vertical_view)
    return is_unseen


def _spiral() -> Floats:
    """Spread points evenly over the unit disc, as a sunflower does its seeds."""
    seeds = np.arange(_SPIRAL_POINTS) + 0.5
    return np.asarray(np.sqrt(seeds / _SPIRAL_POINTS)[:, None] * _unit_vectors(_GOLDEN_ANGLE * seeds))


def _unit_vectors(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


PERMISSIONS = (_above_the_surface,)
"""The rules on where a sensor may go, which a pin may overrule."""
RULES = _footprints_are_in_sight, *PERMISSIONS
