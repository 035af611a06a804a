"""Our own outputs: GDAL reads them, and so do we."""

import csv
import json
import subprocess
from dataclasses import replace

import mgrs
import pytest
import shapely
from lxml import etree
from pyogrio import raw

from scripts.harness import COMMAND, environment
from sensordeploy import Deployment, InputError, Sensor, Status
from sensordeploy.files.plans import plan_bytes, write_plan
from sensordeploy.files.scenarios import read_scenario, read_sensors
from sensordeploy.files.taskings import read_tasking
from sensordeploy.model.plan import PlannedSensor, PlannedZone
from tests.lists import PARK, PARK_AREA, TOWER, UTM, area_of, moved, place

NAME = "<b>Süd</b> & $[name]"
X, Y = place(TOWER, UTM)
WEDGE = shapely.Polygon([(X, Y), (X + 60, Y - 60), (X + 60, Y + 60)])
AIMED = {"height": 6.0, "field_of_view": 90.0, "heading": 90.0}
IN_USE = {"assigned": True, "zone": "park", "enabled": ("VIDEO",)}
PLAN = Deployment(
    status=Status.FEASIBLE,
    crs=UTM,
    zones=(
        PlannedZone(
            ("VIDEO",), id="park", outline=moved(PARK, UTM).wkt, area=PARK_AREA, covered_area=WEDGE.area
        ),
    ),
    sensors=(
        PlannedSensor(
            id=NAME,
            capabilities=("AUDIO", "VIDEO"),
            radius=90.0,
            x=X,
            y=Y,
            footprint=WEDGE.wkt,
            **AIMED,
            **IN_USE,
        ),
        PlannedSensor(id="007", capabilities=("AUDIO",), radius=20.0, x=X + 9000, y=Y, standing=True),
        PlannedSensor(id="spare", capabilities=("VIDEO",), radius=50.0, cost=3.0),
    ),
)


@pytest.fixture
def saved(tmp_path):
    def saved(suffix, plan=PLAN, **options):
        write_plan(tmp_path / f"plan{suffix}", plan, **options)
        return tmp_path / f"plan{suffix}"

    return saved


@pytest.mark.parametrize("suffix", [".json", ".csv", ".geojson", ".kml", ".gpx"])
@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_placed_sensors_stand_and_keep_their_fields(saved, told, suffix, crs):
    aimed, idle, *spare = read_sensors(saved(suffix, mgrs=True), crs)
    assert (aimed.x, aimed.y) == pytest.approx(place(TOWER, crs), abs=1e-3 if crs == UTM else 1e-8)
    assert replace(aimed, x=0, y=0) == Sensor("A/V", 90, id=NAME, x=0, y=0, **AIMED)
    assert (idle.id, idle.x > aimed.x) == ("007", True)
    assert spare == ([] if suffix in (".kml", ".gpx") else [Sensor("V", 50, id="spare", cost=3)])
    assert told() == ""


@pytest.mark.parametrize("suffix", [".json", ".csv", ".geojson"])
def test_assign_takes_the_sensors_that_have_a_place_with_their_footprints(saved, write, told, suffix):
    missions = write("m.csv", "lon,lat,demand\n-58.422,-34.5725,1")
    tasking = read_tasking(sensors=saved(suffix), missions=missions, crs="EPSG:4326")
    aimed, _ = tasking.sensors
    assert (aimed.heading, aimed.field_of_view) == (90, 90)
    if suffix == ".csv":
        assert "lacks the plan's footprints" in told()
    else:
        assert moved(shapely.from_wkt(aimed.footprint), UTM).hausdorff_distance(WEDGE) < 0.01


@pytest.mark.parametrize("suffix", [".json", ".geojson", ".kml"])
def test_its_zones_read_back_too(saved, told, suffix):
    scenario = read_scenario(zones=f"{saved(suffix)}#zones")
    assert (scenario.zones[0].id, area_of(scenario), told()) == (
        "park",
        pytest.approx(PARK_AREA, rel=1e-5),
        "",
    )


@pytest.mark.parametrize("suffix", [".json", ".csv", ".geojson"])
def test_a_flat_plan_is_kept_and_added_to(sensordeploy, write, suffix):
    write("z.csv", "needs,xMin,yMin,xMax,yMax\nV,50.1,50.1,58.2,58.2\n")
    common = [
        "deploy",
        "--zones",
        "z.csv",
        "--json",
        "--time-limit",
        "0.2",
        "--capabilities",
        "V",
        "--radius",
        "2",
    ]
    first = sensordeploy(*common, "--sensors", write("a.csv", "id\nold"), "--output", f"a{suffix}")
    second = sensordeploy(*common, "--sensors", f"a{suffix}", "--sensors", write("b.csv", "id\nnew"))
    (old,), (kept, new) = (json.loads(each.stdout)["sensors"] for each in (first, second))
    assert (kept["x"], kept["y"]) == pytest.approx((old["x"], old["y"]))
    assert (kept["standing"], new["assigned"], second.stderr) == (True, True, "")


@pytest.mark.parametrize(("suffix", "layer"), [(".geojson", 0), (".kml", "Sensors"), (".gpx", "waypoints")])
def test_gdal_finds_the_sensors_where_they_are(saved, suffix, layer):
    shapes = shapely.from_wkb(raw.read(saved(suffix), layer=layer, columns=[])[2])
    points = shapes[shapely.get_dimensions(shapes) == 0]
    assert (len(points), points[0].coords[0][:2]) == (2, pytest.approx(TOWER, abs=1e-8))


def test_kml_is_styled_and_shows_footprints_and_blind_ground(saved):
    path = saved(".kml")
    areas = {
        name: moved(shapely.from_wkb(raw.read(path, layer=name, force_2d=True)[2][0]), UTM).area
        for name in ("Zones", "Footprints", "Blind ground")
    }
    assert areas["Footprints"] == pytest.approx(WEDGE.area, rel=1e-3)
    assert areas["Zones"] - areas["Blind ground"] == pytest.approx(WEDGE.area, rel=1e-2)
    root = etree.parse(path).getroot()
    assert {each.text for each in root.iter("{*}styleUrl")} == {
        f"#{each.get('id')}" for each in root.iter("{*}Style")
    }
    assert not any(mark in each.text for each in root.iter("{*}description") for mark in ("<", "$["))


def test_the_csv_keeps_its_first_columns_and_gains_headings_and_references(saved):
    aimed, _, spare = rows = list(
        csv.DictReader(saved(".csv", mgrs=True).read_text("utf-8-sig").splitlines())
    )
    assert list(rows[0])[:8] == ["id", "capabilities", "radius", "assigned", "zone", "x", "y", "enabled"]
    assert (aimed["heading"], aimed["crs"], spare["mgrs"]) == ("90.0", UTM, "")
    assert mgrs.MGRS().toLatLon(aimed["mgrs"]) == pytest.approx(TOWER[::-1], abs=2e-5)


@pytest.mark.parametrize(("suffix", "options"), [(".kml", {}), (".gpx", {}), (".csv", {"mgrs": True})])
def test_a_flat_map_has_no_place_on_earth(suffix, options):
    with pytest.raises(InputError, match="flat map"):
        plan_bytes(suffix, replace(PLAN, crs=None), **options)


def test_assign_writes_its_file_though_nobody_reads_the_report(write, tmp_path):
    path = write("m.json", {"sensors": [{"x": 0, "y": 0}], "missions": [{"x": 0, "y": 0, "demand": 1}]})
    command = [*COMMAND, "assign", path, "--algorithm", "ratio-greedy", "--output", tmp_path / "a.csv"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment()
    ) as run:
        run.stdout.close()
    assert (tmp_path / "a.csv").read_text().splitlines()[1] == "0,0,1.0,1.0"
