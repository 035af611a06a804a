"""Iterated local search: change a placement, slide it uphill, and keep it unless it is clearly worse.

Sliding finds only the nearest local optimum. A perturbation makes the jump that sliding cannot, such as
taking a sensor from a crowd to a hole, and only the sensors near it slide afterwards, which keeps a step
cheap. Small losses are accepted, and a search that stalls starts afresh, but the best placement is kept.

Only stopping depends on the clock, so a search that ends by itself repeats itself.
"""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.parameters import ASCENT, SEARCH, TIME
from sensordeploy.deployment.cover.perturbations import Change, Perturbations
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.reporting import report_estimate
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement, settled, slide
from sensordeploy.deployment.cover.starts import new_start
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Ints

_REGULAR_IN = 3
"""One first start in this many is purely greedy. The others are on lattices."""


def first_start(context: Context) -> Placement:
    """Make a start, even when time is up."""
    return new_start(context, context.timer.at_least(TIME.first_start_grace), regular=True)


def first_scored(context: Context, placement: Placement | None = None) -> ScoredPlacement:
    """Score a placement, by default a first start, and learn from that how much time to keep back."""
    placement = placement or first_start(context)
    with context.timer.pacing():
        return ScoredPlacement(context, placement)


class Search:
    """One run of the iterated local search, which improves on its incumbent, `best`."""

    def __init__(self, context: Context, first: ScoredPlacement) -> None:
        self._context = context
        self._random = context.random
        self.best = first
        report_estimate(context.regions, first)
        self._relocated = 1 + SEARCH.first_relocation * first.size
        """How many sensors to relocate at once. It grows with success."""
        self._saturated: ScoredPlacement | None = None
        """The last placement to which spare sensors could add nothing."""

    def run(self, more_starts: Iterable[Placement] = ()) -> ScoredPlacement:
        """Search until the objective is reached, time is up, or nothing has gained for long."""
        count = min(SEARCH.most_starts, SEARCH.start_work // self.best.size)
        new_starts = (self.start(regular=attempt % _REGULAR_IN > 0) for attempt in range(count))
        starts = chain([self.best.placement.copy()], more_starts, new_starts)
        while not self.is_done and (placement := next(starts, None)):
            self.consider(self.settled(placement))
        current = self.best
        idle = 0
        patience = SEARCH.patience + SEARCH.patience_per_sensor * self.best.size
        while idle < SEARCH.restarts * patience and not self.is_done:
            if idle % patience == patience - 1:
                current = self.settled(self.start(regular=self._random.random() < 0.5))
            else:
                current = self.step(current)
            idle = 0 if _gains(current, self.best) else idle + 1
            self.consider(current)
        return self.best

    @property
    def is_done(self) -> bool:
        """Whether the objective is reached or time is up."""
        return self.best.is_reached or self._context.timer.passed

    def consider(self, scored: ScoredPlacement) -> None:
        """Keep this placement if it is the best so far."""
        if (scored.is_reached, scored.score) > (self.best.is_reached, self.best.score):
            self.best = scored
            report_estimate(self._context.regions, scored)

    def start(self, *, regular: bool) -> Placement:
        """Make a new start, on a lattice if it is to be `regular`."""
        return new_start(self._context, self._context.timer, regular=regular)

    def settled(self, placement: Placement) -> ScoredPlacement:
        """Slide all the sensors, and add spare ones for as long as targets are missed and they help."""
        scored = settled(self._context, placement, self.best)
        while self._context.objective.has_targets and not (scored.is_reached or self._context.timer.passed):
            if not (reinforced := self._reinforced(scored, kind_by_kind=True)):
                break
            scored = reinforced
        return scored

    def step(self, current: ScoredPlacement) -> ScoredPlacement:
        """Return the placement to go on from: the result of one change, unless that is clearly worse."""
        scored = self._reinforced(current) or self._moved(current)
        # A small loss is often the way to a gain.
        allowance = min(SEARCH.loss_of_covered * current.worth, SEARCH.loss_of_blind * current.headroom)
        least = current.score - allowance / current.size * self._random.exponential()
        return scored if scored.is_reached or scored.score > least else current

    def _reinforced(self, current: ScoredPlacement, *, kind_by_kind: bool = False) -> ScoredPlacement | None:
        if current is self._saturated:
            return None
        for change in Perturbations(self._context, current).reinforcements(kind_by_kind=kind_by_kind):
            scored = self._tried(change, current)
            if scored.score - current.score > TOLERANCE * current.headroom:
                return scored
        self._saturated = current
        return None

    def _moved(self, current: ScoredPlacement) -> ScoredPlacement:
        perturbations = Perturbations(self._context, current)
        draw = self._random.random()
        if (draw < SEARCH.relocations or self._relocated >= 2) and (
            change := perturbations.relocate(int(self._relocated))
        ):
            scored = self._tried(change, current)
            growth = SEARCH.relocation_growth if scored.score > current.score else SEARCH.relocation_decay
            self._relocated = max(1, self._relocated * growth)
            return scored
        if self._random.random() < SEARCH.new_districts and (change := perturbations.lay_out_district()):
            return self._tried(change, current)
        trades = [perturbations.swap, perturbations.transfer]
        if self._context.problem.has_kinds_to_buy:
            trades.append(perturbations.exchange)
        change = None
        if draw < SEARCH.relocations + SEARCH.swaps:
            change = next(
                filter(None, (trades[index]() for index in self._random.permutation(len(trades)))), None
            )
        change = change or perturbations.shake()
        return self._tried(change, current) if change else current

    def _tried(self, change: Change, current: ScoredPlacement) -> ScoredPlacement:
        slide(self._context, *change, ASCENT.move_steps, self.best)
        scored = ScoredPlacement(self._context, change.placement)
        if scored.is_reached or not _gains(scored, current):
            return scored
        return settled(self._context, scored.placement, self.best, ASCENT.follow_up_steps)


def economised(context: Context, best: ScoredPlacement, tries: int = SEARCH.removal_tries) -> ScoredPlacement:
    """Remove as many sensors as are quickly found to be needless."""
    count = _dispensable(context, best)
    failures = 0
    while failures < tries and len(sensors := _on_sated_regions(context, best)) and not context.timer.passed:
        scored = settled(context, thinned(context, best, sensors, max(1, count)), best)
        if scored.is_reached or (
            not best.is_reached and best.score - scored.score <= TOLERANCE * best.worth / 10
        ):
            best = scored
            count = min(count, _dispensable(context, scored))
        else:
            if count <= 1:
                failures += 1
            count //= 2
    return best


def thinned(context: Context, scored: ScoredPlacement, sensors: Ints, count: int) -> Placement:
    """Return a copy without the `count` discs of these sensors that do least for their cost."""
    placement = scored.placement.copy()
    perturbations = Perturbations(context, scored)
    placement.zone[
        perturbations.least_useful(sensors, context.problem.effort, count, SEARCH.removal_noise)
    ] = UNUSED
    return placement


def _on_sated_regions(context: Context, scored: ScoredPlacement) -> Ints:
    """Find the optional sensors in regions where there is nothing more to gain."""
    sensors = scored.placement.optional
    regions = context.regions
    is_sated = scored.is_reached | (scored.covered == regions.geometry.areas) | (scored.weights == 0)
    return np.asarray(sensors[is_sated[regions.region_of[scored.placement.zone[sensors]]]])


def _dispensable(context: Context, scored: ScoredPlacement) -> int:
    """Guess how many discs could be removed."""
    size = len(scored.placement.shared_discs(_on_sated_regions(context, scored)).leaders)
    surplus = context.objective.surplus(scored.covered) if scored.is_reached else None
    if surplus is None:
        return int(SEARCH.first_removal * size)
    return int(size * min(SEARCH.surplus_removal * surplus, 0.5))


def _gains(scored: ScoredPlacement, over: ScoredPlacement) -> bool:
    """Tell whether the gain matters, beside one sensor's share of what is covered or of what is blind."""
    return scored.score - over.score > SEARCH.least_gain * max(0, min(over.headroom, over.worth)) / over.size
