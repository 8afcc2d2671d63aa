from collections import Counter
from fractions import Fraction

import oracle
import pytest

import matchcore as mc
from matchcore.research import generate

LINE = mc.Game([("a", "b", 6), ("b", "c", 6), ("c", "d", 6)], 1)


def shares_of(result):
    shares = {}
    for each in result.contracts:
        shares[each.source, each.target], shares[each.target, each.source] = each.source_share, each.target_share
    return shares


def offers_to(game, shares, player):
    """What each other neighbour would leave the player, by the definition."""
    offers = {}
    for source, target, weight in game.edges:
        other = target if source == player else source
        if (
            player in (source, target)
            and (player, other) not in shares
            and game.capacity[other] * game.capacity[player]
        ):
            held = [share for (holder, _), share in shares.items() if holder == other]
            offers[other] = weight - (min(held) if len(held) == game.capacity[other] else 0)
    return offers


def is_balanced(result):
    shares = shares_of(result)
    options = {player: max([0, *offers_to(result.game, shares, player).values()]) for player, _ in shares}
    return all(
        0 <= share - options[own] == shares[other, own] - options[other] for (own, other), share in shares.items()
    )


def test_every_pairwise_stable_game_has_one_and_no_other_has():
    seen = Counter()
    for seed in range(200):
        game = oracle.small_game(seed, most=7, capacities=(0, 1, 2, 3) if seed % 2 else (1, 2, 4))
        if (base := mc.solve(game)).verdict != "pairwise-stable":
            with pytest.raises(mc.InputError, match="no balanced outcome, as it is not pairwise stable"):
                mc.solve(game, "balanced")
            seen["refused"] += 1
            continue
        result = mc.solve(game, "balanced")
        assert is_balanced(result) and result.in_core and result.proved and result.side_payments is None
        assert max(oracle.excesses(game, result.payoffs)) == 0
        seen[result.payoffs == base.payoffs] += 1
    assert min(seen[each] for each in ("refused", True, False)) > 10


@pytest.mark.parametrize("weights", [1, (1, 2, 3), range(10**16, 10**16 + 4), range(1, 10**6)])
@pytest.mark.parametrize("capacities", [1, 2, (1, 3, 12)])
def test_two_sided_markets_are_balanced_at_any_capacities(capacities, weights):
    result = mc.solve(generate("bipartite", 60, degree=14, capacities=capacities, weights=weights), "balanced")
    assert is_balanced(result)
    assert capacities != 1 or result.payoffs == mc.solve(result.game, "nucleolus").payoffs


def test_two_players_of_large_capacity_need_no_arc_for_each_two_contracts():
    edges = [(hub, (hub, leaf), 10 + leaf) for hub in "xy" for leaf in range(20_000)]
    result = mc.solve(mc.Game([*edges, ("x", "y", 16)], {"x": 20_000, "y": 20_000}, default_capacity=1), "balanced")
    # Each hub keeps s of the 10 with its first leaf, and could keep 16 − s with the other hub: s − (16 − s) = 10 − s.
    assert result.payoffs["x", 0] == 10 - Fraction(26, 3)
    assert result.payoffs["x", 100] == (110 - Fraction(22, 3)) / 2


def largest_move(game, unit):
    exact, whole = shares_of(mc.solve(game, "balanced")), mc.solve(game, "balanced", unit=unit)
    return whole, max((abs(share - exact[pair]) for pair, share in shares_of(whole).items()), default=0)


@pytest.mark.parametrize("players", [8, 30, 80])
@pytest.mark.parametrize("capacities", [1, 2, (1, 4)])
def test_rounding_keeps_a_two_sided_market_stable_and_moves_no_share_by_a_unit(capacities, players):
    for seed in range(5):
        whole, moved = largest_move(generate("bipartite", players, degree=4, capacities=capacities, seed=seed), 1)
        assert whole.in_core and moved < 1 and whole.side_payments is None
        assert all(share.denominator == 1 for share in shares_of(whole).values())


def test_whole_payoffs_stay_while_the_shares_around_a_cycle_are_rounded():
    weights = {"ab": 63, "ac": 183, "ad": 170, "bc": 101, "cd": 130, "ce": 117}
    whole, moved = largest_move(mc.Game([(*pair, weight) for pair, weight in weights.items()]), 1)
    assert whole.payoffs == whole.unrounded_payoffs and moved == Fraction(1, 2)


@pytest.mark.parametrize(("unit", "outcomes"), [(1, {"stable"}), (7, {"stable", "unstable", "moved further"})])
def test_a_share_moves_further_only_for_a_stable_split_of_finer_weights(unit, outcomes):
    seen = set()
    for seed in range(40):
        game = generate("random", 7, degree=4, capacities=(1, 2, 2, 3), seed=seed)
        if mc.solve(game, gap=1).verdict == "pairwise-stable":
            whole, moved = largest_move(game, unit)
            assert whole.rounding.excess == max(oracle.excesses(game, whole.payoffs))
            assert whole.unproved == ("contracts",) * (moved >= unit) and (whole.in_core or moved < unit)
            seen.add("moved further" if moved >= unit else "stable" if whole.in_core else "unstable")
    assert seen == outcomes


def test_where_only_halves_are_stable_whole_shares_are_not():
    whole, moved = largest_move(generate("complete", 4, capacities=1, weights=1), 1)
    assert (whole.rounding.excess, whole.side_payments, moved) == (1, None, Fraction(1, 2))


def test_a_refusal_after_a_change_says_that_it_is_about_the_changed_game():
    game = mc.Game([(*pair, 5) for pair in ("ab", "bc", "ac", "cd")], 1)
    with pytest.raises(mc.InputError, match=r"^After the change: This game has no balanced outcome"):
        mc.what_if(game, drop=["d"], rule="balanced")
    with pytest.raises(mc.EmptyCoreError, match=r"^Without 'd': The core is empty"):
        mc.departures(game, rule="leximax")


def test_a_player_is_told_its_outside_option_and_who_offers_it():
    game = generate("bipartite", 12, degree=4, capacities=(1, 2), seed=3)
    shares, offered = shares_of(mc.solve(game, "balanced")), 0
    for player in game.players:
        found, offers = mc.explain(game, player, rule="balanced"), offers_to(game, shares, player)
        assert found.outside_option == max([0, *offers.values()]) == offers.get(found.offered_by, 0)
        assert (found.offered_by is None) == (found.outside_option == 0)
        offered += found.offered_by is not None
    assert 0 < offered < len(game.players)
    assert mc.explain(game, 0).outside_option is None


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ({"owners": {"a": "X", "b": "X", "c": "Y", "d": "Z"}}, "this game has owners"),
        ({"subsidized": True}, "is for pairwise-stable games, and takes no subsidy"),
        ({"closest": True}, "pays the pairs of one best matching"),
    ],
)
def test_what_does_not_go_with_it_is_refused_with_the_reason(options, phrase):
    with pytest.raises(mc.InputError, match=phrase):
        mc.solve(LINE, "balanced", **options)


def test_quantities_are_refused_with_the_reason():
    with pytest.raises(mc.InputError, match="this game has quantities"):
        mc.solve(mc.Game([("a", "b", 3)], quantities={"a": 1, "b": 2}), "balanced")
