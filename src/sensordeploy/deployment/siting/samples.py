"""The zones' ground as sample points, and which of them each candidate senses."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sensordeploy.deployment.siting.covering.problem import Samples
from sensordeploy.deployment.siting.ground import true_bearings
from sensordeploy.deployment.siting.parameters import PARAMETERS
from sensordeploy.deployment.siting.placements import Placements
from sensordeploy.deployment.siting.scanlines import spread
from sensordeploy.deployment.siting.stock import Optics
from sensordeploy.deployment.siting.task import Task
from sensordeploy.geometry.visibility.bit_sets import WORD, BitSets, joined
from sensordeploy.geometry.visibility.ranges import discs, keep_sectors
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.compiled import on_every_core

_BATCH = 256
"""Places whose viewsheds one core computes at a time."""


class Points(NamedTuple):
    """Sample points. Those of one group lie in one zone, follow each other, and stand for equal areas."""

    points: Floats
    group: Ints
    zone: Ints
    """Of each group, ascending."""
    area: Floats
    """Of each group: the square metres for which all its points stand."""


def even_points(task: Task, count: int, phase: float) -> Points:
    """About so many. Each zone gets them by its area, and more where its priority or the goal asks."""
    areas = task.zone_map.areas
    weights = areas * np.sqrt(task.priority) if task.goal.kind == "area" else areas
    shares = weights / weights.sum()
    if task.goal.kind == "fairest" or any(task.goal.zone_targets):
        shares = (shares + 1 / len(areas)) / 2
    counts = np.maximum(np.ceil(shares * count), PARAMETERS.least_zone_samples).astype(np.int64)
    return Points(*spread(task.zone_map.shapes, counts, phase), np.arange(len(areas)), areas)


class _Batch(NamedTuple):
    optics: Optics
    places: Floats
    eyes: Floats | None
    """None where nothing blocks these sensors."""
    view: Ints
    """For each placement, which of the places is its own."""
    bearings: Floats


class SampledGround:
    """Sample points in words of 64."""

    def __init__(self, task: Task, points: Points) -> None:
        self._task, self.points = task, points
        counts = np.bincount(points.group, minlength=len(points.zone))
        words = -(-counts // WORD)
        group = self._group = np.repeat(np.arange(len(counts)), words)
        rank = np.arange(len(group)) - (words.cumsum() - words)[group]
        held = np.minimum(counts[group] - WORD * rank, WORD)
        firsts = held.cumsum() - held
        packed = points.points[(firsts[:, None] + np.minimum(np.arange(WORD), held[:, None] - 1)).ravel()]
        present = np.uint64(2**WORD - 1) >> (WORD - held).astype(np.uint64)
        self.samples = Samples(points.zone[group], points.area[group] / counts[group], present)
        self.targets = task.landscape.targets(packed, present)

    def with_points(self, more: Points) -> tuple["SampledGround", Flags]:
        """And which of its words are new. The new points take their area from the others of their zones."""
        old, areas = self.points, self._task.zone_map.areas
        added = np.minimum(more.area, areas[more.zone] / 2)
        left = 1 - np.bincount(more.zone, added, len(areas)) / areas
        zone, area = np.append(old.zone, more.zone), np.append(old.area * left[old.zone], added)
        order = zone.argsort(kind="stable")
        group = order.argsort()[np.append(old.group, len(old.zone) + more.group)]
        points = np.vstack([old.points, more.points])[group.argsort(kind="stable")]
        ground = SampledGround(self._task, Points(points, np.sort(group), zone[order], area[order]))
        return ground, order[ground._group] >= len(old.zone)

    def unsensed(self, sets: BitSets, count: int, random: np.random.Generator) -> Floats:
        """Up to so many points that are in none of the sets, each from another word."""
        masks = self.samples.points.copy()
        np.bitwise_and.at(masks, sets.words, ~sets.masks)
        words = np.sort(random.permutation(np.flatnonzero(masks))[:count])
        bits = masks[words, None] >> np.arange(WORD, dtype=np.uint64) & np.uint64(1)
        bit = (bits * (1 + random.random(bits.shape))).argmax(axis=1)
        return np.column_stack([self.targets.x[words, bit], self.targets.y[words, bit]])

    def sensed(self, placements: Placements, words: Flags | bool = True) -> BitSets:
        """The points in those words that each senses. Placements in a row at one place share a viewshed."""
        groups = self._task.stock.optics(placements.mode)
        batches = [
            batch for optics, members in groups for batch in self._batches(optics, placements[members])
        ]
        sets = joined(on_every_core(lambda batch: self._sense(batch, words), batches))
        return (
            sets.take(np.concatenate([members for _, members in groups]).argsort())
            if len(groups) > 1
            else sets
        )

    def _batches(self, optics: Optics, placements: Placements) -> Iterator[_Batch]:
        """Shapely's prepared shapes cannot be shared among threads, so the eyes are found here."""
        is_new = np.append(True, (placements.place[1:] != placements.place[:-1]).any(axis=1))
        places, view, landscape = placements.place[is_new], is_new.cumsum() - 1, self._task.landscape
        north = true_bearings(self._task.zone_map, places)[view] if optics.field_of_view < 360 else 0.0
        bearings = np.radians(placements.heading - north)
        is_sighted = optics.enabled & self._task.stock.sighted and not landscape.is_open
        eyes = landscape.eyes(places, optics.height).points if is_sighted else None
        for first in range(0, len(places), _BATCH):
            some, own = slice(first, first + _BATCH), slice(*np.searchsorted(view, [first, first + _BATCH]))
            yield _Batch(
                optics, places[some], None if eyes is None else eyes[some], view[own] - first, bearings[own]
            )

    def _sense(self, batch: _Batch, words: Flags | bool) -> BitSets:
        optics, stock = batch.optics, self._task.stock
        wanted = words & stock.suits(optics.enabled, stock.needs)[self.samples.zone]
        sets = discs(self.targets, batch.places, optics.radius, wanted)
        if batch.eyes is not None:
            self._task.landscape.hide(self.targets, batch.eyes, optics.radius, sets, PARAMETERS.fan_rays)
        sets = sets.without_empty_words().take(batch.view)
        if optics.field_of_view == 360:
            return sets
        keep_sectors(
            self.targets,
            batch.places[batch.view],
            batch.bearings,
            math.radians(optics.field_of_view) / 2,
            sets,
        )
        return sets.without_empty_words()
