"""The numbers that tune the grid layout's search. None of them bears on whether a plan is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GridParameters:
    """The grid's settings. A pair, of a class of zones and a class of sensors that may go there, is one
    variable.
    """

    most_pairs: int = 200_000
    """The most pairs in a model that is solved whole."""
    pairs_per_second: int = 10_000
    """The most pairs for each second of the time limit, since CP-SAT overruns its limit on large models."""
    greedy_grace: float = 0.5
    """The seconds past the limit allowed for the first plan. Without it each zone would have one sensor."""
    negligible: float = 1e-3
    """The share of the least sensor's gain that rounding may hide in a plan that still counts as proved."""
    part_zones: int = 10
    """The number of classes of zones in one part of a model that is solved in parts."""
    part_sensors: int = 60
    """The most classes of sensors in a part that are already in use in its zones."""
    part_spares: int = 20
    """The most classes of spare sensors in a part."""
    part_effort: float = 0.05
    """CP-SAT's deterministic time for a part."""
    patience: int = 50
    """The search has converged after this many parts without gain, plus one for each class of zones."""


PARAMETERS = GridParameters()
