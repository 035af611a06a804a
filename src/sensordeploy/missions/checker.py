"""The rules of an allocation, checked against the tasking. It shares no logic with the algorithms."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any

import shapely

from sensordeploy.missions.allocation import Allocation, Assignment, MissionOutcome
from sensordeploy.missions.tasking import Mission, Offer, Tasking
from sensordeploy.missions.tasking_map import UNDERFOOT, TaskingMap
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.status import Status

_NEAR = 1e-9
"""A utility within this share of its limit is compared with it in exact fractions."""


def check(tasking_map: TaskingMap, allocation: Allocation) -> None:
    """Raise an error at the first rule that is broken."""
    tasking = tasking_map.tasking
    for fault in chain(
        _all_listed_once(tasking, allocation),
        _offers_real(tasking_map, allocation),
        _demands_kept(tasking, allocation),
        _budgets_kept(tasking, allocation),
        _figures_add_up(allocation),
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
    """Work out a sensor's utility to a mission, or return None if the mission is outside its footprint."""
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
    if offer is not None and offer.profit is not None:
        return offer.profit
    return utility / mission.demand * mission.priority


def _demands_kept(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    for mission, outcome, assignments in _by_mission(tasking, allocation):
        utilities = [each.utility for each in assignments]
        received = _fused(utilities, tasking.fusion)
        if not math.isclose(outcome.utility, received, abs_tol=1e-300):
            yield f"the utility of mission {mission.id} is not that of its sensors"
        share = mission.threshold if tasking.model == "capped" else 1
        surplus = received - share * mission.demand
        if abs(surplus) <= _NEAR * share * mission.demand:
            surplus = _fused(map(_exact, utilities), tasking.fusion) - _exact(share) * _exact(mission.demand)
        if tasking.model == "sum":
            if surplus > 0:
                yield f"mission {mission.id} receives more than its demand"
        elif assignments and surplus < 0:
            yield f"mission {mission.id} holds sensors that do not meet its demand or threshold"
        elif not math.isclose(
            math.fsum(each.profit for each in assignments),
            mission.priority * min(1, received / mission.demand),
            abs_tol=1e-300,
        ):
            yield f"mission {mission.id} earns another profit"


def _budgets_kept(tasking: Tasking, allocation: Allocation) -> Iterator[str]:
    costs = {sensor.id: sensor.cost for sensor in tasking.sensors}
    for mission, outcome, assignments in _by_mission(tasking, allocation):
        if mission.budget is not None:
            spent = sum(_exact(costs.get(each.sensor, 1)) for each in assignments)
            if spent > _exact(mission.budget):
                yield f"the sensors of mission {mission.id} cost more than its budget"
            if outcome.cost != float(spent):
                yield f"the cost of mission {mission.id} is not that of its sensors"


def _by_mission(
    tasking: Tasking, allocation: Allocation
) -> Iterator[tuple[Mission, MissionOutcome, list[Assignment]]]:
    held = defaultdict(list)
    for each in allocation.assignments:
        held[each.mission].append(each)
    for mission, outcome in zip(tasking.missions, allocation.missions, strict=True):
        yield mission, outcome, held[outcome.id]


def _fused(utilities: Iterable[Any], fusion: str) -> Any:
    """Join utilities, as floats or as fractions. An independent chance counts only where the others miss."""
    received = 0
    for utility in utilities:
        received += utility * (1 - received) if fusion == "independent" else utility
    return received


def _exact(number: float) -> Fraction:
    """Return the decimal that the number is written as."""
    return Fraction(repr(number))


def _figures_add_up(allocation: Allocation) -> Iterator[str]:
    earned = math.fsum(each.profit for each in allocation.assignments)
    if not math.isclose(allocation.profit, earned, abs_tol=1e-300):
        yield "its profit is not what its assignments earn"
    if allocation.bound is not None and allocation.bound < allocation.profit:
        yield "its profit is above its bound"
    if allocation.status is Status.OPTIMAL and allocation.bound != allocation.profit:
        yield "it is called optimal below its bound"
