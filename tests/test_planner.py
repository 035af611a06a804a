"""The planner's behaviour, which the SOAP client must share."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from sensordeploy import Client, InputError, Mission, Planner, Scenario, Sensor, Tasking, Zone, deploy
from sensordeploy.detections.detection import Receipt
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.model.replan import Replan
from tests.detections.reports import seen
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


def test_a_plans_zones_are_checked_like_any_when_they_are_used_again(planner):
    [zone] = planner.compute_deployment(one_sensor()).zones
    again = planner.compute_deployment(Scenario([replace(zone, needs="video")], [Sensor("V", 32)]))
    assert (again.status, again.zones[0].needs) == ("OPTIMAL", ("VIDEO",))
    with pytest.raises(
        InputError, match=r'^zones\[0\] \("bridge"\): priority is -5; expected a number above 0'
    ):
        planner.compute_deployment(Scenario([replace(zone, priority=-5)], [Sensor("A", 32)]))


def test_the_scenario_comes_back_as_it_was_asked(planner):
    scenario = one_sensor(seed=7, budget=5, line_of_sight=[], time_limit=0.5)
    assert planner.get_scenario(planner.compute_deployment(scenario).id) == scenario
    for wrong in (2, "two"):
        with pytest.raises(InputError, match=r"^id is"):
            planner.get_scenario(wrong)


def test_a_replan_is_stored_with_its_scenario_unless_it_is_a_dry_run(planner):
    assert planner.replan_deployment(Replan()).status == "NONE"
    first = planner.compute_deployment(one_sensor())
    replan = Replan(lost="mic", sensors=[Sensor("A", 32, id="new")], time_limit=1)
    assert planner.replan_deployment(replace(replan, dry_run=True)).id is None
    assert planner.get_current_deployment() == first
    second = planner.replan_deployment(replan)
    assert (second.id, second.based_on, [each.id for each in second.sensors]) == (2, 1, ["new"])
    assert planner.get_current_deployment() == second
    assert [each.id for each in planner.get_scenario(2).sensors] == ["new"]
    assert planner.replan_deployment(replace(replan, id=1)).based_on == 1


def test_detections_are_reported_listed_and_removed(planner):
    planner.compute_deployment(one_sensor())
    odd = seen(
        2**63 - 1, deployment=7, subject="<b>&\x1b", team=-1, x=0.1, y=1e-7, time="2026-05-04T22:00+02:00"
    )
    assert planner.report_detections("a", [seen(1), seen(2), seen(1)]) == Receipt(stored=2, repeated=1)
    assert planner.report_detections("a", [seen(2), odd]) == Receipt(stored=1, repeated=1)
    assert planner.report_detections("b", [seen(2)]) == Receipt(stored=1, repeated=0)
    assert planner.report_detections("b", []) == Receipt(stored=0, repeated=0)

    def ids(**selection):
        return [each.id for each in planner.list_detections(**selection)]

    assert (ids(), ids(deployment=1), ids(after_id=1, limit=2)) == ([1, 2, 3, 4], [1, 2, 4], [2, 3])
    assert ids(deployment=1, limit=2, newest=True) == [2, 4]
    [stored] = planner.list_detections(7)
    assert vars(stored) == vars(odd) | {"id": 3, "source": "a"}
    assert (stored.subject, stored.time) == ("<b>&\ufffd", "2026-05-04T20:00:00.000Z")
    with pytest.raises(InputError, match="deployment is 8, and there is no such deployment"):
        planner.list_detections(8)

    assert planner.remove_detections(datetime(2026, 5, 4, 19, tzinfo=UTC), deployment=7) == 0
    assert planner.remove_detections("2026-05-04T19:00Z") == 3
    assert planner.report_detections("b", [seen(2), seen(3)]) == Receipt(stored=1, repeated=1)
    assert ids() == [3, 5]


def test_more_detections_than_one_call_holds_are_all_listed(planner):
    planner.report_detections("a", [seen(n) for n in range(10_000)])
    planner.report_detections("b", [seen(n) for n in range(3)])
    assert [each.id for each in planner.list_detections()] == list(range(1, 10_004))
