"""Who gets the planning page, what another origin can do, and the page's routes given bad input."""

import base64
import io
import json

import pytest

from sensordeploy import Planner
from sensordeploy.service.access import Access
from sensordeploy.service.front import Front
from sensordeploy.soap.address import PATH
from tests.scenarios import one_sensor
from tests.soap.envelopes import envelope

PASSWORDS = {
    "SENSORDEPLOY_PASSWORD": "full",
    "SENSORDEPLOY_REPORT_PASSWORD": "report",
    "SENSORDEPLOY_READ_PASSWORD": "read",
}
RESTORE = envelope("restoreDeployment", "<id>1</id>").encode()


@pytest.fixture(autouse=True)
def planner(store):
    planner = Planner(store)
    for _ in range(2):
        planner.compute_deployment(one_sensor())
    return planner


def ask(front, address, password="", body=None, **headers):
    path, _, query = address.partition("?")
    request = {
        "REQUEST_METHOD": "POST" if body else "GET",
        "PATH_INFO": path,
        "QUERY_STRING": query,
        "CONTENT_TYPE": "text/xml",
        "HTTP_HOST": "localhost:8080",
        "HTTP_AUTHORIZATION": f"Basic {base64.b64encode(f':{password}'.encode()).decode()}",
        "wsgi.input": io.BytesIO(body or b""),
        "wsgi.file_wrapper": lambda file: [file.read()],
        "waitress.client_disconnected": lambda: False,
    }
    statuses = []
    reply = b"".join(front(request | headers, lambda status, _: statuses.append(int(status[:3]))))
    return statuses[0], reply.decode()


@pytest.mark.parametrize(("password", "status"), [("read", 403), ("report", 403), ("full", 200)])
def test_only_the_full_password_gets_the_tools(store, password, status):
    front = Front(store, Access(PASSWORDS))
    for path in ("/planning", "/planning/main.js", "/planning/current", "/planning/hills?id=1"):
        assert ask(front, path, password)[0] == status
    assert ('href="planning' in ask(front, "/", password)[1]) == (status == 200)
    assert ask(front, PATH, password, RESTORE, HTTP_ORIGIN="http://localhost:8080")[0] == status


def test_without_a_password_a_public_service_has_no_planning_page(store, planner):
    url = "https://plans.example/soap"
    front = Front(store, Access({}, url), url)
    assert ask(front, "/planning")[0] == 403
    assert 'href="planning' not in ask(front, "/")[1]
    own = {"HTTP_HOST": "plans.example", "HTTP_ORIGIN": "https://plans.example"}
    assert ask(front, PATH, body=RESTORE, **own)[0] == 403
    assert planner.get_current_deployment().id == 2
    assert ask(front, PATH, body=RESTORE, HTTP_HOST="plans.example")[0] == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"HTTP_ORIGIN": "http://other.example"},
        {"HTTP_ORIGIN": "null"},
        {"HTTP_ORIGIN": "http://localhost:9000", "HTTP_SEC_FETCH_SITE": "same-site"},
        {"HTTP_ORIGIN": "http://rebound.example:8080", "HTTP_HOST": "rebound.example:8080"},
        {"CONTENT_TYPE": "text/plain"},
        {"CONTENT_TYPE": "application/x-www-form-urlencoded"},
    ],
)
def test_another_origin_changes_nothing(store, planner, headers):
    assert ask(Front(store, Access({})), PATH, body=RESTORE, **headers)[0] in (403, 415)
    assert planner.get_current_deployment().id == 2


def test_the_page_works_behind_a_proxy_that_rewrites_the_host(store):
    headers = {"HTTP_ORIGIN": "https://plans.example", "HTTP_SEC_FETCH_SITE": "same-origin"}
    assert ask(Front(store, Access(PASSWORDS)), PATH, "full", RESTORE, **headers)[0] == 200


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("start", "id is"),
        ("start?example=castle", "ridge"),
        ("start?id=9", "9"),
        ("picture?id=1", "sheet"),
        ("picture?id=1&sheet=[0,0,1,0,0,-1,NaN]", "sheet"),
        ("picture?id=1&sheet=[0,0,1,0,0,-1,1]&edits=[", "JSON"),
        (
            f"picture?id=1&sheet=[0,0,1,0,0,-1,1]&edits={json.dumps([{'sensor': 'mic'}])}",
            "nothing is changed",
        ),
        ("comparison?id=1", "first"),
    ],
)
def test_a_wrong_address_is_told_what_would_be_right(store, address, words):
    status, text = ask(Front(store, Access({})), f"/planning/{address}")
    assert status == 404
    assert words in text
