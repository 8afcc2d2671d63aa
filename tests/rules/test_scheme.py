"""The parts of Maschler's scheme: each must be right where the floating point that guides it is not."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore.core.searches.branching import Brancher
from matchcore.proof.claims.cases import cases_bound
from matchcore.research import generate
from matchcore.rules.nucleolus import ascent, program, scheme, scout
from matchcore.rules.nucleolus.directions import Directions
from matchcore.rules.nucleolus.search import MoveSearch
from matchcore.rules.nucleolus.span import SettledSpan


def row_of(members):
    """With the last player's payoff given by the others', as the span has it."""
    return {player: sign for player, sign in enumerate((members - members[-1]).tolist()) if sign}


def test_the_search_finds_an_affected_coalition_above_the_ceiling_or_proves_there_is_none():
    rng, branched = np.random.default_rng(0), 0
    for seed in range(150):
        game = oracle.small_game(seed, most=8, capacities=(1, 2))
        graph, split = game.graph, mc.solve(game).payoffs
        excesses, coalitions = oracle.excesses(game, split), rules_oracle.members(graph.n).astype(int)
        span, brancher = SettledSpan(graph.n), Brancher(graph, split.vector)
        for coalition in coalitions[np.array(excesses) == max(excesses)]:  # the hard case: the worst are unaffected
            span.including(row_of(coalition))
        move = np.zeros(graph.n, dtype=np.int64)
        for free in span.moves.values():
            move[list(free)] += rng.integers(-3, 4) * np.array(list(free.values()))
        move[-1] = -move.sum()
        if not (changes := coalitions @ move).any():
            continue
        unlike = [brancher.narrowed(brancher.root, *choice).gain for choice in enumerate(~brancher.root.members)]
        most = max(excess for excess, change in zip(excesses, changes, strict=True) if change)
        for ceiling in (most, most - Fraction(1, 1000)):
            searches = [MoveSearch(brancher, unlike.__getitem__, signed, ceiling) for signed in (move, -move)]
            for search in searches:
                while not search.over:
                    search.step()
            assert any(search.found for search in searches) == (ceiling < most)
            if ceiling == most:
                cases = [search.tree.cases() for search in searches]
                assert most == max(map(cases_bound, [graph] * 2, cases, [split.vector] * 2, (move, -move)))
                branched += len(cases[0].covers) > 1
    assert branched > 20


def test_a_span_stays_exact_when_its_moves_outgrow_machine_integers():
    rows, span = list(map(row_of, np.random.default_rng(0).integers(0, 2, (69, 70)))), SettledSpan(70)
    for row in rows[:-1]:
        span.including(row)
    (move,) = span.moves.values()
    assert max(map(abs, move.values())) > 2**63
    assert [bool(span.changes(row)) for row in rows] == [False] * 68 + [True]


def test_changes_that_are_put_off_give_the_same_directions():
    rng = np.random.default_rng(0)
    plain = rng.normal(size=(40, 41))
    directions = Directions(plain.copy())
    for turn in range(100):
        factors, way = rng.normal(size=40) * (rng.random(40) < (0.9 if turn % 3 else 0.1)), rng.normal(size=41)
        directions.subtract(factors, way)
        plain -= np.outer(factors, way)
        directions.put(turn % 40, way)
        plain[turn % 40] = way
    assert directions.take(np.arange(40)) == pytest.approx(plain)
    assert directions.slopes == pytest.approx(plain[:, -1])
    assert directions.lengths == pytest.approx((plain**2).sum(axis=1))
    assert directions.mixed(factors) == pytest.approx(factors @ plain)


def no_levels(_):
    return iter(())


def false_levels(self):
    rng = np.random.default_rng(0)
    return (ascent.RoughLevel(0, rng.permutation(len(self._rows))[:12]) for _ in range(5))


@pytest.mark.parametrize("levels", [ascent.Ascent.levels, no_levels, false_levels])
def test_the_answer_is_right_without_the_scout_and_whatever_floating_point_proposes(levels, monkeypatch):
    monkeypatch.setattr(scout.Scout, "explore", lambda _: [])
    monkeypatch.setattr(ascent.Ascent, "levels", levels)
    for seed in range(8):
        game = generate("random", 7, capacities=[2, (1, 2)][seed % 2], weights=range(1, 6), connected=True, seed=seed)
        expected = rules_oracle.nucleolus(oracle.coalition_values(game), 7)
        assert rules_oracle.floats(mc.solve(game, "nucleolus").payoffs) == pytest.approx(expected, abs=1e-6)


def test_ties_broken_in_the_thirtieth_digit_need_no_exact_program(monkeypatch):
    monkeypatch.delattr(program, "_next_level")
    tied, rng = generate("grid", 25, weights=(1, 2, 3), seed=1), np.random.default_rng(0)
    nudged = mc.Game([(s, t, w + Fraction(int(rng.integers(100)), 10**32)) for s, t, w in tied.edges], 2)
    pairs = zip(*(mc.solve(game, "nucleolus").payoffs.values() for game in (tied, nudged)), strict=True)
    assert 0 < max(abs(one - other) for one, other in pairs) < Fraction(1, 10**27)


@pytest.mark.parametrize("seed", range(4))
def test_the_scout_sees_weights_that_differ_only_in_the_seventeenth_digit(seed, monkeypatch):
    game = generate("bipartite", 10, degree=4, weights=range(10**16, 10**16 + 10), connected=True, seed=seed)
    rounds, pool_nucleolus = [], scheme.pool_nucleolus
    monkeypatch.setattr(scheme, "pool_nucleolus", lambda *given: rounds.append(given) or pool_nucleolus(*given))
    found, seeing = mc.solve(game, "nucleolus").payoffs, len(rounds)
    monkeypatch.setattr(scout, "_FAINT", 0)
    assert found == mc.solve(game, "nucleolus").payoffs and seeing < len(rounds) - seeing


def test_on_a_path_and_on_a_cycle_each_pair_halves_its_gain():
    for family in ("path", "cycle"):
        game = generate(family, 40, seed=2)
        halves = {player: Fraction(sum(w for *ends, w in game.edges if player in ends), 2) for player in game.players}
        assert dict(mc.solve(game, "nucleolus").payoffs) == halves


def test_a_level_of_zero_in_the_core_has_no_cases():
    (part,) = mc.solve(generate("grid", 36, weights=1), "nucleolus").certificate.nucleolus
    assert {(level.excess < 0, len(move.cases)) for level in part.levels for move in level.moves} == {(0, 0), (1, 2)}


@pytest.mark.parametrize(("players", "seed"), [(18, 124), (21, 79)])
def test_a_detour_proves_the_same_split_with_fewer_cases(players, seed, monkeypatch):
    game = generate("bipartite", players, degree=5, weights=range(1, 6), connected=True, seed=seed)
    monkeypatch.setattr(scheme, "_TURN", 1)
    short = mc.solve(game, "nucleolus")
    monkeypatch.setattr(scheme, "detour", lambda *_: None)
    branched = mc.solve(game, "nucleolus")
    assert short.payoffs == branched.payoffs and count_cases(short) < count_cases(branched)


def count_cases(result):
    moves = [move for level in result.certificate.nucleolus[0].levels for move in level.moves]
    return sum(len(cases.covers) for move in moves for cases in move.cases)
