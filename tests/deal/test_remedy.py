"""Each remedy is applied, and the game that it leaves is judged by enumeration."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import oracle
import pytest
from owners_oracle import Enumerated, least
from saving import result_to_json

import matchcore as mc
from matchcore import work
from matchcore.report.text.remedy import ways_out
from matchcore.research import generate

TRIANGLE = [("a", "b", 5), ("a", "c", 4), ("b", "c", 3)]
WEIGHTS = [(1,), (1,), (2, 3), (5, 6, 7), range(20, 40), ("7/3", "2.5", 3)]
CAPACITIES = {"one": (1,), "mixed": (1, 1, 1, 2, 0), "two": (1, 2, 2, 2), "large": (1, 1, 1, 3), "owners": (1, 1, 2)}


def clumps(rng, kind, weights):
    """Triangles with a few more edges, which tend to be in conflict in several places."""
    n = rng.randint(6, 9)
    pairs = {pair for first in range(0, n - 2, 3) for pair in combinations(range(first, first + 3), 2)}
    pairs |= set(rng.sample(list(combinations(range(n), 2)), rng.randint(0, 5 if kind in ("one", "two") else 3)))
    capacity = {v: rng.choice(CAPACITIES[kind]) for v in range(n)}
    owners = {v: "ABCDEFG"[v if v < 7 else rng.randrange(7)] for v in range(n)} if kind == "owners" else None
    return mc.Game([(*pair, rng.choice(weights)) for pair in sorted(pairs)], capacity, players=range(n), owners=owners)


@cache
def remedies(kind):
    """Of games with an empty core. Half of them need several players to go, where there are so many."""
    found = {False: [], True: []}
    for seed in range(150 if kind in ("mixed", "two") else 40):
        rng = random.Random(seed)
        if (result := mc.remedy(clumps(rng, kind, rng.choice(WEIGHTS)))).subsidy:
            found[len(result.exclude) > 1].append(result)
    assert found[kind != "two"]
    return found[False][:8] + found[True][:8]


def table_of(game):
    """Each coalition of parties, and its value."""
    if game.owners is not None:
        return Enumerated(game).values
    values = enumerate(oracle.coalition_values(game))
    return {frozenset(v for i, v in enumerate(game.players) if mask >> i & 1): earns for mask, earns in values}


def least_subsidy(table, without=()):
    everyone = max(table, key=len) - set(without)
    rows = [([v in group for v in everyone], earns, np.inf) for group, earns in table.items() if group <= everyone]
    return least([1] * len(everyone), rows) - float(table[everyone])


def has_core(table, without=()):
    return least_subsidy(table, without) < 1e-7


def without_pairs(game, pairs):
    edges = [edge for edge in game.edges if edge[:2] not in pairs]
    return mc.Game(edges, dict(game.capacity), players=game.players, owners=game.owners)


each_kind = pytest.mark.parametrize("kind", CAPACITIES)


@each_kind
def test_the_top_ups_the_fee_and_the_levy_are_the_least_that_keep_every_group(kind):
    for result in remedies(kind):
        table, solution = table_of(result.game), mc.solve(result.game)
        assert result.proved
        assert float(result.subsidy) == pytest.approx(least_subsidy(table))
        amounts, paid = [top_up.amount for top_up in result.top_ups], solution.subsidized_payoffs
        assert amounts == sorted(amounts, reverse=True)
        assert (sum(amounts), min(amounts) > 0) == (result.subsidy, True)
        for top_up in result.top_ups:
            assert sum(paid[v] for v in top_up.players) == table[frozenset(top_up.players)] + top_up.amount
        for share, works in ((1, True), (Fraction(99, 100), False)):
            after_fee = {group: earns - share * result.fee * len(group) for group, earns in table.items()}
            after_levy = {group: earns * (1 - share * result.levy) for group, earns in table.items()}
            for after in (after_fee, after_levy):
                assert has_core(after | {max(table, key=len): result.value}) == works


@each_kind
def test_forbidding_the_pairs_keeps_the_value_and_mends_the_core_and_needs_them_all(kind):
    for result in remedies(kind):
        forbid = set(result.forbid)
        assert result.mended() == without_pairs(result.game, forbid)
        table = table_of(result.mended())
        assert has_core(table)
        assert max(table.values()) == result.value
        assert not any(has_core(table_of(without_pairs(result.game, forbid - {pair}))) for pair in forbid)


@each_kind
def test_leaving_the_players_out_mends_the_core_and_needs_them_all(kind):
    for result in remedies(kind):
        table, after = table_of(result.game), table_of(result.mended("exclude"))
        assert after == {group: earns for group, earns in table.items() if group.isdisjoint(result.exclude)}
        assert has_core(after)
        assert max(after.values()) == result.value_without
        assert not any(has_core(table, rest) for rest in combinations(result.exclude, len(result.exclude) - 1))


def test_at_capacity_one_no_fewer_players_would_do_and_mostly_none_cheaper():
    cheapest = 0
    for result in remedies("one"):
        table, players, count = table_of(result.game), result.game.players, len(result.exclude)
        assert not any(has_core(table, some) for size in range(count) for some in combinations(players, size))
        assert 3 * result.value_without >= 2 * result.value
        richer = (
            some
            for some in combinations(players, count)
            if table[frozenset(players) - set(some)] > result.value_without
        )
        cheapest += not any(has_core(table, some) for some in richer)
    assert cheapest >= 0.9 * len(remedies("one"))


def test_a_player_off_the_odd_cycle_goes_if_that_loses_less():
    result = mc.remedy(mc.Game([("a", "b", 10), ("a", "c", 10), ("b", "c", 10), ("c", "d", 8), ("d", "e", 4)], 1))
    assert (result.exclude, result.value_without) == (("e",), result.value)


@pytest.mark.parametrize("capacity", [1, 2, (1, 2)])
@pytest.mark.parametrize("weights", [range(500, 1000), (3, 4, 5, 6, 7), (10**30, 10**30 + 7, 10**30 + 10**29)])
def test_larger_games_need_each_of_their_lists_when_they_are_solved_again(capacity, weights):
    games = (
        generate("geometric", 150, degree=5, weights=weights, capacities=capacity, seed=seed) for seed in range(50)
    )
    result = next(result for result in map(mc.remedy, games) if result.subsidy)
    game = result.game
    assert result.proved
    assert mc.solve(result.mended()).subsidy == mc.solve(result.mended("exclude")).subsidy == 0
    for pair in result.forbid[:3]:
        assert mc.solve(without_pairs(game, set(result.forbid) - {pair})).subsidy
    for player in result.exclude[:3]:
        assert mc.solve(
            mc.Game(
                game.edges, {**game.capacity, **dict.fromkeys(set(result.exclude) - {player}, 0)}, players=game.players
            )
        ).subsidy


def test_the_proofs_of_separate_conflicts_are_local():
    result = mc.remedy(generate("triangles", 900, weights=range(500, 1000), capacities=(1, 1, 2), seed=1))
    proof, game = result.certificate, result.game
    assert min(len(result.forbid), len(result.exclude)) > 30
    assert sum(len(gain.edges) for gain in proof.forbid.gains) < len(game.edges)
    assert sum(len(conflict.players) for conflict in proof.exclude.conflicts) < 5 * len(game.players)


@each_kind
def test_the_order_of_rows_changes_nothing(kind):
    for result in remedies(kind)[-3:]:
        game = result.game
        turned = [(other, one, weight) for one, other, weight in reversed(game.edges)]
        again = mc.remedy(mc.Game(turned, dict(game.capacity), players=game.players[::-1]), owners=game.owners)
        assert result_to_json(again) == result_to_json(result)


@pytest.mark.parametrize(
    "game", [oracle.FIGURE_1, mc.Game([], players="a"), mc.Game(TRIANGLE, 1, owners={"a": "X", "b": "X", "c": "Y"})]
)
def test_a_core_that_is_not_empty_needs_nothing(game):
    result = mc.remedy(game)
    assert (result.subsidy, result.fee, result.levy, result.value_without) == (0, 0, 0, result.value)
    assert (result.top_ups, result.forbid, result.exclude, ways_out(result)) == ((), [], (), [])
    assert result.to_text().startswith("Nothing is needed")
    assert result.mended() == result.mended("exclude") == game


def test_the_mended_game_keeps_labels_capacities_owners_costs_and_players_without_edges():
    players, edges = [9, 10, 11, "a", 12], [(9, 10, 5), (9, "a", 4), (10, "a", 3)]
    owners, costs = dict(zip(players, "VWXYX", strict=True)), dict(zip(players, range(20, 25), strict=True))
    capacity = {**dict.fromkeys(players, 1), 11: 4}
    result = mc.remedy(mc.Game(edges, capacity, players=players, owners=owners, costs=costs))
    assert result.exclude == ("Y",)
    for way, gone in (("forbid", None), ("exclude", "a")):
        mended = result.mended(way)
        for kept, given in ((mended.owners, owners), (mended.costs, costs), (mended.capacity, capacity)):
            assert dict(kept) == {player: given[player] for player in players if player != gone}
    with pytest.raises(mc.InputError, match="Choose forbid or exclude"):
        result.mended("fee")


def test_a_two_sided_market_keeps_its_sides():
    game = mc.Game.from_matrix([[1, 2, 3], [4, 5, 6]], rows="xy", columns="abc")
    assert mc.remedy(game).mended().first_side == game.first_side == ("x", "y")


class Clock:
    """It moves on by a second at each look."""

    now = 0.0

    def monotonic(self):
        self.now += 1
        return self.now


@pytest.mark.parametrize(("capacity", "owners"), [(1, 0), ((1, 1, 2), 0), ((1, 1, 1, 3), 0), (1, 25)])
def test_the_lists_work_wherever_the_time_limit_falls(capacity, owners, monkeypatch):
    game = generate("triangles", 30, weights=range(500, 1000), capacities=capacity, seed=2)
    game = game.layered({v: place % owners for place, v in enumerate(game.players)}) if owners else game
    with monkeypatch.context() as patch:
        patch.setattr(work, "time", Clock())
        results = [mc.remedy(game, time_limit=seconds) for seconds in (1, 10, 30, 100, 300)]
    assert "forbid" in results[0].stopped
    for result in results:
        assert set(result.stopped) <= set(result.unproved)
        assert ("time limit stopped its trimming" in result.to_text()) == bool(result.stopped)
        assert (result.verdict == "undecided") == ("It may be that nothing is needed" in result.to_text())
        assert ("No less would do" in result.to_text()) == ("subsidy" not in result.unproved)
        assert mc.solve(result.mended()).subsidy == mc.solve(result.mended("exclude")).subsidy == 0


def test_long_work_reports_its_progress():
    steps = set()
    with work.listening(lambda doing, *_: steps.add(doing)):
        mc.remedy(generate("triangles", 60, weights=(5, 6), capacities=(1, 1, 2), seed=1))
    assert {"trimming the pairs to forbid", "trimming the players to leave out"} <= steps


def test_the_ways_are_told_and_tabulated_with_their_prices():
    result = mc.remedy(mc.Game(TRIANGLE, 1))
    assert [(way.name, way.price) for way in ways_out(result)] == [
        ("Pay a subsidy", "1, 20% of the value"),
        ("Charge a fee", "1/3 (≈ 0.333333) for each player who leaves"),
        ("Take a levy", "≈ 16.7% of what leavers earn"),
        ("Forbid pairs", "1 pair, and no value lost"),
        ("Leave players out", "1 player, and no value lost"),
    ]
    assert list(result.to_frame()["price"]) == [1, Fraction(1, 3), Fraction(1, 6), 0, 0]
    assert [table.name for table in result.tables()] == ["ways", "top_ups", "forbid", "exclude", "summary"]


def test_a_tiny_gap_is_not_told_as_none():
    assert "≈ 0.001% of the value" in mc.remedy(mc.Game([*TRIANGLE, ("x", "y", 10**5)], 1)).to_text()
