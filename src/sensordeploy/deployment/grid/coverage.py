"""How much of each zone a grid plan senses."""

import math

import numpy as np
import shapely

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.solution import Post
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.masks import masks

_MOST_OVERLAPS = 200_000
"""The most pairs of a disc and another zone that overlaps its own, for which coverage is measured exactly."""
_ZONES_AT_ONCE = 50
_INSET = 1e-6
"""Zones are shrunk by this many metres, so that those which only touch do not count as overlapping."""


def covered_areas(
    scenario: Scenario, zone_map: ZoneMap, posts: dict[int, Post]
) -> tuple[list[float], list[str]]:
    """Return the square metres covered in each zone, and any notes on them.

    Discs lie apart inside their zone, so their areas simply add up, unless zones overlap.
    """
    sensors = stock(scenario)
    radius = np.array([power_of_two_below(sensors[sensor].radius) for sensor in posts])
    zone = np.array([post.zone for post in posts.values()], dtype=np.int64)
    disc_areas = np.bincount(zone, math.pi * radius**2, len(scenario.zones)).astype(float).tolist()

    overlaps = _count_overlaps(zone_map, zone)
    if not overlaps:
        return disc_areas, []
    if overlaps > _MOST_OVERLAPS:
        note = "Many zones overlap. Each is planned alone, and its coveredArea counts its own sensors only."
        return disc_areas, [note]
    covered = _measured(scenario, zone_map, posts, radius)
    return covered, ["Some zones overlap. The grid layout plans each alone."]


def _count_overlaps(zone_map: ZoneMap, zone_of_disc: Ints) -> int:
    """Count the pairs of a disc and another zone that overlaps its own, stopping once they are too many."""
    left, bottom, right, top = shapely.bounds(zone_map.shapes).T
    inner = shapely.box(left + _INSET, bottom + _INSET, right - _INSET, top - _INSET)
    tree = shapely.STRtree(inner)
    discs_in = np.bincount(zone_of_disc, minlength=len(inner))
    overlaps = 0
    for start in range(0, len(inner), _ZONES_AT_ONCE):
        in_batch, other = tree.query(inner[start : start + _ZONES_AT_ONCE])
        is_another_zone = start + in_batch != other
        overlaps += int(discs_in[other[is_another_zone]].sum())
        if overlaps > _MOST_OVERLAPS:
            break
    return overlaps


def _measured(scenario: Scenario, zone_map: ZoneMap, posts: dict[int, Post], radius: Floats) -> list[float]:
    # Imported here, since SciPy takes longer to load than most grids to plan.
    from sensordeploy.geometry.discs.covered import covered_areas as measure
    from sensordeploy.geometry.discs.requirements import Requirements

    names = sorted({name for zone in scenario.zones for name in zone.needs})
    needs = masks(names, (zone.needs for zone in scenario.zones))
    centres = np.array([(post.x, post.y) for post in posts.values()])
    enabled = needs[[post.zone for post in posts.values()]]
    return list(measure(zone_map.shapes, Requirements(needs), centres, radius, enabled).tolist())
