"""Warnings of values that were left out or serve nothing, where that changes the answer."""

from collections.abc import Iterator, Sequence

from sensordeploy.files.lists.list_kinds import SENSORS, ZONES
from sensordeploy.files.lists.settings import Settings
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.sensor import Sensor
from sensordeploy.schema.wording import counted, figure, listed, quoted

_DEFAULT_COST = SENSORS.fields["cost"].default
_REAL_PRICE = 20
"""A cost so high that, beside it, a cost of 1 was hardly meant."""


def omissions(scenario: Scenario, settings: Settings) -> Iterator[str]:
    """Yield a warning for each value of the scenario that seems forgotten or serves nothing."""
    if "cost" not in settings.defaults(SENSORS):
        yield from _missing_costs(scenario)
    if "fieldOfView" not in settings.defaults(SENSORS):
        yield from _headings_alone(scenario)
    if flat := sum(obstacle.height == 0 for obstacle in scenario.obstacles):
        yield (
            f"a height of 0 hides nothing, and is given for {counted(flat, 'obstacle')}; "
            "if 0 means unknown, leave it empty"
        )
    if "width" in settings.defaults(ZONES) and all(zone.width is None for zone in scenario.zones):
        yield "--width is not used, since no zone is a line or a point; --site-width widens sites"


def _missing_costs(scenario: Scenario) -> Iterator[str]:
    new = [sensor for sensor in scenario.sensors if sensor.x is None]
    unpriced = [sensor for sensor in new if sensor.cost == _DEFAULT_COST]
    if not unpriced:
        return
    if len(unpriced) == len(new) and scenario.budget is not None:
        yield (
            f"no sensor has a cost other than 1, so the budget of {figure(scenario.budget)} "
            "only counts sensors; give prices under cost, or with --cost"
        )
    elif max(sensor.cost for sensor in new) >= _REAL_PRICE:
        yield (
            f"the cost is 1, as when none is given, for {_named(unpriced)}, though others have prices; "
            "give one under cost, or with --cost"
        )


def _headings_alone(scenario: Scenario) -> Iterator[str]:
    with_heading = (sensor for sensor in scenario.sensors if sensor.heading is not None)
    if all_round := [sensor for sensor in with_heading if sensor.field_of_view == 360]:
        yield (
            f"a heading without a field of view counts as all round, for {_named(all_round)}; "
            "give the angle under fieldOfView, or with --field-of-view"
        )


def _named(sensors: Sequence[Sensor]) -> str:
    names = listed([quoted(sensor.id) for sensor in sensors if sensor.id], 3)
    return counted(len(sensors), "sensor") + (f" ({names})" if names else "")
