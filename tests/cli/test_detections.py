import csv
import json
import signal
import subprocess

import pytest

from scripts.harness import COMMAND, environment, running_service
from sensordeploy import Planner, Scenario, Sensor, Zone
from sensordeploy.model.replan import Replan
from tests.detections.reports import seen
from tests.scenarios import box

HOSTILE = "=1+1 [red]\x9b2J\u202e"


@pytest.fixture
def planner(store):
    """A microphone at the bridge has heard two players, and the camera at the mill has seen nobody."""
    planner = Planner(store)
    zones = [box("A", id="bridge"), box("V", 64, id="mill")]
    planner.compute_deployment(Scenario(zones, [Sensor("A", 32, id="mic"), Sensor("V", 32, id="camera")]))
    later = seen(2, subject=HOSTILE, event="left", time="2026-05-04T18:31:00Z")
    planner.report_detections("game", [seen(1, team=2, x=10.5, y=20), later])
    return planner


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_the_screen_lists_them_and_names_what_never_saw_anything(sensordeploy, planner):
    shown = sensordeploy("detections").stdout
    assert shown.splitlines()[:3] == [
        "Under deployment 1:",
        "2026-05-04 18:30:02 UTC  Ada (team 2) entered mic at 10.5, 20",
        "2026-05-04 18:31:00 UTC  =1+1 [red]\ufffd2J\\u202e left mic",
    ]
    assert ["mic", "bridge", "2", "2", "2026-05-04", "18:31:00", "UTC"] in rows(shown)
    assert ["mill", "1", "1", "0", "0", "never"] in rows(shown)
    assert shown.endswith("Never saw anything: camera.\nZones whose sensors saw nothing: mill.\n")


def test_with_nothing_stored(sensordeploy):
    assert sensordeploy("detections").stdout == "No detections.\n"
    assert json.loads(sensordeploy("detections", "--json").stdout) == {"detections": []}
    assert sensordeploy("detections", "--summary").exit_code == 3


def test_the_screen_has_the_latest_and_json_has_all(sensordeploy, planner):
    planner.report_detections("game", [seen(n, subject=f"player{n}") for n in range(3, 31)])
    shown = sensordeploy("detections").stdout
    assert ("player10 " in shown, "player11 " in shown, "30 detections" in shown) == (False, True, True)
    for options, ids in [([], range(1, 31)), (["--last", 2], [29, 30]), (["--after-id", 29], [30])]:
        printed = json.loads(sensordeploy("detections", 1, "--json", *options).stdout)
        assert [each["id"] for each in printed["detections"]] == list(ids)


def test_the_summary_follows_a_sensor_through_replans(sensordeploy, planner, tmp_path):
    planner.replan_deployment(Replan(lost="mic", sensors=[Sensor("A", 32, id="new")], time_limit=1))
    planner.report_detections(
        "game", [seen(3, deployment=2, sensor="new"), seen(4, deployment=2, sensor="stray")]
    )

    def counts(*arguments):
        summary = json.loads(sensordeploy("detections", "--summary", "--json", *arguments).stdout)
        return {each["id"]: each["detections"] for each in summary["sensors"] + summary["zones"]}

    assert counts() == {"mic": 2, "camera": 0, "new": 1, "stray": 1, "bridge": 3, "mill": 0}
    assert counts(2, "--output", "s.csv") == {"camera": 0, "new": 1, "stray": 1, "bridge": 1, "mill": 0}
    assert "zone,mill,,1,1,0,0,," in (tmp_path / "s.csv").read_text().splitlines()


def test_a_players_name_stays_text_in_a_spreadsheet(sensordeploy, planner, tmp_path):
    sensordeploy("detections", "--output", "seen.csv")
    first, second = csv.DictReader((tmp_path / "seen.csv").read_text("utf-8-sig").splitlines())
    assert (first["x"], first["team"], second["x"], second["subject"][:5]) == ("10.5", "2", "", "'=1+1")


def test_geojson_is_in_degrees_once_a_plan_has_a_crs(sensordeploy, planner, tmp_path):
    def geometries():
        result = sensordeploy("detections", "--output", "seen.geojson")
        features = json.loads((tmp_path / "seen.geojson").read_text())["features"]
        return [each["geometry"] and each["geometry"]["coordinates"] for each in features], result.stderr

    assert geometries()[0] == [[10.5, 20], None]
    zone = Zone("A", x_min=500_000, y_min=0, x_max=500_064, y_max=64)
    planner.compute_deployment(Scenario([zone], [Sensor("A", 32)], crs="EPSG:32632", time_limit=0.5))
    planner.report_detections(
        "game", [seen(3, deployment=2, x=500_000, y=0), seen(4, deployment=2, x=1e8, y=0)]
    )
    places, said = geometries()
    assert (places, "2 detections cannot be put on the globe" in said) == ([None, None, [9, 0], None], True)


def test_old_ones_are_removed(sensordeploy, planner):
    for when, count in [("2026-05-04", 0), ("2026-05-04T20:30:30+02:00", 1), ("99999d", 0)]:
        assert json.loads(sensordeploy("detections", "--remove-before", when, "--json").stdout) == {
            "removed": count
        }
    planner.report_detections("game", [seen(9, time="2001-01-01T00:00"), seen(10, time="2999-01-01T00:00")])
    assert sensordeploy("detections", "--remove-before", "0h").stdout.startswith("Removed ")
    assert planner.list_detections()[-1].sequence == 10
    assert 9 not in [each.sequence for each in planner.list_detections()]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("9", "deployment is 9, and there is no such deployment"),
        ("--remove-before May", '--remove-before is "May"; expected a date'),
        ("--remove-before 1d --last 1", "--remove-before does not go with --last"),
        ("--follow --output a.csv", "--follow does not go with --output"),
        ("--summary --output a.geojson", "the summary has no positions"),
    ],
)
def test_bad_input_is_one_line_and_removes_nothing(sensordeploy, planner, arguments, cause):
    result = sensordeploy("detections", *arguments.split())
    assert (result.exit_code, cause in result.stderr, len(planner.list_detections())) == (2, True, 2)


def test_following_outlasts_a_restart_of_the_service_and_ends_at_ctrl_c(planner, store):
    def sequences():
        return [each["sequence"] for each in json.loads(follower.stdout.readline())["detections"]]

    with running_service(store) as service:
        follower = subprocess.Popen(
            [*COMMAND, "detections", "--follow", "--json", "--url", service.url],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment(),
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # ignored in a background job
        )
        first = sequences()
    with follower:
        try:
            assert (first, b"Following" in follower.stderr.readline()) == ([1, 2], True)
            assert b"still trying" in follower.stderr.readline()
            planner.report_detections("game", [seen(3)])
            with running_service(store, port=service.port):
                assert sequences() == [3]
                follower.send_signal(signal.SIGINT)
                assert follower.wait(60) == 0
        finally:
            follower.kill()


@pytest.mark.parametrize("removed", [[1], [2], [1, 2]])
def test_the_summary_keeps_the_detections_of_removed_plans(sensordeploy, planner, removed):
    for _ in range(2):
        planner.replan_deployment(Replan(time_limit=0.1))
    planner.remove_deployments(removed)
    shown = sensordeploy("detections", "--summary").stdout
    assert ["mic", "bridge", "2", "2", "2026-05-04", "18:31:00", "UTC"] in rows(shown)
