"""Planning on the page, in Chromium against a real service."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from selenium.webdriver.common.keys import Keys

from scripts.browser import find_chromium, running_browser
from scripts.harness import running_service
from sensordeploy import Client, Obstacle, Scenario, Sensor, Zone
from tests.landscapes import raster
from tests.views.planning_page import PlanningPage

MARKUP = "<img src=x id=injected> & co"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("planning") / "store.sqlite") as service:
        yield service


@pytest.fixture(scope="module")
def chromium(require):
    require(find_chromium(), "Chromium with chromedriver")
    with running_browser() as browser:
        yield browser


@pytest.fixture
def client(running):
    return Client(running.url)


@pytest.fixture
def page(chromium, running):
    page = PlanningPage(chromium, running.root)
    yield page
    assert page.errors() == []


def newest_scenario(client):
    return client.get_scenario(client.list_deployments(1)[0].id)


def opened(page, plan):
    page.browser.get(page.browser.current_url)  # the history is read again
    page.until(lambda: page.text("#hint"))
    if page.find("#starting").is_displayed():
        page.keys(Keys.ESCAPE)
    page.press(f"#open-{plan.id}")
    page.until(lambda: page.text("#message") != "Opening…")
    return page.share()


def test_from_an_empty_map_to_a_current_plan_and_a_conflict(page, client, running):
    page.start("#start-empty")
    page.drag(page.at(-330, -200), page.at(-100, 0), page.at(0, 180))
    page.press("#tool-zone")
    page.tap((30, -150), (300, -200), (350, 100), (150, 200), (30, -150))
    page.fill("#zones-1-id", MARKUP)
    page.press("#tool-wall")
    page.drag(page.at(-200, -120), page.at(-200, 60))
    page.fill("#goal-0-timeLimit", "0.5")
    before = client.get_current_deployment().id
    planned = page.plan()
    assert client.get_current_deployment().id == before
    page.publish(MARKUP, "Ada")
    first = client.get_current_deployment()
    assert [zone.id for zone in first.zones] == ["zone 1", MARKUP]
    assert len(client.get_scenario(first.id).obstacles) == 1
    assert (first.name, first.author) == (MARKUP, "Ada")
    assert float(planned[:-1]) == pytest.approx(100 * first.covered_area / first.zone_area, abs=0.1)

    page.drag(page.mark("camera-1"), page.at(0, 0), page.at(-400, 250))
    dragged = page.share()
    assert dragged != planned
    page.press("#undo")
    assert page.share() == planned
    page.press("#redo")
    page.reload()
    assert page.share() == dragged
    assert client.list_deployments(1)[0].id == first.id

    with running_browser() as browser:
        other = PlanningPage(browser, running.root, f"?id={first.id}")
        other.until(lambda: other.text("#covered") == planned)
        other.drag(other.mark("camera-2"))
        other.press("#remove-sensor")
        page.publish("Moved", "Ada")
        other.publish("Thinner", "Grace")
        assert "Ada" in other.text("#conflict-text")
        assert client.get_current_deployment().name == "Moved"
        other.press("#conflict-compare")
        other.until(lambda: dragged in other.text("#comparison"))
        assert not other.all("#injected")
        other.press("#close-comparison")
        other.publish("Thinner", "Grace")
        other.press("#conflict-replace")
        other.until(lambda: "now the current plan" in other.text("#message"))
    last = client.get_current_deployment()
    assert (last.author, last.sensors[1].assigned) == ("Grace", False)


def test_mistakes_are_marked_where_they_are_and_cancelling_frees_the_worker(page, client, running):
    page.start("#start-empty")
    page.tap((-100, -100), (100, 100), (100, -100), (-100, 100), (-100, -100))
    assert math.dist(page.middle("#flaws circle"), page.at(0, 0)) < 3
    page.drag(page.at(100, -100), page.at(-150, 250))
    page.drag(page.at(-100, 100), page.at(-300, 0))
    assert not page.all("#flaws *")

    page.fill("#sensors-0-fieldOfView", "400")
    assert page.text("#sensors-0-fieldOfView-problem") == "Give a number from 0.01 to 360"
    assert "marked in red" in page.plan()
    page.fill("#sensors-0-fieldOfView", "30")
    page.fill("#zones-0-detail", "sharp")
    page.plan()
    assert "recognise" in page.text("#zones-0-detail-problem")  # only the service knows this rule
    page.fill("#zones-0-detail", Keys.DELETE)

    stored = client.list_deployments()
    page.fill("#sensors-0-count", "300")
    page.fill("#sensors-0-radius", "8")
    page.fill("#goal-0-timeLimit", "600")
    page.press("#plan")
    page.until(lambda: page.text("#elapsed").startswith("1 of 600"))
    page.press("#cancel")
    page.until(lambda: not running.workers())
    assert client.list_deployments() == stored


def test_a_plan_in_degrees_keeps_its_ground_and_unknown_fields_when_the_rest_is_planned(
    page, client, running
):
    slope = np.add.outer(np.arange(20.0), np.arange(20.0)) / 4
    hills = raster(slope, 1, x_min=24.99, y_min=59.995, x_max=25.02, y_max=60.01)
    scenario = Scenario(
        [Zone("V", id="field", x_min=25, y_min=60, x_max=25.008, y_max=60.003)],
        [Sensor("V", 150, id="mast", count=3, field_of_view=120, value=3)],
        crs="EPSG:4326",
        elevation=hills,
        obstacles=[Obstacle("LINESTRING (25.002 60.001, 25.002 60.002)", height=4)],
        target_height=0.7,
        seed=5,
        time_limit=0.5,
    )
    plan = client.compute_deployment(scenario)
    opened(page, plan)
    page.drag(page.mark("mast-2"), page.at(10, 10), page.at(0, 0))
    page.drag(page.middle(".knob.turn"), page.at(40, 40), page.at(120, 0))
    page.press("#tool-wall")
    page.drag(page.at(60, 60), page.at(120, 90))
    page.browser.execute_script(
        "const send = fetch; window.sent = []; window.fetch = (url, o) => (sent.push(o?.body), send(url, o))"
    )
    page.plan()
    (request,) = [body for body in page.browser.execute_script("return sent") if "computeDep" in (body or "")]
    assert "<groundOf>" in request
    assert (request.count("<obstacles>"), request.count("<elevation>")) == (1, 0)

    again = newest_scenario(client)
    pinned = again.sensors[1]
    assert (pinned.id, pinned.pinned, pinned.value) == ("mast-2", True, 3)
    assert (pinned.x, pinned.y) == pytest.approx((25.004, 60.0015), abs=5e-5)
    assert pinned.heading == pytest.approx(90, abs=2)
    assert replace(again, sensors=scenario.sensors, obstacles=again.obstacles[:1]) == scenario

    page.press("#row-obstacles-0")
    page.keys(Keys.DELETE)
    page.plan()
    assert newest_scenario(client) == replace(again, obstacles=again.obstacles[1:])


def test_an_example_takes_sites_and_keep_out_areas_and_a_sensor_snaps_to_a_site(page, client):
    page.start("[data-example=easy]")
    page.press("#tool-site")
    page.tap((-150, 0), (150, 0), (150, 90))
    page.press("#tool-keepOut")
    page.drag(page.at(100, 50), page.at(200, 130))
    page.fill("#goal-0-timeLimit", "0.5")
    page.plan()
    sites = newest_scenario(client).sites
    draft = client.get_deployment(client.list_deployments(1)[0].id)
    used = [sensor for sensor in draft.sensors if sensor.assigned]
    assert {sensor.site for sensor in used} == {"site 1", "site 2"}
    x, y = page.middle("#sites [data-index='2']")
    page.drag(page.mark(used[0].id), (x + 3, y - 3))
    page.publish("Snapped", "Ada")
    (pinned,) = [sensor for sensor in client.get_current_deployment().sensors if sensor.pinned]
    assert (pinned.x, pinned.y) == (sites[2].x, sites[2].y)


def test_the_advice_on_an_impossible_plan_can_be_followed_on_the_page(page, client):
    page.start("[data-example=impossible]")
    assert "“A sensor per zone: no”" in page.plan()
    page.press("#goal summary")
    page.find("#goal-0-everyZone").send_keys("no")
    assert page.plan().endswith("%")
    (draft,) = client.list_deployments(1)
    cost = client.get_deployment(draft.id).cost
    assert page.until(lambda: page.text(f"tr:has(#open-{draft.id}) td:nth-child(3)")) == f"{cost:g}"


def test_the_keyboard_draws_reshapes_and_moves(page, client):
    page.start("#start-empty")
    page.fill("#sensors-0-fieldOfView", "360")
    page.fill("#sensors-0-count", "1")
    page.fill("#sensors-0-radius", "10")
    page.fill("#goal-0-timeLimit", "0.5")
    page.find("#tool-zone").send_keys(Keys.ENTER)
    page.keys(Keys.ENTER, Keys.RIGHT * 15, Keys.ENTER, Keys.UP * 15, Keys.ENTER, "f")
    page.keys("ccca", Keys.LEFT * 7, Keys.UP * 7)
    page.find("#plan").send_keys(Keys.ENTER)
    page.share()
    draft = client.get_deployment(client.list_deployments(1)[0].id)
    zone = shapely.from_wkt(draft.zones[0].outline)
    assert zone.area / zone.envelope.area > 0.95
    page.find("#sensors-panel summary").send_keys(Keys.ENTER)
    page.find("#row-sensor-0").send_keys(Keys.ENTER)
    page.keys(Keys.RIGHT * 3)
    page.find("#publish").send_keys(Keys.ENTER)
    page.keys("By keys", Keys.ENTER)
    page.until(lambda: page.text("#message"))
    (sensor,) = client.get_current_deployment().sensors
    assert sensor.x > draft.sensors[0].x + 5
    assert sensor.y == pytest.approx(draft.sensors[0].y, abs=0.01)


def test_a_finger_plans_on_a_phone(chromium, running, client):
    phone = {"width": 390, "height": 760, "deviceScaleFactor": 1, "mobile": True}
    chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        page = PlanningPage(chromium, running.root, pointer="touch")
        page.start("#start-empty")
        page.tap((-100, -80), (120, -60), (100, 120), (-110, 100))
        page.drag(page.middle("#finish"))
        page.fill("#sensors-0-count", "1")
        page.fill("#sensors-0-fieldOfView", "360")
        page.fill("#sensors-0-radius", "30")
        page.fill("#goal-0-timeLimit", "0.5")
        planned = page.plan()
        chromium.execute_script("scrollTo(0, 0)")
        page.drag(page.mark("camera"), page.at(50, 50), page.at(120, 130))
        assert float(page.share()[:-1]) < float(planned[:-1])
        assert chromium.execute_script("return document.documentElement.scrollWidth") == phone["width"]
        assert page.errors() == []
    finally:
        chromium.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
