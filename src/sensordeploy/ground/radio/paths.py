"""The radio paths over one scenario's ground."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates
from scipy.spatial.distance import cdist

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.obstacles import Walls
from sensordeploy.geometry.visibility.surface import RIM
from sensordeploy.geometry.visibility.terrain import PlacedRaster
from sensordeploy.ground.radio.path_loss import Wave
from sensordeploy.ground.radio.profiles import FEWEST_STEPS, Scenery, TiedRaster, WallGrid, fill_losses
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.radio import Base, Station
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, spans
from sensordeploy.numerics.threads import on_every_core
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import entry_label

LONGEST_STEP = 5.0
"""A profile has a point at least every so many metres, and two in each cell."""
_KNOTS = 129
_ROUGHNESS = 4
"""A rough profile has a step of half a cell, or of this many fine steps if that is more."""
_CLOSE_CALL = 8.0
"""A link that a rough profile gives fewer spare decibels than this may well fail on a fine one."""
_POINTS_OF_A_GLANCE = 30
_TASKS = 32
_FEWEST_PAIRS, _MOST_PAIRS = 512, 8192
"""The limits on the pairs in one task for a core."""
_PAIRS_AT_ONCE = 500_000
_MOST_SQUARES_ACROSS = 512
_LEVEL = TiedRaster(np.zeros((2, 2), np.float32), np.zeros((2, 2)), np.zeros((2, 2)), 0.0, 0.0, 1.0)


class RadioPaths:
    """The losses between antennas anywhere on a scenario's map. An *antenna* is x, y and height above sea."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, landscape: Landscape) -> None:
        """Tie the landscape to the scenario's radio. A base that lies off the elevation is refused."""
        assert scenario.radio is not None
        self.radio = scenario.radio
        self._wave = Wave(self.radio.frequency / 1000)
        self._landscape = landscape
        base_places = zone_map.to_metres(np.array([(base.x, base.y) for base in scenario.bases], float))
        _refuse_bases_off(scenario, zone_map, base_places)

        surface = landscape.surface
        bounds = _bounds_of_stations(scenario, zone_map)
        half_cells = [terrain.cell_size / 2 for terrain in (landscape.terrain, surface) if terrain]
        self._scenery = Scenery(
            ground=_tied(scenario.elevation, landscape.terrain, zone_map, bounds),
            surface=_tied(scenario.surface, surface, zone_map, bounds, RIM),
            has_surface=surface is not None,
            walls=_wall_grid(landscape.obstacles.walls),
            step=min(LONGEST_STEP, *half_cells) if half_cells else math.inf,
        )
        cell_size = 2 * min(half_cells, default=math.inf)
        self._rough = self._scenery._replace(step=max(cell_size / 2, _ROUGHNESS * self._scenery.step))
        self.bases = self.antennas(base_places, np.array([base.height for base in scenario.bases]))
        """The antenna of each base."""

    def antennas(self, places: Floats, heights: Floats | float) -> Floats:
        """Return antennas at those heights above places in metres, or above the roofs that they are on."""
        points, roofs, _ = self._landscape.obstacles.mounts(places)
        if self._landscape.surface:
            points = self._landscape.eyes(places, heights).points[:, :2]
        ground = self._scenery.ground
        knots = ((points - (ground.left, ground.bottom)) / ground.pitch).T[::-1]
        cells = [
            map_coordinates(tie, knots, order=1, mode="nearest") for tie in (ground.rows, ground.columns)
        ]
        under = map_coordinates(ground.heights, cells, output=float, order=1, mode="nearest")
        return np.column_stack([points, under + roofs + heights])

    def losses(self, ones: Floats, others: Floats, most_loss: float = math.inf) -> Floats:
        """Return the loss in dB between each of the ones and its like among the others.

        It is infinite where an obstacle without a height is in the way. A loss above `most_loss` may be
        understated, but stays above it, and is found far sooner.
        """
        return self._losses(self._scenery, ones, others, most_loss)

    def hold(self, ones: Floats, others: Floats) -> Flags:
        """Tell whether the link holds between each of the ones and its like among the others."""
        return self.losses(ones, others, self.radio.most_loss) <= self.radio.most_loss

    def loss_table(self, ones: Floats, others: Floats, most_loss: float = math.inf) -> Floats:
        """Return the `losses` from each of the ones (rows) to each of the others (columns)."""
        return _table(partial(self.losses, most_loss=most_loss), ones, others, float)

    def link_table(self, ones: Floats, others: Floats) -> Flags:
        """Tell for each of the ones (rows) and each of the others (columns) whether their link holds."""
        return _table(self.hold, ones, others, bool)

    def likely_links(self, ones: Floats, others: Floats) -> Flags:
        """Return the `link_table` by rough profiles, and by fine ones only where it is a close call."""
        return _table(self._likely_hold, ones, others, bool)

    def rough_links(self, ones: Floats, others: Floats) -> Flags:
        """Return the `link_table` by rough profiles alone, which let a few more links through."""
        return _table(self._roughly_hold, ones, others, bool)

    def links_among(self, antennas: Floats, *, is_exact: bool) -> Flags:
        """Return the table of the antennas' links with each other, exact or else rough."""
        one, other = np.triu_indices(len(antennas))
        hold = self.hold if is_exact else self._roughly_hold
        links = np.zeros((len(antennas), len(antennas)), dtype=bool)
        for first in range(0, len(one), _PAIRS_AT_ONCE):
            pairs = one[first : first + _PAIRS_AT_ONCE], other[first : first + _PAIRS_AT_ONCE]
            links[pairs] = hold(antennas[pairs[0]], antennas[pairs[1]])
        return links | links.T

    def points_per_link(self, antennas: Floats) -> float:
        """Estimate how many points of a rough profile are read for a pair of antennas like these."""
        lengths = cdist(antennas[:, :2], antennas[:, :2])
        steps = np.maximum(lengths / self._rough.step, FEWEST_STEPS) * self.rough_links(antennas, antennas)
        walls = math.sqrt(len(self._scenery.walls.ends))
        return _POINTS_OF_A_GLANCE + walls + float(np.triu(steps, 1).sum()) * 2 / max(steps.size, 1)

    def reach_any(self, senders: Floats, receivers: Floats) -> Flags:
        """Tell for each sender whether its link to some receiver holds. The nearest are tried first."""
        senders, original = np.unique(senders, axis=0, return_inverse=True)
        nearest_first = np.argsort(cdist(senders[:, :2], receivers[:, :2]), axis=1)
        reaches = np.zeros(len(senders), dtype=bool)
        tried = 0
        while tried < len(receivers):
            left = np.flatnonzero(~reaches)
            batch = nearest_first[left, tried : 2 * tried + 1]
            holds = self.hold(senders[left].repeat(batch.shape[1], axis=0), receivers[batch.ravel()])
            reaches[left] = holds.reshape(batch.shape).any(axis=1)
            tried = 2 * tried + 1
        return reaches[original.ravel()]

    def _roughly_hold(self, ones: Floats, others: Floats) -> Flags:
        return self._losses(self._rough, ones, others, self.radio.most_loss) <= self.radio.most_loss

    def _likely_hold(self, ones: Floats, others: Floats) -> Flags:
        spare = self.radio.most_loss - self._losses(self._rough, ones, others, self.radio.most_loss)
        holds = spare >= 0
        is_close = holds & (spare < _CLOSE_CALL) & (self._rough.step > self._scenery.step)
        holds[is_close] = self.hold(ones[is_close], others[is_close])
        return holds

    def _losses(self, scenery: Scenery, ones: Floats, others: Floats, most_loss: float) -> Floats:
        ones = np.ascontiguousarray(ones, float)
        others = np.ascontiguousarray(others, float)
        losses = np.empty(len(ones))
        size = int(np.clip(len(losses) // _TASKS, _FEWEST_PAIRS, _MOST_PAIRS))

        def work_out(first: int) -> None:
            pairs = slice(first, first + size)
            fill_losses(self._wave, scenery, ones[pairs], others[pairs], float(most_loss), losses[pairs])

        if len(losses) <= size:
            work_out(0)
        else:
            on_every_core(work_out, range(0, len(losses), size))
        return losses


def _table(
    of_pairs: Callable[[Floats, Floats], NDArray[Any]], ones: Floats, others: Floats, kind: type
) -> NDArray[Any]:
    """Apply the function to each of the ones (rows) with each of the others (columns)."""
    table: NDArray[Any] = np.empty((len(ones), len(others)), kind)
    rows_at_once = 1 + _PAIRS_AT_ONCE // max(len(others), 1)
    for first in range(0, len(ones), rows_at_once):
        rows = ones[first : first + rows_at_once]
        values = of_pairs(rows.repeat(len(others), axis=0), np.tile(others, (len(rows), 1)))
        table[first : first + len(rows)] = values.reshape(len(rows), len(others))
    return table


def _bounds_of_stations(scenario: Scenario, zone_map: ZoneMap) -> Floats:
    """Return the left, bottom, right and top of all places where a sensor, relay or base may be."""
    entries: list[Station | Base] = [*scenario.sensors, *scenario.relays, *scenario.bases]
    given = np.array([(entry.x, entry.y) for entry in entries if entry.x is not None], float)
    shapes = [
        *zone_map.outlines,
        *zone_map.shapes_of(scenario.sites),
        *shapely.points(zone_map.to_metres(given)),
    ]
    longest_radius = max((sensor.radius for sensor in scenario.sensors), default=0.0)
    margin = max(min(longest_radius, 200_000), scenario.stand_off, scenario.site_width or 0, 10.0)
    return np.asarray(shapely.total_bounds(shapes) + margin * np.array([-1, -1, 1, 1]))


def _tied(
    elevation: Elevation | None, raster: PlacedRaster | None, zone_map: ZoneMap, bounds: Floats, rim: int = 0
) -> TiedRaster:
    """Tie a raster to the map within the bounds. It holds the elevation's cells, and `rim` more all round."""
    if elevation is None or raster is None:
        return _LEVEL
    left, bottom, right, top = bounds.tolist()
    pitch = max(right - left, top - bottom) / (_KNOTS - 1)
    knots = (left, bottom) + pitch * np.indices((_KNOTS, _KNOTS))[::-1].reshape(2, -1).T
    cells = raster_cells(elevation, zone_map, knots) - 0.5 + rim
    cells = np.nan_to_num(cells, nan=-1e9, posinf=1e9, neginf=-1e9)
    columns, rows = np.ascontiguousarray(cells.T).reshape(2, _KNOTS, _KNOTS)
    return TiedRaster(raster.heights, columns, rows, left, bottom, pitch)


def _wall_grid(walls: Walls) -> WallGrid:
    """List the walls by square. The squares are about as many as the walls, and no smaller than most."""
    ends = np.ascontiguousarray(walls.ends, float).reshape(-1, 4)
    low = np.minimum(ends[:, :2], ends[:, 2:])
    high = np.maximum(ends[:, :2], ends[:, 2:])
    corner = low.min(axis=0) if len(ends) else np.zeros(2)
    width = float((high - corner).max(initial=1.0))
    typical_size = math.sqrt(np.sum((high - low) ** 2) / max(len(ends), 1))
    side = max(1, int(min(math.sqrt(len(ends)), width / (typical_size or 1.0), _MOST_SQUARES_ACROSS)))
    pitch = width / side

    first, last = (((bound - corner) / pitch).astype(np.int64).clip(0, side - 1) for bound in (low, high))
    columns, rows = (last - first + 1).T
    wall = np.repeat(np.arange(len(ends)), columns * rows)
    column, row = np.divmod(spans(np.zeros_like(rows), columns * rows), rows[wall])
    square = (first[wall, 0] + column) * side + first[wall, 1] + row
    order = square.argsort(kind="stable")
    starts = np.searchsorted(square[order], np.arange(side**2 + 1))
    heights = np.ascontiguousarray(walls.heights, float)
    return WallGrid(ends, heights, starts, wall[order], side, float(corner[0]), float(corner[1]), pitch)


def _refuse_bases_off(scenario: Scenario, zone_map: ZoneMap, places: Floats) -> None:
    elevation = scenario.elevation
    if elevation is None:
        return
    cells = raster_cells(elevation, zone_map, places)
    is_on = ((cells >= -1) & (cells <= (elevation.columns + 1, elevation.rows + 1))).all(axis=1)
    for index in np.flatnonzero(~is_on).tolist():
        system = elevation.crs or scenario.crs
        raise InputError(
            f"{entry_label('bases', index, scenario.bases[index].id)} lies off the elevation, which spans "
            f"x {elevation.x_min:.10g} to {elevation.x_max:.10g} and y {elevation.y_min:.10g} to "
            f"{elevation.y_max:.10g}{f' in {system}' if system else ''}; "
            "expected heights all the way to it: add a tile, move the base, or check crs"
        )
