"""The numbers that tune the search. Work is counted in steps of about a nanosecond."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SetCoverParameters:
    """The search's settings. Near these values, results hardly change on hills or in towns."""

    tries: int = 16
    """The number of candidates that are drawn for each new sensor."""
    rebuilds: float = 0.05
    """The share of moves that take out several sensors, or none, rather than swap one."""
    rebuilds_when_mixed: float = 0.25
    """The share of such moves where kinds differ or points need several sensors, and swaps get stuck."""
    most_removed: int = 3
    most_removed_when_mixed: int = 8
    """The most sensors that a rebuild takes out."""
    guidance: float = 0.25
    """The share of its worth that a point earns on the way to its redundancy."""

    hottest: tuple[float, ...] = (0.06, 0.02)
    coldest: float = 0.002
    """The mean worsening that a move may bring, as a share of what a sensor adds, first and last. A round has
    a run from each first heat, on any number of cores: the hot one explores, and the cool one refines."""
    stages: int = 24
    """The fewest temperatures in a round. The last is 0."""
    stride: int = 20_000_000
    """The most work between two looks at the clock."""

    scattered: float = 16
    """Points are scattered if a candidate senses no more than so many, on average, in each of its words."""
    nearly_all: float = 1e-3
    """Unless points are scattered, weighting is tried only if at most this share of them is given up."""
    most_indexed_words: int = 8_000_000
    """The most entries of an index by words. Each takes 12 bytes, and as many again while it is built."""
    weighting_pace: int = 2
    """The work that weighting does, where few points are blind, while annealing does one step."""
    tabu: int = 3
    """A candidate that was taken out stays out for a random number of steps, up to this."""
    kept: int = 2
    """A sensor that was added stays for so many steps, if another can go instead."""
    first_steps: float = 4
    most_steps: float = 32
    """The first and the greatest weight of a point that may stay blind, in steps of its growth."""
    first_steps_if_required: float = 300
    """The first weight of a point that must be covered. It is high, so that chance counts for little."""

    first_round: int = 500_000
    growth: int = 4
    """The work of the first round of local search, and how many times longer each next one is."""
    patience: int = 2
    """The search has converged after so many rounds in a row without progress."""
    least_passes: int = 100
    """Rounds count towards `patience` once their work is that of weighing every candidate so many times."""
    scattered_passes: float = 0.5
    """Among scattered points they also need so many passes for the cube of the number of sensors."""
    progress: float = 3e-4
    """A smaller relative improvement is kept, but is no progress."""
    hurried: float = 0.5
    """Past the deadline, greedy choice takes any candidate with this share of the best gain."""

    surplus: float = 0.02
    """What ground beyond a zone's target is worth, so that moves which free a sensor are preferred."""
    protection: float = 100.0
    """How much more the worse zones count under `fairest` than those that are being raised."""
    target_protection: float = 1e6
    """How much more ground counts under `area` and `fairest` where a target needs it."""
    levels: int = 6
    """The number of levels of share that each round tries to raise under `fairest`."""

    proof_share: float = 0.5
    """The share of the time that is kept for HiGHS, where it is tried."""
    most_candidates: int = 20_000
    most_incidences: int = 5_000_000
    most_coefficients: int = 600_000
    """The most candidates, pairs of point and candidate, and pairs of point group and candidate for HiGHS."""
    most_fair_zones: int = 30
    """The most zones for which `fairest` is proved, since that takes a program for each zone."""


PARAMETERS = SetCoverParameters()
