import doctest
import inspect
import subprocess
import sys

import pytest
import shapely

import sensordeploy
from sensordeploy import Client, InputError, Mission, Planner, Scenario, Sensor, Tasking, Zone
from sensordeploy.soap.contract import OPERATIONS


@pytest.mark.parametrize("name", sensordeploy.__all__)
def test_every_public_name_resolves(name):
    assert getattr(sensordeploy, name).__name__ == name


def test_other_names_do_not():
    assert not hasattr(sensordeploy, "Store")


def public_methods(kind):
    return {name: method for name, method in vars(kind).items() if not name.startswith("_")}


def parameters_of(method):
    return [(each.name, each.kind, each.default) for each in inspect.signature(method).parameters.values()]


def test_the_table_of_modules_lists_the_public_names():
    assert sorted(sensordeploy._MODULE_OF) == sorted(sensordeploy.__all__)


def test_each_operation_is_the_same_method_of_the_planner_and_the_client():
    names = {operation.method_name for operation in OPERATIONS.values()}
    assert set(public_methods(Planner)) == set(public_methods(Client)) == names
    for name in names:
        assert parameters_of(getattr(Client, name)) == parameters_of(getattr(Planner, name))


@pytest.mark.parametrize("name", public_methods(Planner))
def test_the_planner_documents_each_method_and_the_client_points_there(name):
    method = getattr(Planner, name)
    _, *arguments = inspect.signature(method).parameters
    for heading in (*arguments, "Returns"):
        assert f" {heading}:" in method.__doc__
    assert f"`Planner.{name}`" in getattr(Client, name).__doc__


@pytest.mark.parametrize("name", sensordeploy.__all__)
def test_every_public_name_has_a_docstring_whose_examples_run(name, tmp_path, monkeypatch):
    public = {each: getattr(sensordeploy, each) for each in sensordeploy.__all__}
    docstring = public[name].__doc__
    assert docstring
    assert not docstring.startswith(f"{name}("), "this is only the signature that a dataclass is given"

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(public[name], globs=public | {"sensordeploy": sensordeploy}):
        runner.run(examples)
    assert runner.failures == 0


def imported_by(*arguments):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sensordeploy", *arguments], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr[-2000:]
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


def test_quick_commands_import_no_heavy_library_and_the_grid_no_compiler():
    imported = imported_by("deploy", "--example", "easy")
    assert "ortools" in imported
    assert not imported & {"numba", "matplotlib", "pyogrio", "rasterio", "spyne", "pyvrp"}
    for arguments in (["--help"], ["current", "--json"], ["history"]):
        imported = imported_by(*arguments)
        assert "click" in imported
        assert not imported & {"ortools", "scipy", "matplotlib", "spyne", "zeep", "numpy", "numba", "pyvrp"}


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
