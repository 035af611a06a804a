"""The sensors and relays that are still to be put in place."""

from math import hypot

NEAR = 5.0  # metres from its place within which a sensor can be put
_CELL = 2 * NEAR


class Unplaced:
    """Finds what is still to be placed near a point, however much there is elsewhere."""

    def __init__(self):
        self.sensors = {}  # by id; a relay stands here as a sensor that senses nothing
        self.known = {}  # the ids of all the plan's sensors, placed or not
        self._cells = {}

    def add(self, sensor):
        self.sensors[sensor[3]] = sensor
        self.add_spot(sensor[3], sensor[0], sensor[1])

    def add_spot(self, sensor_id, x, y):
        """Let a sensor also be put from near this point, such as the foot of the roof that it goes on."""
        for column in ((x - NEAR) // _CELL, (x + NEAR) // _CELL):
            for row in ((y - NEAR) // _CELL, (y + NEAR) // _CELL):
                self._cells[column, row] = self._cells.get((column, row), ()) + ((sensor_id, x, y),)

    def near(self, x, y):
        """Return a sensor that can be put from this point, or None."""
        for sensor_id, spot_x, spot_y in self._cells.get((x // _CELL, y // _CELL), ()):
            if sensor_id in self.sensors and hypot(x - spot_x, y - spot_y) <= NEAR:
                return self.sensors[sensor_id]
        return None
