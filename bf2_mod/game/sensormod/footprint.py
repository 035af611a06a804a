"""The ground that a sensor senses, where that is not its whole disc."""

import re
from struct import pack, unpack

_EDGES_PER_CHAIN = 10
_MOST_BANDS = 48
_BYTES_PER_STEP = 4096
_CHAINS_PER_STEP = 200
_FARTHEST = 2e8
_ROUNDING = 1e-9  # of the length of a move

_KIND = re.compile(r"(?i)\s*(?:MULTI)?POLYGON\s*(?:\(|EMPTY\s*$)")
# The struct format of a chain, by its length in bytes. A vertex is two doubles.
_FORMATS = dict([(16 * count, "%dd" % (2 * count)) for count in range(2, _EDGES_PER_CHAIN + 2)])


class Footprint:
    """A footprint's polygons with their holes, read from WKT. It is ready once `load` has run out.

    The rings are cut into chains of a few edges: (west, east, south, north, first y, last y, vertices). The
    vertices are packed into a string, which takes little memory and none of the garbage collector's time, and
    are unpacked only for a point or a move within the chain's box. Each level band lists the chains in it.
    """

    def __init__(self, text):
        self._text = text
        self._bands = None
        self.box = None  # west, south, east, north; None if it is empty

    def load(self):
        """Read the text, yielding each step's effort in vertices. Raise ValueError if it is no polygon."""
        if self._bands is not None:
            return
        chains, boxes = [], []
        for numbers in _lines(self._text):
            xs, ys = numbers[::2], numbers[1::2]
            boxes.append((min(xs), min(ys), max(xs), max(ys)))
            chains.extend(_chains(numbers, xs, ys))
            yield len(xs) + _EDGES_PER_CHAIN
        bands = [[] for _ in range(min(len(chains), _MOST_BANDS) + 1)]
        if chains:
            self._set_bounds(boxes, len(bands))
        for start in range(0, len(chains), _CHAINS_PER_STEP):
            yield self._fill_bands(chains[start : start + _CHAINS_PER_STEP], bands)
        self._bands = tuple(map(tuple, bands))
        self._text = None

    def _set_bounds(self, boxes, band_count):
        wests, souths, easts, norths = zip(*boxes)
        self.box = min(wests), min(souths), max(easts), max(norths)
        if max(map(abs, self.box)) > _FARTHEST:
            raise ValueError("a vertex lies too far out")
        self._south, self._north = self.box[1], self.box[3]
        self._band_height = (self._north - self._south + 1.0) / band_count

    def _fill_bands(self, chains, bands):
        """Add each chain to the bands that it reaches, and return the effort."""
        south = self._south
        height = self._band_height
        entries = 0
        for chain in chains:
            reached = bands[int((chain[2] - south) / height) : int((chain[3] - south) / height) + 1]
            entries += len(reached)
            for band in reached:
                band.append(chain)
        return len(chains) + entries // _EDGES_PER_CHAIN

    def holds(self, x, y):
        """Tell whether a point is inside: a ray from it to the east then crosses an odd number of edges."""
        if not self._south <= y <= self._north:
            return False
        inside = False
        band = self._bands[int((y - self._south) / self._band_height)]
        for west, east, south, north, first, last, vertices in band:
            if x < west:  # a chain wholly to the east is crossed oddly if its ends lie on either side
                inside ^= (first > y) != (last > y)
            elif x <= east and south <= y <= north:
                inside ^= _is_crossed_oddly(vertices, x, y)
        return inside

    def crossings(self, x0, y0, x1, y1, box):
        """Return the effort in chains, and (share of the way, whether inwards) for each crossing of a move.

        `box` is the move's bounding box. Only `holds` says what is inside, so inwards and outwards alternate
        from one move to the next, even for a walk along an edge or through a corner.
        """
        west, south, east, north = box
        first = max(int((south - self._south) / self._band_height), 0)
        near = [
            chain[6]
            for band in self._bands[first : int((north - self._south) / self._band_height) + 1]
            for chain in band
            if chain[0] <= east and chain[1] >= west and chain[2] <= north and chain[3] >= south
        ]
        if not near:
            return 0, ()
        near = dict.fromkeys(near)
        shares = _touches(near, x0, y0, x1 - x0, y1 - y0)
        if not shares:
            return len(near), ()
        return len(near) + 3 * (len(shares) + 1), self._changes(shares, x0, y0, x1, y1)

    def _changes(self, shares, x0, y0, x1, y1):
        """List the shares at which a move goes in or out, by probing between those where it meets an edge."""
        middles = [(before + after) / 2 for before, after in zip(shares, shares[1:])]
        probes = [(x0 + middle * (x1 - x0), y0 + middle * (y1 - y0)) for middle in middles] + [(x1, y1)]
        inside = self.holds(x0, y0)
        changes = []
        for share, (x, y) in zip(shares, probes):
            if self.holds(x, y) != inside:
                inside = not inside
                changes.append((share, inside))
        return changes


def _lines(text):
    """Yield a flat list of x, y, x, y and so on for each ring, or for each piece of a long one."""
    if not _KIND.match(text) or text.count("(") != text.count(")"):
        raise ValueError("it is no whole polygon")
    start = text.find("(")
    while start >= 0:
        end = text.index(")", start)
        start = text.rfind("(", start, end) + 1
        first = None  # the ring's first vertex
        last = []  # the last vertex read, with which the next piece begins
        while start <= end:
            stop = text.find(",", start + _BYTES_PER_STEP, end)
            if stop < 0:
                stop = end
            numbers = last + _numbers(text[start:stop])
            first = first or numbers[:2]
            last = numbers[-2:]
            start = stop + 1
            if stop == end and last != first:
                raise ValueError("a ring is not closed")
            yield numbers
        start = text.find("(", end)


def _numbers(text):
    numbers = map(float, text.replace(",", " ").split())
    if len(numbers) != 2 * (text.count(",") + 1) or "n" in text.lower():  # as in nan and inf
        raise ValueError("a vertex is not two numbers")
    return numbers


def _chains(numbers, all_xs, all_ys):
    chains = []
    for start in range(0, len(all_xs) - 1, _EDGES_PER_CHAIN):
        end = start + _EDGES_PER_CHAIN + 1
        xs, ys = all_xs[start:end], all_ys[start:end]
        vertices = pack(_FORMATS[16 * len(xs)], *numbers[2 * start : 2 * end])
        chains.append((min(xs), max(xs), min(ys), max(ys), ys[0], ys[-1], vertices))
    return chains


def _is_crossed_oddly(vertices, x, y):
    numbers = unpack(_FORMATS[len(vertices)], vertices)
    odd = False
    for index in range(1, len(numbers) - 2, 2):
        if (numbers[index] > y) != (numbers[index + 2] > y):
            ax, ay, bx, by = numbers[index - 1 : index + 3]
            odd ^= x < ax + (y - ay) * (bx - ax) / (by - ay)
    return odd


def _touches(chains, x, y, dx, dy):
    """Return the shares of a move at which it meets an edge, in order."""
    shares = []
    for vertices in chains:
        numbers = unpack(_FORMATS[len(vertices)], vertices)
        before = (numbers[0] - x) * dy - (numbers[1] - y) * dx  # its sign is the side of the move's line
        for index in range(2, len(numbers), 2):
            after = (numbers[index] - x) * dy - (numbers[index + 1] - y) * dx
            if before * after <= 0 and before != after:
                ax, ay, bx, by = numbers[index - 2 : index + 2]
                share = ((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / (before - after)
                if -_ROUNDING <= share <= 1 + _ROUNDING:
                    shares.append(min(max(share, 0.0), 1.0))
            before = after
    shares.sort()
    return shares
