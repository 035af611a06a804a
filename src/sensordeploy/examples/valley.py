"""The example `valley`: a hut at the foot of one valley, from which ridges hide the two valleys beside it."""

import math

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.radio import Base, Radio, Relay
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone

_HALF = 3000
_CELL = 30
_AXIS = range(-_HALF, _HALF + 1, _CELL)
"""The centres of the cells, along x and along y."""
_VALLEY_WIDTH = 1900
"""The metres from one ridge to the next."""


def valley() -> Scenario:
    """Build a scenario in which cameras watch three valleys, and must report to a hut in the middle one."""
    zones = [
        Zone("V", id=name, outline=_floor(number), width=900)
        for number, name in ((-1, "west"), (0, "middle"), (1, "east"))
    ]
    return Scenario(
        zones,
        [Sensor("V", 750, id="camera", count=12, height=6, cost=900)],
        elevation=_hills(),
        stand_off=550,
        radio=Radio(frequency=2400, link_budget=130),
        bases=[Base(id="hut", x=round(_bend(-2600)), y=-2600, height=8)],
        relays=[Relay(id="relay", count=4, height=10, cost=300)],
    )


def _bend(y: float) -> float:
    """Return the x along which the middle valley runs."""
    return 260 * math.sin(y / 800)


def _floor(number: int) -> str:
    """Return the line along the floor of a valley. They are numbered eastwards, and the middle one is 0."""
    points = (f"{round(number * _VALLEY_WIDTH + _bend(y))} {y}" for y in range(-2000, 2001, 250))
    return f"LINESTRING ({', '.join(points)})"


def _hills() -> Elevation:
    rows = (" ".join(f"{_height(x, y):.1f}" for x in _AXIS) for y in reversed(_AXIS))
    edge = _HALF + _CELL / 2
    size = len(_AXIS)
    return Elevation(
        x_min=-edge, y_min=-edge, x_max=edge, y_max=edge, columns=size, rows=size, heights="\n".join(rows)
    )


def _height(x: float, y: float) -> float:
    """Shape valleys that climb northwards, between ridges with summits, saddles and spurs."""
    up_the_side = math.sin(math.pi * (x - _bend(y)) / _VALLEY_WIDTH) ** 2
    crest = 260 + 55 * math.sin(y / 520 + x / 900)
    spurs = 22 * math.sin(y / 170 + 2 * math.sin(x / 410))
    knolls = 7 * math.sin(x / 130 + y / 310) * math.sin(y / 150 - x / 270)
    return 400 + 0.03 * y + crest * up_the_side**2 + spurs * up_the_side + knolls
