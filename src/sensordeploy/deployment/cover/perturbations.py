"""Ways out of a local optimum. Each changes a copy of the placement, and says where."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sensordeploy.deployment.cover.context import Context
from sensordeploy.deployment.cover.dedication import middles
from sensordeploy.deployment.cover.greedy import GreedyPlacer
from sensordeploy.deployment.cover.parameters import GREEDY, SEARCH
from sensordeploy.deployment.cover.placement import UNUSED, Placement
from sensordeploy.deployment.cover.scored_placement import ScoredPlacement
from sensordeploy.deployment.cover.starts import new_pattern
from sensordeploy.deployment.matching import classes
from sensordeploy.numerics.arrays import Floats, Ints


class Change(NamedTuple):
    """A changed placement, and the sensors that may move to make room."""

    placement: Placement
    loosened: Ints


class Perturbations:
    """The changes that can be made to one placement, all within the budget.

    Each method returns None where it finds nothing to change.
    """

    def __init__(self, context: Context, scored: ScoredPlacement) -> None:
        self._context = context
        self._problem = context.problem
        self._random = context.random
        self._scored = scored
        self._before = scored.placement
        self._mobile = scored.placement.mobile
        self._money = context.budget - scored.placement.cost

    def reinforcements(self, *, kind_by_kind: bool = False) -> Iterator[Change]:
        """Yield ways to add spare sensors in the holes: all of them, and then, if asked, each kind alone.

        Where sensors combine, one kind may use up the money on ground that the others cannot complete.
        """
        spare = self._before.spare
        spare = spare[self._problem.costs[spare] <= self._money]
        groups = [spare] if len(spare) else []
        if kind_by_kind and not self._problem.requirements.is_simple:
            capabilities = self._problem.capabilities[spare].tolist()
            kinds = classes(zip(capabilities, self._problem.radii[spare].tolist(), strict=True))
            if 1 < len(kinds) <= SEARCH.most_kinds_alone:
                groups += [spare[members] for members in kinds.values()]
        return filter(None, map(self._reinforce, groups))

    def _reinforce(self, spare: Ints) -> Change | None:
        placement = self._before.copy()
        GreedyPlacer(self._context, placement, self._scored.survey).place(spare, self._context.timer)
        added = spare[placement.zone[spare] != UNUSED]
        return self._change(placement, added, placement.centres[added])

    def relocate(self, count: int) -> Change | None:
        """Move the `count` discs that do least to large holes."""
        placement = self._before.copy()
        free = self._mobile if self._random.random() < SEARCH.dedicated_relocations else placement.optional
        noise = SEARCH.group_noise if count > 1 else self._random.choice(SEARCH.choice_noise)
        chosen = self.least_useful(free, self._problem.radii**2, count, noise)
        GreedyPlacer(self._context, placement, self._scored.survey, GREEDY.move_noise).place(
            chosen, self._context.timer
        )
        moved = chosen[(placement.centres[chosen] != self._before.centres[chosen]).any(axis=1)]
        return self._change(
            placement, moved, np.concatenate([placement.centres[moved], self._before.centres[moved]])
        )

    def exchange(self) -> Change | None:
        """Give up a few neighbouring sensors, and spend their cost anew, perhaps on other kinds."""
        placement = self._before.copy()
        optional = self._before.optional
        if not len(optional) or not len(placement.spare):
            return None
        first = self.least_useful(optional, self._problem.effort, 1, self._random.choice(SEARCH.choice_noise))
        count = self._random.integers(SEARCH.most_exchanged) + 1
        gone = self._nearest(optional, placement.centres[first[:1]], int(count))
        placement.zone[gone] = UNUSED
        spare = placement.spare
        survey = self._context.sampler.survey(placement)
        GreedyPlacer(self._context, placement, survey, GREEDY.move_noise).place(spare, self._context.timer)
        added = spare[placement.zone[spare] != UNUSED]
        return self._change(
            placement, added, np.concatenate([placement.centres[added], self._before.centres[gone]])
        )

    def lay_out_district(self) -> Change | None:
        """Take up the sensors of a district, and lay them out again on another lattice."""
        placement = self._before.copy()
        optional = self._before.optional
        fewest, most = SEARCH.district
        if len(optional) < 2 * fewest or self._context.regions.is_layered:
            return None
        middle = placement.centres[self._random.choice(optional, 1)]
        taken = self._nearest(optional, middle, int(self._random.integers(fewest, most)))
        placement.zone[taken] = UNUSED
        greedy = GreedyPlacer(
            self._context, placement, self._context.sampler.survey(placement), GREEDY.start_noise
        )
        greedy.place(taken, self._context.timer, new_pattern(self._context))
        return self._change(placement, taken[placement.zone[taken] != UNUSED], self._before.centres[taken])

    def shake(self) -> Change | None:
        """Jolt the sensors round a hole."""
        placement = self._before.copy()
        blind = self._scored.survey.blind
        problem = self._problem
        worth = blind.area * self._scored.weights[blind.region]
        if not worth.any() or not len(self._mobile):
            return None
        hole = blind.points[[self._random.choice(len(worth), p=worth / worth.sum())]]
        jolted = self._nearest(self._mobile, hole, SEARCH.shaken)
        _, leaders, disc_of = placement.shared_discs(jolted)
        if len(leaders) < len(jolted) and self._random.random() < SEARCH.splitting_shakes:
            leaders = jolted
            disc_of = np.arange(len(jolted))
        reach = np.minimum(problem.radii[leaders], problem.widths[placement.zone[leaders]])[:, None]
        jolts = (
            self._random.uniform(*SEARCH.shake_reach)
            * reach
            * self._random.standard_normal((len(leaders), 2))
        )
        placement.centres[jolted] += jolts[disc_of]
        return self._change(placement, jolted, hole)

    def swap(self) -> Change | None:
        """Let two sensors of different kinds trade places. One of them may be spare."""
        problem = self._problem
        placement = self._before.copy()
        if not len(self._mobile):
            return None
        one = self._random.choice(self._mobile)
        everyone = np.arange(len(problem.radii))
        affordable = problem.costs - problem.costs[one] <= self._money
        fits_theirs = np.where(placement.zone == UNUSED, affordable, problem.suits(one, placement.zone))
        fits_ours = problem.suits(everyone, placement.zone[one]) & ~problem.stands
        differs = (problem.radii != problem.radii[one]) | (problem.capabilities != problem.capabilities[one])
        partners = np.flatnonzero(fits_theirs & fits_ours & differs)
        if not len(partners):
            return None
        pair = np.array([one, self._random.choice(partners)])
        for column in (placement.zone, placement.centres, placement.dedicated):
            column[pair] = column[pair[::-1]]
        pair = pair[placement.zone[pair] != UNUSED]
        return self._change(placement, pair, placement.centres[pair])

    def transfer(self) -> Change | None:
        """Move a dedicated sensor to a zone that has none, where not all zones can be served."""
        placement = self._before.copy()
        is_open = self._context.regions.region_of >= 0
        dedicated = self._mobile[placement.dedicated[self._mobile] & is_open[placement.zone[self._mobile]]]
        empty = np.setdiff1d(np.flatnonzero(is_open), placement.zone[placement.dedicated])
        if not len(dedicated) or not len(empty):
            return None
        sensor = self._random.choice(dedicated, 1)
        if not len(empty := empty[self._problem.suits(sensor, empty)]):
            return None
        placement.zone[sensor] = self._random.choice(empty)
        placement.centres[sensor] = middles(self._problem.shapes[placement.zone[sensor]])
        return self._change(placement, sensor, placement.centres[sensor])

    def least_useful(self, sensors: Ints, size: Floats, count: int, noise: float) -> Ints:
        """Choose the sensors of the `count` discs that lose least for their `size`."""
        _, leaders, disc_of = self._before.shared_discs(sensors)
        loss = np.bincount(disc_of, self._scored.losses[sensors]) / np.bincount(disc_of, size[sensors])
        chosen = (loss * np.exp(noise * self._random.standard_normal(len(leaders)))).argsort()[:count]
        return sensors[np.isin(disc_of, chosen)]

    def _nearest(self, sensors: Ints, places: Floats, count: int) -> Ints:
        """Find the sensors of the `count` discs nearest to each place."""
        _, leaders, disc_of = self._before.shared_discs(sensors)
        _, near = KDTree(self._before.centres[leaders]).query(places, min(count, len(leaders)))
        return sensors[np.isin(disc_of, near)]

    def _change(self, placement: Placement, changed: Ints, places: Floats) -> Change | None:
        if not len(changed):
            return None
        used = np.intersect1d(placement.used, self._before.used)
        near = self._nearest(used, places, SEARCH.loosened) if len(used) else used
        return Change(placement, np.union1d(changed, near))
