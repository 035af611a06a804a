"""The rules of an allocation, checked against the tasking. It shares no logic with the algorithms."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

import shapely

from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.tasking import Mission, Offer, Tasking
from sensordeploy.missions.tasking_map import UNDERFOOT, TaskingMap
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.status import Status


def check(tasking_map: TaskingMap, allocation: Allocation) -> None:
    """Raises an error at the first rule that is broken."""
    tasking = tasking_map.tasking
    for fault in chain(
        _all_listed_once(tasking, allocation),
        _offers_real(tasking_map, allocation),
        _demands_kept(tasking, allocation),
        _figures_add_up(tasking, allocation),
    ):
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


def _offers_real(tasking_map: TaskingMap, allocation: Allocation) -> Iterator[str]:
    tasking = tasking_map.tasking
    sensors = {sensor.id: number for number, sensor in enumerate(tasking.sensors)}
    missions = {mission.id: number for number, mission in enumerate(tasking.missions)}
    serving = {each.sensor: each.mission for each in allocation.assignments}
    offers = {offer.sensor: offer for offer in tasking.offers if serving.get(offer.sensor) == offer.mission}
    for each in allocation.assignments:
        offer = offers.get(each.sensor)
        utility = offer.utility if offer else None
        if not tasking.offers and each.mission in missions:
            utility = _utility_on_map(tasking_map, sensors[each.sensor], missions[each.mission])
        if utility is None or not math.isclose(each.utility, utility, abs_tol=1e-300):
            yield f"sensor {each.sensor} makes mission {each.mission} no such offer"
            continue
        mission = tasking.missions[missions[each.mission]]
        if sensors and not set(mission.needs).issubset(tasking.sensors[sensors[each.sensor]].capabilities):
            yield f"sensor {each.sensor} lacks what mission {each.mission} needs"
        if tasking.model == "sum" and not math.isclose(each.profit, _profit(each.utility, mission, offer)):
            yield f"sensor {each.sensor} earns another profit"


def _utility_on_map(tasking_map: TaskingMap, sensor: int, mission: int) -> float | None:
    """None where the mission is outside the sensor's footprint."""
    tasking, outline = tasking_map.tasking, tasking_map.footprints.outlines[sensor]
    given, place = tasking.sensors[sensor], tasking_map.mission_at[mission].tolist()
    east, north = (tasking_map.mission_at[mission] - tasking_map.sensor_at[sensor]).tolist()
    distance = math.hypot(east, north)
    if distance > (given.radius or tasking.range) * (1 + 1e-9):
        return None
    if distance > UNDERFOOT and outline is not None and not outline.intersects(shapely.Point(place)):
        return None
    if distance > UNDERFOOT and outline is None and given.heading is not None:
        off_axis = math.remainder(math.degrees(math.atan2(east, north)) - tasking_map.headings[sensor], 360)
        if abs(off_axis) > given.field_of_view / 2 + 1e-6:
            return None
    return 1 / (1 + distance**2 / tasking.attenuation)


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
