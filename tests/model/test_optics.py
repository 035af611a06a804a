"""Cameras as data sheets describe them: in Python, in tables, in flags and over SOAP."""

import csv
import json

import pytest

from sensordeploy import Client, InputError, Scenario, Sensor, Zone, read_scenario
from sensordeploy.soap.service import Service
from tests.landscapes import square
from tests.lists import read_table
from tests.soap.envelopes import SENSOR, ZONE, compute, text_of


def test_ranges_are_within_a_tenth_of_most_data_sheets(outside_data):
    with (outside_data / "camera-data-sheets.csv").open() as sheets:
        ratios = [
            Sensor("V", pixels=row["pixels"], field_of_view=row["hfov"]).radius / float(row["detect_m"])
            for row in csv.DictReader(sheets)
        ]
    assert sum(abs(ratio - 1) <= 0.1 for ratio in ratios) >= 19


def test_a_missing_radius_is_the_range_of_detection():
    assert Sensor("V", pixels=1920, field_of_view=90).radius == pytest.approx(48.89, abs=0.01)
    assert Sensor("V", 30, pixels=1920, field_of_view=90).radius == 30
    with pytest.raises(InputError, match=r"radius is missing.*pixels"):
        Sensor("V")


@pytest.mark.parametrize("megapixels", [4, 4.1, "4MP", "4 megapixels", 4_000_000])
def test_megapixels_are_refused_with_the_likely_width(megapixels):
    with pytest.raises(InputError, match=r"not megapixels.*about 2688"):
        Sensor("V", pixels=megapixels)


@pytest.mark.parametrize(
    ("detail", "expected"), [("Recognize", 125), ("observe", 62.5), ("80", 80), (40, 40)]
)
def test_detail_is_a_word_or_a_number(detail, expected):
    assert square(9, detail=detail).detail == expected


def test_a_table_may_give_the_resolution_and_no_radius(write):
    rows = "capabilities,Resolution (px),HFOV,VFOV\nV,2688x1520,100,\nV,1920 X 1080,90,48\nV,3840,60,\n"
    cameras = read_table(write("cameras.csv", rows), Sensor)
    assert [(each.pixels, each.vertical_view) for each in cameras] == [
        (2688, 56.55),
        (1920, 48),
        (3840, None),
    ]


def test_a_slip_in_a_table_is_an_error_with_its_row(write):
    with pytest.raises(InputError, match=r"row 2: pixels is 8; .*about 3840"):
        read_table(write("cameras.csv", "capabilities,radius,pixels\nV,50,8\n"), Sensor)
    with pytest.raises(InputError, match=r"row 2: detail is .*recognise \(125\)"):
        read_scenario(zones=write("zones.csv", "needs,xMin,yMin,xMax,yMax,detail\nV,0,0,9,9,faces\n"))


def test_flags_give_optics_to_the_entries_that_lack_them(sensordeploy, write):
    write("zones.csv", "needs,xMin,yMin,xMax,yMax\nV,0,0,40,40\n")
    write("cameras.csv", "capabilities,x,y,heading,fov\nV,0,0,45,90\n")
    flags = ["--pixels", "1920x1080", "--tilt", "20", "--detail", "observe", "--json"]
    plan = json.loads(
        sensordeploy("deploy", "--zones", "zones.csv", "--sensors", "cameras.csv", *flags).stdout
    )
    assert plan["zones"][0]["detail"] == 62.5
    assert plan["sensors"][0]["verticalView"] == pytest.approx(50.62, abs=0.011)
    assert plan["coveredArea"] == pytest.approx(300.2, abs=0.2)


def test_optics_and_mounts_travel_over_soap(service):
    camera = {"capabilities": ["V"], "pixels": 1920, "fieldOfView": 90, "heading": 45, "verticalView": 40}
    zone = Zone("V", x_min=0, y_min=0, x_max=40, y_max=40, detail="observe")
    sites = [{"x": 0, "y": 0, "mountCost": 7}]
    scenario = Scenario([zone], [camera | {"tilt": 15}], sites=sites, mount_cost=100)
    plan = Client(service.url).compute_deployment(scenario)
    assert (plan.cost, plan.zones[0].detail, plan.sensors[0].tilt) == (8, 62.5, 15)
    assert plan.sensors[0].radius == scenario.sensors[0].radius


def test_a_soap_request_may_leave_out_the_radius(store):
    camera = SENSOR.replace("<radius>32</radius>", "<x>0</x><y>0</y><pixels>9425</pixels>")
    reply = Service(store).answer(compute(ZONE + camera).encode(), None).body
    assert float(text_of(reply, "radius")) == pytest.approx(60, abs=0.01)
