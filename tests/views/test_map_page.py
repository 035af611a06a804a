"""The map page of the real service, in a real browser."""

import re
from dataclasses import replace

import pyproj
import pytest
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.wait import WebDriverWait

from scripts.browser import find_chromium, running_browser
from scripts.harness import running_service
from sensordeploy import Client, Planner, Scenario, Sensor
from sensordeploy.store.deployments import Store
from tests.drawn_plans import plan, sensor
from tests.scenarios import box, one_sensor

MARKUP = '</title><img src="x" id="made">'
EAST, NORTH = 300_000, 5_000_000
FIELD = box("V", EAST, NORTH, width=20_000)
SENSORS = [
    sensor("camera", EAST + 4000, NORTH + 3000, 2000, field_of_view=90, heading=45),
    sensor("mast", EAST + 15_000, NORTH + 9000, 2000, standing=True),
    sensor(MARKUP, EAST + 9000, NORTH + 9000, 2000),
]
PLAN = plan([FIELD], SENSORS, crs="EPSG:32632")


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """A service, and a way to put a plan into its store."""
    store = Store(tmp_path_factory.mktemp("page") / "store.sqlite")
    edges = {"xMin": EAST, "yMin": NORTH, "xMax": EAST + 20_000, "yMax": NORTH + 20_000}
    scenario = Scenario(
        [FIELD], crs=PLAN.crs, elevation=edges | {"rows": 2, "columns": 2, "heights": "0 9 5 80"}
    )
    with running_service(store.path) as service:
        yield service, lambda deployment: store.add(scenario, deployment)


@pytest.fixture(scope="module")
def browser(require):
    require(find_chromium(), "Chromium with chromedriver")
    with running_browser() as browser:
        yield browser


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def middle(element):
    return [element.rect[at] + element.rect[size] / 2 for at, size in (("x", "width"), ("y", "height"))]


def comes_to_show(browser, selector, text):
    wait = WebDriverWait(browser, 60, 0.1, [StaleElementReferenceException])
    return wait.until(lambda _: any(text in each.text for each in find(browser, selector)))


def test_the_page_is_to_scale_tells_details_and_keeps_ids_as_text(browser, service, tmp_path):
    scenario = Scenario([box("A", 0, 0, 128, 64, id=MARKUP)], [Sensor("A/V", 32, id=MARKUP)])
    Planner(tmp_path / "service.sqlite").compute_deployment(scenario)
    browser.get("about:blank")
    browser.get_log("browser")
    browser.get(service.root)

    (zone,), (disc,) = find(browser, ".zone"), find(browser, ".sensor")
    assert zone.rect["width"] == pytest.approx(2 * zone.rect["height"], rel=0.02)
    assert disc.rect["width"] == pytest.approx(zone.rect["height"], rel=0.02)
    assert [cell.text for cell in find(browser, "#zones td")] == [MARKUP, "AUDIO", "8,192 m²", "39.3%"]

    webdriver.ActionChains(browser).move_to_element_with_offset(disc, 20, 20).perform()
    assert comes_to_show(browser, "#details", f"Sensor {MARKUP}")
    assert comes_to_show(browser, "#details", "radius 32 m\nhas AUDIO/VIDEO\nenabled AUDIO")
    assert find(browser, "#made") == []
    assert find(browser, "header a")[0].get_attribute("href") == f"{service.url}?wsdl"
    loaded = browser.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
    assert set(loaded) <= {service.root}
    assert browser.get_log("browser") == []


def test_the_page_follows_the_plan_behind_a_password(browser, store):
    planner = Planner(store)
    with running_service(store, {"SENSORDEPLOY_READ_PASSWORD": "sesame"}) as service:
        browser.get(service.root.replace("//", "//me:sesame@"))
        assert comes_to_show(browser, "h1", "No deployment yet")
        planner.compute_deployment(one_sensor())
        planner.compute_deployment(one_sensor())
        assert comes_to_show(browser, "h1", "Deployment 2")
        assert "need the full password" in find(browser, "#detections-panel")[0].get_attribute("textContent")
        find(browser, "#history a")[1].click()
        assert comes_to_show(browser, ".note", "This is not the current deployment.")
    assert comes_to_show(browser, "#offline", "The service does not answer.")


def test_the_map_zooms_about_the_pointer_pans_and_keeps_its_scale(browser, shared):
    service, store = shared
    store(PLAN)
    browser.get(service.root)
    (disc,), (viewport,), (scale,) = find(browser, "#s0"), find(browser, "#viewport"), find(browser, "#scale")
    width, place = disc.rect["width"], middle(disc)

    webdriver.ActionChains(browser).scroll_from_origin(ScrollOrigin.from_element(disc), 0, -250).perform()
    WebDriverWait(browser, 60, 0.1).until(lambda _: disc.rect["width"] > 1.9 * width)
    assert middle(disc) == pytest.approx(place, abs=3)
    kilometres = float(scale.text.removesuffix(" km"))
    assert scale.rect["width"] / kilometres == pytest.approx(disc.rect["width"] / 4, rel=0.02)

    webdriver.ActionChains(browser, duration=0).drag_and_drop_by_offset(viewport, 60, -40).perform()
    assert middle(disc) == pytest.approx([place[0] + 60, place[1] - 40], abs=3)
    viewport.send_keys("-")
    assert disc.rect["width"] == pytest.approx(width, rel=0.02)
    find(browser, "#zoom-all")[0].click()
    assert middle(disc) == pytest.approx(place, abs=1)
    assert find(browser, "#north")[0].is_displayed()
    assert not re.search("feasible|objective|bound", find(browser, "body")[0].text.lower())


def test_the_list_finds_a_sensor_and_the_pointer_tells_its_coordinates(browser, shared):
    service, store = shared
    store(PLAN)
    browser.get(service.root)
    find(browser, "#search")[0].send_keys("MAS")
    (row,) = [each for each in find(browser, "#sensors button") if each.is_displayed()]
    assert "standing" in row.text
    row.click()
    assert middle(find(browser, "#marks .chosen .standing")[0]) == pytest.approx(
        middle(find(browser, "#viewport")[0]), abs=1
    )

    webdriver.ActionChains(browser).move_to_element(find(browser, "#viewport")[0]).perform()
    readout = re.fullmatch(
        r"x (.*), y (.*) \(EPSG:32632\)\n(.*)° N, (.*)° E", find(browser, "#coordinates")[0].text
    )
    x, y, latitude, longitude = map(float, readout.groups())
    assert (x, y) == pytest.approx((EAST + 15_000, NORTH + 9000), abs=15)
    degrees = pyproj.Transformer.from_crs(PLAN.crs, "EPSG:4326").transform(x, y)
    assert (latitude, longitude) == pytest.approx(degrees, abs=2e-5)

    assert find(browser, "#relief image")[0].is_displayed()
    find(browser, "[data-layer=relief]")[0].click()
    assert not find(browser, "#relief image")[0].is_displayed()


def test_changes_and_detections_come_while_the_view_stays(browser, shared):
    service, store = shared
    first = store(PLAN)
    browser.get(service.root)
    find(browser, "#zoom-in")[0].click()
    view = find(browser, "#map")[0].get_dom_attribute("viewBox").split()

    camera, mast, _ = SENSORS
    sensors = (replace(camera, y=camera.y + 500), mast, sensor("drone", EAST + 9000, NORTH + 12_000, 2000))
    second = store(replace(PLAN, sensors=sensors, based_on=first.id))
    seen = {"sequence": 1, "deployment": second.id, "sensor": "mast", "time": "2026-05-04T18:30:02Z"}
    seen |= {"event": "entered", "subject": MARKUP, "x": mast.x, "y": mast.y}
    Client(service.url).report_detections("game", [seen])

    assert comes_to_show(browser, "#detections li", f"18:30:02Z\n{MARKUP}\nentered mast")
    assert middle(find(browser, "#sightings path")[0]) == pytest.approx(
        middle(find(browser, "#s1")[0]), abs=1
    )
    assert [each.get_attribute("id") for each in find(browser, ".sensing")] == ["m1"]
    assert [each.get_attribute("textContent") for each in find(browser, "#changes li")] == [
        f"{MARKUP}gone from 309000, 5009000",
        "dronenew at 309000, 5012000",
        "cameramoved 500 m to 304000, 5003500",
    ]
    assert find(browser, "#moves .lost")[0].is_displayed()
    assert find(browser, "#map")[0].get_dom_attribute("viewBox").split()[::2] == view[::2]
    assert find(browser, "#made") == []

    Client(service.url).report_detections("game", [seen | {"sequence": 2, "event": "left"}])
    assert comes_to_show(browser, "#detections li", "left mast")
    assert find(browser, ".sensing") == []


def test_a_sensor_far_from_a_tiny_zone_is_marked_in_its_place(browser, shared):
    service, store = shared
    store(plan([box("V", width=2)], [sensor("far", 3000, 500, radius=200)], layout="cover"))
    browser.get(service.root)
    assert middle(find(browser, "#m0 path")[0]) == pytest.approx(middle(find(browser, "#s0")[0]), abs=1)
