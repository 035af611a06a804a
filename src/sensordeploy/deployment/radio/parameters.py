"""The numbers that tune the choice of a backbone."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RadioParameters:
    """The settings of the search for a backbone."""

    backbone_share: float = 0.55
    """The most of the time limit that goes to choosing the backbone."""
    pool_share: float = 0.4
    """The backbone is judged on a pool of the size that this share of the time limit would get."""
    unlinked_share: float = 0.12
    unlinked_effort: float = 0.1
    """The share of the backbone's time, and the effort, for the plan that ignores the radio."""

    relay_places: int = 1200
    places_per_relay: int = 12
    """Relays are tried at the first number of places, or at this many for each one if that is more."""
    places_round_bases: int = 200
    """Further places crowd round the bases, in case the radio reaches less far than the others lie apart."""
    repeating_sensors: int = 700
    """The most candidates of sensors that are tried as forwarders, beside those of the unlinked plan."""
    probes: int = 1500
    """The number of candidates by whose links a forwarder's promise is judged."""
    profile_points_per_second: float = 2e7
    """The points of profiles that the forwarders' links may take, for each second of the time limit."""
    fewest_forwarders: int = 150

    standing_weight: float = 10.0
    """A standing sensor is one probe, where a new one's ground has many. It counts this many times."""
    growth_patience: int = 3
    patience: int = 200
    """The steps of growth, and then the exchanges, in a row without gain after which each ends."""
    noises: tuple[float, ...] = (0.05, 0.15, 0.4, 1.0)
    """The spreads, on a logarithmic scale, by which exchanges blur the forwarders' promise."""

    most_program_entries: int = 2_000_000
    """The most links times hops for which a proof is tried."""


PARAMETERS = RadioParameters()
