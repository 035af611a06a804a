"""Bases, relays and links in every view and file of a plan."""

import csv
import json
from dataclasses import replace

import pytest
from lxml import etree
from matplotlib.figure import Figure
from openpyxl import load_workbook
from rich.console import Console

from sensordeploy import Base, Radio, Relay, Scenario, Sensor, Site, Zone, deploy, write
from sensordeploy.files.scenarios import read_sensors
from sensordeploy.views.deployment_plot import draw_map
from sensordeploy.views.deployment_report import show_deployment
from sensordeploy.views.scene import Scene

EAST, NORTH = 500_000, 5_000_000
CRS = "EPSG:32632"


@pytest.fixture(scope="module")
def plan():
    """Return a plan whose links are 900 m and 500 m long, where free space allows 1 km."""
    zone = Zone("V", x_min=EAST + 1350, y_min=NORTH - 50, x_max=EAST + 1450, y_max=NORTH + 50)
    scenario = Scenario(
        [zone],
        [Sensor("V", 100, id="camera", height=20)],
        crs=CRS,
        sites=[Site(x=EAST + x, y=NORTH) for x in (900, 1400)],
        radio=Radio(frequency=2400, link_budget=115),
        bases=[Base(id="hut", x=EAST, y=NORTH, height=20)],
        relays=[Relay(id="=<mast>", count=2, height=20)],
    )
    return deploy(scenario)


def test_the_map_shows_the_far_base_and_keys_only_the_grades_that_it_has(plan):
    scene = Scene(plan)
    axes = Figure().add_subplot()
    keys = [name for name, _ in draw_map(axes, scene, scene.box)]
    assert [key for key in keys if "link" in key] == [
        "link with 3 to 10 dB spare",
        "link with under 3 dB spare",
    ]
    assert {"base", "relay"} <= set(keys)
    assert {"hut", "=<mast>-1"} <= {text.get_text() for text in axes.texts}
    assert scene.size > 1450


def test_the_terminal_lists_the_weakest_link_first(plan):
    console = Console(record=True, width=100)
    show_deployment(console, plan)
    rows = [" ".join(line.split()) for line in console.export_text().splitlines()]
    assert "=<mast>-1 500900 5000000 20 m" in rows
    assert "Unused: 1 relay" in rows
    assert rows.index("=<mast>-1 hut 99.1 dB 0.9 dB") + 1 == rows.index("camera =<mast>-1 94.0 dB 6.0 dB")


def test_maps_hold_links_from_sender_to_receiver(plan, tmp_path):
    write(plan, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    place = {each["properties"]["kind"]: each["geometry"]["coordinates"] for each in features}
    lines = [each["geometry"]["coordinates"] for each in features if each["properties"]["kind"] == "link"]
    assert lines == [[place["relay"], place["base"]], [place["sensor"], place["relay"]]]

    write(plan, tmp_path / "plan.kml")
    kml = etree.parse(tmp_path / "plan.kml")
    styles = [line.getparent().findtext("{*}styleUrl") for line in kml.iter("{*}LineString")]
    assert styles == ["#link-weak", "#link-fair"]
    assert {style[1:] for style in styles} <= {style.get("id") for style in kml.iter("{*}Style")}


def test_lists_hold_the_relays_to_be_placed(plan, tmp_path):
    for suffix in ("csv", "xlsx", "gpx"):
        write(plan, tmp_path / f"plan.{suffix}", mgrs=suffix != "gpx")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["role"], bool(row["mgrs"])) for row in rows] == [
        ("sensor", True),
        ("relay", True),
        ("relay", False),
    ]
    book = load_workbook(tmp_path / "plan.xlsx")
    assert [book[name].max_row - 1 for name in ("Sensors", "Relays", "Links")] == [1, 2, 2]
    assert book["Links"]["A2"].data_type == "s"
    waypoints = etree.parse(tmp_path / "plan.gpx").iter("{*}wpt")
    assert [point.findtext("{*}type") for point in waypoints] == [None, "relay", "base"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson", "gpx", "kml"])
@pytest.mark.filterwarnings("ignore::sensordeploy.InputWarning")
def test_a_plan_read_back_gives_only_its_sensors(plan, tmp_path, suffix):
    write(plan, tmp_path / f"plan.{suffix}")
    assert [sensor.id for sensor in read_sensors([tmp_path / f"plan.{suffix}"], CRS)] == ["camera"]


def test_a_plan_without_radio_has_no_role(plan, tmp_path):
    write(replace(plan, radio=None, relays=(), links=(), bases=()), tmp_path / "plan.csv")
    assert "role" not in (tmp_path / "plan.csv").read_text()
