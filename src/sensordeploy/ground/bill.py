"""The bill of materials: the new sensors, relays and mounts of a plan, whose prices add up to its cost."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sensordeploy.ground.mounts import paid_mounts
from sensordeploy.ground.relays import relays_as_sensors
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import stations
from sensordeploy.model.kinds import kinds_of, price_of
from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.wording import figure

_ROUNDING = 1e-9
"""The share of a plan's cost by which two sums of the same prices may differ."""


class BillItem(NamedTuple):
    """One line of the bill of materials."""

    name: str
    description: str
    quantity: int
    price: float | None
    """The price of one. It is None for mounts whose prices are known only in sum."""
    total: float


def bill_of_materials(deployment: Deployment, scenario: Scenario | None = None) -> list[BillItem]:
    """List what must be bought. Only the scenario knows the price of each mount."""
    items = [*_sensors(deployment), *_relays(deployment)]
    paid = math.fsum(item.total for item in items)
    rest = (deployment.cost or paid) - paid
    if rest > _ROUNDING * paid:
        items += _mounts(deployment, scenario, rest)
    return items


def has_prices(items: list[BillItem]) -> bool:
    """Tell whether any price was given. Otherwise each thing costs 1, which only counts it."""
    return any(item.price != Sensor.cost for item in items)


def description_of(sensor: PlannedSensor) -> str:
    """Sum up a sensor's data sheet, as in: VIDEO, range 60 m, 2688 pixels, view 90° × 50°."""
    facts = ["/".join(sensor.capabilities), f"range {figure(round(sensor.radius, 1) or sensor.radius)} m"]
    if sensor.pixels:
        facts.append(f"{sensor.pixels} pixels")
    across = sensor.field_of_view or Sensor.field_of_view
    if sensor.vertical_view:
        facts.append(f"view {across:.4g}° × {sensor.vertical_view:.3g}°")
    elif across < Sensor.field_of_view:
        facts.append(f"view {across:.4g}°")
    return ", ".join(facts)


def _priced(name: str, description: str, quantity: int, price: float) -> BillItem:
    return BillItem(name, description, quantity, price, quantity * price)


def _sensors(deployment: Deployment) -> Iterator[BillItem]:
    for name, sensors in kinds_of(deployment.sensors):
        if new := [sensor for sensor in sensors if sensor.x is not None and not sensor.standing]:
            yield _priced(name, description_of(new[0]), len(new), price_of(new[0]))


def _relays(deployment: Deployment) -> Iterator[BillItem]:
    new = (relay for relay in deployment.relays if relay.x is not None and not relay.standing)
    counts = Counter((relay.kind or relay.id, relay.height, relay.cost) for relay in new)
    for (name, height, price), quantity in counts.items():
        yield _priced(name, f"radio relay, {figure(height)} m high", quantity, price)


def _mounts(deployment: Deployment, scenario: Scenario | None, total: float) -> list[BillItem]:
    """List the mounts by price, or in one line if the prices at hand do not explain their `total`."""
    description = "pole or bracket, shared by the sensors at its place"
    if scenario:
        zone_map = ZoneMap(deployment.zones, deployment.crs)
        relays = relays_as_sensors(scenario, zone_map, deployment.relays)
        prices = paid_mounts(scenario, zone_map, [*deployment.sensors, *relays])
        if math.isclose(math.fsum(prices), total, rel_tol=1e-6):
            return [
                _priced("mount", description, count, price)
                for price, count in sorted(Counter(prices).items())
            ]
    in_use = {(sensor.x, sensor.y) for sensor in stations(deployment) if sensor.assigned}
    occupied = {(sensor.x, sensor.y) for sensor in stations(deployment) if sensor.standing}
    return [BillItem("mount", description, len(in_use - occupied), None, total)]
