"""Rules on which sensor serves which zone, and with what switched on."""

from collections.abc import Iterator

from sensordeploy.deployment.checker.case import Case
from sensordeploy.model.scenario import sensor_ids, zone_ids


def _all_listed(case: Case) -> Iterator[str]:
    if [zone.id for zone in case.plan.zones] != zone_ids(case.scenario):
        yield "its zones are not those asked for"
    if [sensor.id for sensor in case.plan.sensors] != sensor_ids(case.scenario):
        yield "its sensors are not those at hand"


def _sensors_are_as_given(case: Case) -> Iterator[str]:
    least = 0.5 if case.plan.layout == "grid" else 1
    for given, sensor in zip(case.stock, case.plan.sensors, strict=True):
        if not least * given.radius <= sensor.radius <= given.radius:
            yield f"sensor {sensor.id} has another radius"
        if given.x is not None and (sensor.x, sensor.y) != (given.x, given.y):
            yield f"sensor {sensor.id} was moved from where it stands"
        if given.heading is not None and sensor.heading != given.heading:
            yield f"sensor {sensor.id} was turned from its heading"
        if given.field_of_view < 360 and sensor.assigned and None in (sensor.heading, sensor.footprint):
            yield f"sensor {sensor.id} has a field of view, but no heading or no footprint"


def _sensors_suit(case: Case) -> Iterator[str]:
    needs = {zone.id: tuple(zone.needs) for zone in case.plan.zones}
    verdicts = {
        (needs.get(str(sensor.zone)), sensor.enabled, given.capabilities): sensor.id
        for given, sensor in zip(case.given, case.assigned, strict=True)
    }
    for (needed, enabled, capabilities), name in verdicts.items():
        if not (needed and enabled and _meets(case, set(enabled), set(needed))):
            yield f"sensor {name} does not enable just what its zone needs"
        elif not set(enabled).issubset(capabilities):
            yield f"sensor {name} enables what it does not have"


def _meets(case: Case, enabled: set[str], needs: set[str]) -> bool:
    """Tell whether a sensor enables what it must. Only on a grid, and uncombined, may it enable no more."""
    if case.goal.combine:
        return bool(enabled & needs)
    return enabled == needs if case.plan.layout == "grid" else enabled >= needs


def _zones_served(case: Case) -> Iterator[str]:
    if case.goal.every_zone and not case.scenario.partial:
        served = {sensor.zone for sensor in case.assigned}
        yield from (f"zone {zone.id} has no sensor" for zone in case.plan.zones if zone.id not in served)


RULES = (_all_listed, _sensors_are_as_given, _sensors_suit, _zones_served)
