"""The short phrases that every view uses for a deployment."""

from datetime import datetime

from sensordeploy.model.kinds import kinds_of
from sensordeploy.model.optics import LEVELS
from sensordeploy.model.plan import Deployment, PlannedZone
from sensordeploy.schema.wording import counted, figure, listed, percent, square_metres

_MOST_SPARES_BY_KIND = 5000
"""Grouping more spares than this would delay a quick plan, so they are only counted."""


def name(deployment: Deployment) -> str:
    """Call the deployment by its id and its name, where it has them, and mark a draft."""
    given = f' "{deployment.name}"' if deployment.name else ""
    if deployment.id is not None:
        draft = " (draft)" if deployment.draft else ""
        return f"Deployment {deployment.id}{given}{draft}"
    return f"Plan{given} (not stored)" if deployment.has_plan else "No deployment"


def byline(deployment: Deployment) -> str:
    """Say who made the plan, if that is known."""
    return f"by {deployment.author}" if deployment.author and deployment.has_plan else ""


def signed_name(deployment: Deployment) -> str:
    """Give the plan's name and then its author, as in: Deployment 4 "north gate" by ann."""
    return f"{name(deployment)} {byline(deployment)}".rstrip()


def coverage(deployment: Deployment) -> str:
    """Say how many sensors are in use, and what share of the zones they cover."""
    used = sum(sensor.assigned for sensor in deployment.sensors)
    area = deployment.zone_area or 0
    return (
        f"{used:,} of {counted(len(deployment.sensors), 'sensor')} in use; "
        f"{percent(deployment.covered_area or 0, area)} of {square_metres(area)} covered"
    )


def unused_stock(deployment: Deployment) -> str:
    """Sum up the sensors that have no place, as in "Unused: 3 x camera, 1 x dome", if there are any."""
    spares = [sensor for sensor in deployment.sensors if sensor.x is None]
    if len(spares) > _MOST_SPARES_BY_KIND:
        return f"Unused: {counted(len(spares), 'sensor')}"
    counts = [f"{len(sensors):,} x {name}" for name, sensors in kinds_of(spares)]
    return f"Unused: {listed(counts)}" if counts else ""


def detail(pixels_a_metre: float) -> str:
    """Name a level of detail by its task, or else by its number."""
    tasks = {level: task for task, level in LEVELS.items()}
    return tasks.get(pixels_a_metre, f"{figure(pixels_a_metre)} px/m")


def needs(zone: PlannedZone, deployment: Deployment) -> str:
    """Name a zone's needs, as in VIDEO (recognise), or AUDIO x3 where three sensors must sense each point."""
    redundancy = zone.redundancy or deployment.redundancy or 1
    times = f" x{redundancy}" if redundancy > 1 else ""
    task = f" ({detail(zone.detail)})" if zone.detail else ""
    return "/".join(zone.needs) + times + task


def target(share: float | None) -> str:
    """Give a target as the percentage that was asked, with no rounding."""
    return "" if share is None else f"{100 * share:.10g}%"


def moment(created_at: str) -> str:
    """Give a stored time to the second."""
    return f"{datetime.fromisoformat(created_at):%Y-%m-%d %H:%M:%S} UTC"
