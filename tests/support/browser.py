"""Headless Chromium, with no network."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium")
Service = pytest.importorskip("selenium.webdriver.chrome.service").Service


@contextmanager
def opened(page):
    """The page must load nothing from elsewhere, and log no error."""
    options = webdriver.ChromeOptions()
    for flag in (
        "headless",
        "no-sandbox",
        "disable-dev-shm-usage",
        "disable-background-networking",
        "window-size=1280,900",
        "host-resolver-rules=MAP * ~NOTFOUND",
    ):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as browser:
        browser.get(Path(page).absolute().as_uri())
        yield browser
        # On a busy machine, Chromium remarks that a font was slow to load.
        log = [entry for entry in browser.get_log("browser") if entry["level"] != "INFO"]
        assert log == [], log
        assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
