"""xlsx, xls and ods."""

import datetime
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest
import xlsxwriter

from matchcore import Game, InputError, read

EDGES = [["from", "to", "gain"], ["a", "b", 1.234]]


@pytest.fixture
def workbook(tmp_path):
    def make(**sheets):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "d/m"}) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for at, row in enumerate(rows):
                    sheet.write_row(at + 2, 1, row)
        return tmp_path / "book.xlsx"

    return make


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_older_and_open_workbooks_are_read(extension):
    game = read(Path(__file__).parent / f"samples/lanes.{extension}")
    assert game == Game([("Köln", "7", 1.5), ("7", "007", 20)])


def test_a_true_number_says_nothing_about_numbers_stored_as_text(workbook):
    game = read(workbook(one=[*EDGES, ["b ", "c", "2,5"]]))
    assert game.edges == (("a", "b", Fraction("1.234")), ("b", "c", Fraction("2.5")))
    with pytest.raises(InputError, match=r"row 5: '1,500'.*decimal="):
        read(workbook(one=[*EDGES, ["b", "c", "1,500"]]))


def test_a_fraction_that_became_a_date_is_refused(workbook):
    with pytest.raises(InputError, match="row 5: '2026-03-01'"):
        read(workbook(one=[*EDGES, ["b", "c", datetime.date(2026, 3, 1)]]))


def test_a_sheet_is_chosen_only_where_no_other_could_be_meant(workbook):
    assert "sheet 'Lanes'" in read(workbook(Notes=[["Read me"]], Lanes=EDGES)).notes
    path = workbook(May=EDGES, June=[["x", "y", 2]])
    with pytest.raises(InputError, match=r"'May', 'June'.*sheet="):
        read(path)
    assert read(path, sheet="june").names == read(path, sheet=2).names == ("x", "y")


def test_one_workbook_can_hold_the_game_and_its_capacities(workbook):
    path = workbook(Lanes=EDGES, Trucks=[["firm", "trucks"], ["a", 1], ["b", 3]])
    assert dict(read(path, capacity=path).capacity) == {"a": 1, "b": 3}


def test_a_failed_formula_in_a_matrix_is_noted(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["", "x", "y"], ["p", 1, 2], ["q", 3, 4]]):
            sheet.write_row(at, 0, row)
        sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")
    assert "formulas that show an error" in " ".join(read(tmp_path / "book.xlsx").notes)


def test_a_damaged_workbook_is_refused(tmp_path):
    (tmp_path / "book.xls").write_bytes((Path(__file__).parent / "samples/lanes.xls").read_bytes()[:900])
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        read(tmp_path / "book.xls")


SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_merged_names_durations_errors_and_hidden_cells_are_read_alike_in_each_kind_of_workbook(extension):
    with pytest.raises(InputError, match="row 5: the weight is missing"):
        read(SAMPLES / f"marked.{extension}")
    game = read(SAMPLES / f"marked.{extension}", skip_incomplete=True)
    assert game == Game([("Lyon", "Nice", 5400), ("Lyon", "Turin", 108000), ("Nice", "Turin", 900)])
    notes = " ".join(game.notes)
    assert "count as empty: 1 cell, from C5" in notes and "1 hidden row read like the others, from row 4" in notes


def rewritten(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member.replace(old, new) if name == part else member)
    return path


@pytest.mark.parametrize("saved", [b"<v>0</v>", b"<v />", b""])
@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([*EDGES, ["b", "c", "=1+2"]], "D5"),
        ([["one", "two", "EUR"], ["a", "b", "=1+2"], ["b", "c", "=2+2"]], "D4"),
        ([*EDGES, ["=C4", "c", 3]], "B5"),
        ([["", "x", "y"], ["p", 1, 2], ["q", "=1+2", 4]], "C5"),
    ],
)
def test_a_formula_with_no_saved_value_is_refused(workbook, rows, cell, saved):
    path = rewritten(workbook(one=rows), "xl/worksheets/sheet1.xml", b"</f><v>0</v>", b"</f>" + saved)
    with pytest.raises(InputError, match=f"cell {cell}: the formula has no saved value"):
        read(path, skip_incomplete=True)


def test_a_formula_with_no_saved_value_is_refused_in_ods_and_in_capacities(workbook, tmp_path):
    (tmp_path / "book.ods").write_bytes((SAMPLES / "marked.ods").read_bytes())
    saved = b' office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
    with pytest.raises(InputError, match="cell C5: the formula has no saved value"):
        read(rewritten(tmp_path / "book.ods", "content.xml", saved, b">"))
    path = workbook(Lanes=EDGES, Trucks=[["firm", "capacity"], ["a", 1], ["b", "=1+2"]])
    with pytest.raises(InputError, match="'Trucks', cell C5"):
        read(path, capacity=path)


def test_a_formula_that_is_not_needed_or_was_worked_out_does_no_harm(workbook):
    path = workbook(Lanes=[["from", "to", "weight", "double"], ["a", "b", 3, "=2*D4"], ["Total", "", "=SUM(D4)"]])
    assert read(path).edges == (("a", "b", 3),)
    path = rewritten(workbook(one=[*EDGES, ["b", "c", "=1-1"]]), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert read(path) == Game([("a", "b", 1.234)], players="c")


@pytest.mark.parametrize("display", ["[h]:mm", "h:mm"])
def test_durations_are_weights_in_a_list_or_matrix_and_times_of_day_are_not(tmp_path, display):
    def reading(*rows):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet, style = book.add_worksheet(), book.add_format({"num_format": display})
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(at, column, cell, style if isinstance(cell, float) else None)
        return read(tmp_path / "book.xlsx")

    timed = Game([("a", "x", 5400), ("b", "y", 21600)])
    assert reading(["from", "to", "time"], ["a", "x", 1 / 16], ["b", "y", 0.25]) == timed
    assert reading(["haulier", "partner", "time to deliver"], ["a", "x", 1 / 16], ["b", "y", 0.25]) == timed
    assert reading(["a", "x", 1 / 16], ["b", "y", 0.25]) == timed
    assert reading(["", "x", "y"], ["a", 1 / 16, ""], ["b", "", 0.25]) == timed
    assert reading(["from", "to", "wait", "EUR"], ["a", "b", 0.25, 3]).edges == (("a", "b", 3),)
    if display == "h:mm":
        for heading in ("departure time", "Anpfiff", "saved_at"):
            assert reading(["from", "to", heading], ["a", "b", 0.25]).edges == (("a", "b", 1),)
        assert reading(["who", "hour", "gain"], ["a", 0.25, 3]).edges == (("06:00:00", "a", 3),)
        assert reading(["", 0.25, 0.5], ["a", 3, 0], ["b", 0, 4]) == Game([("a", "06:00:00", 3), ("b", "12:00:00", 4)])


def test_a_merged_cell_gives_its_name_to_each_row_but_not_its_heading_or_amount(tmp_path):
    def reading(*ranges):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet = book.add_worksheet()
            cells = {"A1": "from", "B1": "to", "C1": "gain", "C2": "EUR", "A3": 7, "B3": "b", "C3": 5, "B4": "c"}
            for place in ranges:
                sheet.merge_range(place, "")
            for place, cell in (cells | ({} if "C3:C4" in ranges else {"C4": 6})).items():
                sheet.write(place, cell)
        return read(tmp_path / "book.xlsx")

    assert reading("A1:A2", "B1:B2", "A3:A4") == Game([(7, "b", 5), (7, "c", 6)])
    with pytest.raises(InputError, match="row 4: the weight is merged with the one above"):
        reading("A3:A4", "C3:C4")


def test_a_saved_zero_beside_other_results_counts_with_a_warning(workbook):
    path = workbook(one=[*EDGES, ["b", "c", "=1-1"], ["c", "d", "=1+2"]])
    game = read(rewritten(path, "xl/worksheets/sheet1.xml", b"1+2</f><v>0", b"1+2</f><v>3"))
    assert game == Game([("a", "b", 1.234), ("c", "d", 3)]) and "1 formula read as 0, from D5" in game.notes[-1]
