"""Coordinate systems, headings and footprints, against pyproj's geodesics."""

from dataclasses import replace

import pyproj
import pytest
import shapely

from sensordeploy import Deployment, InputError, Status, Tasking, assign
from sensordeploy.missions.tasking_map import TaskingMap
from sensordeploy.model.plan import PlannedSensor, PlannedZone

HOME = 25.9, 66.0
"""Far from the meridian of its UTM zone, where grid north is a degree from true north."""


def at(bearing=0, metres=0, crs="EPSG:4326", origin=HOME):
    longitude, latitude, _ = pyproj.Geod(ellps="WGS84").fwd(*origin, bearing, metres)
    x, y = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(longitude, latitude)
    return {"x": x, "y": y}


def plan(*sensors, crs="EPSG:4326"):
    corners = {"x_min": 25.8, "y_min": 65.9, "x_max": 26, "y_max": 66.1}
    zone = PlannedZone(id="z", needs=("VIDEO",), area=1, covered_area=1, **corners)
    planned = [
        PlannedSensor(id=str(number), capabilities=("VIDEO",), radius=200, **each)
        for number, each in enumerate(sensors)
    ]
    return Deployment(status=Status.FEASIBLE, crs=crs, zones=(zone,), sensors=tuple(planned))


def serves(sensor, place, **options):
    return bool(assign(Tasking([place | {"demand": 1}], [sensor | {"radius": 200}], **options)).assignments)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32635"])
def test_distances_are_metres_on_the_ground(crs):
    missions = [at(70, 20, crs) | {"demand": 1}, at(0, 175_000, crs) | {"demand": 1, "priority": 99}]
    allocation = assign(Tasking(missions, [at(crs=crs) | {"radius": 200}], crs=crs))
    assert allocation.profit == pytest.approx(60 / 460, rel=1e-5)


def test_missions_in_another_system_than_the_deployment_are_converted():
    tasking = Tasking([at(70, 20, "EPSG:32635") | {"demand": 1}], crs="EPSG:32635")
    assert assign(tasking, plan(at())).profit == pytest.approx(60 / 460, rel=1e-5)
    _, missions = TaskingMap(tasking, plan(at())).places(degrees=True)
    assert missions["0"] == pytest.approx(list(at(70, 20).values()), abs=1e-8)


def test_places_come_out_in_degrees_and_offers_need_none():
    offers = [{"sensor": "s", "mission": name, "utility": 1} for name in "01"]
    tasking = Tasking([at(crs="EPSG:32635") | {"demand": 1}, {"demand": 1}], offers=offers, crs="EPSG:32635")
    assert TaskingMap(tasking).places(degrees=True) == ({}, {"0": pytest.approx(HOME)})


@pytest.mark.parametrize(
    ("tasking", "deployment", "cause"),
    [
        (Tasking([at() | {"demand": 1}], crs="EPSG:4326"), plan(at(), crs=None), "on a flat map"),
        (
            Tasking([{"x": 500, "y": 500, "demand": 1}], [at()], crs="EPSG:4326"),
            None,
            "missions: .* beyond 90",
        ),
        (Tasking([], [at(), at(180, 2e6)], crs="EPSG:4326"), None, "too wide"),
    ],
)
def test_coordinates_that_cannot_be_meant_are_refused(tasking, deployment, cause):
    with pytest.raises(InputError, match=cause):
        assign(tasking, deployment)


@pytest.mark.parametrize(
    ("x", "y", "seen"), [(0, 9, True), (9, 9, True), (9, 8, False), (0, -9, False), (0, 0, True)]
)
def test_a_camera_serves_nothing_behind_it_unless_it_can_be_turned(x, y, seen):
    camera = {"x": 0, "y": 0, "fieldOfView": 90}
    assert serves(camera | {"heading": 0}, {"x": x, "y": y}) == seen
    assert serves(camera, {"x": x, "y": y})


@pytest.mark.parametrize(("bearing", "seen"), [(34.9, False), (35.1, True), (44.9, True), (45.1, False)])
def test_a_heading_is_from_true_north_far_from_the_maps_centre(bearing, seen):
    camera = at(crs="EPSG:32635") | {"heading": 40, "fieldOfView": 10, "radius": 200}
    mission = at(bearing, 150, "EPSG:32635") | {"demand": 1}
    allocation = assign(Tasking([mission], [camera, at(90, 400_000, "EPSG:32635")], crs="EPSG:32635"))
    assert bool(allocation.assignments) == seen


@pytest.mark.parametrize(("metres", "seen"), [(40, True), (60, False)])
def test_offers_end_where_the_footprint_ends(metres, seen):
    footprint = shapely.Polygon([tuple(at(bearing, 50).values()) for bearing in range(0, 360, 10)]).wkt
    sensor, mission = at() | {"footprint": footprint}, at(15, metres)
    assert serves(sensor, mission, crs="EPSG:4326") == seen
    assert bool(assign(Tasking([mission | {"demand": 1}]), plan(sensor)).assignments) == seen
    assert not serves(sensor | {"footprint": "POLYGON EMPTY"}, mission, crs="EPSG:4326")


def test_a_footprint_must_be_an_area():
    with pytest.raises(InputError, match="footprint"):
        serves({"x": 0, "y": 0, "footprint": "POINT (0 0)"}, {"x": 0, "y": 0})


def test_a_standing_sensor_that_the_plan_did_not_need_serves_missions():
    spare = plan(at() | {"standing": True}, {})
    tasking = Tasking([at(0, 1) | {"demand": 1}])
    assert assign(tasking, spare).profit == pytest.approx(60 / 61)
    assert assign(replace(tasking, missions=()), spare).idle == ("0",)
