"""The real mod, under Python 2.7, against the real service."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from scripts.harness import running_service
from sensordeploy import Client, Scenario, Sensor, Zone
from sensordeploy.cli import mod_installer
from sensordeploy.store.deployments import Store
from tests.bf2_mod.play import errors, join, logged, through, walk

ROOT = Path(__file__).resolve().parents[2]


def scenario(name):
    """The one plan for it is a disc that fills the zone. The spare sensor has nowhere to go."""
    zone = Zone("A", x_min=-16, y_min=184, x_max=16, y_max=216)
    return Scenario([zone], [Sensor("A/V", 16, id=name), Sensor("I", 16, id="spare")])


def cross(game, player):
    """There and back, once the next question has been answered."""
    game.run(4)
    return walk(game, player, (100, 200), (100, 0), (-100, 0), (-100, 200), speed=400)


def test_deployments_come_and_go_in_mid_round(start, mod, service):
    client = Client(service.url)
    mod_installer.install(mod, service.url)
    game = start()
    ada = join(game, at=(-100, 200))
    assert cross(game, ada) == []
    first = client.compute_deployment(scenario("mic"))
    assert cross(game, ada) == through("mic")
    client.compute_deployment(scenario("<b> & é"))
    assert cross(game, ada) == through("<b> & ?")
    client.restore_deployment(first.id)
    assert cross(game, ada) == through("mic")
    assert (len(logged(game, "deployment")), errors(game)) == (3, [])
    service.process.kill()
    service.process.wait()
    assert cross(game, ada) == through("mic")
    assert len(errors(game)) == 1


def test_a_deployment_with_a_crs_is_not_placed(start, mod, service, tmp_path):
    plan = Client(service.url).compute_deployment(replace(scenario("mic"), dry_run=True))
    Store(tmp_path / "service.sqlite").add(scenario("mic"), replace(plan, crs="EPSG:32630"))
    mod_installer.install(mod, service.url)
    game = start()
    assert cross(game, join(game, at=(-100, 200))) == []
    [line] = logged(game, "deployment")
    assert 'is not placed: it has the crs "EPSG:32630"' in line


def test_the_read_password_opens_the_service(start, mod, tmp_path):
    passwords = {"SENSORDEPLOY_PASSWORD": "all", "SENSORDEPLOY_READ_PASSWORD": "läs:en"}
    with running_service(tmp_path / "store.db", env=passwords) as service:
        Client(service.url, "all").compute_deployment(scenario("mic"))
        for password, expected in (("wrong", []), ("läs:en", through("mic"))):
            mod_installer.install(mod, service.url, password)
            game = start()
            assert cross(game, join(game, at=(-100, 200))) == expected
    [line] = errors(game)
    assert "HTTP 401" in line


@pytest.mark.parametrize(("password", "stored"), [("report", 2), ("read", 0)])
def test_detections_reach_the_store_with_the_report_password_only(start, mod, tmp_path, password, stored):
    passwords = {f"SENSORDEPLOY_{each.upper()}_PASSWORD": each for each in ("read", "report")}
    with running_service(tmp_path / "store.db", env=passwords | {"SENSORDEPLOY_PASSWORD": "all"}) as service:
        client = Client(service.url, "all")
        plan = client.compute_deployment(scenario("<b> & é"))
        mod_installer.install(mod, service.url, password)
        game = start()
        assert len(cross(game, join(game, " Zoë</a>\x01", at=(-100, 200)))) == 2
        found = [(each.deployment, each.sensor, each.subject, each.x) for each in client.list_detections()]
    assert found == [(plan.id, "<b> & é", " Zoë</a>\ufffd", x) for x in (-16, 16)][:stored]
    assert (len(logged(game, "detections are not reported")), errors(game)) == (not stored, [])


def rehearse(*arguments):
    command = [sys.executable, "-m", "scripts.rehearse", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.usefixtures("python2")
def test_the_rehearsal_prints_what_a_player_sees(tmp_path):
    zone = {"needs": "A", "xMin": -16, "yMin": -16, "xMax": 16, "yMax": 16}
    file = tmp_path / "bridge.json"
    file.write_text(
        json.dumps({"zones": [zone], "sensors": [{"id": "mic", "capabilities": "A", "radius": 16}]})
    )
    outcome = rehearse(str(file), "--route", "Ada 2 -36,0 36,0")
    assert outcome.returncode == 0, outcome.stderr
    lines = [line.split(" s  ") for line in outcome.stdout.splitlines()]
    assert [(round(float(time)), text) for time, text in lines] == list(
        zip((10, 26), through("mic"), strict=True)
    )


@pytest.mark.usefixtures("python2")
def test_the_rehearsal_plays_the_placing_first(tmp_path):
    zone = {"needs": "A", "xMin": 24, "yMin": -16, "xMax": 56, "yMax": 16}
    file = tmp_path / "bridge.json"
    file.write_text(
        json.dumps({"zones": [zone], "sensors": [{"id": "mic", "capabilities": "A", "radius": 16}]})
    )
    outcome = rehearse(str(file), "--teams", "1", "--route", "Ada 20 0,0 80,0")
    assert outcome.returncode == 0, outcome.stderr
    told = [line.split(" s  ")[1] for line in outcome.stdout.splitlines()]
    assert told[0] == "placer-1: 40 m on bearing 090 to mic, stop 1 of 1"
    assert told[-3:] == ["placer-1: your route is done", *through("mic")]
    assert "1 of 1 placed" in outcome.stderr


def test_the_rehearsal_names_what_is_wrong_with_a_route():
    outcome = rehearse("--route", "Ada 2 0,0 3O,0")
    assert (outcome.returncode, 'x is "3O"' in outcome.stderr) == (2, True)


@pytest.mark.usefixtures("python2")
def test_the_rehearsal_plays_an_exercise_on_hills():
    outcome = rehearse()
    assert outcome.returncode == 0, outcome.stderr
    before, after, rest = outcome.stdout.split("No sensor met sapper.\n")
    assert ("scout entered sensor tower-2" in before, "tower-2" in after, rest) == (True, False, "")
    assert "scout entered sensor tower-" in after
    _, first_detections, replanning, _ = re.split(r"\$ sensordeploy (?:detections|replan)", outcome.stderr)
    assert ("scout" in first_detections, "sapper" in outcome.stderr) == (True, False)
    assert "deployment 2 is live: 2 of 2 sensors" in replanning
