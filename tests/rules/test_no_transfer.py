"""The no-transfer rule, against enumeration of coalitions and a linear program over the pairs' shares."""

import itertools
from fractions import Fraction

import networkx as nx
import oracle
import pytest
from core_oracle import storable
from owners_oracle import Enumerated, owned_game

import matchcore as mc
from matchcore.research import generate

FAMILIES = {
    "single": lambda seed: oracle.small_game(seed, 7, (1,)),
    "mixed": lambda seed: oracle.small_game(seed, 8, (0, 1, 2)),
    "wide": lambda seed: oracle.small_game(seed, 7, (1, 2, 3)),
    "owners": lambda seed: owned_game(seed, 9, 6),
}


def empty_cores(family, count):
    games = (game for game in map(FAMILIES[family], itertools.count()) if len(game.edges) <= 14)
    return itertools.islice((game for game in games if mc.solve(game).subsidy), count)


def pairs_of(known, solution):
    weight = {(u, v): w for u, v, w in solution.game.edges}
    return [(known.owner[u], known.owner[v], weight[u, v]) for u, v in solution.matching]


def teams_keep_what_they_earn(known, solution):
    graph = nx.MultiGraph()
    graph.add_nodes_from(known.parties)
    graph.add_weighted_edges_from(pairs_of(known, solution))
    earned = ((team, graph.subgraph(team).edges(data="weight")) for team in nx.connected_components(graph))
    return all(sum(solution.payoffs[v] for v in team) == sum(w for *_, w in pairs) for team, pairs in earned)


@pytest.mark.parametrize("family", FAMILIES)
def test_teams_share_what_they_earn_with_the_most_even_losses(family):
    for game in empty_cores(family, 10):
        known, found = Enumerated(game), storable(mc.solve(game, "no-transfer"))
        assert teams_keep_what_they_earn(known, found)
        assert 0 < found.excess == known.excess(found.payoffs) <= found.subsidy
        assert found.proved
        pairs, stable = pairs_of(known, found), found.subsidized_payoffs
        bounds = [([float(at == other) for other in range(len(pairs))], 0, pair[2]) for at, pair in enumerate(pairs)]
        changes = [
            (
                [(u == party) - (v == party) for u, v, _ in pairs],
                float(sum(w for _, v, w in pairs if v == party) - paid),
            )
            for party, paid in stable.items()
        ]
        expected = known.lexicographic(bounds, changes)
        assert [found.payoffs[party] - paid for party, paid in stable.items()] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
def test_contracts_and_whole_units_bring_no_side_payments(family):
    for game in empty_cores(family, 10):
        unit = Fraction(1, game.graph.weights.denominator)
        found = storable(mc.solve(game, "no-transfer", unit=unit))
        assert teams_keep_what_they_earn(Enumerated(game), found)
        assert found.side_payments is None
        assert game.owners or mc.solve(game, "no-transfer", contracts=True).side_payments is None


def test_transfers_stay_within_teams_of_owners():
    edges = [("a", "b", 10), ("b", "x", 9), ("c", "d", 8), ("c", "y", 5), ("e", "f", 6), ("f", "z", 6)]
    found = mc.solve(mc.Game(edges, 1), "no-transfer", owners={v: v for edge in edges for v in edge[:2]})
    assert {frozenset((each.source, each.target)) for each in found.transfers} == set(map(frozenset, found.matching))


def test_a_stable_game_keeps_its_midpoint_split():
    found = storable(mc.solve(oracle.FIGURE_1, "no-transfer"))
    assert (found.payoffs, found.excess, found.in_core) == (mc.solve(oracle.FIGURE_1).payoffs, 0, True)


def test_a_team_outside_the_conflict_loses_nothing():
    found = mc.solve(mc.Game([("a", "b", 2), ("a", "c", 2), ("b", "c", 2), ("x", "y", 4)], 1), "no-transfer")
    assert (found.payoffs["x"], found.payoffs["y"], found.excess) == (2, 2, 1)
    assert "The most that any group could gain by leaving is 1." in found.to_text()


def test_long_teams_on_a_map_need_no_side_payments():
    game = generate("geometric", 400, capacities=2, seed=2)
    found = mc.solve(game, "no-transfer", contracts=True)
    assert found.side_payments is None
    assert 0 < found.excess == mc.check(game, found.payoffs).excess <= found.subsidy


def test_another_matching_would_make_other_teams():
    with pytest.raises(mc.InputError, match="Leave one of them out"):
        mc.solve(oracle.FIGURE_1, "no-transfer", closest=True)
