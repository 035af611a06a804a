"""Who reaches a base, among sensors and relays that are already placed.

The network grows outwards from the bases, one hop at a time. So each station has the fewest hops that it can
have, which keeps any limit on them, and among the ways of that length it takes the link of least loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.numerics.arrays import Flags, Floats, Ints

CUT_OFF = -1
"""The hops and the receiver of a station that reaches no base."""


class Shortfall(NamedTuple):
    """The best link that a station lacks."""

    receiver: int
    decibels: float
    """The loss beyond what a link may have: infinite where obstacles without a height cut them all."""
    is_past_hops: bool
    """Whether the station would reach a base but for the limit on hops."""


@dataclass(frozen=True, eq=False)
class Network:
    """The links towards the bases. Each array runs over the *stations*: the given ones, then the bases."""

    paths: RadioPaths
    antennas: Floats
    repeats: Flags
    """Whether the station takes others' reports."""
    hops: Ints
    """The links from the station to a base: 0 for a base, or CUT_OFF."""
    receiver: Ints
    loss: Floats
    """The loss of the link to the receiver in dB, or NaN."""

    @property
    def reaches(self) -> Flags:
        """Whether each station's reports arrive at a base."""
        return np.asarray(self.hops != CUT_OFF)

    @property
    def receives(self) -> Flags:
        """Whether a further station could report through each one, within the limit on hops."""
        return self.repeats & self.reaches & (self.hops < (self.paths.radio.hops or np.inf))

    def on_the_way(self, senders: Ints | Sequence[int]) -> Flags:
        """Flag those of the senders that reach a base, and all the stations that carry their reports."""
        is_on_the_way = np.zeros(len(self.hops), dtype=bool)
        stations = np.array(senders, np.int64)
        stations = stations[self.reaches[stations]]
        while len(stations):
            is_on_the_way[stations] = True
            stations = np.unique(self.receiver[stations[self.hops[stations] > 0]])
        return is_on_the_way

    def shortfall(self, station: int) -> Shortfall:
        """Tell how near a station that is cut off comes to having a link."""
        antenna = self.antennas[[station]]
        receivers = np.flatnonzero(self.receives)
        (losses,) = self.paths.loss_table(antenna, self.antennas[receivers])
        last_hops = self.antennas[self.repeats & self.reaches & ~self.receives]
        is_past_hops = bool(self.paths.link_table(antenna, last_hops).any())
        return Shortfall(
            int(receivers[losses.argmin()]), losses.min() - self.paths.radio.most_loss, is_past_hops
        )


def network_of(paths: RadioPaths, antennas: Floats, repeats: Flags) -> Network:
    """Link the stations that have those antennas. Relays repeat, and so do the sensors that say so."""
    given = len(antennas)
    antennas = np.vstack([antennas, paths.bases])
    repeats = np.append(repeats, np.ones(len(paths.bases), dtype=bool)).astype(bool)
    hops = np.where(np.arange(len(antennas)) < given, CUT_OFF, 0)
    receiver = np.full(len(antennas), CUT_OFF)
    loss = np.full(len(antennas), np.nan)
    for hop in range(1, (paths.radio.hops or given) + 1):
        receivers = np.flatnonzero(repeats & (hops == hop - 1))
        senders = np.flatnonzero(hops == CUT_OFF)
        if not len(receivers) or not len(senders):
            break
        table = paths.loss_table(antennas[senders], antennas[receivers], paths.radio.most_loss)
        holds = table.min(axis=1) <= paths.radio.most_loss
        linked = senders[holds]
        hops[linked] = hop
        receiver[linked] = receivers[table[holds].argmin(axis=1)]
        loss[linked] = table[holds].min(axis=1)
    return Network(paths, antennas, repeats, hops, receiver, loss)
