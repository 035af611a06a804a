import csv
import json
from pathlib import Path

import pyproj
import pytest

SENSORS = [{"id": "near", "x": 0, "y": 0}, {"id": "mid", "x": 10, "y": 0}, {"id": "far", "x": 90, "y": 0}]
TASKING = {"sensors": SENSORS, "missions": [{"id": "rescue", "x": 0, "y": 0, "demand": 2}]}
ORLIB = "2\n2 2\n5 6\n7 4\n1 1\n1 1\n1 1\n1 1\n9\n2\n3\n"


@pytest.fixture
def answer(sensordeploy):
    def answer(*arguments, **options):
        result = sensordeploy("assign", *arguments, "--json", **options)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return answer


def deploy_on_the_globe(sensordeploy, write):
    zone = {"needs": "A", "xMin": 10, "yMin": 60, "xMax": 10.01, "yMax": 60.01}
    sensor = {"id": "mic", "capabilities": "A", "radius": 50, "x": 10.005, "y": 60.005}
    scenario = write("scenario.json", {"zones": [zone], "sensors": [sensor], "crs": "EPSG:4326"})
    assert sensordeploy("deploy", scenario).exit_code == 0


def test_the_report_shows_demand_met_idle_sensors_and_the_bound(sensordeploy, write):
    lines = sensordeploy("assign", write("m.json", TASKING)).stdout.splitlines()
    row = next(line for line in lines if line.startswith("rescue")).split()
    assert (row[:4], row[-2:]) == (["rescue", "2", "1.38", "68.8%"], ["near,", "mid"])
    assert "Idle: far" in [line.strip() for line in lines]
    assert lines[-2:] == [
        "Allocation by best, sum model: OPTIMAL",
        "2 of 3 sensors in use; profit 0.688, 100% of the bound 0.688",
    ]


def test_flags_outrank_the_file(answer):
    text = json.dumps(TASKING | {"algorithm": "ilp", "range": 100})
    found = answer("-", "--algorithm", "ratio-greedy", "--range", "5", input=text)
    assert (found["algorithm"], found["idle"], "bound" in found) == ("ratio-greedy", ["mid", "far"], False)


def test_tables_give_the_same_as_json(answer, write):
    sensors = write("s.txt", "moteid x_location y_location\nnear 0 0\nmid 10 0\nfar 90 0\n")
    missions = write("m.csv", "id;x;y;demand\nrescue;0;0;2,0\n")
    assert answer("--sensors", sensors, "--missions", missions) == answer(write("m.json", TASKING))


def test_the_service_gives_the_same(answer, write, service):
    for arguments in (
        [write("m.json", TASKING)],
        ["m.json", "--model", "smd"],
        [write("gap", ORLIB), "--format", "orlib"],
    ):
        assert answer(*arguments, "--url", service.url) == answer(*arguments)


def test_deploy_then_assign_is_the_whole_workflow(sensordeploy, answer, write):
    missions = write("m.json", {"missions": [{"x": -32, "y": 32, "demand": 1}]})
    before = sensordeploy("assign", missions, "--json", "--plot", "a.png")
    assert (before.exit_code, json.loads(before.stdout)["status"], Path("a.png").exists()) == (
        3,
        "NONE",
        False,
    )
    sensordeploy("deploy", "--example", "easy")
    assert answer(missions, "--plot", "a.png")["profit"] == 1
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_on_the_globe_tables_and_geojson_are_in_degrees(sensordeploy, answer, write):
    deploy_on_the_globe(sensordeploy, write)
    answer(
        "--missions", write("m.csv", "name,lon,lat,demand\nwatch,10.0052,60.005,1\n"), "--output", "a.geojson"
    )
    features = {
        each["properties"]["kind"]: each for each in json.loads(Path("a.geojson").read_text())["features"]
    }
    assert features["sensor"]["properties"] == {"kind": "sensor", "id": "mic", "mission": "watch"}
    sensor, mission = features["assignment"]["geometry"]["coordinates"]
    assert [*sensor, *mission] == pytest.approx([10.005, 60.005, 10.0052, 60.005], abs=1e-7)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:2263"])
def test_on_a_deployment_with_a_crs_distances_are_metres_on_the_ground(
    sensordeploy, answer, write, service, crs
):
    """Degrees, Mercator's stretched metres, and feet."""
    to_crs = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform

    def east(metres):
        x, y = to_crs(*pyproj.Geod(ellps="WGS84").fwd(-74, 40.7, 90, metres)[:2])
        return {"x": x, "y": y}

    corners = *to_crs(-74.01, 40.69), *to_crs(-73.99, 40.71)
    zone = dict(zip(("xMin", "yMin", "xMax", "yMax"), corners, strict=True), needs="A")
    sensor = {"id": "mic", "capabilities": "A", "radius": 50} | east(0)
    scenario = write("scenario.json", {"zones": [zone], "sensors": [sensor], "crs": crs})
    inside, outside = (
        {"id": "in", "demand": 1} | east(48),
        {"id": "out", "demand": 1, "priority": 9} | east(52),
    )
    missions = write("m.json", {"missions": [inside, outside]})
    for where in [], ["--url", service.url]:
        assert sensordeploy("deploy", scenario, *where).exit_code == 0
        [served] = answer(missions, *where)["assignments"]
        assert (served["mission"], served["utility"]) == ("in", pytest.approx(60 / (60 + 48**2), rel=1e-3))


def test_every_problem_of_an_orlib_file_is_solved_unless_one_is_chosen(sensordeploy, answer, write):
    file = write("gap", ORLIB), "--format", "orlib"
    assert [each["profit"] for each in answer(*file)] == [13, 9]
    assert "Problem 2 of 2" in sensordeploy("assign", *file).stdout
    assert answer(*file, "--problem", 2, "--output", "a.json") == json.loads(Path("a.json").read_text())


def test_names_stay_text_on_the_screen_in_the_plot_and_in_the_spreadsheet(sensordeploy, write):
    offers = [{"sensor": "=1+1", "mission": "[red]$\\x$", "utility": 1}]
    sensors = [{"id": "=1+1"}, {"id": "[/b]"}]
    file = write(
        "m.json", {"missions": [{"id": "[red]$\\x$", "demand": 1}], "sensors": sensors, "offers": offers}
    )
    result = sensordeploy("assign", file, "--output", "a.csv", "--plot", "a.svg")
    assert result.exit_code == 0
    assert "[red]$\\x$" in result.stdout
    assert "Idle: [/b]" in result.stdout
    assert list(csv.reader(Path("a.csv").read_text().splitlines())) == [
        ["sensor", "mission", "utility", "profit"],
        ["'=1+1", "[red]$\\x$", "1.0", "1.0"],
        ["[/b]", "", "", ""],
    ]


def test_no_missions_can_be_drawn(answer, write):
    assert answer(write("m.json", {"sensors": SENSORS}), "--plot", "a.pdf")["profit"] == 0
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_real_sensor_positions(answer, write, outside_data):
    missions = write("m.csv", "x,y,demand\n10,10,2\n30,20,3\n")
    found = answer(
        "--sensors", outside_data / "intel-lab-motes.txt", "--missions", missions, "--time-limit", 0.2
    )
    assert len(found["assignments"]) + len(found["idle"]) == 54
    assert 1.9 < found["profit"] <= found["bound"] <= 2.000001


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Name a FILE"),
        ("absent.json", "absent.json: cannot be read"),
        ("nan.json", "nan.json: missions[0]: demand is nan"),
        ("m.json --epsilon 0", "Error: epsilon is"),
        ("m.json --model smd --algorithm ordered-greedy", "does not apply to the smd model"),
        ("m.json --missions m.csv", "missions are given both in m.json and in m.csv"),
        ("m.json --problem 1", "goes with --format orlib"),
        ("m.csv", "expected it after --missions"),
        ("--missions m.csv", "m.csv, row 2: demand is 0"),
        ("--missions m.csv --sensors none.csv", "found no sensors"),
        ("gap", "give --format orlib"),
        ("cut --format orlib", "cut: problem 1 of 2: the file is cut off in the weights"),
        ("gap --format orlib --problem 3", "holds 2 problems"),
        ("gap --format orlib --output a.csv", "choose one with --problem"),
    ],
)
def test_bad_input_names_its_cause(sensordeploy, write, arguments, cause):
    files = {"m.json": TASKING, "m.csv": "x,y,demand\n0,0,0\n", "none.csv": "id,x,y\n", "gap": ORLIB}
    files |= {"cut": ORLIB[:17], "nan.json": '{"missions": [{"x": 0, "y": 0, "demand": NaN}]}'}
    for name, content in files.items():
        write(name, content)
    result = sensordeploy("assign", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
