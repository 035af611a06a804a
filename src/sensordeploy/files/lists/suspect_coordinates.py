"""Coordinates that are valid, but hardly what was meant: degrees taken as metres, and swapped axes."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Any

from sensordeploy.deployment.features import feature_outline
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.zone import Zone, corners, outline_of
from sensordeploy.files.formats.layer import Layer
from sensordeploy.files.lists.angles import read_angle
from sensordeploy.files.lists.list_kinds import OF_SCENARIOS, SENSORS, SITES, ListKind
from sensordeploy.files.lists.plan_system import Bounds, PlanSystem, extent, look_like_degrees
from sensordeploy.files.warning import warn
from sensordeploy.geometry.crs import LONGITUDE_LATITUDE, METRES_PER_DEGREE, is_angular, metres_per_unit
from sensordeploy.missions.tasking import Tasking
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import counted, figure, quoted

Point = tuple[float, float]

_NEAR_METRES = 5_000
_FAR_METRES = 100_000
_STRETCH = 3
"""A map such as Web Mercator draws lengths up to so many times too long."""
_SMALL = 10
"""No plan spans so many degrees."""
_SMALLEST_SHARE = 1 / 500
"""Of a sensor's radius. No real map is smaller."""
_MOST_COLUMNS = 40
_AS_DEGREES = "look like degrees, but are taken as lengths; if they are degrees, give --crs EPSG:4326"


class _Vicinity:
    """The ground round the zones, or round the sensors of a tasking."""

    def __init__(self, bounds: Bounds, crs: str | None) -> None:
        self._bounds = bounds
        self._crs = crs
        self._metres = metres_per_unit(crs) or METRES_PER_DEGREE
        self._is_angular = is_angular(crs)

    def metres_to(self, point: Point) -> float:
        """Roughly."""
        (x, y), (west, south, east, north) = point, self._bounds
        if self._is_angular:
            x += 360 * round(((west + east) / 2 - x) / 360)
        return math.hypot(max(west - x, 0, x - east), max(south - y, 0, y - north)) * self._metres

    def reaches(self, box: Bounds, metres: float) -> bool:
        """Tell whether a rectangle may come within so many metres. It errs towards yes."""
        west, south, east, north = self._bounds
        turn = 360 * round((west + east - box[0] - box[2]) / 720) if self._is_angular else 0
        across = max(west - box[2] - turn, 0, box[0] + turn - east)
        if self._is_angular:
            across *= math.cos(math.radians(max(abs(south), abs(north))))
        return math.hypot(across, max(south - box[3], 0, box[1] - north)) * self._metres <= _STRETCH * metres

    def holds(self, point: Point) -> bool:
        """As it is written, or as longitude and latitude."""
        return self.metres_to(point) < _NEAR_METRES or self.holds_degrees(point)

    def holds_degrees(self, point: Point) -> bool:
        """Only a projected map can tell."""
        if self._crs is None or self._is_angular or max(map(abs, point)) > 180:
            return False
        return self.metres_to(_converted(point, LONGITUDE_LATITUDE, self._crs)) < _NEAR_METRES

    def cause(self, point: Point) -> str | None:
        """The likely one, of a point that lies far off."""
        if self.holds_degrees(point):
            return "these numbers look like degrees, so head their columns lon and lat"
        degrees = _converted(point, self._crs, LONGITUDE_LATITUDE) if self._crs else point
        if self.holds(point[::-1]) or self.holds_degrees(degrees[::-1]):
            return "the axes look swapped: x is east or the longitude, and y north or the latitude"
        return None


def doubt_scenario(source: object, scenario: Scenario) -> None:
    """Warns, since the numbers may be right."""
    if extent(_zone_bounds(scenario.zones[:1])) < _SMALL and not is_angular(scenario.crs):
        radii = [sensor.radius for sensor in scenario.sensors]
        if _are_degrees(_zone_bounds(scenario.zones), max(radii, default=math.inf)):
            warn(source, f"the zones' coordinates {_AS_DEGREES}")
    lists = {listing: _points(getattr(scenario, listing.name)) for listing in OF_SCENARIOS[1:]}
    if any(lists.values()):
        vicinity = _Vicinity(_zone_bounds(scenario.zones), scenario.crs)
        for listing, points in lists.items():
            if not _doubt_far(source, listing.noun, points, vicinity, "zones") and listing is not SENSORS:
                _doubt_out_of_reach(source, listing, scenario, vicinity)


def doubt_tasking(source: object, tasking: Tasking, frame: PlanSystem) -> None:
    """Missions are held against their sensors, or else against the deployment's zones."""
    sensors, missions = _points(tasking.sensors), _points(tasking.missions)
    if tasking.offers or not missions:
        return
    if sensors:
        places = [point for _, point in sensors]
        reach = max(sensor.radius or tasking.range for sensor in tasking.sensors)
        everything = _bounds([*places, *(point for _, point in missions)])
        if not is_angular(frame.crs) and _are_degrees(everything, reach):
            warn(source, f"the coordinates {_AS_DEGREES}")
        _doubt_far(source, "mission", missions, _Vicinity(_bounds(places), frame.crs), "sensors")
    elif frame.zones:
        _doubt_far(source, "mission", missions, _Vicinity(_zone_bounds(frame.zones), frame.crs), "zones")


def refuse_unread_position(layer: Layer, extra: list[int], frame: PlanSystem) -> None:
    """Two columns whose numbers make a place by the zones are a position, whatever their headings."""
    if not (frame.crs and frame.zones):
        return
    vicinity = _Vicinity(_zone_bounds(frame.zones), frame.crs)
    row = max(layer.rows[:100], key=lambda row: sum(row.cells[place] != "" for place in extra), default=None)
    angles = {place: read_angle(str(row.cells[place])) for place in extra[:_MOST_COLUMNS]} if row else {}
    numbers = {place: each.degrees for place, each in angles.items() if each and _is_fine(each.degrees)}
    for one, other in permutations(numbers, 2):
        if vicinity.holds(point := (numbers[one], numbers[other])):
            x, y = ("lon", "lat") if max(map(abs, point)) <= 180 else ("x", "y")
            east, north = (quoted(layer.headings[place]) for place in (one, other))
            raise InputError(
                f"columns {east} and {north} look like a position; give --column {x}={east} "
                f"--column {y}={north} to use them, or --column x= if they are none"
            )


def _is_fine(number: float) -> bool:
    """Unlike a count or a year."""
    return not number.is_integer() or abs(number) > 10_000


def _doubt_far(
    source: object, noun: str, points: list[tuple[str, Point]], vicinity: _Vicinity, of: str
) -> bool:
    """Warn of the farthest point, if it is very far or the cause is plain. Tell whether it did."""
    off = [
        (metres, name, point)
        for name, point in points
        if (metres := vicinity.metres_to(point)) > _NEAR_METRES
    ]
    if not off:
        return False
    metres, name, point = max(off)
    cause = vicinity.cause(point)
    if cause or metres > _FAR_METRES:
        count = sum(each[0] > min(metres / 2, _FAR_METRES) for each in off) - 1
        others = f", like {counted(count, 'other')}" if count else ""
        where = f"{noun} {quoted(name)} lies about {figure(round(metres / 1000))} km from the {of}{others}"
        warn(source, f"{where}; {cause or 'check its coordinates, their signs and their system'}")
        return True
    return False


def _doubt_out_of_reach(source: object, listing: ListKind, scenario: Scenario, vicinity: _Vicinity) -> None:
    """Warn of obstacles, sites or keep-out areas of which not one is near enough to matter."""
    features = getattr(scenario, listing.name)
    reach = max((sensor.radius for sensor in scenario.sensors), default=math.inf) + (scenario.site_width or 0)
    if not features or any(vicinity.reaches(feature_outline(each).shape.bounds, reach) for each in features):
        return
    metres = min(vicinity.metres_to(point) for _, point in _points(features))
    distance = f"{figure(round(metres / 1000))} km" if metres > _NEAR_METRES else f"{figure(round(metres))} m"
    effect = "no sensor put there senses anything" if listing is SITES else "they change nothing"
    warn(
        source,
        f"the {listing.noun}s all lie out of the sensors' reach, about {distance} or more from the zones, "
        f"so {effect}; check their coordinates and their system",
    )


def _are_degrees(bounds: Bounds, radius: float) -> bool:
    """Round numbers too, if a sensor would dwarf the whole map."""
    size = extent(bounds)
    is_dwarfed = (
        max(map(abs, bounds)) <= 180 and size < min(_SMALL, _SMALLEST_SHARE * radius) and radius < math.inf
    )
    return size > 0 and (is_dwarfed or (look_like_degrees(bounds) and size < radius))


def _points(entries: Sequence[Any]) -> list[tuple[str, Point]]:
    """A name and a point of each entry that has a place."""
    found = []
    for position, entry in enumerate(entries):
        if getattr(entry, "x", None) is not None:
            found.append((entry.id or str(position), (entry.x, entry.y)))
        elif getattr(entry, "outline", None):
            west, south, east, north = feature_outline(entry).shape.bounds
            found.append(
                (getattr(entry, "id", None) or str(position), ((west + east) / 2, (south + north) / 2))
            )
    return found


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
