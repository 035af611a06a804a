"""What a commander is told of the links that are lacking."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sensordeploy.ground.radio.network import Network
from sensordeploy.ground.radio.paths import RadioPaths
from sensordeploy.numerics.arrays import Floats, Ints
from sensordeploy.schema.wording import figure

_MOST_NAMED = 8
_MOST_TRIED = 400
"""A base's shortfall is that of the best among this many of the nearest antennas."""


def cut_off_note(network: Network, stations: Ints, names: Sequence[str]) -> str:
    """Name the stations that reach no base, each with what it lacks."""
    lacks = [
        f"{names[station]} {_lack(network, station, names)}" for station in stations[:_MOST_NAMED].tolist()
    ]
    if len(stations) > _MOST_NAMED:
        lacks.append(f"and {len(stations) - _MOST_NAMED:,} more")
    return f"Not assigned, since they reach no base: {'; '.join(lacks)}."


def lone_base_notes(paths: RadioPaths, names: Sequence[str], unused: Ints, tried: Floats) -> Iterator[str]:
    """Yield a note for each of the unused bases that none of the antennas that were tried can reach."""
    for base in unused.tolist() if len(tried) else ():
        antenna = paths.bases[[base]]
        if paths.reach_any(tried, antenna).any():
            continue
        nearest = tried[np.argsort(np.hypot(*(tried - antenna)[:, :2].T))[:_MOST_TRIED]]
        least = float(paths.loss_table(antenna, nearest).min())
        if math.isinf(least):
            yield (
                f"Nothing reaches the base {names[base]}: an obstacle without a height cuts every link. "
                "Give the obstacles their heights, or move the base into the open."
            )
        else:
            yield (
                f"Nothing reaches the base {names[base]}: from the best place that was tried, the link is "
                f"{_decibels(least - paths.radio.most_loss)} short. It loses {least:.1f} dB, and the budget "
                f"less the margin is {figure(paths.radio.most_loss)} dB."
            )


def _lack(network: Network, station: int, names: Sequence[str]) -> str:
    shortfall = network.shortfall(station)
    if math.isinf(shortfall.decibels):
        lack = "is cut off by an obstacle without a height"
    else:
        lack = f"is {_decibels(shortfall.decibels)} short of {names[shortfall.receiver]}"
    return (
        f"{lack}, and needs more hops than {network.paths.radio.hops} by another way"
        if shortfall.is_past_hops
        else lack
    )


def _decibels(shortfall: float) -> str:
    """Round up, so that a budget that is larger by as much is enough."""
    return f"{math.ceil(10 * shortfall) / 10:.1f} dB"
