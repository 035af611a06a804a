"""Repeated files, warnings under the verdict, and who made a plan."""

import json
from pathlib import Path

import pytest

from sensordeploy.cli.options import default_author

MISSIONS = {"missions": [{"id": "rescue", "x": -32, "y": 32, "demand": 2}]}


@pytest.mark.parametrize(
    ("command", "flag", "files"),
    [
        ("deploy --example easy", "--output", "a.csv b.json"),
        ("current", "--plot", "a.png b.svg"),
        ("show 1", "--curve", "a.csv b.csv"),
        ("history", "--output", "a.csv b.json"),
        ("detections", "--output", "a.csv b.json"),
        ("detections --summary", "--output", "a.csv b.json"),
        ("assign missions.json", "--output", "a.csv b.geojson"),
        ("assign missions.json", "--plot", "a.svg b.svg"),
    ],
)
def test_every_file_that_is_named_is_written(sensordeploy, write, command, flag, files):
    write("missions.json", MISSIONS)
    sensordeploy("deploy", "--example", "easy")
    result = sensordeploy(*command.split(), *(f"{flag}={name}" for name in files.split()))
    assert result.exit_code == 0
    assert all(Path(name).stat().st_size for name in files.split())


@pytest.mark.parametrize(
    ("command", "told"),
    [
        ("deploy --example easy --output a.csv --output b.kml", "flat map"),
        ("deploy --example easy --output a.csv --curve a.csv", "expected two files"),
        ("experiment --output a --output b", "more than once"),
    ],
)
def test_files_that_cannot_all_be_written_are_refused_first(sensordeploy, command, told):
    result = sensordeploy(*command.split())
    assert (result.exit_code, told in result.stderr) == (2, True)
    assert not list(Path().glob("a*"))


def test_a_warning_is_repeated_under_the_verdict_but_not_in_json(sensordeploy, write):
    write("zones.csv", "id,needs,xMin,yMin,xMax,yMax\ncafé,A,0,0,64,64\n".encode("cp1252"))
    write("sensors.csv", "capabilities,radius\nA,32\n")
    command = ("deploy", "--zones", "zones.csv", "--sensors", "sensors.csv")
    assert "Windows-1252" in sensordeploy(*command).stdout.partition("OPTIMAL")[2]
    result = sensordeploy(*command, "--json")
    assert json.loads(result.stdout)["status"] == "OPTIMAL"
    assert result.stderr.count("Windows-1252") == 1


def test_a_plan_is_signed_with_the_login_and_a_draft_says_so(sensordeploy, monkeypatch):
    monkeypatch.setenv("LOGNAME", "ann")
    shown = sensordeploy("deploy", "--example", "easy", "--name", "[b]gate", "--draft").stdout
    assert 'Deployment 1 "[b]gate" (draft): OPTIMAL' in shown
    assert "by ann" in shown
    assert "by bob" in sensordeploy("deploy", "--example", "easy", "--author", "bob").stdout
    history = sensordeploy("history").stdout
    assert all(text in history for text in ("ann", "bob", "[b]gate (draft)"))


def test_without_a_login_there_is_no_author(monkeypatch):
    def no_login():
        raise OSError

    monkeypatch.setattr("getpass.getuser", no_login)
    assert default_author() is None
