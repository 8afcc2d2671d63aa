import itertools
import random
from fractions import Fraction

import oracle
import pytest
from core_oracle import Table, changed, doubled, halved, reweighted, saved_and_read, shortened

import matchcore as mc
from matchcore.core.least_core import mixing
from matchcore.core.subsidy.least import least_subsidy
from matchcore.research import generate
from matchcore.work import listening

PENTAGON = mc.Game([(i, (i + 1) % 5) for i in range(5)], 1)
PATH = mc.Game([("a", "b", 4), ("b", "c", 6)])
CHORDED = mc.Game([("a", "b", 9), ("b", "c", 8), ("c", "d", 7), ("a", "d", 9), ("a", "c", 7), ("b", "d", 5)], 2)


def test_epsilon_is_that_of_the_lp_over_all_coalitions():
    games = [oracle.small_game(seed) for seed in range(200)]
    crowded = (generate("random", 9, degree=3, capacities=(1, 2), weights=(2, 3), seed=seed) for seed in range(900))
    games += itertools.islice((game for game in crowded if least_subsidy(game.graph).subsidy), 40)
    signs = []
    for table in map(Table, games):
        result = mc.solve(table.game, "least-core")
        assert float(result.epsilon) == pytest.approx(table.epsilon(), abs=1e-6)
        assert max(oracle.excesses(table.game, result.payoffs, table.values)[1:-1]) == result.epsilon
        signs.append((result.epsilon > 0) - (result.epsilon < 0))
    assert min(map(signs.count, (-1, 0, 1))) >= 25


@pytest.mark.parametrize("by_edges", [False, True])
def test_mixing_and_the_lp_over_edges_both_find_the_epsilon_of_tied_games(by_edges, monkeypatch):
    monkeypatch.setattr(mixing, "_MOST_ROUNDS", 0 if by_edges else 60)
    drawn = (generate("random", 9, degree=3.5, capacities=[1, 2, (1, 2)][k % 3], weights=1, seed=k) for k in range(900))
    for game in itertools.islice((game for game in drawn if least_subsidy(game.graph).subsidy), 15):
        assert float(mc.solve(game, "least-core").epsilon) == pytest.approx(Table(game).epsilon(), abs=1e-6)


def test_epsilon_of_a_path_or_cycle_with_chords_is_that_of_all_coalitions():
    ringed = 0
    for seed in range(40):
        rng, n = random.Random(seed), 2 + seed % 6
        edges = {(i, i + 1): rng.randint(6, 9) for i in range(n - 1)} | ({(0, n - 1): 7} if seed % 5 else {})
        edges = {tuple(sorted(rng.sample(range(n), 2))): rng.choice([1, 2, 7]) for _ in range(seed % 4)} | edges
        table = Table(mc.Game([(*ends, weight) for ends, weight in edges.items()], 2))
        result = mc.solve(table.game, "least-core")
        assert float(result.epsilon) == pytest.approx(table.epsilon(), abs=1e-6)
        assert max(oracle.excesses(table.game, result.payoffs, table.values)[1:-1]) == result.epsilon
        ringed += result.certificate.least_core.ring is not None
    assert 15 < ringed < 40


@pytest.mark.parametrize(("family", "epsilon"), [("cycle", -1), ("path", Fraction(-1, 2)), ("wheel", 0)])
def test_one_team_of_many_players_needs_one_cover_and_few_draws(family, epsilon):
    result = saved_and_read(mc.solve(generate(family, 500, capacities=2, weights=1), "least-core"))
    proof = result.certificate.least_core
    assert (result.epsilon, len(proof.covers)) == (epsilon, 1) and len(proof.draws) < 10


@pytest.mark.parametrize("reach", [2, 5])
def test_an_odd_band_with_summed_weights_shares_the_least_summand(reach):
    n, own = 101, [random.Random(i).randint(10, 99) for i in range(101)]
    edges = [(i, j, own[i] + own[j]) for i in range(n) for j in range(i + 1, min(i + reach + 1, n))]
    assert mc.solve(mc.Game(edges, 1), "least-core").epsilon == Fraction(min(own) * (n - 1), n)


@pytest.mark.parametrize("game", [PENTAGON, PATH])
@pytest.mark.parametrize("unit", [1, Fraction(1, 10**12), 10**17 + 1, 10**400])
def test_epsilon_scales_exactly_and_is_saved_with_its_proof(game, unit):
    result = mc.solve(reweighted(game, lambda weight: weight * unit), "least-core")
    assert saved_and_read(result).epsilon == unit * (Fraction(2, 5) if game is PENTAGON else -2)


def test_twins_are_paid_alike():
    game = mc.Game([*itertools.combinations("abc", 2), ("d", "e", 6)], 1)
    assert mc.solve(game, "least-core").payoffs == {**dict.fromkeys("abc", Fraction(1, 3)), "d": 3, "e": 3}


def test_one_player_has_an_epsilon_of_0():
    assert mc.solve(mc.Game([], players=["a"]), "least-core").epsilon == 0


def test_capacities_above_2_are_refused_among_more_than_16_players():
    with pytest.raises(mc.LimitError, match="capacities"):
        mc.solve(mc.Game([("hub", leaf) for leaf in range(16)], 3), "least-core")


@pytest.mark.parametrize(
    ("game", "path", "change"),
    [
        *itertools.product([PENTAGON, PATH], ["epsilon"], [doubled, halved, None, Fraction(0)]),
        *itertools.product([PENTAGON, PATH], ["certificate.least_core"], [None]),
        *itertools.product([PENTAGON, PATH], ["certificate.least_core.chance"], [halved]),
        *itertools.product([PENTAGON, PATH], ["certificate.least_core.covers"], [shortened]),
        (PENTAGON, "certificate.least_core.covers.0.prices", halved),
        (PENTAGON, "certificate.least_core.usage", None),
        (PENTAGON, "certificate.least_core.usage.amounts", halved),
        (CHORDED, "certificate.least_core.covers", lambda covers: covers[::-1]),
        (PATH, "certificate.least_core.ring", None),
        (PATH, "certificate.least_core.ring", shortened),
        (PATH, "certificate.least_core.covers.0.shares", halved),
        (PATH, "certificate.least_core.draws", shortened),
        (PATH, "certificate.least_core.draws.0.probability", halved),
        (PATH, "certificate.least_core.draws.0.players", shortened),
    ],
)
def test_a_damaged_least_core_fails_its_proof(game, path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(mc.solve(game, "least-core"), path, change))


@pytest.mark.parametrize("players", [21, 41])
def test_an_odd_number_of_tied_players_needs_the_lottery_that_leaves_each_out_in_turn(players):
    result = mc.solve(generate("complete", players, capacities=1, weights=1), "least-core")
    assert result.epsilon == Fraction(players // 2, players)


def test_nearly_tied_weights_give_the_mean_of_leaving_each_player_out():
    game = generate("random", 61, degree=14, capacities=1, weights=range(1000, 1004))
    without = sum(mc.value(game, set(game.players) - {player}) for player in game.players)
    assert mc.solve(game, "least-core").epsilon == (without - 60 * mc.value(game)) / 61


def test_a_long_odd_cycle_is_proved_and_its_proof_reports_progress():
    steps = set()
    with listening(lambda doing, *_: steps.add(doing)):
        result = mc.solve(generate("cycle", 501, capacities=1, weights=1), "least-core")
    assert result.epsilon == Fraction(250, 501)
    assert "checking the lottery" in steps
