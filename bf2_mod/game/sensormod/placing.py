"""Puts a deployment's sensors on the current map, a share in each frame."""

from game.sensormod.field import Field
from game.sensormod.text import quoted

# Effort is counted in vertices loaded.
_EFFORT_PER_CALL = 900
_EFFORT_OF_A_DISC = 3
_EFFORT_OF_A_FOOTPRINT = 40
_NEIGHBOURS_PER_EFFORT = 300  # this counts only where hundreds of sensors overlap
_MOST_NAMED = 10


class Placing:
    def __init__(self, deployment, world_size, log):
        self._deployment = deployment
        self._world_size = world_size
        self._log = log
        self._field = Field(deployment.id)
        self._outside = []
        self._unreadable = []
        self._steps = self._place_all()

    def advance(self):
        """Do one frame's share of the work. Return the Field once it is whole."""
        spent = 0
        for effort in self._steps:
            spent += effort
            if spent > _EFFORT_PER_CALL:
                return None
        return self._field

    def _place_all(self):
        """Place every sensor, yielding the effort of each step."""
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
                elif index in deployment.footprints:
                    for effort in self._place_footprint(sensor, deployment.footprints[index]):
                        yield effort
                else:
                    yield _EFFORT_OF_A_DISC + self._field.add(sensor) // _NEIGHBOURS_PER_EFFORT
            self._report()

    def _place_footprint(self, sensor, footprint):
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
