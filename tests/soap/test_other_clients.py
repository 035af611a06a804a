"""Clients that we did not write, against the real service, from the committed WSDL."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import zeep

from scripts.harness import environment
from scripts.write_wsdl import FILE

EXAMPLES = FILE.parent.parent / "docs" / "clients"


def has_php():
    return shutil.which("php") and b"soap" in subprocess.check_output(["php", "-m"])


CLIENTS = {
    "suds": (sys.executable, "suds_client.py", lambda: find_spec("suds")),
    "PHP with SOAP": ("php", "client.php", has_php),
    "Axis 1.4": (
        "sh",
        "axis.sh",
        lambda: shutil.which("javac") and Path("/usr/share/java/axis.jar").exists(),
    ),
}


@pytest.mark.parametrize("name", CLIENTS)
def test_each_example_computes_reads_back_and_gets_a_fault(service, require, name):
    program, example, is_installed = CLIENTS[name]
    require(is_installed(), name)
    run = subprocess.run(
        [program, EXAMPLES / example, FILE, service.url],
        capture_output=True,
        text=True,
        env=environment({"no_proxy": "127.0.0.1"}),
        timeout=300,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    status, placed, fault = run.stdout.splitlines()
    assert (status, placed) == ("OPTIMAL", "mic at -32, 32 with AUDIO")
    assert fault.startswith('sensors[0] ("mic"): radius is "-1')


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
