"""Work stops at its time limit. The clocks here are made up, so nothing depends on the machine's speed."""

from fractions import Fraction

import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore import paper, work
from matchcore.cli import main
from matchcore.core.searches import bounds, coalition_program
from matchcore.core.searches import worst as search
from matchcore.core.values.pieces import gaining_pieces
from matchcore.exact import Vector
from matchcore.lp.equations import solve_equations
from matchcore.research import coalition_table, generate
from matchcore.rules.nucleolus import span


class Clock:
    """It moves on by `tick` at each look."""

    now = tick = 0.0

    def monotonic(self):
        self.now += self.tick
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(work, "time", made_up := Clock())
    return made_up


def test_the_nucleolus_looks_at_the_clock_for_each_coalition_that_it_settles(clock, monkeypatch):
    real, settled = span.SettledSpan.including, []

    def slow(self, coalition):
        clock.now += 1
        settled.append(coalition)
        return real(self, coalition)

    monkeypatch.setattr(span.SettledSpan, "including", slow)
    with pytest.raises(mc.LimitError, match="nucleolus"):
        mc.solve(generate("path", 60, capacities=2, weights=1), "nucleolus", time_limit=10)
    assert len(settled) == 10


def test_exact_elimination_looks_at_the_clock_for_each_pivot(clock):
    clock.tick, each = 1, np.arange(30)
    with work.limited_to(10), pytest.raises(mc.LimitError):
        solve_equations(each, each, Vector(each + 1), Vector(each))


def test_gaining_pieces_are_the_components_that_earn_more_than_they_get():
    game = mc.Game([("a", "b", 5), ("b", "e", 1), ("c", "d", 2), ("f", "g", 9)], players="abcdefgh")
    found = gaining_pieces(game.graph, Vector.of([1, 1, 1, 1, 1, 1, 1, -1]), np.arange(4))
    assert [("".join(game.labels(piece.players)), piece.earns(game.graph)) for piece in found] == [
        ("abe", 6),
        ("fg", 9),
        ("h", 0),
    ]
    assert gaining_pieces(game.graph, Vector.of([9] * 8), np.arange(4)) == []


@pytest.fixture
def endless(clock, monkeypatch):
    """A game whose every MIP search takes all the time that it is given."""
    real = coalition_program.CoalitionProgram.search

    def slow(program):
        clock.now += work.seconds_left() + 1e-6
        return real(program)

    monkeypatch.setattr(search, "MAX_BRANCHED", 0)
    monkeypatch.setattr(bounds.SubsidyBounds, "steps", lambda self: iter(()))
    monkeypatch.setattr(coalition_program.CoalitionProgram, "search", slow)
    games = (generate("random", 18, degree=6, capacities=3, seed=seed) for seed in range(100))
    game = next(game for game in games if mc.solve(game).verdict == "undecided")
    clock.now = 0
    return game


@pytest.mark.parametrize(
    "question",
    [
        lambda game: mc.solve(game, unit=Fraction(7), time_limit=90),
        lambda game: mc.solve(game, contracts=True, time_limit=90),
        lambda game: mc.what_if(game, drop=[0], unit=7, time_limit=90).before,
        lambda game: mc.departures(game, [0, 1], time_limit=90).before,
        lambda game: mc.explain(game, 0, time_limit=90).certificate.solution,
    ],
    ids=["unit", "contracts", "what-if", "departures", "explain"],
)
def test_a_search_leaves_time_for_the_work_that_follows_it(clock, endless, question):
    assert question(endless).verdict == "undecided"
    assert 0 < clock.now < 90.001


@pytest.mark.parametrize("order", ["binary", "size"])
def test_a_table_of_coalitions_stops_while_valuing_and_while_listing(clock, order):
    game = generate("path", 16)
    table = coalition_table(game, order=order, time_limit=1)
    clock.tick = 1
    with pytest.raises(mc.LimitError, match="time limit"):
        coalition_table(game, order=order, time_limit=1)
    with work.limited_to(10), pytest.raises(mc.LimitError, match="listing"):
        list(table.coalitions())


def test_a_formulation_stops_while_building_and_while_writing_and_leaves_no_file(clock, tmp_path):
    formulation = paper.formulate(oracle.FIGURE_1, time_limit=1)
    clock.tick = 1
    with pytest.raises(mc.LimitError, match="building"):
        paper.formulate(oracle.FIGURE_1, "paper", time_limit=5)
    for seconds in (1, 3):
        with pytest.raises(mc.LimitError, match="writing"):
            formulation.write(tmp_path / "core.lp", time_limit=seconds)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["coalitions --order size -o out.csv", "formulate -o out.mps"])
def test_the_commands_that_export_take_a_time_limit(clock, tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    mc.write(oracle.FIGURE_1, "game.json")
    clock.tick = 1
    assert main([*command.split(), "game.json", "--time-limit", "2"]) == 2
    assert "time limit passed" in capsys.readouterr().err and not list(tmp_path.glob("out.*"))
    assert main([*command.split(), "game.json", "--time-limit", "1e6"]) == 0
