"""What a list of edits does to the stock of a plan's scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sensordeploy.deployment.editing.relays import edited_relays, relay_entries
from sensordeploy.model.edit import Edit, EditRequest
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.errors import InputError, located
from sensordeploy.schema.wording import quoted, unknown


def edited_sensors(edits: Sequence[Edit], scenario: Scenario, before: Deployment) -> dict[str, Sensor]:
    """Return each sensor that the edits name, by id, as the last of them leaves it."""
    index_of = {sensor.id: index for index, sensor in enumerate(before.sensors)}
    relays = [relay.id for relay in before.relays]
    given = stock(scenario)
    edited: dict[str, Sensor] = {}
    for position, edit in enumerate(edits):
        if edit.sensor in relays:
            continue
        with located(f"edits[{position}]"):
            if edit.sensor not in index_of:
                raise InputError(
                    unknown("sensor or relay" if relays else "sensor", edit.sensor, [*index_of, *relays])
                )
            index = index_of[edit.sensor]
            sensor = edited.get(edit.sensor) or as_planned(given[index], before.sensors[index])
            edited[edit.sensor] = _removed(sensor, given[index]) if edit.remove else _changed(sensor, edit)
    return edited


def edited_scenario(
    request: EditRequest, scenario: Scenario, before: Deployment, edited: dict[str, Sensor]
) -> Scenario:
    """Return the scenario to store. It pins the edited sensors, and leaves the others free as they were."""
    return replace(
        scenario,
        sensors=list(_entries(scenario, before, edited)),
        relays=list(relay_entries(scenario, before, edited_relays(request.edits, before))),
        layout="cover" if scenario.layout == "grid" else scenario.layout,
        name=request.name,
    )


def aimed_as_planned(edited: dict[str, Sensor], plan: Deployment) -> dict[str, Sensor]:
    """Return the edited sensors whose heading or tilt was left open, with those that the plan gave them."""
    return {
        planned.id: replace(sensor, heading=planned.heading, tilt=planned.tilt)
        for planned in plan.sensors
        if (sensor := edited.get(planned.id))
        and (sensor.heading, sensor.tilt) != (planned.heading, planned.tilt)
    }


def _entries(scenario: Scenario, before: Deployment, edited: dict[str, Sensor]) -> Iterator[Sensor]:
    """Yield the entries of the stock. One that holds an edited sensor is split, and each keeps its id."""
    start = 0
    for position, entry in enumerate(scenario.sensors):
        members = before.sensors[start : start + entry.count]
        start += entry.count
        radius = members[0].radius  # a grid may have rounded it down
        if any(member.id in edited for member in members):
            for member in members:
                yield edited.get(member.id) or replace(entry, id=member.id, count=1, radius=radius)
        elif entry.id and entry.radius == radius:
            yield entry
        else:
            yield replace(entry, id=entry.id or str(position), radius=radius)


def as_planned(given: Sensor, planned: PlannedSensor) -> Sensor:
    """Return a sensor of the stock, held just as the plan has it."""
    sensor = replace(given, id=planned.id, count=1, radius=planned.radius)
    if planned.x is None:
        return sensor
    is_pinned = not planned.standing
    return replace(
        sensor, x=planned.x, y=planned.y, heading=planned.heading, tilt=planned.tilt, pinned=is_pinned
    )


def _removed(sensor: Sensor, given: Sensor) -> Sensor:
    """Return a sensor as a spare. It forgets the way that it looked from its place."""
    spare = replace(_taken_down(sensor), x=None, y=None, pinned=False)
    if given.x is None:
        return replace(spare, heading=given.heading, tilt=given.tilt)
    return replace(spare, heading=None, tilt=None)


def _changed(sensor: Sensor, edit: Edit) -> Sensor:
    if edit.x is not None and (edit.x, edit.y) != (sensor.x, sensor.y):
        sensor = replace(_taken_down(sensor), x=edit.x, y=edit.y, pinned=True)
    if sensor.x is None:
        raise InputError(
            f"{quoted(sensor.id)} is a spare, so it cannot be turned; expected x and y too, to place it"
        )
    if edit.heading is not None:
        sensor = replace(sensor, heading=edit.heading)
    if edit.tilt is not None and sensor.vertical_view is not None:
        sensor = replace(sensor, tilt=edit.tilt)
    return sensor


def _taken_down(sensor: Sensor) -> Sensor:
    """Return a sensor that leaves its place. One that stood there is owned already, and so stays free."""
    stands = sensor.x is not None and not sensor.pinned
    return replace(sensor, cost=0.0) if stands else sensor
