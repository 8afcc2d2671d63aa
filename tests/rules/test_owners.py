"""Games among owners, and small games at any capacities, against enumeration of the parties' coalitions."""

import math
import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from owners_oracle import Enumerated, least, owned_game
from saving import result_to_json

import matchcore as mc
from matchcore.core.parties import model
from matchcore.io.result_json import result_from_json
from matchcore.research import coalition_table, generate


def near(expected):
    return pytest.approx(expected, abs=1e-5)


def saved(result):
    """The result, once it has been worded, tabulated, written and read back."""
    again = result_from_json(result_to_json(result))
    assert again.to_text() == result.to_text()
    assert [table.name for table in again.tables()] == [table.name for table in result.tables()]
    assert again.unproved == result.unproved
    return result


@pytest.fixture(params=["listed", "branching"])
def either_search(request, monkeypatch):
    if request.param == "branching":
        monkeypatch.setattr(model, "MOST_LISTED", 1)


def wide_game(seed):
    """Players only, with capacities that covers do not describe."""
    game = owned_game(seed, 6)
    capacity = {player: random.Random(seed * 7 + player).choice([1, 2, 3, 3]) for player in game.players}
    return mc.Game(game.edges, capacity, players=game.players, costs=game.costs)


def both_kinds(count):
    games = [*(owned_game(seed, 8, 5) for seed in range(count)), *map(wide_game, range(count // 2))]
    return ((game, Enumerated(game)) for game in games)


def test_the_verdict_and_the_subsidy_are_those_of_the_owners(either_search):
    seen = set()
    for seed in range(120):
        game = owned_game(seed, huge=seed % 3 == 0)
        result, table = saved(mc.solve(game)), Enumerated(game)
        assert set(result.unproved) <= {"rule"}
        assert result.value == table.value
        if table.value < 1e9:
            assert result.subsidy == near(table.subsidy())
        assert table.excess(result.subsidized_payoffs or result.payoffs) == 0
        assert dict(result.alone) == {owner: table.values[frozenset([owner])] for owner in table.parties}
        players = mc.solve(game.without_layers())
        seen.add((players.verdict, result.verdict))
        if players.in_core:
            assert result.payoffs.vector == game.by_party(players.payoffs.vector)
    assert {("empty-core", "stable"), ("empty-core", "empty-core"), ("stable", "stable")} <= seen


def test_transfers_turn_half_of_each_pair_into_the_payoffs():
    for seed in range(40):
        game = owned_game(seed, huge=seed % 3 == 0)
        result, weights = mc.solve(game), {(u, v): weight for u, v, weight in game.edges}
        held = dict.fromkeys(result.payoffs, Fraction(0))
        for pair in result.matching:
            for player in pair:
                held[game.owners[player]] += weights[pair] / 2
        assert held == dict(result.earned)
        for transfer in result.transfers:
            held[transfer.source] -= transfer.amount
            held[transfer.target] += transfer.amount
        assert held == dict(result.payoffs)
        assert len(result.transfers) < len(held)


def test_check_finds_the_largest_excess_among_owners(either_search):
    for seed in range(60):
        game, rng = owned_game(seed, huge=seed % 3 == 0), random.Random(seed)
        payoffs = {owner: paid + Fraction(rng.randint(-4, 3), 3) for owner, paid in mc.solve(game).payoffs.items()}
        finding, table = saved(mc.check(game, payoffs)), Enumerated(game)
        assert finding.proved
        assert finding.excess == table.excess(payoffs) == table.excess(payoffs, [frozenset(finding.coalition)])
        assert saved(mc.valuation(game, finding.coalition)).value == table.values[frozenset(finding.coalition)]


def test_the_least_core_has_the_least_epsilon(either_search):
    for game, table in both_kinds(30):
        result = saved(mc.solve(game, "least-core"))
        assert result.proved
        if table.proper:
            rows = [(table.row(group, [1]), table.values[group], np.inf) for group in table.proper]
            assert result.epsilon == near(least(table.row((), [1]), [*rows, table.core_rows([0])[-1]]))
            assert table.excess(result.payoffs, table.proper) == result.epsilon


def test_the_nucleolus_raises_the_least_satisfaction_of_all_coalitions():
    for game, table in both_kinds(16):
        result = saved(mc.solve(game, "nucleolus"))
        assert result.proved
        shares = [(table.row(group), -float(table.values[group])) for group in table.proper]
        found = [-float(table.excess(result.payoffs, [group])) for group in table.proper]
        assert found == near(table.lexicographic(table.core_rows()[-1:], shares))


def test_the_shapley_value_is_the_mean_over_all_orders_of_owners():
    for seed in range(15):
        game = owned_game(seed, 9, 5)
        table = Enumerated(game)
        expected = dict.fromkeys(table.parties, Fraction(0))
        for order in permutations(table.parties):
            for at, owner in enumerate(order):
                added = table.values[frozenset(order[: at + 1])] - table.values[frozenset(order[:at])]
                expected[owner] += Fraction(added) / math.factorial(len(order))
        result = saved(mc.solve(game, "shapley"))
        assert (dict(result.payoffs), result.in_core) == (expected, table.excess(expected) == 0)


def test_questions_about_the_core_agree_with_all_its_rows(either_search):
    for game, table in both_kinds(24):
        if table.subsidy() > 1e-7:
            with pytest.raises(mc.EmptyCoreError):
                mc.ranges(game)
            continue
        rows, ranges = table.core_rows(), saved(mc.ranges(game)).ranges
        for party, ends in ranges.items():
            direction = np.array(table.row([party]))
            assert list(map(float, ends)) == near([least(direction, rows), -least(-direction, rows)])
        objective = {party: at * at - 3 for at, party in enumerate(table.parties)}
        assert saved(mc.optimize(game, objective)).objective == near(least(list(objective.values()), rows))
        first = table.parties[0]
        beyond = mc.Condition({first: 1}, at_least=ranges[first][1] + 1)
        assert not saved(mc.optimize(game, objective, conditions=[beyond])).feasible
        assert saved(mc.explain(game, first)).range == ranges[first]
        equal = saved(mc.solve(game, "egalitarian"))
        shares = [(table.row([party]), 0) for party in table.parties]
        assert list(map(float, equal.payoffs.values())) == near(table.lexicographic(rows, shares))
        nearest = saved(mc.solve(game, "nearest", target=objective))
        within = [
            (table.row([party], [side]), *ends)
            for party, aim in objective.items()
            for side, ends in ((1, (aim, np.inf)), (-1, (-np.inf, aim)))
        ]
        assert nearest.largest_change == near(least(table.row((), [1]), table.core_rows([0]) + within))
        assert saved(mc.check(game, objective, repair=True)).repair.largest_change == nearest.largest_change


def test_the_leximax_split_agrees_with_all_rows_of_the_core(either_search):
    for game, table in both_kinds(5):
        if table.subsidy() < 1e-7:
            negated = [(-np.array(table.row([party])), 0) for party in table.parties]
            found = [-float(paid) for paid in saved(mc.solve(game, "leximax")).payoffs.values()]
            assert found == near(table.lexicographic(table.core_rows(), negated))


def test_the_vertices_reach_the_ends_of_all_ranges():
    for game, table in both_kinds(20):
        if table.subsidy() < 1e-7:
            corners = saved(mc.vertices(game)).vertices
            assert all(table.excess(corner) == 0 for corner in corners)
            for party, ends in mc.ranges(game).ranges.items():
                assert (min(each[party] for each in corners), max(each[party] for each in corners)) == ends


def test_equal_profit_has_the_least_spread_and_then_raises_the_lowest_share():
    plain = [owned_game(seed, 6) for seed in range(40, 70)]
    plain = [
        mc.Game(each.edges, 1 + at % 3 // 2, players=each.players, costs=each.costs) for at, each in enumerate(plain)
    ]
    for game, table in (*both_kinds(24), *((game, Enumerated(game)) for game in plain)):
        if table.subsidy() > 1e-7:
            continue
        result, shares = saved(mc.solve(game, "equal-profit")), []
        for party in table.parties:
            alone = table.values[frozenset([party])]
            cost = sum(c for v, c in game.costs.items() if table.owner[v] == party) - alone if game.costs else 1
            unit = float(cost) / (100 if game.costs else 1)
            shares.append(([each / unit for each in table.row([party], [0, 0])], -float(alone) / unit))
        rows = table.core_rows([0, 0])
        rows += [([*row[:-2], -1, 0], -constant, np.inf) for row, constant in shares]
        rows += [([*row[:-2], 0, -1], -np.inf, -constant) for row, constant in shares]
        spread = least(table.row((), [-1, 1]), rows)
        assert result.proved
        assert result.spread * (100 if game.costs else 1) == near(spread)
        point = [*map(float, result.payoffs.values()), 0, 0]
        expected = table.lexicographic([*rows, (table.row((), [-1, 1]), -np.inf, spread + 1e-9)], shares)
        assert [np.dot(row, point) + constant for row, constant in shares] == near(expected)


def test_whole_units_keep_the_total_and_make_whole_bills(either_search):
    for seed in range(1, 50, 2):
        game = owned_game(seed)
        result, table = saved(mc.solve(game, unit=1)), Enumerated(game)
        assert sum(result.payoffs.values()) == result.value
        assert result.rounding.excess == table.excess(result.payoffs)
        assert sum(bill.denominator > 1 for bill in result.bills.values()) == (result.value.denominator > 1)
        assert sum(result.bills.values()) == sum(game.costs.values()) - result.value


def test_an_owner_that_leaves_takes_all_its_players():
    for seed in range(1, 14):
        game = owned_game(seed)
        table = Enumerated(game)
        if len(table.parties) > 1:
            falls = {each: table.value - table.values[frozenset(table.parties) - {each}] for each in table.parties}
            assert {each.player: each.marginal_contribution for each in saved(mc.departures(game)).departures} == falls
            change = saved(mc.what_if(game, drop=table.parties[:1]))
            assert [(each.what, each.players) for each in change.edits] == [("owner", (table.parties[0],))]
            assert change.value_change == -falls[table.parties[0]]
            assert saved(mc.explain(game)).verdict == change.before.verdict


def test_up_to_16_players_of_any_capacities_get_a_proved_verdict():
    verdicts = set()
    for seed in (0, 1, 16, 35, 135, 148):
        game = generate("geometric", 12, degree=5, capacities=3, weights=range(5, 10), seed=seed)
        result = saved(mc.solve(game, "shapley" if seed % 2 else "midpoint", unit=1))
        values = np.array([0, *map(float, coalition_table(game, order="binary").values)])
        rows = [
            (members, value, np.inf)
            for members, value in zip(np.arange(4096)[:, None] >> np.arange(12) & 1, values, strict=True)
        ]
        assert result.value + result.subsidy == near(least([1] * 12, rows))
        assert (result.search, result.split_search, result.rounding.search) == (None, None, None)
        verdicts.add(result.verdict)
    assert verdicts == {"pairwise-stable", "stable", "empty-core"}


@pytest.mark.parametrize("scale", [10**9, 10**18, 10**40])
def test_large_amounts_are_proved_by_every_rule(scale, either_search):
    for seed in range(3):
        game, rng = generate("bipartite", 20, capacities=2, seed=seed), random.Random(seed)
        edges = [(u, v, rng.randrange(scale, 2 * scale)) for u, v, _ in game.edges]
        costs = {player: rng.randrange(5 * scale, 9 * scale) for player in game.players}
        game = mc.Game(edges, players=game.players, owners={player: rng.randrange(5) for player in costs}, costs=costs)
        for rule in ("equal-profit", "egalitarian", "least-core"):
            assert mc.verify(mc.solve(game, rule, unit=1))
        assert mc.ranges(game).proved
