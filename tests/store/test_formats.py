"""Every format opens whole, and a migration happens wholly or not at all."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from scripts.harness import running_service
from sensordeploy import Client, Planner, SensorDeployError
from sensordeploy.store import formats
from sensordeploy.store.deployments import Store
from tests.detections.reports import seen

FIXTURES = Path(__file__).parents[1] / "released"


def load(store, version):
    with closing(sqlite3.connect(store)) as database:
        database.executescript((FIXTURES / f"store_format_{version}.sql").read_text())
    return store


def ask(store, query):
    with closing(sqlite3.connect(store)) as database:
        return database.execute(query).fetchall()


def contents(planner):
    plans = [(each, planner.get_deployment(each.id)) for each in planner.list_deployments()]
    return plans, [planner.get_scenario(plan.id) for _, plan in plans], planner.get_current_deployment()


@pytest.mark.parametrize("version", range(1, formats.FORMAT_VERSION + 1))
def test_each_format_migrates_to_the_tables_of_a_new_store(store, tmp_path, version):
    before = contents(Planner(load(store, version)))
    for path in (store, tmp_path / "new"):
        Store(path).prepare()
    tables = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert ask(store, tables) == ask(tmp_path / "new", tables)
    assert ask(store, "PRAGMA user_version") == [(formats.FORMAT_VERSION,)]
    assert contents(Planner(store)) == before


def test_format_2_opens_whole(store):
    planner = Planner(load(store, 2))
    assert [
        (each.id, each.source, each.sequence, each.subject, each.x) for each in planner.list_detections()
    ] == [
        (2, "game", 2, "Zoë", -32.5),
        (3, "game", 5, "Ada", None),
    ]
    assert planner.report_detections("game", [seen(n) for n in range(1, 6)]).stored == 2
    assert planner.get_current_deployment().stopped_by == "proof"


def test_reading_leaves_format_1_as_it_is(store):
    before = load(store, 1).read_bytes()
    planner = Planner(store)
    assert len(contents(planner)[0]) == 2
    assert (planner.list_detections(1), planner.remove_detections("2030-01-01T00:00")) == ([], 0)
    assert store.read_bytes() == before


def test_format_1_opens_whole_when_it_is_read_only(store, monkeypatch):
    """Permissions do not bind root, so SQLite is made to open the file as it opens a read-only one."""
    before, connect = contents(Planner(load(store, 1))), sqlite3.connect

    def read_only(name, **options):
        return (
            connect(f"{name.as_uri()}?mode=ro", uri=True, **options)
            if name == store
            else connect(name, **options)
        )

    monkeypatch.setattr("sqlite3.connect", read_only)
    with pytest.raises(SensorDeployError, match=r"cannot write the store .* readonly"):
        Planner(store).report_detections("game", [seen(1)])
    assert (contents(Planner(store)), Planner(store).list_detections()) == (before, [])


def test_format_1_is_served_whole_on_a_full_disk(store):
    """A limit on file size fails a write just as a full disk does."""
    before = contents(Planner(load(store, 1)))
    # Under the limit Python would cache bytecode that is cut short, and fail on it in every later run.
    limits = f"export PYTHONDONTWRITEBYTECODE=1 && ulimit -f {store.stat().st_size // 512}"
    with running_service(store, limits=limits) as service:
        with pytest.raises(SensorDeployError, match="cannot write the store"):
            Client(service.url).report_detections("game", [seen(1)])
        assert contents(Client(service.url)) == before
        assert "it can only be read" in service.log.read_text()
    assert ask(store, "PRAGMA user_version") == [(1,)]
    assert Planner(store).report_detections("game", [seen(1)]).stored == 1


def test_a_kill_in_mid_migration_leaves_the_earlier_format(store):
    before, size = contents(Planner(load(store, 1))), store.stat().st_size
    script = """if True:
        import os, pathlib, sys
        from sensordeploy.store.database import Database
        with Database(pathlib.Path(sys.argv[1])).writing() as database:
            database.execute("PRAGMA cache_size = 1")  # so that the changes reach the file
            database.execute("CREATE TABLE filling AS SELECT zeroblob(100000)")
            os.kill(os.getpid(), 9)"""
    assert subprocess.run([sys.executable, "-c", script, store], check=False).returncode == -9
    assert store.stat().st_size > size
    assert contents(Planner(store)) == before
    assert ask(store, "PRAGMA user_version") == [(1,)]
    assert Planner(store).report_detections("game", [seen(1)]).stored == 1


def test_of_several_writers_at_once_one_migrates(store):
    planners = [Planner(load(store, 1)), *(Planner(store) for _ in range(5))]
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda n: planners[n].report_detections("game", [seen(n)]), range(6)))
    assert sorted(each.sequence for each in Planner(store).list_detections()) == list(range(6))


def test_a_write_asks_the_drive_to_flush(store):
    with Store(store).database.writing() as database:
        settings = [database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("synchronous", "fullfsync")]
    assert settings == [3, 1]
