"""Reads the service's reply into a deployment."""

import re

from game.sensormod.answer import Answer
from game.sensormod.errors import FetchError
from game.sensormod.footprint import Footprint
from game.sensormod.markup import NOT_SOAP, unescaped
from game.sensormod.text import quoted

_RESULT_FIELDS = ("status", "id", "createdAt", "crs")
_SENSOR_FIELDS = dict.fromkeys(("id", "assigned", "x", "y", "radius", "footprint", "standing"))

# The service's own limits.
_MOST_SENSORS = 200000
_MOST_CAPABILITIES = 32
_LONGEST = 1e8


class Reply(Answer):
    """Reads the current deployment.

    After `finish` it has `status`, `id`, `created_at`, `crs`, the assigned `sensors` and their `footprints`.

    A sensor is the tuple (x, y, radius, id, enabled capabilities). There may be 200,000, and tuples are
    small, quick to unpack and compared by value. One that senses its whole disc has no footprint; the others'
    are kept by the sensor's index.
    """

    def __init__(self):
        Answer.__init__(self, "getCurrentDeployment", "footprint")
        self.sensors = []
        self.footprints = {}
        self.standing = {}  # the indices of the sensors that already stood there
        self._fields = {}
        self._sensor = {}
        self._enabled = []

    def finish(self):
        Answer.finish(self)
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
        elif parent == self._result:
            if name == "sensors":
                self._end_sensor()
            elif name in _RESULT_FIELDS:
                self._fields[name] = unescaped(text)
        elif parent != "zones":
            Answer._on_element(self, path, name, text)

    def _end_sensor(self):
        if unescaped(self._sensor.get("assigned", "")) in ("true", "1"):
            if len(self.sensors) == _MOST_SENSORS:
                raise FetchError("the reply has more than %d sensors" % _MOST_SENSORS)
            text = self._sensor.get("footprint")
            if text and not text.isspace():
                self.footprints[len(self.sensors)] = Footprint(unescaped(text, len(text)))
            if unescaped(self._sensor.get("standing", "")) in ("true", "1"):
                self.standing[len(self.sensors)] = None
            self.sensors.append(_sensor(self._sensor, self._enabled))
        self._sensor = {}
        self._enabled = []


def _sensor(fields, enabled):
    name = unescaped(fields.get("id", ""))
    try:
        x, y, radius = [float(unescaped(fields[field])) for field in ("x", "y", "radius")]
        if abs(x) <= _LONGEST and abs(y) <= _LONGEST and 0 < radius <= _LONGEST:
            return x, y, radius, name, intern(", ".join(enabled))
    except (KeyError, ValueError):
        pass
    raise FetchError("sensor %s has no usable x, y and radius" % quoted(name))
