"""An edit in words: what to do in the field, what that changes, and which rules the plan now breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sensordeploy.deployment.editing.kept_ground import KeptGround
from sensordeploy.deployment.notes import missed_targets
from sensordeploy.deployment.pinned import misplaced_notes
from sensordeploy.deployment.replanning.notes import rounded_radii
from sensordeploy.deployment.replanning.orders import field_orders, link_changes
from sensordeploy.ground.plan_map import places_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import stations
from sensordeploy.model.edit import Edit
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sight import sight_notes
from sensordeploy.schema.wording import figure, listed, percent


def change_notes(
    edits: Sequence[Edit], asked: Scenario, before: Deployment, after: Deployment, zone_map: ZoneMap
) -> Iterator[str]:
    """Yield the orders and their effect. `asked` is the scenario of the plan before."""
    yield from field_orders(before, after, zone_map) or ["Leave every sensor as it is."]
    yield from link_changes(before, after)
    had = percent(before.covered_area or 0, before.zone_area or 0)
    has = percent(after.covered_area or 0, after.zone_area or 0)
    yield f"Coverage stays at {had}." if has == had else f"Coverage goes from {had} to {has}."
    pairs = zip(stations(before), stations(after), strict=True)
    if owned := [was.id for was, now in pairs if was.standing and not now.standing]:
        yield f"No longer standing, but owned already and so free of cost: {listed(owned)}."
    yield from _idle_edits(edits, after)
    yield from rounded_radii(asked, before)


def rule_notes(
    scenario: Scenario, before: Deployment, after: Deployment, zone_map: ZoneMap, goal: Goal
) -> Iterator[str]:
    """Yield a note for each rule that the edited plan breaks."""
    yield from misplaced_notes(scenario, zone_map, replace(after, layout=before.layout))
    if not goal.affords(after.cost or 0):
        yield f"The plan costs {figure(after.cost or 0)}, which is over the budget of {figure(goal.budget)}."
    if after.target_met is False:
        yield missed_targets(goal, after)
    if goal.every_zone:
        served = {sensor.zone for sensor in after.sensors}
        if empty := [zone.id for zone in after.zones if zone.id not in served]:
            yield f"Left without a sensor of its own: {listed(empty)}."


def assumption_notes(scenario: Scenario, plan: Deployment, ground: KeptGround) -> Iterator[str]:
    """Yield the notes on what a sited plan's figures assume."""
    if plan.layout != "siting":
        return
    from sensordeploy.deployment.siting.optics_notes import optics_notes
    from sensordeploy.ground.landscape import ground_notes  # which loads numba
    from sensordeploy.ground.surface import coverage_notes

    assigned = [sensor for sensor in plan.sensors if sensor.assigned]
    yield from ground_notes(ground.landscape, places_of(assigned, ground.zone_map))
    if surface := ground.landscape.surface:
        yield from coverage_notes(surface, scenario, ground.zone_map)
    yield from sight_notes(scenario)
    yield from optics_notes(scenario)


def _idle_edits(edits: Sequence[Edit], plan: Deployment) -> Iterator[str]:
    """Name the sensors that were turned or tilted to no effect."""
    turned = {edit.sensor for edit in edits if edit.heading is not None}
    tilted = {edit.sensor for edit in edits if edit.tilt is not None}
    sensors = plan.sensors
    if all_round := [each.id for each in sensors if each.id in turned and (each.field_of_view or 360) >= 360]:
        yield f"A heading has no effect on a sensor that senses all round: {listed(all_round)}."
    if unlimited := [each.id for each in sensors if each.id in tilted and each.vertical_view is None]:
        yield f"A tilt is ignored for a sensor without a verticalView: {listed(unlimited)}."
