"""The sensors on the map, and where a move crosses their edges."""

from math import hypot, sqrt

LEFT, ENTERED = "left", "entered"

_SMALLEST_CELL = 4.0
_COLUMN = 2.0**24  # more than the cells in a column of any map, so column * _COLUMN + row names one cell
_GRAZE = 1e-6  # in square metres: a chord under 2 mm is rounding, as on a walk along a tangent
_ROUNDING = 1e-6  # in metres; more than the error in a distance of 1e8
_TIE = 1e-9  # where two discs touch, the one is left before the other is entered


class Field:
    """One grid for each size of disc, with cells at least as wide as those discs.

    A disc therefore lies in at most four cells, be it a metre or a kilometre wide, and a look costs what the
    sensors near the player cost, however many there are elsewhere.
    """

    def __init__(self):
        self._grids = {}

    def add(self, sensor):
        """Returns how many sensors share its cells: the cost of adding it grows with that."""
        x, y, radius = sensor[:3]
        size = _SMALLEST_CELL
        while size < 2 * radius:
            size *= 2
        cells = self._grids.setdefault(size, {})
        neighbours = 0
        for key in _corners(size, x - radius, y - radius, x + radius, y + radius):
            # Tuples, because the garbage collector would stop the game to visit so many lists.
            cell = cells[key] = cells.get(key, ()) + (sensor,)
            neighbours += len(cell)
        return neighbours

    def near(self, x0, y0, x1, y1):
        """Every sensor whose disc the move may touch, once."""
        sensors = ()
        for size, cells in self._grids.items():
            key = x0 // size * _COLUMN + y0 // size
            if key == x1 // size * _COLUMN + y1 // size:
                sensors += cells.get(key, ())
            else:
                sensors += _along(cells, size, x0, y0, x1, y1)
        return sensors

    def over(self, x, y):
        """The sensors whose discs hold a point."""
        return [sensor for sensor in self.near(x, y, x, y) if _holds(sensor, x, y)]


def _corners(size, x0, y0, x1, y1):
    """The cells under a box that is no wider than a cell."""
    west, east, south, north = x0 // size * _COLUMN, x1 // size * _COLUMN, y0 // size, y1 // size
    return {west + south: True, west + north: True, east + south: True, east + north: True}


def _along(cells, size, x0, y0, x1, y1):
    dx, dy = x1 - x0, y1 - y0
    steps = int(max(abs(dx), abs(dy)) / size) + 1
    dx, dy = dx / steps, dy / steps
    found = {}
    for _ in range(steps):
        for key in _corners(size, x0, y0, x0 + dx, y0 + dy):
            for sensor in cells.get(key, ()):
                found[id(sensor)] = sensor
        x0, y0 = x0 + dx, y0 + dy
    return tuple(found.values())


def _holds(sensor, x, y):
    dx, dy = x - sensor[0], y - sensor[1]
    return dx * dx + dy * dy - sensor[2] * sensor[2] < 0


def crossings(sensors, x0, y0, x1, y1):
    """(share of the way, LEFT or ENTERED, sensor) for each edge on a straight move, in order.

    Whether an end of the move is inside a disc is decided by the same arithmetic for both ends, and one move
    starts where the last ended, so for each sensor ENTERED and LEFT alternate without any record being kept.
    """
    dx, dy = x1 - x0, y1 - y0
    squared_length = dx * dx + dy * dy
    found = []
    if not squared_length:
        return found
    reach = sqrt(squared_length) + _ROUNDING
    for sensor in sensors:
        x, y, radius, _, _ = sensor
        if not -reach < hypot(x0 - x, y0 - y) - radius < reach:
            continue  # the usual case: the edge is farther away than the move is long
        ax, ay, bx, by = x0 - x, y0 - y, x1 - x, y1 - y
        before = ax * ax + ay * ay - radius * radius
        starts_inside, ends_inside = before < 0, bx * bx + by * by - radius * radius < 0
        if starts_inside and ends_inside:
            continue
        # The line meets the edge at the shares (nearest -+ sqrt(discriminant)) / squared_length.
        nearest = -(ax * dx + ay * dy)
        if not (starts_inside or ends_inside or 0 < nearest < squared_length):
            continue
        discriminant = nearest * nearest - squared_length * before
        if not (starts_inside or ends_inside or discriminant > _GRAZE * squared_length):
            continue
        root = sqrt(max(discriminant, 0))
        if not starts_inside:
            found.append(((nearest - root) / squared_length + _TIE, ENTERED, sensor))
        if not ends_inside:
            found.append(((nearest + root) / squared_length, LEFT, sensor))
    found.sort()
    return found
