"""`routes` in the shell, the console and Python: its lists, and the orders in every form."""

import csv
import json
import math
import urllib.request
from dataclasses import replace

import openpyxl
import pyproj
import pytest
import shapely
from lxml import etree

import sensordeploy as library
from sensordeploy import Client, Edit, InputError, Planner, Routes, Scenario, Sensor, Team, Zone
from sensordeploy.model.routes import with_progress
from sensordeploy.views.route_report import routes_answer

UTM = "EPSG:32632"
EAST, NORTH = 700_000, 5_900_000
"""This lies 200 km off the zone's middle, where the grid's north is 2.4° from true north."""
TO_DEGREES = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
QUICK = ("--time-limit", 0.3)
ODD_NAME = "=<b>$a$&"
FENCE = 'outline\n"LINESTRING (-100 200, 40 200)"\n'


def scenario(crs=None, first="a"):
    """Two microphones are pinned 400 m north of the corner, and 300 m east of that."""
    x, y = (EAST, NORTH) if crs else (0, 0)
    zone = Zone("A", x_min=x - 50, y_min=y, x_max=x + 400, y_max=y + 500)
    sensors = [
        Sensor("A", 30, id=first, x=x, y=y + 400, pinned=True),
        Sensor("A", 30, id="b", x=x + 300, y=y + 400, pinned=True),
    ]
    return Scenario([zone], sensors, crs=crs, layout="cover", time_limit=0.2)


@pytest.fixture
def flat(store):
    return Planner(store).compute_deployment(scenario())


@pytest.fixture
def on_earth(store):
    return Planner(store).compute_deployment(scenario(UTM, ODD_NAME))


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def planned(sensordeploy, *words):
    result = sensordeploy("routes", *words, *QUICK, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_routes_are_planned_kept_and_shown(sensordeploy, flat):
    nothing = sensordeploy("routes")
    assert nothing.exit_code == 3
    assert "--start X,Y" in nothing.stdout
    routes = planned(sensordeploy, "--start", "0,0", "--team-count", 2)
    assert sorted(route["length"] for route in routes["routes"]) == pytest.approx([800, 1000])
    assert json.loads(sensordeploy("routes", "--json").stdout) == routes
    shown = sensordeploy("routes", 1).stdout
    for words in ("2 teams make 2 stops", "place b", "037°", "217°", "500 m", "take a"):
        assert words in shown


def test_without_a_plan_there_is_advice(sensordeploy):
    result = sensordeploy("routes", "--start", "0,0")
    assert (result.exit_code, "with deploy" in result.stdout) == (3, True)


def test_the_table_leads_round_a_fence_and_back_for_more(sensordeploy, flat, write, tmp_path):
    fence = write("fence.csv", FENCE)
    planned(sensordeploy, "--start", "0,0", "--carry", 1, "--no-go", fence, "--output", "orders.csv")
    rows = rows_of(tmp_path / "orders.csv")
    halts = [row["action"] for row in rows if row["action"] != "turn"]
    assert halts == ["start", "place", "restock", "place", "finish"]
    assert len(rows) > len(halts)
    x = y = 0
    for row in rows[1:]:
        bearing = math.radians(float(row["bearing"]))
        x += float(row["distance"]) * math.sin(bearing)
        y += float(row["distance"]) * math.cos(bearing)
        assert (x, y) == pytest.approx((float(row["x"]), float(row["y"])), abs=1.5)


def test_bearings_are_from_true_north(sensordeploy, on_earth, tmp_path):
    planned(sensordeploy, "--start", f"{EAST},{NORTH}", "--output", "orders.csv", "--mgrs")
    rows = rows_of(tmp_path / "orders.csv")
    assert [row["action"] for row in rows] == ["start", "place", "place", "finish"]
    places = [TO_DEGREES(float(row["x"]), float(row["y"])) for row in rows]
    for row, here, there in zip(rows[1:], places, places[1:], strict=False):
        bearing, _, metres = pyproj.Geod(ellps="WGS84").inv(*here, *there)
        assert (float(row["bearing"]), float(row["distance"])) == pytest.approx(
            (bearing % 360, metres), abs=0.1
        )
    again = planned(sensordeploy, "--start", rows[0]["mgrs"])
    assert shapely.from_wkt(again["routes"][0]["outline"]).coords[0] == pytest.approx((EAST, NORTH), abs=1.1)


def test_lists_in_degrees_are_converted_and_names_stay_text(sensordeploy, on_earth, write, tmp_path):
    start = TO_DEGREES(EAST, NORTH)
    teams = write("teams.csv", f"Team,Latitude,Longitude\n<i>&,{start[1]},{start[0]}\n")
    files = [f"orders.{ending}" for ending in ("gpx", "kml", "geojson", "xlsx", "csv")]
    planned(sensordeploy, "--teams", teams, *(f"--output={name}" for name in files), "--plot", "map.svg")

    gpx = etree.parse(tmp_path / "orders.gpx")
    assert {ODD_NAME, "b", "Team <i>& start"} == {name.text for name in gpx.iterfind("{*}wpt/{*}name")}
    first = gpx.find(".//{*}trkpt")
    assert (float(first.get("lon")), float(first.get("lat"))) == pytest.approx(start, abs=1e-7)
    assert len(gpx.findall(".//{*}rtept")) == 4
    kml = etree.parse(tmp_path / "orders.kml")
    assert ODD_NAME in [name.text for name in kml.iterfind(".//{*}name")]
    assert not any("<" in description.text for description in kml.iterfind(".//{*}description"))
    line = json.loads((tmp_path / "orders.geojson").read_text())["features"][0]
    assert line["geometry"]["coordinates"][-1] == pytest.approx(start, abs=1e-7)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "orders.xlsx")["Orders"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == ODD_NAME} == {"s"}
    assert f"'{ODD_NAME}" in [row["sensor"] for row in rows_of(tmp_path / "orders.csv")]
    assert "Team &lt;i&gt;&amp;" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize(
    ("tags", "speed"), [("highway=track", 1), ("highway=motorway", 0.6), ("waterway=river", 0.6)]
)
def test_only_openstreetmaps_roads_are_paths(sensordeploy, on_earth, write, tags, speed):
    ends = [TO_DEGREES(EAST + x, NORTH + y) for x, y in ((0, 0), (0, 400), (300, 400))]
    nodes = "".join(f'<node id="{id}" lon="{lon}" lat="{lat}"/>' for id, (lon, lat) in enumerate(ends))
    references = "".join(f'<nd ref="{id}"/>' for id in (0, 1, 2, 0))
    key, value = tags.split("=")
    roads = write("map.osm", f'<osm>{nodes}<way id="1">{references}<tag k="{key}" v="{value}"/></way></osm>')
    routes = planned(sensordeploy, "--start", f"{EAST},{NORTH}", "--paths", roads, "--setup-time", 0)
    metres_a_second = speed * 6 / 3.6 * math.exp(-3.5 * 0.05)
    assert routes["time"] == pytest.approx(1200 / metres_a_second, rel=0.01)


def test_hazards_may_be_observers_and_a_misplaced_list_is_named(sensordeploy, flat, write):
    hazards = write("hazards.csv", "x,y,range\n0,200,50\n")
    far = write("far.csv", "xMin,yMin,xMax,yMax\n900000,0,900100,100\n")
    result = sensordeploy("routes", "--start", "0,0", "--hazards", hazards, "--no-go", far, *QUICK, "--json")
    (route,) = json.loads(result.stdout)["routes"]
    assert shapely.from_wkt(route["outline"]).distance(shapely.Point(0, 200)) > 49
    assert "the nearest no-go area is 900 km from the zones" in result.stderr


def test_a_moved_sensor_is_fetched_and_not_loaded(sensordeploy, flat, store, tmp_path):
    planned(sensordeploy, "--start", "0,0")
    Planner(store).edit_deployment(edits=[Edit(sensor="a", x=0, y=100)])
    planned(sensordeploy, "--start", "0,0", "--output", "orders.csv")
    steps = [(row["action"], float(row["y"]), row["details"]) for row in rows_of(tmp_path / "orders.csv")]
    assert steps == [("start", 0, ""), ("fetch", 400, ""), ("place", 100, ""), ("finish", 0, "")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--start", "5"), "expected X,Y"),
        (("--start", "5,north"), '--start: y is "north"'),
        (("--team-count", 2), "no team has a start"),
        (("--seed", 0), "no team has a start"),
        (("--start", "0,0", "--teams", "teams.csv"), "both say who walks"),
        (("--start", "0,0", "--team-count", 0), "--team-count"),
        (("--start", "0,0", "--carry", "all"), "--carry"),
        (("--start", "0,0", "--max-slope", 100), "--max-slope"),
        (("--start", "0,0", "--output", "orders.gpx"), "flat map"),
    ],
)
def test_bad_flags_are_refused_before_any_work(sensordeploy, flat, store, words, message):
    result = sensordeploy("routes", *words)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert Planner(store).get_routes().time is None


def test_the_console_plans_routes(piped, flat, store):
    piped("routes --start 0,0 --time-limit 0.3")
    assert Planner(store).get_routes().routes[0].length == pytest.approx(1200)


def test_a_plans_report_gains_the_orders(sensordeploy, flat, tmp_path):
    def pages():
        assert sensordeploy("current", "--report", "plan.pdf").exit_code == 0
        return (tmp_path / "plan.pdf").read_bytes().count(b"/Type /Page ")

    before = pages()
    planned(sensordeploy, "--start", "0,0", "--team-count", 2)
    assert pages() == before + 3


def test_python_writes_routes_with_their_own_plan_only(flat, store, tmp_path):
    routes = Planner(store).plan_routes(teams=[Team(x=0, y=0)], time_limit=0.3)
    library.write(routes, tmp_path / "routes.json", deployment=flat)
    assert Routes.from_record(json.loads((tmp_path / "routes.json").read_text())) == routes
    with pytest.raises(InputError, match="deployment is missing"):
        library.plot(routes, tmp_path / "routes.png")
    with pytest.raises(InputError, match="are for deployment 1"):
        library.write(routes, tmp_path / "routes.csv", deployment=replace(flat, id=2))
    assert "1 of 2 placed" in routes_answer(with_progress(routes, {"a": "2026-01-01T00:00:00Z"}))


def test_an_open_page_gets_new_routes_without_a_new_plan(sensordeploy, service):
    def page():
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(service.root) as response:
            return response.headers["ETag"], response.read().decode()

    Client(service.url).compute_deployment(scenario(first=ODD_NAME))
    old_tag, old = page()
    planned(sensordeploy, "--start", "0,0", "--url", service.url)
    new_tag, new = page()
    assert old_tag != new_tag
    assert ['data-layer="routes"' in html for html in (old, new)] == [False, True]
    assert "place =&lt;b&gt;" in new
    assert ODD_NAME not in new


def test_orders_say_how_to_aim_and_a_turned_camera_is_only_adjusted(sensordeploy, store, tmp_path):
    camera = Sensor("VIDEO", 30, id="cam", x=10, y=10, pinned=True, height=4, field_of_view=90, heading=45)
    camera = replace(camera, vertical_view=60, tilt=12)
    yard = Zone("VIDEO", x_min=0, y_min=0, x_max=40, y_max=40)
    Planner(store).compute_deployment(Scenario([yard], [camera], time_limit=0.2))
    shown = sensordeploy("routes", "--start", "0,0", *QUICK).stdout
    assert "4 m up, face 045°, tilt 12° down" in shown

    Planner(store).edit_deployment(edits=[Edit(sensor="cam", heading=90)])
    planned(sensordeploy, "--start", "0,0", "--output", "orders.csv")
    start, stop, _ = rows_of(tmp_path / "orders.csv")
    assert (start["details"], stop["action"], float(stop["heading"])) == ("", "adjust", 90)
