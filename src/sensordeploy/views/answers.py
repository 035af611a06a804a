"""Words a deployment as the answer to the question that was asked, and says how much of it is proved."""

import math
import re
from collections.abc import Iterator

from sensordeploy.model.plan import Deployment, PlannedSensor
from sensordeploy.schema.status import Status
from sensordeploy.schema.wording import figure, percent, square_metres
from sensordeploy.views import captions

_NOUNS = {"camera", "drone", "guard", "lookout", "mast", "mic", "microphone", "observer", "radar", "tower"}
"""The nouns that may replace "sensor", when all sensors are named after one. Other names may not be nouns."""
_VERBS = {"AUDIO": "hear", "INFRARED": "see", "VIDEO": "see"}
_BEST = {"cheapest": "the cheapest", "fairest": "the fairest"}
_LOOSEST_BOUND = 2
"""A bound that is this many times the objective tells the reader nothing."""
_NEARLY_ALL = 0.999
"""A bound above this share of all the ground tells the reader nothing."""
_STOPS = {
    "convergence": "The search stopped when it found nothing better.",
    "timeLimit": "The search stopped at its time limit; a longer one may find a better plan.",
    "size": "The problem is too large to search; this plan was built in one pass.",
}


def answer(deployment: Deployment) -> str:
    """Sum the plan up in one sentence.

    For example: "74 of 400 towers see 95.1%; no plan that reaches 95% has fewer than 61."
    """
    share = percent(deployment.covered_area or 0, deployment.zone_area or 0)
    of_area = "" if deployment.goal else f" of {square_metres(deployment.zone_area or 0)}"
    said = f"{_who_senses(deployment)} {share}{of_area}{_how_often(deployment)}{_price(deployment)}"
    if deployment.goal == "cheapest":
        return f"{said}{_cost_bound(deployment)}."
    said += _against_targets(deployment)
    if deployment.goal == "fairest":
        worst = min(deployment.zones, key=lambda zone: zone.covered_area / zone.area)
        return f"{said}; the worst zone, {worst.id}, has {percent(worst.covered_area, worst.area)}."
    return f"{said}."


def asks_more_than_area(deployment: Deployment) -> bool:
    """Tell whether the answer says anything that the count of sensors and the covered share do not."""
    has_targets = deployment.target_met is not None
    return bool(deployment.goal or has_targets or _how_often(deployment) or _price(deployment))


def method(deployment: Deployment) -> str:
    """Name the layout and the coordinate system, with the objective, and its bound if that tells anything."""
    system = f" in {deployment.crs}" if deployment.crs else ""
    said = f"{deployment.layout} layout{system}; objective {figure(deployment.objective or 0)}"
    is_proved = deployment.status is Status.OPTIMAL and deployment.bound == deployment.objective
    if is_proved or _has_telling_bound(deployment):
        return f"{said}, bound {figure(deployment.bound or 0)}"
    return said


def verdict(deployment: Deployment) -> str:
    """Say in a few plain words what was proved, and no more."""
    if deployment.target_met is False:
        return "misses its target"
    if _was_edited(deployment):
        return "edited by hand"
    if unchosen := _nothing_chosen(deployment):
        return unchosen
    if deployment.status is not Status.OPTIMAL:
        return "the best plan found"
    best = _BEST.get(deployment.goal or "", "the best")
    if deployment.based_on:
        return f"{best} plan that builds on deployment {deployment.based_on}"
    if _has_pins(deployment):
        return f"{best} plan with the pinned sensors"
    if deployment.layout == "grid":
        return f"{best} plan on the grid"
    if deployment.target_met and deployment.goal != "cheapest":
        return f"{best} plan that meets its target"
    return f"{best} plan possible"


def scope_of_proof(deployment: Deployment) -> str | None:
    """Say what OPTIMAL is limited to, where a reader would take it for more."""
    if deployment.status is not Status.OPTIMAL or _was_edited(deployment):
        return None
    if deployment.based_on:
        return f"It is proved best only among plans that build on deployment {deployment.based_on}."
    if _all_stand(deployment):
        return "No place was chosen: every sensor already stands."
    if _all_are_fixed(deployment):
        return "No place was chosen: every sensor is pinned or already stands."
    if _has_pins(deployment):
        return "It is proved best only with the pinned sensors where they are."
    if deployment.layout == "grid":
        return "It is proved best only on the grid, where discs never overlap."
    return None


def scope_beside_notes(deployment: Deployment) -> str | None:
    """Say what OPTIMAL is limited to, in a view that shows the plan's notes too.

    A grid plan that leaves a usable sensor over has a note on the grid's limit, which is not said twice.
    """
    is_fresh_grid_plan = deployment.layout == "grid" and not deployment.based_on
    if is_fresh_grid_plan and deployment.notes and has_usable_spare(deployment):
        return None
    return scope_of_proof(deployment)


def has_usable_spare(deployment: Deployment) -> bool:
    """Tell whether an unused sensor has all the capabilities that some zone needs."""
    spare = {frozenset(sensor.capabilities) for sensor in deployment.sensors if not sensor.assigned}
    wanted = {zone.needs for zone in deployment.zones}
    return any(capabilities.issuperset(needs) for capabilities in spare for needs in wanted)


def assurance(deployment: Deployment) -> Iterator[str]:
    """Yield sentences on how much better a plan could be, what was proved, and why the search stopped."""
    sentences = (room_to_improve(deployment), scope_beside_notes(deployment), why_it_stopped(deployment))
    yield from filter(None, sentences)


def room_to_improve(deployment: Deployment) -> str | None:
    """Say what the bound on covered area rules out, unless it is too loose to tell."""
    if deployment.status is Status.OPTIMAL or not _has_telling_bound(deployment):
        return None
    bound = deployment.bound or 0
    priorities = {zone.priority for zone in deployment.zones}
    if deployment.layout == "grid" or len(priorities) > 1:
        scope = " on the grid" if deployment.layout == "grid" else ""
        return (
            f"No plan{scope} is more than {_percent_up(bound / (deployment.objective or 1) - 1):g}% better."
        )
    most_area = bound / priorities.pop()
    return f"No plan covers more than {_percent_up(most_area / (deployment.zone_area or 1)):g}%."


def _has_telling_bound(deployment: Deployment) -> bool:
    """Tell whether the bound is on what was asked for, and rules out more than anyone could see unaided."""
    if deployment.goal or deployment.based_on:
        return False
    objective = deployment.objective or 0
    all_ground = math.fsum(zone.priority * zone.area for zone in deployment.zones)
    loosest = min(_LOOSEST_BOUND * objective, _NEARLY_ALL * all_ground)
    return 0 < objective < (deployment.bound or 0) < loosest


def why_it_stopped(deployment: Deployment) -> str | None:
    """Say why the search stopped, unless the plan is proved best."""
    return None if deployment.status is Status.OPTIMAL else _STOPS.get(deployment.stopped_by or "")


def _all_stand(deployment: Deployment) -> bool:
    return bool(deployment.sensors) and all(sensor.standing for sensor in deployment.sensors)


def _was_edited(deployment: Deployment) -> bool:
    return bool(deployment.based_on) and deployment.stopped_by is None


def _has_pins(deployment: Deployment) -> bool:
    return any(sensor.pinned for sensor in deployment.sensors)


def _all_are_fixed(deployment: Deployment) -> bool:
    return _has_pins(deployment) and all(sensor.pinned or sensor.standing for sensor in deployment.sensors)


def _nothing_chosen(deployment: Deployment) -> str | None:
    """Describe a plan that places no new sensor, which is not to be praised as the best."""
    if not deployment.covered_area:
        return "nothing is covered"
    if deployment.based_on:
        return None
    if _all_stand(deployment):
        return "what the standing sensors cover"
    if _all_are_fixed(deployment):
        return "what the sensors cover where they are pinned"
    in_use = [sensor for sensor in deployment.sensors if sensor.assigned]
    if in_use and all(sensor.standing for sensor in in_use):
        return "no new sensor is needed" if deployment.target_met else "no new sensor is placed"
    return None


def _percent_up(share: float) -> float:
    """Turn a share into a percentage, rounded up to a tenth so that a bound remains a bound."""
    return max(1, math.ceil(1000 * share - 1e-9)) / 10


def _who_senses(deployment: Deployment) -> str:
    """Return the answer's subject and verb, as in "3 of 5 cameras and 1 that already stands see"."""
    stock = [sensor for sensor in deployment.sensors if not sensor.standing]
    placed = sum(sensor.assigned for sensor in stock)
    standing = sum(sensor.assigned for sensor in deployment.sensors if sensor.standing)
    verb = _verb(deployment, placed + standing)
    if standing and not placed:
        noun = _noun([sensor for sensor in deployment.sensors if sensor.standing], standing)
        alone = " alone" if stock else ""
        return f"{standing:,} standing {noun}{alone} {verb}"
    subject = f"{placed:,} of {len(stock):,} {_noun(stock, len(stock))}"
    if standing:
        stand = "stands" if standing == 1 else "stand"
        subject += f" and {standing:,} that already {stand}"
    return f"{subject} {verb}"


def _verb(deployment: Deployment, count: int) -> str:
    verbs = {_VERBS.get(need, "cover") for zone in deployment.zones for need in zone.needs}
    verb = verbs.pop() if len(verbs) == 1 else "cover"
    return f"{verb}s" if count == 1 else verb


def _noun(sensors: list[PlannedSensor], count: int) -> str:
    last_words = {_last_word(sensor.id) for sensor in sensors}
    noun = last_words.pop() if len(last_words) == 1 and last_words <= _NOUNS else "sensor"
    return noun if count == 1 else f"{noun}s"


def _last_word(name: str) -> str:
    words: list[str] = re.findall(r"[^\W\d_]+", name.lower())
    return words[-1] if words else ""


def _how_often(deployment: Deployment) -> str:
    asked = {zone.redundancy or deployment.redundancy or 1 for zone in deployment.zones}
    if len(asked) > 1:
        return " as often as each zone asks"
    times = asked.pop()
    if times == 1:
        return ""
    return " at least twice" if times == 2 else f" at least {times} times"


def _price(deployment: Deployment) -> str:
    cost = figure(deployment.cost or 0)
    if deployment.budget is not None:
        return f", for {cost} of a budget of {figure(deployment.budget)}"
    return f", at a cost of {cost}" if _prices(deployment) - {1} else ""


def _prices(deployment: Deployment) -> set[float]:
    return {1 if sensor.cost is None else sensor.cost for sensor in deployment.sensors if not sensor.standing}


def _targets(deployment: Deployment) -> str:
    if any(zone.target for zone in deployment.zones) or not deployment.target:
        return "the targets"
    return captions.target(deployment.target)


def _against_targets(deployment: Deployment) -> str:
    if deployment.target_met is None:
        return ""
    relation = "which reaches" if deployment.target_met else "short of"
    return f", {relation} {_targets(deployment)}"


def _has_telling_cost_bound(deployment: Deployment) -> bool:
    """Tell whether the bound asks for more than one sensor. A replan's may only count those in place."""
    if not deployment.target_met:
        return False
    if deployment.status is Status.OPTIMAL:
        return True
    lowest_price = min(_prices(deployment), default=0)
    return not deployment.based_on and (deployment.cost_bound or 0) > lowest_price * (1 + 1e-6)


def _cost_bound(deployment: Deployment) -> str:
    """Say how cheap a plan could be: as a number of sensors if all cost the same, and else as a cost."""
    if not (deployment.cost_bound and _has_telling_cost_bound(deployment)):
        return _against_targets(deployment)
    held = " with the others held in place" if deployment.based_on else ""
    no_plan = f"; no plan that reaches {_targets(deployment)}{held}"
    is_proved = deployment.status is Status.OPTIMAL
    prices = _prices(deployment)
    if len(prices) == 1:
        fewest = math.ceil(deployment.cost_bound / prices.pop() - 1e-6)
        return f"{no_plan} has fewer" if is_proved else f"{no_plan} has fewer than {fewest:,}"
    least = figure(math.floor(deployment.cost_bound * 100 + 1e-6) / 100)
    return f"{no_plan} costs less" if is_proved else f"{no_plan} costs less than {least}"
