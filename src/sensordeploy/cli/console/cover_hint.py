"""Decides when the console offers the cover layout in place of the grid."""

from sensordeploy.deployment.layout import power_of_two_below
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario, stock
from sensordeploy.schema import limits
from sensordeploy.views.answers import has_usable_spare


def cover_would_do_more(scenario: Scenario, deployment: Deployment) -> bool:
    """Tell whether the cover layout is likely to do better than this grid plan.

    It is if the grid rounded a radius down, left a usable sensor over, or had no plan only for lack of room.
    """
    if deployment.layout != "grid" or len(stock(scenario)) > limits.COVER_SENSORS:
        return False
    if not deployment.has_plan:
        return _each_zone_has_a_sensor(scenario)
    if any(sensor.radius != power_of_two_below(sensor.radius) for sensor in scenario.sensors):
        return True
    return has_usable_spare(deployment)


def _each_zone_has_a_sensor(scenario: Scenario) -> bool:
    from sensordeploy.deployment.matching import Demand, Supply, match

    demands = [Demand(zone.needs) for zone in scenario.zones]
    supplies = [Supply(sensor.capabilities, sensor.radius) for sensor in stock(scenario)]
    return not match(demands, supplies).shortages
