"""A covering problem: sample points, the candidates that sense them, and the goal."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sensordeploy.deployment.solution import Limit
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.schema.status import StoppedBy

Words = NDArray[np.uint64]
"""Sets of up to 64 sample points, a bit for each."""


@dataclass(frozen=True, eq=False)
class SampleWords:
    """The ground as points, packed in words. Each array has an entry for each word."""

    zone: Ints
    """In ascending order. Ground that lies in several zones has points in each."""
    area: Floats
    """The square metres that each point of the word stands for."""
    points: Words
    """The bits that are in use, whether or not any candidate senses them."""


@dataclass(frozen=True, eq=False)
class Kinds:
    """The stock, as classes of alike sensors. Each array has an entry for each kind."""

    count: Ints
    cost: Floats
    capabilities: Ints
    """Bit masks, as are the zones' needs."""
    footprint: Floats
    """No sensor of the kind senses more square metres, wherever it is put. The bounds rest on this."""
    standing: Flags
    """One sensor that is already there, at no cost. Just one of its candidates is taken, if it has any."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Ways to put a sensor. Unless spacing forbids it, several may share a position, or be the same."""

    starts: Ints
    """Candidate c has the entries from starts[c] to starts[c + 1] of `words` and `masks`."""
    words: NDArray[np.uint32]
    """Ascending for each candidate, and only of zones that it suits."""
    masks: Words
    """The points that it senses in that word."""
    kind: Ints
    position: Floats
    """A row of x and y for each, in metres."""
    enabled: Ints | None = None
    """Under `combine`, the needs that each meets. None for all the capabilities of its kind."""
    homes: csr_array | None = None
    """Under `every_zone`, candidates by zones: those of which it can be the own sensor, one at a time."""

    def __len__(self) -> int:
        return len(self.kind)


@dataclass(frozen=True, eq=False)
class SetCoverProblem:
    """Which candidates to take."""

    samples: SampleWords
    kinds: Kinds
    candidates: Candidates
    goal: Goal
    _: KW_ONLY
    priority: Floats
    """Of each zone."""
    needs: Ints
    """Of each zone."""
    spacing: float = 0.0
    """Kept between the sensors that are put. Candidates too near a standing sensor must be left out."""
    partial: bool = False
    """Under `every_zone`, whether to serve as many zones as can be, where not all can."""
    overlap: int = 1
    """No ground lies in more zones than this. The bounds rest on it."""
    complete: bool = False
    """Whether the candidates are all there is, so that what is proved of them holds for the scenario."""
    servable: csr_array | None = None
    """Under `every_zone`, kinds by zones: all that a kind might serve, be it by a candidate that is not here.
    None where the candidates tell."""

    @cached_property
    def areas(self) -> Floats:
        """Square metres of each zone."""
        return self.area_of(self.samples.points)

    @cached_property
    def costs(self) -> Floats:
        """Of each kind."""
        return np.where(self.kinds.standing, 0.0, self.kinds.cost)

    @cached_property
    def enabled(self) -> Ints:
        """The needs that each candidate meets. Without `combine` that is all, in the zones that it suits."""
        if not self.goal.combine:
            return np.full(len(self.candidates), -1)
        given = self.candidates.enabled
        return self.kinds.capabilities[self.candidates.kind] if given is None else given

    def layers_of(self, needs: int) -> list[int]:
        """The needs that are counted apart, each a mask. Without `combine`, one stands for all."""
        return (
            [1 << bit for bit in range(needs.bit_length()) if needs >> bit & 1] if self.goal.combine else [-1]
        )

    def area_of(self, points: Words) -> Floats:
        """The square metres that these points stand for in each zone."""
        weights = np.bitwise_count(points) * self.samples.area
        return np.bincount(self.samples.zone, weights, len(self.priority)).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Choice:
    """The candidates to take, and what is known of better ones. Areas are those of the sample points."""

    chosen: Ints
    home: Ints
    """For each chosen candidate, the zone of which it is the own sensor, or -1."""
    covered: Floats
    """Square metres of each zone."""
    stopped_by: StoppedBy
    """PROOF where no plan is better for the goal, or where `infeasible`."""
    bound: float
    """No plan that does as well on the targets covers more priority-weighted ground."""
    cost_bound: float | None = None
    """Under `cheapest`: no plan that reaches the targets costs less."""
    held_back_by: Limit | None = None
    """Why a target is missed."""
    unserved: tuple[int, ...] = ()
    """Under `every_zone`, the zones without a sensor of their own."""
    infeasible: bool = False
    """Whether it is proved that some zone must go without."""
