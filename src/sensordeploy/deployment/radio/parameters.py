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
    """The share of the backbone's time that goes to the plan that ignores the radio."""
    unlinked_effort: float = 0.1
    """The effort of the search for that plan."""

    seconds_per_link: float = 0.0015
    """The time that is kept, for each sensor, to work out and check the links."""
    linking_share: float = 0.15
    """The largest share of the time that is kept for that."""

    relay_places: int = 1200
    """The number of places at which relays are tried."""
    open_relay_places: int = 400
    """The number of such places on open ground, where none stands out."""
    places_per_relay: int = 12
    """A large stock of relays is tried at this many places for each."""
    places_round_bases: int = 200
    """Further places crowd round the bases, in case the radio reaches less far than the others lie apart."""
    repeating_sensors: int = 700
    """The most candidates of sensors that are tried as forwarders, beside those of the unlinked plan."""
    probes: int = 1500
    """The number of candidates by whose links a forwarder's promise is judged."""
    draws_per_sensor: int = 30
    """A small plan needs no more probes, or sensors to try as forwarders, than this many for each sensor."""
    profile_points_per_second: float = 2e7
    """The points of profiles that the forwarders' links may take, for each second of the time limit."""
    fewest_forwarders: int = 150

    standing_weight: float = 10.0
    """A standing sensor is one probe, where a new one's ground has many. It counts this many times."""
    growth_patience: int = 3
    """Growth ends after this many steps in a row without gain."""
    patience: int = 15
    """The exchanges end after this many in a row without gain."""
    patience_per_station: int = 3
    """Each sensor and relay of the best plan adds this many exchanges to the patience."""
    noises: tuple[float, ...] = (0.05, 0.15, 0.4, 1.0)
    """The spreads, on a logarithmic scale, by which exchanges blur the forwarders' promise."""

    most_program_entries: int = 2_000_000
    """The most links times hops for which a proof is tried."""


PARAMETERS = RadioParameters()
