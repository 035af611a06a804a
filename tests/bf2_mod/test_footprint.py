"""A sensor with a footprint senses that ground, and no other."""

import math
import random

import pytest
import shapely
from shapely import LineString, Point, Polygon

from tests.bf2_mod.mock_service import sensor
from tests.bf2_mod.play import detections, errors, evaluate, join, logged, said, through, walk

NORTH = "POLYGON ((0 0, 50 50, -50 50, 0 0))"
RING = "POLYGON ((-40 -40, 40 -40, 40 40, -40 40, -40 -40), (-20 -20, 20 -20, 20 20, -20 20, -20 -20))"

FOLLOW = """
from game.sensormod.field import Field
from game.sensormod.footprint import Footprint
text, route = %r
footprint, field = Footprint(text), Field()
list(footprint.load())
field.add_footprint("it", footprint)
result = [
    (bool(field.over(*start)[1]), [(each[2:], each[0]) for each in field.crossings(*start + end)[1]])
    for start, end in zip(route, route[1:])
]
"""


def ragged(seed, vertices=1500):
    """A star with holes, and an island."""
    spread = random.Random(seed).uniform
    turns = [(2 * math.pi * n / vertices, spread(60, 100)) for n in range(vertices)]
    star = Polygon([(reach * math.cos(angle), reach * math.sin(angle)) for angle, reach in turns])
    holes = shapely.union_all([Point(spread(-40, 40), spread(-40, 40)).buffer(9) for _ in range(8)])
    return star.difference(holes).union(Point(120, 0).buffer(5))


@pytest.mark.parametrize("stride", [3, 200])
def test_crossings_are_those_of_shapely(game, stride):
    shape, spread = ragged(stride), random.Random(0).uniform
    route = [(70.0, 0.0)]
    for _ in range(150):
        route.append(tuple(max(-130, min(130, each + spread(-stride, stride))) for each in route[-1]))
    moves = evaluate(game, FOLLOW % ((shape.wkt, route),))
    assert sum(len(changes) for _, changes in moves) > 100
    for start, end, (inside, changes) in zip(route, route[1:], moves, strict=False):
        line = LineString([start, end])
        cuts = shapely.points(shapely.get_coordinates(line.intersection(shape.boundary)))
        assert inside == shape.contains(Point(start))
        assert [math.dist(start, point) for point, _ in changes] == pytest.approx(
            sorted(line.project(cuts)), abs=1e-3
        )


def test_entering_and_leaving_alternate_along_edges_and_through_corners(game):
    choose = random.Random(0).choice
    route = [(choose(range(-60, 61, 20)) + 0.0, choose(range(-60, 61, 20)) + 0.0) for _ in range(600)]
    moves = evaluate(game, FOLLOW % ((RING, route),))
    inside = moves[0][0]
    for starts_inside, changes in moves:
        assert starts_inside == inside
        for _, event in changes:
            inside = not inside
            assert event == ("entered" if inside else "left")
    assert sum(len(changes) for _, changes in moves) > 600


def test_a_player_behind_a_camera_is_not_seen(game, mock):
    mock.deploy(sensor("camera", 0, 0, 75, footprint=NORTH), sensor("mic", 80, 30, 5))
    ada = join(game, at=(-100, -10))
    assert walk(game, ada, (100, -10), (100, 30)) == []
    assert walk(game, ada, (-100, 30)) == through("mic") + through("camera")
    assert [line.split()[5] for line in detections(game)[2:]] == ["x=30.0", "x=-30.0"]


def test_a_jet_crosses_a_hole_between_two_looks(game, mock):
    mock.deploy(sensor("tower", 0, 0, 60, footprint=RING))
    ada = join(game, at=(-100, 0))
    game.board(ada, (100, 0))
    assert said(game, 2) == 2 * through("tower")


def test_spawning_is_seen_in_the_footprint_and_not_in_its_hole(game, mock):
    mock.deploy(sensor("tower", 0, 0, 60, footprint=RING))
    join(game, "Bo", at=(0, 0))
    join(game, at=(30, 0))
    assert said(game) == ["Ada entered sensor tower (AUDIO)"]


def test_a_camera_that_a_new_plan_turns_sees_who_is_newly_in_view(game, mock):
    mock.deploy(sensor("camera", 0, 0, 75, footprint=NORTH))
    join(game, "Bo", at=(0, 30))
    join(game, at=(0, -30))
    assert said(game) == ["Bo entered sensor camera (AUDIO)"]
    mock.deploy(sensor("camera", 0, 0, 75, footprint=RING))
    assert said(game, 4) == ["Ada entered sensor camera (AUDIO)"]


def test_an_empty_footprint_senses_nothing(game, mock):
    mock.deploy(sensor("blind", 0, 0, 20, footprint="MULTIPOLYGON EMPTY"))
    assert (walk(game, join(game), (100, 0)), errors(game)) == ([], [])


@pytest.mark.parametrize(
    "text",
    [
        "LINESTRING (0 0, 9 9)",
        NORTH[:-1],
        "POLYGON )(",
        "POLYGON (())",
        "POLYGON ((0 0, 9 0, 9 9))",
        *(NORTH.replace("50 50,", f"{vertex},", 1) for vertex in ("nan 5", "1e999 5", "5", "5 5 5", "5 x")),
    ],
)
def test_a_sensor_with_an_unreadable_footprint_is_left_out(game, mock, text):
    mock.deploy(sensor("odd", 0, 0, 75, footprint=text), sensor("mic", 0, 0, 20))
    assert walk(game, join(game), (100, 0)) == through("mic")
    assert errors(game) == ['error: deployment 2: not placed, with a footprint that is no WKT polygon: "odd"']


def test_a_long_footprint_is_loaded_over_many_frames_and_outlasts_a_map_change(game, mock):
    mock.deploy(sensor("tower", 0, 0, 130, footprint=Point(0, 0).buffer(50, quad_segs=15_000).wkt))
    ada = join(game)
    assert logged(game, "deployment") == []
    game.load_map(1024)
    game.spawn(ada, (-100, 0))
    game.run(5)
    assert walk(game, ada, (100, 0)) == through("tower")
