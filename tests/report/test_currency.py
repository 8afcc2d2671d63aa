"""Amounts carry the sign, and other numbers do not."""

import io
import re
from fractions import Fraction
from pathlib import Path

import oracle
import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.report.currency import in_currency, signed, valid_sign
from matchcore.report.text.layout import number, table

SPELLINGS = [
    ("€", "-6.5", "-€6.5"),
    ("US$", "≈ -1e-9", "≈ -US$1e-9"),
    ("€", "7/3 (≈ 2.33333)", "€7/3 (≈ €2.33333)"),
    ("kr", "-6.5", "kr -6.5"),
    ("Fr.", "≈ 5", "≈ Fr. 5"),
    ("\\g", "5", "\\g 5"),
    ("€", "", ""),
    ("", "5", "5"),
    (None, "5", "5"),
]


@pytest.mark.parametrize(("sign", "written", "shown"), SPELLINGS)
def test_the_sign_stands_before_the_digits(sign, written, shown):
    with in_currency(sign):
        assert signed(written) == shown
    assert signed(written) == written


@pytest.mark.parametrize("sign", ["1", "€²", "\x1b[m", "$\n", "\u202e", "a long sign", 5])
def test_what_could_alter_an_amount_or_the_terminal_is_no_sign(sign):
    with pytest.raises(mc.InputError, match="is no currency sign"):
        valid_sign(sign)


def test_a_table_signs_its_amounts_and_lines_up_their_points():
    rows = [[1, Fraction(5, 4), Fraction(1, 2)], [2, Fraction(120), Fraction(3)]]
    with in_currency("Fr."):
        assert table(["count", "amount", "ratio"], rows, unsigned=["ratio"]).splitlines() == [
            "  count      amount  ratio",
            "      1    Fr. 1.25    0.5",
            "      2  Fr. 120       3",
        ]
        assert number(0) == "Fr. 0"


def test_a_sign_is_all_that_a_currency_adds():
    for seed in range(20):
        game = oracle.small_game(seed)
        for result in (mc.solve(game, unit=1), mc.explain(game), mc.explain(game, game.players[0])):
            text = result.to_text("€")
            assert "€" in text
            assert re.sub(r"(\.\d)0\b", r"\1", text).replace("€", "").split() == result.to_text().split()
            assert not re.search(r"× €|capacity €|€[\d.]+(%| (pair|player|edge)s?\b)", text)


def test_a_capacity_that_changes_is_no_amount():
    changed = mc.what_if(mc.Game([("a", "b", 4), ("b", "c", 6)]), capacity={"b": 1}, reweight=[("a", "b", 5)])
    assert changed.to_text("$").startswith("What if b has capacity 1, not 2; a–b can earn $5, not $4?")


def test_a_confidence_is_no_amount():
    game = mc.Game([(at, at + 1, at + 1) for at in range(30)])
    assert "at least 95% confidence" in mc.solve(game, "shapley", samples=4).to_text("$")


def test_the_games_own_sign_is_the_default_also_in_notebooks(tmp_path):
    (tmp_path / "edges.csv").write_text("a,b,£4\nb,c,£6\n", encoding="utf-8")
    game = mc.read(tmp_path / "edges.csv")
    result = mc.solve(game)
    assert "earns £10 " in result.to_text()
    assert "earns $10 " in result.to_text("$")
    assert "earns 10 " in result.to_text("")
    assert re.findall(r">([^<>]*\d)</td>", game._repr_html_()) == ["£4", "£6", "2", "2", "2"]
    assert re.findall(r">([^<>]*\d)</td>", result._repr_html_()) == ["£2", "£5", "£3", "£4", "£6"]
    assert ">9</td>" in mc.optimize(game, {"a": 9})._repr_html_()


def test_the_command_line_takes_a_sign_for_text_only(tmp_path, monkeypatch, capfd):
    def printed(*arguments, status=0):
        assert main(list(arguments)) == status
        return "".join(capfd.readouterr())

    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text("a,b,£4\nb,c,£6\n", encoding="utf-8")
    assert "earns CHF 10 " in printed("solve", "edges.csv", "--currency", "CHF", "-o", "result.json")
    assert "earn 10," in printed("value", "edges.csv", "--currency", "")
    assert "CHF" not in printed("solve", "edges.csv", "--currency", "CHF", "--json")
    assert "earns £10," in printed("verify", "result.json")
    assert "earns 10," in printed("verify", "result.json", "--json")
    assert "like --currency CHF" in printed("solve", "edges.csv", "--currency", "5", status=2)


def test_a_sign_that_the_terminal_lacks_is_left_out(monkeypatch, capsys):
    screen = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr("sys.stdout", screen)
    assert main(["example", "--currency", "€"]) == 0
    assert b"earns 9310 " in screen.buffer.getvalue()
    assert "The currency sign is left out" in capsys.readouterr().err


def test_an_amount_with_a_sign_has_two_decimals_and_never_one():
    result = mc.solve(mc.Game([("a", "b", 13), ("c", "d", "0.25")]))
    assert "€6.50 " in result.to_text("€")
    assert "€0.125" in result.to_text("€")
    assert "6.50" not in result.to_text()
