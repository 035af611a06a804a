"""Routes on small jobs whose answer anyone can see, and on random ones against brute force."""

import itertools
import math
import random
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sensordeploy import (
    Deployment,
    Elevation,
    InputError,
    Obstacle,
    Planner,
    Scenario,
    SensorDeployError,
    Status,
    Zone,
)
from sensordeploy.ground.zone_map import ZoneMap
from sensordeploy.model.plan import PlannedSensor
from sensordeploy.model.route_request import Hazard, NoGoArea, RouteRequest, Team, Trail
from sensordeploy.routes.checker import check_routes
from sensordeploy.routes.errands import errands
from sensordeploy.routes.solve import plan_routes

FIELD = Scenario([Zone("A", x_min=0, y_min=0, x_max=100, y_max=100)])


def seconds(metres, gradient=0.0, speed=0.6):
    return 3.6 * metres / (speed * 6 * math.exp(-3.5 * abs(gradient + 0.05)))


def plan_of(*places, **more):
    sensors = [
        PlannedSensor(id=f"s{number}", capabilities=("AUDIO",), radius=5, assigned=True, x=x, y=y)
        for number, (x, y) in enumerate(places)
    ]
    return Deployment(status=Status.FEASIBLE, sensors=tuple(sensors), **more)


def routed(plan, scenario=FIELD, before=None, teams=None, **options):
    options = {"setup_time": 0, "time_limit": 60} | options
    return plan_routes(RouteRequest(teams=teams or [Team(x=0, y=50)], **options), scenario, plan, before)


def line_of(routes):
    return shapely.from_wkt(routes.routes[0].outline)


def on_ground(height_at):
    centres = np.arange(-18, 120, 4.0)
    heights = [[height_at(x, y) for x in centres] for y in centres[::-1]]
    size = len(centres)
    ground = Elevation(x_min=-20, y_min=-20, x_max=120, y_max=120, columns=size, rows=size, heights=heights)
    return replace(FIELD, elevation=ground)


def test_on_level_open_ground_the_way_is_straight():
    routes = routed(plan_of((30, 90)), setup_time=600)
    (route,) = routes.routes
    assert route.outline == "LINESTRING (0 50, 30 90, 0 50)"
    assert (route.length, route.ascent, route.time_in_hazard) == (100, 0, 0)
    assert (route.stops[0].arrival, routes.time) == pytest.approx((seconds(50), seconds(100) + 600), abs=0.01)


def test_a_slope_is_walked_at_toblers_speed():
    routes = routed(plan_of((90, 50)), on_ground(lambda x, _: 0.1 * x))
    assert routes.time == pytest.approx(seconds(90, 0.1) + seconds(90, -0.1), rel=1e-3)
    assert routes.routes[0].ascent == pytest.approx(9, abs=0.01)
    assert len(line_of(routes).coords) == 3


@pytest.mark.parametrize("scenario", [FIELD, on_ground(lambda *_: 7)], ids=["flat map", "elevation"])
def test_a_door_narrower_than_a_cell_is_found(scenario):
    wall = [Obstacle("LINESTRING (50 -500, 50 79.6)"), Obstacle("LINESTRING (50 80.4, 50 500)")]
    routes = routed(plan_of((100, 50)), replace(scenario, obstacles=wall))
    assert routes.routes[0].length == pytest.approx(4 * math.hypot(50, 30), rel=0.01)


def test_a_road_is_taken_where_it_is_quicker():
    road = Trail("LINESTRING (0 50, 50 70, 100 50)")
    routes = routed(plan_of((100, 50)), paths=[road])
    assert routes.time == pytest.approx(seconds(4 * math.hypot(50, 20), speed=1), rel=0.005)


def test_a_cliff_is_climbed_only_by_a_path_or_a_higher_limit():
    cliff = on_ground(lambda x, _: 6.0 * (x > 52))
    plan = plan_of((90, 50), (20, 20))
    routes = routed(plan, cliff)
    assert (routes.unreached, [stop.sensor for stop in routes.routes[0].stops]) == (("s0",), ["s1"])
    assert routes.notes[0].startswith("No team can reach s0: no way was found past ground steeper than 35°")
    stairs = routed(plan, cliff, paths=[Trail("LINESTRING (45 10, 60 10)")])
    assert line_of(stairs).intersection(shapely.LineString([(52, -20), (52, 120)])).y == pytest.approx(
        10, abs=0.5
    )
    assert routed(plan, cliff, max_slope=90).unreached == ()


def test_a_hazard_is_gone_round_unless_it_weighs_nothing():
    hazards = [Hazard(outline="POLYGON ((40 30, 60 30, 60 70, 40 70, 40 30))")]
    careful = routed(plan_of((100, 50)), hazards=hazards).routes[0]
    assert careful.time_in_hazard < 1
    assert careful.length == pytest.approx(2 * (2 * math.hypot(40, 20) + 20), rel=0.02)
    careless = routed(plan_of((100, 50)), hazards=hazards, hazard_weight=1).routes[0]
    assert (careless.length, careless.time_in_hazard) == pytest.approx((200, seconds(40)), rel=0.02)


def test_a_team_keeps_behind_a_wall_from_an_observer():
    walled = replace(FIELD, obstacles=[Obstacle("LINESTRING (-10 45, 110 45)")])
    observer = Hazard(x=50, y=70, radius=40)
    teams = [Team(x=0, y=50)]
    route = routed(plan_of((100, 50)), walled, teams=teams, hazards=[observer]).routes[0]
    assert route.time_in_hazard < 1
    assert shapely.from_wkt(route.outline).bounds[1] == pytest.approx(45, abs=1)


def test_a_camera_on_a_roof_is_put_from_the_nearest_wall():
    hut = replace(FIELD, obstacles=[Obstacle("POLYGON ((40 30, 70 30, 70 70, 40 70, 40 30))", height=4)])
    assert routed(plan_of((48, 50)), hut).routes[0].length == pytest.approx(80, abs=0.5)


def test_a_sensor_in_a_no_go_area_is_named_and_a_start_there_is_refused():
    marsh = [NoGoArea("POLYGON ((40 30, 70 30, 70 70, 40 70, 40 30))")]
    routes = routed(plan_of((50, 50), (10, 10)), no_go=marsh)
    assert (routes.unreached, routes.notes[0]) == (("s0",), "No team can reach s0: in a no-go area.")
    with pytest.raises(InputError, match=r"teams\[0\].*lies in a no-go area"):
        routed(plan_of((10, 10)), teams=[Team(x=50, y=50)], no_go=marsh)
    with pytest.raises(InputError, match="off the plan's elevation"):
        routed(plan_of((10, 10)), on_ground(lambda *_: 0), teams=[Team(x=500, y=50)])


def test_teams_on_two_sides_of_a_ring_fence_each_serve_their_own():
    fence = NoGoArea("LINESTRING (40 40, 60 40, 60 60, 40 60, 40 40)")
    teams = [Team(id="out", x=0, y=50), Team(id="in", x=45, y=45)]
    routes = routed(plan_of((55, 55), (61, 50)), teams=teams, no_go=[fence])
    assert {route.team: route.stops[0].sensor for route in routes.routes} == {"out": "s1", "in": "s0"}


def test_only_changes_are_visited_and_a_moved_sensor_is_fetched():
    before = plan_of((10, 50), (30, 90), id=1)
    (route,) = routed(plan_of((10, 50), (30, 10)), before=before).routes
    assert route.outline == "LINESTRING (0 50, 30 90, 30 10, 0 50)"
    assert [(stop.sensor, stop.fetch_vertex, stop.vertex) for stop in route.stops] == [("s1", 1, 2)]
    assert routed(before, before=before).time == 0


def test_a_sensor_at_the_start_takes_only_its_setup():
    assert routed(plan_of((0, 50)), setup_time=60).time == 60


def test_routes_in_degrees_are_measured_in_metres():
    zone = Zone("A", x_min=10, y_min=0, x_max=10.02, y_max=0.01)
    routes = routed(plan_of((10.01, 0)), Scenario([zone], crs="EPSG:4326"), teams=[Team(x=10, y=0)])
    assert routes.routes[0].length == pytest.approx(2 * 1113.2, rel=1e-3)
    with pytest.raises(InputError, match="km from the zones"):
        routed(plan_of((10.01, 0)), Scenario([zone], crs="EPSG:4326"), teams=[Team(x=0, y=10)])


def test_a_sensor_that_is_only_turned_is_not_carried():
    before = plan_of((30, 90), id=1)
    turned = replace(before, sensors=(replace(before.sensors[0], heading=90),))
    assert [stop.in_place for stop in routed(turned, before=before).routes[0].stops] == [True]


def least_longest(places, teams, setup):
    """Try every sharing, order and choice of when to go back."""

    def tour(team, own):
        home = (team.x, team.y)
        times = [math.inf if own else 0]
        for order, backs in itertools.product(
            itertools.permutations(own), itertools.product((0, 1), repeat=len(own))
        ):
            points, load, most = [home], 0, 0
            for place, goes_back in zip(order, backs, strict=True):
                load = 1 if goes_back else load + 1
                most = max(most, load)
                points += [home] * goes_back + [place]
            if most <= (team.carry or 99):
                times.append(seconds(shapely.LineString([*points, home]).length) + setup * len(own))
        return min(times)

    subsets = [own for size in range(len(places) + 1) for own in itertools.combinations(places, size)]
    times = [{own: tour(team, own) for own in subsets} for team in teams]
    return min(
        max(
            times[team][tuple(p for p, t in zip(places, sharing, strict=True) if t == team)]
            for team in range(len(teams))
        )
        for sharing in itertools.product(range(len(teams)), repeat=len(places))
    )


@pytest.mark.parametrize("seed", range(12))
def test_small_jobs_equal_brute_force(seed):
    draw = random.Random(seed)
    places = [(draw.uniform(0, 100), draw.uniform(0, 100)) for _ in range(draw.randint(3, 5))]
    teams = [
        Team(x=draw.uniform(0, 100), y=draw.uniform(0, 100), carry=draw.choice([None, 1, 2]))
        for _ in range(draw.randint(1, 3))
    ]
    setup = draw.choice([0, 60])
    routes = routed(plan_of(*places), teams=teams, setup_time=setup)
    assert routes.time == pytest.approx(least_longest(places, teams, setup), rel=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_no_route_crosses_a_barrier_however_thin(seed):
    draw = np.random.default_rng(seed)
    lines = [shapely.LineString([at, at + draw.normal(0, 25, 2)]) for at in draw.uniform(0, 100, (12, 2))]
    slivers = [line.buffer(1e-4) for line in lines[8:]]
    ground = on_ground(lambda x, y: 4 * math.sin(x / 15) * math.cos(y / 20)) if seed % 2 else FIELD
    scenario = replace(ground, obstacles=[Obstacle(line) for line in lines[:4]])
    no_go = [NoGoArea(shape) for shape in (*lines[4:8], *slivers)]
    routes = routed(plan_of(*draw.uniform(0, 100, (5, 2)).tolist()), scenario, no_go=no_go)
    assert len(routes.routes[0].stops) >= 3
    assert not shapely.intersects(line_of(routes), lines).any()


@pytest.mark.parametrize(
    ("forgery", "fault"),
    [
        ({"no_go": [NoGoArea("LINESTRING (10 0, 10 100)")]}, "crosses"),
        ({"teams": [Team(x=0, y=50, carry=1)]}, "carries more"),
        ({"teams": [Team(x=0, y=0)]}, "does not start"),
        ({"setup_time": 100}, "to walk"),
    ],
)
def test_the_checker_refuses_routes_that_break_a_rule(forgery, fault):
    plan = plan_of((50, 50), (60, 60))
    request = replace(RouteRequest(teams=[Team(x=0, y=50)], setup_time=0), **forgery)
    with pytest.raises(SensorDeployError, match=fault):
        check_routes(request, errands(plan, None), ZoneMap(FIELD.zones, None), None, routed(plan))


def test_without_pyvrp_the_error_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    monkeypatch.delitem(sys.modules, "sensordeploy.routes.solve")
    monkeypatch.delitem(sys.modules, "sensordeploy.routes.tours")
    with pytest.raises(InputError, match=r"routes need PyVRP.*pip install"):
        Planner(tmp_path / "store.sqlite").plan_routes(teams=[Team(x=0, y=0)])
