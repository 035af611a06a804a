"""The rules of a plan, checked on the finished deployment before anyone sees it.

The checker shares no logic with the searches, so a mistake in one is not repeated here. Each rule yields the
faults that it finds: `roster` in which sensor serves which zone, `places` in where sensors stand, `sight` in
what they are said to see, `links` in how they reach a base, and `figures` in what the plan claims. Each
allows for rounding, so that a true plan is never dropped.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from sensordeploy.deployment.checker import figures, links, places, roster, sight
from sensordeploy.deployment.checker.case import Case
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import SensorDeployError

_MOST_NOTES = 10
"""The most sensors that are named for breaking one rule."""


def check(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
    """Raise a SensorDeployError at the first rule that the plan breaks."""
    case = Case(scenario, zone_map, deployment)
    _require(case, *roster.RULES, *places.RULES, *sight.RULES, *links.RULES, *figures.RULES)
    if scenario.relays:
        _require(case.with_relays, *places.PERMISSIONS, *sight.PERMISSIONS)


def check_edited(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> None:
    """Check only that a plan tells the truth, since the commander may break the rules that bind a search."""
    case = Case(scenario, zone_map, deployment)
    case.goal = replace(case.goal, budget=math.inf, every_zone=False)
    _require(case, *roster.RULES, *links.RULES, *figures.RULES)


def broken_rules(scenario: Scenario, zone_map: ZoneMap, deployment: Deployment) -> Iterator[str]:
    """Yield a sentence for each rule on places that a pinned sensor or relay breaks."""
    case = Case(scenario, zone_map, deployment).with_relays
    case.is_new = case.is_pinned
    if case.is_new.any():
        for rule in (*places.PERMISSIONS, *sight.PERMISSIONS):
            faults = iter(dict.fromkeys(rule(case)))
            yield from (f"Kept as asked, although {fault}." for fault in islice(faults, _MOST_NOTES))
            if more := len(list(faults)):
                yield f"The same holds in {more:,} more cases."


def _require(case: Case, *rules: Callable[[Case], Iterator[str]]) -> None:
    for rule in rules:
        for fault in rule(case):
            raise SensorDeployError(f"the plan failed its check and was dropped: {fault}")
