"""xlsx, xls and ods."""

import datetime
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
    with pytest.raises(InputError, match=r"row 5: '1,500'.*--decimal"):
        read(workbook(one=[*EDGES, ["b", "c", "1,500"]]))


def test_a_fraction_that_became_a_date_is_refused(workbook):
    with pytest.raises(InputError, match="row 5: '2026-03-01'"):
        read(workbook(one=[*EDGES, ["b", "c", datetime.date(2026, 3, 1)]]))


def test_a_sheet_is_chosen_only_where_no_other_could_be_meant(workbook):
    assert "sheet 'Lanes'" in read(workbook(Notes=[["Read me"]], Lanes=EDGES)).notes
    path = workbook(May=EDGES, June=[["x", "y", 2]])
    with pytest.raises(InputError, match=r"'May', 'June'.*--sheet"):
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
