"""deploy, current, show, history and restore."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

from scripts.harness import COMMAND, environment

ZONES = "id,needs,xMin,yMin,xMax,yMax\nbridge,A,-64,0,0,64\n"
SENSORS = "id,capabilities,radius\nmic,A/V,32\n"
SCENARIO = {
    "zones": [{"id": "bridge", "needs": "A", "xMin": -64, "yMin": 0, "xMax": 0, "yMax": 64}],
    "sensors": [{"id": "mic", "capabilities": "A/V", "radius": 32}],
}


def timeless(result):
    printed = json.loads(result.stdout)
    for record in printed if isinstance(printed, list) else [printed]:
        record.pop("createdAt", None)
    return result.exit_code, printed


def test_in_process_and_over_soap_give_the_same(sensordeploy, service):
    session = {
        "current": 3,
        "history": 0,
        "deploy --example base": 0,
        "deploy --example easy --layout cover --time-limit 300": 0,
        "deploy --example impossible": 3,
        "deploy --example impossible --partial --dry-run": 0,
        "show 1": 0,
        "restore 1": 0,
        "history --limit 1 --before-id 2": 0,
    }
    for line, status in session.items():
        here = timeless(sensordeploy(*line.split(), "--json"))
        assert here == timeless(sensordeploy(*line.split(), "--json", "--url", service.url))
        assert here[0] == status
    here, there = sensordeploy("show", 7), sensordeploy("show", 7, "--url", service.url)
    assert (here.exit_code, here.stderr) == (2, there.stderr)


def test_json_tables_and_standard_input_are_one_scenario(sensordeploy, write):
    tables = ("--zones", write("z.csv", ZONES), "--sensors", write("s.csv", SENSORS))
    runs = [
        sensordeploy("deploy", *source, "--dry-run", "--json", input=json.dumps(SCENARIO)).stdout
        for source in ([write("a.json", SCENARIO)], tables, ["-"], ["a.json", *tables])
    ]
    assert len(set(runs)) == 1
    assert json.loads(runs[0])["sensors"][0]["enabled"] == ["AUDIO"]


def test_a_person_gets_tables_a_map_and_the_verdict(sensordeploy):
    lines = [
        " ".join(line.split()) for line in sensordeploy("deploy", "--example", "easy").stdout.splitlines()
    ]
    assert {"0 AUDIO 32 27 -32 32 AUDIO", "Unused: 1 x VIDEO 16 m", "2 AUDIO/VIDEO 32 28 32 32 VIDEO"} <= set(
        lines
    )
    assert sum(line.count("+") for line in lines if "sensor" not in line) == 2
    assert "2 of 3 sensors in use; 78.5% of 8,192 m² covered" in lines
    assert "--layout cover" in lines[-1]


def test_markup_in_an_id_is_shown_as_it_is(sensordeploy, write):
    write("a.json", json.dumps(SCENARIO).replace("mic", "[/red]:cat:").replace("bridge", "[bold]x"))
    shown = sensordeploy("deploy", "a.json").stdout
    assert "[/red]:cat:" in shown
    assert shown.count("[bold]x") == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Name a scenario FILE"),
        ("absent.json", "absent.json: cannot be read"),
        ("--zones z.csv --sensors bad.csv", 'bad.csv, row 2: radius is "3O"; expected a number of metres'),
        ("--example base --time-limit 601", "at most 600"),
        ("--example base --crs EPSG:0", "crs is"),
        ("--example flood --layout grid", "grid"),
        ("--example base --output plan.txt", "expected .json, .csv, .geojson"),
        ("--example base --plot absent/plan.png", "there is no folder absent"),
        ("--example base --url ftp://a", "url is"),
    ],
)
def test_bad_input_is_status_2_and_changes_nothing(sensordeploy, write, arguments, message):
    write("z.csv", ZONES)
    write("bad.csv", SENSORS.replace("32", "3O"))
    before = sensordeploy("deploy", "--example", "easy", "--json").stdout
    result = sensordeploy("deploy", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert sensordeploy("current", "--json").stdout == before


def test_a_store_that_cannot_be_written_is_status_1(sensordeploy, write):
    result = sensordeploy("deploy", "--example", "easy", "--store", write("file", "") / "store.sqlite")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)


def test_results_go_to_files_but_no_plan_overwrites_none(sensordeploy):
    result = sensordeploy("deploy", "--example", "base", "--json", "--output", "plan.json")
    assert sensordeploy("deploy", "--example", "impossible", "--output", "plan.json").exit_code == 3
    assert Path("plan.json").read_text() == result.stdout
    sensordeploy("history", "--output", "history.csv")
    (row,) = csv.DictReader(Path("history.csv").read_text().splitlines())
    assert (row["id"], row["assignedCount"], row["current"]) == ("1", "9", "true")


def test_a_typed_store_outranks_a_url_in_the_environment(sensordeploy, service, monkeypatch):
    monkeypatch.setenv("SENSORDEPLOY_URL", service.url)
    sensordeploy("deploy", "--example", "easy")
    assert sensordeploy("current").exit_code == 0
    assert sensordeploy("current", "--store", "other.sqlite").exit_code == 3


def test_a_terminal_of_plain_ascii_is_served(store):
    command = [*COMMAND, "deploy", "--example", "easy", "--store", store]
    printed = subprocess.check_output(command, env=environment({"PYTHONIOENCODING": "ascii"})).decode("ascii")
    assert "OPTIMAL" in printed


def test_files_are_written_even_if_the_reader_stops_early(tmp_path):
    command = [*COMMAND, "deploy", "--example", "base", "--dry-run", "--output", tmp_path / "plan.csv"]
    reading, writing = os.pipe()
    os.close(reading)
    for flags in ([], ["--json"]):
        run = subprocess.run([*command, *flags], stdout=writing, stderr=subprocess.PIPE, env=environment())
        assert b"Traceback" not in run.stderr
        assert "mic-1" in (tmp_path / "plan.csv").read_text()
        (tmp_path / "plan.csv").unlink()
    os.close(writing)


def test_the_stored_scenario_is_written_and_gives_the_same_plan(sensordeploy):
    first = json.loads(sensordeploy("deploy", "--example", "base", "--seed", 3, "--json").stdout)
    assert sensordeploy("show", 1, "--scenario", "asked.json").exit_code == 0
    assert json.loads(Path("asked.json").read_text())["seed"] == 3
    assert json.loads(sensordeploy("deploy", "asked.json", "--json").stdout)["sensors"] == first["sensors"]


def test_the_curve_has_a_row_for_each_sensor_in_use(sensordeploy):
    sensordeploy("deploy", "--example", "base")
    assert sensordeploy("current", "--curve", "curve.csv").exit_code == 0
    assert len(Path("curve.csv").read_text().splitlines()) >= 1 + 9


def test_replan_takes_several_lost_names_and_new_sensors_from_a_file(sensordeploy, write):
    sensordeploy("deploy", "--example", "easy")
    new = write("new.csv", "id,radius\nspare,50\n")
    flags = "--sensors", new, "--capabilities", "A", "--time-limit", 1, "--json"
    plan = json.loads(sensordeploy("replan", 1, "--lost", 0, 1, *flags).stdout)
    assert [(each["id"], each["zone"]) for each in plan["sensors"]] == [("2", "28"), ("spare", "27")]
    assert (plan["id"], plan["basedOn"]) == (2, 1)
    refused = sensordeploy("replan", "--lost", "2", "--lost", "spar")
    assert (refused.exit_code, 'did you mean "spare"' in refused.stderr) == (2, True)
