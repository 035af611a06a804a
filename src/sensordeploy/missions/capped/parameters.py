"""The numbers that tune the capped model's search. None affects whether an answer or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CappedParameters:
    """The steps and dives also follow the parameters of `best`."""

    batch_offers: int = 200
    """Unconnected parts go to HiGHS together until they have so many."""
    least_seconds: float = 0.2
    """What a small batch gets, however many others wait."""
    small_offers: int = 6_000
    """A batch of no more is left to HiGHS alone for a while, so that nothing is compiled if it is easy."""
    head_start: float = 0.3
    """That while, as a share of the time limit."""
    most_offers: int = 100_000
    """`best` does not give HiGHS a larger batch."""
    price_steps: int = 40
    """Between dives."""
    dive_steps: int = 15
    """For each unit of effort, ..."""
    most_dive_steps: int = 240
    """... up to so many."""
    price_scale: float = 2
    """Of a sensor's price steps, in what its second best offer would earn alone."""
    tolerance: float = 1e-3
    """A bundle may miss the best by this share of its mission's ceiling, divided by the effort."""
    nodes: int = 1_000
    """Of a mission's tree, for each unit of effort, ..."""
    most_nodes: int = 5_000_000
    """... and of all missions' trees together."""
    refills: int = 4
    """Times that idle sensors are offered round after a dive."""


CAPPED = CappedParameters()
