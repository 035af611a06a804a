"""What each further sensor buys: ground covered against cost, as a plan's sensors are added best first."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.ground.mounts import UsedMounts, has_mount_costs, planned_mounts
from sensordeploy.ground.plan_map import PlanMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Flags, Floats, Ints, span_starts, spans

_POINTS = 100_000
_POINTS_A_SENSOR = 20
_POINTS_A_ZONE = 16
"""The ground is sampled by the greatest number of points that these three ask for."""
_IMPATIENCE = 4
"""Ground that has a share s of the sensors that it needs is worth s to this power. That it is worth
something gives the first sensors an order; that it is worth little makes the next ones complete it."""


class Step(NamedTuple):
    """The plan up to one of its sensors."""

    sensor: str | None
    """The id of the sensor that is added. The first step has none: it is what already stands."""
    cost: float
    covered_area: float


def curve(deployment: Deployment, scenario: Scenario | None = None) -> list[Step]:
    """List the steps of a plan, each adding the sensor that gains the most ground for its cost.

    A mount is paid with its first sensor. Priorities play no part.

    The last step is the whole plan. The others are estimates from sample points.
    """
    plan_map = PlanMap(deployment, scenario)
    coverage = _Coverage(plan_map)
    sensors = plan_map.sensors
    costs = np.array([1.0 if sensor.cost is None else sensor.cost for sensor in sensors])
    least_price = 1e-9 * costs.min(where=costs > 0, initial=1)
    mount, unpaid = _mounts(plan_map, scenario, costs)
    for index, sensor in enumerate(sensors):
        if sensor.standing:
            coverage.add(index)
    steps = [Step(None, 0.0, coverage.area)]
    for _ in range(sum(not sensor.standing for sensor in sensors)):
        prices = costs + unpaid[mount]
        rates = coverage.gains / np.maximum(prices, least_price)
        best = int(rates.argmax())
        unpaid[mount[best]] = 0
        coverage.add(best)
        cost_so_far = steps[-1].cost + float(prices[best])
        steps.append(Step(sensors[best].id, cost_so_far, coverage.area))
    steps[-1] = steps[-1]._replace(covered_area=deployment.covered_area or 0.0)
    return steps


def _mounts(plan_map: PlanMap, scenario: Scenario | None, costs: Floats) -> UsedMounts:
    """Return the sensors' mounts. Without the scenario, new places share the rest of the cost equally."""
    if scenario and has_mount_costs(scenario):
        return planned_mounts(scenario, plan_map.zone_map, plan_map.deployment.sensors)
    stands = np.array([bool(sensor.standing) for sensor in plan_map.sensors], dtype=bool)
    places, mount = np.unique(plan_map.centres, axis=0, return_inverse=True)
    is_new = np.bincount(mount, stands, len(places)) == 0
    rest = 0.0 if scenario else max((plan_map.deployment.cost or 0) - math.fsum(costs[~stands]), 0)
    return UsedMounts(mount, is_new * rest / max(is_new.sum(), 1))


class _Coverage:
    """Sample points, and the pairs of a point and a sensor that meets one of its needs."""

    def __init__(self, plan_map: PlanMap) -> None:
        points, zone = sample_points(plan_map)
        supply = plan_map.supply(points, zone)
        self._areas = point_areas(plan_map, zone, supply.covered())
        self._missing, self._sensor, self._point, self._meets = supply
        self._wanted = self._missing.sum(axis=1)
        self._of_sensor = _Index(self._sensor, len(plan_map.sensors))
        self._of_point = _Index(self._point, len(points))
        self._pair_gains = self._gains_of(np.arange(len(self._point)))
        self.gains = np.bincount(self._sensor, self._pair_gains, len(plan_map.sensors)).astype(float)
        self.area = 0.0

    def add(self, sensor: int) -> None:
        """Switch a sensor on, and bring the covered area and the others' gains up to date."""
        own = self._of_sensor.entries(np.array([sensor]))
        was_lacking = self._missing[self._point[own]].any(axis=1)
        own = own[was_lacking]
        points = self._point[own]
        self._missing[points] = np.maximum(self._missing[points] - self._meets[own], 0)
        still_lacks = self._missing[points].any(axis=1)
        completed = points[~still_lacks]
        self.area += float(self._areas[completed].sum())
        pairs = self._of_point.entries(points)
        gains = self._gains_of(pairs)
        np.add.at(self.gains, self._sensor[pairs], gains - self._pair_gains[pairs])
        self._pair_gains[pairs] = gains
        self.gains[sensor] = -np.inf

    def _gains_of(self, pairs: Ints) -> Floats:
        points = self._point[pairs]
        missing = self._missing[points]
        wanted = self._wanted[points]
        supplied = np.minimum(missing, self._meets[pairs]).sum(axis=1)
        before = 1 - missing.sum(axis=1) / wanted
        after = before + supplied / wanted
        return np.asarray(self._areas[points] * (after**_IMPATIENCE - before**_IMPATIENCE))


def point_areas(plan_map: PlanMap, zone: Ints, covered: Flags) -> Floats:
    """Share each zone's covered area among the points that the plan covers, so that the curve ends on it."""
    areas = np.array([planned.covered_area for planned in plan_map.zones])
    covered_points = np.bincount(zone, covered, len(areas))
    area_per_point = areas / np.maximum(covered_points, 1)
    return np.asarray(covered * area_per_point[zone])


class _Index:
    """An index of where an array holds each key."""

    def __init__(self, keys: Ints, size: int) -> None:
        self._order = keys.argsort(kind="stable")
        self._counts = np.bincount(keys, minlength=size)
        self._starts = span_starts(self._counts)

    def entries(self, keys: Ints) -> Ints:
        """Return the indices at which the array holds any of the keys."""
        indices = spans(self._starts[keys], self._counts[keys])
        return self._order[indices]


def sample_points(plan_map: PlanMap, fewest: int = _POINTS) -> tuple[Floats, Ints]:
    """Spread points evenly over each zone, and return them with their zones."""
    areas = plan_map.zone_map.areas
    shares = max(fewest, _POINTS_A_SENSOR * len(plan_map.sensors)) * areas / areas.sum()
    counts = np.maximum(shares, _POINTS_A_ZONE).astype(int)
    points = [_spread(shape, count) for shape, count in zip(plan_map.zone_map.shapes, counts, strict=True)]
    return np.vstack(points), np.repeat(np.arange(len(points)), [len(each) for each in points])


def _spread(shape: shapely.Geometry, count: int) -> Floats:
    """Put points at equal steps along the shape's parts of level lines, so that a thin shape wastes none."""
    left, bottom, right, top = shape.bounds
    height = top - bottom
    pitch = math.sqrt(shape.area / count)
    rows = int(np.clip(height / pitch, 3, count))
    ys = bottom + (np.arange(rows) + 0.5) * height / rows
    lines = shapely.multilinestrings([[(left, y), (right, y)] for y in ys])
    pieces = shapely.get_parts(shapely.intersection(shape, lines))
    west, y, east, _ = shapely.bounds(pieces).T
    ends = np.cumsum(east - west)
    if not (len(ends) and ends[-1] > 0):
        return np.asarray(shapely.get_coordinates(shape.point_on_surface()))
    along = (np.arange(count) + 0.5) * ends[-1] / count
    part = np.searchsorted(ends, along)
    short_of_end = ends[part] - along
    return np.column_stack([east[part] - short_of_end, y[part]])
