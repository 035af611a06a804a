"""The sensors that one search holds at a time, and what it can do with them."""

import math

import numpy as np

from sensordeploy.deployment.set_cover import kernels, records
from sensordeploy.deployment.set_cover.dedication import dedicate
from sensordeploy.deployment.set_cover.objective import LinearObjective, ScoredSelection
from sensordeploy.deployment.set_cover.parameters import PARAMETERS
from sensordeploy.deployment.set_cover.problem import SetCoverProblem
from sensordeploy.deployment.set_cover.tables import importance, zone_worth
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.numerics.deadline import Deadline

_ROUNDING = 1e-11
"""The share of a zone that may be lost in adding up areas."""


class Selection:
    """A set of chosen candidates that can be changed, and knows at all times what it covers.

    It starts with the given candidates, and with the standing sensors that have only one candidate.
    """

    def __init__(self, problem: SetCoverProblem, tables: records.Tables, chosen: Ints, seed: int = 0) -> None:
        self.problem = problem
        self.tables = tables
        self.state = _empty_state(problem, tables)
        self.tally = self.state.tallies[0]
        self.is_layered = bool((tables.word["redundancy"] * tables.word["layers"] > 1).any())
        """Whether any point needs more than one sensor."""
        self.gathers = self.is_layered or problem.has_mount_costs
        """Whether a sensor can make it more worthwhile to add others at the same place."""
        self.tally["random"] = np.random.default_rng(seed).integers(2**63)
        is_fixed = (tables.kind["standing"] & (tables.kind["options"] == 1))[problem.candidates.kind]
        chosen = np.concatenate([np.flatnonzero(is_fixed), chosen[~is_fixed[chosen]]])
        self.tally["fixed"] = is_fixed.sum()
        kernels.add_all(tables, self.state, chosen, dedicate(problem, chosen))

    @property
    def chosen(self) -> Ints:
        """The chosen candidates."""
        return self.state.sensor["candidate"][: self.tally["size"]].astype(np.int64)

    @property
    def new_sensors(self) -> Ints:
        """The chosen candidates that are not standing sensors."""
        chosen = self.chosen
        return chosen[~self.problem.kinds.standing[self.problem.candidates.kind[chosen]]]

    @property
    def work(self) -> int:
        """A count of the steps taken so far, each about a nanosecond. It is the same on any machine."""
        return int(self.tally["work"])

    @property
    def is_met(self) -> bool:
        """Whether the objective is one that stops when all that it wants is covered, and that is so."""
        zone = self.state.zone
        is_served = self.tally["unserved"] <= self.tally["excused"]
        return bool(self.tally["stops_when_met"] and is_served and (zone["covered"] >= zone["wanted"]).all())

    def plan(self) -> ScoredSelection:
        """Return what is held now, and clear the rounding errors that moves have gathered."""
        covered = self.problem.area_of(self.problem.samples.points & ~self.state.blind)
        self.state.zone["covered"] = np.append(covered, covered.sum())
        mounts = self.state.mount[self.state.mount["sensors"] > 0]
        cost = math.fsum(self.state.used * self.tables.kind["cost"]) + math.fsum(mounts["cost"])
        self.tally["spent"] = cost
        return ScoredSelection(self.chosen, covered, cost, int(self.tally["unserved"]))

    def pursue(self, objective: LinearObjective) -> None:
        """Weigh gains and losses by this objective from now on."""
        state, tally = self.state, self.tally
        state.weight[:] = importance(self.problem) * objective.slope[self.problem.samples.zone]
        state.zone["wanted"], state.zone["urgency"] = objective.wanted, objective.urgency
        if objective.levelling:
            share = state.zone["covered"] / np.maximum(objective.wanted, 1e-300)
            state.zone["urgency"] *= (1 + share / kernels.LEVELLING_SHARE) ** -kernels.LEVELLING_POWER
        worth = zone_worth(self.problem)  # ceilings are weighted by it, and urgency is not
        steepest = (objective.slope + objective.urgency[:-1] / worth + objective.urgency[-1] / worth).max()
        state.zone["slope"][:-1] = objective.slope * worth
        tally["steepest"] = steepest * (1 + TOLERANCE + self.is_layered * 2 * PARAMETERS.guidance)
        tally["serving_worth"] = (
            4 * tally["steepest"] * self.tables.candidate["ceiling"].max(initial=0) or 1.0
        )
        tally["linear"] = not self.is_layered and not objective.urgency.any()
        tally["stops_when_met"], tally["excused"] = objective.stops_when_met, objective.excused
        tally["levelling"] = objective.levelling
        tally["budget"] = objective.budget * (1 + TOLERANCE)

    def fill(self, among: Ints, deadline: Deadline, *, by_cost: bool) -> None:
        """Add the best of these candidates, again and again. Past the deadline, settle for good ones."""
        tally, candidate = self.tally, self.tables.candidate[among]
        merits = candidate["ceiling"] * tally["steepest"] + tally["serving_worth"] * (tally["unserved"] > 0)
        if by_cost:
            merits /= self.tables.kind["cost"][candidate["kind"]] + kernels.TINY_COST
        order = np.argsort(-merits, kind="stable")
        merits, heap, size = merits[order], among[order], len(among)
        tries = PARAMETERS.tries if self.gathers else 0
        while size and self.can_add():
            care, until = PARAMETERS.hurried if deadline.passed else 1.0, self.work + PARAMETERS.stride
            size = kernels.add_greedily(
                self.tables, self.state, merits[:size], heap[:size], by_cost, care, tries, until
            )
            if self.work < until:
                return

    def turn_standing(self, deadline: Deadline) -> None:
        """Take a candidate for each standing sensor that has none yet, even if it adds nothing."""
        kind = self.problem.candidates.kind
        stops_when_met, self.tally["stops_when_met"] = self.tally["stops_when_met"], False
        standing = self.problem.kinds.standing
        self.fill(np.flatnonzero((standing & (self.state.used == 0))[kind]), deadline, by_cost=False)
        left = np.flatnonzero((standing & (self.state.used == 0))[kind])
        left = left[np.argsort(-self.tables.candidate["ceiling"][left], kind="stable")]
        left = left[np.unique(kind[left], return_index=True)[1]]
        kernels.add_all(self.tables, self.state, left, np.full(len(left), -1))
        self.tally["stops_when_met"] = stops_when_met

    def can_add(self) -> bool:
        """Tell whether stock and budget allow one more sensor."""
        kind = self.tables.kind
        affordable = self.tally["spent"] + kind["cost"] <= self.tally["budget"]
        return bool((affordable & (self.state.used < kind["count"]) & (kind["options"] > 0)).any())

    def anneal(self, moves: records.MoveSettings, work: int) -> bool:
        """Move sensors for so much work. Return True on stopping early, with all that is wanted covered."""
        until = self.work + work
        kernels.anneal(self.tables, self.state, moves, until)
        return self.work < until

    def losses(self, candidates: Ints) -> Floats:
        """Return the worth that each of these sensors alone adds."""
        return self._remove(candidates, trial=True)

    def economise(self) -> bool:
        """Take out the sensors that give least for their cost. Tell whether the budget is then kept."""
        while self.tally["spent"] > self.tally["budget"]:
            sensors = self.new_sensors
            cost = self._cost_shares(sensors)
            if not cost.any():
                return False
            sensors = sensors[cost > 0]
            cost = cost[cost > 0]
            excess = self.tally["spent"] - self.tally["budget"]
            useful_saving = np.minimum(cost, max(excess, cost.min()))
            weakest = np.argmin(self.losses(sensors) / useful_saving)
            self._remove(sensors[[weakest]])
        return True

    def _cost_shares(self, sensors: Ints) -> Floats:
        """Return the cost of each of these chosen sensors, with an equal share of its mount's."""
        candidate = self.tables.candidate[sensors]
        cost = self.tables.kind["cost"][candidate["kind"]]
        is_mounted = candidate["mount"] >= 0
        mount = self.state.mount[candidate["mount"][is_mounted]]
        cost[is_mounted] += mount["cost"] / mount["sensors"]
        return np.asarray(cost)

    def prune(self, wanted: Floats) -> None:
        """Take out sensors, dear and weak ones first, while each zone and all keep what they have of
        `wanted`.
        """
        state, tally = self.state, self.tally
        saved = state.zone["wanted"].copy(), tally["excused"]
        self.plan()
        areas = np.append(self.problem.areas, self.problem.areas.sum())
        state.zone["wanted"] = np.minimum(wanted, state.zone["covered"] - _ROUNDING * areas)
        tally["excused"] = tally["unserved"]
        new_sensors = self.new_sensors
        cost = self._cost_shares(new_sensors)
        self._remove(new_sensors[np.lexsort((self.losses(new_sensors), -cost))], spare_only=True)
        state.zone["wanted"], tally["excused"] = saved

    def _remove(self, candidates: Ints, *, trial: bool = False, spare_only: bool = False) -> Floats:
        losses = np.zeros(len(candidates))
        kernels.remove_all(self.tables, self.state, candidates, losses, trial, spare_only)
        return losses


def _empty_state(problem: SetCoverProblem, tables: records.Tables) -> records.State:
    sensors = int(tables.kind["count"].sum()) + 1  # a move may add a sensor before it takes one out
    points = problem.samples.points.astype(np.uint64)
    layer = np.zeros(len(tables.layer_need), records.LAYER)
    layer["short"] = layer["empty"] = np.repeat(points, tables.word["layers"])
    layer["far"] = np.repeat(points * (tables.word["redundancy"] > 1), tables.word["layers"])
    mount = np.zeros(len(problem.mount_cost), records.MOUNT)
    mount["cost"] = problem.mount_cost
    tallies = np.zeros(1, records.TALLY)
    tallies["unserved"] = len(problem.priority) * problem.goal.every_zone
    tallies["guidance"] = PARAMETERS.guidance
    return records.State(
        tallies=tallies,
        sensor=np.zeros(sensors, records.SENSOR),
        used=np.zeros(len(tables.kind), np.int64),
        mount=mount,
        depth=np.zeros((len(layer), max(sensors, max(problem.goal.redundancy) + 1).bit_length()), np.uint64),
        layer=layer,
        blind=points,
        weight=np.zeros(len(points)),
        zone=np.zeros(len(problem.priority) + 1, records.ZONE),
        removed=np.zeros(PARAMETERS.most_removed_when_mixed, records.SENSOR),
    )
