"""A set-cover problem (sample points, the candidates that sense them, and the goal) and its answer."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sensordeploy.deployment.solution import Limit
from sensordeploy.model.goal import Goal
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import requirements_of
from sensordeploy.schema.status import StoppedBy

Words = NDArray[np.uint64]
"""Sets of up to 64 sample points, a bit for each."""
WORD_BITS = 64
ALL_NEEDS = -1


@dataclass(frozen=True, eq=False)
class SampleWords:
    """The zones as sample points, packed in words. Each array has an entry for each word."""

    zone: Ints
    """The zone of the word's points, in ascending order. Ground in several zones has points in each."""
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
    """The kind's capabilities as a bit mask, like the zones' needs."""
    footprint: Floats
    """The most square metres that a sensor of the kind senses anywhere. The bounds rest on this."""
    standing: Flags
    """Whether the kind is one standing sensor, which is free. It takes exactly one of its candidates."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The ways to place a sensor.

    Unless spacing forbids it, a plan may take several candidates at one position, or one candidate twice.
    """

    starts: Ints
    """Candidate c has the entries from starts[c] to starts[c + 1] of `words` and `masks`."""
    words: NDArray[np.uint32]
    """The word of each entry. A candidate's words ascend, and lie only in zones that it suits."""
    masks: Words
    """The points of each entry's word that the candidate senses."""
    kind: Ints
    position: Floats
    """The x and y of each candidate, in metres."""
    enabled: Ints | None = None
    """The needs that each candidate meets under `combine`. None stands for all that its kind can meet."""
    dedicable: csr_array | None = None
    """The zones (columns) to which each candidate (row) can be dedicated under `every_zone`."""

    mount: Ints | None = None
    """The index of each candidate's mount in the problem's `mount_cost`, or -1 where it needs none."""

    def __len__(self) -> int:
        return len(self.kind)


@dataclass(frozen=True, eq=False)
class SetCoverProblem:
    """The question of which candidates to take."""

    samples: SampleWords
    kinds: Kinds
    candidates: Candidates
    goal: Goal
    _: KW_ONLY
    priority: Floats
    """The worth of a square metre of each zone."""
    needs: Ints
    """The capabilities that each zone needs, as a bit mask."""
    spacing: float = 0.0
    """The least distance between new sensors. Candidates too near a standing sensor must be left out."""
    partial: bool = False
    """Whether to serve as many zones as can be, where `every_zone` cannot be kept for all."""
    overlap: int = 1
    """The most zones in which any ground lies. The bounds rest on this."""
    complete: bool = False
    """Whether the candidates are all there is, so that what is proved of them holds for the scenario."""
    servable: csr_array | None = None
    """The zones (columns) that each kind (row) might serve under `every_zone`, from any place at all.

    It is None where the candidates show all such pairs.
    """

    mount_cost: Floats = field(default_factory=lambda: np.zeros(0))
    """The cost of each mount, which is paid once however many chosen candidates share the mount."""

    @cached_property
    def areas(self) -> Floats:
        """The square metres of each zone."""
        return self.area_of(self.samples.points)

    @cached_property
    def costs(self) -> Floats:
        """The cost of one sensor of each kind, without its mount."""
        return np.where(self.kinds.standing, 0.0, self.kinds.cost)

    @cached_property
    def mounts(self) -> Ints:
        """The mount of each candidate, or -1 where that is free. A standing sensor's mount is free to all."""
        mount = self.candidates.mount
        if mount is None:
            return np.full(len(self.candidates), -1)
        is_free = np.append(self.mount_cost == 0, True)
        is_free[mount[self.kinds.standing[self.candidates.kind]]] = True
        return np.where(is_free[mount], -1, mount)

    @cached_property
    def has_mount_costs(self) -> bool:
        """Whether any candidate has a mount that costs something."""
        return bool((self.mounts >= 0).any())

    def cost_of(self, chosen: Ints) -> float:
        """Return what these candidates cost, with their mounts."""
        mounts = np.unique(self.mounts[chosen])
        return math.fsum([*self.costs[self.candidates.kind[chosen]], *self.mount_cost[mounts[mounts >= 0]]])

    @cached_property
    def enabled(self) -> Ints:
        """The needs that each candidate meets. Without `combine` that is all, in the zones that it suits."""
        if not self.goal.combine:
            return np.full(len(self.candidates), ALL_NEEDS)
        given = self.candidates.enabled
        return self.kinds.capabilities[self.candidates.kind] if given is None else given

    def layers_of(self, needs: int) -> list[int]:
        """Return a mask for each need that is counted apart. Without `combine`, one mask stands for all."""
        return requirements_of(needs, combine=True) if self.goal.combine else [ALL_NEEDS]

    @cached_property
    def layers(self) -> list[int]:
        """The masks of all the needs that are counted apart in any zone, in ascending order."""
        return sorted({layer for needs in np.unique(self.needs).tolist() for layer in self.layers_of(needs)})

    def area_of(self, points: Words) -> Floats:
        """Return the square metres that these points stand for in each zone."""
        weights = np.bitwise_count(points) * self.samples.area
        return np.bincount(self.samples.zone, weights, len(self.priority)).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Choice:
    """The candidates to take, and what is known of better ones. Areas are those of the sample points."""

    chosen: Ints
    dedicated_zone: Ints
    """The zone to which each chosen candidate is dedicated, or -1."""
    covered: Floats
    """The square metres that are covered in each zone."""
    stopped_by: StoppedBy
    """Why the search ended. It is PROOF where no plan is better for the goal, or where `infeasible`."""
    bound: float
    """The most priority-weighted ground of any plan that does as well on the targets."""
    cost_bound: float | None = None
    """The least that a plan which reaches the targets can cost, under `cheapest`."""
    held_back_by: Limit | None = None
    """The limit that keeps the plan from a target."""
    unserved: tuple[int, ...] = ()
    """The zones that have no dedicated sensor under `every_zone`."""
    infeasible: bool = False
    """Whether it is proved that some zone must go without."""
