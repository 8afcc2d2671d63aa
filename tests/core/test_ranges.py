from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from core_oracle import MARKET, Table, changed, doubled, halved, hospitals, saved_and_read, shortened, tables_with_cores
from oracle import FIGURE_1, WORKED_GAMES
from saving import result_to_json

import matchcore as mc
from matchcore.core.questions.enforcement import enforcement
from matchcore.research import generate


@pytest.mark.parametrize("case", WORKED_GAMES, ids=lambda case: case["name"])
def test_worked_games_have_their_known_ranges_and_epsilon(case):
    game = mc.Game(case["edges"], case["capacity"])
    assert mc.solve(game, "least-core").epsilon == Fraction(case["epsilon"])
    if "ranges" in case:
        assert mc.ranges(game).ranges == {name: tuple(map(Fraction, ends)) for name, ends in case["ranges"].items()}
    else:
        with pytest.raises(mc.EmptyCoreError):
            mc.ranges(game)


def test_ranges_and_sides_are_those_of_the_lp_over_all_coalitions():
    markets = 0
    for number, table in enumerate(tables_with_cores(200)):
        result, players = mc.ranges(table.game), table.game.players
        for place in {number % table.n, -1}:
            direction = np.eye(table.n)[place]
            expected = table.least(direction), -table.least(-direction)
            assert tuple(map(float, result.ranges[players[place]])) == pytest.approx(expected, abs=1e-6)
        for side in result.sides:
            markets += 1
            assert float(side.total) == pytest.approx(-table.least([-(each in side.players) for each in players]))
            assert table.holds(side.payoffs)
    assert markets > 50


def test_named_players_get_the_same_ranges():
    assert mc.ranges(FIGURE_1, ["v", "u", "v"]).ranges == {"u": (2, 11), "v": (0, 10)}
    assert mc.ranges(MARKET, ["B"]).ranges == {"B": mc.ranges(MARKET).ranges["B"]}
    for players in ([], ["nobody"], "uv"):
        with pytest.raises(mc.InputError):
            mc.ranges(FIGURE_1, players)


def test_sides_are_given_only_where_they_are_declared_or_forced():
    assert mc.ranges(mc.Game([("a", "b", 1), ("c", "d", 2)], 1)).sides == ()
    declared = mc.ranges(mc.Game.from_matrix([[1, 0, 0], [0, 2, 0]], capacity=1, two_sided=True))
    assert [side.total for side in declared.sides] == [3, 3]


def test_workers_change_nothing_in_the_result():
    game = generate("bipartite", 40, degree=4, capacities=(1, 2), weights=(1, 2, 3), seed=1)
    with ThreadPoolExecutor(2) as pool:
        assert result_to_json(mc.ranges(game, executor=pool)) == result_to_json(mc.ranges(game))
        with pytest.raises(mc.LimitError, match="time limit"):
            mc.ranges(game, executor=pool, time_limit=1e-9)


def test_groups_enforce_each_end_of_a_range():
    stars = [table for table in map(Table, map(hospitals, range(12))) if table.least([0] * table.n) is not None]
    for table in [*tables_with_cores(200)[:50], *stars]:
        result = mc.ranges(table.game)
        for player in table.game.players[:2]:
            for sign, end, bound in zip((1, -1), ("low", "high"), result.ranges[player], strict=True):
                found = enforcement(result, player, end)
                groups, teams = (sum(c.share * c.earns for c in claims) for claims in (found.groups, found.teams))
                assert sign * (groups - teams) == bound


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("bound", doubled),
        ("player", "v"),
        ("end", "high"),
        ("groups", ()),
        ("groups.0.share", doubled),
        ("groups.0.earns", doubled),
        ("teams.0.players", shortened),
    ],
)
def test_damaged_groups_enforce_nothing(path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(mc.explain(FIGURE_1, "u"), f"low.{path}", change))


@pytest.mark.parametrize("game", [FIGURE_1, MARKET])
def test_saved_ranges_read_back_the_same(game):
    assert saved_and_read(mc.ranges(game)) == mc.ranges(game)


@pytest.mark.parametrize(
    ("game", "path", "change"),
    [
        *((FIGURE_1, "ranges", {"u": ends}) for ends in ((1, 11), (3, 11), (2, 10), (2, 12))),
        (FIGURE_1, "ranges", lambda ranges: {"v": ranges["u"]}),
        (FIGURE_1, "value", doubled),
        (FIGURE_1, "certificate.points", shortened),
        (FIGURE_1, "certificate.points.0.prices", lambda prices: prices.take(np.arange(2))),
        (FIGURE_1, "certificate.lows", ()),
        (FIGURE_1, "certificate.lows.0.changes", halved),
        (FIGURE_1, "certificate.highs.0.lift", Fraction(0)),
        (MARKET, "ranges", lambda ranges: {"A": (ranges["A"][0],) * 2}),
        (MARKET, "sides.0.total", doubled),
        (MARKET, "sides", lambda sides: sides[::-1]),
        (MARKET, "certificate.sides", ()),
        (MARKET, "certificate.sides.0.players", shortened),
        (MARKET, "certificate.sides.1.point.prices", halved),
        (MARKET, "certificate.sides.1.floor.changes", halved),
    ],
)
def test_damaged_ranges_fail_their_proof(game, path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(mc.ranges(game, ["u"] if game is FIGURE_1 else None), path, change))


def test_the_best_points_of_the_sides_prove_ranges_only_at_capacity_1():
    result = changed(changed(mc.ranges(FIGURE_1), "certificate.lows", ()), "certificate.highs", ())
    with pytest.raises(mc.ProofError, match="assignment"):
        mc.verify(result)
