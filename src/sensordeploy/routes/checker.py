"""Walks each finished route again, from its written line. It shares no arithmetic with the search."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from sensordeploy.geometry.visibility.terrain import Terrain
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.route_request import RouteRequest, Team, parsed_outline, team_ids
from sensordeploy.model.routes import Route, Routes
from sensordeploy.numerics.arrays import Floats
from sensordeploy.routes.errands import Errand, Position
from sensordeploy.schema.errors import SensorDeployError

_NEAR = 5.1
"""A team must come within this many metres of a place, or of the buildings that the place is on."""

_ON_PATH = 0.6
_TIME_TOLERANCE = 0.05
_MOST_PACES = 200_000
_PACES_PER_CELL = 6


def check_routes(
    request: RouteRequest,
    errands: Sequence[Errand],
    zone_map: ZoneMap,
    terrain: Terrain | None,
    routes: Routes,
) -> None:
    """Raise an error at the first rule that is broken."""
    for fault in _RouteChecker(request, errands, zone_map, terrain).faults(routes):
        raise SensorDeployError(f"the routes failed their check and were dropped: {fault}")


class _RouteChecker:
    def __init__(
        self, request: RouteRequest, errands: Sequence[Errand], zone_map: ZoneMap, terrain: Terrain | None
    ) -> None:
        self._request = request
        self._errands = {errand.name: errand for errand in errands}
        self._zone_map = zone_map
        self._terrain = terrain
        single_teams = [team for team in request.teams for _ in range(team.count)]
        self._teams = dict(zip(team_ids(request), single_teams, strict=True))
        no_go = np.array([parsed_outline(area).shape for area in request.no_go], dtype=object)
        paths = np.array([parsed_outline(path).shape for path in request.paths], dtype=object)
        self._barriers = shapely.STRtree(np.concatenate([zone_map.projected(no_go), zone_map.obstacles]))
        self._paths = shapely.STRtree(zone_map.projected(paths))

    def faults(self, routes: Routes) -> Iterator[str]:
        visited = [stop.sensor for route in routes.routes for stop in route.stops]
        if sorted([*visited, *routes.unreached]) != sorted(self._errands):
            yield "not every sensor is either visited once or named as unreached"
        walking = [route.team for route in routes.routes]
        if len(set(walking)) < len(walking) or not set(walking) <= self._teams.keys():
            yield "its teams are not those that were given"
        if routes.time != max((route.time for route in routes.routes), default=0):
            yield "its time is not that of the last team"
        for route in routes.routes:
            points = self._zone_map.to_metres(shapely.get_coordinates(shapely.from_wkt(route.outline)))
            faults = (
                *self._stop_faults(route, self._teams[route.team], points),
                *self._barrier_faults(points),
                *self._walking_faults(route, points),
            )
            yield from (f"team {route.team} {fault}" for fault in faults)

    def _stop_faults(self, route: Route, team: Team, points: Floats) -> Iterator[str]:
        start = (team.x, team.y)
        if not (self._is_at(points[0], start) and self._is_at(points[-1], start)):
            yield "does not start and end at its start"
        vertex = carried = 0
        for stop in route.stops:
            errand = self._errands[stop.sensor]
            calls = [
                (stop.restock_vertex, start),
                (stop.fetch_vertex, errand.old_place),
                (stop.vertex, errand.place),
            ]
            if (stop.fetch_vertex is None) != (errand.old_place is None):
                yield f"does not fetch {stop.sensor} from where it is"
            for next_vertex, place in calls:
                if next_vertex is not None and place is not None:
                    if next_vertex < vertex or not self._is_at(points[next_vertex], place):
                        yield f"does not pass where it must for {stop.sensor}"
                    vertex = next_vertex
            carried = (carried if stop.restock_vertex is None else 0) + errand.is_carried
            if carried > (team.carry or math.inf):
                yield "carries more than it can"

    def _is_at(self, point: Floats, position: Position) -> bool:
        place = self._zone_map.to_metres(np.array([position], dtype=float))[0]
        if math.dist(point, place) <= _NEAR:
            return True
        is_in_barrier = len(self._barriers.query(shapely.Point(place), "dwithin", 0.1)) > 0
        is_by_barrier = len(self._barriers.query(shapely.Point(point), "dwithin", _NEAR + 0.5)) > 0
        return is_in_barrier and is_by_barrier

    def _barrier_faults(self, points: Floats) -> Iterator[str]:
        steps = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
        if self._barriers.query(steps[shapely.length(steps) > 0], "intersects").size:
            yield "crosses an obstacle or a no-go area"

    def _walking_faults(self, route: Route, points: Floats) -> Iterator[str]:
        line = shapely.LineString(points)
        if not math.isclose(route.length, line.length, rel_tol=1e-4, abs_tol=0.1):
            yield "walks another length than is stated"
        if not line.length:
            return
        pace = self._terrain.cell_size / _PACES_PER_CELL if self._terrain else 1.0
        paces = shapely.get_coordinates(shapely.segmentize(line, max(pace, line.length / _MOST_PACES)))
        runs = np.hypot(*np.diff(paces, axis=0).T).clip(1e-9)
        heights = self._terrain.heights_at(paces) if self._terrain else np.zeros(len(paces))
        is_on_path = np.zeros(len(runs), dtype=bool)
        if len(self._paths):
            middles = shapely.points((paces[:-1] + paces[1:]) / 2)
            is_on_path[self._paths.query(middles, "dwithin", _ON_PATH)[0]] = True

        # A step that only crosses a path is timed as off it, so the truth lies between these two.
        gradients = (np.diff(heights) / runs).clip(-5, 5)
        path_seconds = 3.6 * runs / (6 * np.exp(-3.5 * np.abs(gradients + 0.05)))
        slowest = path_seconds.sum() / 0.6
        quickest = np.where(is_on_path, path_seconds, path_seconds / 0.6).sum()
        # On cliffs the pace changes so sharply that any two samplings differ.
        slack = _TIME_TOLERANCE * slowest + path_seconds[np.abs(gradients) > 1].sum() / 0.6 + 1
        claimed = route.time - len(route.stops) * self._request.setup_time
        if not quickest - slack <= claimed <= slowest + slack:
            yield f"takes {quickest:.0f} s to walk, and not {claimed:.0f} s"

        # One pace may clip the corner of a steep patch, so the climb is judged over about a cell.
        walked = np.append(0, runs.cumsum())
        off_path = np.append(0, (runs * ~is_on_path).cumsum())
        span = _PACES_PER_CELL
        distance = walked[span:] - walked[:-span]
        is_all_off_path = off_path[span:] - off_path[:-span] >= distance - 1e-6
        most_climb = 1.5 * math.tan(math.radians(self._request.max_slope)) * distance + 1
        if (is_all_off_path & (np.abs(heights[span:] - heights[:-span]) > most_climb)).any():
            yield "climbs ground that is too steep"
