"""The ground that the sensors of an edited plan cover."""

from collections.abc import Sequence

import numpy as np

from sensordeploy.geometry.discs.covered import covered_areas
from sensordeploy.geometry.discs.requirements import Requirements
from sensordeploy.ground.measure import CoverageRule, CoveredGround, in_true_area
from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.masks import masks


def covered_by(
    sensors: Sequence[PlannedSensor], scenario: Scenario, zone_map: ZoneMap, goal: Goal, layout: str
) -> list[float]:
    """Return the square metres of each zone that the assigned sensors cover, as the layout measures them."""
    assigned = [sensor for sensor in sensors if sensor.assigned]
    names = sorted({name for zone in scenario.zones for name in zone.needs})
    needs = masks(names, (zone.needs for zone in scenario.zones))
    enabled = masks(names, (sensor.enabled or () for sensor in assigned))
    footprints = footprints_of(assigned, zone_map)
    if layout == "siting":
        details = np.array([zone.detail or 0.0 for zone in scenario.zones], dtype=float)
        rule = CoverageRule(needs, goal.redundancy, goal.combine, details)
        return list(CoveredGround(zone_map, rule, footprints, enabled).areas().tolist())
    requirements = Requirements(needs, np.array(goal.redundancy), combine=goal.combine)
    covered = covered_areas(zone_map.shapes, requirements, footprints.centres, footprints.radii, enabled)
    return list(in_true_area(zone_map, covered, zone_map.areas).tolist())
