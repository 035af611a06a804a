"""The field against shapely, which shares no code with it."""

import random

import pytest
from shapely import LineString, Point

from tests.bf2_mod.play import evaluate

CROSS = """
from game.sensormod.field import Field
sensors, moves = %r
field = Field()
for sensor in sensors:
    field.add(sensor)
result = [[(each[1][3], each[0]) for each in field.crossings(*move)[1]] for move in moves]
"""


def expected_events(sensor, move):
    x, y, radius, name, _ = sensor
    centre, start, end = Point(x, y), move[:2], move[2:]
    if centre.distance(LineString([start, end])) >= radius:
        return []
    ends = {"entered": start, "left": end}
    return [[name, event] for event, point in ends.items() if centre.distance(Point(point)) >= radius]


@pytest.mark.parametrize("reach", [6, 300])
def test_crossings_are_those_of_plain_geometry(game, reach):
    spread = random.Random(reach).uniform
    sensors = [(spread(-90, 90), spread(-90, 90), 2 ** spread(-1, 7), str(n), "") for n in range(100)]
    starts = [(spread(-90, 90), spread(-90, 90)) for _ in range(100)]
    moves = [(x, y, x + spread(-reach, reach), y + spread(-reach, reach)) for x, y in starts]
    expected = [sorted(event for each in sensors for event in expected_events(each, move)) for move in moves]
    assert sum(map(len, expected)) > 50
    assert list(map(sorted, evaluate(game, CROSS % ((sensors, moves),)))) == expected
