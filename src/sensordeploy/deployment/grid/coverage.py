"""How much of each zone a grid plan senses."""

import math

import numpy as np
import shapely

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.deployment.solution import Post
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.masks import masks

_MOST_OVERLAPS = 200_000
"""Pairs of a disc and a zone that overlaps the disc's own."""
_BATCH = 50


def covered_areas(
    scenario: Scenario, zone_map: ZoneMap, posts: dict[int, Post]
) -> tuple[list[float], list[str]]:
    """Square metres for each zone, and any notes on them.

    Discs lie apart inside their zone, so their areas add up, unless zones share ground.
    """
    sensors = stock(scenario)
    radius = np.array([power_of_two_below(sensors[sensor].radius) for sensor in posts])
    zone = np.array([post.zone for post in posts.values()], dtype=np.int64)
    own = np.bincount(zone, math.pi * radius**2, len(scenario.zones)).astype(float).tolist()

    left, bottom, right, top = shapely.bounds(zone_map.shapes).T
    inner = shapely.box(left + 1e-6, bottom + 1e-6, right - 1e-6, top - 1e-6)
    tree, load, overlaps = shapely.STRtree(inner), np.bincount(zone, minlength=len(inner)), 0
    for start in range(0, len(inner), _BATCH):
        one, other = tree.query(inner[start : start + _BATCH])
        overlaps += load[other[one + start != other]].sum()
        if overlaps > _MOST_OVERLAPS:
            return own, [
                "Many zones overlap. Each is planned alone, and its coveredArea counts its own sensors only."
            ]
    if not overlaps:
        return own, []
    covered = _measured(scenario, zone_map, posts, radius)
    return covered, ["Some zones overlap. The grid layout plans each alone."]


def _measured(scenario: Scenario, zone_map: ZoneMap, posts: dict[int, Post], radius: Floats) -> list[float]:
    # Imported here, since SciPy takes longer to load than most grids to plan.
    from sensordeploy.geometry.discs.covered import covered_areas as measure
    from sensordeploy.geometry.discs.requirements import Requirements

    names = sorted({name for zone in scenario.zones for name in zone.needs})
    needs = masks(names, (zone.needs for zone in scenario.zones))
    centres = np.array([(post.x, post.y) for post in posts.values()])
    enabled = needs[[post.zone for post in posts.values()]]
    return list(measure(zone_map.shapes, Requirements(needs), centres, radius, enabled).tolist())
