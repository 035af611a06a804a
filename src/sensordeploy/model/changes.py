"""What differs between two deployments. Sensors and relays are matched by id."""

from typing import NamedTuple

from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor


class Move(NamedTuple):
    """One sensor in two plans."""

    before: PlannedSensor
    after: PlannedSensor


class Changes(NamedTuple):
    """What must be done in the field. Each list is in its deployment's order, with the relays last."""

    put: list[PlannedSensor]
    """The sensors that are in place now, and were not before."""
    moved: list[Move]
    """The sensors that have gone to another place, or were turned or tilted."""
    lost: list[PlannedSensor]
    """The sensors that were in place before, and are not now."""
    switched: list[Move]
    """The sensors that stay where they were, with other capabilities enabled."""


def changes(before: Deployment, after: Deployment) -> Changes:
    """Find what must be done in the field to get from one deployment to the other."""
    was = in_the_field(before)
    now = in_the_field(after)
    both = [Move(was[name], sensor) for name, sensor in now.items() if name in was]
    return Changes(
        put=[sensor for name, sensor in now.items() if name not in was],
        moved=[pair for pair in both if not _stays(pair)],
        lost=[sensor for name, sensor in was.items() if name not in now],
        switched=[pair for pair in both if _stays(pair) and _is_switched(pair, after)],
    )


def stations(plan: Deployment) -> list[PlannedSensor]:
    """Return a plan's sensors, and then its relays as sensors that sense nothing."""
    return [*plan.sensors, *map(_as_sensor, plan.relays)]


def in_the_field(plan: Deployment) -> dict[str, PlannedSensor]:
    """Return the `stations` that have a place, by id, whether the plan uses them or not."""
    return {station.id: station for station in stations(plan) if station.x is not None}


def _as_sensor(relay: PlannedRelay) -> PlannedSensor:
    return PlannedSensor(capabilities=(), radius=0.0, **vars(relay))


def _is_switched(pair: Move, plan: Deployment) -> bool:
    """Tell whether a sensor must be set anew. One that only loses or regains its link need not be."""
    before, after = pair
    if plan.radio and before.assigned != after.assigned:
        return after.assigned and len(after.capabilities) > 1
    return before.enabled != after.enabled


def _stays(pair: Move) -> bool:
    before, after = pair
    return (before.x, before.y, before.heading, before.tilt) == (after.x, after.y, after.heading, after.tilt)
