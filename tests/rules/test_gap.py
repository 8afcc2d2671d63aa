"""`solve` with a gap: proved bounds on the subsidy, whenever it stops."""

import json
from fractions import Fraction

import oracle
import pytest

import matchcore as mc
from matchcore import work
from matchcore.cli import main, terminal
from matchcore.report.text import proved
from matchcore.research import generate

TRIANGLE = mc.Game([("a", "b", 3), ("b", "c", 4), ("a", "c", 5)], 1)
DIAMOND = mc.Game(map(tuple, ["ab", "ac", "bc", "bd", "cd"]), {"d": 1}, default_capacity=2)  # its core needs a blossom


@pytest.fixture
def ticking(monkeypatch):
    """A second passes at each look at the clock."""
    looks = iter(range(10**9))
    monkeypatch.setattr(work, "time", type("Clock", (), {"monotonic": lambda: next(looks)}))


def games(count):
    for seed in range(count):
        capacities = [(1, 2), 2, (1, 2, 3), 3][seed % 4]
        yield generate("random", 7, degree=4, capacities=capacities, weights=(2, 3, 4), seed=seed)


def holds_true_bounds(result):
    values, search = oracle.coalition_values(result.game), result.search
    least = oracle.least_stable_total(result.game, values) - result.value
    stable = result.subsidized_payoffs or result.payoffs
    return (
        search.low - 1e-7 <= least <= search.proved_high + 1e-7
        and result.subsidy == search.proved_high == sum(stable.values()) - result.value
        and max(oracle.excesses(result.game, stable, values)) == 0
        and ("subsidy" in result.unproved) == (search.low < search.proved_high)
    )


@pytest.mark.parametrize("gap", [0, "1/100", 1])
def test_the_verdict_is_exact_and_the_bounds_are_within_the_gap(gap):
    for game in games(24):
        result = mc.solve(game, gap=gap)
        assert holds_true_bounds(result) and result.verdict == mc.solve(game).verdict
        assert result.search.proved_high - result.search.low <= Fraction(gap) * result.value


def test_whenever_the_time_limit_passes_the_bounds_are_true(ticking):
    verdicts = set()
    for number, game in enumerate(games(45)):
        result = mc.solve(game, gap=0, time_limit=1 + number % 15, unit=[None, "0.5", None][number % 3])
        assert holds_true_bounds(result.before_rounding())
        assert (result.verdict == "undecided") == (result.search.low == 0 < result.subsidy)
        verdicts.add(result.verdict)
    assert {"undecided", "empty-core", "pairwise-stable"} <= verdicts


def test_without_a_gap_the_time_limit_is_an_error_that_suggests_one_where_it_helps(ticking):
    with pytest.raises(mc.LimitError, match=r"time limit passed.*gap=0\.005"):
        mc.solve(DIAMOND, time_limit=1)
    for question in (lambda: mc.solve(DIAMOND, "nucleolus", time_limit=1), lambda: mc.explain(DIAMOND, time_limit=1)):
        with pytest.raises(mc.LimitError, match="time limit passed") as caught:
            question()
        assert "gap" not in str(caught.value)


@pytest.mark.parametrize("gap", [-1, "-0.001", float("nan"), float("inf"), "half", "", True])
def test_a_gap_is_a_number_from_0(gap):
    with pytest.raises(mc.InputError, match=r"The gap is .*0 or more"):
        mc.solve(TRIANGLE, gap=gap)


@pytest.mark.parametrize("rule", ["midpoint", "nucleolus", "egalitarian", "least-core", "shapley"])
def test_bounds_that_meet_change_nothing_but_the_search(rule):
    exact, result = mc.solve(DIAMOND, rule), mc.solve(DIAMOND, rule, gap=0)
    assert (result.search.low, result.search.proved_high, result.search.finished) == (0, 0, True)
    assert (result.payoffs, result.unproved, result.to_text()) == (exact.payoffs, exact.unproved, exact.to_text())


def test_open_bounds_are_an_answer_in_every_form(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    triangle = [(s.upper(), t.upper(), weight) for s, t, weight in TRIANGLE.edges]
    game = mc.Game([*triangle, *DIAMOND.edges], {"A": 1, "B": 1, "C": 1, "d": 1, "a": 3}, default_capacity=2)
    result = mc.solve(game, gap=1)
    mc.write(result.game, "game.json")
    for name in ("result.json", "page.html", "book.xlsx"):
        assert main(["solve", "game.json", "--gap", "1", "--contracts", "-o", name]) == 0
        said = capsys.readouterr().out
        assert said.startswith("No split is stable") and "A subsidy that suffices" in said and "leave out --gap" in said
    assert "A subsidy that gives stability" in (tmp_path / "page.html").read_text("utf-8")
    assert "The core is empty. The subsidized split is stable" in proved(result)
    assert result.tables()[-1].columns["search_low"] == [result.search.low]
    assert main(["verify", "result.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["unproved"] == ["subsidy", "rule"]


def test_a_verdict_that_the_time_limit_left_open_has_exit_status_2(ticking, tmp_path, capsys):
    mc.write(DIAMOND, path := tmp_path / "game.json")
    assert main(["solve", str(path), "--gap", "0", "--time-limit", "1"]) == 2
    assert capsys.readouterr().out.startswith("Undecided")
    assert main(["solve", str(path), "--time-limit", "1"]) == 2
    assert "--gap 0.005" in capsys.readouterr().err


def test_the_bar_shows_changing_bounds_in_one_task(monkeypatch):
    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0)
    bar = terminal._ProgressBar()
    bar.update("the subsidy is from 0 to 9", 0, 9)
    bar._timer.join()
    (task,) = bar._display.tasks
    bar.update("the subsidy is from 2.5 to 7", 5, 10)
    assert bar._display.tasks == [task] and (task.description, task.total) == ("The subsidy is from 2.5 to 7", 10)
    bar.update("matching", 0, None)
    assert bar._display.tasks[0] is not task
    bar.clear()
