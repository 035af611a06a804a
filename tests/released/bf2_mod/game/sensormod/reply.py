"""Reads the service's reply into a deployment."""

import re

from game.sensormod.errors import FetchError
from game.sensormod.markup import NOT_SOAP, Elements, unescaped
from game.sensormod.text import quoted

_RESULT = "getCurrentDeploymentResult"
_RESULT_FIELDS = ("status", "id", "createdAt", "crs")
_SENSOR_FIELDS = {"id": True, "assigned": True, "x": True, "y": True, "radius": True}

# The service's own limits.
_MOST_SENSORS = 200000
_MOST_CAPABILITIES = 32
_LONGEST = 1e8


class Reply:
    """After `finish`: `status`, `id`, `created_at`, `crs` and the assigned `sensors`.

    A sensor is the tuple (x, y, radius, id, enabled capabilities). There may be 200,000, and tuples are
    small, quick to unpack and compared by value.
    """

    def __init__(self):
        self.sensors = []
        self._fields = {}
        self._sensor = {}
        self._enabled = []
        self._fault = None
        self._elements = Elements(self._on_element)

    def feed(self, data):
        self._elements.feed(data)

    def finish(self):
        self._elements.finish()
        self._elements = None  # it refers back to this object, which would keep the sensors in memory
        if self._fault is not None:
            raise FetchError("the service answered with the fault " + quoted(self._fault))
        self.status, self.id, self.created_at, self.crs = [self._fields.get(name) for name in _RESULT_FIELDS]
        if self.status is None:
            raise FetchError(NOT_SOAP)
        if self.status not in ("OPTIMAL", "FEASIBLE", "UNCHANGED", "NONE"):
            raise FetchError("the reply has the status " + quoted(self.status))
        if self.status != "NONE" and not re.match(r"\d{1,19}\Z", self.id or ""):
            raise FetchError("the reply has no deployment id")

    def _on_element(self, path, name, text):
        parent = path and path[-1]
        if parent == "sensors":
            if name in _SENSOR_FIELDS:
                self._sensor[name] = text
            elif name == "enabled" and len(self._enabled) < _MOST_CAPABILITIES:
                self._enabled.append(unescaped(text))
        elif parent == _RESULT:
            if name == "sensors":
                self._end_sensor()
            elif name in _RESULT_FIELDS:
                self._fields[name] = unescaped(text)
        elif parent == "Fault" and name == "faultstring":
            self._fault = unescaped(text)

    def _end_sensor(self):
        if unescaped(self._sensor.get("assigned", "")) in ("true", "1"):
            if len(self.sensors) == _MOST_SENSORS:
                raise FetchError("the reply has more than %d sensors" % _MOST_SENSORS)
            self.sensors.append(_sensor(self._sensor, self._enabled))
        self._sensor, self._enabled = {}, []


def _sensor(fields, enabled):
    name = unescaped(fields.get("id", ""))
    try:
        x, y, radius = [float(unescaped(fields[field])) for field in ("x", "y", "radius")]
        if abs(x) <= _LONGEST and abs(y) <= _LONGEST and 0 < radius <= _LONGEST:
            return x, y, radius, name, intern(", ".join(enabled))
    except (KeyError, ValueError):
        pass
    raise FetchError("sensor %s has no usable x, y and radius" % quoted(name))
