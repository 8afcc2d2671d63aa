"""The four steps, in a real browser."""

import itertools
import shlex
import zipfile
from fractions import Fraction

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook
from selenium.webdriver import ActionChains, Keys
from web_page import until

import matchcore as mc
from matchcore.cli import main

ROW = "from,to,gain\na,b,24\nb,c,48\nc,d,60\n"
STABLE = "This split is stable: no group can earn more on its own."
HOSTILE = [
    "<script>",
    "A & B",
    "</td><img src=x>",
    "'\"><b onclick='f()'>",
    "{{ 7*7 }}",
    "=1+1",
    "a:b#c&d=%41",
    "Zürich",
]


def answer_of(page, path):
    return page.bring(path).click("See the answer", "#reading")


def row_of_four(page, file):
    page.bring(file("row.csv", ROW)).type("capacity:inside", "1")
    return page.click("See the answer", "#reading")


def payoffs(page):
    return {row[0]: row[1] for row in page.rows("#listing")}


def lit_up(page):
    script = """return [...document.querySelectorAll("#leavers rect[stroke]:not([fill='#ffffff']) + text")]
        .filter((name) => name.matches("[text-anchor=middle]")).map((name) => name.textContent)"""
    return page.browser.execute_script(script)


def test_a_file_shows_its_first_rows_and_how_they_were_read(page, file):
    page.bring(file("lanes.csv", "Savings in May\n\nfrom;to;saving\nLyon;Nice;1.200,50\nNice;Turin;80\n"))
    assert page.said(".read p") == "Read as 3 players, 2 edges, capacity 2."
    assert page.rows(".glimpse")[:3] == [
        ["1", "Savings in May", "", ""],
        ["3", "from", "to", "saving"],
        ["4", "Lyon", "Nice", "1.200,50"],
    ]
    assert page.said(".glimpse thead th").split() == ["Player", "Partner", "Weight"]
    assert "'1.200,50' read as 1200.50" in page.said(".notes")
    assert page.rows(".notes + .scroll")[0] == ["Lyon", "Nice", "1200.5"]


@pytest.mark.parametrize(
    ("event", "filling"),
    [
        ("new DragEvent('drop', {dataTransfer: data, bubbles: true})", "data.items.add(new File([cells], 'a.tsv'))"),
        ("new ClipboardEvent('paste', {clipboardData: data, bubbles: true})", "data.setData('text/plain', cells)"),
    ],
    ids=["dropped", "pasted"],
)
def test_cells_are_read(page, event, filling):
    script = f"const [cells] = arguments, data = new DataTransfer(); {filling}; document.body.dispatchEvent({event})"
    page.browser.execute_script(script, "Le Mans\tNice\t5\r\nNice\tSan Remo\t7\r\n")
    assert page.settle().rows(".notes + .scroll") == [["Le Mans", "Nice", "5"], ["Nice", "San Remo", "7"]]


def test_each_doubt_of_the_reader_is_a_choice_and_names_no_flag(page, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        pairs = [["from", "to", "km", "euros"], ["a", "b", 1, 10], ["b", "a", 2, 30], ["b", "c", 3, 5]]
        for title, rows in {
            "May": pairs[:2],
            "June": pairs,
            "owners": [["player", "owner"], "aX", "bX", "cY"],
        }.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    page.bring(tmp_path / "book.xlsx")
    for offered in (["June", "May"], ["euros", "km"], ["add them up", "keep the largest", "keep the smallest"]):
        assert sorted(page.said(".question button").split("\n")) == offered
        assert "book.xlsx" in page.said(".question")
        assert "--" not in page.said(".question")
        page.click(offered[0], ".question")
    assert page.rows(".notes + .scroll") == [["a", "b", "40"], ["b", "c", "5"]]
    page.click("another sheet", "#side-owners").click("owners", "#side-owners")
    assert page.said(".read p") == "Read as 2 owners of 3 players, 2 edges, capacity 2."


def test_a_template_lists_the_players_and_reads_back(page, file):
    page.bring(file("row.csv", ROW)).type("capacity:inside", "3")
    template = page.download("Download a template", "capacities.xlsx", "#side-capacity")
    assert dict(mc.read(file("row.csv", ROW), capacity=template).capacity) == dict.fromkeys("abcd", 3)
    page.bring(file("costs.csv", "player,cost\na,100\nb,100\nc,100\nd,100\n"), "costs").type("capacity:inside", "1")
    page.click("See the answer", "#reading")
    assert [row[3] for row in page.rows("#listing")] == [
        f"{float(100 - each):g}" for each in mc.solve(mc.read(file("row.csv", ROW), capacity=1)).payoffs.values()
    ]


def test_a_rule_a_unit_and_a_currency_are_chosen_and_two_rules_compared(page, file):
    row_of_four(page, file)
    assert page.said("#verdict .verdict") == STABLE
    assert page.said("#picture text").split().count("60") == 1
    page.pick("rule", "egalitarian").type("unit", "0,5").type("currency", "$")
    assert payoffs(page) == {"a": "$12.00", "b": "$12.00", "c": "$36.00", "d": "$24.00"}
    page.pick("beside", "shapley")
    assert page.said(".compared .verdict").split("\n") == [
        STABLE,
        "This split is not stable: a group gains by leaving.",
    ]
    assert ["b", "$12.00", "$18.00", "$6.00"] in page.rows("#comparison")


def test_a_long_table_is_paged_sorted_and_searched(page, file):
    answer_of(page, file("pairs.csv", "a,b,weight\n" + "".join(f"Zürich {n},p{n},{2 * n}\n" for n in range(1, 41))))
    assert page.said("#listing .count") == "Rows 1 to 25 of 80."
    page.click("Payoff", "#listing thead").click("Last", "#listing")
    assert [row[1] for row in page.rows("#listing")] == ["3", "2", "2", "1", "1"]
    page.click("Player", "#listing thead")
    assert list(payoffs(page))[8:11] == ["p9", "p10", "p11"]
    page.control("list:find").send_keys("zurich 4")
    assert list(payoffs(page.settle())) == ["Zürich 4", "p4", "p40", "Zürich 40"]
    assert page.browser.switch_to.active_element.get_attribute("value") == "zurich 4"


def test_a_party_is_explained_from_the_table_and_from_the_picture(page, file):
    row_of_four(page, file).click("c", "#listing tbody")
    assert "In every stable split, c gets between 24 and 60." in page.said("dialog")
    page.click("Close", "dialog")
    until(lambda: "party" not in page.browser.current_url)
    page.find("#picture .target").click()
    assert "In every stable split, a gets between 0 and 24." in page.settle().said("dialog")


@pytest.mark.parametrize(
    ("way", "verdict", "total", "grocer"),
    [
        ("pay a subsidy", "With a subsidy of €30, this split is stable", 170, "€30"),
        ("charge a fee", "With a fee of €6 for each player who leaves, this split is stable", 140, "€24"),
        ("take a levy", "With a levy of ≈ 17.6% of what leavers earn, this split is stable", 140, "≈ €24.71"),
        ("forbid pairs", STABLE, 140, "€0"),
        ("leave players out", STABLE, 140, None),
    ],
)
def test_each_remedy_applies_and_back_undoes_it(page, way, verdict, total, grocer):
    page.click("No stable split").click("See the answer", "#reading").click(way, "#remedies")
    assert page.said("#verdict .verdict").startswith(verdict)
    paid = {name: Fraction(amount.strip("≈ €")) for name, amount in payoffs(page).items()}
    assert abs(sum(paid.values()) - total) < 0.03
    assert paid.get("Grocer") == (grocer and Fraction(grocer.strip("≈ €")))
    page.browser.back()
    until(lambda: page.said("#verdict .verdict").startswith("No split is stable"))


def test_an_edit_is_judged_and_one_click_moves_to_the_nearest_stable_split(page, file):
    row_of_four(page, file).click("Negotiate")
    assert page.said("#judgement .verdict").startswith("The proposal is stable")
    for party, amount in zip("abcd", ("12", "12", "30", "30"), strict=True):
        page.pay(party, amount)
    assert page.said("#judgement .verdict") == "The proposal is not stable: a group gains by leaving."
    assert "b and c get 42 in this split, and can earn 48 on their own" in page.said("#judgement")
    assert lit_up(page) == ["b", "c"]
    page.click("Move to the nearest stable split")
    assert [row[2] for row in page.rows("#editor")] == ["9", "15", "33", "27"]
    assert page.said("#judgement .verdict").startswith("The proposal is stable")
    assert lit_up(page) == []
    assert "can be 1234 or 1.234" in page.pay("a", "1,234").said("#judgement")


def test_a_proposal_is_dropped_on_the_table_and_its_doubts_are_its_own(page, file):
    row_of_four(page, file).click("Negotiate")
    script = """const data = new DataTransfer(); data.items.add(new File([arguments[0]], "offers.csv"));
        const drop = new DragEvent("drop", {dataTransfer: data, bubbles: true});
        document.querySelector(".moves label").dispatchEvent(drop)"""
    page.browser.execute_script(script, "player;first;second\na;0;1.250\nb;0;23\nc;0;30\nd;84;30\n")
    page.settle().click("second", ".question").click("point", ".question")
    assert [row[2] for row in page.rows("#editor")] == ["1.25", "23", "30", "30"]


def test_an_edited_payoff_shows_the_bill(page):
    page.click("Companies and bills").click("Negotiate").pay("Alpina", "2850")
    assert page.rows("#judgement")[0][:4] == ["Alpina", "€5030", "€430", "€4600"]


def test_a_corrected_file_keeps_the_settings_and_other_cells_do_not(page, file):
    page.bring(file("row.csv", ROW)).type("capacity:inside", "1").bring(file("row.csv", ROW + "d,e,5\n"))
    assert page.said(".read p") == "Read as 5 players, 4 edges, capacity 1."
    page.click("Paste cells from")
    for _ in range(2):
        page.find("textarea[data-takes=game]").send_keys("a,b,1\n")
        assert page.click("Use these cells").said(".read p").endswith("capacity 2.")
        page.type("capacity:inside", "1")


def test_downloads_that_are_asked_for_at_once_all_arrive(page):
    page.click("Shared loads").click("Take it away")
    page.browser.execute_script("document.querySelectorAll('[data-do=paper]').forEach((button) => button.click())")
    names = ["meeting.xlsx", "report.html", "result.json", "statements.zip"]
    until(lambda: sorted(path.name for path in page.downloads.iterdir()) == names)


def test_a_party_is_dropped_and_a_weight_changed(page, file):
    row_of_four(page, file).click("Negotiate")
    page.find("[data-group=drop] input").send_keys("e\n")
    assert "The game has no player 'e'" in page.settle().said("#changes")
    page.click("Take back: e leaves").find("[data-group=drop] input").send_keys("d\n")
    assert "The total falls by 36, from 84 to 48." in page.settle().said("#changes")
    page.find("[data-group=reweight] input").send_keys("a\tb\t50,5\n")
    assert "from 84 to 50.5." in page.settle().said("#changes")
    page.click("Go on with the changed market").click("See the answer", "nav")
    assert list(payoffs(page)) == ["a", "b", "c"]
    page.click("Back to the file's market")
    assert list(payoffs(page)) == ["a", "b", "c", "d"]


def test_all_is_taken_away_and_the_command_line_gives_the_same_answer(page, monkeypatch):
    page.click("Companies and bills").click("Take it away")
    names = "meeting.xlsx", "report.html", "statements.zip", "result.json"
    workbook, report, statements, result = (page.download(name, name) for name in names)
    book = CalamineWorkbook.from_path(str(workbook))
    assert ["Alpina", 5030, 440, 4590] in [row[:4] for row in book.get_sheet_by_name("Bills").to_python()]
    assert "<h1>Stability report: round_trips.csv</h1>" in report.read_text("utf-8")
    assert zipfile.ZipFile(statements).namelist() == ["Alpina.html", "Borel.html", "Castor.html", "Dorn.html"]
    for link in page.browser.find_elements("css selector", "#papers a"):
        link.click()
        until((page.downloads / link.text).exists)
    monkeypatch.chdir(page.downloads)
    assert main(["verify", "result.json"]) == 0
    assert main([*shlex.split(page.said(".command"))[1:], "-o", "again.json"]) == 0
    assert (page.downloads / "again.json").read_bytes() == result.read_bytes()


def test_the_keyboard_alone_goes_through_the_four_steps(page):
    def press(words, *keys):
        for _ in range(80):
            ActionChains(page.browser).send_keys(Keys.TAB).perform()
            if words in page.browser.switch_to.active_element.accessible_name:
                ActionChains(page.browser).send_keys(*keys).perform()
                return page.settle()
        pytest.fail(f"Tab never reaches {words!r}.")

    press("Shared loads", Keys.ENTER)
    press("2 See the answer", Keys.SPACE)
    assert "Basel works with" in press("Basel", Keys.ENTER).said("dialog")
    ActionChains(page.browser).send_keys(Keys.ESCAPE).perform()
    assert page.browser.switch_to.active_element.text == "Basel"
    press("Negotiate", Keys.ENTER)
    assert "hands out €719 too little" in press("Proposed payoff of Basel", "1").said("#judgement")
    assert "proposal is stable" in press("nearest stable", Keys.ENTER).said("#judgement")
    press("Take it away", Keys.ENTER)
    press("result.json", Keys.ENTER)
    until((page.downloads / "result.json").exists)


def test_names_stay_text_on_every_step(page, tmp_path):
    game = mc.Game([(*pair, 3 + len(pair[0])) for pair in itertools.pairwise(HOSTILE)])
    mc.write(game, tmp_path / "<img src=x>.csv")
    assert page.bring(tmp_path / "<img src=x>.csv").said("#reading h3").startswith("<img src=x>.csv")
    assert sorted(payoffs(page.click("See the answer", "#reading"))) == sorted(HOSTILE)
    page.click(HOSTILE[3], "#listing tbody")
    assert page.said("dialog h2") == HOSTILE[3]
    page.click("Close", "dialog").click("Negotiate")
    for name in HOSTILE:
        page.pay(name, "1")
    page.browser.refresh()
    assert page.settle().said("#judgement dd").split()[1] == str(len(HOSTILE))
    page.find("[data-group=drop] input").send_keys(f"{HOSTILE[2]}\n")
    assert f"What if {HOSTILE[2]} leaves?" in page.settle().said("#changes")
    assert "'./<img src=x>.csv'" in page.click("Take it away").said(".command")
    assert page.browser.find_elements("css selector", "body :is(script, img, [onclick])") == []


def test_the_policy_stops_a_script_that_got_into_the_page(page):
    page.browser.execute_script(
        "document.body.insertAdjacentHTML('beforeend', '<b id=b onclick=\"window.ran=1\">b</b>')"
    )
    page.find("#b").click()
    assert page.browser.execute_script("return window.ran") is None
    assert "Content Security Policy" in page.browser.get_log("browser")[0]["message"]


def test_a_reload_loses_nothing_and_a_second_tab_disturbs_nothing(page, file):
    row_of_four(page, file).pick("rule", "nucleolus").click("Negotiate").pay("a", "1")
    before, first = (page.said("main"), page.rows("#editor")), page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.browser.get(page.server.address)
    answer_of(page.settle(), file("row.csv", "from,to,gain\nx,y,10\n"))
    assert payoffs(page) == {"x": "5", "y": "5"}
    page.browser.close()
    page.browser.switch_to.window(first)
    page.browser.refresh()
    assert (page.settle().said("main"), page.rows("#editor")) == before


def test_long_work_shows_its_progress_and_is_cancelled(page, slow_game):
    answer_of(page, slow_game).pick("rule", "nucleolus", wait=False)
    until(lambda: "coalitions" in page.said("#basis .working"))
    page.click("Cancel")
    assert page.said("#basis .question p").startswith("The work was cancelled.")
    assert page.said("#verdict") == ""
    assert page.pick("rule", "midpoint").said("#verdict .verdict") == STABLE


def test_the_browser_gets_nothing_without_the_token(browser, server):
    browser.get(f"http://127.0.0.1:{server.port}/")
    assert "Bring a file" not in browser.page_source
    assert "403" in browser.page_source


@pytest.mark.parametrize("example", ["Companies and bills", "Energy sharing", "No stable split"])
def test_no_step_is_wider_than_a_phone(page, example):
    screen = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    page.click(example)
    for step in ("Bring a file", "See the answer", "Negotiate", "Take it away"):
        assert page.click(step, "nav").browser.execute_script("return document.documentElement.scrollWidth") <= 360
        assert page.said(".question") == ""
