"""A replan in words: what to do in the field, and what that wins back."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import Move, changes, in_the_field
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.schema.wording import coordinate, counted, figure, listed, percent

_MOST_ORDERS = 200
_WHOLE_METRES_ABOVE = 10
"""A longer move is given in whole metres."""
_LEAST_POINTS = 0.05
"""A smaller gain would read as 0.0 points."""


def orders(
    before: Deployment,
    after: Deployment,
    lost: Collection[str],
    damaged: Deployment,
    goal: Goal,
    zone_map: ZoneMap,
) -> list[str]:
    """Tell the loss, the orders and the gain. `damaged` is what the survivors cover if nothing is done."""
    survivors = replace(
        before,
        sensors=tuple(sensor for sensor in before.sensors if sensor.id not in lost),
        relays=tuple(relay for relay in before.relays if relay.id not in lost),
    )
    to_do = field_orders(survivors, after, zone_map)
    loss: list[str] = []
    if lost:
        loss.append(_loss(before, damaged, lost, after.zone_area or 0))
        loss += link_changes(survivors, damaged)
    if not to_do:
        return [*loss, "Leave every sensor as it is."]
    gain = _gain(damaged, after, goal, is_loss=bool(lost))
    return [*loss, *to_do, *link_changes(damaged, after), gain]


def link_changes(before: Deployment, after: Deployment) -> Iterator[str]:
    """Name the sensors in the field that stop reporting from one plan to the other, and those that resume."""
    if after.radio is None:
        return
    was = in_the_field(before)
    kept = [sensor for sensor in after.sensors if sensor.x is not None and sensor.id in was]
    changed = [sensor for sensor in kept if sensor.assigned != was[sensor.id].assigned]
    # A sensor that sensed nothing was in the plan only to repeat, and may merely be needed no longer.
    changed = [sensor for sensor in changed if was[sensor.id].footprint != "POLYGON EMPTY"]
    if cut_off := [sensor.id for sensor in changed if not sensor.assigned]:
        yield f"That cuts off {counted(len(cut_off), 'sensor')}: {listed(cut_off)}."
    if restored := [sensor.id for sensor in changed if sensor.assigned]:
        yield f"That restores the link of {counted(len(restored), 'sensor')}: {listed(restored)}."


def field_orders(before: Deployment, after: Deployment, zone_map: ZoneMap) -> list[str]:
    """List what must be done in the field to get from one plan to the other, up to a readable number."""
    to_do = list(_field_orders(before, after, zone_map))
    if len(to_do) > _MOST_ORDERS:
        more = counted(len(to_do) - _MOST_ORDERS, "more change")
        to_do[_MOST_ORDERS:] = [f"And {more}: --output lists where every sensor goes."]
    return to_do


def distance(move: Move, zone_map: ZoneMap) -> float:
    """Return the metres from the sensor's old place to its new one."""
    places = np.array([(sensor.x, sensor.y) for sensor in move], dtype=float)
    return math.dist(*zone_map.to_metres(places))


def _loss(before: Deployment, damaged: Deployment, lost: Collection[str], area: float) -> str:
    had = percent(before.covered_area or 0, area)
    left = percent(damaged.covered_area or 0, area)
    change = f"stays at {had}" if left == had else f"falls from {had} to {left}"
    return f"Without {listed(list(lost))}, coverage {change}."


def _gain(damaged: Deployment, after: Deployment, goal: Goal, *, is_loss: bool) -> str:
    """Say how much ground the orders win, or what the goal gains where they win none."""
    area = after.zone_area or 0
    now = after.covered_area or 0
    points = 100 * (now - (damaged.covered_area or 0)) / area if area else 0.0
    if points >= _LEAST_POINTS:
        return f"That wins {'back ' if is_loss else ''}{points:.1f} points, for {percent(now, area)}."
    share = f"{percent(now, area)} of all the ground"
    if gain := _gain_for_goal(damaged, after, goal):
        return f"That {gain}, and covers {share}."
    return f"That covers {share}."


def _gain_for_goal(damaged: Deployment, after: Deployment, goal: Goal) -> str | None:
    """Say what the goal gains, as the rest of a sentence that begins with "That", if it gains anything."""
    if _shortfall(after, goal) < _shortfall(damaged, goal):
        return "comes nearer to the targets" if _shortfall(after, goal) else "meets the targets"
    if goal.kind == "fairest":
        pairs = zip(damaged.zones, after.zones, strict=True)
        raised = [(was, now) for was, now in pairs if now.covered_area > was.covered_area]
        if not raised:
            return None
        was, now = min(raised, key=lambda pair: pair[0].covered_area / pair[0].area)
        old_share = percent(was.covered_area, was.area)
        return f"raises {now.id} from {old_share} to {percent(now.covered_area, now.area)}"
    if len({zone.priority for zone in after.zones}) == 1:
        return None
    return f"takes the coverage weighted by priority from {_weighted(damaged)} to {_weighted(after)}"


def _shortfall(plan: Deployment, goal: Goal) -> float:
    return goal.shortfall([zone.covered_area for zone in plan.zones], [zone.area for zone in plan.zones])


def _weighted(plan: Deployment) -> str:
    covered = math.fsum(zone.priority * zone.covered_area for zone in plan.zones)
    return percent(covered, math.fsum(zone.priority * zone.area for zone in plan.zones))


def _field_orders(before: Deployment, after: Deployment, zone_map: ZoneMap) -> Iterator[str]:
    changed = changes(before, after)
    for sensor in changed.put:
        verb = f"Use {sensor.id}, which stands" if sensor.standing else f"Put {sensor.id}"
        yield f"{verb} at {_place(sensor, after.crs)}{_facing(sensor)}{_switch(sensor)}."
    for move in changed.moved:
        switch = "" if move.before.enabled == move.after.enabled else _switch(move.after)
        yield f"{_move_order(move, zone_map, after.crs)}{switch}."
    for _, sensor in changed.switched:
        enabled = "/".join(sensor.enabled or ())
        yield f"Switch {sensor.id} to {enabled or 'off'}."
    for sensor in changed.lost:
        yield f"Take in {sensor.id} from {_place(sensor, after.crs)}."


def _move_order(move: Move, zone_map: ZoneMap, crs: str | None) -> str:
    """Say how to move a sensor, or else how to turn it, or else how to tilt it."""
    old, new = move
    if metres := distance(move, zone_map):
        length = figure(round(metres) if metres > _WHOLE_METRES_ABOVE else metres)
        return f"Move {new.id} {length} m, from {_place(old, crs)} to {_place(new, crs)}{_facing(new)}"
    if old.heading != new.heading:
        tilted = "" if old.tilt == new.tilt else _tilted(new)
        return f"Turn {new.id} from {old.heading or 0:.0f}° to {new.heading or 0:.0f}°{tilted}"
    return f"Tilt {new.id} from {old.tilt or 0:.0f}° to {new.tilt or 0:.0f}° below level"


def _place(sensor: PlannedSensor, crs: str | None) -> str:
    numbers = f"({coordinate(sensor.x, crs)}, {coordinate(sensor.y, crs)})"
    return numbers if sensor.site is None else f"site {sensor.site} {numbers}"


def _facing(sensor: PlannedSensor) -> str:
    facing = "" if sensor.heading is None else f", facing {sensor.heading:.0f}°"
    return facing + _tilted(sensor)


def _tilted(sensor: PlannedSensor) -> str:
    return "" if sensor.tilt is None else f", tilted {sensor.tilt:.0f}° below level"


def _switch(sensor: PlannedSensor) -> str:
    """Say what to switch on, if the sensor has a choice."""
    return f", with {'/'.join(sensor.enabled)} on" if sensor.enabled and len(sensor.capabilities) > 1 else ""
