"""The example `ridge`: invented hills on a flat map of 2,048 m round the origin, as a game level has."""

import math
import random

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.features import KeepOut
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone

_HALF = 1024
_CELL = 8
_AXIS = range(-_HALF, _HALF + 1, _CELL)
"""The centres of the cells, along x and along y."""
_LAYERS = ((820, 13), (370, 6), (160, 2), (70, 0.5))
"""The length and height, in metres, of each layer of random roughness."""
_WAVES = 5
"""The number of waves in each layer."""


def ridge() -> Scenario:
    """Build a scenario in which towers watch a ridge and its road. None may stand in the ravine."""
    road = "-900 -760, -560 -640, -220 -610, 90 -470, 330 -220, 430 130, 560 420, 900 560"
    along = range(-760, 241, 20)
    south_bank = [(x, round(_ravine(x) - 90)) for x in reversed(along)]
    north_bank = [(x, round(_ravine(x) + 90)) for x in along]
    banks = south_bank + north_bank
    zones = [
        Zone("V", id="hills", x_min=-900, y_min=-900, x_max=900, y_max=900),
        Zone("V", id="road", priority=5, outline=f"LINESTRING ({road})", width=30),
    ]
    sensors = [
        Sensor("V", 700, id="tower", count=5, height=10),
        Sensor("V", 900, id="camera", count=2, height=6, field_of_view=90),
        Sensor("V", 500, id="lookout", height=15, x=-200, y=round(_crest(-200))),
    ]
    ravine = KeepOut(f"POLYGON (({', '.join(f'{x} {y}' for x, y in [*banks, banks[0]])}))")
    return Scenario(zones, sensors, elevation=_hills(), keep_out=[ravine])


def _crest(x: float) -> float:
    """Return the y along which the ridge runs."""
    return 0.22 * x + 70 * math.sin(x / 260)


def _ravine(x: float) -> float:
    return 420 + 0.12 * x + 55 * math.sin(x / 75 + 1)


def _hills() -> Elevation:
    dice = random.Random(4)
    layers = [_noise(dice, length, height) for length, height in _LAYERS]
    rows = (
        " ".join(f"{_height(x, y, sum(bumps)):.1f}" for x, *bumps in zip(_AXIS, *layered, strict=True))
        for y, *layered in zip(reversed(_AXIS), *layers, strict=True)
    )
    edge, size = _HALF + _CELL / 2, len(_AXIS)
    return Elevation(
        x_min=-edge, y_min=-edge, x_max=edge, y_max=edge, columns=size, rows=size, heights="\n".join(rows)
    )


def _height(x: float, y: float, roughness: float) -> float:
    """Shape a ridge with a pass, lower hills to either side, and a ravine. Higher ground is rougher."""
    main = 150 / (1 + (math.hypot(y - _crest(x), 25) / 210) ** 2) * (1 - 0.55 * _bell(x - 420, 170))
    north = 95 * _bell(y - 740 - 0.1 * x, 240) * _bell(x + 300, 750)
    knoll = 60 * _bell(math.hypot(x - 590, y + 620), 210)
    land = 25 + main + north + knoll
    cut = 0.8 * _bell(y - _ravine(x), 48) * _bell(((x + 260) / 560) ** 2, 1)
    return (land + roughness * (0.3 + land / 150)) * (1 - cut)


def _bell(offset: float, width: float) -> float:
    return math.exp(-((offset / width) ** 2))


def _noise(dice: random.Random, length: float, height: float) -> list[list[float]]:
    """Return rows of a sum of waves in all directions, folded so that they form spurs and gullies."""
    rows = [[0.0] * len(_AXIS) for _ in _AXIS]
    for wave in range(_WAVES):
        angle = math.pi * (wave + dice.random()) / _WAVES
        rate = math.tau / length * (0.7 + 0.6 * dice.random())
        phase = math.tau * dice.random()
        east, north = rate * math.cos(angle), rate * math.sin(angle)
        for row, y in zip(rows, _AXIS, strict=True):
            start = north * y + phase
            row[:] = [z + math.sin(east * x + start) for x, z in zip(_AXIS, row, strict=True)]
    return [[height * (1 - math.hypot(z, 0.3) / 1.4) for z in row] for row in rows]
