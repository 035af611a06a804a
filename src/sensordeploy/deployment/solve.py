"""From a scenario to a checked deployment."""

import math
from collections.abc import Iterator
from dataclasses import replace

from sensordeploy.deployment.checker import check
from sensordeploy.deployment.layout import choose_layout
from sensordeploy.deployment.notes import general_notes
from sensordeploy.deployment.pinned import beyond_pins, cost_of_plan, pin_notes, with_pins
from sensordeploy.deployment.planned_radio import with_radio
from sensordeploy.deployment.planned_sensors import planned_sensors
from sensordeploy.deployment.solution import Solution
from sensordeploy.deployment.solvers import run_layout
from sensordeploy.ground.zone_map import ZoneMap, zone_map_of
from sensordeploy.model.goal import Goal, goal_of
from sensordeploy.model.plan import Deployment, PlannedZone
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.model.zone import Zone
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import assemble
from sensordeploy.schema.status import Status


def deploy(scenario: Scenario) -> Deployment:
    """Work out where each sensor goes, and return the checked plan. Nothing is stored.

    A scenario that has no plan is no error: the deployment's status and notes say so. Raise InputError if the
    scenario asks for something that its layout cannot honour.
    """
    if scenario.ground_of is not None:
        raise InputError("groundOf names a stored plan, and deploy has no store; use a Planner or a Client")
    deadline = Deadline(scenario.time_limit)
    layout = choose_layout(scenario)
    goal = goal_of(scenario, layout)
    zone_map = zone_map_of(scenario)
    solution = run_layout(layout, scenario, zone_map, beyond_pins(goal, scenario, zone_map), deadline)
    solution = with_pins(solution, scenario, zone_map, layout)
    deployment = Deployment(
        status=solution.status,
        layout=layout,
        crs=scenario.crs,
        objective=solution.objective,
        bound=solution.bound,
        covered_area=math.fsum(solution.covered),
        zone_area=math.fsum(zone_map.areas),
        zones=tuple(_zones(scenario, zone_map, solution)),
        sensors=planned_sensors(scenario, zone_map, solution, layout),
        stopped_by=solution.stopped_by.value,
        goal=None if goal.kind == "area" and not goal.has_targets else goal.kind,
        target=goal.target or None,
        budget=scenario.budget,
        redundancy=scenario.redundancy if scenario.redundancy > 1 else None,
        combine=scenario.combine or None,
        name=scenario.name,
        author=scenario.author,
    )
    deployment = with_radio(deployment, scenario, zone_map, solution)
    if deployment.has_plan:
        deployment = _with_costs(deployment, scenario, zone_map, goal, solution)
        deployment = _with_targets(deployment, goal, solution)
        check(scenario, zone_map, deployment)
    notes = (
        *solution.notes,
        *pin_notes(scenario, zone_map, deployment),
        *general_notes(scenario, goal, solution, deployment),
    )
    if deployment.relays:
        from sensordeploy.deployment.relay_notes import relay_notes  # which loads numba

        notes += tuple(relay_notes(scenario, zone_map, deployment))
    return replace(deployment, notes=notes)


def _zones(scenario: Scenario, zone_map: ZoneMap, solution: Solution) -> Iterator[PlannedZone]:
    covered = solution.covered or [0.0] * len(scenario.zones)
    for zone, name, area, covered_area in zip(
        scenario.zones, zone_ids(scenario), zone_map.areas.tolist(), covered, strict=True
    ):
        given = {field: getattr(zone, field) for field in declared(Zone)}
        yield assemble(PlannedZone, given | {"id": name, "area": area, "covered_area": covered_area})


def _with_costs(
    deployment: Deployment, scenario: Scenario, zone_map: ZoneMap, goal: Goal, solution: Solution
) -> Deployment:
    """Add what the plan costs and, under the goal `cheapest`, the bound on that."""
    cost = cost_of_plan(scenario, zone_map, deployment.sensors, deployment.relays)
    cost_bound = solution.cost_bound if goal.kind == "cheapest" else None
    return replace(deployment, cost=cost, cost_bound=cost_bound)


def _with_targets(deployment: Deployment, goal: Goal, solution: Solution) -> Deployment:
    """Say whether the targets are met. A plan that misses one is never called OPTIMAL."""
    if not goal.reports_targets:
        return deployment
    if goal.shortfall(solution.covered, [zone.area for zone in deployment.zones]):
        return replace(deployment, status=Status.FEASIBLE, target_met=False)
    return replace(deployment, target_met=True)
