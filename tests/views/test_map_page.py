"""The map page of the real service, in a real browser."""

import pytest
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver.support.wait import WebDriverWait

from scripts.browser import find_chromium, running_browser
from scripts.harness import running_service
from sensordeploy import Planner, Scenario, Sensor
from tests.scenarios import box, one_sensor

MARKUP = '</title><img src="x" id="made">'


@pytest.fixture(scope="module")
def browser(require):
    require(find_chromium(), "Chromium with chromedriver")
    with running_browser() as browser:
        yield browser


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def comes_to_show(browser, selector, text):
    wait = WebDriverWait(browser, 60, 0.1, [StaleElementReferenceException])
    return wait.until(lambda _: any(text in each.text for each in find(browser, selector)))


def test_the_page_is_to_scale_tells_details_and_keeps_ids_as_text(browser, service, tmp_path):
    scenario = Scenario([box("A", 0, 0, 128, 64, id=MARKUP)], [Sensor("A/V", 32, id=MARKUP)])
    Planner(tmp_path / "service.sqlite").compute_deployment(scenario)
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
        find(browser, "#history a")[1].click()
        assert comes_to_show(browser, ".note", "This is not the current deployment.")
    assert comes_to_show(browser, "#offline", "The service does not answer.")
