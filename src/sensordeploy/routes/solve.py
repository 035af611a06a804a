"""Plans and checks the routes that put a plan in place."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from sensordeploy.geometry.projection import REACH
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import Deployment
from sensordeploy.model.route_request import RouteRequest, team_ids
from sensordeploy.model.routes import Routes
from sensordeploy.model.scenario import Scenario
from sensordeploy.numerics.arrays import Floats
from sensordeploy.numerics.deadline import Deadline
from sensordeploy.routes.approach import Approaches, Hindrance, approaches
from sensordeploy.routes.checker import check_routes
from sensordeploy.routes.country import Country
from sensordeploy.routes.errands import Errand, errand_notes, errands
from sensordeploy.routes.itinerary import Itinerary, Visit, finished_route
from sensordeploy.routes.notes import far_start_refusal, route_notes, start_refusal
from sensordeploy.routes.tours import TourProblem, plan_tours
from sensordeploy.routes.ways import Ways
from sensordeploy.schema import limits
from sensordeploy.schema.errors import located

_SEARCH_SHARE = 0.9
"""The share of the remaining time that the tours may take. The rest is for tracing and checking them."""
_LEAST_SEARCH_SHARE = 0.2
"""The tours get this share of the time limit even if the walking times have used it all."""


def plan_routes(
    request: RouteRequest, scenario: Scenario, plan: Deployment, before: Deployment | None = None
) -> Routes:
    """Plan who walks where to put the plan in place. Given the plan `before`, visit only what changed."""
    deadline = Deadline(request.time_limit)
    to_do = errands(plan, before)
    limits.at_most(limits.STOPS, len(to_do), "sensors and relays to visit")
    zone_map = ZoneMap(scenario.zones, scenario.crs, scenario.obstacles)
    country = Country(request, scenario, zone_map)
    terminals, visits = _terminals(request, to_do, country, zone_map)
    ways = Ways(country, terminals.points, len(request.teams), request.time_limit)

    # Barriers may cut the country into parts, each with teams and visits of its own.
    is_connected = np.isfinite(ways.costs[: len(request.teams)])
    unreached: dict[str, Hindrance] = {}
    visits_by_starts = defaultdict(list)
    for visit in visits:
        hindrance = terminals.hindrances.get(visit.exit) or terminals.hindrances.get(visit.entry)
        starts = np.flatnonzero(is_connected[:, visit.entry] & is_connected[:, visit.exit])
        if hindrance or not len(starts):
            unreached[visit.name] = hindrance or "cut off"
        else:
            visits_by_starts[tuple(starts.tolist())].append(visit)

    searching = Deadline(max(deadline.remaining * _SEARCH_SHARE, request.time_limit * _LEAST_SEARCH_SHARE))
    itineraries = []
    timed_out = False
    waiting = len(visits) - len(unreached)
    for starts_of_part, own_visits in visits_by_starts.items():
        seconds = searching.remaining * len(own_visits) / waiting
        waiting -= len(own_visits)
        problem = _tour_problem(request, ways.costs, starts_of_part, own_visits)
        tours, was_cut_short = plan_tours(problem, Deadline(seconds), request.seed)
        timed_out |= was_cut_short
        names = _names_by_start(request)
        for tour in tours:
            start = starts_of_part[tour.start]
            trips = [[own_visits[stop] for stop in trip] for trip in tour.trips]
            itineraries.append(Itinerary(next(names[start]), start, trips))

    order = team_ids(request)
    itineraries.sort(key=lambda itinerary: order.index(itinerary.team))
    traced = ways.traced(leg for itinerary in itineraries for leg in itinerary.legs())
    routes = tuple(
        finished_route(each, traced, country, zone_map, request.setup_time) for each in itineraries
    )
    result = Routes(
        deployment=plan.id,
        time=max((route.time for route in routes), default=0.0),
        unreached=tuple(unreached),
        notes=(*errand_notes(plan, before), *route_notes(request, scenario, routes, unreached, timed_out)),
        routes=routes,
    )
    check_routes(request, to_do, zone_map, country.terrain, result)
    return result


def _terminals(
    request: RouteRequest, to_do: list[Errand], country: Country, zone_map: ZoneMap
) -> tuple[Approaches, list[Visit]]:
    """Number the starts and the errands' places, and find where a walker stands at each."""
    places = [(team.x, team.y) for team in request.teams]
    visits = []
    for errand in to_do:
        entry = len(places)
        places += [errand.old_place, errand.place] if errand.old_place else [errand.place]
        visits.append(Visit(errand.name, entry, len(places) - 1, errand.is_carried))
    with located("teams"):
        metres = zone_map.to_metres(np.array(places, dtype=float))
    terminals = approaches(country, metres)
    for index, team in enumerate(request.teams):
        distance = float(np.hypot(*(metres[index] - country.middle)))
        if zone_map.crs and distance > REACH:
            raise far_start_refusal(index, team, distance)
        if index in terminals.hindrances:
            raise start_refusal(request, index, team, terminals.hindrances[index])
    # A place that nobody can reach must not widen the lattice.
    terminals.points[list(terminals.hindrances)] = terminals.points[0]
    return terminals, visits


def _tour_problem(
    request: RouteRequest, costs: Floats, starts: tuple[int, ...], visits: list[Visit]
) -> TourProblem:
    """Formulate the tours of some teams. A moved sensor is one stop, entered at its old place."""
    entries = [visit.entry for visit in visits]
    exits = [visit.exit for visit in visits]
    teams = [request.teams[start] for start in starts]
    return TourProblem(
        legs=costs[np.ix_([*starts, *exits], [*starts, *entries])],
        work=costs[entries, exits] + request.setup_time,
        is_carried=np.array([visit.is_carried for visit in visits]),
        team_count=np.array([team.count for team in teams]),
        carry=[team.carry for team in teams],
    )


def _names_by_start(request: RouteRequest) -> list[Iterator[str]]:
    names = iter(team_ids(request))
    return [iter([next(names) for _ in range(team.count)]) for team in request.teams]
