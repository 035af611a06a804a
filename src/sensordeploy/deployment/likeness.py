"""Which sensors a search may swap for each other. It follows from the fields that `Sensor` declares."""

from collections.abc import Hashable
from functools import cache
from operator import attrgetter

from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.declarations import declared

_INDIVIDUAL_FIELDS = ("id", "count", "value")


def likeness(sensor: Sensor) -> Hashable:
    """Return a key that is equal for sensors that differ in nothing but id, count and value."""
    kind: type = type(sensor)
    key: Hashable = _shared_fields(kind)(sensor)
    return key


@cache
def _shared_fields(kind: type) -> "attrgetter[Hashable]":
    return attrgetter(*(name for name in declared(kind) if name not in _INDIVIDUAL_FIELDS))
