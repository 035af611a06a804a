import re

import pytest

from sensordeploy import InputError, Scenario, Sensor, deploy
from sensordeploy.schema.records import build, to_record

ZONE = {"id": "bridge", "needs": "A", "xMin": 0, "yMin": 0, "xMax": 64, "yMax": 64}
SENSOR = {"capabilities": "A", "radius": 32}
OUTLINED = {"xMin": None, "yMin": None, "xMax": None, "yMax": None}


@pytest.mark.parametrize("given", ["A/V", "audio, video", ["v", "Audio"], ["A/V", "a"], " video ; A "])
def test_capabilities_have_one_normal_form(given):
    assert Sensor(given, 1).capabilities == ("AUDIO", "VIDEO")


def test_ids_default_to_positions_and_count_numbers_them():
    plan = deploy(Scenario([ZONE | {"id": None}], [SENSOR, SENSOR | {"id": "mic", "count": 2}, SENSOR]))
    assert [zone.id for zone in plan.zones] == ["0"]
    assert [sensor.id for sensor in plan.sensors] == ["0", "mic-1", "mic-2", "2"]


def test_a_scenario_survives_its_record():
    scenario = Scenario([ZONE], [SENSOR | {"x": 1, "y": 2}], crs="urn:ogc:def:crs:EPSG::3857", partial=True)
    assert scenario.crs == "EPSG:3857"
    assert build(Scenario, to_record(scenario)) == scenario


@pytest.mark.parametrize(
    ("zone", "message"),
    [
        ({"priorty": 2}, 'zones[0] ("bridge"): unknown field "priorty"; did you mean "priority"?'),
        ({"needs": []}, "needs is missing"),
        ({"needs": [5]}, "needs holds 5"),
        ({"xMax": 0}, "xMax is 0; expected more than xMin"),
        ({"yMax": None}, "yMax is missing"),
        ({"xMin": float("nan")}, "xMin is nan"),
        ({"xMax": 2e8}, "between -1e8 and 1e8"),
        ({"priority": 0}, "priority is 0; expected a number above 0"),
        ({"id": "a\nb"}, "without control characters"),
        ({"id": "x" * 201}, "at most 200 characters"),
        ({"outline": "POLYGON ((0 0, 1 0, 0 1, 0 0))"}, "two shapes are given"),
        (OUTLINED, "no shape is given"),
        (OUTLINED | {"outline": "POINT (1 2)"}, "outline is a point"),
        (OUTLINED | {"outline": "LINESTRING (1 2, 3 4)"}, "outline is a line"),
        (OUTLINED | {"outline": "POLYGON ((0 0, 1 1, 2 2, 0 0))"}, "encloses no ground"),
        (OUTLINED | {"outline": "POLYGON ((0 0, 1 0"}, "outline cannot be read"),
        (OUTLINED | {"outline": "POLYGON ((0 0, nan 0, 0 1, 0 0))"}, "not a number"),
    ],
)
def test_a_bad_zone_is_named_with_its_field(zone, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Scenario([ZONE | zone], [SENSOR])


@pytest.mark.parametrize(
    ("sensor", "message"),
    [
        ({"radius": "3O"}, 'sensors[0]: radius is "3O"; expected a number of metres'),
        ({"radius": 0}, "radius is 0"),
        ({"radius": True}, "radius is true"),
        ({"radius": float("inf")}, "radius is inf"),
        ({"count": 1.5}, "count is 1.5; expected a whole number"),
        ({"count": 10**12}, "from 1 to 200,000"),
        ({"x": 1}, "y is missing"),
        ({"capabilities": [f"K{n}" for n in range(32)]}, "33 distinct capabilities are too many"),
    ],
)
def test_a_bad_sensor_is_named_with_its_field(sensor, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Scenario([ZONE], [SENSOR | sensor])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"zones": []}, "at least one zone"),
        ({"zones": [ZONE, ZONE]}, 'id "bridge" is used twice'),
        ({"zones": [ZONE] * 50_001}, "the limit is 50,000"),
        ({"sensors": [SENSOR | {"id": "m", "count": 2}, SENSOR | {"id": "m-2"}]}, 'id "m-2" is used twice'),
        ({"sensors": [SENSOR | {"count": 200_000}] * 1000}, "the limit is 200,000"),
        ({"sensors": [SENSOR | {"count": 20_001}], "layout": "cover"}, "the limit is 20,000"),
        ({"timeLimit": 601}, "at most 600"),
        ({"time_limit": 5}, 'did you mean "timeLimit"'),
        ({"layout": "best"}, "one of auto, grid, cover"),
        ({"partial": "perhaps"}, "true or false"),
        ({"crs": "EPSG:99999"}, 'crs is "EPSG:99999"'),
        ({"crs": "+proj=utm +zone=1"}, "a known geographic or projected system"),
        ({"layout": "grid", "crs": "EPSG:3857"}, "the grid needs a flat map"),
        ({"layout": "grid", "sensors": [SENSOR | {"x": 1, "y": 1}]}, "sensors[0] has a position"),
    ],
)
def test_a_bad_scenario_names_its_cause(change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        deploy(build(Scenario, {"zones": [ZONE], "sensors": [SENSOR]} | change))


@pytest.mark.parametrize(
    ("zone", "sensor", "layout"),
    [
        ({}, {}, "grid"),
        ({}, {"radius": 45}, "cover"),
        ({}, {"radius": 0.5}, "cover"),
        ({}, {"x": 3, "y": 3}, "cover"),
        (OUTLINED | {"outline": "POLYGON ((0 0, 9 0, 0 9, 0 0))"}, {}, "cover"),
    ],
)
def test_auto_picks_the_layout(zone, sensor, layout):
    assert deploy(Scenario([ZONE | zone], [SENSOR | sensor], time_limit=1)).layout == layout
