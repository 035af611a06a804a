"""From a stored plan and a replan request to a new plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.replanning.disc_moves import DiscMoves
from sensordeploy.deployment.replanning.movers import Movers
from sensordeploy.deployment.replanning.notes import flags_of_deploy, rounded_radii
from sensordeploy.deployment.replanning.orders import distance, orders
from sensordeploy.deployment.replanning.remaining import remaining
from sensordeploy.deployment.replanning.steps import ReplanSteps
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.changes import Move, changes
from sensordeploy.model.plan import Deployment, PlannedZone
from sensordeploy.model.replan import Replan
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy

_NUDGE = 0.03
"""A move under this share of the radius, with a turn under this share of the view, is not worth ordering."""
_WORTHWHILE = 1e-4
"""Moves must gain at least this share of the ground."""
_MEASURING, _BEFORE_MOVES, _MOVING = 0.2, 0.35, 0.85
"""Shares of the time left: to measure a plan, to place spares when moves follow, and for the moves."""
_SHORTEST_STEP = 0.05
"""Seconds that a step gets even when time is up."""


def replan(request: Replan, scenario: Scenario, before: Deployment) -> tuple[Scenario, Deployment]:
    """The scenario to store, in which only sensors that always stood stand, and its new plan."""
    deadline = Deadline(request.time_limit)
    left = remaining(request, scenario, before)
    plan = _Replanning(request, left, before, deadline).plan()
    return left, replace(plan, notes=(*rounded_radii(scenario, before), *plan.notes))


class _Replanning:
    def __init__(self, request: Replan, scenario: Scenario, before: Deployment, deadline: Deadline) -> None:
        self._request = request
        self._before = before
        self._deadline = deadline
        self._spacing = scenario.spacing
        self._zone_map = ZoneMap(scenario.zones, scenario.crs, scenario.obstacles)
        self._posing = ReplanSteps(scenario, before, set(request.lost))

    def plan(self) -> Deployment:
        """First the damage, then what spare and new sensors mend, then what moves add to that."""
        posing, request = self._posing, self._request
        can_move = bool(request.moves and posing.placed)
        best = damaged = posing.as_left(self._seconds(_MEASURING))
        if posing.has_spares or posing.has_arrivals:
            best = posing.solved(posing.placed, self._seconds(_BEFORE_MOVES if can_move else 1))
        if can_move:
            moved = () if self._is_settled(best) else self._with_moves(best, damaged)
            best = self._with_open_bounds(max([best, *moved], key=self._rank))
        told = orders(self._before, best, request.lost, damaged, posing.goal, self._zone_map)
        if posing.placed and not request.moves and self._hurt(best).any() and not self._is_settled(best):
            told.append("The sensors in place were held still; --moves N lets up to N of them move.")
        notes = (*best.notes, *flags_of_deploy(best.notes), *told)
        return replace(best, based_on=self._before.id, notes=notes, stopped_by=self._stopped_by(best))

    def _stopped_by(self, plan: Deployment) -> str | None:
        """A proof outranks the clock, and the clock in any step outranks the last step's convergence."""
        if plan.status is Status.OPTIMAL:
            return StoppedBy.PROOF.value
        return StoppedBy.TIME_LIMIT.value if self._posing.ran_out_of_time else plan.stopped_by

    def _choices(self, plan: Deployment, damaged: Deployment) -> list[frozenset[str]]:
        """Who might move: those that gain most or can close ranks round a gap, or those least missed."""
        posing, count, hurt = self._posing, self._request.moves, self._hurt(damaged)
        hurt = hurt if hurt.any() else np.array([zone.covered_area < zone.area for zone in plan.zones])
        movers = Movers(plan, self._zone_map, posing.goal, posing.placed)
        discs = DiscMoves(plan, self._zone_map, posing.goal, posing.placed)
        if discs.is_quick(count):
            gainers = discs.best(count)
        else:
            gone = [(each.x, each.y) for each in changes(self._before, damaged).lost]
            gainers = movers.nearest(
                count, hurt, self._zone_map.to_metres(np.array(gone, dtype=float).reshape(-1, 2))
            )
        found = gainers, movers.least_missed(count, hurt)
        return list(dict.fromkeys(frozenset(names) for names in found if names))

    def _with_moves(self, plan: Deployment, damaged: Deployment) -> Iterator[Deployment]:
        posing, choices = self._posing, self._choices(plan, damaged)
        for done, freed in enumerate(choices):
            staying = {name: each for name, each in posing.placed.items() if name not in freed}
            moved = self._without_nudges(
                posing.solved(staying, self._seconds(_MOVING / (len(choices) - done)))
            )
            if self._is_worthwhile(moved, plan):
                yield moved

    def _without_nudges(self, plan: Deployment) -> Deployment:
        """Sensors that would barely move, or are not needed elsewhere, stay. A spacing may forbid that."""
        found = changes(replace(self._before, sensors=tuple(self._posing.placed.values())), plan)
        staying = [*found.lost, *(move.before for move in found.moved if self._is_nudge(move))]
        if not staying or self._spacing:
            return plan
        places = self._posing.put_by([*plan.sensors, *staying])
        settled = self._posing.measured(places, self._seconds(_MEASURING))
        return plan if plan.target_met and not settled.target_met else settled

    def _is_nudge(self, move: Move) -> bool:
        turn = abs(((move.after.heading or 0) - (move.before.heading or 0) + 180) % 360 - 180)
        is_near = distance(move, self._zone_map) < _NUDGE * move.after.radius
        return is_near and turn < _NUDGE * (move.after.field_of_view or 360)

    def _seconds(self, share: float) -> float:
        return max(_SHORTEST_STEP, share * self._deadline.remaining)

    def _hurt(self, plan: Deployment) -> Flags:
        """Which zones have less covered than before."""
        pairs = zip(self._before.zones, plan.zones, strict=True)
        return np.array([now.covered_area < was.covered_area - _WORTHWHILE * was.area for was, now in pairs])

    def _is_settled(self, plan: Deployment) -> bool:
        """Whether the goal asks for no more ground: under `cheapest`, the targets are all it wants."""
        return self._posing.goal.kind == "cheapest" and bool(plan.target_met)

    def _rank(self, plan: Deployment) -> tuple[float, ...]:
        return self._rank_with(plan, [zone.covered_area for zone in plan.zones])

    def _rank_with(self, plan: Deployment, covered: list[float]) -> tuple[float, ...]:
        """Return the rank that the plan would have if it covered so much of each zone."""
        areas = [zone.area for zone in plan.zones]
        priorities = [zone.priority for zone in plan.zones]
        return self._posing.goal.rank(covered, areas, priorities, plan.cost or 0)

    def _is_worthwhile(self, moved: Deployment, unmoved: Deployment) -> bool:
        """Whether the moves reach the targets, or gain more than a trifle. Saving a spare is no reason."""
        if moved.target_met != unmoved.target_met:
            return bool(moved.target_met)
        covered = [_discounted(was, now) for was, now in zip(unmoved.zones, moved.zones, strict=True)]
        return self._rank_with(unmoved, covered) > self._rank(unmoved)

    def _with_open_bounds(self, plan: Deployment) -> Deployment:
        """A step's bounds hold only for its own choice of who moves. These hold for any."""
        everything = math.fsum(zone.priority * zone.area for zone in plan.zones)
        is_cheapest = self._posing.goal.kind == "cheapest"
        least = min(self._posing.spent, plan.cost or 0) if is_cheapest else None
        is_whole = math.isclose(plan.objective or 0, everything)
        is_best = is_whole if least is None else plan.target_met and plan.cost == least
        unproved = not is_best and plan.stopped_by == StoppedBy.PROOF
        return replace(
            plan,
            status=Status.OPTIMAL if is_best else Status.FEASIBLE,
            bound=max(everything, plan.objective or 0),
            cost_bound=least,
            stopped_by=StoppedBy.CONVERGENCE.value if unproved else plan.stopped_by,
        )


def _discounted(was: PlannedZone, now: PlannedZone) -> float:
    """Return the zone's covered area with a trifle taken off any gain, and a trifling loss overlooked."""
    trifle = _WORTHWHILE * was.area
    change = now.covered_area - was.covered_area
    if abs(change) <= trifle:
        return was.covered_area
    return now.covered_area - trifle if change > 0 else now.covered_area
