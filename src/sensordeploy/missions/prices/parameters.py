"""The numbers that tune the search by prices. None affects whether an answer or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StepParameters:
    """The subgradient steps that move the prices."""

    first_length: float = 0.3
    """The length of the first step, as a share of each sensor's price scale."""
    steps_to_halve: int = 3
    """After this many steps they are half as long, and they shrink harmonically from there."""
    most_oversubscription: int = 3
    """A price rises no faster when more missions than this, beyond the first, want its sensor."""


@dataclass(frozen=True)
class DiveParameters:
    """The dives. A bias is a bonus for choosing the same sensor again, as a share of its price scale."""

    steps: int = 15
    """The bias rises from 0 to its full size in this many steps."""
    first_bias: float = 0.03
    least_bias: float = 0.002
    most_bias: float = 0.2
    bias_factor: float = 3
    """One dive divides the bias by this and one multiplies it. The bias then follows the better dive."""
    step_octaves: float = 3
    """A dive's price step is its bias, halved at random up to this many times."""
    noise: float = 0.1
    """The standard deviation of a random bonus on each offer, as a share of the bias."""
    most_guided: float = 0.5
    """Up to this share of the missions also get the bias for their sensors in the incumbent."""


STEPS = StepParameters()
DIVE = DiveParameters()
