"""The loop that steers the search on sample points by measuring its plans.

A search fits its sample points, so its plan covers a little less than they say. The loop climbs until the
samples ask for no more, and then measures the plan. If the plan falls short, the targets on the samples are
raised, or points are added on its blind ground. If it holds under `cheapest`, the budget is lowered below its
cost. Then the climb goes on. The answer is the best plan that was measured, so no error of the samples
reaches the user.

The loop runs in stages. Each has a larger pool than the last, and takes up the goal afresh from the best plan
so far.

Set cover also tries for less money within one search, but it knows only the samples. The budget that passes
from one search to the next is lowered here alone, and only on the evidence of a measured plan.
"""

from dataclasses import replace

import numpy as np

from sensordeploy.deployment.siting.climbing import Allowance, Climber
from sensordeploy.deployment.siting.footprints import FootprintCache, rays_for
from sensordeploy.deployment.siting.gap_filling import GapFiller, has_spare, spare_costs
from sensordeploy.deployment.siting.measure import Measured, MeasuredPlans, blind_spots
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.pool import CandidatePool, Permits
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.reach import reachable_ground
from sensordeploy.deployment.siting.reporting import report
from sensordeploy.deployment.siting.sample_targets import calibrated, within_reach
from sensordeploy.deployment.siting.stages import SearchStage
from sensordeploy.deployment.solution import Limit
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.schema.status import StoppedBy

_ROUNDING = 1e-9
"""The share of a zone's sample points that may seem blind through rounding alone."""
_LEAST_SAVING = 1e-6
"""The share of a plan's cost that the next plan must save."""
_STEP_LENGTHS = 3
"""The number of lengths of step through which successive rounds cycle."""


class Refinement:
    """One search of a siting problem on sample points. Making it builds a small pool and searches it once."""

    def __init__(
        self, problem: SitingProblem, deadline: Deadline, permits: Permits | None, start: Placements
    ) -> None:
        self._problem = problem
        self._cache = FootprintCache(problem)
        self._deadline = deadline
        self._permits = permits
        self._searching = _searching_deadline(problem, deadline, sensors=0)
        self._plans = MeasuredPlans(problem, self._cache)
        self._ran_out_of_time = False
        self._may_grow = True
        """Whether there may be time for another stage."""
        self._stage = SearchStage.first()
        self._sensors = int(problem.stock.kinds.count.sum())
        """The size of plan for which work is allowed: that of the latest stage's first plan."""
        self._idle_rounds = 0
        """The rounds since the latest gain, or since the samples or the budget last changed."""
        self._begin_stage(self._new_pool(), start)

    def run(self) -> tuple[Measured, StoppedBy]:
        """Return the best plan that was measured, and what ended the search."""
        while not self._has_converged() and not self._is_past(self._searching):
            self._rounds_in_stage += 1
            if self._next_stage_is_due():
                self._grow()
            elif not self._samples_are_satisfied():
                self._climb(self._round + 1)
                self._watch_targets()
            elif not self._ask_for_more(self._measure()):
                break
        best = self._finish()
        return best, StoppedBy.TIME_LIMIT if self._was_hurried else StoppedBy.CONVERGENCE

    def held_back_by(self, measured: Measured) -> Limit:
        """Say why the plan misses a target. The samples' reason stands where the scenario bears it out."""
        problem = self._problem
        if self._is_beyond_reach():
            return self._ground_limit(measured)
        limit = self._limit_on_samples
        is_met_on_samples = not self._is_cheapest and limit is None
        if is_met_on_samples or has_spare(problem, measured):
            return "search" if limit in (None, "ground") else limit
        return "budget" if len(spare_costs(problem, measured)) else "stock"

    # Growing by stages

    def _new_pool(self) -> CandidatePool:
        return CandidatePool(self._problem, self._searching, self._permits, self._stage.seconds)

    def _begin_stage(self, pool: CandidatePool, start: Placements) -> None:
        """Search the pool for the goal as it was asked, starting from that plan."""
        problem = self._problem
        self._pool = pool
        self._climber = Climber(pool, start)
        self._gap_filler = GapFiller(problem, self._cache, pool)
        self._goal = problem.goal
        """The goal on the samples: the one that was asked, with corrected targets or a lower budget."""
        self._round = 0
        """The number of the latest round of climbing. Round 0 searches the first pool too."""
        self._rounds_in_stage = 0
        self._idle_rounds = 0
        self._corrections = 0
        """The times that the samples or their targets were corrected under the present budget."""

        share = self._stage.opening_share
        if self._is_cheapest:
            share *= PARAMETERS.cheapest_first_share
        work = self._stage.work(share, self._sensors)
        deadline = Deadline(self._searching.remaining * PARAMETERS.first_time_share)
        self._climber.search(self._goal, Allowance(work, deadline))
        choice = self._climber.choice
        cost_bound = choice.cost_bound
        if cost_bound is not None:
            cost_bound = problem.raised_cost_bound(cost_bound)
        self.first = replace(choice, bound=pool.bounds().objective, cost_bound=cost_bound)
        """The result of the stage's first search, whose bounds are those of the goal as it was asked."""
        self._limit_on_samples = choice.held_back_by
        """Why the latest search of the first pool with the whole budget missed a target, if it did."""
        self._sensors = len(choice.chosen)
        self._searching = _searching_deadline(problem, self._deadline, self._sensors)

    def _next_stage_is_due(self) -> bool:
        has_had_its_rounds = self._rounds_in_stage > self._stage.rounds
        return not self._is_last_stage and (has_had_its_rounds or self._idle_rounds >= PARAMETERS.patience)

    def _grow(self) -> None:
        """Begin the next stage. If time is short it is made smaller, or left out."""
        stage = self._stage.following(self._problem.scenario.time_limit)
        assert stage is not None
        self._ran_out_of_time = self._was_hurried
        seconds_left = self._searching.remaining
        if seconds_left < PARAMETERS.least_time_share * stage.seconds and not self._pool.is_full:
            self._ran_out_of_time = True
            self._may_grow = False
            stage = stage._replace(seconds=seconds_left)
            if seconds_left < self._stage.seconds * PARAMETERS.least_stage_growth:
                return
        self._stage = stage
        has_cheap_plan = self._is_cheapest and self._holds(self._plans.best)
        start = self._best.plan if has_cheap_plan else self._climber.plan.placements
        keeps_pool = self._pool.is_full and not self._pool.was_hurried
        self._begin_stage(self._pool if keeps_pool else self._new_pool(), start)

    @property
    def _is_last_stage(self) -> bool:
        is_large_enough = self._pool.is_full and self._stage.suffices_for(self._sensors)
        has_no_room = self._stage.following(self._problem.scenario.time_limit) is None
        return is_large_enough or has_no_room or not self._may_grow

    # Climbing on the samples

    def _climb(self, round_number: int) -> None:
        """Climb one round. Steps start long, shorten while nothing is gained, and then start again."""
        self._round = round_number
        is_wide = round_number % PARAMETERS.rounds_per_search == 0
        shortenings = self._idle_rounds % PARAMETERS.patience + round_number % _STEP_LENGTHS
        scale = PARAMETERS.longest_step * PARAMETERS.shortening**shortenings
        share = PARAMETERS.wide_share if is_wide else PARAMETERS.round_share

        before = self._progress()
        self._climber.climb(self._goal, scale, self._allowance(share), widely=is_wide)
        has_gained = (self._progress() > before + PARAMETERS.least_gain).any()
        self._idle_rounds = 0 if has_gained else self._idle_rounds + 1
        if is_wide and self._goal.budget == self._problem.goal.budget:
            self._limit_on_samples = self._climber.choice.held_back_by

    def _search_pool(self) -> None:
        """Search the first pool again, since the goal or the samples have changed."""
        self._climber.search(self._goal, self._allowance(PARAMETERS.wide_share), PARAMETERS.climb_effort)
        self._idle_rounds = 0

    def _progress(self) -> Floats:
        """Return figures on a scale of 1, of which one rises whenever the climb gets anywhere.

        They only tell when to stop. Which of two plans is better is for `Goal.rank` to say.
        """
        choice = self._climber.choice
        areas = self._problem.zone_map.areas
        priority = self._problem.priority
        figures = [-self._shortfall_on_samples() / areas.sum()]
        if self._goal.kind == "fairest":
            worst_first = np.sort(choice.covered / areas)
            figures.append(worst_first @ np.geomspace(1, 0.1, len(areas)))
        elif self._goal.kind == "area":
            figures.append(choice.covered @ priority / (areas @ priority))
        return np.array([figure - len(choice.unserved) for figure in figures])

    def _shortfall_on_samples(self) -> float:
        covered = self._climber.choice.covered
        return self._goal.shortfall(covered.tolist(), self._problem.zone_map.areas.tolist())

    def _samples_are_satisfied(self) -> bool:
        """Say whether the sample points give the climb nothing more to strive for."""
        choice = self._climber.choice
        if not self._is_cheapest or choice.infeasible:
            return choice.stopped_by is StoppedBy.PROOF
        return not self._shortfall_on_samples() and len(choice.unserved) <= len(self.first.unserved)

    def _has_converged(self) -> bool:
        """Say whether the gains have ended. A search that was hurried anywhere uses all its time instead."""
        return self._idle_rounds >= PARAMETERS.patience and self._is_last_stage and not self._was_hurried

    # Correcting the samples by a measured plan

    def _measure(self) -> Measured:
        measured = self._plans.measure(self._climber.plan.placements, self._climber.choice.dedicated_zone)
        report(self._problem, self._best.covered, self._problem.cost(self._best.plan), is_measured=True)
        return measured

    def _ask_for_more(self, measured: Measured) -> bool:
        """Give the climb something new to strive for. Return False where nothing better is to be had."""
        if self.first.infeasible:
            return False
        if not self._is_cheapest:
            whole_on_samples = self._climber.choice.covered >= self._problem.zone_map.areas * (1 - _ROUNDING)
            return self._raise_targets(measured) or self._sample_blind_spots(measured, whole_on_samples)

        self._calibrate(measured)
        if self._holds(measured):
            # An earlier stage may have found a cheaper plan.
            return self._lower_budget(self._best if self._holds(self._best) else measured)
        has_blind_spots = self._sample_blind_spots(measured, self._zones_wanted_whole())
        if has_blind_spots and not self._holds(self._plans.best):
            self._add_spare_sensors(measured, self._searching)
        self._climb(round_number=0)
        return True

    def _lower_budget(self, measured: Measured) -> bool:
        """Search again with less money than the plan costs. Return False if no plan can cost less."""
        cost = self._problem.cost(measured.plan)
        if cost <= (self.first.cost_bound or 0) * (1 + TOLERANCE):
            return False
        self._goal = replace(self._goal, budget=cost * (1 - _LEAST_SAVING))
        self._search_pool()
        self._round = 0
        self._corrections = 0
        return True

    def _watch_targets(self) -> None:
        """Under `area` and `fairest`, measure the plan at times, and ask for more if it misses a target.

        The climb trades away all that the samples let it, so its plans only just meet their targets there.
        """
        if self._is_cheapest or not self._problem.goal.has_targets:
            return
        is_due = self._round % PARAMETERS.rounds_per_measuring == 1 or self._has_converged()
        if is_due and not self._shortfall_on_samples():
            self._raise_targets(self._measure())

    def _raise_targets(self, measured: Measured) -> bool:
        """Search again with higher targets on the samples. Return False if that is needless or too late."""
        if not self._problem.shortfall(measured.covered) or not self._may_correct():
            return False
        self._calibrate(measured)
        if not self._sample_blind_spots(measured, self._zones_wanted_whole()):
            self._search_pool()
            self._corrections += 1
        return True

    def _calibrate(self, measured: Measured) -> None:
        """Shift the targets on the samples by as much as the samples misjudged this plan."""
        problem = self._problem
        goal = calibrated(
            problem.goal, problem.zone_map.areas, self._climber.choice.covered, measured.covered
        )
        self._goal = replace(goal, budget=self._goal.budget)

    def _sample_blind_spots(self, measured: Measured, zones: Flags) -> bool:
        """Add sample points on the blind ground of those zones and search again. Say whether it was done."""
        zones = zones & (measured.covered < self._problem.zone_map.areas)
        if not zones.any() or not self._may_correct() or self._is_past(self._searching):
            return False
        self._climber.add_samples(blind_spots(self._problem, measured, zones, PARAMETERS.blind_samples))
        self._search_pool()
        self._corrections += 1
        return True

    def _may_correct(self) -> bool:
        """Say whether corrections are left. Each leaves smaller blind spots, so they need not end alone."""
        return self._corrections < PARAMETERS.most_corrections

    def _zones_wanted_whole(self) -> Flags:
        return np.asarray((np.array(self._goal.zone_targets) >= 1) | (self._goal.target >= 1))

    def _holds(self, measured: Measured | None) -> bool:
        """Say whether the plan covers all that is asked: the targets under `cheapest`, else every zone."""
        if measured is None:
            return False
        if self._is_cheapest:
            return not self._problem.shortfall(measured.covered)
        return bool((measured.covered >= self._problem.zone_map.areas).all())

    # Finishing the plan

    def _finish(self) -> Measured:
        """Measure what the climb has left, fill the gaps of the best plan, and return the best."""
        if self._is_cheapest and self._is_beyond_reach():
            return self._settle_for_reachable_ground()
        if not (self._is_cheapest and self._holds(self._plans.best)):
            self._measure()
        deadline = Deadline(self._deadline.remaining + PARAMETERS.seconds_to_fill_gaps)
        self._add_spare_sensors(self._best, deadline)
        if not self._is_cheapest and self._limit_on_samples is None:
            self._move_sensors_to_gaps(self._best, deadline)
        return self._best

    def _settle_for_reachable_ground(self) -> Measured:
        """Return a plan that spends no sensors on the last slivers, since its target is missed anyway."""
        problem = self._problem
        self._goal = within_reach(problem.goal, problem.zone_map.areas, self._climber.choice.covered)
        work = self._stage.work(PARAMETERS.first_share, self._sensors)
        allowance = Allowance(work, Deadline(self._deadline.remaining / 2))
        self._climber.search(self._goal, allowance, PARAMETERS.climb_effort)
        # The earlier plans cover more, and would outrank this one.
        self._plans = MeasuredPlans(problem, self._cache)
        return self._measure()

    def _add_spare_sensors(self, measured: Measured, deadline: Deadline) -> None:
        """Add spare sensors on the plan's blind ground, until it holds or none helps."""
        for _ in range(PARAMETERS.most_gap_fillings):
            if self._holds(measured) or not has_spare(self._problem, measured) or self._is_past(deadline):
                return
            filled = self._gap_filler.filled(measured)
            if filled is measured:
                return
            measured = filled
            self._plans.keep_if_best(measured)

    def _move_sensors_to_gaps(self, measured: Measured, deadline: Deadline) -> None:
        """Move sensors that serve no target to the slivers by which a target is missed."""
        for _ in range(PARAMETERS.most_gap_fillings):
            if not self._problem.shortfall(measured.covered) or self._is_past(deadline):
                return
            freed = self._gap_filler.with_one_freed(measured)
            if freed is None:
                return
            measured = self._gap_filler.filled(freed)
            self._plans.keep_if_best(measured)

    # Telling why a target is missed

    def _is_beyond_reach(self) -> bool:
        """Say whether a target is missed for ground that no candidate senses.

        That counts only where places are restricted. Elsewhere a sensor can stand on any blind point.
        """
        best = self._plans.best
        is_met = best is not None and not self._problem.shortfall(best.covered)
        return self._limit_on_samples == "ground" and self._problem.places.is_restricted and not is_met

    def _ground_limit(self, measured: Measured) -> Limit:
        """Say why the candidates miss ground. It is unreachable only if it is so from all places."""
        problem = self._problem
        if problem.shortfall(reachable_ground(problem)) >= problem.shortfall(measured.covered) / 2:
            return "ground"
        if problem.scenario.spacing and len(problem.standing()) and not problem.scenario.sites:
            return "spacing"
        return "search" if problem.places.are_points and self._was_hurried else "places"

    # State and time

    @property
    def _best(self) -> Measured:
        assert self._plans.best is not None
        return self._plans.best

    @property
    def _is_cheapest(self) -> bool:
        return self._problem.goal.kind == "cheapest"

    @property
    def _was_hurried(self) -> bool:
        """Whether the clock has cut any step short, so that another run may give another plan."""
        return self._ran_out_of_time or self._pool.was_hurried or self._climber.was_hurried

    def _allowance(self, share: float) -> Allowance:
        """Allow a search this share of the stage's work."""
        return Allowance(self._stage.work(share, self._sensors), self._searching)

    def _is_past(self, deadline: Deadline) -> bool:
        """Say whether the deadline has passed, and if so remember that the search was hurried."""
        has_passed = deadline.passed
        self._ran_out_of_time |= has_passed
        return has_passed


def _searching_deadline(problem: SitingProblem, deadline: Deadline, sensors: int) -> Deadline:
    """Return a deadline that leaves time to draw and measure a plan of that many sensors."""
    per_sensor = 0.0
    if not problem.landscape.is_open:
        rays = rays_for(problem, sensors)
        per_sensor = PARAMETERS.seconds_per_footprint + PARAMETERS.seconds_per_ray * rays
    if problem.scenario.surface is not None:
        per_sensor += PARAMETERS.seconds_among_tops
    needed = PARAMETERS.seconds_to_finish + per_sensor * sensors
    return Deadline(deadline.remaining - min(needed, PARAMETERS.finishing_share * deadline.remaining))
