"""The loss of each link of a plan, worked out again from the positions that the plan states.

Nothing here comes from the kernels. Walls are crossed by GEOS, and the equations of ITU-R P.1812 are taken
as they are printed: over whole arrays, with distances in kilometres, heights in metres and the frequency in
gigahertz. Only the landscape is shared, for its filled voids and for where a wall or a roof puts an antenna.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from sensordeploy.deployment.checker.case import Case
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.geometry.visibility.surface import RIM
from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.landscape import landscape_of
from sensordeploy.ground.raster import raster_cells
from sensordeploy.model.scenario import base_ids
from sensordeploy.numerics.arrays import Floats

_EARTH_KM = 4 / 3 * 6371
_STEP_METRES = 5.0
_FEWEST_STEPS = 64
_MOST_STEPS = 50_000
_TIES = 33
"""The number of points along a link whose cells are projected. Those between are interpolated."""
_AT_ANTENNA = 1e-6
"""A wall within this many metres of an antenna is the one that it hangs on, and is not in its way."""
_LOWEST_ANTENNA = 0.01
_PERMITTIVITY = 22
_CONDUCTIVITY = 0.003
"""The conductivity of land, in siemens a metre."""


def link_losses(case: Case) -> Iterator[float]:
    """Yield the loss of each of the plan's links, in dB."""
    scenario, plan, zone_map = case.scenario, case.plan, case.zone_map
    assert scenario.radio is not None
    stations = {
        sensor.id: (sensor.x, sensor.y, given.height)
        for sensor, given in zip(case.assigned, case.given, strict=True)
    }
    stations |= {relay.id: (relay.x, relay.y, relay.height) for relay in plan.relays if relay.assigned}
    stations |= {
        name: (base.x, base.y, base.height)
        for name, base in zip(base_ids(scenario), scenario.bases, strict=True)
    }
    pairs = [(stations[link.sender], stations[link.receiver]) for link in plan.links]
    antennas = np.array(pairs, float).reshape(-1, 3)
    places = zone_map.to_metres(antennas[:, :2])
    antenna_heights = antennas[:, 2]

    # These arrays run over the links, and then over the two ends or the ties of each.
    landscape = landscape_of(scenario, zone_map)
    roofs = landscape.obstacles.mounts(places).roofs
    above_ground = (antenna_heights + roofs).reshape(-1, 2)
    ends = landscape.eyes(places, antenna_heights).points[:, :2].reshape(-1, 2, 2)
    runs = ends[:, 1:] - ends[:, :1]
    ties = ends[:, :1] + np.linspace(0, 1, _TIES)[:, None] * runs

    terrain = landscape.terrain
    surface = landscape.surface
    half_cells = [raster.cell_size / 2 for raster in (terrain, surface) if raster]
    step = min([_STEP_METRES, *half_cells]) if terrain else math.inf

    def cells_of(elevation: Elevation | None) -> Floats:
        if elevation is None:
            return ties
        return raster_cells(elevation, zone_map, ties.reshape(-1, 2)).reshape(ties.shape) - 0.5

    obstacles = shapely.STRtree(zone_map.obstacles)
    given_heights = [obstacle.height for obstacle in scenario.obstacles]
    obstacle_heights = np.array([math.inf if height is None else height for height in given_heights])
    ground_cells = cells_of(scenario.elevation)
    surface_cells = cells_of(scenario.surface) + RIM
    for link, (start, end) in enumerate(ends):
        metres = max(math.dist(start, end), 1.0)
        steps = min(max(math.ceil(metres / step), _FEWEST_STEPS), _MOST_STEPS)
        shares = np.linspace(0, 1, steps + 1)
        ground = _ground(terrain, ground_cells[link], shares)
        tops = ground
        if surface:
            tops = np.maximum(ground, surface.heights_in(_along(surface_cells[link], shares)))

        line = shapely.LineString([start, end])
        crossed = obstacles.query(line, "intersects")
        crossings = shapely.intersection(shapely.boundary(zone_map.obstacles[crossed]), line)
        points, obstacle = shapely.get_coordinates(crossings, return_index=True)
        wall_metres = np.hypot(*(points - start).T)
        is_between = (wall_metres > _AT_ANTENNA) & (wall_metres < metres - _AT_ANTENNA)
        wall_shares = wall_metres[is_between] / metres
        wall_heights = obstacle_heights[crossed[obstacle[is_between]]]
        wall_tops = _ground(terrain, ground_cells[link], wall_shares) + wall_heights
        if np.isinf(wall_tops).any():
            yield math.inf
            continue
        above_sea = ground[[0, -1]] + above_ground[link]
        path = _Path(scenario.radio.frequency / 1000, metres / 1000, *above_sea)
        shares_between = np.append(shares[1:-1], wall_shares)
        tops_between = np.append(tops[1:-1], wall_tops)
        yield path.loss(shares, ground, shares_between, tops_between)


def _ground(terrain: Terrain | None, ties: Floats, shares: Floats) -> Floats:
    return terrain.heights_in(_along(ties, shares)) if terrain else np.zeros(len(shares))


def _along(ties: Floats, shares: Floats) -> Floats:
    """Return the cells at those shares of a link's length."""
    return np.column_stack([np.interp(shares, np.linspace(0, 1, _TIES), axis) for axis in ties.T])


class _Path:
    """A path between two antennas, whose heights above sea are `start` and `end`.

    A *share* is a part of the path's length, from 0 at the start to 1 at the end. Variables of one letter are
    the recommendation's own symbols.
    """

    def __init__(self, gigahertz: float, kilometres: float, start: float, end: float) -> None:
        self._frequency = gigahertz
        self._wavelength = 0.2998 / gigahertz
        self._length = kilometres
        self._start = start
        self._end = end

    def loss(self, shares: Floats, ground: Floats, top_shares: Floats, tops: Floats) -> float:
        """Return the loss over that ground, and over those tops of whatever lies between the antennas."""
        slant = math.hypot(self._length, (self._end - self._start) / 1000)
        free_space = 92.4 + 20 * math.log10(self._frequency) + 20 * math.log10(slant)
        actual = self._bullington(top_shares, tops, self._start, self._end)
        start, end = self._above_smooth_ground(shares, ground)
        smooth = self._bullington(shares[1:-1], np.zeros(len(shares) - 2), start, end)
        return free_space + actual + max(self._spherical(start, end) - smooth, 0)

    def _bullington(self, shares: Floats, tops: Floats, start: float, end: float) -> float:
        """Return the loss over one knife edge that stands for all the tops, by Bullington's method."""
        length = self._length
        before = shares * length
        after = length - before
        raised = tops + 500 * before * after / _EARTH_KM
        start_slope = ((raised - start) / before).max()
        if start_slope > (end - start) / length:
            end_slope = ((raised - end) / after).max()
            before = np.array([(end - start + end_slope * length) / (start_slope + end_slope)])
            after = length - before
            raised = start + start_slope * before
        rises = raised - (start * after + end * before) / length
        nu = (rises * np.sqrt(0.002 * length / (self._wavelength * before * after))).max()
        edge = 6.9 + 20 * math.log10(math.sqrt((nu - 0.1) ** 2 + 1) + nu - 0.1) if nu > -0.78 else 0.0
        return edge + (1 - math.exp(-edge / 6)) * (10 + 0.02 * length)

    def _above_smooth_ground(self, shares: Floats, ground: Floats) -> tuple[float, float]:
        """Return the antennas' heights above the line of least squares, lowered by the worst obstruction."""
        mean = np.trapezoid(ground, shares)
        middles = (shares[1:] + shares[:-1]) / 2
        widths = np.diff(shares)
        middle_heights = (ground[1:] + ground[:-1]) / 2
        moment = widths @ (middles * middle_heights + widths * np.diff(ground) / 12)
        fitted = np.array([4 * mean - 6 * moment, 6 * moment - 2 * mean])
        inner = shares[1:-1]
        rises = ground[1:-1] - (self._start + inner * (self._end - self._start))
        if rises.max() > 0:
            angles = np.array([(rises / inner).max(), (rises / (1 - inner)).max()])
            fitted -= rises.max() * angles / angles.sum()
        smooth_ground = np.minimum(fitted, ground[[0, -1]])
        start, end = np.maximum((self._start, self._end) - smooth_ground, _LOWEST_ANTENNA)
        return start, end

    def _spherical(self, start: float, end: float) -> float:
        """Return the loss by diffraction round a smooth Earth, for antennas at those heights above it."""
        length = self._length
        longest_sight = math.sqrt(2 * _EARTH_KM) * (math.sqrt(0.001 * start) + math.sqrt(0.001 * end))
        if length >= longest_sight:
            return self._first_term(_EARTH_KM, start, end)
        c = (start - end) / (start + end)
        m = 250 * length**2 / (_EARTH_KM * (start + end))
        turn = math.acos(np.clip(1.5 * c * math.sqrt(3 * m / (m + 1) ** 3), -1, 1))
        b = 2 * math.sqrt((m + 1) / (3 * m)) * math.cos(math.pi / 3 + turn / 3)
        before = length / 2 * (1 + b)
        after = length - before
        start_above_tangent = start - 500 * before**2 / _EARTH_KM
        end_above_tangent = end - 500 * after**2 / _EARTH_KM
        clearance = (start_above_tangent * after + end_above_tangent * before) / length
        required = 17.456 * math.sqrt(abs(before * after) * self._wavelength / length)
        if clearance >= required:
            return 0.0
        radius = 500 * (length / (math.sqrt(start) + math.sqrt(end))) ** 2
        return (1 - clearance / required) * max(self._first_term(radius, start, end), 0)

    def _first_term(self, radius: float, start: float, end: float) -> float:
        """Return the first term of the diffraction round an Earth of land, for vertical polarisation."""
        frequency = self._frequency
        conduction = (18 * _CONDUCTIVITY / frequency) ** 2
        k_horizontal = (
            0.036 * (radius * frequency) ** (-1 / 3) * ((_PERMITTIVITY - 1) ** 2 + conduction) ** -0.25
        )
        k = k_horizontal * (_PERMITTIVITY**2 + conduction) ** 0.5
        beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)
        x = 21.88 * beta * (frequency / radius**2) ** (1 / 3) * self._length
        gain = 11 + 10 * math.log10(x) - 17.6 * x if x >= 1.6 else -20 * math.log10(x) - 5.6488 * x**1.425
        for height in (start, end):
            b = beta * 0.9575 * beta * (frequency**2 / radius) ** (1 / 3) * height
            if b > 2:
                height_gain = 17.6 * (b - 1.1) ** 0.5 - 5 * math.log10(b - 1.1) - 8
            else:
                height_gain = 20 * math.log10(b + 0.1 * b**3)
            gain += max(height_gain, 2 + 20 * math.log10(k))
        return float(-gain)
