"""From a stored plan and a replan request to a new plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensordeploy.deployment.planned_sensors import with_kinds
from sensordeploy.deployment.replanning.disc_moves import DiscMoves
from sensordeploy.deployment.replanning.link_movers import link_movers
from sensordeploy.deployment.replanning.movers import Movers
from sensordeploy.deployment.replanning.notes import flags_of_deploy, rounded_radii
from sensordeploy.deployment.replanning.orders import distance, orders
from sensordeploy.deployment.replanning.remaining import remaining
from sensordeploy.deployment.replanning.steps import ReplanSteps
from sensordeploy.deployment.verdict import plan_verdict
from sensordeploy.geometry.angles import wrapped
from sensordeploy.ground.zone_map import zone_map_of
from sensordeploy.model.changes import Move, changes, stations
from sensordeploy.model.plan import Deployment, PlannedZone
from sensordeploy.model.replan import Replan
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import Status, StoppedBy

_NUDGE = 0.03
"""A move under this share of the radius, with a turn under this share of the view, is not worth ordering."""
_WORTHWHILE = 1e-4
"""Moves must gain at least this share of the ground."""
_MEASURING = 0.2
"""The share of the time left that goes to measuring a plan."""
_BEFORE_MOVES = 0.35
"""The share of the time left that goes to placing spares, when moves follow."""
_MOVING = 0.85
"""The share of the time left that goes to the moves."""
_SHORTEST_STEP = 0.05
"""The seconds that a step gets even when time is up."""


def replan(request: Replan, scenario: Scenario, before: Deployment) -> tuple[Scenario, Deployment]:
    """Return the scenario to store, in which no placed sensor counts as standing, and its new plan."""
    deadline = Deadline(request.time_limit)
    left = remaining(request, scenario, before)
    plan = with_kinds(_Replanning(request, left, before, deadline).plan(), before, request.sensors)
    return left, replace(plan, notes=(*rounded_radii(scenario, before), *plan.notes))


class _Replanning:
    """One replan under way, with the plan before it and the time that is left."""

    def __init__(self, request: Replan, scenario: Scenario, before: Deployment, deadline: Deadline) -> None:
        self._request = request
        self._before = before
        self._deadline = deadline
        self._spacing = scenario.spacing
        self._zone_map = zone_map_of(scenario)
        self._steps = ReplanSteps(scenario, before, set(request.lost), self._zone_map)

    def plan(self) -> Deployment:
        """Measure the damage, mend it with spare and new sensors, and then see what moves add to that."""
        steps = self._steps
        request = self._request
        can_move = bool(request.moves and steps.placed)
        damaged = steps.as_left(self._seconds(_MEASURING))
        best = damaged
        if steps.has_spares or steps.has_arrivals:
            best = steps.solved(steps.placed, self._seconds(_BEFORE_MOVES if can_move else 1))
        if can_move:
            moved = () if self._is_settled(best) else self._with_moves(best, damaged)
            best = self._with_open_bounds(max([best, *moved], key=self._rank))
        notes = [*best.notes, *flags_of_deploy(best.notes)]
        notes += orders(self._before, best, request.lost, damaged, steps.goal, self._zone_map)
        if steps.placed and not request.moves and self._hurt(best).any() and not self._is_settled(best):
            notes.append("The sensors in place were held still; --moves N lets up to N of them move.")
        return replace(best, based_on=self._before.id, notes=tuple(notes), stopped_by=self._stopped_by(best))

    def _stopped_by(self, plan: Deployment) -> str | None:
        """Say why the replan ended. A proof outranks the clock, and the clock in any step outranks
        convergence.
        """
        if plan.status is Status.OPTIMAL:
            return StoppedBy.PROOF.value
        return StoppedBy.TIME_LIMIT.value if self._steps.ran_out_of_time else plan.stopped_by

    def _choices(self, plan: Deployment, damaged: Deployment) -> list[frozenset[str]]:
        """Return the sets of sensors and relays whose moves are tried."""
        choices = link_movers(plan, self._steps.placed, self._request.moves)
        if any(sensor.assigned for sensor in plan.sensors):
            choices += self._sensor_choices(plan, damaged)
        return list(dict.fromkeys(frozenset(names) for names in choices if names))

    def _sensor_choices(self, plan: Deployment, damaged: Deployment) -> list[list[str]]:
        """Return two sets of sensors to move: those that stand to gain most, and those least missed."""
        steps = self._steps
        count = self._request.moves
        hurt = self._hurt(damaged)
        if not hurt.any():
            hurt = np.array([zone.covered_area < zone.area for zone in plan.zones])
        movers = Movers(plan, self._zone_map, steps.goal, steps.placed)
        discs = DiscMoves(plan, self._zone_map, steps.goal, steps.placed)
        gainers = (
            discs.best(count) if discs.is_quick(count) else movers.nearest(count, hurt, self._gaps(damaged))
        )
        return [gainers, movers.least_missed(count, hurt)]

    def _gaps(self, damaged: Deployment) -> Floats:
        """Return the places of the lost sensors, in metres."""
        places = [(sensor.x, sensor.y) for sensor in changes(self._before, damaged).lost]
        return self._zone_map.to_metres(np.array(places, dtype=float).reshape(-1, 2))

    def _with_moves(self, plan: Deployment, damaged: Deployment) -> Iterator[Deployment]:
        """Yield the plan of each choice of who moves, if it is worth the trouble."""
        choices = self._choices(plan, damaged)
        for done, freed in enumerate(choices):
            staying = {name: sensor for name, sensor in self._steps.placed.items() if name not in freed}
            seconds = self._seconds(_MOVING / (len(choices) - done))
            moved = self._without_nudges(self._steps.solved(staying, seconds))
            if self._is_worthwhile(moved, plan):
                yield moved

    def _without_nudges(self, plan: Deployment) -> Deployment:
        """Leave in place the sensors that would barely move or be taken in, unless there is a spacing."""
        changed = changes(replace(self._before, sensors=tuple(self._steps.placed.values()), relays=()), plan)
        staying = [*changed.lost, *(move.before for move in changed.moved if self._is_nudge(move))]
        if not staying or self._spacing:
            return plan
        places = self._steps.placed_among([*stations(plan), *staying])
        settled = self._steps.measured(places, self._seconds(_MEASURING))
        return plan if plan.target_met and not settled.target_met else settled

    def _is_nudge(self, move: Move) -> bool:
        clockwise = (move.after.heading or 0) - (move.before.heading or 0)
        turn = abs(wrapped(clockwise))
        is_near = distance(move, self._zone_map) < _NUDGE * move.after.radius
        tilt = abs((move.after.tilt or 0) - (move.before.tilt or 0))
        is_level = tilt < _NUDGE * (move.after.vertical_view or 180)
        return is_near and is_level and turn < _NUDGE * (move.after.field_of_view or 360)

    def _seconds(self, share: float) -> float:
        return max(_SHORTEST_STEP, share * self._deadline.remaining)

    def _hurt(self, plan: Deployment) -> Flags:
        """Tell which zones have less covered than before."""
        pairs = zip(self._before.zones, plan.zones, strict=True)
        return np.array([now.covered_area < was.covered_area - _WORTHWHILE * was.area for was, now in pairs])

    def _is_settled(self, plan: Deployment) -> bool:
        """Tell whether the goal asks for no more ground, as `cheapest` does once its targets are met."""
        return self._steps.goal.kind == "cheapest" and bool(plan.target_met)

    def _rank(self, plan: Deployment) -> tuple[float, ...]:
        return self._rank_with(plan, [zone.covered_area for zone in plan.zones])

    def _rank_with(self, plan: Deployment, covered: list[float]) -> tuple[float, ...]:
        """Return the rank that the plan would have if it covered these square metres of each zone."""
        areas = [zone.area for zone in plan.zones]
        priorities = [zone.priority for zone in plan.zones]
        return self._steps.goal.rank(covered, areas, priorities, plan.cost or 0)

    def _is_worthwhile(self, moved: Deployment, unmoved: Deployment) -> bool:
        """Tell whether the moves reach the targets, or gain more than a trifle, whatever they save."""
        if moved.target_met != unmoved.target_met:
            return bool(moved.target_met)
        covered = [_discounted(was, now) for was, now in zip(unmoved.zones, moved.zones, strict=True)]
        return self._rank_with(unmoved, covered) > self._rank(unmoved)

    def _with_open_bounds(self, plan: Deployment) -> Deployment:
        """Replace a step's bounds, which hold only for its choice of who moves, by ones that hold for any."""
        everything = math.fsum(zone.priority * zone.area for zone in plan.zones)
        if self._steps.goal.kind == "cheapest":
            cost_bound = min(self._steps.spent + self._steps.pinned_price, plan.cost or 0)
            is_proved = bool(plan.target_met) and plan.cost == cost_bound
        else:
            cost_bound = None
            is_proved = math.isclose(plan.objective or 0, everything)
        stopped_by = StoppedBy(str(plan.stopped_by))
        verdict = plan_verdict(stopped_by, is_proved=is_proved, misses_target=plan.target_met is False)
        return replace(
            plan,
            status=verdict.status,
            bound=max(everything, plan.objective or 0),
            cost_bound=cost_bound,
            stopped_by=verdict.stopped_by.value,
        )


def _discounted(was: PlannedZone, now: PlannedZone) -> float:
    """Return the zone's covered area with a trifle taken off any gain, and a trifling loss overlooked."""
    trifle = _WORTHWHILE * was.area
    change = now.covered_area - was.covered_area
    if abs(change) <= trifle:
        return was.covered_area
    return now.covered_area - trifle if change > 0 else now.covered_area
