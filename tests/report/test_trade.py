"""What people read about games with quantities."""

import random
import re
from fractions import Fraction
from html import unescape
from itertools import combinations

import pytest
from python_calamine import CalamineWorkbook
from trade_oracle import small_markets

import matchcore as mc
from matchcore.api import page
from matchcore.core import budget
from matchcore.report.workbook import writing

SALE = mc.Game([("seller", "buyer", 1)], quantities={"seller": 10, "buyer": -4}, net=True)
RIVALS = mc.Game([("s", "b", 1), ("t", "b", 1)], quantities={"s": 10, "t": 10, "b": -4}, net=True)
# The roof has too much, too little, too much and nothing; at last it buys from the shop.
DAY = mc.Game(
    [("roof", "shop", 3), ("roof", "home", 2)],
    quantities={"roof": [9, 1, 8, 0, -1], "shop": [-2, -5, -4, -1, 1], "home": [-3, -1, 0, -1, 0]},
    net=True,
)


def homes(count, periods):
    rng = random.Random(count)
    quantities = {f"h{v}": [rng.randint(-9, 9) for _ in range(periods)] for v in range(count)}
    return mc.Game([(u, v, 2) for u, v in combinations(quantities, 2)], quantities=quantities, net=True)


def flat(text):
    return " ".join(text.split())


def shown(markup):
    """The words of HTML or SVG."""
    return flat(unescape(re.sub(r"(?s)<(style|script)>.*?</\1>|<[^>]*>", " ", markup)))


@pytest.fixture
def report(tmp_path):
    def report(subject, **options):
        mc.write_report(subject, tmp_path / "report.html", **options)
        return (tmp_path / "report.html").read_text("utf-8")

    return report


@pytest.fixture
def sheets(tmp_path):
    def sheets(subject):
        mc.write_report(subject, tmp_path / "book.xlsx")
        book = CalamineWorkbook.from_path(tmp_path / "book.xlsx")
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}

    return sheets


@pytest.fixture
def statement(tmp_path):
    def statement(subject, party, **options):
        mc.write_report(subject, statements=tmp_path / "statements", **options)
        return shown((tmp_path / "statements" / f"{party}.html").read_text("utf-8"))

    return statement


def test_the_text_gives_amounts_without_a_currency_and_each_way_of_a_pair():
    text = flat(mc.solve(DAY).to_text("€"))
    assert "moves an amount of 11 in 2 pairs, and earns €30" in text
    assert "payoff sells buys home €6 0 3 roof €4.50 10 1 shop €19.50 1 7" in text
    assert text.endswith("all 5 periods: from to amount earns roof shop 7 €21 roof home 3 €6 shop roof 1 €3")
    assert flat(mc.valuation(DAY, ["roof", "home"]).to_text()).endswith("roof home 4 8")


def test_a_blocking_group_earns_its_total_and_not_its_gains_per_unit():
    text = flat(mc.check(DAY, {"roof": 0, "shop": 0, "home": 30}).to_text())
    assert "roof and shop get 0 in this split, and can earn 24 on their own. That is a gain of 24" in text


def test_no_text_speaks_of_capacities_or_matchings():
    for game, market in small_markets(7):
        first, nothing = market.parties[0], dict.fromkeys(market.parties, 0)
        results = [mc.solve(game, rule, unit=1) for rule in ("midpoint", "shapley")]
        results += [mc.valuation(game), mc.check(game, nothing), mc.explain(game), mc.explain(game, first)]
        results += [mc.remedy(game), mc.optimize(game, {first: 1})]
        if len(market.parties) > 1:
            results += [mc.what_if(game, drop=[first]), mc.departures(game)]
        for result in results:
            assert not re.search("capacit|match|swap|partners|pairwise", result.to_text())
            assert not re.search("(?i)capacit|match|weight", shown(result._repr_html_()).partition("Contracts")[0])


def test_the_text_counts_the_periods_in_which_a_side_gets_nothing():
    counted = "Of 4 periods with trade, the sellers get nothing in 2 and the buyers get nothing in 1."
    assert counted in mc.solve(DAY).to_text()
    assert "Here the sellers get nothing. seller trades, and gets nothing." in mc.solve(SALE).to_text()
    unsided = mc.Game([("z", "a", 1), ("b", "y", 1)], quantities={"z": 10, "a": 4, "b": 10, "y": 4})
    assert "one end of every flow gets nothing. b and z trade, and get nothing." in mc.solve(unsided).to_text()


def test_nothing_is_said_where_both_sides_gain_or_prices_move_no_money():
    even = mc.Game(SALE.edges, quantities={"seller": 4, "buyer": -4}, net=True)
    for result in (mc.solve(even), mc.solve(SALE, "nucleolus"), mc.solve(SALE, owners={"seller": "A", "buyer": "A"})):
        assert "Market prices" not in result.to_text()


def test_the_rules_that_are_named_do_what_is_said_of_them():
    assert {mc.solve(SALE, rule).payoffs["seller"] for rule in ("egalitarian", "least-core")} == {2}
    for game, market in small_markets(12):
        nucleolus, shapley = (mc.solve(game, rule).payoffs for rule in ("nucleolus", "shapley"))
        pairs = [{market.owner[end] for end in pair} for pair in mc.solve(game).matching]
        for party, (_, most) in mc.ranges(game).ranges.items():
            alone = market.values[frozenset([party])]
            assert (nucleolus[party] > alone) == (most > alone)
            assert shapley[party] > alone or not any(party in pair and len(pair) == 2 for pair in pairs)


def test_the_nucleolus_is_named_only_up_to_20_parties():
    assert "nucleolus" in mc.solve(homes(20, 1)).to_text()
    text = mc.solve(homes(21, 1)).to_text()
    assert "nucleolus" not in text
    assert "rule='shapley', an estimate at this size" in text


def test_a_trader_who_gets_nothing_is_told_what_would_help(statement):
    assert "rule='nucleolus' is stable" in mc.explain(SALE, "seller").to_text()
    assert "gains nothing" not in mc.explain(SALE, "buyer").to_text()
    (chosen,) = (flow.source for flow in mc.solve(RIVALS).flows)
    assert "No stable split rewards it. rule='shapley' rewards all who trade" in mc.explain(RIVALS, chosen).to_text()
    assert "You trade, and gain nothing by it. Market prices" in statement(SALE, "seller")
    assert "gain nothing" not in statement(SALE, "buyer")
    assert "Market prices" not in statement(mc.check(SALE, {"seller": 0, "buyer": 4}), "seller")


def test_a_statement_has_the_amounts_and_earnings_with_each_partner(statement):
    words = statement(DAY.layered(None, {"roof": 10, "shop": 30, "home": 9}), "roof", currency="€")
    assert "You sell 10 of a surplus of 18, and buy 1 of a need of 1 over all 5 periods." in words
    assert "Sold Bought Pair earns Your share home 3 – €6.00 €0.00 shop 7 1 €24.00 €4.50" in words
    assert "Your bill €5.50" in words


def test_a_proposal_among_owners_counts_what_they_earn_alone_and_from_trade(statement, sheets):
    proposal = mc.check(DAY, {"A": 10, "B": 20}, owners={"roof": "A", "home": "A", "shop": "B"})
    words = statement(proposal, "A")
    assert "you would earn 8. Here you get 2 more." in words
    assert "Your shares of your pairs 18 You pay B -8 Your payoff 10" in words
    assert "Prices" not in sheets(proposal)


def test_the_plots_have_the_heights_of_each_period(report):
    markup = report(DAY)
    heights = [
        [100 - float(y) for y in re.findall(r"V([\d.]+)H", path)] for path in re.findall(r'<path .* d="(.*)"', markup)
    ]
    traded, surplus, need = ([each / 10 for each in path] for path in heights[:3])
    assert (traded, surplus, need) == ([5, 1, 4, 0, 1], [9, 1, 8, 0, 1], [5, 6, 4, 2, 1])
    assert [[round(0.03 * each, 1) for each in path] for path in heights[3:]] == [[2.4, 3, 3, 0, 3], [0, 3, 0, 0, 1.5]]
    assert "the shapley rule of this report does not" in shown(report(mc.solve(DAY, "shapley")))
    assert "over time" not in report(SALE)


def test_a_year_of_quarter_hours_makes_a_small_page_that_says_what_it_leaves_out(report, monkeypatch):
    monkeypatch.setattr(page, "ranges", None)
    markup = report(homes(7, 35_040), players=["h1"])
    words = shown(markup)
    assert len(markup) < 400_000
    assert {path.count("H") for path in re.findall(r'<path .* d="(.*)"', markup)} == {365}
    for said in ("mean of 96 periods", "first 500 of 35,040", "Ranges are left out", "too large for this page"):
        assert said in words


def test_the_nearest_split_is_sought_only_where_that_is_quick(report, monkeypatch):
    proposal = mc.check(DAY, {"roof": 0, "shop": 0, "home": 30})
    assert "Nearest stable" in report(proposal)
    monkeypatch.setattr(budget, "_QUICK", 0)
    assert "shows one beside the proposal" in report(proposal)


def test_labels_of_periods_stay_text_and_fit_a_phone(browser, report, sheets, tmp_path):
    labels = ["<img src=x>", "=1+1", "007", *(f"2030-01-01T0{hour}:00:00+01:00" for hour in range(8))]
    quantities = {"a": dict.fromkeys(labels, 2), "b": dict.fromkeys(labels, -1)}
    game = mc.Game([("a", "b", 1)], quantities=quantities, net=True)
    assert [row[0] for row in sheets(game)["Periods"][1:12]] == labels
    report(game)
    screen = {"width": 360, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get((tmp_path / "report.html").as_uri())
    assert browser.find_element("css selector", ".periods span").text == labels[0]
    assert browser.execute_script("return [document.images.length, document.body.scrollWidth <= 360]") == [0, True]


def test_the_sheets_add_up_to_the_value(sheets):
    for game, market in small_markets(8):
        book, result = sheets(game), mc.solve(game)
        totalled = {"Flows": "Earns", "Periods": "Earns", "Prices": "Payoff", "Payoffs": "Payoff"}
        totalled |= {"Contracts": "Pair earns", "Pairs that trade": "Pair earns"}
        for name in totalled.keys() & book.keys() if result.flows else ():
            headings, *rows = book[name]
            if totalled[name] in headings:
                cells = [row[headings.index(totalled[name])] for row in rows[:-2]]
                assert sum(cells) == pytest.approx(float(market.value))
        assert len(book["Flows"]) == 1 + len(result.flows) + 2 * bool(result.flows)
        assert not re.search("(?i)capacit|matched", str(book))


def test_a_sheet_that_would_be_too_long_is_left_out_and_that_is_said(sheets, monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 5)
    book = sheets(DAY)
    assert book["Periods"][1] == ["0", 5, 12, 0, 12]
    assert "Prices" not in book
    assert "Left out: its 12 rows are more than the 5 of a sheet" in str(book["Summary"])


def test_figures_show_what_pairs_earn_and_no_capacity(tmp_path):
    def edge_labels(subject):
        return sorted(link.label for link in mc.draw(subject)._drawing.links)

    owned = DAY.layered({"roof": "A", "home": "A", "shop": "B"})
    assert [edge_labels(each) for each in (DAY, mc.solve(DAY), owned, mc.solve(owned))] == [
        ["2", "3"],
        ["24", "6"],
        [""],
        ["24"],
    ]
    assert "its gain per unit" in repr(mc.draw(DAY))
    assert [node.above for node in mc.draw(SALE)._drawing.nodes] == ["-4", "10"]
    assert "The blue polygon is the core" in repr(mc.draw(DAY, core=True))
    mc.draw(mc.solve(DAY), tmp_path / "day.tex")
    assert "{24}" in (tmp_path / "day.tex").read_text("utf-8")


def test_a_notebook_shows_quantities_and_limits_without_a_currency(tmp_path):
    (tmp_path / "gains.csv").write_text("source,target,weight,limit\na,b,€3,2\n", "utf-8")
    game = mc.read(tmp_path / "gains.csv", quantities={"a": [Fraction(5, 2), -1], "b": [-4, 0]}, net=True)
    assert "Gain per unit Limit a b €3 2 Players over all 2 periods Player Surplus Need a 2.5 1 b 0.0 4" in shown(
        game._repr_html_()
    )
    assert "Flows Source Target Amount Period a b 2 0" in shown(mc.solve(game)._repr_html_())
