"""What differs between two deployments. Sensors are matched by id."""

from typing import NamedTuple

from sensordeploy.model.plan import Deployment, PlannedSensor


class Move(NamedTuple):
    """One sensor in two plans."""

    before: PlannedSensor
    after: PlannedSensor


class Changes(NamedTuple):
    """Each list is in its deployment's order."""

    put: list[PlannedSensor]
    """In place now, and not before."""
    moved: list[Move]
    """To another place, or turned to another heading."""
    lost: list[PlannedSensor]
    """In place before, and not now."""
    switched: list[Move]
    """Where they were, with other capabilities enabled."""


def changes(before: Deployment, after: Deployment) -> Changes:
    """What must be done in the field to get from one to the other."""
    was, now = ({each.id: each for each in plan.sensors if each.x is not None} for plan in (before, after))
    both = [Move(was[name], sensor) for name, sensor in now.items() if name in was]
    return Changes(
        put=[sensor for name, sensor in now.items() if name not in was],
        moved=[pair for pair in both if not _stays(pair)],
        lost=[sensor for name, sensor in was.items() if name not in now],
        switched=[pair for pair in both if _stays(pair) and pair.before.enabled != pair.after.enabled],
    )


def _stays(pair: Move) -> bool:
    before, after = pair
    return (before.x, before.y, before.heading) == (after.x, after.y, after.heading)
