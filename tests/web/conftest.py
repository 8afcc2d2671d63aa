import json

import pytest
from web_page import Page, serving

import matchcore as mc
from matchcore.research import generate


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served") / "temporary", "--no-browser") as running:
        yield running


@pytest.fixture
def page(browser, server, tmp_path):
    """Afterwards the console must be empty, and nothing but the server may have been asked."""
    browser.get("about:blank")
    for log in ("performance", "browser"):
        browser.get_log(log)
    (tmp_path / "downloads").mkdir()
    yield Page(browser, server, tmp_path / "downloads")
    assert browser.get_log("browser") == []
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    asked = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert asked
    assert [each for each in asked if not each.startswith((server.address, "data:"))] == []
    browser.get("about:blank")


@pytest.fixture
def file(tmp_path):
    def written(name, content):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.fixture(scope="package")
def slow_game(tmp_path_factory):
    """Its nucleolus takes minutes."""
    path = tmp_path_factory.mktemp("games") / "slow.csv"
    mc.write(generate("bipartite", 1000, degree=20, seed=1), path)
    return path
