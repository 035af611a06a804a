"""The example `town`: invented streets on a flat map round the origin."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise, product

from sensordeploy.model.features import KeepOut, Obstacle, Site
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone

Box = tuple[float, float, float, float]

_STREETS_X, _STREETS_Y = (-200, -125, -45, 50, 120, 200), (-150, -80, -5, 75, 150)
"""The middles of the streets, before they are bent."""
_KERB = 7
"""The metres from the middle of a street to the houses."""
_SQUARE, _SCHOOL = (-45, -5), (120, -80)
"""The south-west corners of the two blocks that have no houses."""
_HOUSE_FRONT = 22
_GAPS = 0.14
"""The share of the plots that are not built on."""


def town() -> Scenario:
    """Build a scenario in which cameras on lamp posts watch a town. None may stand by the school."""
    zones = [
        Zone("V", id="streets", outline=_outline((-207, -157, 207, 157))),
        Zone("V", id="market", priority=4, outline=_outline((-45, -5, 50, 75))),
    ]
    x, y = _bent(2, 44)
    sensors = [
        Sensor("V", 110, id="camera", count=18, height=5, field_of_view=90),
        Sensor("V", 70, id="dome", count=6, height=5),
        Sensor("V", 90, id="town-hall", height=8, field_of_view=120, heading=180, x=x, y=y),
    ]
    school = KeepOut(_outline((114, -86, 207, 2)))
    return Scenario(zones, sensors, obstacles=list(_buildings()), sites=list(_lamps()), keep_out=[school])


def _buildings() -> Iterator[Obstacle]:
    dice = random.Random(7)
    yield Obstacle(_outline((-22, 46, 26, 68)), height=24)
    yield Obstacle(_outline((-2, 14, 6, 22)), height=4)
    yield Obstacle(_outline((135, -34, 188, -14)), height=10)
    for (west, east), (south, north) in product(pairwise(_STREETS_X), pairwise(_STREETS_Y)):
        if (west, south) not in (_SQUARE, _SCHOOL):
            for plot in _plots(dice, (west + _KERB, south + _KERB, east - _KERB, north - _KERB)):
                yield Obstacle(_outline(plot), height=6 + 3 * int(5 * dice.random()))


def _plots(dice: random.Random, block: Box) -> Iterator[Box]:
    """Lay out two rows of houses back to back, with a few gaps."""
    west, south, east, north = block
    count = round((east - west) / _HOUSE_FRONT)
    middle = (south + north) / 2
    for left, right in pairwise(west + (east - west) * each / count for each in range(count + 1)):
        if dice.random() > _GAPS:
            yield left, south, right, middle
        if dice.random() > _GAPS:
            yield left, middle, right, north


def _lamps() -> Iterator[Site]:
    """Put a lamp post at each crossing, and half way between crossings."""
    places: set[tuple[float, float]] = {(x, y) for x in _with_middles(_STREETS_X) for y in _STREETS_Y}
    places |= {(x, y) for x in _STREETS_X for y in _with_middles(_STREETS_Y)}
    for number, (x, y) in enumerate(sorted(places), 1):
        east, north = _bent(x + 3, y + 3)
        yield Site(id=f"lamp-{number}", x=east, y=north)


def _with_middles(streets: tuple[int, ...]) -> list[float]:
    return [*streets, *((one + other) / 2 for one, other in pairwise(streets))]


def _outline(box: Box) -> str:
    """Return the WKT of a box, bent as the streets are."""
    west, south, east, north = box
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    ring = [_bent(west, south)]
    for (x, y), (to_x, to_y) in pairwise(corners):
        steps = math.ceil(math.hypot(to_x - x, to_y - y) / 40)
        ring += [_bent(x + (to_x - x) * n / steps, y + (to_y - y) * n / steps) for n in range(1, steps + 1)]
    return f"POLYGON (({', '.join(f'{x} {y}' for x, y in ring)}))"


def _bent(x: float, y: float) -> tuple[float, float]:
    """Shift a point a little, since no street of an old town is straight."""
    return round(x + 13 * math.sin(y / 85) + 0.06 * y, 1), round(y + 12 * math.sin(x / 105 + 1), 1)
