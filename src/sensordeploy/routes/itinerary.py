"""One team's tour as the terminals that it passes, and from those as a finished route."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from sensordeploy.geometry.crs import metres_per_unit
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.routes import Route, Stop
from sensordeploy.numerics.arrays import Floats
from sensordeploy.routes.country import Country
from sensordeploy.routes.ways import Leg

_FINE_SAMPLES_PER_CELL = 8
_FINE_METRES = 0.5
_STRAIGHT_METRES = 500
"""A straight line on our map bends in another system. Cut this short, it strays under a centimetre."""


class Visit(NamedTuple):
    """An errand, by its terminals."""

    name: str
    entry: int
    """The terminal that the team goes to first. For a sensor that is moved, that is its old place."""
    exit: int
    is_carried: bool


class Itinerary(NamedTuple):
    """A team's start, and its trips from there."""

    team: str
    start: int
    trips: Sequence[Sequence[Visit]]

    def legs(self) -> list[Leg]:
        """List the legs that the team walks, in order."""
        terminals = [self.start]
        for trip in self.trips:
            terminals += [terminal for visit in trip for terminal in (visit.entry, visit.exit)]
            terminals.append(self.start)
        return [(tail, head) for tail, head in pairwise(terminals) if tail != head]


class _RouteLine:
    """The points of a route so far."""

    def __init__(
        self, start: int, ways: Mapping[Leg, Floats], first_point: Floats, longest_step: float
    ) -> None:
        self.points = [first_point]
        self._terminal = start
        self._ways = ways
        self._longest_step = longest_step

    def walk_to(self, terminal: int) -> int:
        """Add the way to a terminal, and return the index of the vertex there."""
        if terminal != self._terminal:
            for point in self._ways[self._terminal, terminal][1:]:
                last = self.points[-1]
                if length := math.dist(last, point):
                    pieces = max(1, math.ceil(length / self._longest_step))
                    self.points += list(np.linspace(last, point, pieces + 1)[1:])
        self._terminal = terminal
        return len(self.points) - 1


def finished_route(
    itinerary: Itinerary,
    ways: Mapping[Leg, Floats],
    country: Country,
    zone_map: ZoneMap,
    setup_time: float,
) -> Route:
    """Join the itinerary's ways into one line, and measure it finely."""
    first_point = ways[itinerary.legs()[0]][0]
    line = _RouteLine(itinerary.start, ways, first_point, _STRAIGHT_METRES if zone_map.crs else math.inf)
    marks = []
    for number, trip in enumerate(itinerary.trips):
        restock = line.walk_to(itinerary.start) if number else None
        for visit in trip:
            fetch = line.walk_to(visit.entry) if visit.entry != visit.exit else None
            marks.append((visit, line.walk_to(visit.exit), fetch, restock))
            restock = None
    line.walk_to(itinerary.start)
    points = np.array(line.points if len(line.points) > 1 else line.points * 2)

    tails = np.arange(len(points) - 1)
    steps = country.steps(
        points, tails, tails + 1, resolution=_FINE_METRES, samples_per_cell=_FINE_SAMPLES_PER_CELL
    )
    walked = np.append(0, steps.there.cumsum())
    stops = tuple(
        Stop(
            sensor=visit.name,
            arrival=_seconds(walked[vertex] + earlier * setup_time),
            vertex=vertex,
            fetch_vertex=fetch,
            restock_vertex=restock,
            in_place=True if fetch is None and not visit.is_carried else None,
        )
        for earlier, (visit, vertex, fetch, restock) in enumerate(marks)
    )
    stop_vertices = [stop.vertex for stop in stops]
    stops_passed = np.searchsorted(stop_vertices, np.arange(len(points)))
    stops_in_hazard = shapely.contains_xy(country.hazard, points[stop_vertices]).sum()
    return Route(
        team=itinerary.team,
        stops=stops,
        outline=_written(points, zone_map),
        length=round(float(np.hypot(*np.diff(points, axis=0).T).sum()), 3),
        ascent=round(float(steps.ascent.sum()), 2),
        time=_seconds(walked[-1] + len(stops) * setup_time),
        time_in_hazard=_seconds(steps.there @ steps.hazard_share + stops_in_hazard * setup_time),
        vertex_times=tuple(map(_seconds, walked + stops_passed * setup_time)),
    )


def _seconds(seconds: float) -> float:
    return round(float(seconds), 3)


def _written(points: Floats, zone_map: ZoneMap) -> str:
    """Write the line in the plan's system, to about a tenth of a millimetre."""
    decimals = 4 if metres_per_unit(zone_map.crs) else 9
    return str(shapely.to_wkt(shapely.LineString(zone_map.from_metres(points)), rounding_precision=decimals))
