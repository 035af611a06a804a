"""Which sensors and relays to take up, when a loss has cut some of them off from the bases."""

from collections import Counter
from collections.abc import Collection

from sensordeploy.model.plan import Deployment

_MOST_RELAYS_TRIED = 3


def link_movers(plan: Deployment, movable: Collection[str], count: int) -> list[list[str]]:
    """Return some choices of up to `count` movers, or none if no sensor of the plan is cut off.

    A relay that carries nothing may fill the gap at no loss. One that is in use may serve both its own
    sensors and the others from a new place, and those that carry least are tried. Or else the sensors that
    are cut off may go where they have a link.
    """
    silent = [sensor for sensor in plan.sensors if sensor.x is not None and not sensor.assigned]
    if plan.radio is None or not silent:
        return []
    silent.sort(key=lambda sensor: -sensor.radius)
    sensors = [sensor.id for sensor in silent if sensor.id in movable]
    relays = [relay for relay in plan.relays if relay.id in movable]
    idle = [relay.id for relay in relays if not relay.assigned]
    loads = _loads(plan)
    busy = sorted((relay.id for relay in relays if relay.assigned), key=loads.__getitem__)
    choices = [[*idle, *sensors], sensors]
    choices += [[relay, *idle, *sensors] for relay in busy[:_MOST_RELAYS_TRIED]]
    return [choice[:count] for choice in choices]


def _loads(plan: Deployment) -> Counter[str]:
    """Count the stations whose reports pass through each one."""
    receiver_of = {link.sender: link.receiver for link in plan.links}
    loads = Counter[str]()
    for station in receiver_of.values():
        while station in receiver_of:
            loads[station] += 1
            station = receiver_of[station]
    return loads
