import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from scripts.benchmarks.kills import kill_during_migrations, kill_during_writes
from sensordeploy import InputError, Planner, SensorDeployError, deploy
from sensordeploy.store.deployments import Store
from sensordeploy.store.formats import FORMAT_VERSION
from tests.scenarios import one_sensor


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def test_a_deployment_comes_back_whole(store):
    stored = Planner(store).compute_deployment(one_sensor("mikrofón <1>"))
    assert stored.id == 1
    assert Planner(store).get_current_deployment() == stored


def test_the_scenario_is_kept_with_it(store):
    Planner(store).compute_deployment(one_sensor(seed=7))
    with closing(sqlite3.connect(store)) as database:
        assert database.execute("SELECT scenario ->> 'seed' FROM deployments").fetchall() == [(7,)]


def test_reading_makes_no_file(store):
    assert Planner(store).get_current_deployment().status == "NONE"
    assert Planner(store).list_deployments() == []
    assert not store.exists()


def test_an_empty_file_and_missing_folders_are_fine(tmp_path, write):
    for path in (write("empty", b""), tmp_path / "a" / "b ?#%" / "store"):
        assert Planner(path).get_current_deployment().status == "NONE"
        assert Planner(path).compute_deployment(one_sensor()).id == 1


def test_format_1_opens_whole(store):
    execute(store, (Path(__file__).parents[1] / "released" / "store_format_1.sql").read_text())
    planner = Planner(store)
    assert [(each.id, each.current) for each in planner.list_deployments()] == [(2, False), (1, True)]
    assert [(each.x, each.y, each.enabled) for each in planner.get_current_deployment().sensors] == [
        (-32, 32, ("AUDIO",)),
        (None, None, None),
        (32, 32, ("VIDEO",)),
    ]
    assert planner.get_deployment(2).crs == "EPSG:4326"
    assert planner.get_deployment(2).zones[0].outline.startswith("POLYGON")
    assert planner.compute_deployment(one_sensor()).id == 3


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE recipes (name)", "is not a sensordeploy store"),
        ("PRAGMA journal_mode = WAL; CREATE TABLE recipes (name)", "is not a sensordeploy store"),
        (f"PRAGMA application_id = 1399735408; PRAGMA user_version = {FORMAT_VERSION + 1}", "newer than"),
        (None, "is not a sensordeploy store"),
    ],
)
def test_a_foreign_or_newer_file_is_refused_untouched(store, script, message):
    if script:
        execute(store, script)
    else:
        store.write_text("Dear diary, today I deployed nothing.\n" * 9)
    before = {path: path.read_bytes() for path in store.parent.iterdir()}
    with pytest.raises(SensorDeployError, match=message):
        Planner(store).compute_deployment(one_sensor())
    assert {path: path.read_bytes() for path in store.parent.iterdir()} == before


def test_a_folder_is_no_store(tmp_path):
    with pytest.raises(SensorDeployError, match="cannot read the store"):
        Planner(tmp_path).get_current_deployment()


def test_concurrent_writers_each_get_an_id_of_their_own(store):
    plan = deploy(one_sensor())

    def add(number):
        return Store(store).add(one_sensor(), replace(plan, notes=(str(number),)))

    with ThreadPoolExecutor(8) as threads:
        stored = list(threads.map(add, range(24)))
    assert sorted(each.id for each in stored) == list(range(1, 25))
    assert [Planner(store).get_deployment(each.id) for each in stored] == stored


def test_a_full_disk_loses_nothing(store):
    """A limit on file size fails a write just as a full disk does."""
    first = Planner(store).compute_deployment(one_sensor())
    script = """if True:
        import resource, signal, sys
        from sensordeploy import *
        from sensordeploy.cli import main
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))
        main(["deploy", "-"])"""
    scenario = """{"zones": [{"needs": "A", "xMin": 0, "yMin": 0, "xMax": 99, "yMax": 99}],
                   "sensors": [{"capabilities": "A", "radius": 1, "count": 2000}]}"""
    done = subprocess.run([sys.executable, "-Bc", script], input=scenario, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Error: cannot write the store")
    assert Planner(store).get_current_deployment() == first
    assert Planner(store).compute_deployment(one_sensor()).id == 2


def test_kills_during_writes_lose_nothing_acknowledged(store):
    outcome = kill_during_writes(store, kills=2)
    assert min(outcome["plans"], outcome["detections"]) >= 2
    outcome += kill_during_migrations(store.with_name("old.sqlite"), kills=1)
    assert (outcome["lost"], outcome["doubled"], outcome["damaged"]) == (0, 0, 0)


def test_an_unknown_id_names_the_stored_ones(store):
    Planner(store).compute_deployment(one_sensor())
    with pytest.raises(InputError, match=r"id is 9, and there is no such deployment; .* from 1 to 1"):
        Planner(store).restore_deployment(9)
