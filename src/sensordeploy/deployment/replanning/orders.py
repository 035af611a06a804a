"""A replan in words: what to do in the field, and what that wins back."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.changes import Move, changes
from sensordeploy.deployment.plan import Deployment, PlannedSensor
from sensordeploy.deployment.zone_map import ZoneMap
from sensordeploy.schema.wording import coordinate, counted, figure, listed, percent

_MOST_ORDERS = 200


def orders(
    before: Deployment, after: Deployment, lost: Collection[str], left: float, zone_map: ZoneMap
) -> list[str]:
    """`left` is the square metres that are covered without the lost sensors, if nothing is done."""
    survivors = replace(before, sensors=tuple(sensor for sensor in before.sensors if sensor.id not in lost))
    steps = list(_steps(survivors, after, zone_map))
    if len(steps) > _MOST_ORDERS:
        more = counted(len(steps) - _MOST_ORDERS, "more change")
        steps[_MOST_ORDERS:] = [f"And {more}: --output lists where every sensor goes."]
    area, now = after.zone_area or 0, after.covered_area or 0
    had = percent(before.covered_area or 0, area)
    loss = (
        [f"Without {listed(list(lost))}, coverage falls from {had} to {percent(left, area)}."] if lost else []
    )
    if lost and percent(left, area) == had:
        loss = [f"Without {listed(list(lost))}, coverage stays at {had}."]
    if not steps:
        return [*loss, "Leave every sensor as it is."]
    points = f"{100 * (now - left) / area:.1f} points"
    return [*loss, *steps, f"That wins {'back ' if lost else ''}{points}, for {percent(now, area)}."]


def distance(move: Move, zone_map: ZoneMap) -> float:
    """Metres from the sensor's old place to its new one."""
    return math.dist(*zone_map.to_metres(np.array([(each.x, each.y) for each in move], dtype=float)))


def _steps(before: Deployment, after: Deployment, zone_map: ZoneMap) -> Iterator[str]:
    def place(sensor: PlannedSensor) -> str:
        numbers = f"({coordinate(sensor.x, after.crs)}, {coordinate(sensor.y, after.crs)})"
        return numbers if sensor.site is None else f"site {sensor.site} {numbers}"

    found = changes(before, after)
    for sensor in found.put:
        verb = f"Use {sensor.id}, which stands" if sensor.standing else f"Put {sensor.id}"
        yield f"{verb} at {place(sensor)}{_facing(sensor)}{_switch(sensor)}."
    for move in found.moved:
        old, new = move
        switch = "" if old.enabled == new.enabled else _switch(new)
        if metres := distance(move, zone_map):
            length = figure(round(metres) if metres > 10 else metres)
            yield f"Move {new.id} {length} m, from {place(old)} to {place(new)}{_facing(new)}{switch}."
        else:
            yield f"Turn {new.id} from {old.heading or 0:.0f}° to {new.heading or 0:.0f}°{switch}."
    for _, sensor in found.switched:
        yield f"Switch {sensor.id} to {'/'.join(sensor.enabled or ()) or 'off'}."
    for sensor in found.lost:
        yield f"Take in {sensor.id} from {place(sensor)}."


def _facing(sensor: PlannedSensor) -> str:
    return "" if sensor.heading is None else f", facing {sensor.heading:.0f}°"


def _switch(sensor: PlannedSensor) -> str:
    return f", with {'/'.join(sensor.enabled)} on" if sensor.enabled and len(sensor.capabilities) > 1 else ""
