"""Which layout plans a scenario."""

import math

from sensordeploy.deployment.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_SMALLEST_GRID_RADIUS = 2**-10


def power_of_two_below(length: float) -> float:
    """The largest power of two that is at most `length`."""
    return math.ldexp(1, math.frexp(length)[1] - 1)


def suits_grid(scenario: Scenario) -> bool:
    """Whether the grid layout can plan the scenario just as it is."""
    radii = {sensor.radius for sensor in scenario.sensors}
    return not _grid_obstacle(scenario) and all(1 <= radius == power_of_two_below(radius) for radius in radii)


def choose_layout(scenario: Scenario) -> str:
    layout = scenario.layout
    if layout == "auto":
        layout = "grid" if suits_grid(scenario) else "cover"
    elif layout == "grid" and (obstacle := _grid_obstacle(scenario)):
        raise InputError(f'layout is "grid", but {obstacle}; expected cover or auto')
    if layout == "cover":
        count = sum(sensor.count for sensor in scenario.sensors)
        limits.at_most(limits.COVER_SENSORS, count, "sensors for the cover layout")
    return layout


def _grid_obstacle(scenario: Scenario) -> str | None:
    if scenario.crs:
        return "a crs is given, and the grid needs a flat map"
    for position, zone in enumerate(scenario.zones):
        if zone.outline:
            return f"zones[{position}] has an outline, and the grid needs rectangles"
    for position, sensor in enumerate(scenario.sensors):
        if sensor.x is not None:
            return f"sensors[{position}] has a position, and the grid places every sensor itself"
        if sensor.radius < _SMALLEST_GRID_RADIUS:
            return f"sensors[{position}] has a radius under a millimetre"
    return None
