"""A real Chromium without a screen, for the page's tests and its benchmark."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from unittest.mock import patch

from selenium import webdriver

_QUIET = ("gpu", "quic", "background-networking", "component-update", "sync", "dev-shm-usage")


def find_chromium() -> str | None:
    """Its path, if its driver is installed too."""
    return shutil.which("chromedriver") and (shutil.which("chromium") or shutil.which("google-chrome"))


@contextmanager
def running_browser() -> Iterator[webdriver.Chrome]:
    """With a fresh profile, and a window of 1,300 by 900 pixels."""
    options = webdriver.ChromeOptions()
    options.binary_location = find_chromium() or ""
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    flags = ["headless", "no-first-run", "window-size=1300,900", *(f"disable-{each}" for each in _QUIET)]
    with TemporaryDirectory() as profile, patch.dict(os.environ, no_proxy="localhost,127.0.0.1"):
        for flag in [*flags, f"user-data-dir={profile}", *["no-sandbox"] * (os.geteuid() == 0)]:
            options.add_argument(f"--{flag}")
        with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
            yield browser
