"""What differs between two deployments. Sensors are matched by id."""

from typing import NamedTuple

from sensordeploy.model.plan import Deployment, PlannedSensor


class Move(NamedTuple):
    """One sensor in two plans."""

    before: PlannedSensor
    after: PlannedSensor


class Changes(NamedTuple):
    """What must be done in the field. Each list is in its deployment's order."""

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
    was = {sensor.id: sensor for sensor in before.sensors if sensor.x is not None}
    now = {sensor.id: sensor for sensor in after.sensors if sensor.x is not None}
    both = [Move(was[name], sensor) for name, sensor in now.items() if name in was]
    return Changes(
        put=[sensor for name, sensor in now.items() if name not in was],
        moved=[pair for pair in both if not _stays(pair)],
        lost=[sensor for name, sensor in was.items() if name not in now],
        switched=[pair for pair in both if _stays(pair) and pair.before.enabled != pair.after.enabled],
    )


def _stays(pair: Move) -> bool:
    before, after = pair
    return (before.x, before.y, before.heading, before.tilt) == (after.x, after.y, after.heading, after.tilt)
