"""Groups a plan's sensors by kind, for legends, tables and the bill of materials.

A sensor's `kind` is its entry in the stock. That says little where each sensor was listed on its own, and
older plans lack it. Such sensors are grouped by their names and their data instead.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.wording import figure

MOST_KINDS = 8
"""Beyond this many kinds, sensors that differ only in their names count as one kind."""
_SHORTEST_STEM = 3


class SensorKind(NamedTuple):
    """Sensors that are alike in all that a buyer would ask."""

    name: str
    sensors: list[PlannedSensor]


def price_of(sensor: PlannedSensor) -> float:
    return Sensor.cost if sensor.cost is None else sensor.cost


def kinds_of(sensors: Iterable[PlannedSensor]) -> list[SensorKind]:
    """Group the sensors. Each kind gets a name of its own."""
    groups: dict[tuple[str, object], list[PlannedSensor]] = defaultdict(list)
    for sensor in sensors:
        groups[_stem(sensor), _data(sensor)].append(sensor)
    if len(groups) > MOST_KINDS:
        groups = _with_singles_merged(groups)

    kinds: dict[str, list[PlannedSensor]] = {}
    for (stem, _), members in groups.items():
        name = _name(stem, members)
        kinds[f"{name} ({members[0].id})" if name in kinds else name] = members
    return [SensorKind(name, members) for name, members in kinds.items()]


def _has_shared_entry(sensor: PlannedSensor) -> bool:
    return sensor.kind not in (None, sensor.id)


def _stem(sensor: PlannedSensor) -> str:
    """Return the sensor's kind, or else its id without the number, such as mic for mic-2."""
    if _has_shared_entry(sensor):
        stem = str(sensor.kind)
    else:
        start, _, end = sensor.id.rpartition("-")
        stem = start if start and end.isdigit() else sensor.id
    is_index = stem.isdigit() and sensor.kind is None
    return "" if is_index else stem


def _data(sensor: PlannedSensor) -> object:
    return (
        sensor.capabilities,
        sensor.radius,
        sensor.cost,
        sensor.pixels,
        sensor.field_of_view or Sensor.field_of_view,
        sensor.vertical_view,
    )


def _with_singles_merged(
    groups: dict[tuple[str, object], list[PlannedSensor]],
) -> dict[tuple[str, object], list[PlannedSensor]]:
    merged: dict[tuple[str, object], list[PlannedSensor]] = defaultdict(list)
    for (stem, data), members in groups.items():
        is_single = len(members) == 1 and not _has_shared_entry(members[0])
        merged["" if is_single else stem, data] += members
    return merged


def _name(stem: str, members: list[PlannedSensor]) -> str:
    """Name a kind by its entry, by how its sensors' names begin, or else by what it senses."""
    first = members[0]
    is_named_single = len(members) == 1 and not _has_shared_entry(first) and (first.kind or stem)
    if is_named_single:
        return first.id
    if stem:
        return stem
    ids = [sensor.id for sensor in members]
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(min(ids), max(ids), strict=False))
    start = "".join(letter for letter, _ in shared).rstrip("0123456789-_ #.")
    if len(start) >= _SHORTEST_STEM:
        return start
    return f"{'/'.join(first.capabilities)} {figure(first.radius)} m"
