"""The example `depot`: an invented freight yard, whose cameras are described as data sheets do."""

import math

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.features import KeepOut, Obstacle, Site
from sensordeploy.model.optics import LEVELS
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.model.zone import Zone

_WEST, _SOUTH, _EAST, _NORTH = -20, -20, 170, 120
"""The edges of the rasters, whose cells are `_CELL` metres wide."""
_CELL = 2
_FENCE = "0 0, 150 0, 150 70, 120 100, 0 100, 0 0"
_TREES = ((128, 52, 7, 12), (134, 38, 6, 10), (118, 66, 6, 11), (14, 48, 6, 9))
"""Each tree's x, y, radius and height."""
_BRACKETS = {
    "warehouse-sw": (29, 59),
    "warehouse-s": (65, 59),
    "warehouse-se": (101, 59),
    "warehouse-nw": (29, 89),
    "warehouse-ne": (101, 89),
    "office-ne": (37, 23),
    "office-se": (37, 7),
    "office-nw": (13, 23),
}
_BRACKET_COST = 120
_POLE_COST = 900


def depot() -> Scenario:
    """Build a scenario that asks for the cheapest cameras that watch a yard, and know a face at its gate."""
    zones = [
        Zone("V", id="yard", detail=LEVELS["detect"], target=0.9, outline=f"POLYGON (({_FENCE}))"),
        Zone(
            "V", id="loading bays", detail=LEVELS["observe"], target=0.95, outline=_rectangle(36, 46, 94, 58)
        ),
        Zone("V", id="gate", detail=LEVELS["recognise"], target=0.98, outline=_rectangle(66, 0, 82, 10)),
    ]
    cameras = [
        Sensor(
            "V", id="wide", pixels=2688, field_of_view=100, vertical_view=55, height=5, cost=340, count=12
        ),
        Sensor("V", id="tele", pixels=1920, field_of_view=32, vertical_view=18, height=5, cost=420, count=4),
        Sensor(
            "V", id="panorama", pixels=5120, field_of_view=180, vertical_view=50, height=5, cost=990, count=3
        ),
    ]
    buildings = [
        Obstacle(_rectangle(30, 60, 100, 88), height=9),
        Obstacle(_rectangle(14, 8, 36, 22), height=7),
    ]
    brackets = [Site(id=name, x=x, y=y, mount_cost=_BRACKET_COST) for name, (x, y) in _BRACKETS.items()]
    return Scenario(
        zones,
        cameras,
        name="Freight depot",
        goal="cheapest",
        elevation=_raster(with_trees=False),
        surface=_raster(with_trees=True),
        obstacles=buildings,
        sites=[*brackets, Site(id="fence", outline=f"LINESTRING ({_FENCE})")],
        keep_out=[KeepOut(_rectangle(64, -4, 84, 3))],
        mount_cost=_POLE_COST,
    )


def _rectangle(west: float, south: float, east: float, north: float) -> str:
    return f"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"


def _raster(*, with_trees: bool) -> Elevation:
    xs = [x + _CELL / 2 for x in range(_WEST, _EAST, _CELL)]
    ys = [y - _CELL / 2 for y in range(_NORTH, _SOUTH, -_CELL)]
    heights = (_terrain(x, y) + (_tree_height(x, y) if with_trees else 0) for y in ys for x in xs)
    return Elevation(
        x_min=_WEST,
        y_min=_SOUTH,
        x_max=_EAST,
        y_max=_NORTH,
        columns=len(xs),
        rows=len(ys),
        heights=" ".join(f"{height:.2f}" for height in heights),
    )


def _terrain(x: float, y: float) -> float:
    """Return the height of a gentle slope, which rises to a bank in the north-east."""
    return 41 + 0.012 * y + 3 * math.exp(-((math.hypot(x - 150, y - 95) / 40) ** 2))


def _tree_height(x: float, y: float) -> float:
    crowns = (height for east, north, radius, height in _TREES if math.hypot(x - east, y - north) < radius)
    return max(crowns, default=0)
