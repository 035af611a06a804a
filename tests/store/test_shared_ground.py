"""Each ground is stored once, also in a migrated store, and goes with its last plan."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import Elevation, Obstacle, Planner, SensorDeployError, deploy
from sensordeploy.schema.records import to_record
from sensordeploy.store.deployments import Store
from tests.detections.reports import seen
from tests.scenarios import one_sensor
from tests.store.test_formats import ask, contents, load

PLANS = 12


def hills(seed):
    heights = np.random.default_rng(seed).uniform(0, 999, (200, 200))
    elevation = Elevation(x_min=0, y_min=0, x_max=64, y_max=64, columns=200, rows=200, heights=heights)
    walls = [Obstacle(outline=f"LINESTRING ({x} 70, {x} 80)") for x in range(200)]
    return replace(one_sensor(), elevation=elevation, obstacles=walls)


@pytest.fixture(scope="module")
def plan():
    """The store does not care whether a plan fits its scenario."""
    return deploy(one_sensor())


@pytest.fixture
def old_store(store, plan):
    """A store of format 2, with a chain of replans that each have a copy of the ground."""
    text = json.dumps(to_record(hills(0)), separators=(",", ":"))
    with closing(sqlite3.connect(load(store, 2))) as database, database:
        for id in range(1, PLANS + 1):
            database.execute(
                "INSERT INTO deployments SELECT NULL, created_at, summary, ?, ? FROM deployments LIMIT 1",
                (json.dumps(to_record(replace(plan, based_on=id))), text),
            )
    return store


def test_a_ground_is_kept_once_and_goes_with_its_last_plan(store, plan):
    first, second = hills(0), hills(1)
    for scenario in (first, first, first, second):
        Store(store).add(scenario, plan)
    one_ground, planner = len(first.elevation.heights), Planner(store)
    assert 2 * one_ground < store.stat().st_size < 2.5 * one_ground
    planner.remove_deployments([1, 2])
    assert (planner.get_scenario(3), planner.get_scenario(4)) == (first, second)
    planner.remove_deployments([3])
    assert store.stat().st_size < 1.5 * one_ground
    assert planner.get_scenario(4) == second  # whose walls were shared


def test_a_migrated_store_shrinks_and_shares_its_ground_with_new_plans(old_store, plan):
    before, ground = contents(Planner(old_store)), hills(0)
    assert [summary.based_on for summary, _ in before[0]] == [*range(PLANS, 0, -1), None]
    Planner(old_store).report_detections("game", [seen(9)])
    assert contents(Planner(old_store)) == before
    assert old_store.stat().st_size < 1.5 * len(ground.elevation.heights)
    Store(old_store).add(ground, plan)
    assert ask(old_store, "SELECT count(*) FROM parts") == [(2,)]


@pytest.mark.parametrize(("statement", "version"), [("CREATE TABLE routes", 2), ("VACUUM", 3)])
def test_a_kill_while_migrating_loses_nothing(old_store, plan, statement, version):
    before = contents(Planner(old_store))
    script = """if True:
        import os, pathlib, sqlite3, sys
        from sensordeploy.store.deployments import Store

        def connect(*names, real=sqlite3.connect, **options):
            database = real(*names, **options)
            database.execute("PRAGMA cache_size = 1")  # so that the changes reach the file
            database.set_trace_callback(lambda sql: sql.startswith(sys.argv[2]) and os.kill(os.getpid(), 9))
            return database

        sqlite3.connect = connect
        Store(pathlib.Path(sys.argv[1])).prepare()"""
    assert subprocess.run([sys.executable, "-c", script, old_store, statement], check=False).returncode == -9
    assert contents(Planner(old_store)) == before
    assert ask(old_store, "PRAGMA user_version") == [(version,)]
    Store(old_store).add(one_sensor(), plan)
    assert old_store.stat().st_size < 1.5 * len(hills(0).elevation.heights)


def test_a_damaged_plan_does_not_stop_the_migration(old_store):
    with closing(sqlite3.connect(old_store)) as database, database:
        database.execute("UPDATE deployments SET scenario = '{', deployment = '[' WHERE id = 2")
    Store(old_store).prepare()
    assert Planner(old_store).get_scenario(3) == hills(0)
    with pytest.raises(SensorDeployError, match="damaged"):
        Planner(old_store).get_scenario(2)


def test_a_missing_ground_is_damage_and_not_flat_land(store, plan):
    Store(store).add(hills(0), plan)
    with closing(sqlite3.connect(store)) as database, database:
        database.execute("DELETE FROM parts")
    with pytest.raises(SensorDeployError, match="damaged"):
        Planner(store).get_scenario(1)


def test_lineage_outlasts_removal(old_store):
    planner = Planner(old_store)
    planner.remove_deployments([3, 4])
    (fifth,) = planner.list_deployments(1, before_id=6)
    assert (fifth.based_on, fifth.ancestors) == (4, (3, 2))
    assert Store(old_store).lineage(5) == [5, 4, 3, 2, 1]


def test_format_3_opens_whole(store):
    planner = Planner(load(store, 3))
    assert [
        (each.id, each.name, each.author, each.draft, each.based_on, each.current)
        for each in planner.list_deployments()
    ] == [
        (4, "Später", "Zoë", True, 3, False),
        (3, None, "Ada", False, 2, True),
        (1, "Ridge", "Ada", False, None, False),
    ]
    assert planner.get_scenario(4).elevation == planner.get_scenario(1).elevation
    assert planner.get_scenario(4).elevation.columns == 32
    assert [each.deployment for each in planner.list_detections()] == [2]
    assert planner.compute_deployment(one_sensor()).id == 6
