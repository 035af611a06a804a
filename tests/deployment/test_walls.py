"""Rooms whose walls are lines."""

import math

import numpy as np
import pytest
import shapely

from sensordeploy import Obstacle, Sensor, Site, Zone
from sensordeploy.geometry.outline import repaired
from tests.deployment.siting.test_solve import planned, share, small_searches, used  # noqa: F401
from tests.landscapes import box

FLAT = [Zone("VIDEO", id="west", outline=box(0, 0, 4, 6)), Zone("VIDEO", id="east", outline=box(4, 0, 12, 6))]
SHELL, PARTITION = "LINESTRING (0 0, 12 0, 12 6, 0 6, 0 0)", "LINESTRING (4 0, 4 6)"
WALLS = [Obstacle(SHELL), Obstacle(PARTITION)]


def shares(plan):
    return [round(zone.covered_area / zone.area, 6) for zone in plan.zones]


@pytest.mark.parametrize("heights", [(None,) * 5, (3,) * 5, (3, None, 4, 5, None)])
def test_walls_that_meet_leave_no_slivers(heights):
    corners = [(0, 0), (9, 1), (12, 7), (5, 11), (-2, 6)]
    lines = [shapely.LineString([corners[each - 1], corners[each]]).wkt for each in range(5)]
    walls = [Obstacle(line, height=height) for line, height in zip(lines, heights, strict=True)]
    room = Zone("VIDEO", outline=shapely.Polygon(corners).wkt)
    assert shares(planned([room], [Sensor("VIDEO", 30, x=3, y=4)], obstacles=walls)) == [1]


@pytest.mark.parametrize(
    ("place", "view", "expected"),
    [
        ((4, 3), {}, [0, 1]),
        ((4, 3), {"field_of_view": 180, "heading": 270}, [1, 0]),
        ((4.02, 3), {"field_of_view": 180, "heading": 270}, [1, 0]),
        ((4, 3), {"field_of_view": 180, "heading": 90}, [0, 1]),
        ((4, 3), {"field_of_view": 200}, [0, 1]),
        ((2, 0), {}, [1, 0]),
        ((2, 6), {}, [1, 0]),
        ((0, 0), {}, [1, 0]),
        ((3.8, 0), {}, [1, 0]),
        ((4, 0), {}, [0, 1]),
        ((4, 0), {"field_of_view": 90, "heading": 315}, [1, 0]),
    ],
)
def test_a_camera_on_a_wall_looks_from_the_side_that_it_faces_or_that_senses_more(place, view, expected):
    plan = planned(FLAT, [Sensor("VIDEO", 30, x=place[0], y=place[1], **view)], obstacles=WALLS)
    assert shares(plan) == pytest.approx(expected, abs=0.005)
    assert (plan.sensors[0].x, plan.sensors[0].y) == place


@pytest.mark.parametrize("site", [Site(x=4, y=3), Site(x=4, y=6), Site(outline=PARTITION)])
def test_cameras_that_are_put_on_a_wall_stand_just_off_it_on_either_side(site):
    plan = planned(FLAT, [Sensor("VIDEO", 30, count=4)], obstacles=WALLS, sites=[site], goal="cheapest")
    assert shares(plan) == [1, 1]
    assert sorted(sensor.x for sensor in used(plan)) == pytest.approx([3.95, 4.05], abs=0.02)


@pytest.mark.parametrize(
    "wall", [shapely.from_wkt(SHELL).buffer(0.15, join_style="mitre"), shapely.box(0, 0, 12, 6).exterior]
)
def test_a_bracket_in_the_corner_of_a_polygon_or_a_ring_looks_into_the_room(wall):
    camera = Sensor("VIDEO", 30, field_of_view=90, heading=45)
    assert shares(planned(FLAT, [camera], obstacles=[Obstacle(wall.wkt)], sites=[Site(x=0, y=0)])) == [1, 1]


def test_a_camera_on_the_face_of_a_pane_stays_on_that_side():
    walls = [Obstacle(SHELL), Obstacle(box(3.99, 0, 4.01, 6))]
    assert shares(planned(FLAT, [Sensor("VIDEO", 30, x=3.99, y=3)], obstacles=walls)) == [1, 0]


def test_a_shape_that_defeats_geos_is_still_repaired(monkeypatch):
    def fail(*_, **__):
        raise shapely.errors.GEOSException("unable to assign free hole to a shell")

    bow_tie = shapely.Polygon([(0, 0), (8, 8), (8, 0), (0, 8)], [[(1, 3), (2, 3), (2, 5), (1, 5)]])
    expected = repaired(bow_tie)
    monkeypatch.setattr(shapely, "make_valid", fail)
    (found,) = repaired(np.array([bow_tie]))
    assert found.equals(expected)
    assert math.isclose(found.area, 30)
