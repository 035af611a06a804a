"""What has to be done in the field to bring a plan about."""

from collections.abc import Iterator
from typing import NamedTuple

from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.schema.wording import counted, listed

Position = tuple[float, float]
_Device = PlannedSensor | PlannedRelay


class Errand(NamedTuple):
    """A visit to one sensor or relay. Positions are in the plan's coordinates."""

    name: str
    place: Position
    is_carried: bool = True
    """Whether the team brings it from its start. Otherwise it is already in the field."""
    old_place: Position | None = None
    """Where a sensor that is moved must first be fetched."""


def errands(plan: Deployment, before: Deployment | None) -> list[Errand]:
    """List the visits that turn the plan `before` into this one, or that set it up from nothing."""
    were = {} if before is None else _in_the_field(before)
    found = []
    for name, (device, place) in _in_the_field(plan).items():
        if name not in were:
            if not device.standing:
                found.append(Errand(name, place))
            continue
        old, old_place = were[name]
        if old_place != place:
            found.append(Errand(name, place, is_carried=False, old_place=old_place))
        elif device.assigned and _settings(old) != _settings(device):
            found.append(Errand(name, place, is_carried=False))
    return found


def errand_notes(plan: Deployment, before: Deployment | None) -> Iterator[str]:
    """Tell what is not visited, where a commander might expect it."""
    if before is None:
        return
    yield (
        f"Only what has changed since deployment {before.id} is visited. "
        "If that plan was never put in place, give --afresh."
    )
    spares = {device.id for device in _devices(plan) if device.x is None}
    if left := [name for name in _in_the_field(before) if name in spares]:
        yield f"No team is sent to collect {counted(len(left), 'new spare')}: {listed(left)}."


def _devices(plan: Deployment) -> list[_Device]:
    return [*plan.sensors, *plan.relays]


def _in_the_field(plan: Deployment) -> dict[str, tuple[_Device, Position]]:
    return {
        device.id: (device, (device.x, device.y))
        for device in _devices(plan)
        if device.x is not None and device.y is not None
    }


def _settings(device: _Device) -> object:
    """Return what a team sets on the spot."""
    if isinstance(device, PlannedRelay):
        return None
    return device.heading, device.tilt, device.enabled
