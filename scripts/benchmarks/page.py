"""The page for 5,000 sensors against that for 500: made by the real service, drawn and zoomed in Chromium."""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import requests
import shapely
from selenium.webdriver import Chrome

from scripts.benchmarks.report import Report
from scripts.browser import running_browser
from scripts.harness import running_service
from sensordeploy import Scenario, Sensor, Zone
from sensordeploy.geometry.elevation import Elevation
from sensordeploy.model.plan import Deployment, PlannedSensor, PlannedZone
from sensordeploy.schema.status import Status
from sensordeploy.store.deployments import Store

SIZES = (500, 5000)
PARTS = ("discs", "viewsheds")
RADIUS, SPACING, VERTICES = 100, 110, 200
RUNS = 3
ZOOMS = ("zoom-in", "zoom-in", "zoom-out", "zoom-out")
MOST_RATIO = 12
NEXT_FRAME = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"


class Times(NamedTuple):
    """In seconds."""

    made: float
    drawn: float
    zoomed: float
    megabytes: float


def made_up(count: int, ragged: bool) -> tuple[Scenario, Deployment]:
    """Sensors strewn equally densely at any count. No search is run: only the drawing is measured."""
    dice, side = np.random.default_rng(count), SPACING * math.sqrt(count)
    shape = {"x_min": 0, "y_min": 0, "x_max": side, "y_max": side}
    waves = np.sin(np.linspace(0, side / 150, 400))
    ground = Elevation(**shape, columns=400, rows=400, heights=(40 * np.outer(waves, waves)).round(1))
    sensors = tuple(
        PlannedSensor(
            id=f"camera-{number}",
            capabilities=("VIDEO",),
            enabled=("VIDEO",),
            radius=RADIUS,
            assigned=True,
            zone="field",
            x=x,
            y=y,
            **(viewshed(dice, x, y) if ragged else {}),
        )
        for number, (x, y) in enumerate(dice.uniform(0, side, (count, 2)).round(1).tolist())
    )
    covered = 0.7 * side**2
    plan = Deployment(
        status=Status.FEASIBLE,
        layout="siting" if ragged else "cover",
        objective=covered,
        covered_area=covered,
        zone_area=side**2,
        zones=(PlannedZone(("VIDEO",), id="field", area=side**2, covered_area=covered, **shape),),
        sensors=sensors,
    )
    stock = [Sensor("V", RADIUS, count=count)]
    return Scenario([Zone("V", **shape)], stock, elevation=ground if ragged else None), plan


def viewshed(dice: np.random.Generator, x: float, y: float) -> dict[str, object]:
    """Three quarters of a disc, with a ragged edge."""
    heading = dice.uniform(0, 360)
    angles = np.radians(heading + np.linspace(-135, 135, VERTICES - 1))
    reach = RADIUS * np.clip(0.8 + dice.normal(0, 0.035, len(angles)).cumsum(), 0.3, 1)
    edge = np.column_stack([x + reach * np.sin(angles), y + reach * np.cos(angles)])
    footprint = shapely.to_wkt(shapely.Polygon([(x, y), *edge]), rounding_precision=2)
    return {"heading": heading, "field_of_view": 270, "footprint": footprint}


def until_painted(browser: Chrome, action: Callable[[], object]) -> float:
    """A screenshot waits for every pixel. What one takes when nothing has changed is taken off."""

    def timed(step: Callable[[], object]) -> float:
        began = time.perf_counter()
        step()
        browser.execute_async_script(NEXT_FRAME)
        browser.execute_cdp_cmd("Page.captureScreenshot", {"format": "jpeg", "quality": 1})
        return time.perf_counter() - began

    return timed(action) - timed(lambda: None)


def measure(browser: Chrome, count: int, ragged: bool) -> Times:
    """The medians of a few visits, after the service has made the page."""
    with TemporaryDirectory() as folder, running_service(store := Path(folder, "store.sqlite")) as service:
        with requests.Session() as session:
            session.trust_env = False
            for size in (5, count):  # the first has the service do its imports
                Store(store).add(*made_up(size, ragged))
                page = session.get(service.root, timeout=600)
                page.raise_for_status()
        drawn, zoomed = [], []
        for _ in range(RUNS):
            browser.get("about:blank")
            drawn.append(until_painted(browser, lambda: browser.get(service.root)))
            if browser.execute_script("return document.querySelectorAll('.sensor').length") != count:
                raise RuntimeError(f"the page does not show {count} sensors")
            zoomed.append(statistics.mean(zoom(browser, button) for button in ZOOMS))
    made = page.elapsed.total_seconds()
    return Times(made, statistics.median(drawn), statistics.median(zoomed), len(page.content) / 1e6)


def zoom(browser: Chrome, button: str) -> float:
    """Seconds from a press of the button to the new picture."""
    return until_painted(browser, lambda: browser.execute_script(f"byId('{button}').click()"))


def main() -> None:
    """Prints the table, and exits with status 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only, report = parser.parse_args().only, Report()
    report.table("Footprints", "Sensors", "Page", "Made, once", "Drawn", "One zoom")
    with running_browser() as browser:
        for part in [only] if only else PARTS:
            few, many = (measure(browser, count, part == "viewsheds") for count in SIZES)
            for count, times in zip(SIZES, (few, many), strict=True):
                report.row(
                    part, f"{count:,}", f"{times.megabytes:.1f} MB", *(f"{s:.2f} s" for s in times[:3])
                )
            for what, ratio in (("drawn", many.drawn / few.drawn), ("zoomed", many.zoomed / few.zoomed)):
                met = 0 < ratio <= MOST_RATIO
                report.target(f"5,000 {part} {what}, against 500", f"{ratio:.1f}×", f"≤ {MOST_RATIO}×", met)
    report.finish()


if __name__ == "__main__":
    main()
