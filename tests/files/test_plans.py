import csv
import json

import pyproj
import pytest
import shapely

from sensordeploy import Scenario, Sensor, SensorDeployError, deploy
from sensordeploy.files.output import write_file
from sensordeploy.files.plans import write_plan
from tests.lists import read_table
from tests.scenarios import box, one_sensor

RISKY = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "007", "1-2", "1e5", "'=1"]


@pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")
@pytest.mark.parametrize("name", RISKY)
def test_text_stays_text_in_a_spreadsheet_and_reads_back(tmp_path, name):
    path = tmp_path / "plan.csv"
    write_plan(path, deploy(Scenario([box("A", -64, -64)], [Sensor("A", 32, id=name)])))
    (row,) = csv.DictReader(path.read_text().splitlines())
    assert (row["id"], row["x"]) == (f"'{name}", "-32.0")
    assert read_table(path, Sensor) == [Sensor("A", 32, id=name, x=-32, y=-32)]


def test_a_semicolon_starts_no_formula(tmp_path):
    write_plan(tmp_path / "plan.csv", deploy(one_sensor("é;=1+1")))
    assert "é;'=1+1" in (tmp_path / "plan.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("crs", "zone"), [("EPSG:4326", box("A", 10, 50, 0.004)), ("EPSG:3857", box("A", 1113195, 6446276, 500))]
)
def test_geojson_holds_sensors_footprints_and_blind_spots_in_degrees(tmp_path, crs, zone):
    plan = deploy(Scenario([zone], [Sensor("A", 45, id="mic"), Sensor("V", 9)], crs=crs))
    write_plan(tmp_path / "plan.geojson", plan)
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    shapes = {each["properties"]["kind"]: shapely.geometry.shape(each["geometry"]) for each in features}
    area = {
        kind: pyproj.Geod(ellps="WGS84").geometry_area_perimeter(each)[0] for kind, each in shapes.items()
    }
    assert len(features) == 4
    assert area["zone"] == pytest.approx(plan.zone_area, rel=1e-4)
    assert area["footprint"] == pytest.approx(3.14159 * 45**2, rel=1e-3)
    assert area["blind"] == pytest.approx(plan.zone_area - plan.covered_area, rel=1e-3)
    assert shapes["zone"].contains(shapes["sensor"])
    assert shapes["sensor"].distance(shapely.Point(10, 50)) < 0.01


def test_a_failed_write_leaves_the_old_file_and_no_temporary_one(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr("pathlib.Path.replace", refuse)
    with pytest.raises(SensorDeployError, match=r"cannot write .*plan\.json: No space left"):
        write_file(tmp_path / "plan.json", b"new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("plan.json", "old")]
