"""Puts a deployment's sensors on the current map, a share in each frame."""

from game.sensormod.field import Field
from game.sensormod.text import quoted

_SENSORS_PER_CALL = 500
_NEIGHBOURS_PER_CALL = 1000000  # reached first only where hundreds of discs overlap
_MOST_NAMED = 10


class Placing:
    def __init__(self, deployment, world_size, log):
        self._deployment = deployment
        self._world_size = world_size
        self._log = log
        self._field = Field()
        self._done = 0
        self._outside = []

    def advance(self):
        """Returns the Field once it is whole."""
        deployment = self._deployment
        if deployment.status == "NONE":
            self._log.write("the service holds no deployment; there are no sensors")
        elif deployment.crs:
            line = "deployment %s is not placed: it has the crs %s, and the game's map is flat metres"
            self._log.write(line % (deployment.id, quoted(deployment.crs)))
        else:
            self._place(deployment.sensors[self._done : self._done + _SENSORS_PER_CALL])
            if self._done < len(deployment.sensors):
                return None
            self._report()
        return self._field

    def _place(self, sensors):
        width, height = self._world_size
        neighbours = 0
        for sensor in sensors:
            if 2 * abs(sensor[0]) <= width and 2 * abs(sensor[1]) <= height:
                neighbours += self._field.add(sensor)
            else:
                self._outside.append(sensor[3])
            self._done += 1
            if neighbours > _NEIGHBOURS_PER_CALL:
                break

    def _report(self):
        number, outside = self._deployment.id, self._outside
        self._log.write(
            "deployment %s is live: %d of %d sensors" % (number, self._done - len(outside), self._done)
        )
        if outside:
            names = ", ".join([quoted(name) for name in outside[:_MOST_NAMED]])
            if len(outside) > _MOST_NAMED:
                names += " and %d more" % (len(outside) - _MOST_NAMED)
            world = "%g x %g m" % self._world_size
            self._log.write("deployment %s: not placed, outside the map of %s: %s" % (number, world, names))
