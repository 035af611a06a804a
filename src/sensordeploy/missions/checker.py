"""The rules of an allocation, checked against the tasking. It shares no logic with the algorithms."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import DeployedSensor, Mission, Offer, Tasking
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.status import Status


def check(tasking: Tasking, allocation: Allocation) -> None:
    """The tasking's sensors, if any, are listed in it, at positions in metres."""
    for rule in (_all_listed_once, _offers_real, _demands_kept, _figures_add_up):
        for fault in rule(tasking, allocation):
            raise SensorDeployError(f"the allocation failed its check and was dropped: {fault}")


def _all_listed_once(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    sensors = {sensor.id for sensor in tasking.sensors} | {offer.sensor for offer in tasking.offers}
    listed = [each.sensor for each in allocation.assignments] + list(allocation.idle)
    if len(listed) != len(sensors) or set(listed) != sensors:
        yield "not every sensor either serves one mission or is idle"
    if [(each.id, each.demand) for each in allocation.missions] != [
        (mission.id, mission.demand) for mission in tasking.missions
    ]:
        yield "its missions are not those asked for"


def _offers_real(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    sensors = {sensor.id: sensor for sensor in tasking.sensors}
    missions = {mission.id: mission for mission in tasking.missions}
    serving = {each.sensor: each.mission for each in allocation.assignments}
    offers = {offer.sensor: offer for offer in tasking.offers if serving.get(offer.sensor) == offer.mission}
    for each in allocation.assignments:
        sensor, mission, offer = sensors.get(each.sensor), missions.get(each.mission), offers.get(each.sensor)
        utility = _utility(tasking, sensor, mission, offer) if mission else None
        if mission is None or utility is None or not math.isclose(each.utility, utility, abs_tol=1e-300):
            yield f"sensor {each.sensor} makes mission {each.mission} no such offer"
        elif sensor and not set(mission.needs).issubset(sensor.capabilities):
            yield f"sensor {each.sensor} lacks what mission {each.mission} needs"
        elif tasking.model == "sum" and not math.isclose(each.profit, _profit(each.utility, mission, offer)):
            yield f"sensor {each.sensor} earns another profit"


def _utility(
    tasking: Tasking, sensor: DeployedSensor | None, mission: Mission, offer: Offer | None
) -> float | None:
    if tasking.offers or sensor is None:
        return offer.utility if offer else None
    distance = math.dist((sensor.x or 0, sensor.y or 0), (mission.x or 0, mission.y or 0))
    in_reach = distance <= (sensor.radius or tasking.range) * (1 + 1e-9)
    return 1 / (1 + distance**2 / tasking.attenuation) if in_reach else None


def _profit(utility: float, mission: Mission, offer: Offer | None) -> float:
    return (
        utility / mission.demand * mission.priority if offer is None or offer.profit is None else offer.profit
    )


def _demands_kept(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    received = defaultdict(list)
    for each in allocation.assignments:
        received[each.mission].append(each.utility)
    for mission in allocation.missions:
        utilities = received[mission.id]
        if not math.isclose(mission.utility, math.fsum(utilities), abs_tol=1e-300):
            yield f"the utility of mission {mission.id} is not that of its sensors"
        surplus = _surplus(utilities, mission.demand)
        if tasking.model == "sum" and surplus > 0:
            yield f"mission {mission.id} receives more than its demand"
        if tasking.model == "smd" and utilities and surplus < 0:
            yield f"mission {mission.id} holds sensors that do not meet its demand"


def _surplus(utilities: list[float], demand: float) -> float | Fraction:
    """Its sign is exact, for the numbers as they are written."""
    rough = math.fsum(utilities) - demand
    if abs(rough) > 1e-12 * demand:
        return rough
    return sum(Fraction(repr(utility)) for utility in utilities) - Fraction(repr(demand))


def _figures_add_up(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    totals = [math.fsum(each.profit for each in allocation.assignments)]
    if tasking.model == "smd":
        served = {each.mission for each in allocation.assignments}
        totals.append(math.fsum(mission.priority for mission in tasking.missions if mission.id in served))
    if not all(math.isclose(allocation.profit, total, abs_tol=1e-300) for total in totals):
        yield "its profit is not what its assignments earn"
    if allocation.bound is not None and allocation.bound < allocation.profit:
        yield "its profit is above its bound"
    if allocation.status is Status.OPTIMAL and allocation.bound != allocation.profit:
        yield "it is called optimal below its bound"
