"""The page's routes, over a real socket."""

import pytest

from scripts.harness import running_service
from sensordeploy import Planner, Scenario, Sensor
from sensordeploy.files.plans import plan_bytes
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import http

PASSWORDS = {f"SENSORDEPLOY_{name}": name for name in ("PASSWORD", "READ_PASSWORD", "REPORT_PASSWORD")}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """Deployment 1 is on a flat map, and 2 and 3 are on Earth."""
    store = tmp_path_factory.mktemp("pages") / "store.sqlite"
    planner = Planner(store)
    on_earth = Scenario(
        [box("A", 10, 52, 0.001)], [Sensor("A", 50, id="mic")], crs="EPSG:4326", time_limit=0.2
    )
    for scenario in (one_sensor(), on_earth, on_earth):
        planner.compute_deployment(scenario)
    seen = {"sequence": 1, "deployment": 3, "sensor": "mic", "event": "entered", "subject": "Kilroy"}
    planner.report_detections("game", [seen | {"time": "2026-05-04T18:30:02Z", "x": 700, "y": 300}])
    with running_service(store, PASSWORDS) as service:
        yield (
            planner,
            lambda path, password="READ_PASSWORD": http("GET", service.root + path, auth=("", password)),
        )


@pytest.mark.parametrize("suffix", [".json", ".csv", ".geojson", ".kml", ".gpx"])
def test_a_download_is_what_output_writes(served, suffix):
    planner, get = served
    assert f'href="plan{suffix}?id=2"' in get("?id=2").text
    reply = get(f"plan{suffix}?id=2")
    assert reply.content == plan_bytes(suffix, planner.get_deployment(2))
    assert reply.headers["Content-Disposition"] == f'attachment; filename="deployment-2{suffix}"'
    assert get(f"plan{suffix}", "wrong").status_code == 401


def test_a_flat_map_offers_nothing_that_needs_the_earth(served):
    _, get = served
    assert "plan.kml" not in get("?id=1").text
    assert (get("plan.kml?id=1").status_code, get("plan.csv?id=4").status_code) == (404, 404)
    assert ",32UNC" in get("plan.csv?mgrs=1").text


@pytest.mark.parametrize("password", ["READ_PASSWORD", "REPORT_PASSWORD"])
def test_only_the_full_password_learns_of_detections(served, password):
    _, get = served
    assert "Detections-Tag" in get("", "PASSWORD").headers
    assert "Detections-Tag" not in get("", password).headers
    assert get("detections", password).status_code == 403


def test_a_detection_at_no_place_on_earth_is_listed_without_one(served):
    _, get = served
    (found,) = get("detections", "PASSWORD").json()["detections"]
    assert (found["subject"], found["mark"], found["at"]) == ("Kilroy", 0, None)
    assert get("detections?id=2", "PASSWORD").json() == {"detections": []}


def test_only_plans_for_the_same_ground_are_compared(served):
    _, get = served
    assert "Since deployment 2" in get("?id=3").text
    assert "Since deployment" not in get("?id=2").text
