"""Which layout plans a scenario."""

import math
from collections.abc import Iterator
from functools import lru_cache

from sensordeploy.model.goal import goal_kind, has_targets
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_SMALLEST_GRID_RADIUS = 2**-10
_MOST_SENSORS = {"grid": limits.SENSORS, "cover": limits.COVER_SENSORS, "siting": limits.SITING_SENSORS}


@lru_cache(maxsize=256)
def power_of_two_below(length: float) -> float:
    """The largest power of two that is at most `length`."""
    return math.ldexp(1, math.frexp(length)[1] - 1)


def suits_grid(scenario: Scenario) -> bool:
    """Whether the grid layout can plan the scenario just as it is."""
    return not any(_beyond_discs(scenario)) and _discs_suit_grid(scenario)


def choose_layout(scenario: Scenario) -> str:
    """The one that is asked for, if it can honour the scenario; under `auto`, the simplest that can."""
    layout, sight = scenario.layout, next(_beyond_discs(scenario), None)
    count = sum(sensor.count for sensor in scenario.sensors)
    if layout == "auto":
        cover_seeks_targets = has_targets(scenario) and count <= limits.COVER_SENSORS
        is_for_grid = _discs_suit_grid(scenario) and not cover_seeks_targets
        layout = "siting" if sight else "grid" if is_for_grid else "cover"
    elif sight and layout != "siting":
        raise InputError(f'layout is "{layout}", but {sight}; expected siting or auto')
    elif layout == "grid" and (reason := next(_beyond_grid(scenario), None)):
        raise InputError(f'layout is "grid", but {reason}; expected cover or auto')
    limits.at_most(_MOST_SENSORS[layout], count, f"sensors for the {layout} layout")
    return layout


def _discs_suit_grid(scenario: Scenario) -> bool:
    radii = {sensor.radius for sensor in scenario.sensors}
    are_exact = all(1 <= radius == power_of_two_below(radius) for radius in radii)
    return are_exact and not any(_beyond_grid(scenario))


def _beyond_discs(scenario: Scenario) -> Iterator[str]:
    """What only the siting layout can honour."""
    given = {
        "an elevation is": scenario.elevation,
        "obstacles are": scenario.obstacles,
        "sites are": scenario.sites,
        "keepOut is": scenario.keep_out,
        "spacing is": scenario.spacing,
        "standOff is": scenario.stand_off,
        "siteWidth is": scenario.site_width,
        "maxSlope is": scenario.max_slope is not None,
    }
    yield from (f"{what} given, which that layout cannot honour" for what, value in given.items() if value)
    for position, sensor in enumerate(scenario.sensors):
        if sensor.field_of_view < 360:
            yield f"sensors[{position}] has a fieldOfView, and that layout needs whole discs"


def _beyond_grid(scenario: Scenario) -> Iterator[str]:
    if scenario.crs:
        yield "a crs is given, and the grid needs a flat map"
    if goal_kind(scenario) != "area":
        yield f"the goal is {goal_kind(scenario)}, and the grid only seeks the most area"
    if scenario.budget is not None:
        yield "a budget is given, and the grid takes no account of cost"
    if scenario.combine or any((zone.redundancy or scenario.redundancy) > 1 for zone in scenario.zones):
        yield f"{'combine' if scenario.combine else 'redundancy'} is given, and grid discs never overlap"
    for position, zone in enumerate(scenario.zones):
        if zone.outline:
            yield f"zones[{position}] has an outline, and the grid needs rectangles"
    for position, sensor in enumerate(scenario.sensors):
        if sensor.x is not None:
            yield f"sensors[{position}] has a position, and the grid places every sensor itself"
        if sensor.radius < _SMALLEST_GRID_RADIUS:
            yield f"sensors[{position}] has a radius under a millimetre"
