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
from sensordeploy.numerics.arrays import Flags, Floats, Ints
from sensordeploy.numerics.masks import suits_by_name

_CELLS_PER_RADIUS = 10
_MOST_CELLS = 400_000
_MOST_WORK = 6e7
"""The most cells to convolve in all, which takes about two seconds."""
_LEAST_GAIN = _CELLS_PER_RADIUS / 2
"""The least gain that is more than rounding, in cells of the lowest priority."""


class _Layer(NamedTuple):
    """The zones that have the same needs and redundancy."""

    needs: frozenset[str]
    worth: Floats
    """The priority of each cell, and 0 outside."""
    spare: Ints
    """How many more sensors sense each cell than must."""


class _Openings(NamedTuple):
    """What one kind of disc would gain at each cell, if all other discs stay."""

    allowed: Flags
    """Whether the cell lies in a zone that the disc suits."""
    gain: Floats


class _CellMove(NamedTuple):
    gain: float
    sensor: int
    cell: Ints


class DiscMoves:
    """A plan's discs on a grid of cells, with a margin for a window round any disc that may move."""

    def __init__(self, plan: Deployment, zone_map: ZoneMap, goal: Goal, movable: Collection[str]) -> None:
        self._plan = plan
        self._zone_map = zone_map
        self._goal = goal
        self._sensors = [sensor for sensor in plan.sensors if sensor.assigned]
        self._footprints = footprints_of(self._sensors, zone_map)
        self._movable = [index for index, sensor in enumerate(self._sensors) if sensor.id in movable]
        radii = self._footprints.radii[self._movable]
        self._pitch = float(np.median(radii)) / _CELLS_PER_RADIUS if len(radii) else 1.0
        """The side of a cell, in metres."""
        self._reach = np.rint(self._footprints.radii / self._pitch).astype(np.int64)
        """The radius of each sensor, in cells."""
        margin = 2 * (self._reach[self._movable].max(initial=0) + 1) * self._pitch
        low, high = shapely.total_bounds(zone_map.shapes).reshape(2, 2)
        self._origin = low - margin
        self._size = np.ceil((high - low + 2 * margin) / self._pitch) + 1

    def is_quick(self, count: int) -> bool:
        """Tell whether the footprints are discs, and `count` moves are little enough work."""
        kinds = {self._kind(sensor) for sensor in self._movable}
        cells = self._size.prod()
        layers = len({zone.needs for zone in self._plan.zones})
        window_cells = (4.0 * self._reach[self._movable] + 1) ** 2
        work = count * (len(kinds) * cells + window_cells.sum())
        return self._plan.layout != "siting" and cells * layers <= _MOST_CELLS and work <= _MOST_WORK

    def best(self, count: int) -> list[str]:
        """Make up to `count` moves, each the best at its turn, and return the ids of those that moved."""
        if not self._movable:
            return []
        self._cells = np.rint((self._footprints.centres - self._origin) / self._pitch).astype(np.int64)
        self._layers = self._laid_out()
        least_gain = _LEAST_GAIN * min(zone.priority for zone in self._plan.zones)
        moved: set[int] = set()
        for _ in range(count):
            openings: dict[object, _Openings] = {}
            moves = [self._best_move(sensor, openings) for sensor in self._movable]
            move = max(moves, key=lambda move: move.gain)
            if move.gain < least_gain:
                break
            self._stamp(move.sensor, -1)
            self._cells[move.sensor] = move.cell
            self._stamp(move.sensor, 1)
            moved.add(move.sensor)
        return [self._sensors[sensor].id for sensor in sorted(moved)]

    def _kind(self, sensor: int) -> object:
        return self._sensors[sensor].enabled, self._reach[sensor]

    def _laid_out(self) -> list[_Layer]:
        axes = [
            start + self._pitch * np.arange(count)
            for start, count in zip(self._origin, self._size, strict=True)
        ]
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        shape = points.shape[:2]
        layers: dict[object, _Layer] = {}
        tree = shapely.STRtree(shapely.points(points.reshape(-1, 2)))
        for zone, polygon, redundancy in zip(
            self._plan.zones, self._zone_map.shapes, self._goal.redundancy, strict=True
        ):
            if (key := (zone.needs, redundancy)) not in layers:
                layers[key] = _Layer(frozenset(zone.needs), np.zeros(shape), np.full(shape, -redundancy))
            layers[key].worth.flat[tree.query(polygon, "intersects")] += zone.priority
        for sensor in range(len(self._sensors)):
            for layer in self._served(sensor, layers.values()):
                self._add_disc(layer, sensor, 1)
        return list(layers.values())

    def _best_move(self, sensor: int, openings: dict[object, _Openings]) -> _CellMove:
        """Find the cell where the sensor gains most. `openings` caches what alike sensors share in a turn."""
        layers = self._served(sensor, self._layers)
        reach = self._reach[sensor]
        cell = self._cells[sensor]
        if not layers:
            return _CellMove(0.0, sensor, cell)
        disc = _disc(reach)
        kind = self._kind(sensor)
        if kind not in openings:
            openings[kind] = _openings(layers, disc)
        allowed, gain_anywhere = openings[kind]

        # A sensor gives up what it alone covered, but keeps some of that if it stays near its old place.
        under = _window(cell, reach)
        near = _window(cell, 2 * reach)
        alone = disc * np.sum([layer.worth[under] * (layer.spare[under] == 0) for layer in layers], axis=0)
        gain_nearby = gain_anywhere[near] + allowed[near] * fftconvolve(alone, disc)
        if gain_nearby.max() > gain_anywhere.max():
            return _CellMove(gain_nearby.max() - alone.sum(), sensor, cell - 2 * reach + _peak(gain_nearby))
        return _CellMove(gain_anywhere.max() - alone.sum(), sensor, _peak(gain_anywhere))

    def _stamp(self, sensor: int, change: int) -> None:
        for layer in self._served(sensor, self._layers):
            self._add_disc(layer, sensor, change)

    def _add_disc(self, layer: _Layer, sensor: int, change: int) -> None:
        """Add `change` to the cells under a disc. A standing sensor may reach in from beyond the grid."""
        cell = self._cells[sensor]
        reach = self._reach[sensor]
        low, high = np.clip([cell - reach, cell + reach + 1], 0, layer.spare.shape)
        window = slice(low[0], high[0]), slice(low[1], high[1])
        x, y = np.ogrid[window]
        is_under = np.hypot(x - cell[0], y - cell[1]) <= reach
        layer.spare[window] += change * is_under

    def _served(self, sensor: int, layers: Collection[_Layer]) -> list[_Layer]:
        enabled = self._sensors[sensor].enabled or ()
        return [layer for layer in layers if suits_by_name(enabled, layer.needs, combine=self._goal.combine)]


def _openings(layers: Collection[_Layer], disc: Floats) -> _Openings:
    allowed = np.any([layer.worth > 0 for layer in layers], axis=0)
    one_sensor_short = np.sum([layer.worth * (layer.spare == -1) for layer in layers], axis=0)
    return _Openings(allowed, allowed * fftconvolve(one_sensor_short, disc, "same"))


def _peak(values: Floats) -> Ints:
    """Return the cell that holds the greatest value."""
    return np.array(np.unravel_index(values.argmax(), values.shape))


def _disc(reach: int) -> Floats:
    x, y = np.ogrid[-reach : reach + 1, -reach : reach + 1]
    return np.asarray(np.hypot(x, y) <= reach, dtype=float)


def _window(cell: Ints, reach: int) -> tuple[slice, slice]:
    return slice(cell[0] - reach, cell[0] + reach + 1), slice(cell[1] - reach, cell[1] + reach + 1)
