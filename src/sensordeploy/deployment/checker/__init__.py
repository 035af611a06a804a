"""The rules of a plan, checked on the finished deployment before anyone sees it.

The checker shares no logic with the searches, so a mistake in one is not repeated here. Each rule yields the
faults that it finds: `roster` in which sensor serves which zone, `places` in where sensors stand, `sight` in
what they are said to see, and `figures` in what the plan claims. Each allows for rounding, so that a true
plan is never dropped.
"""

from sensordeploy.deployment.checker import figures, places, roster, sight
from sensordeploy.deployment.checker.case import Case
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import SensorDeployError


def check(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
    """Raise a SensorDeployError at the first rule that the plan breaks."""
    case = Case(scenario, zone_map, deployment)
    for rule in (*roster.RULES, *places.RULES, *sight.RULES, *figures.RULES):
        for fault in rule(case):
            raise SensorDeployError(f"the plan failed its check and was dropped: {fault}")
