"""Clients that we did not write, against the real service, from the committed WSDL."""

from datetime import UTC, datetime

import pytest
import zeep

from scripts.write_wsdl import FILE
from tests.soap.other_clients import CLIENTS, check_example


@pytest.mark.parametrize("name", CLIENTS)
def test_each_example_computes_reads_back_and_gets_a_fault(service, require, name):
    check_example(name, FILE, service.url, require)


def test_a_json_file_is_zeeps_arguments(service, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    calls = zeep.Client(f"{service.url}?wsdl").service
    assert (calls.getCurrentDeployment().status, calls.listDeployments()) == ("NONE", [])
    plan = calls.computeDeployment(
        zones=[{"id": "town", "needs": "audio, video", "outline": "POLYGON ((0 0, 90 10, 40 80, 0 0))"}],
        sensors=[
            {"capabilities": ["A"], "radius": 32, "count": 2},
            {"id": "mast", "capabilities": ["A/V"], "radius": 25, "x": 40, "y": 30},
        ],
        timeLimit=1,
    )
    assert [(each.id, each.enabled) for each in plan.sensors] == [
        ("0-1", []),
        ("0-2", []),
        ("mast", ["AUDIO", "VIDEO"]),
    ]
    assert plan.createdAt.tzinfo
    assert calls.getCurrentDeployment(unlessId=plan.id).status == "UNCHANGED"
    allocation = calls.assignMissions(missions=[{"id": "rescue", "x": 40, "y": 30, "demand": 2}])
    assert [(each.sensor, each.utility) for each in allocation.assignments] == [("mast", 1)]
    assert calls.getScenario(plan.id).sensors[1].radius == 25

    seen = {"sequence": 2**62 + 1, "deployment": plan.id, "sensor": "mast", "event": "left", "subject": "Ada"}
    seen["time"] = datetime(2026, 5, 4, 18, 30, tzinfo=UTC)
    assert calls.reportDetections("game", [seen]).stored == 1
    [listed] = calls.listDetections(deployment=plan.id)
    assert {name: listed[name] for name in seen} == seen
