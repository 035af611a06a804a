"""What a search raises: for each goal, a concave function of the square metres covered in each region."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.cover.area_bound import AreaBound
from sensordeploy.deployment.cover.parameters import REGIONS
from sensordeploy.deployment.cover.regions import SearchRegions
from sensordeploy.model.goal import TOLERANCE
from sensordeploy.numerics.arrays import Flags, Floats

_REACHED = TOLERANCE / 10
"""The search leaves room for the rounding errors of the final measurement."""
_ROUNDING = 1e-14
_FADE = 0.02
"""The area past a target, as a share of a small disc, over which more ground stops counting."""


class ConcaveObjective(ABC):
    """A sum of terms, each of which grows ever more slowly with the ground covered."""

    is_linear = False
    has_targets = False

    def __init__(self, regions: SearchRegions) -> None:
        self.areas = regions.geometry.areas

    @abstractmethod
    def terms(self, covered: Floats) -> Floats:
        """Return the terms apart, so that a small change in one is not lost beside a large other."""

    @abstractmethod
    def weights(self, covered: Floats) -> Floats:
        """Return the derivative by each region's covered area."""

    @abstractmethod
    def is_reached(self, covered: Floats) -> bool:
        """Tell whether there is nothing more to seek."""

    def value(self, covered: Floats) -> float:
        """Sum the terms. Higher is better."""
        return float(self.terms(covered).sum())

    def usual_weights(self) -> Floats:
        """Return the scale of each region's weight, whatever is covered."""
        return self.weights(np.zeros(len(self.areas)))

    def losses(self, covered: Floats) -> Floats:
        """Return what a square metre less would cost in each region."""
        return self.weights(covered)

    def headroom(self, covered: Floats) -> float:
        """Return the worth of the blind ground, which is the scale of the gains that are left."""
        return float((self.weights(covered) * (self.areas - covered)).sum())

    def surplus(self, covered: Floats) -> float | None:
        """Return the share of the coverage that might be given up, or None if that is unknown."""
        return None


class WeightedArea(ConcaveObjective):
    """The goal `area`."""

    is_linear = True

    def __init__(self, regions: SearchRegions) -> None:
        super().__init__(regions)
        problem = regions.problem
        priority = _compressed(problem.priority)
        self._weights = np.array([priority[zones].sum() for zones in regions.layers])
        self._tolerance = max(_REACHED * self._weights.min() / self._weights.max(), _ROUNDING)
        is_open = regions.region_of >= 0
        self._most = AreaBound(problem, priority, is_open).value
        # Rough ground is a little larger, so covering all of it is worth more than the bound.
        if self._most >= (priority * problem.areas)[is_open].sum() * (1 - self._tolerance):
            self._most = self.value(self.areas)

    def terms(self, covered: Floats) -> Floats:
        """Multiply each region's covered area by its priority."""
        return np.asarray(self._weights * covered)

    def weights(self, covered: Floats) -> Floats:
        """Return the regions' priorities."""
        return self._weights

    def is_reached(self, covered: Floats) -> bool:
        """Tell whether the value has reached its upper bound."""
        return self.value(covered) >= self._most * (1 - self._tolerance)

    def headroom(self, covered: Floats) -> float:
        """Return the gap to the upper bound."""
        return self._most - self.value(covered)


class TargetObjective(ConcaveObjective):
    """The targets: ground counts until its zone's target, and again until the overall one.

    Past a target the slope falls to nothing over a short way, since gradient ascent stalls at a kink.
    """

    has_targets = True

    def __init__(self, regions: SearchRegions, always_covered: Flags, margin: float = 0) -> None:
        """Each target is raised by `margin` of its ground, to make up for rough outlines."""
        super().__init__(regions)
        problem = regions.problem
        goal = regions.problem.goal
        self._layers = np.array([len(zones) for zones in regions.layers], dtype=float)
        open_area = problem.areas[regions.region_of >= 0].sum()
        still_to_cover = goal.target * problem.areas.sum() - problem.areas[always_covered].sum()
        overall = still_to_cover / open_area
        region_targets = [max(goal.zone_targets[zone] for zone in zones) for zones in regions.layers]
        shares = np.array([*region_targets, max(0, overall)])
        self._whole = self._with_total(self.areas)
        raised_shares = np.where(shares > 0, shares + margin, shares)
        self._targets = np.minimum(raised_shares, 1) * self._whole
        """The square metres to cover in each region, and last in all of them together."""
        self._disc = np.pi * problem.radii.max() ** 2
        smallest_disc = np.pi * problem.radii.min() ** 2
        self._fade = _FADE * np.minimum(smallest_disc, self._whole)
        self.least_stake = float(self._targets.min(where=self._targets > 0, initial=self._disc))
        """The square metres of the smallest target, or of the largest disc if that is less."""

    def terms(self, covered: Floats) -> Floats:
        """Return a term for each region's target, and a last one for the overall target."""
        covered = self._with_total(covered)
        past = np.clip(covered - self._targets, 0, self._fade)
        counted = np.minimum(covered, self._targets) + past - past**2 / (2 * self._fade)
        return np.asarray(counted * (self._targets > 0))

    def weights(self, covered: Floats) -> Floats:
        """Count for each region the unmet targets that its ground counts towards."""
        past = self._with_total(covered) - self._targets
        slopes = np.clip(1 - past / self._fade, 0, 1) * (self._targets > 0)
        return np.asarray(slopes[:-1] + slopes[-1] * self._layers)

    def losses(self, covered: Floats) -> Floats:
        """Count also the targets that are met, but could be lost with one disc."""
        is_close = (self._with_total(covered) - self._disc < self._targets) & (self._targets > 0)
        return np.asarray(is_close[:-1] + np.where(is_close[-1], 1, _FADE) * self._layers)

    def headroom(self, covered: Floats) -> float:
        """Sum the blind ground, once for each target that it counts towards."""
        asked = self._targets > 0
        return float(((asked[:-1] + asked[-1] * self._layers) * (self.areas - covered)).sum())

    def is_reached(self, covered: Floats) -> bool:
        """Tell whether every target is met."""
        return bool((self._with_total(covered) >= self._targets * (1 - _REACHED)).all())

    def surplus(self, covered: Floats) -> float | None:
        """Return the share of the coverage beyond the targets, or None if one asks for all."""
        asked_overall = self._targets[-1]
        asked_by_regions = (self._targets[:-1] * self._layers).sum()
        asked = max(asked_overall, asked_by_regions)
        reached = self._with_total(covered)
        asks_for_all = self._targets == self._whole
        has_all = reached == self._whole
        if not asked or (asks_for_all & has_all).any():
            return None
        return float(1 - asked / reached[-1])

    def miss(self, covered: Floats) -> float:
        """Return the largest share of its ground by which a target is missed."""
        return float(((self._targets - self._with_total(covered)) / self._whole).max())

    def shortfall(self, covered: Floats) -> float:
        """Sum the square metres by which targets are missed."""
        return float(np.maximum(self._targets - self._with_total(covered), 0).sum())

    def _with_total(self, covered: Floats) -> Floats:
        return np.append(covered, (covered * self._layers).sum())


class Fairness(ConcaveObjective):
    """The goal `fairest`: a region's share counts for much more below its level than above.

    With d = |share − level| / softness, the slope is (1 + d)³ below and (1 + d)⁻³ above. So the worst zone
    outweighs the rest, and yet none of the rest counts for nothing.
    """

    def __init__(self, regions: SearchRegions, levels: Floats | float, softness: float) -> None:
        super().__init__(regions)
        self._levels = levels
        self._softness = softness

    def terms(self, covered: Floats) -> Floats:
        """Integrate each region's slope from its level to its share."""
        above, spread = self._distances(covered)
        return self._softness * np.where(above, (1 - spread**-2) / 2, (1 - spread**4) / 4)

    def weights(self, covered: Floats) -> Floats:
        """Return each region's slope for one square metre."""
        above, spread = self._distances(covered)
        return np.where(above, spread**-3, spread**3) / self.areas

    def usual_weights(self) -> Floats:
        """Return the weights of regions that are at their level."""
        return 1 / self.areas

    def is_reached(self, covered: Floats) -> bool:
        """Tell whether nothing is blind."""
        return bool((covered >= self.areas * (1 - _REACHED)).all())

    def _distances(self, covered: Floats) -> tuple[Flags, Floats]:
        distance = (covered / self.areas - self._levels) / self._softness
        return distance > 0, 1 + np.abs(distance)


class Hold(NamedTuple):
    """How firmly targets are kept while another goal is pursued."""

    always_covered: Flags
    strength: float
    """The worth of the smallest target, in multiples of the most that one disc adds to the goal."""


class TargetsHeld(ConcaveObjective):
    """A goal's own objective, plus the targets at a weight that outbids it."""

    def __init__(self, regions: SearchRegions, goal: ConcaveObjective, hold: Hold) -> None:
        super().__init__(regions)
        self._goal = goal
        self._targets = TargetObjective(regions, hold.always_covered)
        disc = np.pi * regions.problem.radii.max() ** 2
        worth_of_disc = float((goal.usual_weights() * np.minimum(self.areas, disc)).max())
        self._weight = hold.strength * worth_of_disc / self._targets.least_stake

    def terms(self, covered: Floats) -> Floats:
        """Return the goal's terms, and then the targets'."""
        return np.concatenate([self._goal.terms(covered), self._weight * self._targets.terms(covered)])

    def weights(self, covered: Floats) -> Floats:
        """Add the slopes of both."""
        return self._goal.weights(covered) + self._weight * self._targets.weights(covered)

    def losses(self, covered: Floats) -> Floats:
        """Add the losses of both."""
        return self._goal.losses(covered) + self._weight * self._targets.losses(covered)

    def headroom(self, covered: Floats) -> float:
        """Return what the goal may still gain, and the worth of what the targets lack."""
        return self._goal.headroom(covered) + self._weight * self._targets.shortfall(covered)

    def is_reached(self, covered: Floats) -> bool:
        """Tell whether the targets are met and the goal has nothing more to seek."""
        return self._targets.is_reached(covered) and self._goal.is_reached(covered)


def _compressed(priority: Floats) -> Floats:
    """Narrow the widest gaps between priorities until all are in the search's range, keeping their order."""
    if priority.max() <= REGIONS.priority_range * priority.min():
        return priority
    levels, index = np.unique(priority, return_inverse=True)
    gaps = np.diff(np.log(levels))
    room = np.log(REGIONS.priority_range)
    # The narrowest gaps stay as they are, and the others share equally the room that those leave.
    rising = np.sort(gaps)
    room_left = room - (rising.cumsum() - rising)
    gaps_left = np.arange(len(gaps), 0, -1)
    widest = (room_left / gaps_left).max()
    narrowed = np.minimum(gaps, widest)
    new_levels = np.exp(np.concatenate([[0], narrowed.cumsum()]))
    return np.asarray(new_levels[index])
