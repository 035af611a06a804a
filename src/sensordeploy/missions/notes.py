"""What a commander should know of a tasking: why missions go without, and what of the input had no effect."""

from collections.abc import Iterator

import numpy as np

from sensordeploy.missions.problem import Problem
from sensordeploy.missions.tasking import Tasking
from sensordeploy.numerics.arrays import Flags
from sensordeploy.schema.wording import counted, listed, nearest, quoted


def remarks(tasking: Tasking, problem: Problem) -> Iterator[str]:
    if not tasking.missions:
        yield "There are no missions, so every sensor is idle."
    yield from _unknown_needs(tasking)
    yield from _beyond_help(tasking, problem)
    if tasking.offers and not tasking.sensors and any(mission.needs for mission in tasking.missions):
        yield "The missions' needs were not applied: no sensors are listed with their capabilities."
    if tasking.model == "smd" and any(offer.profit is not None for offer in tasking.offers):
        yield "The offers' profits were not used: in the smd model a mission earns its priority."


def _unknown_needs(tasking: Tasking) -> Iterator[str]:
    """Capabilities are an open set, so a slip of the finger makes a new one."""
    if not tasking.sensors:
        return
    known = {name for sensor in tasking.sensors for name in sensor.capabilities}
    for need in sorted({name for mission in tasking.missions for name in mission.needs} - known):
        guess = nearest(need, known, cutoff=0.75)
        yield f"No sensor has the capability {quoted(need)}" + (
            f"; did you mean {quoted(guess)}?" if guess else "."
        )


def _beyond_help(tasking: Tasking, problem: Problem) -> Iterator[str]:
    """The missions that no algorithm could serve, even with every sensor to themselves."""
    offered = _have_one(problem, ~problem.nothing())
    lacking = (
        "No suitable sensor makes an offer to" if tasking.offers else "No suitable sensor is in range of"
    )
    yield from _naming(tasking, ~offered, lacking)
    if tasking.model == "smd":
        short = problem.per_mission(problem.utility, ~problem.nothing()) < problem.demand * (1 - 1e-9)
        yield from _naming(tasking, offered & short, "All offers together fall short of the demand of")
    else:
        fitting = _have_one(problem, problem.utility <= problem.demand[problem.mission])
        yield from _naming(tasking, offered & ~fitting, "Every single offer exceeds the demand of")
        yield from _naming(
            tasking,
            fitting & ~_have_one(problem, problem.worthwhile()),
            "No offer that fits earns a profit for",
        )


def _have_one(problem: Problem, offers: Flags) -> Flags:
    return np.bincount(problem.mission[offers], minlength=problem.mission_count) > 0


def _naming(tasking: Tasking, missions: Flags, opening: str) -> Iterator[str]:
    if names := [str(tasking.missions[number].id) for number in np.flatnonzero(missions)]:
        yield f"{opening} {counted(len(names), 'mission')}: {listed(names)}."
