"""Which layout plans a scenario: the one that is asked for, or else the simplest that can."""

import math
from collections.abc import Iterator
from functools import lru_cache

from sensordeploy.deployment.honoured import GivenField, unhonoured_fields
from sensordeploy.model.goal import goal_kind, has_targets
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema import limits
from sensordeploy.schema.errors import InputError

_SMALLEST_GRID_RADIUS = 2**-10
_GRID_REASONS = {
    "crs": "a crs is given, and the grid needs a flat map",
    "budget": "a budget is given, and the grid takes no account of cost",
    "combine": "combine is given, and grid discs never overlap",
    "outline": "{entry} has an outline, and the grid needs rectangles",
    "x": "{entry} has a position, and the grid places every sensor itself",
}
"""Why the grid cannot honour a field, where there is more to say than that it cannot."""
_MOST_SENSORS = {"grid": limits.SENSORS, "cover": limits.COVER_SENSORS, "siting": limits.SITING_SENSORS}


@lru_cache(maxsize=256)
def power_of_two_below(length: float) -> float:
    """Return the largest power of two that is at most `length`."""
    return math.ldexp(1, math.frexp(length)[1] - 1)


def suits_grid(scenario: Scenario) -> bool:
    """Tell whether the grid layout can plan the scenario just as it is, with no radius rounded down."""
    radii = {sensor.radius for sensor in scenario.sensors}
    are_exact = all(1 <= radius == power_of_two_below(radius) for radius in radii)
    return are_exact and _objection(scenario, "grid") is None


def choose_layout(scenario: Scenario) -> str:
    """Return the layout that is asked for, or under `auto` the simplest that honours the scenario.

    Raise InputError if that layout cannot honour the scenario.
    """
    count = sum(sensor.count for sensor in scenario.sensors)
    if scenario.layout == "auto":
        layout = _simplest_layout(scenario, count)
    else:
        layout = scenario.layout
        _check_honours(scenario, layout)
    limits.at_most(_MOST_SENSORS[layout], count, f"sensors for the {layout} layout")
    return layout


def _simplest_layout(scenario: Scenario, sensor_count: int) -> str:
    # The grid only reports on targets, whereas cover seeks them.
    cover_seeks_targets = has_targets(scenario) and sensor_count <= limits.COVER_SENSORS
    if not cover_seeks_targets and suits_grid(scenario):
        return "grid"
    if _objection(scenario, "cover") is None:
        return "cover"
    _check_honours(scenario, "siting")
    return "siting"


def _check_honours(scenario: Scenario, layout: str) -> None:
    """Raise InputError if the layout cannot honour the scenario, and name the simplest layout that can."""
    if _objection(scenario, layout) is None:
        return
    if _objection(scenario, "cover") is None:
        reason = _objection(scenario, layout)
        raise InputError(f'layout is "{layout}", but {reason}; expected cover or auto')
    if _objection(scenario, "siting") is None:
        # What rules out cover rules out the grid too, and it is the reason why siting is needed.
        reason = _objection(scenario, "cover")
        raise InputError(f'layout is "{layout}", but {reason}; expected siting or auto')
    given = next(unhonoured_fields(scenario, "siting"))
    raise InputError(f"{_stated(given)}, which no layout can honour here; expected it to be left out")


def _objection(scenario: Scenario, layout: str) -> str | None:
    """Return the first reason why the layout cannot plan the scenario, if there is one."""
    given = next(unhonoured_fields(scenario, layout), None)
    # What is wrong with the scenario as a whole is told before what is wrong with one of its entries.
    is_of_scenario = given is not None and given.entry is None
    if layout == "grid" and not is_of_scenario and (reason := next(_values_beyond_grid(scenario), None)):
        return reason
    if given is None:
        return None
    if layout == "grid" and given.field.name in _GRID_REASONS:
        return _GRID_REASONS[given.field.name].format(entry=given.entry)
    if given.field.name == "field_of_view":
        return f"{_stated(given)}, and that layout needs whole discs"
    return f"{_stated(given)}, which that layout cannot honour"


def _stated(given: GivenField) -> str:
    """Say that a field is given, and where."""
    key = given.field.key
    if given.entry:
        article = "an" if key[0] in "aeiou" else "a"
        return f"{given.entry} has {article} {key}"
    if key == "elevation":
        return "an elevation is given"
    if key == "surface":
        return "a surface is given"
    is_plural = given.field.rule.most > 1 and key.endswith("s")
    return f"{key} {'are' if is_plural else 'is'} given"


def _values_beyond_grid(scenario: Scenario) -> Iterator[str]:
    """Yield the grid's objections to fields of which it takes only some values."""
    if goal_kind(scenario) != "area":
        yield f"the goal is {goal_kind(scenario)}, and the grid only seeks the most area"
    if any((zone.redundancy or scenario.redundancy) > 1 for zone in scenario.zones):
        yield "redundancy is given, and grid discs never overlap"
    for index, sensor in enumerate(scenario.sensors):
        if sensor.radius < _SMALLEST_GRID_RADIUS:
            yield f"sensors[{index}] has a radius under a millimetre"
