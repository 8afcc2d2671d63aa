"""A real browser for the tests of the report and the web app. It reaches files and this computer, and no network."""

import shutil

import pytest
from web_page import start_browser


@pytest.fixture(scope="session")
def browser():
    pytest.importorskip("selenium")
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver")
    with start_browser() as driver:
        yield driver
