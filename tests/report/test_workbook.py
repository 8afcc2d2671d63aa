"""The workbook for a meeting, read back as a spreadsheet would read it."""

import itertools
import re
import zipfile
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook
from report.small_games import LANES, ODD, PATH

import matchcore as mc
from matchcore.report.plain import harmless
from matchcore.report.workbook import sheets
from matchcore.research import generate


class Book:
    def __init__(self, path):
        values = CalamineWorkbook.from_path(path)
        self.rows = {name: values.get_sheet_by_name(name).to_python() for name in values.sheet_names}
        with zipfile.ZipFile(path) as packed:
            self.parts = {name: ElementTree.fromstring(packed.read(name)) for name in packed.namelist()}
        self.sheets = {name: self.parts[f"xl/worksheets/sheet{at}.xml"] for at, name in enumerate(self.rows, 1)}
        styles = self.parts["xl/styles.xml"]
        codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
        self.formats = [codes.get(each.get("numFmtId")) for each in styles.find("{*}cellXfs")]

    def cells(self, sheet):
        return {cell.get("r"): cell for cell in self.sheets[sheet].iterfind(".//{*}c")}

    def format(self, sheet, address):
        return self.formats[int(self.cells(sheet)[address].get("s"))]

    def table(self, sheet):
        """Without the header and the total."""
        return list(itertools.takewhile(lambda row: row[0] != "", self.rows[sheet][1:]))

    def said(self, sheet):
        return " ".join(str(cell) for row in self.rows[sheet] for cell in row)

    def recalculated(self, sheet, formula):
        if other := re.fullmatch(r"'?(.+?)'?!(\w+)", formula):
            return self.recalculated(other[1], self.cells(other[1])[other[2]].findtext("{*}f"))
        letter, first, last = re.search(r"SUM\(([A-Z])(\d+)(?::\1(\d+))?\)", formula).groups()
        total = sum(row[ord(letter) - 65] or 0 for row in self.rows[sheet][int(first) - 1 : int(last or first)])
        return round(total, int(formula[-2])) if formula.startswith("ROUND") else total


@pytest.fixture
def book(tmp_path):
    def book(subject, **options):
        mc.write_report(subject, tmp_path / "meeting.xlsx", **options)
        return Book(tmp_path / "meeting.xlsx")

    return book


def test_it_opens_on_the_verdict_and_has_payoffs_contracts_and_input(book):
    written = book(mc.solve(PATH, unit="0.01"), title="Loads")
    assert list(written.rows) == ["Summary", "Payoffs", "Contracts", "Input"]
    assert written.rows["Summary"][0][0] == "Loads"
    assert written.rows["Summary"][2][0] == "This split is stable: no group can earn more on its own."
    assert written.table("Payoffs") == [["a", 0, 1, "–"], ["b", 5.5, 1, "c"], ["c", 1.5, 1, "b"]]
    assert written.table("Contracts") == [["b", 5.5, "c", 1.5, 7]]
    assert {row[0]: row[1] for row in written.rows["Input"]}.items() >= {"Players": 3, "Unit": 0.01}.items()
    assert "No figure in these cells is rounded" in written.said("Summary")


def test_owners_get_bills_what_they_gain_by_joining_and_transfers(book):
    written = book(LANES)
    assert list(written.rows) == ["Summary", "Bills", "Payoffs", "Matched pairs", "Transfers", "Input"]
    assert written.table("Bills") == [["Alpina", 34, 0, 34, 0], ["Borel", 10, 2, 8, 0.2]]
    assert [row[:4] for row in written.rows["Payoffs"][:3]] == [
        ["Owner", "Payoff", "Alone", "Gains by joining"],
        ["Alpina", 6, 6, 0],
        ["Borel", 2, 0, 2],
    ]
    assert written.table("Transfers") == [["Borel", "Alpina", 2]]


@pytest.mark.parametrize("remedy_given", [False, True])
def test_an_empty_core_gets_each_remedy_with_its_price_as_a_number(book, remedy_given):
    remedy = mc.remedy(ODD)
    written = book(remedy if remedy_given else ODD)
    prices = [remedy.subsidy, remedy.fee, remedy.levy, 0, remedy.value - remedy.value_without]
    assert [row[1] for row in written.table("Remedies")] == pytest.approx(list(map(float, prices)), rel=1e-15)
    assert "%" in written.format("Remedies", "B4") and "%" not in written.format("Remedies", "B3")
    assert [row[1] for row in written.table("Top-ups")] == [each.amount for each in remedy.top_ups]
    assert [tuple(row[:2]) for row in written.table("Pairs to forbid")] == list(remedy.forbid)
    assert [row[0] for row in written.table("Players to leave out")] == list(remedy.exclude)
    assert written.rows["Transfers"][-1][1] == written.rows["Transfers"][-1][2] > 0


def test_remedies_that_are_not_found_in_time_are_said_to_be_left_out(book, monkeypatch):
    def too_slow(game, time_limit):
        raise mc.LimitError("Too slow.")

    monkeypatch.setattr("matchcore.api.gathering.remedy", too_slow)
    written = book(ODD)
    assert "Remedies" not in written.rows and "The remedies are left out" in written.said("Summary")


def test_a_proposal_gets_its_own_bills_and_transfers_only_if_it_adds_up(book):
    written = book(mc.check(LANES, {"Alpina": 5, "Borel": 3}))
    assert "The proposal is not stable" in written.said("Summary")
    assert [row[3] for row in written.table("Bills")] == [35, 7]
    assert written.table("Transfers") == [["Borel", "Alpina", 1]]
    written = book(mc.check(LANES, {"Alpina": 9, "Borel": 3}))
    assert "4 too much" in written.said("Summary") and "Transfers" not in written.rows
    assert [row[3] for row in written.table("Bills")] == [31, 7]


@pytest.mark.parametrize(
    "subject",
    [
        ODD,
        LANES,
        mc.solve(LANES, closest=True),
        mc.check(PATH, {"a": "1/3", "b": "-1/3", "c": 0}),
        generate("geometric", 300, capacities=1, seed=1),
        mc.Game([], players="a"),
    ],
    ids=["empty core", "owners", "credits", "cancelling", "large", "no pair"],
)
def test_amounts_are_formatted_numbers_and_saved_totals_are_what_their_formulas_give(book, subject):
    written, formulas = book(subject), 0
    for name, sheet in written.sheets.items():
        assert sheet.find(".//{*}pane").attrib.items() >= {"ySplit": "1", "state": "frozen"}.items()
        assert sheet.find(".//{*}pageSetUpPr").get("fitToPage") == "1"
        for cell in written.cells(name).values():
            if saved := cell.findtext("{*}v"):
                assert cell.get("t") is None and "0" in written.formats[int(cell.get("s"))]
            if formula := cell.findtext("{*}f"):
                assert float(saved) == pytest.approx(written.recalculated(name, formula), rel=1e-14, abs=0)
                formulas += 1
        for heading, *column in zip(*written.rows[name], strict=True):
            if heading in ("Payoff", "Proposed", "With subsidy", "Bill", "Pair earns", "Amount", "Credit") and column:
                assert {type(cell) for cell in column[:-2]} == {float} and isinstance(column[-1], float)
    assert formulas
    assert [name for name in written.parts if name.startswith("xl/charts/")] == ["xl/charts/chart1.xml"]


def test_just_the_rounded_cells_are_marked_and_the_summary_says_what_that_means(book):
    written = book(mc.Game([("a", "b", "2/3"), ("c", "d", 4)]))
    assert written.table("Payoffs")[0][1] == 1 / 3
    assert "≈" in written.format("Payoffs", "B2") and "≈" not in written.format("Payoffs", "B4")
    assert "marked ≈ is shown rounded" in written.said("Summary")


def test_amounts_keep_the_places_of_a_fine_unit(book):
    written = book(mc.solve(mc.Game([("a", "b", "0.00003")]), unit="0.00001"))
    assert written.format("Payoffs", "B2").startswith("#,##0.00000_")


def test_the_games_own_currency_is_the_default(book, tmp_path):
    (tmp_path / "game.csv").write_text("source,target,weight\na,b,£4\n", "utf-8")
    game = mc.read(tmp_path / "game.csv")
    assert "£" in book(game, statements=tmp_path).format("Payoffs", "B2")
    assert "£2" in (tmp_path / "a.html").read_text("utf-8")
    assert "£" not in book(game, currency="").format("Payoffs", "B2")


def test_an_estimate_is_called_one(book):
    written = book(mc.solve(generate("cycle", 24, capacities=1), "shapley", samples=20))
    assert written.rows["Payoffs"][0][:4] == ["Player", "Estimate", "Interval from", "Interval to"]
    assert "The payoffs are estimates" in written.said("Summary")


def test_the_chart_of_many_parties_counts_each_in_one_band(book):
    solution = mc.solve(generate("bipartite", 2000, capacities=1, weights=range(1, 1000)))
    chart = book(solution).parts["xl/charts/chart1.xml"]
    labels, counts = ([each.text for each in chart.iterfind(f".//{{*}}{part}//{{*}}v")] for part in ("cat", "val"))
    assert len(labels) <= 15 and sum(map(float, counts)) == 2000
    for label, count in zip(labels, counts, strict=True):
        low, high = map(Fraction, re.findall(r"\d+", label) or ("-1/1000", 0))
        assert float(count) == sum(low < payoff <= high for payoff in solution.payoffs.values())


def test_names_stay_text(book):
    names = [
        "=1+1",
        "007",
        "http://example.org",
        "{=A1}",
        "<r>a&</r>",
        "_x0041_",
        "a\x00\x1b\n",
        "W" * 3000,
        " b",
        "\ud800",
    ]
    written = book(mc.Game([(*pair, 2) for pair in itertools.pairwise(names)]), title="=SUM(A1) &P \uffff")
    assert sorted(row[0] for row in written.table("Payoffs")) == sorted(map(harmless, names))
    assert written.rows["Summary"][0][0].startswith("=SUM(A1) &P")
    for sheet in written.sheets.values():
        assert sheet.find("{*}hyperlinks") is None
        assert all(re.match(r"SUM\(|Contracts!", formula.text) for formula in sheet.iterfind(".//{*}f"))
        assert max(float(column.get("width")) for column in sheet.iterfind(".//{*}col")) < 90


def test_columns_fit_their_names_and_their_totals(book):
    written = book(mc.Game([("東京" * 9, "b", 10**12), ("c", "d", "1/3")]), currency="CHF")
    widths = [float(column.get("width")) for column in written.sheets["Payoffs"].iterfind(".//{*}col")]
    assert widths[0] > 36 and widths[1] > len("≈ CHF 1,000,000,000,000.33")


@pytest.mark.parametrize(
    ("sign", "expected"),
    [
        ("€", '"€"#,##0.00_W;"-€"#,##0.00_W'),
        ("dm", '"dm "#,##0.00_W;"dm -"#,##0.00_W'),
        ('%";\\', r'"%″;"\\#,##0.00_W;"-%″;"\\#,##0.00_W'),
        ("", '#,##0.0_W;"-"#,##0.0_W'),
    ],
)
def test_the_currency_is_plain_text_in_the_format_of_amounts_only(book, sign, expected):
    written = book(PATH, currency=sign)
    assert (written.format("Payoffs", "B3"), written.format("Payoffs", "C3")) == (expected, '#,##0_W;"-"#,##0_W')
    assert written.table("Payoffs")[1][1] == 5.5


@pytest.mark.parametrize(("weight", "shown"), [("2e-9", "0.0000000000_"), ("2e-40", "E+00")])
def test_a_tiny_amount_is_not_shown_as_zero(book, weight, shown):
    written = book(mc.Game([("a", "b", weight)]))
    assert written.table("Payoffs")[0][1] == float(weight) / 2 and shown in written.format("Payoffs", "B2")


@pytest.mark.parametrize(
    ("game", "reason"),
    [
        (mc.Game([("a", "b", 2**53 + 2)]), "15 digits"),
        (mc.Game([("a", "b", "12345678901234.56")]), "15 digits"),
        (mc.Game([("a", "b", "1e400")]), "15 digits"),
        (mc.Game([("a", "b", "1e-390"), ("c", "d", 1)]), "too small"),
        (mc.Game([("😀" * 17_000, "b", 1)]), "32,767 characters"),
        (generate("path", 6), "room for 5 players, not 6"),
        (generate("complete", 5, capacities=4), "room for 5 rows, not 10"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_a_spreadsheet_cannot_hold_is_refused_and_nothing_is_written(game, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 5)
    with pytest.raises(mc.LimitError, match=reason):
        mc.write_report(game, tmp_path / "meeting.xlsx", statements=tmp_path / "statements")
    assert not list(tmp_path.iterdir())


def test_a_result_without_a_split_gets_no_workbook(tmp_path):
    with pytest.raises(mc.InputError, match="a result of ranges is not"):
        mc.write_report(mc.ranges(PATH), tmp_path / "meeting.xlsx")


def test_write_still_saves_the_tables_for_programs_and_a_page_under_any_name(tmp_path):
    mc.write(mc.solve(PATH), tmp_path / "result.xlsx")
    assert list(Book(tmp_path / "result.xlsx").rows) == ["players", "matching", "summary"]
    mc.write(mc.solve(PATH), tmp_path / "page.xlsx", format="html")
    assert "<!DOCTYPE html>" in (tmp_path / "page.xlsx").read_text("utf-8")
