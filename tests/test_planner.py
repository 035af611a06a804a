"""The planner's behaviour, which the SOAP client must share."""

from dataclasses import replace

import pytest

from sensordeploy import Client, InputError, Mission, Planner, Scenario, Sensor, Tasking, Zone, deploy
from sensordeploy.deployment.examples import EXAMPLES
from tests.scenarios import one_sensor


@pytest.fixture(params=["in process", "over SOAP"])
def planner(request):
    return Planner() if request.param == "in process" else Client(request.getfixturevalue("service").url)


@pytest.fixture(autouse=True)
def _data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path)


def test_only_real_plans_become_current(planner):
    assert planner.get_current_deployment().status == "NONE"
    assert planner.list_deployments() == []
    first = planner.compute_deployment(one_sensor())
    assert planner.compute_deployment(EXAMPLES["impossible"]()).id is None
    assert planner.compute_deployment(one_sensor("rehearsed", dry_run=True)).id is None
    assert planner.get_current_deployment() == first


def test_history_and_restoring(planner):
    stored = [planner.compute_deployment(one_sensor(name)) for name in "abc"]
    assert planner.restore_deployment(1) == stored[0] == planner.get_current_deployment()
    assert planner.get_deployment(2) == stored[1]
    assert [(each.id, each.current) for each in planner.list_deployments()] == [
        (3, False),
        (2, False),
        (1, True),
    ]
    assert [each.id for each in planner.list_deployments(limit=1, before_id=3)] == [2]

    unchanged = planner.get_current_deployment(unless_id=1)
    assert (unchanged.status, unchanged.id, unchanged.sensors) == ("UNCHANGED", 1, ())
    assert planner.get_current_deployment(unless_id=3) == stored[0]
    for call in (planner.get_deployment, planner.restore_deployment, planner.list_deployments):
        with pytest.raises(InputError, match="expected a whole number"):
            call(-1)


def test_a_plan_is_the_one_that_the_library_makes(planner):
    zone = Zone(
        "a, Seismic", id=" <b>&amp;]]> ", outline="POLYGON ((0 0,\r\n 0.001 0, 0 0.001, 0 0))", priority=0.1
    )
    scenario = Scenario([zone], [Sensor("A/SEISMIC", 1e3 / 3, id="ü'\"", count=2)], crs="EPSG:4326")
    assert replace(planner.compute_deployment(scenario), id=None, created_at=None) == deploy(scenario)


def test_missions_draw_on_the_current_deployment(planner):
    tasking = Tasking([Mission(id="rescue", x=32, y=32, demand=2)])
    assert planner.assign_missions(tasking).status == "NONE"
    planner.compute_deployment(one_sensor())
    allocation = planner.assign_missions(tasking)
    assert [(each.sensor, each.mission, each.profit) for each in allocation.assignments] == [
        ("mic", "rescue", 0.5)
    ]
