"""What is claimed of a plan, whichever layout made it: its status, why its search ended, what held it back.

A layout supplies the evidence: whether it has a proof, and which limit it ran into. The claims follow here.
"""

from typing import NamedTuple

from sensordeploy.deployment.solution import Limit
from sensordeploy.model.goal import Goal
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.status import Status, StoppedBy
from sensordeploy.schema.wording import figure


class Verdict(NamedTuple):
    """The status of an answer, and why the search for it ended."""

    status: Status
    stopped_by: StoppedBy


def plan_verdict(stopped_by: StoppedBy, *, is_proved: bool, misses_target: bool) -> Verdict:
    """Judge a plan. `is_proved` says that no plan ranks higher under the goal, and outranks the clock.

    A plan that misses a target is never called OPTIMAL, even if it is proved to come nearest.
    """
    if not is_proved:
        return Verdict(Status.FEASIBLE, _without_proof(stopped_by))
    return Verdict(Status.FEASIBLE if misses_target else Status.OPTIMAL, StoppedBy.PROOF)


def no_plan_verdict(stopped_by: StoppedBy, *, is_proved: bool) -> Verdict:
    """Judge a search that found no plan. `is_proved` says that there is none."""
    return Verdict(Status.INFEASIBLE, StoppedBy.PROOF) if is_proved else Verdict(Status.UNKNOWN, stopped_by)


def _without_proof(stopped_by: StoppedBy) -> StoppedBy:
    """Count as convergence a search that ended on proving something less than the goal."""
    return StoppedBy.CONVERGENCE if stopped_by is StoppedBy.PROOF else stopped_by


def held_back_sentence(limit: Limit | None, scenario: Scenario, goal: Goal) -> str:
    """Say what kept a plan from its targets."""
    match limit:
        case "stock":
            return "The stock held it back: it needs more sensors, or ones that reach further."
        case "stockAsPlaced":
            return (
                "The stock seems to hold it back: no placing that was tried reaches it. "
                "More sensors would help, or ones that reach further."
            )
        case "budget":
            return f"The budget of {figure(goal.budget)} held it back."
        case "spacing":
            return f"The spacing of {figure(scenario.spacing)} m held it back: it leaves no place for more."
        case "ground":
            return "Unreachable ground held it back: these sensors cannot sense it from any permitted place."
        case "places":
            return "The permitted places seem to hold it back: none that was tried can sense the rest."
        case "standOff":
            return "The cameras stand too near to take in their zones, which held it back."
        case "radio":
            cures = ["more relays", "higher antennas", "a larger link budget"]
            if scenario.radio and scenario.radio.hops:
                cures.append("more hops")
            return (
                "The radio held it back: sensors that need not reach a base would cover more. "
                f"Try {', '.join(cures)} or another base."
            )
        case "layout":
            return "The grid layout does not aim at targets; --layout cover does."
    return "The search ended before it found a plan that reaches it; a longer --time-limit may."
