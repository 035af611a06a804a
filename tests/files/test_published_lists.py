"""Lists as others publish them, the flags that complete them, and the columns that gained a meaning."""

import dataclasses
import json
from typing import Annotated

import pytest
import shapely

from sensordeploy import InputError, Mission, Sensor, Zone
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.files.inputs import Inputs
from sensordeploy.files.lists.list_kinds import SENSORS
from sensordeploy.files.lists.plan_system import PlanSystem
from sensordeploy.files.scenarios import read_scenario
from sensordeploy.files.taskings import read_tasking
from sensordeploy.schema import rules
from sensordeploy.schema.declarations import Field
from tests.lists import PARK, TOWER, geojson, read_table

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

PORTAL = "CAM_NO,Junction,Mount,County,Longitude,Latitude\n"
PORTAL += "7,Plaza,pole,BA,-58.42,-34.57\n8,Plaza,wall,BA,-58.41,-34.57\n"
ROAD = shapely.LineString([(-58.43, -34.57), (-58.42, -34.57)])
HOUSE = shapely.box(-58.422, -34.572, -58.421, -34.571)


def test_flags_complete_a_portals_list(sensordeploy, write, park):
    flags = [
        "--capabilities",
        "V",
        "--radius",
        "40",
        "--cost",
        "3",
        "--column",
        "id=cam_no",
        "--json",
        "--dry-run",
    ]
    result = sensordeploy("deploy", park, "--sensors", write("c.csv", PORTAL), *flags)
    sensors = json.loads(result.stdout)["sensors"]
    assert [(each["id"], each["x"], each["radius"], each["cost"]) for each in sensors] == [
        ("7", -58.42, 40, 3),
        ("8", -58.41, 40, 3),
    ]
    assert 'c.csv: these columns are not used: "Junction", "Mount", "County"' in result.stderr


def test_a_repeated_name_is_numbered(write, told):
    sensors = read_table(
        write("c.csv", PORTAL), Sensor, "EPSG:4326", capabilities="V", radius=40, column="id=Junction"
    )
    assert [each.id for each in sensors] == ["Plaza", "Plaza (2)"]
    assert "1 repeated name" in told()


def test_flags_serve_only_those_that_name_none(write, park):
    files = write("a.csv", "radius,height\n10,\n,7\n"), write("b.json", [{"radius": 30}, {"height": 2}])
    sensors = read_scenario(park, sensors=files, capabilities="V", radius=20, height=5).sensors
    assert [(each.radius, each.height) for each in sensors] == [(10, 5), (20, 7), (30, 5), (20, 2)]


def test_a_chosen_column_keeps_its_unit_and_outranks_the_fields_own(write):
    table = write("s.csv", "capabilities,radius,Reach (km)\nV,n/a,0.3\n")
    assert read_table(table, Sensor, column={"radius": "reach (km)"})[0].radius == 300


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"column": "id=serial"}, 'has a column "serial"; found "name", "needs", "CAM_NO"'),
        ({"column": "raduis=Mount"}, 'did you mean "radius"'),
        ({"column": "id"}, "expected FIELD=HEADING"),
        ({"column": "height=Mount"}, 'row 2: height is "pole"'),
        ({"radius": None}, "Give --radius"),
        ({"radius": "wide"}, 'radius is "wide"'),
        ({"hieght": 3}, 'did you mean "height"'),
        ({"elevation_unit": "ft"}, "but none is named"),
    ],
)
def test_a_flag_that_cannot_serve_is_an_error(write, park, flags, cause):
    with pytest.raises(InputError) as refusal:
        read_scenario(park, sensors=write("c.csv", PORTAL), **{"capabilities": "V", "radius": 9} | flags)
    assert cause in str(refusal.value)


def test_properties_are_read_as_columns_are(write, told):
    path = write(
        "z.geojson", geojson((PARK, {"Need": "I", "prioritty": 4, "Target (%)": "92,5", "outline": "#f00"}))
    )
    (zone,) = read_scenario(path).zones
    assert (zone.needs, zone.priority, zone.target) == (("INFRARED",), 1, 0.925)
    assert 'did you mean "priority"?' in told()


def test_empty_features_are_left_out_with_a_warning(write, told):
    flat = shapely.Polygon([(-58.4, -34.5), (-58.3, -34.4), (-58.3, -34.4)])
    features = [
        (shape, {"name": name})
        for name, shape in {"none": None, "park": PARK, "flat": flat, "void": shapely.Polygon()}.items()
    ]
    assert [zone.id for zone in read_scenario(write("z.geojson", geojson(*features)), needs="V").zones] == [
        "park"
    ]
    assert 'left out 3 zones whose geometry is empty: features[0] ("none")' in told()
    with pytest.raises(InputError, match="found no zones"):
        read_scenario(write("z.geojson", geojson(features[0])), needs="V")


def test_sensors_are_the_points_of_a_map(write, park, told):
    twins = shapely.MultiPoint([TOWER, (-58.42, -34.57)])
    path = write("s.geojson", geojson((twins, {"name": "gate"}), (None, {"name": "planned"}), (ROAD, {})))
    sensors = read_scenario(park, sensors=path, capabilities="V", radius=9).sensors
    assert [(each.id, each.x) for each in sensors] == [("gate", TOWER[0]), ("gate (2)", -58.42)]
    assert '("planned")' in told()
    assert "whose geometry is not points" in told()
    with pytest.raises(InputError, match="found no sensors"):
        read_scenario(park, sensors=write("s.geojson", geojson((None, {}))), capabilities="V", radius=9)


@pytest.mark.parametrize(
    ("last", "names"),
    [
        ("TOTAL,,,5", "ab"),
        ("Sum:,40,60,5", "ab"),
        ("Total,7,7,1", ["a", "b", "Total"]),
        ("# 3,7,7,1", ["a", "b", "# 3"]),
        ("# checked, by, Ann", "ab"),
    ],
)
def test_totals_and_comments_are_told_from_entries(write, told, last, names):
    missions = read_table(write("m.csv", f"id,x,y,demand\na,10,20,2\nb,30,40,3\n{last}\n"), Mission)
    assert [each.id for each in missions] == list(names)
    assert ("taken for a total" in told(), "no comment" in told()) == (last[-1] == "5", last[:3] == "# 3")


def test_several_lists_of_missions_are_joined(write):
    missions = [write(f"{name}.csv", f"id,x,y,demand\n{name},0,0,1\n") for name in "ab"]
    tasking = read_tasking(
        missions=missions, sensors=[write("s.csv", "x,y\n0,0"), write("t.csv", "x,y\n9,0")]
    )
    assert ([each.id for each in tasking.missions], [each.id for each in tasking.sensors]) == (
        ["a", "b"],
        ["0", "1"],
    )


def test_newer_columns_have_their_units(write):
    table = write(
        "s.csv", "capabilities;radius;Height (ft);FOV;Azimuth (°);Cost (EUR)\nV;50;10;90°;270;12,5\n"
    )
    assert read_table(table, Sensor) == [
        Sensor("V", 50, height=3.048, field_of_view=90, heading=270, cost=12.5)
    ]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("height", "tall"),
        ("Height (floors)", "3"),
        ("cost", "ask"),
        ("heading", "Outdoor kit"),
        ("cost", "-1"),
        ("weight", "3"),
        ("heigth", "3"),
        ("costs", "3"),
        ("Header", "1"),
    ],
)
def test_a_table_of_sensors_from_before_still_loads(write, told, heading, cell):
    table = write("s.csv", f"capabilities,radius,{heading}\nV,50,{cell}\nV,60,{cell}\n")
    assert read_table(table, Sensor) == [Sensor("V", 50), Sensor("V", 60)]
    assert f'"{heading}"' in told()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("target", "bridge"),
        ("target", "95"),
        ("width", "narrow"),
        ("redundancy", "yes"),
        ("lat", "52.1"),
        ("geom", "POINT (9 9)"),
    ],
)
def test_a_table_of_zones_from_before_still_loads(write, told, heading, cell):
    table = write("z.csv", f"needs,xMin,yMin,xMax,yMax,{heading}\nV,0,0,64,64,{cell}\n")
    assert read_table(table, Zone) == [Zone("V", x_min=0, y_min=0, x_max=64, y_max=64)]
    assert f'"{heading}"' in told()


def test_a_newer_column_does_not_change_how_the_others_are_read(write):
    assert read_table(write("s.csv", 'capabilities,radius,cost\nV,1.250,"2,5"\n'), Sensor)[0].radius == 1.25


def test_a_declared_field_is_a_column_and_a_flag(write):
    @dataclasses.dataclass(frozen=True)
    class Wired(Sensor):
        cable_length: Annotated[float, Field(rules.DISTANCE, "", revision=2)] = 0.0

    @dataclasses.dataclass
    class Whole:
        sensors: Annotated[tuple, Field(rules.list_of(Wired), "")] = ()

    list_kind = dataclasses.replace(SENSORS, whole=Whole)
    inputs = Inputs([list_kind], {"cable_length": "7", "capabilities": "V"})
    inputs.add_lists(write("s.csv", "radius,Cable length (km)\n9,0.2\n9,\n"), list_kind)
    assert [each.cable_length for each in inputs.entries(list_kind, PlanSystem(None))] == [200, 7]


def test_obstacles_come_as_they_are_mapped(write, park, told):
    bow_tie = shapely.Polygon([(-58.42, -34.57), (-58.419, -34.569), (-58.419, -34.57), (-58.42, -34.569)])
    heights = ["12.13 m", "30 ft", "tall", None]
    shapes = [shapely.force_3d(HOUSE, 25), bow_tie, ROAD, HOUSE]
    path = write(
        "b.geojson",
        geojson(*((shape, {"height": each}) for shape, each in zip(shapes, heights, strict=True))),
    )
    assert [each.height for each in read_scenario(park, obstacles=path).obstacles] == [
        12.13,
        9.144,
        None,
        None,
    ]
    assert 'ignored 1 cell under "height"' in told()


def test_sites_and_keep_out_areas_come_the_same_way(write, park):
    sites = write("s.geojson", geojson((shapely.Point(TOWER), {"name": "post"}), (ROAD, {})))
    keep_out = write("k.csv", "west,south,east,north\n" + ",".join(map(str, HOUSE.bounds)))
    scenario = read_scenario(park, sites=sites, keep_out=keep_out)
    assert (scenario.sites[0].id, scenario.sites[0].x, scenario.sites[0].y) == ("post", *TOWER)
    assert shapely.from_wkt(scenario.sites[1].outline).equals(ROAD)
    assert shapely.from_wkt(scenario.keep_out[0].outline).equals(HOUSE)
    with pytest.raises(InputError, match="found no sites"):
        read_scenario(park, sites=write("none.csv", "x,y\n"))


def test_a_width_makes_zones_of_lines_and_points_only(write):
    lines = write("z.geojson", geojson((ROAD, {}), (ROAD, {"width": "8 m"}), (PARK, {"width": 3})))
    zones = read_scenario(zones=[lines, write("z.csv", "lon,lat\n-58.42,-34.57")], needs="V", width=20).zones
    assert [(zone.outline.split()[0], zone.width) for zone in zones] == [
        ("LINESTRING", 20),
        ("LINESTRING", 8),
        ("POLYGON", None),
        ("POINT", 20),
    ]


def test_elevation_is_found_beside_the_scenario_and_the_flag_outranks_it(write, tmp_path):
    (tmp_path / "job").mkdir()
    grid = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 50\n{0} {0}\n{0} {0}\n"
    write("job/hill.asc", grid.format(7))
    zone = {"needs": "V", "xMin": 10, "yMin": 10, "xMax": 90, "yMax": 90}
    path = write("job/s.json", {"zones": [zone], "elevation": "hill.asc"})
    assert float(read_scenario(path).elevation.heights.split()[0]) == 7
    other = read_scenario(path, elevation=write("feet.asc", grid.format(100)), elevation_unit="ft")
    assert float(other.elevation.heights.split()[0]) == pytest.approx(30.48, abs=0.03)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_passed_on_whole_and_takes_flags(name):
    assert read_scenario(example=name) == EXAMPLES[name]()
    changed = read_scenario(example=name, target="80%", height=33)
    assert (changed.target, {each.height for each in changed.sensors}) == (0.8, {33})
