"""The numbers that tune the capped model's search. None affects whether an answer or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CappedParameters:
    """The price steps and the dives also follow the parameters in `missions/prices`."""

    batch_offers: int = 200
    """Small parts go to HiGHS together, until the batch has this many offers."""
    least_seconds: float = 0.2
    """A small batch gets this long, however many others wait."""
    small_offers: int = 6_000
    """If no batch has more offers, HiGHS gets a head start, so that an easy problem compiles nothing."""
    head_start: float = 0.3
    """The length of HiGHS' head start, as a share of the time limit."""
    most_offers: int = 100_000
    """`best` does not give HiGHS a larger batch."""
    price_steps: int = 40
    """The subgradient steps between dives, for each unit of effort."""
    dive_steps: int = 15
    """The steps of a dive, for each unit of effort."""
    most_dive_steps: int = 240
    price_scale: float = 2
    """The scale of a sensor's price steps, as a multiple of what its second best offer earns alone."""
    tolerance: float = 1e-3
    """A bundle may miss the best by this share of its mission's ceiling, divided by the effort."""
    nodes: int = 1_000
    """The nodes of one mission's search tree, for each unit of effort."""
    most_nodes: int = 5_000_000
    """The most nodes of all the missions' trees together."""
    refills: int = 4
    """After a dive, the idle sensors are offered round this many times."""


CAPPED = CappedParameters()
