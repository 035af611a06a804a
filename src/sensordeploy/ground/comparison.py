"""The ground that is gained and lost from one plan to another.

Zones of the same id are compared with each other, so ground in two zones counts twice, as in `coveredArea`.
The zones that only one plan has are compared as one piece of ground, so a new name changes nothing.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.overlap import polygonal
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.comparison import ComparedPlan, ComparedZone, Comparison
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats, Shapes
from sensordeploy.schema.errors import InputError

_MOST_CHANGED = 100
"""If more footprints than this differ, it is quicker to compare all the ground than to cut it to them."""
_SLIVER = 1e-6
"""Ground of fewer square metres comes of rounding."""


class GroundChange(NamedTuple):
    """The ground that changes, in metres on the second plan's zone map, with an entry for each zone."""

    gained: Shapes
    lost: Shapes
    gained_area: float
    lost_area: float


def gained_and_lost(
    first: Deployment, second: Deployment, scenarios: tuple[Scenario | None, Scenario | None] = (None, None)
) -> GroundChange:
    """Find the ground that only one of two plans covers. Their scenarios tell where the obstacles are."""
    _require_comparable(first, second)
    old = PlanMap(first, scenarios[0])
    new = PlanMap(second, scenarios[1])
    if _demands(first) == _demands(second) and np.array_equal(old.zone_map.areas, new.zone_map.areas):
        had, has = _covered_near_changes(old, new, scenarios)
    else:
        had = shapely.make_valid(shapely.transform(_covered(old), lambda points: _moved(points, old, new)))
        has = _covered(new)

    shared = sorted({zone.id for zone in first.zones} & {zone.id for zone in second.zones})
    had, had_areas = _paired(had, first, shared)
    has, has_areas = _paired(has, second, shared)
    gained = shapely.difference(has, had)
    lost = shapely.difference(had, has)

    # Polygons only approximate discs. So the lesser change is read from them, and the plans give the rest.
    least = np.minimum(shapely.area(gained), shapely.area(lost))
    net = np.append(has_areas - had_areas, has[-1].area - had[-1].area)
    changes = np.array([least + net.clip(0), least + (-net).clip(0)])
    changes[shapely.area([gained, lost]) < _SLIVER] = 0
    return GroundChange(gained, lost, math.fsum(changes[0]), math.fsum(changes[1]))


def side_by_side(first: Deployment, second: Deployment, change: GroundChange) -> Comparison:
    """Return the figures of both plans, and of the change between them."""
    return Comparison(
        first=_figures(first),
        second=_figures(second),
        gained_area=change.gained_area,
        lost_area=change.lost_area,
    )


def _require_comparable(first: Deployment, second: Deployment) -> None:
    for which, plan in (("first", first), ("second", second)):
        if not plan.has_plan:
            raise InputError(f"the {which} deployment is {plan.status}; expected one with a plan")
    if first.crs != second.crs:
        one, other = (f"in {plan.crs}" if plan.crs else "on a flat map" for plan in (first, second))
        raise InputError(f"the first plan is {one}, and the second {other}; expected the same crs")


def _demands(plan: Deployment) -> object:
    """Return all that decides, besides the sensors, which ground counts as covered."""
    return [replace(zone, covered_area=0.0) for zone in plan.zones], plan.redundancy, plan.combine


def _covered(plan: PlanMap) -> Shapes:
    """Return the covered ground of each zone."""
    return np.asarray(shapely.difference(plan.zone_map.shapes, plan.blind()))


def _covered_near_changes(
    old: PlanMap, new: PlanMap, scenarios: tuple[Scenario | None, Scenario | None]
) -> tuple[Shapes, Shapes]:
    """Return the ground that each plan covers within the footprints that differ. Nothing else can change."""
    common = set(map(_view, old.sensors)) & set(map(_view, new.sensors))
    changed = [
        shape
        for plan in (old, new)
        for sensor, shape in zip(plan.sensors, plan.footprints.shapes(), strict=True)
        if _view(sensor) not in common
    ]
    if len(changed) > _MOST_CHANGED:
        return _covered(old), _covered(new)
    region = shapely.union_all(changed) if changed else shapely.Polygon()
    shapely.prepare(region)

    def covered(plan: PlanMap, scenario: Scenario | None) -> Shapes:
        near = np.flatnonzero(shapely.dwithin(region, shapely.points(plan.centres), plan.radii))
        if not len(near):
            return np.full(len(plan.zones), shapely.Polygon())
        nearby = replace(plan.deployment, sensors=tuple(plan.sensors[index] for index in near))
        return np.array(
            [polygonal(shapely.intersection(zone, region)) for zone in _covered(PlanMap(nearby, scenario))]
        )

    return covered(old, scenarios[0]), covered(new, scenarios[1])


def _view(sensor: PlannedSensor) -> object:
    """Return a key that is equal for one sensor in two plans, if it senses the same in both."""
    return sensor.id, sensor.x, sensor.y, sensor.radius, sensor.enabled, sensor.footprint, sensor.pixels


def _moved(points: Floats, old: PlanMap, new: PlanMap) -> Floats:
    return new.zone_map.to_metres(old.zone_map.from_metres(points))


def _paired(covered: Shapes, plan: Deployment, shared: list[str]) -> tuple[Shapes, Floats]:
    """Return the covered ground of the shared zones and then of all others, and the former's stated areas."""
    index_of = {zone.id: index for index, zone in enumerate(plan.zones)}
    indices = [index_of[name] for name in shared]
    others = polygonal(shapely.union_all(np.delete(covered, indices)))
    areas = np.array([plan.zones[index].covered_area for index in indices])
    return np.array([*covered[indices], others], dtype=object), areas


def _figures(plan: Deployment) -> ComparedPlan:
    zones = tuple(
        ComparedZone(
            id=zone.id, area=zone.area, covered_area=zone.covered_area, share=zone.covered_area / zone.area
        )
        for zone in plan.zones
    )
    return ComparedPlan(
        id=plan.id,
        name=plan.name,
        author=plan.author,
        cost=plan.cost,
        assigned_count=sum(sensor.assigned for sensor in plan.sensors),
        zone_area=plan.zone_area or 0.0,
        covered_area=plan.covered_area or 0.0,
        share=(plan.covered_area or 0.0) / (plan.zone_area or 1.0),
        zones=zones,
        relay_count=sum(relay.assigned for relay in plan.relays) if plan.radio else None,
    )
