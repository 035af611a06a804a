"""The rules of a plan, checked on the finished deployment. It shares no logic with the solvers."""

from sensordeploy.deployment.checker import figures, places, roster, sight
from sensordeploy.deployment.checker.case import Case
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import SensorDeployError


def check(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
    """Raises at the first rule that the plan breaks."""
    case = Case(scenario, zone_map, deployment)
    for rule in (*roster.RULES, *places.RULES, *sight.RULES, *figures.RULES):
        for fault in rule(case):
            raise SensorDeployError(f"the plan failed its check and was dropped: {fault}")
