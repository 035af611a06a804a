"""The best single move, again and again, for whole discs on a grid of cells.

What a disc would gain at every cell at once is a convolution. Only who moves is kept: the layout then finds
their exact places.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely
from scipy.signal import fftconvolve

from sensordeploy.ground.plan_map import footprints_of
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.goal import Goal
from sensordeploy.model.plan import Deployment
from sensordeploy.numerics.arrays import Floats, Ints

_CELLS_PER_RADIUS = 10
_MOST_CELLS = 400_000
_MOST_WORK = 6e7
"""Cells convolved in all, which takes about two seconds."""
_LEAST_GAIN = _CELLS_PER_RADIUS / 2
"""In cells of the lowest priority. Less is rounding."""


class _Layer(NamedTuple):
    """The zones that have the same needs and redundancy."""

    needs: frozenset[str]
    worth: Floats
    """The priority of each cell, and 0 outside."""
    spare: Ints
    """How many more sensors sense each cell than must."""


class DiscMoves:
    """Its grid has a margin wide enough for a window round any sensor that may move."""

    def __init__(self, plan: Deployment, zone_map: ZoneMap, goal: Goal, movable: Collection[str]) -> None:
        self._plan, self._zone_map, self._goal = plan, zone_map, goal
        self._sensors = [sensor for sensor in plan.sensors if sensor.assigned]
        self._footprints = footprints_of(self._sensors, zone_map)
        self._movable = [at for at, sensor in enumerate(self._sensors) if sensor.id in movable]
        radii = self._footprints.radii[self._movable]
        self._pitch = float(np.median(radii)) / _CELLS_PER_RADIUS if len(radii) else 1.0
        self._reach = np.rint(self._footprints.radii / self._pitch).astype(np.int64)
        margin = 2 * (self._reach[self._movable].max(initial=0) + 1) * self._pitch
        low, high = shapely.total_bounds(zone_map.shapes).reshape(2, 2)
        self._origin, self._size = low - margin, np.ceil((high - low + 2 * margin) / self._pitch) + 1

    def is_quick(self, count: int) -> bool:
        """Whether the footprints are discs, and that many moves are little enough work."""
        kinds = {(self._sensors[each].enabled, self._reach[each]) for each in self._movable}
        cells, layers = self._size.prod(), len({zone.needs for zone in self._plan.zones})
        work = count * (len(kinds) * cells + ((4.0 * self._reach[self._movable] + 1) ** 2).sum())
        return self._plan.layout != "siting" and cells * layers <= _MOST_CELLS and work <= _MOST_WORK

    def best(self, count: int) -> list[str]:
        """The ids of up to so many sensors."""
        self._cells = np.rint((self._footprints.centres - self._origin) / self._pitch).astype(np.int64)
        self._layers = self._laid_out()
        least, moved = _LEAST_GAIN * min(zone.priority for zone in self._plan.zones), set[int]()
        for _ in range(count if self._movable else 0):
            gains: dict[object, tuple[Floats, Floats]] = {}
            options = [(*self._best_move(each, gains), each) for each in self._movable]
            gain, cell, sensor = max(options, key=lambda option: option[0])
            if gain < least:
                break
            self._stamp(sensor, -1)
            self._cells[sensor] = cell
            self._stamp(sensor, 1)
            moved.add(sensor)
        return [self._sensors[each].id for each in sorted(moved)]

    def _laid_out(self) -> list[_Layer]:
        axes = [
            start + self._pitch * np.arange(count)
            for start, count in zip(self._origin, self._size, strict=True)
        ]
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        shape, layers = points.shape[:2], dict[object, _Layer]()
        tree = shapely.STRtree(shapely.points(points.reshape(-1, 2)))
        for zone, ground, redundancy in zip(
            self._plan.zones, self._zone_map.shapes, self._goal.redundancy, strict=True
        ):
            if (key := (zone.needs, redundancy)) not in layers:
                layers[key] = _Layer(frozenset(zone.needs), np.zeros(shape), np.full(shape, -redundancy))
            layers[key].worth.flat[tree.query(ground, "intersects")] += zone.priority
        for sensor in range(len(self._sensors)):
            for layer in self._served(sensor, layers.values()):
                self._add_disc(layer, sensor, 1)
        return list(layers.values())

    def _best_move(self, sensor: int, gains: dict[object, tuple[Floats, Floats]]) -> tuple[float, Ints]:
        """The gain and the cell. Near its old place, a sensor keeps some of what it alone covered."""
        layers, reach, cell = self._served(sensor, self._layers), self._reach[sensor], self._cells[sensor]
        if not layers:
            return 0.0, cell
        disc = _disc(reach)
        if (kind := (self._sensors[sensor].enabled, reach)) not in gains:
            allowed = np.any([layer.worth > 0 for layer in layers], axis=0)
            blind = np.sum([layer.worth * (layer.spare == -1) for layer in layers], axis=0)
            gains[kind] = allowed, allowed * fftconvolve(blind, disc, "same")
        (allowed, anywhere), own, near = gains[kind], _window(cell, reach), _window(cell, 2 * reach)
        alone = disc * np.sum([layer.worth[own] * (layer.spare[own] == 0) for layer in layers], axis=0)
        nearby = anywhere[near] + allowed[near] * fftconvolve(alone, disc)
        gain, corner = (nearby, cell - 2 * reach) if nearby.max() > anywhere.max() else (anywhere, 0)
        return gain.max() - alone.sum(), corner + np.array(np.unravel_index(gain.argmax(), gain.shape))

    def _stamp(self, sensor: int, change: int) -> None:
        for layer in self._served(sensor, self._layers):
            self._add_disc(layer, sensor, change)

    def _add_disc(self, layer: _Layer, sensor: int, change: int) -> None:
        """One that stands may reach in from beyond the grid."""
        cell, reach = self._cells[sensor], self._reach[sensor]
        low, high = np.clip([cell - reach, cell + reach + 1], 0, layer.spare.shape)
        x, y = np.ogrid[low[0] : high[0], low[1] : high[1]]
        layer.spare[low[0] : high[0], low[1] : high[1]] += change * (
            np.hypot(x - cell[0], y - cell[1]) <= reach
        )

    def _served(self, sensor: int, layers: Collection[_Layer]) -> list[_Layer]:
        enabled = set(self._sensors[sensor].enabled or ())
        return [
            each for each in layers if (each.needs & enabled if self._goal.combine else each.needs <= enabled)
        ]


def _disc(reach: int) -> Floats:
    return np.asarray(np.hypot(*np.ogrid[-reach : reach + 1, -reach : reach + 1]) <= reach, dtype=float)


def _window(cell: Ints, reach: int) -> tuple[slice, slice]:
    return slice(cell[0] - reach, cell[0] + reach + 1), slice(cell[1] - reach, cell[1] + reach + 1)
