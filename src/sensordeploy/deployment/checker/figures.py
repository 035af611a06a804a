"""Rules on what a plan claims: its coverage, objective, cost, bounds and status."""

import math
from collections.abc import Iterator

import numpy as np

from sensordeploy.deployment.checker.case import Case
from sensordeploy.deployment.checker.mounts import mount_cost
from sensordeploy.deployment.checker.scanlines import measure
from sensordeploy.schema.status import Status

_CLOSE = 1e-6
"""Figures that differ by less than this share are the same."""
_POLYGON_SLACK = 0.005
"""The share of a zone's area allowed for polygons, which only approximate what is sensed."""


def _objective_adds_up(case: Case) -> Iterator[str]:
    plan = case.plan
    if plan.layout == "grid":
        priority = np.array([zone.priority for zone in plan.zones])[case.zone]
        value = np.array([sensor.value for sensor in case.given])
        most = math.fsum((priority * value * (2 * case.footprints.radii) ** 2).tolist())
        least = most - len(case.assigned)  # each sensor is charged up to 1, to break ties
    else:
        least = most = math.fsum(zone.priority * zone.covered_area for zone in plan.zones)
    rounding = 1e-9 * max(most, abs(least))
    if plan.objective is None or not least - rounding <= plan.objective <= most + rounding:
        yield f"its objective is {least}, not {plan.objective}"
    elif plan.bound is None or not plan.objective <= plan.bound < math.inf:
        yield "its bound lies below its objective"


def _coverage_is_real(case: Case) -> Iterator[str]:
    plan, areas = case.plan, case.zone_map.areas
    claimed = np.array([zone.covered_area for zone in plan.zones])
    for zone in np.flatnonzero(~((claimed >= 0) & (claimed <= areas))):
        yield f"zone {plan.zones[zone].id} has more ground covered than it holds"
    if not math.isclose(plan.covered_area or 0, math.fsum(claimed), rel_tol=_CLOSE):
        yield "its coveredArea is not the sum of its zones'"
    doubtful = np.arange(len(areas))
    if plan.layout == "grid":  # a zone's own discs lie apart and within it, so their areas add up
        disc_areas = np.bincount(case.zone, math.pi * case.footprints.radii**2, len(areas))
        doubtful = np.flatnonzero(~np.isclose(claimed, disc_areas, rtol=_CLOSE, atol=0))
    if len(doubtful):
        measured, error = measure(case, doubtful)
        error += areas[doubtful] * (_CLOSE if case.footprints.is_disc.all() else _POLYGON_SLACK)
        for index in np.flatnonzero(np.abs(measured - claimed[doubtful]) > error):
            zone = doubtful[index]
            yield f"zone {plan.zones[zone].id} has {measured[index]:.6g} m² covered, not {claimed[zone]:.6g}"


def _cost_adds_up(case: Case) -> Iterator[str]:
    case = case.with_relays
    pinned = math.fsum(sensor.cost for sensor in case.stock if sensor.pinned)
    # A new sensor that is cut off from the bases is not assigned, but it is in place and paid for.
    pairs = zip(case.stock, case.plan.sensors, strict=True)
    new = math.fsum(given.cost for given, sensor in pairs if given.x is None and sensor.x is not None)
    cost = pinned + new + mount_cost(case)
    if case.plan.cost is None or not math.isclose(cost, case.plan.cost, rel_tol=_CLOSE):
        yield f"its cost is {cost}, not {case.plan.cost}"
    # The pinned sensors alone may cost more than the budget. Then nothing else may be bought.
    has_bought = any(sensor.x is None and sensor.cost for sensor in case.given)
    if (has_bought or not case.is_pinned.any()) and cost > pinned and not case.goal.affords(cost):
        yield "it costs more than the budget"


def _targets_are_as_said(case: Case) -> Iterator[str]:
    plan = case.plan
    if not case.goal.reports_targets:
        return
    met = not case.goal.shortfall([zone.covered_area for zone in plan.zones], case.zone_map.areas.tolist())
    if met != plan.target_met:
        yield f"its targets are {'met' if met else 'missed'}, and it says otherwise"
    is_bounded = plan.cost_bound is not None and plan.cost_bound <= (plan.cost or 0) * (1 + _CLOSE)
    if met and case.goal.kind == "cheapest" and not is_bounded:
        yield "its costBound lies above its cost"


def _optimal_only_at_the_bound(case: Case) -> Iterator[str]:
    plan = case.plan
    if plan.status is not Status.OPTIMAL:
        return
    if case.goal.kind == "area" and not math.isclose(plan.objective or 0, plan.bound or 0, rel_tol=_CLOSE):
        yield "it is called OPTIMAL, but lies short of its bound"
    at_bound = math.isclose(plan.cost or 0, plan.cost_bound or 0, rel_tol=_CLOSE)
    if case.goal.kind == "cheapest" and not at_bound:
        yield "it is called OPTIMAL, but costs more than its bound"
    if plan.target_met is False:
        yield "it is called OPTIMAL, but misses a target"


RULES = (
    _objective_adds_up,
    _coverage_is_real,
    _cost_adds_up,
    _targets_are_as_said,
    _optimal_only_at_the_bound,
)
