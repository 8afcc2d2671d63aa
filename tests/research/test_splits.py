from fractions import Fraction

import oracle
import pytest
from numpy.linalg import matrix_rank
from scipy.optimize import linprog

import matchcore as mc
from matchcore.research import sample_splits


def always_tight(game, values):
    """The coalitions that get exactly their value everywhere in the core, by SciPy's LP over all coalitions."""
    n = len(game.players)
    rows = [[-(mask >> i & 1) for i in range(n)] for mask in range(1 << n)]
    core = rows, [-float(value) for value in values], [[1] * n], [float(values[-1])]
    return {mask for mask, row in enumerate(rows) if -linprog(row, *core).fun < values[mask] + 1e-6}


@pytest.mark.parametrize("seed", range(16))
def test_splits_lie_where_they_are_asked_for(seed):
    game = oracle.small_game(seed, most=5)
    values = oracle.coalition_values(game)
    if oracle.least_stable_total(game, values) > values[-1] + 1e-6:
        with pytest.raises(mc.EmptyCoreError):
            sample_splits(game)
        return
    forced = always_tight(game, values)
    n = len(game.players)
    one_point = matrix_rank([[mask >> i & 1 for i in range(n)] for mask in forced]) == n
    for where in ("inside", "boundary", "outside"):
        for split in sample_splits(game, where, 3, margin="1/7", seed=seed):
            excesses = oracle.excesses(game, split, values)
            tight = {mask for mask, excess in enumerate(excesses) if excess == 0}
            assert excesses[-1] == 0
            if where == "outside":
                assert 0 < max(excesses) <= Fraction(1, 7)
            else:
                assert max(excesses) == 0
                assert tight == forced if where == "inside" or one_point else tight > forced


def test_an_empty_core_has_no_splits():
    with pytest.raises(mc.EmptyCoreError):
        sample_splits(mc.Game([("a", "b"), ("b", "c"), ("c", "a")], 1), "outside")


def test_a_seed_fixes_the_splits():
    first, again, other = (sample_splits(oracle.FIGURE_1, "boundary", 3, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("options", [{"where": "near"}, {"count": -1}, {"margin": 0}, {"seed": "x"}])
def test_bad_options_are_refused(options):
    with pytest.raises(mc.InputError):
        sample_splits(oracle.FIGURE_1, **options)
