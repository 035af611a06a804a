"""Each file is converted from its own coordinate system, and doubtful numbers are told."""

import json

import pytest
import shapely

from sensordeploy import InputError
from sensordeploy.files.scenarios import read_scenario, read_sensors
from sensordeploy.files.taskings import read_tasking
from tests.lists import PARK, PARK_AREA, TOWER, UTM, area_of, geojson, moved, place

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

AREA = pytest.approx(PARK_AREA, rel=1e-5)
NEEDS = {"needs": "V"}
STOCK = "capabilities,radius\nV,150\n"
TOWER_IN_DEGREES = f"id,capabilities,radius,lon,lat\ntower,V,150,{TOWER[0]},{TOWER[1]}\n"


@pytest.fixture
def park_in_metres(write):
    return write("utm.geojson", geojson((moved(PARK, UTM), NEEDS), crs=UTM))


@pytest.mark.parametrize("member", [None, "urn:ogc:def:crs:OGC:1.3:CRS84"])
def test_degrees_in_geojson_are_converted_to_the_flags_system(write, member):
    scenario = read_scenario(zones=write("z.geojson", geojson((PARK, NEEDS), crs=member)), crs=UTM)
    assert (scenario.crs, area_of(scenario)) == (UTM, AREA)


def test_the_first_zones_file_gives_the_system_and_the_others_are_converted(
    write, park, park_in_metres, told
):
    scenario = read_scenario(zones=[park_in_metres, park], sensors=write("s.csv", TOWER_IN_DEGREES))
    assert (scenario.crs, area_of(scenario) / 2, told()) == (UTM, AREA, "")
    assert (scenario.sensors[0].x, scenario.sensors[0].y) == pytest.approx(place(TOWER, UTM), abs=1e-3)


def test_long_edges_keep_their_course_when_they_are_converted(write):
    county = write("z.geojson", geojson((shapely.Polygon([(10, 60), (12, 60), (12, 61)]), NEEDS)))
    assert area_of(read_scenario(county, crs="EPSG:25832")) == pytest.approx(
        area_of(read_scenario(county)), rel=1e-6
    )


def test_the_flag_overrules_a_legacy_member_with_a_warning(write, told):
    path = write("z.geojson", geojson((moved(PARK, UTM), NEEDS), crs="EPSG:3857"))
    assert area_of(read_scenario(path, crs=UTM)) == AREA
    assert "overrules its crs member, EPSG:3857" in told()


def test_metres_in_plain_geojson_still_take_the_flags_system(write, told):
    assert area_of(read_scenario(write("z.geojson", geojson((moved(PARK, UTM), NEEDS))), crs=UTM)) == AREA
    assert "cannot be in EPSG:4326" in told()


def test_a_scenario_in_another_system_is_converted_whole(write, told):
    corners = dict(zip(("xMin", "yMin", "xMax", "yMax"), PARK.bounds, strict=True))
    at = dict(zip("xy", TOWER, strict=True))
    record = {
        "crs": "EPSG:4326",
        "zones": [NEEDS | corners],
        "sites": [at],
        "keepOut": [{"outline": PARK.wkt}],
    }
    record |= {"elevation": corners | {"columns": 1, "rows": 1, "heights": "5"}}
    scenario = read_scenario(write("s.json", record), crs=UTM)
    assert (area_of(scenario), scenario.elevation.crs) == (AREA, "EPSG:4326")
    assert (scenario.sites[0].x, scenario.sites[0].y) == pytest.approx(place(TOWER, UTM))
    assert shapely.from_wkt(scenario.keep_out[0].outline).contains(shapely.Point(place(TOWER, UTM)))
    assert f"converted to {UTM}" in told()


@pytest.mark.parametrize("crs", [None, UTM])
@pytest.mark.parametrize("zone", [f'wkt\n"{PARK.wkt}"', "xMin,yMin,xMax,yMax\n-59,-35,-58.75,-34.75"])
def test_degrees_that_are_taken_as_lengths_get_a_warning(write, told, zone, crs):
    read_scenario(zones=write("z.csv", zone), sensors=write("s.csv", STOCK), needs="V", crs=crs)
    assert "--crs EPSG:4326" in told()


@pytest.mark.parametrize(("edges", "radius"), [("0,0,1,1", 0.3), ("0,0,8,8", 32), ("2.1,3.3,40.7,31.9", 60)])
def test_a_small_flat_map_gets_none(write, told, edges, radius):
    zones = write("z.csv", f"xMin,yMin,xMax,yMax\n{edges}")
    read_scenario(zones=zones, sensors=write("s.csv", "id\nmic"), needs="V", capabilities="V", radius=radius)
    assert told() == ""


@pytest.mark.parametrize(
    ("headings", "cells", "crs", "cause"),
    [
        ("x,y", TOWER[::-1], None, "the axes look swapped"),
        ("lat,lon", TOWER, UTM, "the axes look swapped"),
        ("x,y", place(TOWER, UTM)[::-1], UTM, "the axes look swapped"),
        ("x,y", TOWER, UTM, "look like degrees"),
        ("lon,lat", (58.4225, -34.5725), None, "their signs"),
    ],
)
def test_a_sensor_far_from_the_zones_is_told_with_the_likely_cause(
    write, park, told, headings, cells, crs, cause
):
    table = write("s.csv", f"id,capabilities,radius,{headings}\ntower,V,9,{cells[0]},{cells[1]}")
    read_scenario(zones=park, sensors=table, crs=crs)
    assert 'sensor "tower" lies about' in told()
    assert cause in told()


@pytest.mark.parametrize("name", ["s.csv", "s.geojson"])
def test_degrees_do_not_join_a_flat_map(write, name):
    tower = geojson((shapely.Point(TOWER), {"capabilities": "V", "radius": 9}))
    with pytest.raises(InputError, match=r"given in degrees.*--crs EPSG:4326"):
        read_sensors(write(name, TOWER_IN_DEGREES if name == "s.csv" else tower), None)


def test_geojson_in_metres_joins_a_flat_map_with_a_warning(write, told):
    (mast,) = read_sensors(
        write("s.geojson", geojson((shapely.Point(300.7, 20), {"radius": 9}))), None, capabilities="V"
    )
    assert (mast.x, mast.y) == (300.7, 20)
    assert "taken as metres" in told()


def test_missions_in_degrees_are_measured_on_the_ground(sensordeploy, write):
    write("s.csv", "id,lon,lat,radius\ntower,-58.4225,-34.5725,150\n")
    write(
        "m.geojson",
        geojson(
            *(
                (shapely.Point(x, -34.5725), {"name": n, "demand": 1})
                for n, x in (("far", -57), ("near", -58.4224))
            )
        ),
    )
    result = sensordeploy("assign", "--sensors", "s.csv", "--missions", "m.geojson", "--json")
    (served,) = json.loads(result.stdout)["assignments"]
    assert (served["mission"], served["utility"]) == ("near", pytest.approx(60 / (60 + 9.177**2), rel=1e-3))


def test_missions_whose_degrees_are_taken_as_metres_get_the_warning(write, told):
    lists = {
        "sensors": write("s.csv", "x,y\n-58.42,-34.57\n"),
        "missions": write("m.csv", "x,y,demand\n-57,-34,1\n"),
    }
    assert read_tasking(**lists).crs is None
    assert "--crs EPSG:4326" in told()
    assert read_tasking(**lists, crs="4326").crs == "EPSG:4326"


def test_missions_are_converted_to_the_deployments_system(sensordeploy, write, park_in_metres):
    write("s.csv", TOWER_IN_DEGREES)
    write("m.csv", f"lon,lat,demand\n{TOWER[0]},{TOWER[1]},1\n")
    assert sensordeploy("assign", "--missions", "m.csv").exit_code == 3
    assert sensordeploy("deploy", park_in_metres, "--sensors", "s.csv").exit_code == 0
    assert json.loads(sensordeploy("assign", "--missions", "m.csv", "--json").stdout)[
        "profit"
    ] == pytest.approx(1)
