"""Why not every zone can be served, in a commander's words."""

from collections import defaultdict
from collections.abc import Sequence

from sensordeploy.deployment.matching import Shortage, Suitability
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.schema.wording import counted, figure, listed

_MOST_SENTENCES = 10
_MOST_NEEDS_NAMED = 5


def explain(
    scenario: Scenario, shortages: Sequence[Shortage], condition: tuple[str, str] = ("", "")
) -> list[str]:
    """Return a sentence on each shortage. The zones that no sensor at all can serve share the first.

    `condition` is what else the layout asks of a sensor, in the singular and the plural, such as " and fits".
    """
    ids = zone_ids(scenario)
    groups = [shortage for shortage in shortages if shortage.sensors]
    hopeless = sorted(zone for shortage in shortages if not shortage.sensors for zone in shortage.zones)
    if hopeless:
        groups.insert(0, Shortage(hopeless, 0))
    notes = [_sentence(scenario, ids, shortage, condition) for shortage in groups[:_MOST_SENTENCES]]
    if len(groups) > _MOST_SENTENCES:
        notes.append(f"Sensors are short in {counted(len(groups) - _MOST_SENTENCES, 'more group')} of zones.")
    return notes


def too_dear(cost: float, budget: float) -> str:
    """Say that the budget cannot buy each zone a sensor, though the stock has enough."""
    return f"A sensor for each zone costs at least {figure(cost)}, but the budget is {figure(budget)}."


def ways_out(scenario: Scenario) -> list[str]:
    """Name the options that give a plan where `every_zone` allows none."""
    rule = (
        "Each zone must have a sensor of its own. For a plan all the same, --no-every-zone drops that rule, "
        "and --partial keeps it for as many zones as can be served."
    )
    return [*combining(scenario), rule]


def combining(scenario: Scenario) -> list[str]:
    """Advise `--combine` if there are zones whose needs no one sensor meets, but several would."""
    if scenario.combine or all(len(zone.needs) == 1 for zone in scenario.zones):
        return []
    kinds = list({sensor.capabilities for sensor in scenario.sensors})
    suitability = Suitability(kinds)
    at_hand = {name for kind in kinds for name in kind}
    wanted = {zone.needs for zone in scenario.zones}
    helped = {needs for needs in wanted if at_hand >= set(needs) and not len(suitability.having(needs))}
    if not helped:
        return []
    zones = zip(zone_ids(scenario), scenario.zones, strict=True)
    names = [name for name, zone in zones if zone.needs in helped]
    return [f"No one sensor has all that is needed in {listed(names)}: with --combine, several may."]


def _sentence(scenario: Scenario, ids: Sequence[str], shortage: Shortage, condition: tuple[str, str]) -> str:
    ids_by_needs = defaultdict(list)
    for zone in shortage.zones:
        needs = "/".join(scenario.zones[zone].needs)
        ids_by_needs[needs].append(ids[zone])
    wants = [f"{needs} ({listed(names)})" for needs, names in ids_by_needs.items()]
    if len(wants) > _MOST_NEEDS_NAMED:
        wants[_MOST_NEEDS_NAMED:] = ["more"]
    demand = " or ".join(wants)

    singular, plural = condition
    if shortage.sensors > 1:
        supply = f"only {shortage.sensors:,} sensors have it{plural}"
    elif shortage.sensors == 1:
        supply = f"only 1 sensor has it{singular}"
    else:
        supply = f"no sensor has it{singular}"
    verb = "needs" if len(shortage.zones) == 1 else "need"
    return f"{counted(len(shortage.zones), 'zone')} {verb} {demand}, but {supply}."
