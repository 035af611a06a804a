"""The sample points that placements sense, found in batches on every core."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.problem import SitingProblem
from sensordeploy.geometry.visibility.bit_sets import BitSets, TargetPoints, joined
from sensordeploy.geometry.visibility.ranges import discs, keep_sectors
from sensordeploy.ground.landscape import true_bearings
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

_BATCH = 256
"""Viewsheds that one core computes at a time."""


class _Batch(NamedTuple):
    """Of configurations with the same capabilities enabled, and radii within a factor of two."""

    configuration: Ints
    places: Floats
    eyes: Floats | None
    """None where nothing blocks these sensors."""
    view: Ints
    """For each placement, which of the viewsheds is its own."""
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
    """The targets in those words that each senses, of the zones that it suits. `zone` is each word's.

    With `any_heading`, a sensor that turns senses all that it could be turned to.
    """
    stock = problem.stock

    def sense(batch: _Batch) -> BitSets:
        radii, angles = (
            stock.radius[batch.configuration],
            np.radians(stock.field_of_view[batch.configuration[batch.view]]),
        )
        if any_heading:
            angles[stock.turns[batch.configuration[batch.view]]] = 2 * np.pi
        sets = discs(
            targets,
            batch.places,
            radii,
            words & stock.suits(stock.enabled[batch.configuration[0]], stock.needs)[zone],
        )
        if batch.eyes is not None:
            problem.landscape.hide(targets, batch.eyes, radii.max(), sets, PARAMETERS.fan_rays)
        sets = sets.without_empty_words().take(batch.view)
        keep_sectors(targets, batch.places[batch.view], batch.bearings, angles, sets)
        return sets.without_empty_words()

    group = (stock.enabled << 12 | np.frexp(stock.radius)[1] % 2**12)[placements.configuration]
    order = group.argsort(kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []
    sets = joined(
        on_every_core(sense, [batch for each in groups for batch in _batches(problem, placements[each])])
    )
    return sets.take(order.argsort()) if len(groups) > 1 else sets


def _batches(problem: SitingProblem, placements: Placements) -> Iterator[_Batch]:
    """Shapely's prepared shapes cannot be shared among threads, so the eyes are found here."""
    stock, landscape = problem.stock, problem.landscape
    is_new = np.append(
        True, np.diff(placements.place, axis=0).any(axis=1) | (np.diff(placements.configuration) != 0)
    )
    configuration, places, view = (
        placements.configuration[is_new],
        placements.place[is_new],
        is_new.cumsum() - 1,
    )
    north = (
        true_bearings(problem.zone_map, places)[view]
        if (stock.field_of_view[configuration] < 360).any()
        else 0.0
    )
    bearings = np.radians(placements.heading - north)
    is_sighted = stock.enabled[configuration[0]] & stock.sighted and not landscape.is_open
    eyes = landscape.eyes(places, stock.height[configuration]).points if is_sighted else None
    for first in range(0, len(places), _BATCH):
        some, own = slice(first, first + _BATCH), slice(*np.searchsorted(view, [first, first + _BATCH]))
        yield _Batch(
            configuration[some],
            places[some],
            None if eyes is None else eyes[some],
            view[own] - first,
            bearings[own],
        )
