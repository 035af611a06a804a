import gzip
import http.client as plain
import re

import pytest

from scripts.harness import running_service
from sensordeploy import Client, SensorDeployError
from tests.detections.reports import seen
from tests.scenarios import one_sensor
from tests.soap.envelopes import SENSOR, ZONE, compute, envelope, fault_of, http, post, text_of

FULL, REPORT, READ = "süper:secret", "from-the-field", "only-reading"


@pytest.fixture(scope="module")
def unguarded(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("open") / "store.sqlite") as service:
        yield service


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    passwords = {"SENSORDEPLOY_PASSWORD": FULL, "SENSORDEPLOY_READ_PASSWORD": READ}
    passwords["SENSORDEPLOY_REPORT_PASSWORD"] = REPORT
    with running_service(tmp_path_factory.mktemp("guarded") / "store.sqlite", passwords) as service:
        yield service


def test_only_our_paths_and_methods_are_served(unguarded):
    assert post(f"{unguarded.root}other", envelope()).status_code == 404
    assert post(unguarded.root, envelope()).status_code == 405
    assert http("OPTIONS", unguarded.url).status_code == 405
    assert http("GET", f"{unguarded.root}?id=99").status_code == 404
    assert http("GET", f"{unguarded.root}health").text == "ok\n"


def test_an_empty_post_is_a_fault(unguarded):
    reply = post(unguarded.url, b"")
    assert (reply.status_code, fault_of(reply.content)[0]) == (500, "Client")


def test_a_compressed_request_is_refused_plainly(unguarded):
    reply = post(unguarded.url, gzip.compress(envelope().encode()), Content_Encoding="gzip")
    assert (reply.status_code, reply.text) == (415, "the request must not be compressed\n")


def test_a_request_over_spynes_two_megabytes_is_taken(unguarded):
    body = compute(ZONE + SENSOR.replace("<id>mic</id>", "") * 40_000 + "<dryRun>true</dryRun>")
    assert len(body) > 2 * 2**20
    assert text_of(post(unguarded.url, body).content, "status") == "OPTIMAL"


def test_an_oversized_request_is_refused_before_it_is_read(unguarded):
    connection = plain.HTTPConnection("127.0.0.1", unguarded.port, timeout=60)
    connection.request("POST", unguarded.url, headers={"Content-Length": str(64 * 2**20 + 1)})
    assert connection.getresponse().status == 413
    connection.close()


@pytest.mark.parametrize(
    "kind", ["text/plain", "application/x-www-form-urlencoded", "text/plain; text/xml", ""]
)
def test_what_a_web_page_can_post_is_refused(unguarded, kind):
    assert post(unguarded.url, compute(), Content_Type=kind).status_code == 415


@pytest.mark.parametrize(
    ("host", "status"),
    [("page.example", 403), ("localhost.page.example", 403), ("localhost:9", 200), ("[::1]:9", 200)],
)
def test_a_web_pages_own_name_reads_nothing(unguarded, host, status):
    assert post(unguarded.url, envelope(), Host=host).status_code == status
    assert http("GET", unguarded.root, headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    ("password", "reading", "writing"),
    [
        (None, 401, 401),
        ("", 401, 401),
        (FULL[:-1], 401, 401),
        (READ, 200, 403),
        (REPORT, 200, 403),
        (FULL, 200, 200),
    ],
)
def test_each_password_opens_its_share(guarded, password, reading, writing):
    for body in (envelope(), envelope("listDeployments")):
        assert post(guarded.url, body, password).status_code == reading
    assert http("GET", guarded.root, auth=password and ("", password)).status_code == reading
    for body in (compute(), envelope("restoreDeployment", "<id>1</id>")):
        assert post(guarded.url, body, password).status_code == writing


@pytest.mark.parametrize(("password", "opened"), [(READ, 1), (REPORT, 2), (FULL, 5)])
def test_the_newer_operations_need_their_passwords(guarded, password, opened):
    names = ("getScenario", "reportDetections", "listDetections", "removeDetections", "replanDeployment")
    replies = [post(guarded.url, envelope(name, "<unknown/>"), password) for name in names]
    assert [each.status_code for each in replies] == [500] * opened + [403] * (len(names) - opened)


def test_the_client_reports_with_the_report_password(guarded, monkeypatch):
    monkeypatch.setenv("SENSORDEPLOY_READ_PASSWORD", READ)
    with pytest.raises(SensorDeployError, match="needs the report password; this one only reads"):
        Client(guarded.url).report_detections("game", [seen(1)])
    monkeypatch.setenv("SENSORDEPLOY_REPORT_PASSWORD", REPORT)
    assert Client(guarded.url).report_detections("game", [seen(1)]).stored == 1


def test_a_second_operation_cannot_ride_on_a_reading_one(guarded):
    rider = '<restoreDeployment xmlns="urn:sensordeploy"><id>1</id></restoreDeployment></s:Body>'
    reply = post(guarded.url, envelope().replace("</s:Body>", rider), READ)
    assert "expected one element" in fault_of(reply.content)[1]


def test_the_wsdl_and_health_are_always_open(guarded):
    assert http("GET", f"{guarded.url}?wsdl").ok
    assert http("GET", f"{guarded.root}health").ok
    assert http("GET", guarded.root, headers={"Authorization": "Basic é!"}).headers["WWW-Authenticate"]


def test_the_client_sends_the_password_or_says_that_it_is_wanted(guarded, monkeypatch):
    with pytest.raises(SensorDeployError, match="wants a password; set SENSORDEPLOY_PASSWORD"):
        Client(guarded.url).list_deployments()
    with pytest.raises(SensorDeployError, match="needs the full password"):
        Client(guarded.url, READ).compute_deployment(one_sensor())
    monkeypatch.setenv("SENSORDEPLOY_PASSWORD", FULL)
    assert Client(guarded.url).compute_deployment(one_sensor()).has_plan


def test_each_call_is_one_log_line_without_its_password(guarded):
    before = guarded.log.read_text()
    post(f"{guarded.url}?password={READ}", envelope(), READ)
    http("GET", f"{guarded.root}two%0Alines", auth=("", FULL))
    first, second = guarded.log.read_text().removeprefix(before).splitlines()
    assert re.fullmatch(r"\S+ \S+ 127.0.0.1 POST /axis/\S+ 200 \d+ B \d+ ms getCurrentDeployment", first)
    assert " 404 " in second
    assert not re.search("secret|only-reading", guarded.log.read_text())


def test_health_tells_when_the_store_is_unreadable(service, tmp_path):
    (tmp_path / "service.sqlite").write_bytes(b"not a database" * 100)
    assert http("GET", f"{service.root}health").status_code == 503
    assert fault_of(post(service.url, envelope()).content)[0] == "Server"
