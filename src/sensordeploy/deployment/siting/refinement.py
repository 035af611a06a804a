"""The search on sample points, held to account by measuring its plans afresh."""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.climbing import Climber
from sensordeploy.deployment.siting.footprints import FootprintCache, rays_for
from sensordeploy.deployment.siting.gap_filling import has_spare, patched, spare_costs, with_one_freed
from sensordeploy.deployment.siting.measure import Measured, blind_spots, measure
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.reach import reachable_ground
from sensordeploy.deployment.siting.sample_targets import calibrated, within_reach
from sensordeploy.deployment.solution import Limit
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_SAME = 1e-9


class Refinement:
    """Climbs until the samples ask for no more, measures the plan, and asks for more where it falls short.

    Under `cheapest`, a plan that holds is kept, and the climb goes on with less money than that one cost.
    """

    def __init__(self, task: SitingProblem, cache: FootprintCache, deadline: Deadline) -> None:
        self._task, self._cache, self._deadline = task, cache, deadline
        self._searching = Deadline(deadline.remaining - _finishing_time(task, deadline, 0))
        self._climber = Climber(task, self._searching)
        self._climber.search(Deadline(self._searching.remaining * PARAMETERS.first_share))
        choice = self._climber.choice
        cost_bound = None if choice.cost_bound is None else max(choice.cost_bound, task.cost_of_lone_zones())
        self.first = replace(choice, bound=self._climber.bounds().objective, cost_bound=cost_bound)
        """That of the first search, whose bounds are those of the goal as it was asked."""
        self._verdict = self.first.held_back_by
        self._searching = Deadline(
            deadline.remaining - _finishing_time(task, deadline, len(self.first.chosen))
        )
        self._best: Measured | None = None
        self._last: Measured | None = None
        self._rounds = self._idle = self._resamplings = 0

    def run(self) -> tuple[Measured, StoppedBy]:
        """The best plan that was measured."""
        while not self._has_converged() and not self._out_of(self._searching):
            if not self._is_satisfied():
                self._climb()
                self._watch_targets()
            elif not self._ask_for_more(self._measured()):
                break
        is_beyond_reach = self._task.goal.kind == "cheapest" and self._is_beyond_reach()
        if is_beyond_reach:
            self._leave_slivers()
        if self._task.goal.kind != "cheapest" or not self._holds(self._best):
            self._measured()
        assert self._best is not None
        if not is_beyond_reach:
            patching = Deadline(self._deadline.remaining + PARAMETERS.seconds_to_patch)
            self._patch(self._best, patching)
            self._patch_targets(self._best, patching)
        return self._best, StoppedBy.TIME_LIMIT if self._climber.was_hurried else StoppedBy.CONVERGENCE

    def held_back_by(self, measured: Measured) -> Limit:
        """Why that plan misses a target. The candidates' verdict stands where the scenario bears it out."""
        if self._is_beyond_reach():
            return self._ground_limit(measured)
        is_met_on_samples = self._task.goal.kind != "cheapest" and self._verdict is None
        if is_met_on_samples or has_spare(self._task, measured):
            return "search" if self._verdict in (None, "ground") else self._verdict
        return "budget" if len(spare_costs(self._task, measured)) else "stock"

    def _ground_limit(self, measured: Measured) -> Limit:
        """Say why the candidates miss ground. It is unreachable only if it is so from all places."""
        task, scenario = self._task, self._task.scenario
        if task.shortfall(reachable_ground(task)) >= task.shortfall(measured.covered) / 2:
            return "ground"
        if scenario.spacing and len(task.standing()) and not scenario.sites:
            return "spacing"
        return "search" if task.places.are_points and self._climber.was_hurried else "places"

    def _watch_targets(self) -> None:
        """Under `area` and `fairest`, measure the plan at times, and ask for more if it misses a target.

        The climb trades away all that the samples let it, so its plans only just meet their targets there.
        """
        task, climber = self._task, self._climber
        if task.goal.kind == "cheapest" or not task.goal.has_targets:
            return
        is_due = self._rounds % PARAMETERS.rounds_per_measuring == 1 or self._has_converged()
        if is_due and not climber.goal.shortfall(
            climber.choice.covered.tolist(), task.zone_map.areas.tolist()
        ):
            self._raise_targets(self._measured())

    def _raise_targets(self, measured: Measured) -> bool:
        """Search again with higher targets on the samples. False if none is missed, or it is too late."""
        task, climber = self._task, self._climber
        if not task.shortfall(measured.covered) or self._resamplings >= PARAMETERS.most_resamplings:
            return False
        climber.goal = calibrated(task.goal, task.zone_map.areas, climber.choice.covered, measured.covered)
        if not self._sample_blind_spots(measured, self._aims_at_all()):
            climber.search(self._slice(PARAMETERS.wide_share), PARAMETERS.climb_effort)
            self._idle, self._resamplings = 0, self._resamplings + 1
        return True

    def _aims_at_all(self) -> Flags:
        goal = self._climber.goal
        return np.asarray((np.array(goal.zone_targets) >= 1) | (goal.target >= 1))

    def _has_converged(self) -> bool:
        """A search that the clock has cut short anywhere cannot claim that, and uses all its time."""
        return self._idle >= PARAMETERS.patience and not self._climber.was_hurried

    def _is_beyond_reach(self) -> bool:
        """Where sensors may go anywhere, one can stand on any point that is blind."""
        is_met = self._best is not None and not self._task.shortfall(self._best.covered)
        return self._verdict == "ground" and self._task.places.is_restricted and not is_met

    def _leave_slivers(self) -> None:
        climber, self._best, self._last = self._climber, None, None
        climber.goal = within_reach(self._task.goal, self._task.zone_map.areas, climber.choice.covered)
        climber.search(Deadline(self._deadline.remaining / 2), PARAMETERS.climb_effort)

    def _climb(self) -> None:
        """Steps start long, shorten while nothing is gained, and then start again."""
        climber, self._rounds = self._climber, self._rounds + 1
        before = self._progress()
        widely = self._rounds % PARAMETERS.rounds_per_search == 0
        scale = PARAMETERS.longest_step * PARAMETERS.shortening ** (
            self._idle % PARAMETERS.patience + self._rounds % 3
        )
        climber.climb(
            scale, self._slice(PARAMETERS.wide_share if widely else PARAMETERS.round_share), widely=widely
        )
        if widely and climber.goal.budget == self._task.goal.budget:
            self._verdict = climber.choice.held_back_by
        self._idle = 0 if (self._progress() > before + PARAMETERS.least_gain).any() else self._idle + 1

    def _progress(self) -> Floats:
        """Return figures on a scale of 1, of which one rises whenever the climb gets anywhere."""
        choice, goal = self._climber.choice, self._climber.goal
        areas, priority = self._task.zone_map.areas, self._task.priority
        figures = [-goal.shortfall(choice.covered.tolist(), areas.tolist()) / areas.sum()]
        if goal.kind == "fairest":
            figures.append(np.sort(choice.covered / areas) @ np.geomspace(1, 0.1, len(areas)))
        elif goal.kind == "area":
            figures.append(choice.covered @ priority / (areas @ priority))
        return np.array([figure - len(choice.unserved) for figure in figures])

    def _is_satisfied(self) -> bool:
        """Whether the sample points give the climb nothing more to strive for."""
        choice, goal = self._climber.choice, self._climber.goal
        if goal.kind != "cheapest" or choice.infeasible:
            return choice.stopped_by is StoppedBy.PROOF
        is_met = not goal.shortfall(choice.covered.tolist(), self._task.zone_map.areas.tolist())
        return is_met and len(choice.unserved) <= len(self.first.unserved)

    def _ask_for_more(self, measured: Measured) -> bool:
        """False where nothing better is to be had."""
        task, climber = self._task, self._climber
        if self.first.infeasible:
            return False
        if task.goal.kind != "cheapest":
            return self._raise_targets(measured) or self._sample_blind_spots(
                measured, climber.choice.covered >= task.zone_map.areas * (1 - _SAME)
            )
        aim = calibrated(task.goal, task.zone_map.areas, climber.choice.covered, measured.covered)
        climber.goal = replace(aim, budget=climber.goal.budget)
        if self._holds(measured):
            if task.cost(measured.plan) <= (self.first.cost_bound or 0) * (1 + TOLERANCE):
                return False
            climber.economise(task.cost(measured.plan) * (1 - 1e-6), self._slice(PARAMETERS.wide_share))
            self._idle = self._rounds = self._resamplings = 0
            return True
        if self._sample_blind_spots(measured, self._aims_at_all()) and not self._holds(self._best):
            self._patch(measured, self._searching)
        self._rounds = -1
        self._climb()
        return True

    def _sample_blind_spots(self, measured: Measured, zones: Flags) -> bool:
        """Whether those zones had any. Each time leaves smaller ones, so there is a limit."""
        zones = zones & (measured.covered < self._task.zone_map.areas)
        if (
            not zones.any()
            or self._resamplings >= PARAMETERS.most_resamplings
            or self._out_of(self._searching)
        ):
            return False
        self._climber.add_samples(blind_spots(self._task, measured, zones, PARAMETERS.blind_samples))
        self._climber.search(self._slice(PARAMETERS.wide_share), PARAMETERS.climb_effort)
        self._idle, self._resamplings = 0, self._resamplings + 1
        return True

    def _patch(self, measured: Measured, deadline: Deadline) -> None:
        task = self._task
        for _ in range(PARAMETERS.most_patches):
            if self._holds(measured) or not has_spare(task, measured) or self._out_of(deadline):
                return
            measured, before = patched(task, self._cache, self._climber, measured), measured
            if measured is before:
                return
            self._keep_if_best(measured)

    def _patch_targets(self, measured: Measured, deadline: Deadline) -> None:
        """Move sensors that serve only the goal to the slivers by which a target is missed."""
        task = self._task
        if task.goal.kind == "cheapest" or self._verdict is not None:
            return
        for _ in range(PARAMETERS.most_patches):
            if not task.shortfall(measured.covered) or self._out_of(deadline):
                return
            freed = with_one_freed(task, self._cache, measured)
            if freed is measured:
                return
            measured = patched(task, self._cache, self._climber, freed)
            self._keep_if_best(measured)

    def _holds(self, measured: Measured | None) -> bool:
        """Whether it covers all that is asked."""
        task = self._task
        if measured is None or task.goal.kind != "cheapest":
            return measured is not None and bool((measured.covered >= task.zone_map.areas).all())
        return not task.shortfall(measured.covered)

    def _measured(self) -> Measured:
        plan = self._climber.plan.placements
        if self._last is None or self._last.plan.keys() != plan.keys():
            self._last = measure(self._task, self._cache, plan, self._climber.choice.home)
            self._keep_if_best(self._last)
        return self._last

    def _keep_if_best(self, measured: Measured) -> None:
        def rank(each: Measured) -> tuple[float, ...]:
            return int((each.home >= 0).sum()), *self._task.rank(each.plan, each.covered)

        self._best = measured if self._best is None else max(self._best, measured, key=rank)

    def _slice(self, share: float) -> Deadline:
        return Deadline(min(share * self._task.scenario.time_limit, self._searching.remaining))

    def _out_of(self, deadline: Deadline) -> bool:
        self._climber.was_hurried |= deadline.passed
        return deadline.passed


def _finishing_time(task: SitingProblem, deadline: Deadline, sensors: int) -> float:
    """Seconds kept back for drawing and measuring a plan of so many sensors."""
    each = PARAMETERS.seconds_per_footprint + PARAMETERS.seconds_per_ray * rays_for(task, sensors)
    each *= not task.landscape.is_open
    return min(PARAMETERS.seconds_to_finish + each * sensors, PARAMETERS.finishing_share * deadline.remaining)
