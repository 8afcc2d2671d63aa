import random
from collections import Counter
from fractions import Fraction

import numpy as np
import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore.core.least_core.above_zero import above_zero
from matchcore.research import generate
from matchcore.rules.nucleolus.scheme import MaschlerScheme


def odd_rings(seed, most):
    """A few rings and loose edges between them, so that the core is mostly empty, and in several places at once."""
    rng, edges, size = random.Random(seed), {}, 0
    top = rng.choice([1, 2, 3, 10, 1000])
    while size + (length := rng.choice([3, 3, 3, 5, 2])) <= most:
        bonus = rng.choice([0, top, 3 * top])
        edges |= {frozenset((size + at, size + (at + 1) % length)): bonus + rng.randint(1, top) for at in range(length)}
        size += length
    for _ in range(rng.randint(0, most // 2)):
        edges.setdefault(frozenset(rng.sample(range(size), 2)), rng.randint(1, 2 * top))
    return mc.Game([(*pair, weight) for pair, weight in edges.items()], 1)


def way(result):
    cycles = result.certificate.cycles
    return "in the core" if cycles.odd_sets is None else "by cycles" if cycles.flow is None else "with a flow"


def test_it_agrees_with_linear_programs_over_all_coalitions():
    ways = Counter()
    for seed in range(70):
        game = odd_rings(seed, 9)
        values, result = oracle.coalition_values(game), mc.solve(game, "nucleolus")
        expected = rules_oracle.nucleolus(values, len(game.players))
        assert rules_oracle.floats(result.payoffs) == pytest.approx(expected, abs=1e-6)
        assert result.epsilon == max(oracle.excesses(game, result.payoffs, values)[1:-1])
        ways[way(result)] += 1
    assert len(ways) == 3 and min(ways.values()) >= 3


def by_scheme(game):
    graph, base = game.graph, mc.solve(game)
    centre, top = base.payoffs.vector, Fraction(0)
    if base.subsidy:
        least = above_zero(graph, base.value, (), base.certificate.usage)
        centre, top = least.payoffs, least.epsilon
    return list(MaschlerScheme(graph, base.matching.edges, centre, top).nucleolus())


WEIGHTS = {"equal": 1, "small": (1, 2, 3), "17th digit": range(10**16, 10**16 + 4), "wide": range(1, 10**6)}


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("family", ["bipartite", "path", "grid", "random", "geometric"])
def test_it_agrees_exactly_with_maschlers_scheme(family, weights):
    size = 17 if family in ("random", "geometric") else 36
    game = generate(family, size, capacities=1, weights=WEIGHTS[weights], connected=True)
    assert list(mc.solve(game, "nucleolus").payoffs.values()) == by_scheme(game)


def test_levels_below_and_above_the_flow_agree_with_maschlers_scheme():
    results = (mc.solve(odd_rings(seed, 16), "nucleolus") for seed in range(25))
    flowing = [result for result in results if result.certificate.cycles.flow_level]
    assert len(flowing) >= 3
    for result in flowing[:5]:
        assert list(result.payoffs.values()) == by_scheme(result.game)


def test_a_long_path_of_equal_weights_pays_in_even_steps():
    payoffs = mc.solve(generate("path", 20_000, capacities=1, weights=1), "nucleolus").payoffs
    assert [payoffs[player] for player in (0, 1, 2, 19_998)] == [Fraction(k, 10_001) for k in (1, 10_000, 2, 10_000)]


def test_a_large_odd_set_pays_each_player_by_what_the_others_earn_without_it():
    game = generate("random", 151, degree=12, capacities=1, weights=range(10**16, 10**16 + 10))
    result = mc.solve(game, "nucleolus")
    assert not result.certificate.cycles.odd_sets.homes.any()
    sums = {result.payoffs[player] + mc.value(game, set(game.players) - {player}) for player in game.players[::10]}
    assert sums == {result.value + result.epsilon}


def test_components_of_capacity_1_are_balanced_beside_those_of_capacity_2():
    path, ring = (
        generate("path", 3000, capacities=1),
        [(f"r{u}", f"r{v}", 1 + u + v) for u, v in ((0, 1), (1, 2), (0, 2))],
    )
    whole = mc.Game([*path.edges, *ring], {"r0": 2, "r1": 2, "r2": 2, "lone": 2}, default_capacity=1, players=["lone"])
    apart = dict(mc.solve(path, "nucleolus").payoffs) | dict(mc.solve(mc.Game(ring, 2), "nucleolus").payoffs)
    assert dict(mc.solve(whole, "nucleolus").payoffs) == apart | {"lone": 0}


def test_payoffs_of_hundreds_of_digits_survive_a_file_and_longer_ones_are_refused(tmp_path):
    def rising(size):
        return mc.Game([(player, player + 1, player + 1) for player in range(size - 1)], 1)

    mc.write(result := mc.solve(rising(5900), "nucleolus"), tmp_path / "result.json")
    assert result.payoffs.vector.denominator > 10**880
    assert np.array_equal(
        *(each.payoffs.vector.numerators for each in (result, mc.read_result(tmp_path / "result.json")))
    )
    with pytest.raises(mc.LimitError, match=r"over 900 digits.*least-core"):
        mc.solve(rising(6100), "nucleolus")
