"""Why not every zone can be served, in a commander's words."""

from collections import defaultdict
from collections.abc import Sequence

from sensordeploy.deployment.matching import Shortage, Suitability
from sensordeploy.model.scenario import Scenario, zone_ids
from sensordeploy.schema.wording import counted, figure, listed

_MOST_SENTENCES = 10


def explain(
    scenario: Scenario, shortages: Sequence[Shortage], condition: tuple[str, str] = ("", "")
) -> list[str]:
    """`condition` is what else the layout asks of a sensor, in the singular and the plural."""
    ids = zone_ids(scenario)
    hopeless = sorted(zone for shortage in shortages if not shortage.sensors for zone in shortage.zones)
    merged = ([Shortage(hopeless, 0)] if hopeless else []) + [each for each in shortages if each.sensors]
    notes = [_sentence(scenario, ids, shortage, condition) for shortage in merged[:_MOST_SENTENCES]]
    if len(merged) > _MOST_SENTENCES:
        notes.append(f"Sensors are short in {counted(len(merged) - _MOST_SENTENCES, 'more group')} of zones.")
    return notes


def too_dear(cost: float, budget: float) -> str:
    """Where there are sensors enough, but not money."""
    return f"A sensor for each zone costs at least {figure(cost)}, but the budget is {figure(budget)}."


def ways_out(scenario: Scenario) -> list[str]:
    """The options that give a plan where the rule allows none."""
    rule = (
        "Each zone must have a sensor of its own. For a plan all the same, --no-every-zone drops that rule, "
        "and --partial keeps it for as many zones as can be served."
    )
    return [*combining(scenario), rule]


def combining(scenario: Scenario) -> list[str]:
    """A note on the zones whose needs no one sensor meets, but several would."""
    if scenario.combine or all(len(zone.needs) == 1 for zone in scenario.zones):
        return []
    kinds = list({sensor.capabilities for sensor in scenario.sensors})
    suitability, at_hand = Suitability(kinds), {name for kind in kinds for name in kind}
    wanted = {zone.needs for zone in scenario.zones}
    helped = {needs for needs in wanted if at_hand >= set(needs) and not len(suitability.having(needs))}
    names = [
        name for name, zone in zip(zone_ids(scenario), scenario.zones, strict=True) if zone.needs in helped
    ]
    advice = f"No one sensor has all that is needed in {listed(names)}: with --combine, several may."
    return [advice] if names else []


def _sentence(scenario: Scenario, ids: Sequence[str], shortage: Shortage, condition: tuple[str, str]) -> str:
    names = defaultdict(list)
    for zone in shortage.zones:
        names["/".join(scenario.zones[zone].needs)].append(ids[zone])
    wants = [f"{needs} ({listed(zones)})" for needs, zones in names.items()]
    demand = " or ".join(wants[:5]) + (" or more" if len(wants) > 5 else "")
    if shortage.sensors > 1:
        supply = f"only {shortage.sensors:,} sensors have it{condition[1]}"
    else:
        supply = f"{'only 1' if shortage.sensors else 'no'} sensor has it{condition[0]}"
    verb = "needs" if len(shortage.zones) == 1 else "need"
    return f"{counted(len(shortage.zones), 'zone')} {verb} {demand}, but {supply}."
