"""Coordinates that are valid, but hardly what was meant: degrees taken as metres, and swapped axes."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Any

from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.lists.angles import read_angle
from sensordeploy.files.lists.list_kinds import OF_SCENARIOS, SENSORS, SITES, ListKind
from sensordeploy.files.lists.plan_system import Bounds, PlanSystem, extent, look_like_degrees
from sensordeploy.files.warning import warn
from sensordeploy.geometry.angles import whole_turns, wrapped
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, is_angular, metres_per_unit
from sensordeploy.missions.tasking import Tasking
from sensordeploy.model.features import feature_outline
from sensordeploy.model.scenario import Scenario
from sensordeploy.model.zone import Zone, corners, outline_of
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted, figure, quoted

Point = tuple[float, float]

_NEAR_METRES = 5_000
_FAR_METRES = 100_000
_STRETCH = 3
"""The most by which a map such as Web Mercator exaggerates lengths."""
_SMALL = 10
"""A span in degrees that no plan reaches."""
_SMALLEST_SHARE = 1 / 500
"""The size of the smallest real map, as a share of a sensor's radius."""
_MOST_COLUMNS = 40
_AS_DEGREES = "look like degrees, but are taken as lengths; if they are degrees, give --crs EPSG:4326"


class _Vicinity:
    """The surroundings of the zones, or of a tasking's sensors."""

    def __init__(self, bounds: Bounds, crs: str | None) -> None:
        self._bounds = bounds
        self._crs = crs
        self._metres = metres_per_unit(crs) or METRES_PER_DEGREE
        self._is_angular = is_angular(crs)

    def metres_to(self, point: Point) -> float:
        """Estimate the distance from the bounds to a point."""
        x, y = point
        west, south, east, north = self._bounds
        if self._is_angular:
            x = wrapped(x, near=(west + east) / 2)
        across = max(west - x, 0, x - east)
        along = max(south - y, 0, y - north)
        return math.hypot(across, along) * self._metres

    def reaches(self, box: Bounds, metres: float) -> bool:
        """Tell whether a rectangle may come within so many metres. It errs towards yes."""
        west, south, east, north = self._bounds
        turn = whole_turns((west + east - box[0] - box[2]) / 2) if self._is_angular else 0
        across = max(west - box[2] - turn, 0, box[0] + turn - east)
        if self._is_angular:
            across *= math.cos(math.radians(max(abs(south), abs(north))))
        along = max(south - box[3], 0, box[1] - north)
        return math.hypot(across, along) * self._metres <= _STRETCH * metres

    def holds(self, point: Point) -> bool:
        """Tell whether a point is near, either as it is written or read as longitude and latitude."""
        return self.metres_to(point) < _NEAR_METRES or self.holds_degrees(point)

    def holds_degrees(self, point: Point) -> bool:
        """Tell whether a point is near when read as degrees. Only a projected map can tell."""
        if self._crs is None or self._is_angular or max(map(abs, point)) > 180:
            return False
        return self.metres_to(_converted(point, LONGITUDE_LATITUDE, self._crs)) < _NEAR_METRES

    def cause(self, point: Point) -> str | None:
        """Return the likely reason why a point lies far off, if one shows."""
        if self.holds_degrees(point):
            return "these numbers look like degrees, so head their columns lon and lat"
        degrees = _converted(point, self._crs, LONGITUDE_LATITUDE) if self._crs else point
        if self.holds(point[::-1]) or self.holds_degrees(degrees[::-1]):
            return "the axes look swapped: x is east or the longitude, and y north or the latitude"
        return None


def warn_of_scenario(source: object, scenario: Scenario) -> None:
    """Warn of a scenario's suspect coordinates. They are not refused, since they may be right."""
    if extent(_zone_bounds(scenario.zones[:1])) < _SMALL and not is_angular(scenario.crs):
        radii = [sensor.radius for sensor in scenario.sensors]
        if _are_degrees(_zone_bounds(scenario.zones), max(radii, default=math.inf)):
            warn(source, f"the zones' coordinates {_AS_DEGREES}")
    lists = {list_kind: _points(getattr(scenario, list_kind.name)) for list_kind in OF_SCENARIOS[1:]}
    if any(lists.values()):
        vicinity = _Vicinity(_zone_bounds(scenario.zones), scenario.crs)
        for list_kind, points in lists.items():
            is_far = _warn_if_far(source, list_kind.noun, points, vicinity, "zones")
            # Radio paths run further than sensors reach.
            if not is_far and list_kind is not SENSORS and scenario.radio is None:
                _warn_if_out_of_reach(source, list_kind, scenario, vicinity)


def warn_of_tasking(source: object, tasking: Tasking, plan_system: PlanSystem) -> None:
    """Warn of missions that lie far from their sensors, or else from the deployment's zones."""
    sensors = _points(tasking.sensors)
    missions = _points(tasking.missions)
    if tasking.offers or not missions:
        return
    crs = plan_system.crs
    if sensors:
        places = [point for _, point in sensors]
        reach = max(sensor.radius or tasking.range for sensor in tasking.sensors)
        everything = _bounds([*places, *(point for _, point in missions)])
        if not is_angular(crs) and _are_degrees(everything, reach):
            warn(source, f"the coordinates {_AS_DEGREES}")
        _warn_if_far(source, "mission", missions, _Vicinity(_bounds(places), crs), "sensors")
    elif plan_system.zones:
        _warn_if_far(source, "mission", missions, _Vicinity(_zone_bounds(plan_system.zones), crs), "zones")


def refuse_unread_position(layer: Layer, extra: list[int], plan_system: PlanSystem) -> None:
    """Refuse two unused columns whose numbers make a place near the zones, whatever their headings."""
    if not (plan_system.crs and plan_system.zones):
        return
    vicinity = _Vicinity(_zone_bounds(plan_system.zones), plan_system.crs)
    if not layer.rows:
        return
    fullest = max(layer.rows[:100], key=lambda row: sum(row.cells[index] != "" for index in extra))
    angles = {index: read_angle(str(fullest.cells[index])) for index in extra[:_MOST_COLUMNS]}
    numbers = {
        index: angle.degrees
        for index, angle in angles.items()
        if angle and _could_be_coordinate(angle.degrees)
    }
    for one, other in permutations(numbers, 2):
        if vicinity.holds(point := (numbers[one], numbers[other])):
            x, y = ("lon", "lat") if max(map(abs, point)) <= 180 else ("x", "y")
            east, north = (quoted(layer.headings[index]) for index in (one, other))
            raise InputError(
                f"columns {east} and {north} look like a position; give --column {x}={east} "
                f"--column {y}={north} to use them, or --column x= if they are none"
            )


def _could_be_coordinate(number: float) -> bool:
    """Tell whether a number could be a coordinate, rather than a count or a year."""
    return not number.is_integer() or abs(number) > 10_000


def _warn_if_far(
    source: object, noun: str, points: list[tuple[str, Point]], vicinity: _Vicinity, reference: str
) -> bool:
    """Warn of the farthest point, if it is very far or the cause is plain. Tell whether it did."""
    far_points = [
        (metres, name, point)
        for name, point in points
        if (metres := vicinity.metres_to(point)) > _NEAR_METRES
    ]
    if not far_points:
        return False
    metres, name, point = max(far_points)
    cause = vicinity.cause(point)
    if cause or metres > _FAR_METRES:
        count = sum(distance > min(metres / 2, _FAR_METRES) for distance, _, _ in far_points) - 1
        others = f", like {counted(count, 'other')}" if count else ""
        where = (
            f"{noun} {quoted(name)} lies about {figure(round(metres / 1000))} km from the {reference}{others}"
        )
        warn(source, f"{where}; {cause or 'check its coordinates, their signs and their system'}")
        return True
    return False


def _warn_if_out_of_reach(
    source: object, list_kind: ListKind, scenario: Scenario, vicinity: _Vicinity
) -> None:
    """Warn of obstacles, sites or keep-out areas of which not one is near enough to matter."""
    features = getattr(scenario, list_kind.name)
    reach = max((sensor.radius for sensor in scenario.sensors), default=math.inf) + (scenario.site_width or 0)
    if not features or any(
        vicinity.reaches(feature_outline(feature).shape.bounds, reach) for feature in features
    ):
        return
    metres = min(vicinity.metres_to(point) for _, point in _points(features))
    distance = f"{figure(round(metres / 1000))} km" if metres > _NEAR_METRES else f"{figure(round(metres))} m"
    effect = "no sensor put there senses anything" if list_kind is SITES else "they change nothing"
    warn(
        source,
        f"the {list_kind.noun}s all lie out of the sensors' reach, about {distance} or more from the zones, "
        f"so {effect}; check their coordinates and their system",
    )


def _are_degrees(bounds: Bounds, radius: float) -> bool:
    """Tell whether a map's numbers look like degrees. Round ones do too, if a sensor would dwarf the map."""
    size = extent(bounds)
    is_tiny = radius < math.inf and size < min(_SMALL, _SMALLEST_SHARE * radius)
    is_dwarfed = is_tiny and max(map(abs, bounds)) <= 180
    return size > 0 and (is_dwarfed or (look_like_degrees(bounds) and size < radius))


def _points(entries: Sequence[Any]) -> list[tuple[str, Point]]:
    """Return a name and a point for each entry that has a place."""
    named_points = []
    for index, entry in enumerate(entries):
        if getattr(entry, "x", None) is not None:
            named_points.append((entry.id or str(index), (entry.x, entry.y)))
        elif getattr(entry, "outline", None):
            west, south, east, north = feature_outline(entry).shape.bounds
            named_points.append(
                (getattr(entry, "id", None) or str(index), ((west + east) / 2, (south + north) / 2))
            )
    return named_points


def _zone_bounds(zones: Sequence[Zone]) -> Bounds:
    boxes = (outline_of(zone).shape.bounds if zone.outline else corners(zone) for zone in zones)
    return _bounds(corner for box in boxes for corner in (box[:2], box[2:]))


def _bounds(points: Iterable[Point]) -> Bounds:
    x, y = zip(*points, strict=True)
    return min(x), min(y), max(x), max(y)


def _converted(point: Point, source: str, target: str) -> Point:
    import numpy as np

    from sensordeploy.geometry.conversion import converted_points

    x, y = np.nan_to_num(converted_points(np.array([point]), source, target)[0], posinf=1e9).tolist()
    return x, y
