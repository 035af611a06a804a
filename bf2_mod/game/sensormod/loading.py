"""Loads a deployment's sensors onto the current map, a share in each frame."""

from game.sensormod.field import Field
from game.sensormod.text import quoted
from game.sensormod.unplaced import Unplaced

# Effort is counted in vertices loaded.
_EFFORT_PER_CALL = 900
_EFFORT_OF_A_DISC = 3
_EFFORT_OF_A_FOOTPRINT = 40
_EFFORT_OF_A_DEAD_SENSOR = 4
_NEIGHBOURS_PER_EFFORT = 300  # this counts only where hundreds of sensors overlap
_MOST_NAMED = 10


class Loading:
    def __init__(self, deployment, world_size, placing, log):
        """Unless `placing` is None, the sensors that it has yet to put are gathered in `unplaced`."""
        self.unplaced = Unplaced()
        self._placing = placing
        self._deployment = deployment
        self._world_size = world_size
        self._log = log
        self._field = Field(deployment.id)
        self._field.dead = self.unplaced.sensors
        self._outside = []
        self._unreadable = []
        self._steps = self._load_all()

    def advance(self):
        """Do one frame's share of the work. Return the Field once it is whole."""
        spent = 0
        for effort in self._steps:
            spent += effort
            if spent > _EFFORT_PER_CALL:
                return None
        return self._field

    def _load_all(self):
        """Load every sensor, yielding the effort of each step."""
        deployment = self._deployment
        if deployment.status == "NONE":
            self._log.write("the service holds no deployment; there are no sensors")
        elif deployment.crs:
            line = "deployment %s is not placed: it has the crs %s, and the game's map is flat metres"
            self._log.write(line % (deployment.id, quoted(deployment.crs)))
        else:
            width, height = self._world_size
            for index, sensor in enumerate(deployment.sensors):
                x, y, _, sensor_id, _ = sensor
                if 2 * abs(x) > width or 2 * abs(y) > height:
                    self._outside.append(sensor_id)
                    yield 1
                    continue
                if self._placing:
                    self.unplaced.known[sensor_id] = None
                    if index not in deployment.standing and not self._placing.is_in_place(sensor):
                        self.unplaced.add(sensor)
                    yield _EFFORT_OF_A_DEAD_SENSOR
                if index in deployment.footprints:
                    for effort in self._load_footprint(sensor, deployment.footprints[index]):
                        yield effort
                else:
                    yield _EFFORT_OF_A_DISC + self._field.add(sensor) // _NEIGHBOURS_PER_EFFORT
            self._report()

    def _load_footprint(self, sensor, footprint):
        try:
            for effort in footprint.load():
                yield effort
        except ValueError:
            self._unreadable.append(sensor[3])
            return
        neighbours = footprint.box and self._field.add_footprint(sensor, footprint) or 0
        yield _EFFORT_OF_A_FOOTPRINT + neighbours // _NEIGHBOURS_PER_EFFORT

    def _report(self):
        number = self._deployment.id
        count = len(self._deployment.sensors)
        placed = count - len(self._outside) - len(self._unreadable)
        self._log.write("deployment %s is live: %d of %d sensors" % (number, placed, count))
        if self._outside:
            world = "%g x %g m" % self._world_size
            names = _listed(self._outside)
            self._log.write("deployment %s: not placed, outside the map of %s: %s" % (number, world, names))
        if self._unreadable:
            line = "error: deployment %s: not placed, with a footprint that is no WKT polygon: %s"
            self._log.write(line % (number, _listed(self._unreadable)))


def _listed(names):
    text = ", ".join([quoted(name) for name in names[:_MOST_NAMED]])
    if len(names) > _MOST_NAMED:
        text += " and %d more" % (len(names) - _MOST_NAMED)
    return text
