import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from scripts.write_wsdl import FILE
from sensordeploy import Client, InputError, Planner, Scenario, Sensor, SensorDeployError
from sensordeploy.soap.address import PATH, endpoint
from tests.scenarios import box, one_sensor
from tests.soap.envelopes import envelope


@contextmanager
def impostor(status, body, description=None, tls=None):
    """Serves our WSDL, or `description`, and answers every call alike."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.reply(200, description or FILE.read_bytes())

        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.reply(status, body)

        def reply(self, code, data):
            self.send_response(code)
            self.end_headers()
            self.wfile.write(data)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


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
