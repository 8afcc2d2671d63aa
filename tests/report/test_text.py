import re
from fractions import Fraction
from itertools import pairwise

import oracle
import pytest

import matchcore as mc
from matchcore.core.valuation import valuation
from matchcore.report.plain import width
from matchcore.report.text import proved, render
from matchcore.report.text.layout import number

RING = mc.Game([("Lyon", "Nice", 120), ("Nice", "Turin", 104), ("Turin", "Lyon", 118), ("Bern", "Genf", 50)])


def test_a_blocking_cycle_is_told_in_walking_order():
    finding = mc.check(RING, {"Lyon": 110, "Nice": 100, "Turin": 100, "Bern": 41, "Genf": 41})
    assert render(finding).startswith(
        "Not stable: Lyon, Nice and Turin get 310 in this split, and can earn 342 on their own\n"
        "(Lyon–Nice 120, Nice–Turin 104, Turin–Lyon 118)."
    )


def test_a_blocking_path_is_told_from_one_end():
    game = mc.Game([*((*pair, 5) for pair in pairwise("cadb")), ("x", "y", 1)])
    assert "(b–d 5, d–a 5, a–c 5)" in render(mc.check(game, dict.fromkeys("abcdy", 0) | {"x": 16}))


def test_a_wrong_total_is_said_first_and_the_worst_coalition_last():
    first, reason, worst = render(mc.check(RING, dict.fromkeys(RING.players, 1))).split("\n\n")
    assert "total 5" in first and "earns 392" in first and "387 too little" in first
    assert "Lyon, Nice and Turin get 3" in reason
    assert "5 players and gains 387" in worst
    assert "108 too much" in render(mc.check(RING, dict.fromkeys(RING.players, 100))).splitlines()[0]


def test_a_negative_payoff_is_blocked_by_its_player_alone():
    finding = mc.check(mc.Game([("a", "b", 4)]), {"a": -1, "b": 5})
    assert render(finding).startswith("Not stable: a gets -1 in this split, and can have 0 by staying out.")


def test_a_split_that_needs_the_tolerance_is_not_called_stable():
    words = render(mc.check(mc.Game([("a", "b", 4)]), {"a": "-0.01", "b": "4.01"}, tolerance="0.05"))
    assert "within the tolerance of 0.05" in words and "0.01" in words and "Stable" not in words


def test_an_empty_core_is_told_with_both_splits_and_the_conflict():
    words = render(mc.solve(mc.Game([("a", "b", 6), ("b", "c", 6), ("a", "c", 6)], 1)))
    assert words.startswith("No split is stable") and "subsidy that makes a split stable is 3" in words
    assert len(re.findall(r"^  [abc] +2 +3 ", words, re.MULTILINE)) == 3
    assert "at least 9, which is 3 more than there is" in words and words.count("× 1/2") == 3


def test_a_long_table_is_cut_to_the_highest_payoffs():
    words = render(mc.solve(mc.Game((f"a{i}", f"b{i}", 2 * i) for i in range(1, 501))))
    assert len(words.splitlines()) < 30 and "980 more players" in words
    assert "a500" in words and "a491" in words and "a490" not in words


@pytest.mark.parametrize(
    ("amount", "shown"),
    [
        (10**17 + 1, "100000000000000001"),
        (Fraction(1, 10**12), "0.000000000001"),
        (Fraction(-2, 3), "-2/3 (≈ -0.666667)"),
        (Fraction(10**10, 3), "10000000000/3 (≈ 3333333333.33)"),
        (Fraction(1, 3 * 10**400), "≈ 3.33333e-401"),
        (10**400 + 1, "≈ 1.00000e+400"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_number_is_exact_or_marked_as_rounded(amount, shown):
    assert number(amount) == shown


def test_names_cannot_steer_the_terminal_or_forge_a_line():
    players = ["\x1b[2J", "[bold red]x[/]", "a\nStable:", "\u202eb\x9b", "c" * 5000]
    game = mc.Game([(*pair, 1) for pair in pairwise([*players, players[0]])], 1)
    for result in (mc.solve(game), mc.check(game, dict.fromkeys(players, 0)), valuation(game, players)):
        lines = (render(result) + "\n" + proved(result)).split("\n")
        assert all(line.isprintable() and len(line) < 400 and not line.startswith("Stable") for line in lines)
    assert "[bold red]x[/]" in render(mc.solve(game))


def test_columns_line_up_beside_wide_and_combining_letters():
    rows = render(mc.solve(mc.Game([("東京", "e\u0301", 14), ("abc", "d", 14)]))).splitlines()[-4:]
    assert len({width(row[: row.index("7")]) for row in rows}) == 1


def test_the_first_words_agree_with_enumeration():
    for seed in range(100):
        game = oracle.small_game(seed, most=6)
        solution = mc.solve(game)
        blocked = max(oracle.excesses(game, solution.payoffs)) > 0
        assert render(solution).startswith("No split is stable" if blocked else "A stable split exists")
        assert render(mc.check(game, solution.payoffs)).startswith("Not stable" if blocked else "Stable")
