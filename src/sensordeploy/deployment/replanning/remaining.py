"""The scenario that is left when some sensors are lost and others have come."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from sensordeploy.deployment.layout import choose_layout
from sensordeploy.model.changes import stations
from sensordeploy.model.goal import goal_of
from sensordeploy.model.plan import Deployment
from sensordeploy.model.replan import Replan
from sensordeploy.model.scenario import Scenario, relay_stock, sensor_ids, stock
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import unknown


def remaining(request: Replan, scenario: Scenario, before: Deployment) -> Scenario:
    """Return the scenario without the lost sensors and with the new ones, under the request's options.

    Each sensor and relay is an entry of its own, with the id and the radius that it had in the plan.
    """
    names = [station.id for station in stations(before)]
    known = set(names)
    lost = set(request.lost)
    for name in request.lost:
        if name not in known:
            raise InputError(
                f"lost: {unknown('sensor or relay' if before.relays else 'sensor', name, names)}"
            )
    relays = [
        replace(given, id=planned.id, count=1)
        for given, planned in zip(relay_stock(scenario), before.relays, strict=True)
        if planned.id not in lost
    ]
    kept = [
        replace(given, id=planned.id, count=1, radius=planned.radius)
        for given, planned in zip(stock(scenario), before.sensors, strict=True)
        if planned.id not in lost
    ]
    arrivals = replace(scenario, sensors=list(_named(request.sensors, known)))
    new = [
        replace(sensor, id=name, count=1)
        for sensor, name in zip(stock(arrivals), sensor_ids(arrivals), strict=True)
    ]
    left = replace(
        scenario,
        sensors=[*kept, *new],
        relays=relays,
        layout="auto",
        time_limit=request.time_limit,
        seed=request.seed,
        dry_run=request.dry_run,
        if_current=request.if_current,
        name=request.name,
        author=request.author,
        draft=request.draft,
    )
    return _with_layout(left, str(before.layout))


def _with_layout(scenario: Scenario, earlier_layout: str) -> Scenario:
    """Choose `cover` for a plan of whole discs, and `siting` once a new sensor needs it."""
    if earlier_layout == "siting":
        return replace(scenario, layout="siting")
    if choose_layout(scenario) != "siting":
        return replace(scenario, layout="cover")
    # The default of this rule depends on the layout, and must not change with it.
    every_zone = goal_of(scenario, earlier_layout).every_zone
    return replace(scenario, layout="siting", every_zone=every_zone)


def _named(sensors: Sequence[Sensor], taken: set[str]) -> Iterator[Sensor]:
    """Give the ids new1, new2 and so on to sensors that have none, since an index may be taken."""
    names = (f"new{number}" for number in count(1))
    # An entry with a count is numbered from "-1", so that id must be free as well.
    free = (name for name in names if name not in taken and f"{name}-1" not in taken)
    return (sensor if sensor.id else replace(sensor, id=next(free)) for sensor in sensors)
