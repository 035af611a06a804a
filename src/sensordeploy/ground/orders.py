"""Routes as orders that a team can follow: a bearing and a distance to each turn, and what to do there.

The terminal, the files, the plots and the page all show these steps, so they agree.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely

from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment, PlannedRelay, PlannedSensor
from sensordeploy.model.route_request import RouteRequest
from sensordeploy.model.routes import Route, Routes
from sensordeploy.numerics.arrays import Floats
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import figure, listed, quoted

Action = Literal["start", "turn", "restock", "fetch", "place", "adjust", "finish"]
Device = PlannedSensor | PlannedRelay

_STRAIGHT_METRES = 0.01
"""A vertex that is this near to the line between its neighbours is no turn."""
_ON_THE_SPOT_METRES = 0.5
_MOST_NAMED_IN_LOAD = 40


class Course(NamedTuple):
    """A straight line from one place to another."""

    metres: float
    bearing: float | None
    """Degrees clockwise from true north, or None if the places are the same."""


@dataclass(frozen=True)
class OrderStep:
    """A place on a route, and what the team does when it gets there."""

    action: Action
    vertex: int
    arrival: float
    """Seconds from the start."""
    device: Device | None = None
    load: Sequence[str] = ()
    """The ids of what the team takes with it from here."""
    is_done: bool = False
    """Whether the field has reported the sensor placed."""


class TeamOrders:
    """One team's steps, from its start and back."""

    def __init__(self, route: Route, devices: dict[str, Device], zone_map: ZoneMap) -> None:
        self.route = route
        self._zone_map = zone_map
        self.places: Floats = shapely.get_coordinates(shapely.from_wkt(route.outline))
        """The vertices of the route, in the plan's coordinates."""
        self.points = zone_map.to_metres(self.places)
        self._north = zone_map.true_bearings(self.points)
        self._walked = np.append(0, np.hypot(*np.diff(self.points, axis=0).T).cumsum())
        self.halts = list(_halts(route, devices))
        """The steps at which the team does more than turn."""
        turns = _turns(self.points) - {halt.vertex for halt in self.halts}
        steps = [*self.halts, *(OrderStep("turn", vertex, route.vertex_times[vertex]) for vertex in turns)]
        self.steps = sorted(steps, key=lambda step: step.vertex)

    @property
    def title(self) -> str:
        name = self.route.team
        return name if name.lower().startswith("team") else f"Team {name}"

    def courses(self, steps: Sequence[OrderStep]) -> list[Course]:
        """Return the straight line to each of these steps from the one before it."""
        origins = [steps[0], *steps[:-1]]
        return [
            self._course(origin.vertex, self.points[step.vertex])
            for origin, step in zip(origins, steps, strict=True)
        ]

    def walks(self, steps: Sequence[OrderStep]) -> list[float]:
        """Return the metres along the route to each of these steps from the one before it."""
        walked = self._walked[[step.vertex for step in steps]]
        return list(np.diff(walked, prepend=walked[0]).tolist())

    def details(self, step: OrderStep) -> str:
        """Say what to load, or how to mount and aim the sensor."""
        if step.load:
            return f"take {listed(step.load, _MOST_NAMED_IN_LOAD)}"
        if step.device is None or step.action == "fetch":
            return ""
        return ", ".join([*self._offset(step.vertex, step.device), *_settings(step.device)])

    def _offset(self, vertex: int, device: Device) -> Iterator[str]:
        """Say where a sensor goes that the route cannot touch, such as one on a roof."""
        (point,) = self._zone_map.to_metres(np.array([[device.x, device.y]], dtype=float))
        course = self._course(vertex, point)
        if course.metres > _ON_THE_SPOT_METRES:
            yield f"{distance_text(course.metres)} away on {bearing_text(course.bearing)}"

    def _course(self, vertex: int, point: Floats) -> Course:
        east, north = (point - self.points[vertex]).tolist()
        if not (east or north):
            return Course(0.0, None)
        bearing = math.degrees(math.atan2(east, north)) + float(self._north[vertex])
        return Course(math.hypot(east, north), bearing % 360)


class Orders:
    """The orders of all teams. The `request`, where it is at hand, adds the paths and dangers to maps."""

    def __init__(self, routes: Routes, deployment: Deployment, request: RouteRequest | None = None) -> None:
        if routes.time is None:
            raise InputError("no routes are kept with that plan; expected the result of plan_routes")
        if routes.deployment != deployment.id:
            raise InputError(
                f"the routes are for deployment {routes.deployment}, but the plan given is "
                f"{deployment.id or 'not stored'}; expected the plan that they were made for"
            )
        self.routes = routes
        self.deployment = deployment
        self.request = request
        self.zone_map = ZoneMap(deployment.zones, deployment.crs)
        planned: list[Device] = [*deployment.sensors, *deployment.relays]
        devices = {device.id: device for device in planned}
        self.teams = [TeamOrders(route, devices, self.zone_map) for route in routes.routes]


def task_text(step: OrderStep) -> str:
    """Say in a few words what is done, as in "place cam-1"."""
    return f"{step.action} {step.device.id}" if step.device else step.action


def bearing_text(degrees: float | None) -> str:
    """Write a bearing in three digits, as a compass is read."""
    return "" if degrees is None else f"{round(degrees) % 360:03d}°"


def distance_text(metres: float) -> str:
    if not metres:
        return ""
    return f"{metres:.1f} m" if metres < 10 else f"{metres:,.0f} m"


def clock_text(seconds: float) -> str:
    """Write the time since the start as hours and minutes, such as 2:05."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours}:{minutes:02d}"


def duration_text(seconds: float) -> str:
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes:02d} min" if hours else f"{minutes} min"


def route_summary(route: Route) -> str:
    """Sum up a route's time, length, climb and exposure."""
    facts = [f"back after {duration_text(route.time)}", f"{route.length:,.0f} m to walk"]
    if round(route.ascent):
        facts.append(f"{route.ascent:,.0f} m to climb")
    if round(route.time_in_hazard):
        facts.append(f"{duration_text(route.time_in_hazard)} in hazards")
    if placed := sum(stop.placed is not None for stop in route.stops):
        facts.append(f"{placed:,} of {len(route.stops):,} placed")
    return ", ".join(facts)


def _halts(route: Route, devices: dict[str, Device]) -> Iterator[OrderStep]:
    times = route.vertex_times
    loads = iter(_loads(route))
    yield OrderStep("start", 0, 0.0, load=next(loads))
    for stop in route.stops:
        if (device := devices.get(stop.sensor)) is None:
            raise InputError(f"the plan has no {quoted(stop.sensor)}; expected the plan of these routes")
        if stop.restock_vertex is not None:
            yield OrderStep("restock", stop.restock_vertex, times[stop.restock_vertex], load=next(loads))
        if stop.fetch_vertex is not None:
            yield OrderStep("fetch", stop.fetch_vertex, times[stop.fetch_vertex], device)
        action: Action = "adjust" if stop.in_place else "place"
        yield OrderStep(action, stop.vertex, stop.arrival, device, is_done=stop.placed is not None)
    yield OrderStep("finish", len(times) - 1, route.time)


def _loads(route: Route) -> list[list[str]]:
    """List what the team takes from its start on each trip."""
    loads: list[list[str]] = [[]]
    for stop in route.stops:
        if stop.restock_vertex is not None:
            loads.append([])
        if stop.fetch_vertex is None and not stop.in_place:
            loads[-1].append(stop.sensor)
    return loads


def _turns(points: Floats) -> set[int]:
    """Find the vertices at which the line bends."""
    chords = shapely.linestrings(np.stack([points[:-2], points[2:]], axis=1))
    strays = shapely.distance(shapely.points(points[1:-1]), chords)
    return set((np.flatnonzero(strays > _STRAIGHT_METRES) + 1).tolist())


def heading_of(device: Device | None) -> float | None:
    """Return the way that a sensor must face, or None if any will do."""
    if isinstance(device, PlannedSensor) and (device.field_of_view or 360) < 360:
        return device.heading
    return None


def _settings(device: Device) -> Iterator[str]:
    if device.height is not None:
        yield f"{figure(device.height)} m up"
    if isinstance(device, PlannedRelay):
        return
    if (heading := heading_of(device)) is not None:
        yield f"face {bearing_text(heading)}"
    if device.tilt is not None:
        tilt = round(device.tilt, 1)
        yield f"tilt {abs(tilt):g}° {'down' if tilt > 0 else 'up'}" if tilt else "level"
    if device.enabled and len(device.capabilities) > 1:
        yield f"switch on {'/'.join(device.enabled)}"
