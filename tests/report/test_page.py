import base64
import dataclasses
import gzip
import itertools
import json
import re
from fractions import Fraction
from html.parser import HTMLParser

import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.report.page import listings
from matchcore.research import generate

HOSTILE = ["<script>", "A & B_{1}", "</script><img src=x>", '"><b onclick="f()">', "{{ 7*7 }}", "<!--", "Zürich"]
HOSTILE_GAME = mc.Game([(*pair, 3 + len(pair[0])) for pair in itertools.pairwise(HOSTILE)])
PATH = mc.Game([("a", "b", 4), ("b", "c", 5), ("c", "d", 4)], 1)
ODD = mc.Game([("a", "b", 2), ("b", "c", 2), ("a", "c", 2)], 1)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report. Afterwards the console must be empty, and nothing but the file may have been asked for."""
    path = tmp_path / "report.html"

    def visit(subject, width=1100, media="screen", **options):
        mc.write_report(subject, path, **options)
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
        browser.get(path.as_uri())
        return browser

    browser.get("about:blank")
    for log in ("performance", "browser"):
        browser.get_log(log)
    yield visit
    assert browser.get_log("browser") == []
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    asked = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert {address for address in asked if not address.startswith("data:")} == {path.as_uri()}


def section(page, title):
    return page.find_element("xpath", f"//section[.//h2='{title}']")


def rows(page, title):
    """The rows in view."""
    script = """return [...arguments[0].querySelectorAll("tbody tr")].filter((row) => row.checkVisibility())
        .map((row) => [...row.cells].map((cell) => cell.textContent))"""
    return page.execute_script(script, section(page, title))


def sort(page, title, heading):
    section(page, title).find_element("xpath", f".//th/button[.='{heading}']").click()


def said(page, selector):
    return [each.get_attribute("textContent") for each in page.find_elements("css selector", selector)]


def test_the_page_shows_verdict_payoffs_ranges_and_contracts(visit):
    page = visit(mc.solve(mc.Game([("a", "b", 4), ("b", "c", 7)], 1), unit="0.01"))
    assert said(page, ".verdict") == ["This split is stable: no group can earn more on its own."]
    assert rows(page, "Players") == [
        ["a", "0.00", "0.00", "0.00", "1", "–"],
        ["b", "5.50", "4.00", "7.00", "1", "c"],
        ["c", "1.50", "0.00", "3.00", "1", "b"],
    ]
    assert rows(page, "Contracts") == [["b", "5.50", "c", "1.50", "7.00"]]
    track, bar, dot = (page.find_element("css selector", f".{name}").rect for name in ("track", "bar", "dot"))
    per_unit = track["width"] / int(said(page, ".scale i")[-1])
    places = [bar["x"], dot["x"] + dot["width"] / 2, bar["x"] + bar["width"]]
    assert [(x - track["x"]) / per_unit for x in places] == pytest.approx([4, 5.5, 7], abs=0.05)
    assert "(0, 4, 3)" in said(page, "svg text")


def test_a_proposal_names_who_leaves_and_who_is_out_of_range(visit):
    page = visit(mc.check(PATH, {"a": 4, "b": 0, "c": 3, "d": 1}))
    assert said(page, ".verdict") == ["The proposal is not stable: a group gains by leaving."]
    assert [row[0] for row in rows(page, "Players") if row[-1] == "would leave"] == ["b", "c"]
    assert (said(page, ".below .name"), said(page, ".above .name")) == (["b"], ["a"])
    assert mc.check(PATH, {row[0]: row[2] for row in rows(page, "Players")}).in_core


def test_an_empty_core_shows_its_conflict_and_no_ranges(visit):
    page = visit(ODD)
    assert said(page, ".verdict")[0].startswith("No split is stable")
    assert sorted(rows(page, "The conflict")) == [[f"{pair} 2", "2", "× 1/2"] for pair in ("a–b", "a–c", "b–c")]
    assert said(page, ".chart") == []


@pytest.mark.parametrize("ask", [mc.solve, mc.remedy, lambda game: mc.check(game, {"a": 1, "b": 1, "c": 0})])
def test_an_empty_core_shows_the_remedies_and_their_lists(visit, ask):
    page, remedy = visit(ask(ODD), currency="$"), mc.remedy(ODD)
    assert len(said(page, ".remedies li")) == 5 and said(page, ".price")[0].startswith("$1,")
    assert [row[1] for row in rows(page, "Top-ups")] == ["$1"]
    assert [tuple(row[:2]) for row in rows(page, "Pairs to forbid")] == list(remedy.forbid)
    assert rows(page, "Players to leave out") == [list(remedy.exclude)]


def test_owners_see_what_they_gain_by_joining_their_transfers_and_their_bills(visit):
    owners, costs = {"a": "Alpina", "b": "Alpina", "c": "Borel"}, {"a": 20, "b": 20, "c": 10}
    game = mc.Game([("a", "b", 6), ("b", "c", 8), ("a", "c", 8)], 1, owners=owners, costs=costs)
    for subject in (game, mc.check(game, {"Alpina": 6, "Borel": 2})):
        page = visit(subject, currency="€")
        assert [row[:4] for row in rows(page, "Owners")] == [["Alpina", "€6", "€6", "€0"], ["Borel", "€2", "€0", "€2"]]
        assert rows(page, "Bills") == [["Alpina", "€34", "€0", "€34", "0.0%"], ["Borel", "€10", "€2", "€8", "20.0%"]]
        assert rows(page, "Transfers") == [["Borel", "Alpina", "€2"]]
        assert said(page, "dd")[-1] == "€42" and said(page, ".remedies") == []


def test_hostile_names_stay_text_in_the_browser(visit):
    page = visit(mc.check(HOSTILE_GAME, dict.fromkeys(HOSTILE, 0)), title="</title><script>")
    sort(page, "Players", "Player")
    assert sorted(row[0] for row in rows(page, "Players")) == sorted(said(page, ".name")) == sorted(HOSTILE)
    assert set(said(page, "svg text")) >= {"<script>", "A & B_{1}", "{{ 7*7 }}", "<!--"}
    assert page.title == said(page, "h1")[0] == "</title><script>"
    assert len(said(page, "script")) == 1
    assert said(page, "img, b, [onclick]") == []
    for typed, found in (("& b_{", "A & B_{1}"), ("ZURICH", "Zürich")):
        search = section(page, "Players").find_element("tag name", "input")
        search.clear()
        search.send_keys(typed)
        assert found in [row[0] for row in rows(page, "Players")]
        assert all(found in "".join(row) for row in rows(page, "Players"))


def test_sorting_is_exact_where_floats_tie(visit):
    weights = {"a": 10**30 + 2, "b": 9, "c": 10**30 + 4, "d": 10**30, "e": 10}
    page = visit(mc.Game([(name, name.upper(), weight) for name, weight in weights.items()]))
    for expected in ("CADEB", "BEDAC"):
        sort(page, "Contracts", "Pair earns")
        assert "".join(row[0] for row in rows(page, "Contracts")).upper() == expected


def test_sorting_and_search_reach_all_of_5000_players(visit, monkeypatch):
    monkeypatch.setattr("matchcore.api.page.SOME_RANGES", 2)
    solution = mc.solve(generate("bipartite", 5000, capacities=1, weights=range(2, 10**6, 2)))
    page = visit(solution)
    assert [Fraction(row[1]) for row in rows(page, "Players")] == sorted(solution.payoffs.values())[::-1][:25]
    assert len(said(page, ".bar")) == 2
    sort(page, "Players", "Least")
    sort(page, "Players", "Least")
    assert [bool(row[2]) for row in rows(page, "Players")[:3]] == [True, True, False]
    sort(page, "Players", "Player")
    section(page, "Players").find_element("css selector", ".more").click()
    assert [row[0] for row in rows(page, "Players")] == list(map(str, range(225)))
    section(page, "Players").find_element("tag name", "input").send_keys("4999")
    assert rows(page, "Players")[0][0] == "4999"
    assert all("4999" in "|".join(row) for row in rows(page, "Players"))
    section(page, "Players").find_element("tag name", "input").send_keys("x")
    assert (rows(page, "Players"), said(page, ".count")[0]) == ([], "0 matching rows.")


def test_a_phone_needs_no_sideways_scrolling_of_the_page(visit):
    game = mc.Game([("W" * 200, "b", 10**12), ("b", "c", "1/3"), *((number, "c", 1) for number in range(9))])
    page = visit(game, width=360, title="W" * 80)
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360


def test_print_has_all_rows_of_a_middling_game_and_no_controls(visit):
    page = visit(generate("path", 30, capacities=1), media="print")
    assert len(rows(page, "Players")) == 30
    assert not any(each.is_displayed() for each in page.find_elements("css selector", "input, .more, a"))


def test_the_download_is_a_result_that_verifies(visit, tmp_path):
    page = visit(HOSTILE_GAME)
    page.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    page.find_element("partial link text", "result.json").click()
    from selenium.webdriver.support.wait import WebDriverWait

    saved = tmp_path / "result.json"
    WebDriverWait(page, 60, 0.05).until(lambda _: saved.exists() and saved.stat().st_size)
    assert main(["verify", str(saved)]) == 0
    assert mc.read_result(saved).payoffs == mc.solve(HOSTILE_GAME).payoffs


@pytest.fixture
def written(tmp_path):
    def written(subject, **options):
        mc.write_report(subject, tmp_path / "report.html", **options)
        return " ".join((tmp_path / "report.html").read_text(encoding="utf-8").split())

    return written


def test_a_large_result_is_packed_and_a_huge_one_left_out(written, monkeypatch, tmp_path):
    monkeypatch.setattr("matchcore.api.page.PLAIN_BYTES", 10)
    packed = base64.b64decode(
        re.search(r'"result.json.gz" href="data:application/gzip;base64,(.*?)"', written(PATH))[1]
    )
    assert json.loads(gzip.decompress(packed))["value"] == "8"
    (tmp_path / "result.json.gz").write_bytes(packed)
    assert main(["verify", str(tmp_path / "result.json.gz")]) == 0
    monkeypatch.setattr("matchcore.api.page.PACKED_BYTES", 10)
    assert "The result is too large for this page" in written(PATH)


def test_whatever_is_left_out_is_said(written, monkeypatch):
    monkeypatch.setattr(listings, "MOST_ROWS", 28)
    monkeypatch.setattr("matchcore.api.page.SMALL_PLAYERS", 5)
    monkeypatch.setattr("matchcore.api.page.MIDDLING_EDGES", 5)
    game = generate("path", 30)
    assert "only the first 28 of 30" in written(game)
    assert "Ranges are left out for a game of this size" in written(game)
    assert "Ranges were found for 1 of the 30 players" in written(game, players=[7])


def test_ranges_that_take_too_long_are_left_out(written, monkeypatch):
    monkeypatch.setattr("matchcore.api.page.SECONDS", 1e-9)
    assert "Ranges are left out. They took more than" in written(PATH)


@pytest.mark.parametrize(
    ("game", "payoffs", "tolerance", "words"),
    [
        (PATH, (1, 3, 3, 1), 0, "The proposal is stable: no group"),
        (PATH, (2, 2, 2, 2), 1, "The proposal is stable to within 1."),
        (PATH, (3, 3, 3, 3), 0, "it hands out 4 too much"),
        (PATH, (-1, 3, 3, 1), 0, "it hands out 2 too little"),
        (ODD, (1, 1, 0), 0, "No other proposal would be stable"),
    ],
)
def test_each_kind_of_proposal_gets_its_verdict(written, game, payoffs, tolerance, words):
    assert words in written(mc.check(game, dict(zip("abcd", payoffs, strict=False)), tolerance=tolerance))


def test_an_estimate_is_called_one_wherever_it_appears(written):
    page = written(mc.solve(generate("cycle", 24, capacities=1), "shapley", samples=20))
    for words in (
        "shapley, estimated",
        "its estimated payoff",
        ">Estimate</button>",
        ">Estimate</span>",
        "Interval to",
    ):
        assert words in page


def test_a_game_with_capacities_above_two_gets_a_page_without_ranges(written):
    game = mc.Game(generate("complete", 6, capacities=3).edges, 3, players="abcdefghijk")
    page = written(mc.check(game, mc.solve(game).payoffs))
    assert "The proposal is stable" in page
    assert "Ranges are left out." in page


def test_a_result_whose_proof_fails_gets_no_page(tmp_path):
    with pytest.raises(mc.ProofError):
        mc.write_report(dataclasses.replace(mc.solve(PATH), value=Fraction(9)), tmp_path / "report.html")
    assert not list(tmp_path.iterdir())


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("ask", [lambda game: game, mc.solve, mc.ranges])
def test_a_notebook_shows_tables_in_which_names_stay_text(ask):
    shown = Parsed(ask(HOSTILE_GAME)._repr_html_())
    assert shown.tags == {"div", "p", "table", "caption", "thead", "tbody", "tr", "th", "td"}
    assert set(shown.texts) >= set(HOSTILE)


def test_a_notebook_shows_the_first_rows_of_a_large_game():
    assert "… and 4,979 more rows" in Parsed(generate("path", 5000)._repr_html_()).texts


@pytest.mark.parametrize(
    ("game", "options", "heading"),
    [
        (ODD, {}, "With subsidy"),
        (PATH, {"rule": "nearest", "target": dict.fromkeys("abcd", 0)}, "Target"),
        (mc.Game([("a", "b", 5)]), {"unit": 1}, "Unrounded"),
    ],
)
def test_the_table_of_players_shows_the_amounts_in_a_solutions_parts(tmp_path, game, options, heading):
    mc.write_report(mc.solve(game, **options), tmp_path / "report.html")
    assert f">{heading}<" in (tmp_path / "report.html").read_text(encoding="utf-8")
