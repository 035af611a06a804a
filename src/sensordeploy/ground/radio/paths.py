"""The radio paths over one scenario's ground."""

import math

import numpy as np
import shapely
from scipy.ndimage import map_coordinates

from sensordeploy.geometry.elevation import Elevation
from sensordeploy.geometry.visibility.landscape import Landscape
from sensordeploy.geometry.visibility.obstacles import Walls
from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.radio.path_loss import Wave
from sensordeploy.ground.radio.profiles import Relief, Scenery, WallGrid, fill_losses
from sensordeploy.ground.raster import raster_cells
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, spans
from sensordeploy.numerics.threads import on_every_core
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import entry_label

LONGEST_STEP = 5.0
"""A profile has a point at least every so many metres, and two in each cell."""
_KNOTS = 129
_PAIRS_PER_TASK = 1024
_PAIRS_AT_ONCE = 500_000
_MOST_SQUARES_ACROSS = 512
_LEVEL = Relief(np.zeros((2, 2), np.float32), np.zeros((2, 2)), np.zeros((2, 2)), 0.0, 0.0, 1.0)


class RadioPaths:
    """The losses between antennas anywhere on a scenario's map. An *antenna* is x, y and height above sea."""

    def __init__(self, scenario: Scenario, zone_map: ZoneMap, landscape: Landscape) -> None:
        """Tie the landscape to the scenario's radio. A base that lies off the elevation is refused."""
        assert scenario.radio is not None
        self.radio = scenario.radio
        self._wave = Wave(self.radio.frequency / 1000)
        self._obstacles = landscape.obstacles
        base_places = zone_map.to_metres(np.array([(base.x, base.y) for base in scenario.bases], float))
        _refuse_bases_off(scenario, zone_map, base_places)

        surface = getattr(landscape, "surface", None)
        bounds = _bounds_of_stations(scenario, zone_map)
        half_cells = [terrain.cell_size / 2 for terrain in (landscape.terrain, surface) if terrain]
        self._scenery = Scenery(
            ground=_relief(scenario.elevation, landscape.terrain, zone_map, bounds),
            surface=_relief(scenario.surface, surface, zone_map, bounds),
            has_surface=surface is not None,
            walls=_wall_grid(landscape.obstacles.walls),
            step=min(LONGEST_STEP, *half_cells) if half_cells else math.inf,
        )
        self.bases = self.antennas(base_places, np.array([base.height for base in scenario.bases]))
        """The antenna of each base."""

    def antennas(self, places: Floats, heights: Floats | float) -> Floats:
        """Return antennas at those heights above places in metres, or above the roofs that they are on."""
        points, roofs, _ = self._obstacles.mounts(places)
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
        ones = np.ascontiguousarray(ones, float)
        others = np.ascontiguousarray(others, float)
        losses = np.empty(len(ones))

        def work_out(first: int) -> None:
            pairs = slice(first, first + _PAIRS_PER_TASK)
            fill_losses(
                self._wave, self._scenery, ones[pairs], others[pairs], float(most_loss), losses[pairs]
            )

        if len(losses) <= _PAIRS_PER_TASK:
            work_out(0)
        else:
            on_every_core(work_out, range(0, len(losses), _PAIRS_PER_TASK))
        return losses

    def loss_table(self, ones: Floats, others: Floats, most_loss: float = math.inf) -> Floats:
        """Return the `losses` from each of the ones (rows) to each of the others (columns)."""
        table = np.empty((len(ones), len(others)))
        rows_at_once = 1 + _PAIRS_AT_ONCE // max(len(others), 1)
        for first in range(0, len(ones), rows_at_once):
            rows = ones[first : first + rows_at_once]
            losses = self.losses(rows.repeat(len(others), axis=0), np.tile(others, (len(rows), 1)), most_loss)
            table[first : first + len(rows)] = losses.reshape(len(rows), len(others))
        return table

    def link_table(self, ones: Floats, others: Floats) -> Flags:
        """Tell for each of the ones (rows) and each of the others (columns) whether their link holds."""
        return self.loss_table(ones, others, self.radio.most_loss) <= self.radio.most_loss

    def reach_any(self, senders: Floats, receivers: Floats) -> Flags:
        """Tell for each sender whether its link to some receiver holds. The nearest are tried first."""
        senders, original = np.unique(senders, axis=0, return_inverse=True)
        offsets = [senders[:, None, axis] - receivers[:, axis] for axis in range(2)]
        nearest_first = np.argsort(np.hypot(*offsets), axis=1)
        reaches = np.zeros(len(senders), dtype=bool)
        for receiver in nearest_first.T:
            left = np.flatnonzero(~reaches)
            losses = self.losses(senders[left], receivers[receiver[left]], self.radio.most_loss)
            reaches[left] = losses <= self.radio.most_loss
        return reaches[original.ravel()]


def _bounds_of_stations(scenario: Scenario, zone_map: ZoneMap) -> Floats:
    """Return the left, bottom, right and top of all places where a sensor, relay or base may be."""
    entries = (*scenario.sensors, *scenario.relays, *scenario.bases)
    given = np.array([(entry.x, entry.y) for entry in entries if entry.x is not None], float)
    shapes = [
        *zone_map.outlines,
        *zone_map.shapes_of(scenario.sites),
        *shapely.points(zone_map.to_metres(given)),
    ]
    longest_radius = max((sensor.radius for sensor in scenario.sensors), default=0.0)
    margin = max(min(longest_radius, 200_000), scenario.stand_off, scenario.site_width or 0, 10.0)
    return np.asarray(shapely.total_bounds(shapes) + margin * np.array([-1, -1, 1, 1]))


def _relief(
    elevation: Elevation | None, terrain: Terrain | None, zone_map: ZoneMap, bounds: Floats
) -> Relief:
    """Tie a raster to the map within the bounds, which reach further than sight needs."""
    if elevation is None or terrain is None:
        return _LEVEL
    left, bottom, right, top = bounds.tolist()
    pitch = max(right - left, top - bottom) / (_KNOTS - 1)
    knots = (left, bottom) + pitch * np.indices((_KNOTS, _KNOTS))[::-1].reshape(2, -1).T
    cells = np.nan_to_num(raster_cells(elevation, zone_map, knots) - 0.5, nan=-1e9, posinf=1e9, neginf=-1e9)
    columns, rows = np.ascontiguousarray(cells.T).reshape(2, _KNOTS, _KNOTS)
    return Relief(terrain.heights, columns, rows, left, bottom, pitch)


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
