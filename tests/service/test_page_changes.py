"""The page while plans are replanned, named, removed and drawn."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from sensordeploy import Planner, deploy
from sensordeploy.service import pages
from sensordeploy.service.routes import Request, Right
from sensordeploy.store.deployments import Store
from tests.detections.reports import seen
from tests.scenarios import one_sensor


@pytest.fixture
def add(store):
    plan = deploy(one_sensor())
    return lambda **changes: Store(store).add(one_sensor(), replace(plan, **changes))


def get(served, path="", known_tags="", **query):
    return served.routes[path].answer(Request(query, Right.ALL, known_tags))


def test_detections_follow_replans_even_past_removed_ones(store, add):
    for based_on in (None, None, 1, 3):
        add(based_on=based_on)
    Planner(store).report_detections("game", [seen(id, deployment=id) for id in (1, 2, 3, 4)])
    Planner(store).remove_deployments([3])
    served = pages.Pages(Store(store))
    assert [each["deployment"] for each in json.loads(get(served, "/detections").body)["detections"]] == [
        1,
        3,
        4,
    ]
    assert get(served).status == 200


def test_names_stay_text_and_a_restored_draft_is_one_no_longer(store, add):
    add(name="</title><i>Dawn", author="<i>Ada", draft=True)
    served = pages.Pages(Store(store))
    page = get(served, id="1").body.decode()
    assert "&lt;/title&gt;&lt;i&gt;Dawn by &lt;i&gt;Ada" in page
    assert "<i>Dawn" not in page
    assert "<i>Ada" not in page
    assert "draft" in page
    Planner(store).restore_deployment(1)
    assert b"draft" not in get(served, id="1").body


def test_only_so_many_pages_wait_for_a_drawing(store, add, monkeypatch):
    add()
    monkeypatch.setattr(pages, "WAITING", 1)
    served, began, may_end = pages.Pages(Store(store)), threading.Event(), threading.Event()
    draw = served._draw

    def slowly(stamp, routes):
        began.set()
        may_end.wait(60)
        return draw(stamp, routes)

    monkeypatch.setattr(served, "_draw", slowly)
    with ThreadPoolExecutor(1) as threads:
        first = threads.submit(get, served)
        began.wait(60)
        meanwhile = get(served, known_tags='"old"').status, get(served).status
        may_end.set()
    assert (meanwhile, first.result().status, get(served).status) == ((304, 503), 200, 200)
