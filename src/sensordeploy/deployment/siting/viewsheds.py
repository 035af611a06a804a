"""The sample points that placements sense, found in batches on every core."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.stock import Stock
from sensordeploy.geometry.visibility.bit_sets import BitSets, TargetPoints, joined
from sensordeploy.geometry.visibility.ranges import discs, keep_sectors
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

_BATCH = 256
"""The number of viewsheds that one core computes at a time."""
_EXPONENT_BITS = 12
"""The number of bits that hold the binary exponent of any float."""


class _Batch(NamedTuple):
    """Viewsheds of sensors that enable the same capabilities, and whose radii are within a factor of two.

    The first three arrays have an entry for each viewshed, and the last two for each placement.
    """

    configuration: Ints
    places: Floats
    eyes: Floats | None
    """The points from which the sensors look, or None where nothing blocks them."""
    viewshed: Ints
    """The index of each placement's viewshed."""
    bearings: Floats


def sensed(
    problem: SitingProblem,
    targets: TargetPoints,
    zone: Ints,
    placements: Placements,
    words: Flags | bool,
    *,
    any_heading: bool = False,
) -> BitSets:
    """Return the points in those words that each placement senses, in the zones that it suits.

    `zone` holds the zone of each word. With `any_heading`, a sensor that turns senses all that it could be
    turned to.
    """
    stock = problem.stock

    def sense(batch: _Batch) -> BitSets:
        radii = stock.radius[batch.configuration]
        wanted_words = words & stock.suited_zones(batch.configuration[0])[zone]
        viewsheds = discs(targets, batch.places, radii, wanted_words)
        if batch.eyes is not None:
            problem.landscape.hide(targets, batch.eyes, radii.max(), viewsheds, PARAMETERS.fan_rays)

        configuration = batch.configuration[batch.viewshed]
        angles = np.radians(stock.field_of_view[configuration])
        if any_heading:
            angles[stock.turns[configuration]] = 2 * np.pi
        sets = viewsheds.without_empty_words().take(batch.viewshed)
        keep_sectors(targets, batch.places[batch.viewshed], batch.bearings, angles, sets)
        return sets.without_empty_words()

    keys = _batch_keys(stock)[placements.configuration]
    order = keys.argsort(kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else []
    batches = [batch for group in groups for batch in _batches(problem, placements[group])]
    sets = joined(on_every_core(sense, batches))
    return sets.take(order.argsort()) if len(groups) > 1 else sets


def _batch_keys(stock: Stock) -> Ints:
    """Return a key for each configuration, equal for those that can share a batch.

    A batch tests one set of words, so its sensors must suit the same zones. It casts all rays as far as its
    longest radius, so little is wasted if its radii have the same binary exponent.
    """
    _, exponent = np.frexp(stock.radius)
    radius_class = exponent % 2**_EXPONENT_BITS
    return np.asarray(stock.enabled << _EXPONENT_BITS | radius_class)


def _batches(problem: SitingProblem, placements: Placements) -> Iterator[_Batch]:
    """Split placements of one key into batches. Those in a row that differ only in heading share a viewshed.

    The eyes are found here, since Shapely's prepared shapes cannot be shared among threads.
    """
    stock = problem.stock
    landscape = problem.landscape
    has_moved = np.diff(placements.place, axis=0).any(axis=1)
    has_changed = np.diff(placements.configuration) != 0
    starts_viewshed = np.append(True, has_moved | has_changed)
    viewshed = starts_viewshed.cumsum() - 1
    configuration = placements.configuration[starts_viewshed]
    places = placements.place[starts_viewshed]

    has_sectors = (stock.field_of_view[configuration] < 360).any()
    north = problem.zone_map.true_bearings(places)[viewshed] if has_sectors else 0.0
    bearings = np.radians(placements.heading - north)
    can_be_blocked = stock.enabled[configuration[0]] & stock.sighted and not landscape.is_open
    eyes = landscape.eyes(places, stock.height[configuration]).points if can_be_blocked else None
    for first in range(0, len(places), _BATCH):
        batch = slice(first, first + _BATCH)
        members = slice(*np.searchsorted(viewshed, [batch.start, batch.stop]))
        yield _Batch(
            configuration[batch],
            places[batch],
            None if eyes is None else eyes[batch],
            viewshed[members] - first,
            bearings[members],
        )
