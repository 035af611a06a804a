import json
from dataclasses import replace

import pyproj
import pytest

from sensordeploy.deployment.solve import deploy
from sensordeploy.missions.allocation import Allocation
from sensordeploy.missions.solve import assign
from sensordeploy.missions.tasking import ALGORITHMS, Tasking
from sensordeploy.model.plan import Deployment
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.records import to_record
from sensordeploy.schema.status import Status
from tests.missions.oracle import offering

EVERY_WAY = [{"algorithm": name} for name in ALGORITHMS] + [{"model": "smd"}]
HERE = {"x": 0, "y": 0}


def utilities(allocation):
    return {each.sensor: each.utility for each in allocation.assignments}


def test_utility_falls_with_distance_and_ends_past_the_range():
    sensors = [{"id": f"at {x}", "x": x, "y": 0} for x in (0, 10, 30, 30.001)]
    allocation = assign(Tasking([HERE | {"demand": 4, "priority": 2}], sensors))
    assert utilities(allocation) == pytest.approx({"at 0": 1, "at 10": 0.375, "at 30": 0.0625})
    assert allocation.profit == pytest.approx(1.4375 / 4 * 2)
    assert allocation.idle == ("at 30.001",)


def test_a_radius_overrides_the_range():
    sensors = [{"x": 5, "y": 0, "radius": 4}, {"x": 20, "y": 0, "radius": 20}, {"x": 20, "y": 0}]
    allocation = assign(Tasking([HERE | {"demand": 4}], sensors, range=10, attenuation=400))
    assert utilities(allocation) == {"1": 0.5}


@pytest.mark.parametrize("offers", [[], [{"sensor": each, "mission": 0, "utility": 1} for each in range(4)]])
def test_needs_admit_only_sensors_with_all_of_them(offers):
    sensors = [HERE | {"capabilities": each} for each in ("A", "A/V", "a, v, seismic", None)]
    assert list(utilities(assign(Tasking([HERE | {"demand": 9, "needs": "A/V"}], sensors, offers)))) == [
        "1",
        "2",
    ]


@pytest.mark.parametrize("way", EVERY_WAY)
@pytest.mark.parametrize(
    ("missions", "note"),
    [([], "no missions"), ([{"id": "far", "x": 99, "y": 0, "demand": 1}], "in range of 1 mission: far")],
)
def test_nothing_to_do_is_an_answer(way, missions, note):
    allocation = assign(Tasking(missions, [HERE], **way))
    assert (allocation.profit, allocation.idle) == (0, ("0",))
    assert note in allocation.notes[0]


@pytest.mark.parametrize("way", EVERY_WAY)
def test_one_sensor_and_a_demand_far_above_it(way):
    allocation = assign(Tasking([HERE | {"demand": 1e15}], [HERE], **way))
    assert allocation.profit == (0 if "model" in way else 1e-15)


@pytest.mark.parametrize(
    ("tasking", "note"),
    [
        (offering([1], [[2]]), "Every single offer exceeds"),
        (offering([1], [[1]], profits=[[-1]]), "earns a profit"),
        (offering([1, 1], [[1, None]]), "makes an offer to 1 mission: 1"),
        (offering([3], [[2]], model="smd"), "fall short"),
        (offering([1], [[2]], profits=[[5]], model="smd"), "profits were not used"),
        (
            Tasking([{"demand": 1, "needs": "A"}], offers=offering([1], [[1]]).offers),
            "needs were not applied",
        ),
    ],
)
def test_notes_explain_what_would_puzzle(tasking, note):
    [said] = assign(tasking).notes
    assert note in said


def test_a_need_that_no_sensor_has_is_named():
    tasking = Tasking([HERE | {"demand": 1, "needs": "vidoe"}], [HERE | {"capabilities": "A/V"}])
    assert assign(tasking).notes[0] == 'No sensor has the capability "VIDOE"; did you mean "VIDEO"?'


def test_too_many_pairs_in_range_are_refused():
    with pytest.raises(InputError, match="the limit is 2,000,000 offers"):
        assign(Tasking([HERE | {"demand": 1}] * 4000, [HERE] * 501))


@pytest.mark.parametrize("deployment", [None, Deployment(status=Status.NONE)])
def test_without_sensors_or_a_deployment_the_status_is_none(deployment):
    assert assign(Tasking([HERE | {"demand": 1}]), deployment).status is Status.NONE


def test_deployed_sensors_bring_their_radius_and_capabilities():
    zone = {"needs": "A", "xMin": 0, "yMin": 0, "xMax": 128, "yMax": 128}
    sensors = [
        {"id": "mast", "capabilities": "A/V", "radius": 64},
        {"id": "cam", "capabilities": "V", "radius": 64},
    ]
    missions = [{"x": 64, "y": 14, "demand": 1, "needs": "V"}, {"x": 64, "y": 64, "demand": 1, "needs": "I"}]
    allocation = assign(Tasking(missions), deploy(Scenario([zone], sensors)))
    assert (utilities(allocation), allocation.idle) == ({"mast": pytest.approx(60 / 2560)}, ())


def test_on_the_globe_missions_are_in_degrees_and_distances_in_metres():
    zone = {"needs": "A", "xMin": 10, "yMin": 60, "xMax": 10.01, "yMax": 60.01}
    sensor = {"capabilities": "A", "radius": 50, "x": 10.005, "y": 60.005}
    deployment = deploy(Scenario([zone], [sensor], crs="EPSG:4326"))
    x, y, _ = pyproj.Geod(ellps="WGS84").fwd(10.005, 60.005, 90, 20)
    allocation = assign(Tasking([{"x": x, "y": y, "demand": 1}]), deployment)
    assert allocation.profit == pytest.approx(60 / 460, rel=1e-5)
    assert assign(Tasking(), deployment).idle == ("0",)
    with pytest.raises(InputError, match="missions, in the deployment's EPSG:4326"):
        assign(Tasking([{"x": 500, "y": 500, "demand": 1}]), deployment)


def test_an_allocation_survives_json_and_fields_of_a_newer_service():
    allocation = assign(offering([1, 1], [[0.6, None], [0.7, None]]))
    record = json.loads(json.dumps(to_record(allocation))) | {"novelty": 1}
    assert Allocation.from_record(record) == allocation != replace(allocation, idle=())


@pytest.mark.parametrize("way", [*EVERY_WAY, {"model": "capped"}, {"model": "capped", "algorithm": "ilp"}])
def test_stopped_by_tells_why_it_ended(way):
    tasking = offering([1, 1.5], [[0.6, 0.9], [0.7, 0.8], [0.35, 0.2]], **way)
    exact = tasking.algorithm in ("best", "ilp")
    assert assign(tasking).stopped_by == ("proof" if exact else "convergence")
    assert assign(replace(tasking, time_limit=1e-9)).stopped_by == ("timeLimit" if exact else "convergence")


def test_far_seeing_sensors_get_an_attenuation_suggested():
    tasking = Tasking([{"x": 400, "y": 0, "demand": 1}], [HERE | {"radius": 1000}])
    assert "--attenuation 250000 " in assign(tasking).notes[0]
    assert assign(replace(tasking, attenuation=250_000)).notes == ()
    assert assign(Tasking([{"x": 29, "y": 0, "demand": 1}], [HERE])).notes == ()


def test_a_sited_camera_offers_nothing_behind_it_or_behind_a_wall():
    zone = {"needs": "V", "xMin": 0, "yMin": -50, "xMax": 100, "yMax": 50}
    camera = HERE | {"capabilities": "V", "radius": 100, "fieldOfView": 90, "heading": 90}
    wall = {"outline": "POLYGON ((40 5, 42 5, 42 40, 40 40, 40 5))"}
    deployment = deploy(Scenario([zone], [camera], obstacles=[wall], time_limit=1))
    places = {"open": (60, -20), "walled": (60, 20), "behind": (-10, 0)}
    missions = [{"id": name, "x": x, "y": y, "demand": 1} for name, (x, y) in places.items()]
    allocation = assign(Tasking(missions), deployment)
    assert [each.mission for each in allocation.assignments] == ["open"]
    assert "has a view of 2 missions: walled, behind." in allocation.notes[1]
