"""What a commander should know of a tasking: why missions go without, and what of the input had no effect."""

from collections.abc import Iterator

import numpy as np

from sensordeploy.missions.capped.problem import CappedProblem
from sensordeploy.missions.problem import SLACK, ChosenOffers, MissionProblem
from sensordeploy.missions.tasking import Tasking
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.numerics.arrays import Flags
from sensordeploy.schema import limits
from sensordeploy.schema.declarations import declared
from sensordeploy.schema.wording import counted, figure, listed, nearest, quoted

_FAINT = 0.02
"""A utility that is next to nothing. At the default range and attenuation, the least is 0.0625."""


def remarks(tasking_map: TaskingMap, problem: MissionProblem, solution: ChosenOffers) -> Iterator[str]:
    """Yield the notes of an allocation, besides those of its algorithm."""
    tasking, deployment = tasking_map.tasking, tasking_map.deployment
    if deployment:
        name = "the plan" if deployment.id is None else f"deployment {deployment.id}"
        standing = " or found standing" if any(sensor.standing for sensor in deployment.sensors) else ""
        sensors = counted(len(tasking.sensors), "sensor")
        yield f"The missions share the {sensors} that {name} placed{standing}."
    if not tasking.missions:
        yield "There are no missions, so every sensor is idle."
    yield from _unknown_needs(tasking)
    yield from _without_offers(tasking_map, problem)
    if isinstance(problem, CappedProblem):
        yield from _out_of_reach(tasking, problem)
    else:
        yield from _turned_away(tasking, problem, solution.chosen)
    yield from _faint_offers(tasking_map, problem)
    yield from _unused_input(tasking_map)


def _unused_input(tasking_map: TaskingMap) -> Iterator[str]:
    tasking = tasking_map.tasking
    if tasking.offers and not tasking.sensors and any(mission.needs for mission in tasking.missions):
        yield "The missions' needs were not applied: no sensors are listed with their capabilities."
    if tasking.model != "sum" and any(offer.profit is not None for offer in tasking.offers):
        yield f"The offers' profits were not used: in the {tasking.model} model, priorities count."
    priced = not tasking_map.deployment and any(sensor.cost != 1 for sensor in tasking.sensors)
    if priced and all(mission.budget is None for mission in tasking.missions):
        yield "The sensors' costs set no limit: no mission has a budget."


def _unknown_needs(tasking: Tasking) -> Iterator[str]:
    """Name the needs that no sensor has. Any word is a capability, so a typing slip makes a new one."""
    if not tasking.sensors:
        return
    known = {name for sensor in tasking.sensors for name in sensor.capabilities}
    for need in sorted({name for mission in tasking.missions for name in mission.needs} - known):
        guess = nearest(need, known, cutoff=0.75)
        ending = f"; did you mean {quoted(guess)}?" if guess else "."
        yield f"No sensor has the capability {quoted(need)}{ending}"


def _without_offers(tasking_map: TaskingMap, problem: MissionProblem) -> Iterator[str]:
    tasking = tasking_map.tasking
    if tasking.offers:
        lacking = "makes an offer to"
    elif tasking_map.footprints.is_disc.all() and all(each.field_of_view == 360 for each in tasking.sensors):
        lacking = "is in range of"
    else:
        lacking = "is in range and has a view of"
    yield from _naming(tasking, ~_have_one(problem, problem.everything()), f"No suitable sensor {lacking}")


def _out_of_reach(tasking: Tasking, problem: CappedProblem) -> Iterator[str]:
    """Name the missions that could not be served, even with every sensor to themselves."""
    offered = _have_one(problem, problem.everything())
    affordable = _have_one(problem, problem.cost <= problem.budget[problem.mission])
    yield from _naming(
        tasking, offered & ~affordable, "Every sensor that could serve costs more than the budget of"
    )
    short = affordable & (problem.threshold > 0) & ~_have_one(problem, problem.worthwhile())
    level = "demand" if tasking.model == "smd" else "threshold"
    yield from _naming(tasking, short, f"All offers together fall short of the {level} of")
    if problem.independent:
        yield from _naming(
            tasking, problem.demand > 1, "A chance is at most 1, so it cannot meet the demand of"
        )


def _turned_away(tasking: Tasking, problem: MissionProblem, chosen: Flags) -> Iterator[str]:
    """Say which sensors and missions go without, because the sum model forbids exceeding a demand."""
    offered = _have_one(problem, problem.everything())
    fitting = _have_one(problem, problem.utility <= problem.demand[problem.mission])
    useless = fitting & ~_have_one(problem, problem.worthwhile())
    sentences = list(_naming(tasking, offered & ~fitting, "Every single offer exceeds the demand of"))
    room = (problem.demand - problem.per_mission(problem.utility, chosen))[problem.mission]
    unmet = room > SLACK * problem.demand[problem.mission]
    refused = problem.of_idle_sensors(chosen) & unmet & (problem.utility > room)
    # Where profits are given outright, demands are capacities, and the capped model would be another problem.
    if refused.any() and all(offer.profit is None for offer in tasking.offers):
        sensors = counted(len(np.unique(problem.sensor[refused])), "idle sensor")
        sentences.append(
            f"The sum model turned away {sensors} for offering more than a mission still needs; "
            "the model capped never does (--model capped)."
        )
    if sentences:
        yield " ".join(sentences)
    yield from _naming(tasking, useless, "No offer that fits earns a profit for")


def _faint_offers(tasking_map: TaskingMap, problem: MissionProblem) -> Iterator[str]:
    """Suggest another attenuation where the default, which suits a reach of 30 m, leaves little utility."""
    tasking = tasking_map.tasking
    default = declared(Tasking)["attenuation"].default
    if tasking.offers or tasking.attenuation != default or not problem.offer_count:
        return
    if (typical := float(np.median(problem.utility))) < _FAINT:
        reach = float(np.median(tasking_map.footprints.radii[problem.sensor]))
        suited = min(float(f"{(reach / 2) ** 2:.2g}"), limits.LENGTH**2)
        yield (
            f"At the default attenuation, utility halves {default**0.5:.0f} m from a sensor, so a typical "
            f"offer is only {figure(typical)}. These sensors reach {figure(reach)} m; "
            f"with --attenuation {suited:.0f} it halves at about half of that."
        )


def _have_one(problem: MissionProblem, offers: Flags) -> Flags:
    return np.bincount(problem.mission[offers], minlength=problem.mission_count) > 0


def _naming(tasking: Tasking, missions: Flags, opening: str) -> Iterator[str]:
    if names := [str(tasking.missions[number].id) for number in np.flatnonzero(missions)]:
        yield f"{opening} {counted(len(names), 'mission')}: {listed(names)}."
