import re
import shutil
import socket
import ssl
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from sensordeploy import Client, InputError, Planner, Scenario, Sensor, SensorDeployError, Zone, deploy
from sensordeploy.geometry.elevation import Elevation, heights_of
from sensordeploy.soap.address import PATH, endpoint
from sensordeploy.store.deployments import Store
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import envelope
from tests.soap.impostor import impostor


def test_the_client_and_the_planner_agree(service, tmp_path):
    client, planner = Client(service.url), Planner(tmp_path / "service.sqlite")
    awkward = Scenario([box("A/V", 0.1, 1e-7, id=" a <é> & b ")], [Sensor("V/A/I", 45.1, id="漢 ", count=2)])
    assert client.get_current_deployment() == planner.get_current_deployment()
    assert client.compute_deployment(awkward) == planner.get_current_deployment()
    assert client.compute_deployment(one_sensor()) == client.get_deployment(2) == planner.get_deployment(2)
    assert client.restore_deployment(1) == planner.get_current_deployment()
    assert client.get_current_deployment(1) == planner.get_current_deployment(1)
    assert client.list_deployments() == planner.list_deployments()
    assert client.list_deployments(1, 2) == planner.list_deployments(1, 2)
    with pytest.raises(InputError, match="9"):
        client.get_deployment(9)


@pytest.mark.parametrize(
    ("listens", "message"), [(False, "Connection refused"), (True, "did not answer within")]
)
def test_a_service_that_is_down_or_silent_is_one_line(sensordeploy, monkeypatch, listens, message):
    monkeypatch.setattr("sensordeploy.soap.transport._CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listens:
            held.listen()
        result = sensordeploy("current", "--url", f"127.0.0.1:{held.getsockname()[1]}")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert message in result.stderr


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((200, b"", b"<html>Welcome</html>"), "did not answer as a sensordeploy service does"),
        ((200, b"<html>Welcome</html>"), "did not answer as a sensordeploy service does"),
        ((200, envelope("getCurrentDeploymentResponse").encode()), "did not answer as a sensordeploy"),
        ((502, b"<html>Bad gateway</html>"), "refused the call: HTTP 502"),
    ],
)
def test_something_else_at_that_address(answer, message):
    with impostor(*answer) as url, pytest.raises(SensorDeployError, match=message) as failure:
        Client(url).get_current_deployment()
    assert not isinstance(failure.value, InputError)


@pytest.mark.parametrize(
    ("status", "cause"),
    [
        (301, f"redirects to https://127.0.0.1:1{PATH} (HTTP 301); use that URL"),
        (502, "HTTP 502: a proxy answers, but cannot reach the service behind it"),
        (503, "HTTP 503: the service is down or overloaded"),
        (404, "is not a sensordeploy service: HTTP 404"),
    ],
)
def test_a_proxys_answer_is_named_for_what_it_is(status, cause):
    proxy = impostor(status, b"", location=f"https://127.0.0.1:1{PATH}")
    with proxy as url, pytest.raises(SensorDeployError, match=re.escape(cause)):
        Client(url).list_deployments()


def test_a_redirection_that_keeps_the_request_is_followed(service):
    with impostor(308, b"", location=service.url) as url:
        assert Client(url).compute_deployment(one_sensor()).id == 1


def test_the_largest_elevation_and_a_long_outline_travel_both_ways(service, tmp_path):
    """Each is past the 10 MB that libxml2 allows one text by default."""
    heights = "\f".join(["101.5 99 " * 1000] * 2000)
    ground = Elevation(x_min=0, y_min=0, x_max=64, y_max=64, columns=2000, rows=2000, heights=heights)
    outline = f"POLYGON ((0 0, 64 0,{' ' * 10**7} 64 64, 0 0))"
    assert min(len(heights), len(outline)) > 10**7
    scenario = Scenario([Zone("A", outline=outline)], [Sensor("A", 32)], layout="grid")
    for asked in (scenario, scenario := replace(scenario, elevation=ground)):  # by zeep, then by our writer
        with pytest.raises(InputError, match="layout"):  # the service read it all, before it refused
            Client(service.url).compute_deployment(asked)

    Store(tmp_path / "service.sqlite").add(scenario, deploy(one_sensor()))
    returned = Client(service.url).get_scenario(1)
    assert returned.zones[0].outline == outline
    assert np.array_equal(heights_of(returned.elevation), heights_of(ground))


def test_a_request_past_the_limit_is_not_sent(monkeypatch):
    monkeypatch.setattr("sensordeploy.schema.limits.BYTES", 100)
    received = []
    with impostor(200, b"", received=received) as url, pytest.raises(InputError, match="too large"):
        Client(url).compute_deployment(one_sensor())
    assert received == []


def test_fields_of_a_newer_service_are_passed_over():
    result = "<getCurrentDeploymentResult><status>NONE</status><new><a/></new></getCurrentDeploymentResult>"
    with impostor(200, envelope("getCurrentDeploymentResponse", result).encode()) as url:
        assert Client(url).get_current_deployment().status == "NONE"


def test_a_certificate_of_ones_own_is_trusted_only_when_named(tmp_path, monkeypatch, require):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    making = "req -x509 -newkey rsa:2048 -nodes -subj /CN=plans -addext subjectAltName=IP:127.0.0.1"
    openssl = require(shutil.which("openssl"), "openssl")
    subprocess.run([openssl, *making.split(), "-out", certificate, "-keyout", key], check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    result = "<getCurrentDeploymentResult><status>NONE</status></getCurrentDeploymentResult>"

    with impostor(200, envelope("getCurrentDeploymentResponse", result).encode(), tls=tls) as address:
        for bundle, cause in [("", "certificate verify failed"), (tmp_path / "lost.pem", "lost.pem")]:
            monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(bundle))
            with pytest.raises(SensorDeployError, match=cause):
                Client(f"https://{address}").get_current_deployment()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert Client(f"https://{address}").get_current_deployment().status == "NONE"


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("local", f"http://127.0.0.1:8080{PATH}"),
        ("plans.example", f"http://plans.example:8080{PATH}"),
        ("https://plans.example/", f"https://plans.example{PATH}"),
        (f"http://[::1]:9/x{PATH}?wsdl", f"http://[::1]:9/x{PATH}"),
    ],
)
def test_ways_to_name_the_service(text, url):
    assert endpoint(text) == url


@pytest.mark.parametrize("text", ["", "ftp://a", "a:port", "a b", "http://me:secret@a"])
def test_what_is_no_url_is_bad_input_and_shows_no_password(text):
    with pytest.raises(InputError, match="url") as refusal:
        endpoint(text)
    assert "secret" not in str(refusal.value)
