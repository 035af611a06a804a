import subprocess
import sys

import pytest
import shapely

import sensordeploy
from sensordeploy import Client, InputError, Mission, Planner, Scenario, Sensor, Tasking, Zone


@pytest.mark.parametrize("name", sensordeploy.__all__)
def test_every_public_name_resolves(name):
    assert getattr(sensordeploy, name).__name__ == name


def test_other_names_do_not():
    assert not hasattr(sensordeploy, "Store")


def test_the_client_and_the_planner_offer_the_same_methods():
    assert {name for name in vars(Client) if name[0] != "_"} == {
        name for name in vars(Planner) if name[0] != "_"
    }


def imported_by(*arguments):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sensordeploy", *arguments], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr[-2000:]
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


def test_quick_commands_import_no_heavy_library_and_the_grid_no_compiler():
    imported = imported_by("deploy", "--example", "easy")
    assert "ortools" in imported
    assert not imported & {"numba", "matplotlib", "pyogrio", "rasterio", "spyne"}
    for arguments in (["--help"], ["current", "--json"], ["history"]):
        imported = imported_by(*arguments)
        assert "click" in imported
        assert not imported & {"ortools", "scipy", "matplotlib", "spyne", "zeep", "numpy", "numba"}


def test_shapely_geometries_are_taken_to_the_last_digit():
    triangle = shapely.Polygon([(0.1 + 0.2, 0), (90, 10), (40, 80)])
    scenario = Scenario(
        [Zone("A", outline=triangle), Zone("A", outline=shapely.LineString([(0, 0), (9, 9)]), width=2)],
        obstacles=[sensordeploy.Obstacle(shapely.box(0, 0, 1, 1), height=3)],
        sites=[sensordeploy.Site(outline=shapely.Point(5, 5))],
    )
    assert shapely.from_wkt(scenario.zones[0].outline).equals_exact(triangle, 1e-16)
    assert scenario.sites[0].outline == "POINT (5 5)"
    with pytest.raises(InputError, match="is a line, which has no area"):
        Zone("A", outline=shapely.LineString([(0, 0), (9, 9)]))


def test_the_library_reads_writes_and_plots_as_the_command_does(write, tmp_path):
    zones = write("zones.csv", "xMin,yMin,xMax,yMax\n0,0,64,64\n")
    sensors = write("sensors.csv", "id,capabilities,radius\nmic,A,32\n")
    scenario = sensordeploy.read_scenario(zones=zones, sensors=sensors, needs="A", seed=2)
    assert (scenario.sensors, scenario.seed) == ((Sensor("A", 32, id="mic"),), 2)
    plan = sensordeploy.deploy(scenario)
    tasking = Tasking([Mission(id="rescue", x=30, y=30, demand=2)])
    allocation = sensordeploy.assign(tasking, plan)
    for result, word in ((plan, "mic"), (allocation, "rescue")):
        for ending in ("json", "csv", "geojson"):
            sensordeploy.write(result, tmp_path / f"result.{ending}", tasking=tasking, deployment=plan)
            assert word in (tmp_path / f"result.{ending}").read_text()
        sensordeploy.plot(result, str(tmp_path / "result.png"), tasking=tasking, deployment=plan)
        assert (tmp_path / "result.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="tasking is missing"):
        sensordeploy.plot(allocation, tmp_path / "result.png")
    with pytest.raises(InputError, match="ending is"):
        sensordeploy.plot(plan, tmp_path / "result.jpg")
