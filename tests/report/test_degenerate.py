"""Every kind of result, with as little or as odd content as it can have, in every form that shows it."""

import pickle
from contextlib import nullcontext, suppress
from functools import partial
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import matchcore as mc
from matchcore import work
from matchcore.core.conflict import finding as conflict
from matchcore.core.searches import worst as search
from matchcore.core.searches.coalition_program import CoalitionProgram
from matchcore.core.valuation import valuation
from matchcore.paper import cross_check
from matchcore.report.figures import network
from matchcore.report.text import render
from matchcore.research import generate
from matchcore.results.kinds import KINDS

TRIANGLE = [("a", "b", 4), ("b", "c", 4), ("a", "c", 4)]
GAMES = {
    "one player": mc.Game([], players=["a"]),
    "no edges": mc.Game([], players="abc"),
    "capacity 0": mc.Game(TRIANGLE, 0),
    "one edge": mc.Game([("a", "b", 1)], 5),
    "one point": mc.Game([("a", "b", 1), ("b", "c", 1)], 1),
    "empty core": mc.Game(TRIANGLE, 1),
    "vast and tiny": mc.Game([("a", "b", "1e400"), ("b", "c", "1e-40")], {"a": 1, "b": 3, "c": 1}),
}


@pytest.fixture(autouse=True)
def _each_layout_once(monkeypatch):
    """Placing the players takes nearly all the time, and most answers on a game share their sketch."""
    known, positions = {}, network.positions

    def remembered(sketch, haste):
        if (key := pickle.dumps(sketch)) not in known:
            known[key] = positions(sketch, haste)
        return known[key].copy()

    monkeypatch.setattr(network, "positions", remembered)


def questions(game):
    first, nothing = game.players[0], dict.fromkeys(game.players, 0)
    lopsided = nothing | {first: mc.value(game) + 1, game.players[-1]: -1}
    yield from (partial(mc.solve, game, rule) for rule in ("midpoint", "least-core", "nucleolus", "shapley"))
    yield lambda: mc.solve(game, unit=mc.value(game) or 1)
    yield lambda: mc.check(game, nothing)
    yield lambda: mc.check(game, lopsided, repair=True)
    yield lambda: cross_check(mc.check(game, lopsided))
    yield lambda: valuation(game, [])
    yield lambda: mc.ranges(game)
    yield lambda: mc.ranges(game, [])
    yield lambda: mc.optimize(game, nothing, conditions=[f"{first} <= -1"])
    yield lambda: mc.vertices(game)
    yield lambda: mc.explain(game)
    yield lambda: mc.explain(game, first)
    yield lambda: mc.what_if(game, capacity=nothing)
    yield lambda: mc.departures(game)
    yield lambda: mc.remedy(game)
    if game is GAMES["empty core"]:
        yield from (partial(ask, game, subsidized=True) for ask in (mc.ranges, mc.vertices))
        yield lambda: mc.solve(game, "egalitarian", unit=1, subsidized=True)
        yield lambda: mc.check(game, lopsided, repair=True, subsidized=True)


def answers(game):
    for question in questions(game):
        with suppress(mc.InputError):  # such as the ranges of an empty core
            yield question()


def show(result, folder):
    """Returns the page."""
    for extension in ("html", "svg", "tex"):
        mc.write(result, folder / f"shown.{extension}")
    assert ElementTree.parse(folder / "shown.svg").findall("{*}text")
    assert render(result) and "<p>" in result._repr_html_()
    with suppress(mc.InputError):  # no core, or no two axes
        assert "nan" not in mc.draw(result, core=True)._repr_svg_()
    if isinstance(result, mc.Solution | mc.Finding | mc.Remedy):
        mc.write_report(result, statements=folder / "statements")
        assert len(list((folder / "statements").iterdir())) == len(result.game.players)
        with nullcontext() if result.value < 10**15 else pytest.raises(mc.LimitError, match="digits"):
            mc.write_report(result, folder / "shown.xlsx")
    page = (folder / "shown.html").read_text("utf-8")
    assert "nan" not in (folder / "shown.svg").read_text("utf-8") and "<tbody></tbody>" not in "".join(page.split())
    return page


def test_every_kind_is_among_the_answers():
    assert {answer.kind for answer in answers(GAMES["one point"])} == set(KINDS)


@pytest.mark.parametrize("name", GAMES)
@pytest.mark.filterwarnings("error", "ignore:No repair is given")
def test_each_answer_on_a_degenerate_game_is_shown(name, tmp_path):
    for answer in answers(GAMES[name]):
        assert "</html>" in show(answer, tmp_path)


def test_an_undecided_answer_is_shown(monkeypatch, tmp_path):
    now, search_by_mip = [0.0], CoalitionProgram.search

    def too_late(program):
        now[0] += 10**6
        return search_by_mip(program)

    monkeypatch.setattr(work, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(search, "MAX_BRANCHED", 0)
    monkeypatch.setattr(CoalitionProgram, "search", too_late)
    games = (generate("random", 7, capacities=(1, 3), seed=seed) for seed in range(500))
    game = next(game for game in games if mc.solve(game).verdict == "undecided")
    solution = mc.solve(game)
    for answer in (solution, mc.check(game, solution.payoffs)):
        assert "undecided" in show(answer, tmp_path)


@pytest.fixture
def tangle(monkeypatch):
    """An empty core on which the search for groups gives up, as it may among over 100 players."""
    monkeypatch.setattr(conflict, "_groups", lambda *_: ([], []))
    return mc.Game([*TRIANGLE, *((i, i + 1, 1) for i in range(70))], 1)


def test_a_conflict_without_groups_marks_its_players_and_is_told_by_its_sums(tangle, tmp_path):
    solution = mc.solve(tangle)
    assert solution.conflict.groups == ()
    for answer in (solution, mc.explain(tangle)):
        assert {node.name for node in mc.draw(answer)._drawing.nodes if node.style == "marked player"} == set("abc")
        assert "too tangled to list" in show(answer, tmp_path)
    assert "too tangled to list" in show(mc.check(tangle, solution.payoffs), tmp_path)
    for answer in (mc.what_if(tangle, drop=[0]), mc.explain(tangle, "a")):
        assert "</html>" in show(answer, tmp_path)
    assert mc.draw(solution, tmp_path / "shown.png") and (tmp_path / "shown.png").read_bytes().startswith(b"\x89PNG")
