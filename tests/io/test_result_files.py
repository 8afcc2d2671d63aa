import sys
from fractions import Fraction

import oracle
import pytest
from python_calamine import CalamineWorkbook

import matchcore as mc

TRIANGLE = mc.Game([("=SUM(A1)", "007", 1), ("007", "c,d", 1), ("c,d", "=SUM(A1)", 1)], 1)


def test_csv_holds_exact_payoffs_and_no_formula(tmp_path):
    mc.write(mc.solve(TRIANGLE), tmp_path / "result.csv")
    assert (tmp_path / "result.csv").read_text().splitlines() == [
        "player,payoff,subsidized_payoff",
        "007,1/3,0.5",
        "'=SUM(A1),1/3,0.5",
        '"c,d",1/3,0.5',
    ]


def test_a_workbook_has_a_sheet_for_each_part_and_keeps_names_as_text(tmp_path):
    mc.write(mc.solve(TRIANGLE), tmp_path / "result.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "result.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert sheets["players"][1:3] == [["007", "1/3", 0.5], ["=SUM(A1)", "1/3", 0.5]]
    assert sheets["matching"][0] == ["source", "target", "weight"] and len(sheets["matching"]) == 2
    assert [row[sheets["conflict_groups"][0].index("share")] for row in sheets["conflict_groups"][1:]] == [0.5] * 3
    summary = dict(zip(*sheets["summary"], strict=True))
    assert (summary["verdict"], summary["subsidy"], summary["in_core"]) == ("empty-core", 0.5, "false")


def test_the_csv_of_a_finding_says_who_walks_away(tmp_path):
    game = mc.Game([("a", "b", 4), ("c", "d", 2)])
    mc.write(mc.check(game, {"a": 1, "b": 1, "c": 2, "d": 2}), tmp_path / "finding.csv")
    rows = (tmp_path / "finding.csv").read_text().splitlines()
    assert rows == ["player,payoff,in_coalition", "a,1,true", "b,1,true", "c,2,false", "d,2,false"]


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_keep_labels_and_are_exact_unless_told_otherwise(library):
    result = mc.solve(mc.Game([(1, 2, 1), (2, 3, 1), (1, 3, 1)], 1))
    frame = result.to_frame(library=library)
    assert type(frame).__module__.startswith(library)
    assert list(frame["player"]) == [1, 2, 3] and list(frame["payoff"]) == [Fraction(1, 3)] * 3
    assert list(result.to_frame(library=library, exact=False)["payoff"]) == [1 / 3] * 3
    assert list(result.to_frame("matching", library=library)["weight"]) == [1]
    assert list(result.to_frame("summary", library=library)["verdict"]) == ["empty-core"]


def test_a_frame_that_cannot_be_made_says_what_can(monkeypatch):
    result = mc.solve(oracle.FIGURE_1)
    with pytest.raises(mc.InputError, match="players, matching"):
        result.to_frame("pairs")
    with pytest.raises(mc.InputError, match="exact=True"):
        mc.solve(mc.Game([("a", "b", "1e400")])).to_frame(exact=False)
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(mc.InputError, match="pip install polars"):
        result.to_frame(library="polars")
