"""The numbers that tune the grid layout's search. None of them bears on whether a plan is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GridParameters:
    """A pair is one of a class of zones and a class of sensors that may go there: one variable."""

    most_pairs: int = 200_000
    """A larger model is not solved whole, ..."""
    pairs_per_second: int = 10_000
    """... nor one with more for each second of the time limit. CP-SAT overruns its limit on large models."""
    greedy_grace: float = 0.5
    """Seconds past the limit for the first plan. Without it each zone would have a single sensor."""
    negligible: float = 1e-3
    """Of what the least sensor gains. Rounding the weights may hide so much, and the plan is still proved."""
    part_zones: int = 10
    """Classes of zones in one part of a model that is solved in parts."""
    part_sensors: int = 60
    """Classes of sensors in it that are in use there, at most, ..."""
    part_spares: int = 20
    """... and that are not."""
    part_effort: float = 0.05
    """CP-SAT's deterministic time for a part."""
    patience: int = 50
    """Parts without gain after which the search has converged, and one more for each class of zones."""


PARAMETERS = GridParameters()
