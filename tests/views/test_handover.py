"""What a plan is handed over with: kinds, the bill, the workbook, labelled maps and the report."""

import csv
import json
import random
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import sensordeploy as api
from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.ground.bill import bill_of_materials
from sensordeploy.model.kinds import kinds_of
from sensordeploy.model.plan import PlannedRelay
from sensordeploy.views import captions
from sensordeploy.views.deployment_plot import draw_map
from sensordeploy.views.report import document
from sensordeploy.views.scene import Scene
from tests.drawn_plans import plan, sensor
from tests.scenarios import box

FIELD = box("V", width=100)
YARD = {
    "zones": [{"id": "=1+1", "needs": "A", "xMin": 0, "yMin": 0, "xMax": 128, "yMax": 64}],
    "sensors": [{"id": "=mic", "capabilities": "A", "radius": 32, "count": 5, "cost": 40}],
    "layout": "grid",
}


def drawn(deployment):
    """Return the axes of a rendered map, and its legend by name."""
    scene = Scene(deployment)
    left, bottom, right, top = scene.box
    figure = Figure(figsize=(6, 6 * (top - bottom) / (right - left)))
    axes = figure.add_axes((0, 0, 1, 1))
    legend = dict(draw_map(axes, scene, scene.box))
    FigureCanvasAgg(figure).draw()
    return axes, legend


@pytest.fixture
def report_texts(monkeypatch):
    """Collects the texts on the pages of each report that is written."""
    texts = []
    save = document.PdfPages.savefig

    def saving(pdf, figure, **options):
        texts.extend(figure.texts)
        save(pdf, figure, **options)

    monkeypatch.setattr(document.PdfPages, "savefig", saving)
    return texts


def test_kind_is_written_beside_the_kind_of_a_feature_and_read_back(sensordeploy, write):
    files = ("plan.csv", "plan.geojson", "plan.xlsx")
    sensordeploy("deploy", write("yard.json", YARD), *(f"--output={name}" for name in files))

    features = [feature["properties"] for feature in json.loads(Path("plan.geojson").read_text())["features"]]
    assert {feature["kind"] for feature in features} == {"zone", "footprint", "blind", "sensor"}
    assert {feature["sensorKind"] for feature in features if feature["kind"] == "sensor"} == {"=mic"}
    assert {row["kind"] for row in csv.DictReader(Path("plan.csv").read_text().splitlines())} == {"'=mic"}
    zones = write("zones.json", {"zones": YARD["zones"]})
    for name in files:
        again = api.read_scenario(zones, sensors=name)
        assert [entry.id for entry in again.sensors] == [f"=mic-{number}" for number in range(1, 6)]


@pytest.mark.parametrize("name", ["plan.csv", "plan.geojson", "plan.kml", "plan.xlsx"])
def test_a_cameras_fields_are_read_back(tmp_path, write, name):
    zone = {"needs": "V", "xMin": 10, "yMin": 50, "xMax": 10.001, "yMax": 50.001}
    optics = {"pixels": 2688, "field_of_view": 90, "vertical_view": 50, "tilt": 12.5, "pinned": True}
    camera = sensor("eye", 10.0005, 50.0005, kind="bullet", heading=30, ground_height=212.5, **optics)
    deployment = plan([Zone("V", x_min=10, y_min=50, x_max=10.001, y_max=50.001)], [camera], crs="EPSG:4326")
    api.write(deployment, tmp_path / name)
    (read,) = api.read_scenario(
        write("z.json", {"zones": [zone], "crs": "EPSG:4326"}), sensors=tmp_path / name
    ).sensors
    assert {field: getattr(read, field) for field in optics} == optics


def test_a_replan_keeps_the_kinds(sensordeploy, write):
    sensordeploy("deploy", write("yard.json", YARD))
    replanned = json.loads(sensordeploy("replan", "--lost", "=mic-1", "--time-limit", 0.2, "--json").stdout)
    assert {entry["kind"] for entry in replanned["sensors"]} == {"=mic"}


def test_the_workbook_has_three_sheets_and_no_formula(sensordeploy, write):
    sensordeploy("deploy", write("yard.json", YARD), "--output", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Sensors", "Bill of materials", "Zones"]
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    _, mics, total = book["Bill of materials"].values
    assert (mics[0], *mics[2:], total[-1]) == ("=mic", 2, 40, 80, 80)
    assert book["Zones"]["A2"].value == "=1+1"


def test_sensors_without_a_kind_are_grouped_by_name_and_data():
    stock = [sensor("mic-1"), sensor("mic-2"), sensor("mic-3", radius=20), sensor("AX-3245", cost=9)]
    assert [(name, len(members)) for name, members in kinds_of(stock)] == [
        ("mic", 2),
        ("mic-3", 1),
        ("AX-3245", 1),
    ]
    listed_singly = [sensor(f"pole_{number}", kind=f"pole_{number}") for number in range(20)]
    assert [(name, len(members)) for name, members in kinds_of(listed_singly)] == [("pole", 20)]
    assert captions.unused_stock(plan([FIELD], stock[:3])) == "Unused: 2 x mic, 1 x mic-3"


def test_the_bill_adds_up_to_the_cost_with_relays_and_shared_mounts():
    sensors = [
        sensor("eye-1", 5, 5, kind="eye", cost=100, site="wall"),
        sensor("eye-2", 5, 5, kind="eye", cost=100, site="wall"),
        sensor("eye-3", 50, 50, kind="eye", cost=100, site="pole"),
        sensor("eye-4", 90, 90, kind="eye", cost=100, site="old pole"),
        sensor("eye-5", kind="eye", cost=100),
        sensor("old", 90, 90, cost=700, standing=True),
    ]
    relay = PlannedRelay(id="hop-1", kind="hop", assigned=True, x=5, y=5, height=10, cost=30)
    spare = replace(relay, id="hop-2", assigned=False, x=None, y=None)
    deployment = plan([FIELD], sensors, relays=(relay, spare), cost=950)
    sites = [
        {"id": "wall", "x": 5, "y": 5, "mountCost": 20},
        {"id": "pole", "x": 50, "y": 50},
        {"id": "old pole", "x": 90, "y": 90},
    ]

    def lines(scenario):
        return [(item.name, item.quantity, item.total) for item in bill_of_materials(deployment, scenario)]

    bought = [("eye", 4, 400), ("hop", 1, 30)]
    assert lines(Scenario([FIELD], sites=sites, mount_cost=500)) == [
        *bought,
        ("mount", 1, 20),
        ("mount", 1, 500),
    ]
    assert lines(None) == [*bought, ("mount", 2, 520)]


@pytest.mark.parametrize("count", [12, 150])
def test_every_sensor_is_labelled_and_no_labels_overlap(count):
    dice = random.Random(1)
    poles = [(dice.uniform(30, 70), dice.uniform(30, 70)) for _ in range(count // 3)]
    sensors = [sensor(f"camera-{number}", *poles[number % len(poles)]) for number in range(count)]
    axes, _ = drawn(plan([FIELD], sensors))

    expected = [each.id for each in sensors] if count == 12 else [str(n + 1) for n in range(count)]
    assert [text.get_text() for text in axes.texts][:count] == expected
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_kinds_get_marks_of_their_own():
    _, legend = drawn(plan([FIELD], [sensor("a-1", 9, 9, kind="dome"), sensor("b-1", 50, 9, kind="bullet")]))
    assert legend["dome"].get_marker() != legend["bullet"].get_marker()


@pytest.mark.parametrize(
    ("crs", "corners"),
    [("EPSG:32633", (700_000, 6_400_000, 700_900, 6_400_700)), ("EPSG:4326", (10, 50, 10.01, 50.01))],
)
def test_the_grid_is_in_the_plans_own_coordinates(crs, corners):
    zone = Zone("V", **dict(zip(("x_min", "y_min", "x_max", "y_max"), corners, strict=True)))
    deployment = plan([zone], [], crs=crs)
    axes, _ = drawn(deployment)
    feet = np.array([(x, axes.get_ylim()[0]) for x in axes.get_xticks()])
    written = [float(label.get_text()) for label in axes.get_xticklabels()]
    assert len(written) >= 2
    true = Scene(deployment).ground.zone_map.from_metres(feet)[:, 0]
    assert written == pytest.approx(true, abs=1e-4 * (corners[2] - corners[0]))


def test_the_bands_of_detail_end_where_the_data_sheet_says():
    # 3927 pixels over a full turn give 250 pixels a metre at 2.5 m, 125 at 5 m, 62.5 at 10 m and 25 at 25 m.
    axes, legend = drawn(plan([FIELD], [sensor("eye", 50, 50, radius=25, pixels=3927)]))
    assert "recognise (125 px/m)" in legend
    reaches = [band.get_paths()[0].vertices[:, 0].max() - 50 for band in axes.collections[:4]]
    assert reaches == pytest.approx([25, 10, 5, 2.5], rel=0.01)


def test_the_report_holds_the_schedule_the_bill_the_notes_and_the_warnings(sensordeploy, write, report_texts):
    zones = write("zones.csv", "id,needs,xMin,yMin,xMax,yMax,colour\n$\\frac{$,A,0,0,128,64,red\n")
    stock = write("stock.json", {"sensors": YARD["sensors"], "layout": "grid"})
    result = sensordeploy(
        "deploy", stock, "--zones", zones, "--name", "$x^$", "--report", "plan.pdf", "--json"
    )

    assert Path("plan.pdf").read_bytes().startswith(b"%PDF")
    written = [text.get_text() for text in report_texts]
    assert {"$x^$", "$\\frac{$", "=mic-1", "=mic-2", "40.00", "80.00", "78.5%"} <= set(written)
    for sentence in (*json.loads(result.stdout)["notes"], 'not used: "colour"', "Unused: 3 x =mic"):
        assert sentence in " ".join(written)


def test_the_longest_names_stay_on_the_reports_pages(tmp_path, report_texts):
    name = "W" * 100
    sensors = [sensor(f"{name[:-2]}{n}", n, n, site=name, height=3, tilt=5) for n in range(8)]
    api.write(plan([replace(FIELD, id=name)], sensors, name=name, notes=(name * 3,)), tmp_path / "plan.pdf")
    for text in report_texts:
        page = text.figure.bbox
        assert all(page.contains(*corner) for corner in text.get_window_extent().corners())


def test_the_console_writes_reports_and_workbooks(piped):
    piped("deploy easy", "current --report plan.pdf", "save plan.xlsx")
    assert Path("plan.pdf").read_bytes().startswith(b"%PDF")
    assert "Zones" in openpyxl.load_workbook("plan.xlsx").sheetnames


def test_a_named_entry_is_its_own_kind():
    stock = [Sensor("A", 32, id="mast"), Sensor("A", 32)]
    assert [each.kind for each in api.deploy(Scenario([box("A")], stock)).sensors] == ["mast", None]
