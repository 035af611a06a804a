"""The sensors on the map, and where a move crosses their edges."""

from math import hypot, sqrt

LEFT, ENTERED, PLACED = "left", "entered", "placed"

_SMALLEST_CELL = 4.0
_CELLS_ACROSS = 4  # the most cells that a footprint is wide
_EFFORT_OF_A_FOOTPRINT = 12
_EFFORT_OF_A_CHAIN = 14
_COLUMN = 2.0**24  # more than the cells in a column of any map, so column * _COLUMN + row names one cell
_SIDE_BY_SIDE = (1.0, _COLUMN)
_FEW = 8  # entries of a cell, among which looking for one is quicker than a dictionary
_GRAZE = 1e-6  # in square metres: a chord under 2 mm is rounding, as on a walk along a tangent
_ROUNDING = 1e-6  # in metres; more than the error in a distance of 1e8
_TIE = 1e-9  # where two sensors touch, the one is left before the other is entered


class Field:
    """The sensors of one deployment, in one grid for each size of disc and each size of footprint.

    A disc lies in at most four cells, be it a metre or a kilometre wide, and a look costs what the sensors
    near the player cost, however many there are elsewhere. Effort is counted in discs tested.
    """

    def __init__(self, deployment_id=None):
        self.deployment_id = deployment_id
        self.dead = {}  # by id, the sensors that sense nothing until they are placed
        self._discs = {}
        self._footprints = {}

    def add(self, sensor):
        """Add a sensor's disc. Return how many sensors share its cells, since the effort grows with that."""
        x, y, radius = sensor[:3]
        size = _cell_size(2 * radius)
        # A disc's edge is outside it, so one that ends where a cell begins is not in that cell.
        east, north = [size * (-(-(centre + radius) // size) - 0.5) for centre in (x, y)]
        keys = _corners(size, x - radius, y - radius, east, north)
        return _enter(self._discs.setdefault(size, {}), keys, sensor)

    def add_footprint(self, sensor, footprint):
        """Add a footprint as `add` does a disc. It costs more to test, so its cells are smaller."""
        west, south, east, north = footprint.box
        size = _cell_size(max(east - west, north - south) / _CELLS_ACROSS)
        rows = range(int(south // size), int(north // size) + 1)
        keys = [
            column * _COLUMN + row
            for column in range(int(west // size), int(east // size) + 1)
            for row in rows
        ]
        return _enter(self._footprints.setdefault(size, {}), keys, footprint.box + (footprint, sensor))

    def over(self, x, y):
        """Return the effort, and the sensors that sense a point."""
        discs = _near(self._discs, x, y, x, y)
        shaped = _near(self._footprints, x, y, x, y)
        sensors = [sensor for sensor in discs if _holds(sensor, x, y)]
        sensors += [sensor for _, _, _, _, footprint, sensor in shaped if footprint.holds(x, y)]
        return 2 * (len(discs) + _EFFORT_OF_A_FOOTPRINT * len(shaped)), sensors

    def crossings(self, x0, y0, x1, y1):
        """Return the effort, and (LEFT or ENTERED, sensor, x, y) for each edge on a move, in order."""
        dx, dy = x1 - x0, y1 - y0
        if not (dx or dy):
            return 0, ()
        discs = _near(self._discs, x0, y0, x1, y1)
        events = []
        length = hypot(dx, dy) + _ROUNDING
        # `before` and `after` are the ends' distances outside a disc. A straight move misses its edge if both
        # are negative, or if they add up to more than its length.
        for disc in discs:
            x, y, radius, _, _ = disc
            before = hypot(x0 - x, y0 - y) - radius
            if -length < before < length:
                after = hypot(x1 - x, y1 - y) - radius
                if before + after < length and (before > -_ROUNDING or after > -_ROUNDING):
                    _cross_disc(disc, x0, y0, x1, y1, events)
        effort = len(discs)
        if self._footprints:
            effort += _cross_footprints(_near(self._footprints, x0, y0, x1, y1), x0, y0, x1, y1, events)
        if not events:
            return effort, ()
        events.sort()
        return effort, [(event, sensor, x0 + share * dx, y0 + share * dy) for share, event, sensor in events]


def _cell_size(least):
    size = _SMALLEST_CELL
    while size < least:
        size *= 2
    return size


def _enter(cells, keys, entry):
    """Put an entry into the cells with these keys, and return how many entries they then hold."""
    neighbours = 0
    for key in keys:
        # Tuples, because the garbage collector would stop the game to visit so many lists.
        cell = cells[key] = cells.get(key, ()) + (entry,)
        neighbours += len(cell)
    return neighbours


def _near(grids, x0, y0, x1, y1):
    """Return, once each, the entries that a move may touch."""
    entries = ()
    for size, cells in grids.items():
        key = x0 // size * _COLUMN + y0 // size
        last = x1 // size * _COLUMN + y1 // size
        first = cells.get(key, ())
        if key == last:
            entries += first
        elif abs(last - key) in _SIDE_BY_SIDE and len(first) <= _FEW:
            entries += first + tuple([entry for entry in cells.get(last, ()) if entry not in first])
        else:
            entries += _along(cells, size, x0, y0, x1, y1)
    return entries


def _corners(size, x0, y0, x1, y1):
    """Return the keys of the cells under a box that is no wider than a cell."""
    west, east = x0 // size * _COLUMN, x1 // size * _COLUMN
    south, north = y0 // size, y1 // size
    return {west + south: True, west + north: True, east + south: True, east + north: True}


def _along(cells, size, x0, y0, x1, y1):
    """Return, once each, the entries of the cells along a move, taken in steps no longer than a cell."""
    dx, dy = x1 - x0, y1 - y0
    steps = int(max(abs(dx), abs(dy)) / size) + 1
    dx, dy = dx / steps, dy / steps
    entries = {}
    for _ in range(steps):
        for key in _corners(size, x0, y0, x0 + dx, y0 + dy):
            for entry in cells.get(key, ()):
                entries[id(entry)] = entry
        x0, y0 = x0 + dx, y0 + dy
    return tuple(entries.values())


def _holds(sensor, x, y):
    dx, dy = x - sensor[0], y - sensor[1]
    return dx * dx + dy * dy - sensor[2] * sensor[2] < 0


def _cross_footprints(entries, x0, y0, x1, y1, events):
    """Append (share of the way, event, sensor) to `events` for each crossing, and return the effort."""
    left, bottom, right, top = box = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
    effort = len(entries)
    for west, south, east, north, footprint, sensor in entries:
        if west <= right and left <= east and south <= top and bottom <= north:
            chains, changes = footprint.crossings(x0, y0, x1, y1, box)
            effort += _EFFORT_OF_A_FOOTPRINT + _EFFORT_OF_A_CHAIN * chains
            for order, (share, inwards) in enumerate(changes):
                events.append((share + _TIE * (inwards + 2 * order), inwards and ENTERED or LEFT, sensor))
    return effort


def _cross_disc(sensor, x0, y0, x1, y1, events):
    """Append (share of the way, event, sensor) to `events` for each crossing of a disc's edge.

    Whether an end of the move is inside the disc is decided by the same arithmetic for both ends, and one
    move starts where the last ended, so ENTERED and LEFT alternate without any record being kept.
    """
    x, y, radius, _, _ = sensor
    ax, ay = x0 - x, y0 - y
    bx, by = x1 - x, y1 - y
    dx, dy = x1 - x0, y1 - y0
    before = ax * ax + ay * ay - radius * radius
    starts_inside = before < 0
    ends_inside = bx * bx + by * by - radius * radius < 0
    squared_length = dx * dx + dy * dy
    if (starts_inside and ends_inside) or not squared_length:
        return
    # The line meets the edge at the shares (nearest -+ sqrt(discriminant)) / squared_length.
    nearest = -(ax * dx + ay * dy)
    discriminant = nearest * nearest - squared_length * before
    cuts_through = 0 < nearest < squared_length and discriminant > _GRAZE * squared_length
    if not (starts_inside or ends_inside or cuts_through):
        return
    root = sqrt(max(discriminant, 0))
    if not starts_inside:
        events.append(((nearest - root) / squared_length + _TIE, ENTERED, sensor))
    if not ends_inside:
        events.append(((nearest + root) / squared_length, LEFT, sensor))
