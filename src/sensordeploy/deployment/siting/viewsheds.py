"""The sample points that placements sense, found in batches on every core."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.deployment.siting.stock import Stock
from sensordeploy.deployment.siting.tilting import rounded_tilts
from sensordeploy.geometry.visibility.bit_sets import BitSets, TargetPoints, joined
from sensordeploy.geometry.visibility.ranges import discs, keep_detail, keep_sectors
from sensordeploy.geometry.visibility.terrain import CURVATURE
from sensordeploy.geometry.visibility.tilts import Outlooks, choose_tilts, keep_slopes, slope_limits
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

_BATCH = 256
"""The number of viewsheds that one core computes at a time."""
_EXPONENT_BITS = 12
"""The number of bits that hold the binary exponent of any float."""


class _Batch(NamedTuple):
    """Viewsheds of sensors that enable the same capabilities, and whose radii are within a factor of two.

    The first four arrays have an entry for each viewshed, and the others for each placement.
    """

    configuration: Ints
    places: Floats
    is_barred: Flags
    """Whether the sensor is a new one beneath the surface. It senses nothing, even if it needs no sight."""
    eyes: Floats | None
    """The points from which the sensors look, or None where that makes no difference."""
    viewshed: Ints
    """The index of each placement's viewshed."""
    bearings: Floats
    tilts: Floats


def sensed(
    problem: SitingProblem,
    targets: TargetPoints,
    zone: Ints,
    placements: Placements,
    words: Flags | bool,
    *,
    worth: Floats | None = None,
    any_way: bool = False,
) -> BitSets:
    """Return the points in those words that each placement senses, in the zones that it suits.

    `zone` holds the zone of each word. A tilt that is still to be chosen is filled in, to take in the most
    `worth`, which is that of one point of each word. With `any_way`, a sensor senses all that it could be
    turned and tilted to.
    """
    stock = problem.stock

    def sense(batch: _Batch) -> BitSets:
        radii = stock.radius[batch.configuration]
        wanted_words = words & stock.suited_zones(batch.configuration[0])[zone]
        viewsheds = discs(targets, batch.places, radii, wanted_words)
        if batch.is_barred.any():
            viewsheds.masks[batch.is_barred[viewsheds.owners()]] = 0
        resolutions = stock.resolution[batch.configuration]
        if stock.details.any() and np.isfinite(resolutions).any():
            keep_detail(targets, batch.places, resolutions, stock.details[zone], viewsheds)
        if batch.eyes is not None and _can_be_blocked(problem, batch.configuration[0]):
            problem.landscape.hide(targets, batch.eyes, radii.max(), viewsheds, PARAMETERS.fan_rays)

        configuration = batch.configuration[batch.viewshed]
        angles = np.radians(stock.field_of_view[configuration])
        if any_way:
            angles[stock.turns[configuration]] = 2 * np.pi
        sets = viewsheds.without_empty_words().take(batch.viewshed)
        keep_sectors(targets, batch.places[batch.viewshed], batch.bearings, angles, sets)

        views = stock.vertical_view[configuration]
        if batch.eyes is not None and not np.isnan(views).all():
            sets = sets.without_empty_words()
            outlooks = Outlooks(batch.eyes[batch.viewshed], CURVATURE if problem.landscape.terrain else 0.0)
            if worth is not None and not any_way:
                is_open = np.isnan(batch.tilts)
                choose_tilts(targets, worth, outlooks, views, sets, batch.tilts)
                batch.tilts[is_open] = rounded_tilts(batch.tilts, views)[is_open]
            keep_slopes(targets, outlooks, *slope_limits(batch.tilts, views), sets)
        return sets.without_empty_words()

    keys = _batch_keys(stock)[placements.configuration]
    order = keys.argsort(kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else []
    batches = [batch for group in groups for batch in _batches(problem, placements[group])]
    sets = joined(on_every_core(sense, batches))
    if batches:
        placements.tilt[order] = np.concatenate([batch.tilts for batch in batches])
    return sets.take(order.argsort()) if len(groups) > 1 else sets


def _can_be_blocked(problem: SitingProblem, configuration: int) -> bool:
    stock = problem.stock
    return bool(stock.enabled[configuration] & stock.sighted) and not problem.landscape.is_open


def _batch_keys(stock: Stock) -> Ints:
    """Return a key for each configuration, equal for those that can share a batch.

    A batch tests one set of words, so its sensors must suit the same zones. It casts all rays as far as its
    longest radius, so little is wasted if its radii have the same binary exponent.
    """
    _, exponent = np.frexp(stock.radius)
    radius_class = exponent % 2**_EXPONENT_BITS
    return np.asarray(stock.enabled << _EXPONENT_BITS | radius_class)


def _batches(problem: SitingProblem, placements: Placements) -> Iterator[_Batch]:
    """Split placements of one key into batches. Those in a row that differ only in aim share a viewshed.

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
    has_vertical_limits = not np.isnan(stock.vertical_view[configuration]).all()
    needs_eyes = has_vertical_limits or _can_be_blocked(problem, configuration[0])
    eyes = landscape.eyes(places, stock.height[configuration]).points if needs_eyes else None
    is_barred = ~stock.stands[configuration] & problem.places.is_beneath(places, stock.height[configuration])
    for first in range(0, len(places), _BATCH):
        batch = slice(first, first + _BATCH)
        members = slice(*np.searchsorted(viewshed, [batch.start, batch.stop]))
        yield _Batch(
            configuration[batch],
            places[batch],
            is_barred[batch],
            None if eyes is None else eyes[batch],
            viewshed[members] - first,
            bearings[members],
            placements.tilt[members],
        )
